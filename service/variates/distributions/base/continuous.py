"""The base of continuous laws.

A subclass describes its standard form z = (x − location)/scale. Only `_log_pdf` is required: what
it leaves out, or marks as `tabulated`, is found by quadrature.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, ArrayFunction, Json, Numeric
from variates.distributions.base.law import (
    ACCEPT_REJECT,
    RATIO_OF_UNIFORMS,
    Kind,
    Method,
    Note,
    Unrepresentable,
)
from variates.distributions.base.univariate import Univariate
from variates.distributions.parameters.scalars import LARGEST, BadValue, placings
from variates.methods.sampler import Inversion, Map
from variates.numerics.moments import Moments
from variates.numerics.quadrature import Quadrature
from variates.numerics.survey import FaultAt
from variates.runtime.caching import lazy

POSITIVE = (0.0, math.inf)
UNIT_INTERVAL = (0.0, 1.0)
_SMALLEST = 5e-324


class ClassroomEnvelope(NamedTuple):
    """A law's textbook proposal, for which the constant and the ratio have portable closed forms."""

    distribution: str
    params: Json
    constant: float
    binds_at: float
    ratio: Callable[..., float]  # (y, *constants, k) → k·f(y)/(constant·g(y))
    constants: tuple[float, ...]


class Continuous(Univariate):
    kind: Kind = "continuous"
    standard_support: tuple[float, float] = (-math.inf, math.inf)
    closed_quantile: Map | None = None  # portable; it then serves the theory and `inverse_cdf` alike
    tabulated = False  # set where the closed forms lose accuracy or speed
    quantile_nanoseconds = 1500.0

    may_overflow = False  # set where the standard form can pass 10^200
    has_own_location = False
    placing_caution = ""  # where books mean something else by this law's location and scale

    accept_reject = ACCEPT_REJECT
    ratio_of_uniforms: Method | None = RATIO_OF_UNIFORMS  # None keeps it out of the catalogue's entry

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if declared := vars(cls).get("parameters"):
            added = tuple(placings(declared, cls.standard_support == UNIT_INTERVAL))
            cls.parameters = (*declared, *added)
            cls.has_own_location = bool(added) and all(each.role != "location" for each in added)

    @abstractmethod
    def _log_pdf(self, z: Array) -> Array: ...

    def _cdf(self, z: Array) -> Array:
        return self.table.cdf(z)

    def _sf(self, z: Array) -> Array:
        return self.table.sf(z)

    def _quantile(self, p: Array) -> Array:
        return self.table.quantile(p)

    def _moments(self) -> Moments:
        return self.table.moments

    def _landmarks(self) -> list[float]:
        """Where quadrature should look closely, in standard form, besides 0 and the ends."""
        if not self.closed_quantile and type(self)._quantile is Continuous._quantile:
            return []
        return [float(self.inversion.quantile(np.array([0.5]))[0])]

    def drift(self, scale: float) -> float:
        """What a change of scale adds to the location, by the law's own convention."""
        return 0.0

    def breakpoints(self) -> Array:
        """Points in standard form, between which the density is known to be smooth."""
        return self.table.edges if "table" in vars(self) else np.empty(0)

    def classroom_envelope(self) -> ClassroomEnvelope | None:
        return None

    def default_proposal(self) -> tuple[str, Json] | None:
        envelope = self.classroom_envelope()
        return (envelope.distribution, envelope.params) if envelope else None

    @lazy
    def table(self) -> Quadrature:
        return self._integrate(self.standard_log_pdf)

    def _integrate(self, standard_log_density: ArrayFunction) -> Quadrature:
        try:
            return Quadrature(
                standard_log_density, *self.standard_support, self._landmarks(), noise=self.density_noise
            )
        except FaultAt as fault:
            fault.restate(self.location, self.scale)
            raise

    @lazy
    def support(self) -> tuple[float, float]:
        lower, upper = (float(self.location + self.scale * end) for end in self.standard_support)
        return lower, upper

    def standard_log_pdf(self, z: Array) -> Array:
        lower, upper = self.standard_support
        logs = self._log_pdf(np.clip(z, lower, upper))
        # Far out, formulas meet ∞ − ∞ where the density has long been zero.
        return np.where((z < lower) | (z > upper) | np.isinf(z) | np.isnan(logs), -np.inf, logs)

    def _standardise(self, x: Numeric) -> Array:
        x = np.asarray(x, float)
        if abs(self.location) > 1e290:  # the difference could overflow
            return np.asarray((x / 2 - self.location / 2) / (self.scale / 2))
        return np.asarray((x - self.location) / self.scale)

    def log_pdf(self, x: Numeric) -> Array:
        lower, upper = self.support
        x = np.asarray(x, float)
        z = np.clip(self._standardise(x), *self.standard_support)
        return np.where((x < lower) | (x > upper), -np.inf, self.standard_log_pdf(z) - math.log(self.scale))

    def cdf(self, x: Numeric) -> Array:
        return self._tail(self.table.cdf if self.tabulated else self._cdf, x, 0.0)

    def cdf_of_sorted(self, x: Array) -> Array:
        """The ends show at a glance that no point needs the care that `cdf` takes at the support's edge."""
        z = x / self.scale if self.location == 0 else self._standardise(x)
        plain = type(self).cdf is Continuous.cdf and not self.tabulated
        lower, upper = self.standard_support
        return self._cdf(z) if plain and lower < z.item(0) and z.item(-1) < upper else self.cdf(x)

    def sf(self, x: Numeric) -> Array:
        return self._tail(self.table.sf if self.tabulated else self._sf, x, 1.0)

    def _tail(self, function: Numeric, x: Numeric, at_lower_end: float) -> Array:
        z, (lower, upper) = self._standardise(x), self.standard_support
        inner = function(np.minimum(np.maximum(z, lower), upper))
        return np.where(z <= lower, at_lower_end, np.where(z >= upper, 1 - at_lower_end, inner))

    def _inversion(self) -> Inversion:
        if self.closed_quantile:
            return Inversion(self.closed_quantile)
        if self.tabulated or type(self)._quantile is Continuous._quantile:
            return Inversion(lambda p: self.table.quantile(p)).costing(1, 250)
        return Inversion(self._quantile).costing(1, self.quantile_nanoseconds)

    def landmarks(self) -> list[float]:
        return [float(self.location + self.scale * z) for z in (0.0, *self._landmarks())]

    def check_drawable(self) -> None:
        if self.may_overflow:
            ends = self.location + min(self.scale, 1.0) * np.array([-LARGEST, LARGEST])
            if (share := float(self.cdf(ends[0]) + self.sf(ends[1]))) > 1e-18:
                raise Unrepresentable(
                    f"A share of {share:.3g} of the mass lies beyond the range of doubles. Bound the law "
                    "with 'truncate', or use parameters with lighter tails."
                )
        if self.scale > 1e100 or abs(self.location) > 1e300:
            overflow = float(self.cdf(-LARGEST) + self.sf(LARGEST))
            if overflow > 1e-18:
                raise Unrepresentable(
                    f"A share of {overflow:.3g} of the mass lies beyond the largest double, ±1.8e+308. "
                    "Use a smaller scale, and rescale the draws yourself."
                )
        if self.scale > 1e20 and self._underflow > 1e-9:
            raise Unrepresentable(
                f"A share of {self._underflow:.3g} of the draws would underflow to 0 before a scale this "
                "large is applied. Use a scale of at most 1e+20."
            )
        if math.ulp(self.location) > 1e-12 * self.scale:
            self._check_resolution()

    def _check_resolution(self) -> None:
        q1, q3 = self.inversion.quantile(np.array([0.25, 0.75]))
        if math.ulp(self.location) > self.scale * (q3 - q1) / 8:
            raise Unrepresentable(
                f"Doubles near {self.location:.6g} are {math.ulp(self.location):.3g} apart, too coarse for a "
                "law this narrow. Draw around 0 and add the offset yourself, or use a larger scale."
            )

    @lazy
    def _underflow(self) -> float:
        """The share of the mass that rounds to 0."""
        if self.support[0] != 0 or self.standard_log_pdf(np.array([1e-300]))[0] < 650:
            return 0.0
        return float(self.cdf(_SMALLEST * max(self.scale, 1.0)))

    @lazy
    def _rounded_up(self) -> float:
        """The share of the mass that lies within one double of a pole at the upper end."""
        lower, upper = self.support
        if math.isinf(upper - lower):
            return 0.0
        last = math.nextafter(upper, lower)
        return float(self.sf(last)) if self.pdf(last) * (upper - last) > 1e-12 else 0.0

    @property
    def lost_to_rounding(self) -> float:
        return self._underflow + self._rounded_up

    def notes(self) -> list[Note]:
        notes = []
        if self._underflow > 1e-9:
            message = "of the mass lies below the smallest double, 5e-324, and those draws underflow to 0."
            notes.append(Note("underflow", f"{100 * self._underflow:.3g}% {message}"))
        if self._rounded_up > 1e-6:
            notes.append(self._rounding_note(self._rounded_up, self.support[1]))
        return notes + self.standing_notes()

    def _rounding_note(self, share: float, end: float) -> Note:
        message = f"of the mass lies within one double of {end:.15g}, and is rounded."
        return Note("rounded_to_bound", f"{100 * share:.3g}% {message}")


def check_interval(lower: float, upper: float) -> None:
    if not lower < upper:
        raise BadValue(
            f"'upper' must be above 'lower', and they are {upper:.15g} and {lower:.15g}. Swap or widen them.",
            field="params.upper",
        )
    if upper / 2 - lower / 2 < max(8 * math.ulp(max(-lower, upper)), 1e-300):
        raise Unrepresentable("There are too few doubles between 'lower' and 'upper'. Widen the interval.")


def check_three_points(lower: float, mode: float, upper: float) -> None:
    check_interval(lower, upper)
    if not lower <= mode <= upper:
        raise BadValue(
            f"'mode' must lie from {lower:.15g} to {upper:.15g}, not at {mode:.15g}. Move it or the bounds.",
            field="params.mode",
        )
