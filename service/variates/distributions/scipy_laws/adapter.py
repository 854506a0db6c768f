"""A law of `scipy.stats` as one of ours. scipy gives the density, and our own quadrature all the rest.

That the density sums to 1 is the check on both: it fails if scipy's formula has broken down, or if the
quadrature has missed a peak.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, ClassVar

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import Distribution, Note
from variates.distributions.base.mass_totals import TooManyTerms, sum_masses
from variates.distributions.base.univariate import Univariate
from variates.distributions.forms.stable import StableForm
from variates.distributions.scipy_laws.calls import BeyondScipy, ScipyCalls
from variates.distributions.scipy_laws.shapes import NANOSECONDS
from variates.distributions.scipy_laws.stand_ins import LEAST_FITTED_LOG_MASS, STAND_INS
from variates.distributions.scipy_laws.tails import UNDERFLOWING, Tail, find_tail
from variates.methods.tables import MassTable
from variates.numerics.quadrature import NoMass, Quadrature
from variates.numerics.survey import FaultAt
from variates.runtime import work
from variates.runtime.caching import lazy

U_ERROR_LIMIT = 1e-7
_NOT_PORTABLE = Note(
    "not_portable",
    "The draws invert a table of scipy's density. Their last digits may differ on another machine, or with "
    "another version of scipy.",
)


class _FromScipy(Univariate):
    scipy_name: ClassVar[str]
    portable = False
    may_overflow = True
    setup_work = 15.0
    _log_density_name: ClassVar[str]
    _furthest_octave: ClassVar[int]
    _u_error = 0.0

    def __init__(self, **shapes: Any) -> None:
        self._calls, self._shapes = ScipyCalls(self.scipy_name, shapes), shapes
        self._ends = self._calls.support
        self.pdf_nanoseconds = NANOSECONDS.get(self.scipy_name, 300)
        # scipy's logarithms keep the rounding of terms as large as a shape's log-gamma.
        size = sum(abs(s) for s in shapes.values() if np.ndim(s) == 0 and math.isfinite(s))
        self.density_noise = min(4e-15 * size * math.log(2 + size), U_ERROR_LIMIT)
        if not self._calls.has_own_logarithm:
            self.least_log_mass = UNDERFLOWING + 100

    @property
    @abstractmethod
    def _anchors(self) -> list[float]:
        """Hints of where the mass is."""

    def _from_scipy(self, x: Array) -> Array:
        logs = self._calls.in_blocks(self._log_density_name, x)
        # Only a pole is infinite, and poles lie at the ends or at 0.
        broken = np.isnan(logs) | ((logs == np.inf) & ~np.isin(x, (0.0, *self._ends)))
        noisy = (logs < UNDERFLOWING) & (not self._calls.has_own_logarithm)
        return np.where(broken | noisy, -np.inf, logs)

    @lazy
    def _tails(self) -> list[Tail]:
        probe = self._calls.budgeted(self._from_scipy)
        bulk = max(map(abs, self._anchors), default=0.0) or 1.0
        return [
            find_tail(probe, side, max(bulk, self.whole_numbers), self._furthest_octave)
            if math.isinf(end)
            else Tail()
            for side, end in zip((-1, 1), self._ends, strict=True)
        ]

    def _mended(self, x: Array) -> Array:
        left, right = self._tails
        logs, inner = np.empty(x.shape), (-left.start < x) & (x < right.start)
        logs[inner] = self._from_scipy(x[inner])
        for tail, beyond in ((left, x <= -left.start), (right, ~inner & ~(x <= -left.start))):
            logs[beyond] = tail.log_density(np.abs(x[beyond]))
        return logs

    @lazy
    def _density(self) -> ArrayFunction:
        if self.scipy_name not in STAND_INS:
            return self._mended
        with self._tabulating():
            return STAND_INS[self.scipy_name](self._calls, self._shapes)

    def _budgeted(self, density: ArrayFunction) -> ArrayFunction:
        return density if self.scipy_name in STAND_INS else self._calls.budgeted(density)

    @contextmanager
    def _tabulating(self) -> Iterator[None]:
        work.expect(0.1, field="params")
        try:
            yield
        except (FaultAt, NoMass, TooManyTerms):
            raise BeyondScipy(self.scipy_name, "has a density that is too rough to integrate") from None

    def _verify(self, log_total: float, error: float, limit: float = U_ERROR_LIMIT) -> None:
        self._u_error = abs(log_total) + error
        if not self._u_error <= limit:
            raise BeyondScipy(self.scipy_name, f"has a density whose total is {np.exp(log_total):.9g}, not 1")

    def standing_notes(self) -> list[Note]:
        return [_NOT_PORTABLE]

    def inversion_error(self) -> float | None:
        return self._u_error


class ScipyContinuous(_FromScipy, Continuous):
    """In standard form: `loc` and `scale` are applied as to any other law."""

    _log_density_name, _furthest_octave = "logpdf", 1000

    @classmethod
    def create(cls, **shapes: Any) -> Distribution:
        law = cls(**shapes)
        return _ScipyStable(**shapes) if cls.scipy_name == "levy_stable" else law

    def __init__(self, **shapes: Any) -> None:
        super().__init__(**shapes)
        name = self.scipy_name
        # scipy gives these two the whole line: one repeats for ever, and the other is 0 past a point.
        if name == "vonmises":
            self._ends = (-math.pi, math.pi)
        elif name == "pearson3" and abs(skew := float(shapes["skew"])) > 0.01:
            self._ends = (-2 / skew, math.inf) if skew > 0 else (-math.inf, -2 / skew)
        elif name in ("ksone", "kstwo"):
            self.least_log_mass = LEAST_FITTED_LOG_MASS
        if name in ("vonmises", "vonmises_line", "wrapcauchy"):  # scipy wraps their draws, whatever `loc` is
            self.period = 2 * math.pi
        self.standard_support = self._ends
        self.setup_work *= 10 if name in STAND_INS else 1

    @lazy
    def _anchors(self) -> list[float]:
        """scipy's quartiles, if it can find them."""
        if self.scipy_name not in STAND_INS:
            with suppress(BeyondScipy):
                return list(filter(math.isfinite, self._calls.call("ppf", [0.25, 0.5, 0.75]).tolist()))
        return []

    def _log_pdf(self, z: Array) -> Array:
        return self._density(np.asarray(z))

    def _landmarks(self) -> list[float]:
        return self._anchors[1:2]

    @lazy
    def table(self) -> Quadrature:
        with self._tabulating():
            table = self._integrate(self._budgeted(self.standard_log_pdf))
        self._verify(table.log_mass, table.error, 1e-5 if self.scipy_name == "kstwo" else U_ERROR_LIMIT)
        return table

    @lazy
    def tail_indices(self) -> tuple[float, float]:
        return self.table.tail_indices


class _ScipyStable(StableForm):
    """scipy's integral for this density is slow, and rough near α = 1. Ours is for the same law."""

    portable = False

    def standing_notes(self) -> list[Note]:
        return [_NOT_PORTABLE]

    def inversion_error(self) -> float | None:
        return abs(self.table.log_mass) + self.table.error


class ScipyDiscrete(_FromScipy, Discrete):
    _log_density_name, _furthest_octave = "logpmf", 53

    def __init__(self, loc: float, **shapes: Any) -> None:
        super().__init__(**shapes)
        self._shift = float(loc)
        self.support = (self._ends[0] + self._shift, self._ends[1] + self._shift)

    @lazy
    def _anchors(self) -> list[float]:
        """The mean, since scipy may find a quantile by summing every mass below it."""
        if self._ends[1] - self._ends[0] < 2**13:
            return []
        mean = float(self._calls.call("mean")) if self.scipy_name not in ("zipf", "zipfian") else 1.0
        return [mean] if abs(mean) < 2**53 else []

    def _log_pmf(self, k: Array) -> Array:
        return self._density(k - self._shift)

    def landmarks(self) -> list[float]:
        return [float(np.floor(x)) + self._shift for x in (0.0, *self._anchors)]

    @lazy
    def table(self) -> MassTable | Quadrature:
        with self._tabulating():
            table, log_total = sum_masses(
                self._budgeted(self.log_pdf), *self.support, self.landmarks(), noise=self.density_noise
            )
        self._verify(log_total, table.error if isinstance(table, Quadrature) else 0.0)
        return table

    @lazy
    def tail_indices(self) -> tuple[float, float]:
        return self.table.tail_indices if isinstance(self.table, Quadrature) else (math.inf, math.inf)
