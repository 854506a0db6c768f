"""A law from the caller's own quantile function. The draws are that formula, as typed."""

import itertools
import math

import numpy as np

from variates import work
from variates.arrays import Array, Json, Numeric
from variates.caching import lazy
from variates.distributions.continuous import Continuous
from variates.distributions.univariate import Univariate, from_raw_moments
from variates.errors import InvalidRequest
from variates.formulas.derivative import derivative
from variates.formulas.features import features, scan_grid
from variates.formulas.formula import Builder, Formula
from variates.formulas.integral import check_defined, example_among, signed_integral
from variates.methods.sampler import Inversion
from variates.numerics.moments import Moments
from variates.numerics.quadrature import NoMass
from variates.numerics.roots import first_true
from variates.numerics.survey import InfiniteMass
from variates.streams.state import LARGEST_UNIFORM, SMALLEST_UNIFORM


class TypedQuantile(Continuous):
    def __init__(self, formula: Formula, lower: float, upper: float) -> None:
        self._formula, self._features = formula, features(formula, 0.0, 1.0)
        u = np.union1d(scan_grid(0.0, 1.0), self._features)
        u = u[u >= SMALLEST_UNIFORM]
        x = formula(u)
        check_defined(np.where(np.isinf(x), np.nan, x), u, "u")
        spread = np.ptp(formula(np.array([0.1, 0.9])))
        falling = np.maximum.accumulate(x) - x > 1e-12 * (np.abs(x) + spread)
        if falling.any():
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
        self.standard_support = (
            max(start if start <= x[0] else -math.inf, lower),
            min(stop if stop >= x[-1] else math.inf, upper),
        )
        self.cdf_nanoseconds = self.pdf_nanoseconds = 64 * formula.nanoseconds

    @lazy
    def _slope(self) -> Formula:
        return derivative(self._formula)

    def _inversion(self) -> Inversion:
        return Inversion(self._formula).costing(1, self._formula.nanoseconds)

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
        return np.where(np.isnan(limit), -self._slope.log_size(u)[1], limit)

    def _landmarks(self) -> list[float]:
        return list(self._formula(np.array([0.5, *self._features])))

    def after(self, function: Formula) -> Formula:
        """A function of the variate, as a formula in the uniform."""
        builder = Builder()
        x = builder.insert(self._formula, [builder.variable(0)])[-1]
        return builder.finish(builder.insert(function, [x])[-1])

    def truncated(self, lower: float, upper: float) -> tuple[Univariate, float]:
        start, stop = self.cdf([math.nextafter(lower, -math.inf), upper])
        if stop - start < 1e-7 * stop:
            raise NoMass
        builder = Builder()
        u = builder.apply(
            "+", builder.number(start), builder.apply("*", builder.number(stop - start), builder.variable(0))
        )
        u = builder.apply("min", u, builder.number(LARGEST_UNIFORM)) if math.isfinite(upper) else u
        x = builder.insert(self._formula, [u])[-1]
        x = builder.apply("max", builder.apply("min", x, builder.number(upper)), builder.number(lower))
        return TypedQuantile(builder.finish(x), lower, upper), math.log(stop - start)

    @lazy
    def _power_means(self) -> tuple[list[float], tuple[float, float], float]:
        """E((X − median)/unit)^k for k = 1 to 4, the tail indices, and the unit."""
        q1, median, q3 = self.quartiles
        unit = (q3 - q1) or 1.0
        means, indices = [0.0] * 4, [math.inf, math.inf]
        for side, order in itertools.product((0, 1), range(1, 5)):

            def log_size(u: Array, order: int = order) -> Array:
                gap = (self._formula(u) - median) / unit
                logs = np.where(
                    np.isinf(gap), self._formula.log_size(u)[1] - math.log(unit), np.log(np.abs(gap))
                )
                return np.array([np.sign(gap) ** order, order * logs])

            try:
                means[order - 1] += signed_integral(log_size, side / 2, (side + 1) / 2, self._features)
            except InvalidRequest as error:
                means[order - 1] = math.nan
                if isinstance(error, InfiniteMass) and error.certain:
                    indices[side] = min(indices[side], order)
        return means, (indices[0], indices[1]), unit

    @lazy
    def tail_indices(self) -> tuple[float, float]:
        return self._power_means[1]

    def _moments(self) -> Moments:
        means, _, unit = self._power_means
        mean, sd, skewness, kurtosis = from_raw_moments(*np.array(means))
        return Moments(self.quartiles[1] + unit * mean, unit * sd, skewness, kurtosis)

    def extra_theory(self) -> Json:
        return {"mass": 1.0, "log_mass": 0.0}

    def extra_details(self) -> Json:
        return {"u_error": 0.0}
