"""Any continuous law, shifted and stretched. Its standard form, and so each of its methods, is untouched."""

import math

import numpy as np

from variates.arrays import Array, Numeric
from variates.distributions.base.continuous import Continuous, check_interval
from variates.distributions.base.law import Note, Unrepresentable
from variates.distributions.base.univariate import Univariate
from variates.distributions.derived.truncated import EmptyWindow, truncate
from variates.distributions.parameters.scalars import BadValue
from variates.methods.sampler import Inversion, Sampler
from variates.numerics.moments import Moments
from variates.numerics.quadrature import NoMass
from variates.runtime.caching import lazy


def place_law(law: Continuous, given: dict[str, float]) -> Continuous:
    """`given` holds the caller's `Placing` parameters, by role."""
    if given.keys() & {"lower", "upper"}:
        if given.keys() & {"location", "scale"}:
            raise BadValue(
                "'lower' and 'upper' set the same thing as 'location' and 'scale'. Give one pair or the "
                "other.",
                field="params",
            )
        lower, upper = given.get("lower", 0.0), given.get("upper", 1.0)
        check_interval(lower, upper)
        return law if (lower, upper) == (0, 1) else Placed(law, lower, upper - lower, (lower, upper))
    shift, stretch = given.get("location", 0.0), given.get("scale", 1.0)
    shift += law.drift(stretch)
    if law.has_own_location:  # it stays where it was put
        shift = law.location - stretch * law.location
    places = [shift + stretch * x for x in (law.location, *law.support) if math.isfinite(x)]
    if not (1e-305 < stretch * law.scale < 1e308 and max(map(abs, places)) < 1e308):
        raise Unrepresentable(
            "With this location and scale the law passes the range of doubles. Use smaller ones."
        )
    return law if (shift, stretch) == (0, 1) else Placed(law, shift, stretch)


def standard_form(law: Continuous) -> Continuous:
    """The law of (X − location)/scale."""
    if (law.location, law.scale) == (0, 1):
        return law
    form = Placed(law, 0.0, 1.0, law.standard_support)
    form.location, form.scale = 0.0, 1.0
    return form


class Placed(Continuous):
    """shift + stretch·X. `support` gives ends that this arithmetic might miss by a double."""

    def __init__(
        self, inner: Continuous, shift: float, stretch: float, support: tuple[float, float] | None = None
    ) -> None:
        self.inner, self.shift, self.stretch = inner, float(shift), float(stretch)
        self.location, self.scale = self.shift + self.stretch * inner.location, self.stretch * inner.scale
        lower, upper = (self.shift + self.stretch * end for end in inner.support)
        self.support, self.standard_support = support or (lower, upper), inner.standard_support
        self.methods, self.default_method = inner.methods, inner.default_method  # type: ignore[misc]
        self.portable, self.period = inner.portable, self.stretch * inner.period
        self.may_have_gaps, self.may_overflow = inner.may_have_gaps, inner.may_overflow
        self.pdf_nanoseconds, self.cdf_nanoseconds = inner.pdf_nanoseconds, inner.cdf_nanoseconds
        self.setup_work, self.least_log_mass = inner.setup_work, inner.least_log_mass

    def move(self, x: Array) -> Array:
        return np.clip(self.shift + self.stretch * x, *self.support)

    def sampler(self, name: str) -> Sampler:
        return self.inner.sampler(name)

    @lazy
    def tail_indices(self) -> tuple[float, float]:
        return self.inner.tail_indices

    def log_pdf(self, x: Numeric) -> Array:
        # An end of the support that was found by rounding may lie a double short of the one that was meant.
        z, (lower, upper) = self._standardise(x), self.standard_support
        return super().log_pdf(np.where((lower <= z) & (z <= upper), np.clip(x, *self.support), x))

    def _log_pdf(self, z: Array) -> Array:
        return self.inner._log_pdf(z)

    def _cdf(self, z: Array) -> Array:
        return self.inner.table.cdf(z) if self.inner.tabulated else self.inner._cdf(z)

    def _sf(self, z: Array) -> Array:
        return self.inner.table.sf(z) if self.inner.tabulated else self.inner._sf(z)

    def _inversion(self) -> Inversion:
        return self.inner.inversion

    def _moments(self) -> Moments:
        return self.inner._moments()

    def _landmarks(self) -> list[float]:
        return self.inner._landmarks()

    def breakpoints(self) -> Array:
        return self.inner.breakpoints()

    def rounding(self, x: Array) -> Array:
        # Where the shift cancels, x is no finer than the terms that made it.
        return super().rounding(np.maximum(np.abs(x), abs(self.location)))

    def truncated(self, lower: float, upper: float) -> tuple[Univariate, float]:
        start, stop = (
            own if bound == end else (bound - self.shift) / self.stretch
            for bound, end, own in zip((lower, upper), self.support, self.inner.support, strict=True)
        )
        if not start < stop:
            raise NoMass
        try:
            kept, log_mass = truncate(self.inner, start, stop)
        except EmptyWindow:  # to be told in the caller's units
            raise NoMass from None
        assert isinstance(kept, Continuous)
        return Placed(kept, self.shift, self.stretch, (lower, upper)), log_mass

    def check_drawable(self) -> None:
        self.inner.check_drawable()
        # Unlike most laws' own, this standard form may be of any size, so its draws are looked at.
        low, high = self.location + self.scale * self.inversion.quantile(np.array([1e-16, 1 - 1e-16]))
        if not 64 * math.ulp(self.location) < high - low < math.inf:
            raise Unrepresentable(
                "With this location and scale the draws would overflow, or differ by only a few doubles. "
                "Draw without them, and shift and scale the draws yourself."
            )
        super().check_drawable()

    @lazy
    def _rounded_down(self) -> float:
        """The share of the mass within one double of a pole that has been moved away from 0."""
        lower, upper = self.support
        if lower == 0 or math.isinf(lower):
            return 0.0
        first = math.nextafter(lower, upper)
        return float(self.cdf(first)) if self.pdf(first) * (first - lower) > 1e-12 else 0.0

    @property
    def lost_to_rounding(self) -> float:
        return super().lost_to_rounding + self._rounded_down

    def notes(self) -> list[Note]:
        notes = super().notes()
        if self._rounded_down > 1e-6:
            notes.append(self._rounding_note(self._rounded_down, self.support[0]))
        if self.inner.placing_caution:
            notes.append(Note("shifted_and_scaled", self.inner.placing_caution))
        return notes

    def standing_notes(self) -> list[Note]:
        return self.inner.standing_notes()

    def inversion_error(self) -> float | None:
        return self.inner.inversion_error()
