"""A law from the caller's own quantile function. The draws are that formula, as typed."""

import math

import numpy as np

from variates.arrays import Array, Json, Numeric
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import Note
from variates.distributions.base.univariate import Univariate, from_raw_moments
from variates.distributions.typed.quantile_means import UniformMeans
from variates.distributions.typed.values import Range
from variates.errors import InvalidRequest
from variates.formulas.derivative import derivative
from variates.formulas.features import features, scan_grid
from variates.formulas.formula import Builder, Formula
from variates.formulas.integral import check_defined, example_among
from variates.formulas.operations import STEPWISE
from variates.formulas.precision.precise import PreciseFormula
from variates.formulas.precision.rewrites import stabilised
from variates.methods.sampler import Inversion
from variates.numerics.moments import Moments
from variates.numerics.quadrature import NoMass
from variates.numerics.roots import first_true
from variates.runtime import work
from variates.runtime.caching import lazy
from variates.streams.state import LARGEST_UNIFORM, SMALLEST_UNIFORM

Span = tuple[Formula, float, float]
_INNER = np.arange(1, 64) / 64 + 1 / 300


class _Mended(PreciseFormula):
    """As typed, but where rounding alone makes it infinite or undefined."""

    def is_doubtful(self, x: Array, rounded: Array | None = None) -> Array:
        return np.asarray(~np.isfinite(Formula.__call__(self, x)) & (x > 0) & (x < 1))

    def nanoseconds_at(self, x: Array) -> float:
        return 2 * self.nanoseconds


def _as_drawn(formula: Formula, u: Array) -> Formula:
    """The formula as typed, unless its rounding would show in the draws, or spoils its ends."""
    x, inner = formula(u), formula(_INNER)
    precise = PreciseFormula(stabilised(formula).steps)
    true = precise(_INNER)
    if not np.all(np.abs(inner - true) <= 1e-10 * np.ptp(true) + 1e-15 * np.abs(true)):
        return precise
    if np.isfinite(x).all() and not _falls(x, true).any():
        return formula
    mended = _Mended(formula.steps)
    return precise if _falls(mended(u), true).any() else mended


def _falls(x: Array, inner: Array) -> Array:
    return np.asarray(np.maximum.accumulate(x) - x > 1e-12 * (np.abs(x) + abs(inner[-7] - inner[6])))


class TypedQuantile(Continuous):
    may_have_gaps = True

    def __init__(self, formula: Formula, within: Range, span: Span | None = None) -> None:
        lower, upper, _ = within
        self._span = span or (formula, 0.0, 1.0)  # the law is this formula on this part of (0, 1)
        self._features = features(formula, 0.0, 1.0)
        u = np.union1d(scan_grid(0.0, 1.0), self._features)
        u = u[u >= SMALLEST_UNIFORM]
        formula = self._formula = _as_drawn(formula, u)
        x = formula(u)
        check_defined(np.where(np.isinf(x), np.nan, x), u, "u")
        spread = np.ptp(formula(np.array([0.1, 0.9])))
        if (falling := _falls(x, formula(_INNER))).any():
            raise InvalidRequest(
                "A quantile function must not decrease, and this one does near u = "
                f"{example_among(u[falling])}. If it falls throughout, write 1-u for u.",
                code="invalid_quantile",
            )
        if x[0] < lower or x[-1] > upper:
            raise InvalidRequest(
                f"The quantile function runs from {x[0]:.6g} to {x[-1]:.6g}, outside the bounds. Leave the "
                "bounds out, or use 'truncate'.",
                code="invalid_quantile",
            )
        start, stop = formula(np.array([0.0, 1.0]))
        # The ends are never drawn: floor(6u) stops at 5, and tan(pi/2) is finite by rounding alone.
        start = x[0] if x[0] == formula(np.array(1e-9)) and x[0] - start > 1e-6 * spread else start
        stop = x[-1] if x[-1] == formula(np.array(1 - 1e-9)) and stop - x[-1] > 1e-6 * spread else stop
        unsure = PreciseFormula(formula.steps, tolerance=1e-3, x_is_exact=True).is_doubtful(
            np.array([0.0, 1.0])
        )
        start = -math.inf if unsure[0] and self._means.ends[0].is_unbounded else start
        stop = math.inf if unsure[1] and self._means.ends[1].is_unbounded else stop
        self.standard_support = (
            max(start if start <= x[0] else -math.inf, lower),
            min(stop if stop >= x[-1] else math.inf, upper),
        )
        self._nanoseconds = formula.nanoseconds_at(_INNER)
        self.cdf_nanoseconds = self.pdf_nanoseconds = 64 * self._nanoseconds

    @lazy
    def _slope(self) -> Formula:
        return derivative(self._formula)

    def _inversion(self) -> Inversion:
        return Inversion(self._formula).costing(1, self._nanoseconds)

    def _cdf(self, z: Array) -> Array:
        work.heavy()
        flat = z.ravel()
        return first_true(lambda u: self._formula(u) > flat, np.zeros(z.size), np.ones(z.size)).reshape(
            z.shape
        )

    def cdf(self, x: Numeric) -> Array:
        # A flat stretch is an atom, and it may sit at the lower end.
        x, (lower, upper) = np.asarray(x, float), self.support
        return np.where(x < lower, 0.0, np.where(x >= upper, 1.0, self._cdf(x)))

    def sf(self, x: Numeric) -> Array:
        return 1 - self.cdf(x)

    def _log_pdf(self, z: Array) -> Array:
        u = np.clip(self._cdf(z), 5e-324, LARGEST_UNIFORM)
        # At an end, the slope's own limit tells a pole from a density that is merely large.
        at_end = np.where(z <= self.standard_support[0], 0.0, np.where(z >= self.standard_support[1], 1.0, u))
        limit = -self._slope.log_size(at_end)[1]
        logs = np.where(np.isnan(limit), -self._slope.log_size(u)[1], limit)
        return np.where(self._is_jumped(z.ravel(), u.ravel()).reshape(z.shape), -np.inf, logs)

    def _is_jumped(self, z: Array, u: Array) -> Array:
        """Whether the step from the double below u passes over z, and is far longer than its neighbours."""
        x = self._formula(np.clip(u + np.spacing(u) * np.array([[-64], [-1], [0], [64]]), 5e-324, 1.0))
        rounding = 1e-14 * np.abs(z) + 1e-12 * np.ptp(self.quartiles)
        jump = x[2] - x[1] > 1e3 * ((x[1] - x[0]) + (x[3] - x[2])) + rounding
        return np.asarray(jump & (x[1] + rounding < z) & (z < x[2] - rounding))

    def _landmarks(self) -> list[float]:
        return list(self._formula(np.array([0.5, *self._features])))

    def means_of(self, function: Formula) -> UniformMeans:
        builder, (whole, first, last) = Builder(), self._span
        x = builder.insert(whole, [builder.variable(0)])[-1]
        return UniformMeans(builder.finish(builder.insert(function, [x])[-1]), first, last)

    def truncated(self, lower: float, upper: float) -> tuple[Univariate, float]:
        start, stop = self.cdf([math.nextafter(lower, -math.inf), upper])
        if stop - start < 1e-7 * stop:
            return self._far_upper_tail(lower, upper)
        builder = Builder()
        u = builder.apply(
            "+", builder.number(start), builder.apply("*", builder.number(stop - start), builder.variable(0))
        )
        # Only the end itself may reach 1, where the formula may be infinite.
        inside = builder.apply("<", builder.variable(0), builder.number(1))
        u = builder.apply(
            "min", u, builder.apply("ifelse", inside, *map(builder.number, (LARGEST_UNIFORM, 1)))
        )
        x = builder.insert(self._formula, [u])[-1]
        x = builder.apply("max", builder.apply("min", x, builder.number(upper)), builder.number(lower))
        whole, first, last = self._span
        span = (whole, first + (last - first) * start, first + (last - first) * stop)
        return TypedQuantile(builder.finish(x), Range(lower, upper), span), math.log(stop - start)

    def _far_upper_tail(self, lower: float, upper: float) -> tuple[Univariate, float]:
        """Doubles are coarse near u = 1, so the window is placed by its distance v from there."""
        builder, (whole, first, last) = Builder(), self._span
        v = (
            builder.apply("*", builder.number(1 - first), builder.variable(0))
            if first
            else builder.variable(0)
        )
        mirrored = builder.finish(builder.insert(whole, [builder.apply("-", builder.number(1), v)])[-1])
        precise, ends = (
            PreciseFormula(stabilised(mirrored).steps),
            np.array([math.nextafter(lower, -math.inf), upper]),
        )
        start, stop = first_true(lambda v: precise(v) <= ends, np.full(2, 1e-40), np.ones(2))
        stop = 0.0 if upper >= self.support[1] else stop
        if last < 1 or start < 1e-30 or start - stop < 1e-7 * start:
            raise NoMass
        rest = builder.apply("-", builder.number(1), builder.variable(0))
        v = builder.apply("*", builder.number(start - stop), rest)
        x = builder.insert(mirrored, [builder.apply("+", builder.number(stop), v) if stop else v])[-1]
        x = builder.apply("max", builder.apply("min", x, builder.number(upper)), builder.number(lower))
        return TypedQuantile(stabilised(builder.finish(x)), Range(lower, upper)), math.log(start - stop)

    @lazy
    def _median(self) -> float:
        return float(self._formula(np.array(0.5)))

    @lazy
    def _means(self) -> UniformMeans:
        return UniformMeans(*self._span, self._median)

    @lazy
    def tail_indices(self) -> tuple[float, float]:
        left, right = self._means.ends
        return left.index, right.index

    def _moments(self) -> Moments:
        unit = (self.quartiles[2] - self.quartiles[0]) or 1.0
        mean, sd, skewness, kurtosis = from_raw_moments(*self._means.of_powers(range(1, 5), unit))
        return Moments(self._median + unit * mean, unit * sd, skewness, kurtosis)

    def notes(self) -> list[Note]:
        """An atom at an end is meant, and is no fault of rounding."""
        x = self._formula(np.array([1e-7, 1e-6, 1 - 1e-6, 1 - 1e-7]))
        has_steps = any(step.operation in STEPWISE for step in self._span[0].steps)
        return [] if has_steps and (x[0] == x[1] or x[2] == x[3]) else super().notes()

    def extra_theory(self) -> Json:
        return {"mass": 1.0, "log_mass": 0.0}

    def inversion_error(self) -> float | None:
        return 0.0
