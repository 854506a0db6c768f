"""Any univariate law, given that it falls between two bounds.

The density is integrated afresh inside the bounds, in logs. Nothing is taken from the difference
of two CDF values, so a window far out in a tail is as accurate and as fast as one in the middle.
"""

import math

import numpy as np

from variates.arrays import Array, Json
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.discrete import Discrete, check_countable
from variates.distributions.base.law import ACCEPT_REJECT, Note
from variates.distributions.base.mass_totals import sum_masses
from variates.distributions.base.univariate import Univariate
from variates.errors import InvalidRequest
from variates.numerics.panels import TooRough
from variates.numerics.quadrature import NoMass
from variates.numerics.survey import FaultAt

_OFFSETS = 2.0 ** np.arange(-1000, 1000, 2)


class EmptyWindow(InvalidRequest):
    code = "empty_truncation"

    def __init__(self, law: Univariate, lower: float, upper: float) -> None:
        super().__init__(
            f"The law has no mass that can be computed between {lower:.15g} and {upper:.15g}. Its support "
            f"runs from {law.support[0]:.15g} to {law.support[1]:.15g}; move the bounds towards its centre."
        )


def truncate(law: Univariate, lower: float, upper: float) -> tuple[Univariate, float]:
    """The truncated law, and the log of the share of the mass that it keeps."""
    if lower <= law.support[0] and law.support[1] <= upper:
        return law, 0.0
    start, stop = max(lower, law.support[0]), min(upper, law.support[1])
    if law.whole_numbers:
        start, stop = float(np.ceil(start)), float(np.floor(stop))
    if start > stop or (start == stop and law.kind == "continuous"):
        raise EmptyWindow(law, lower, upper)
    try:
        result, log_mass = law.truncated(start, stop) or _integrated_afresh(law, start, stop)
    except NoMass:
        raise EmptyWindow(law, lower, upper) from None
    except FaultAt:
        if log_mass_bound(law, start, stop) < law.least_log_mass:
            raise EmptyWindow(law, lower, upper) from None
        raise
    if log_mass < law.least_log_mass:
        raise EmptyWindow(law, lower, upper)
    return result, log_mass


def _integrated_afresh(law: Univariate, lower: float, upper: float) -> tuple[Univariate, float]:
    if isinstance(law, Discrete):
        counted = TruncatedDiscrete(law, lower, upper)
        return counted, counted.log_mass
    assert isinstance(law, Continuous)
    kept = TruncatedContinuous(law, lower, upper)
    return kept, kept.table.log_mass


def log_mass_bound(law: Univariate, lower: float, upper: float) -> float:
    """At least the log of the mass in a window, with no integration.

    Between its landmarks a density is monotone, so each stretch holds at most its length times its
    higher end.
    """
    lower, upper = max(lower, law.support[0]), min(upper, law.support[1])
    anchors = np.array([x for x in (lower, upper, *law.landmarks()) if math.isfinite(x)])
    x = np.append(anchors, anchors[:, None] + np.append(_OFFSETS, -_OFFSETS))
    x = np.unique(np.clip(np.floor(x) if law.whole_numbers else x, lower, upper))
    logs = law.log_pdf(x)
    stretches = np.maximum(logs[:-1], logs[1:]) + np.log(np.diff(x) + law.whole_numbers)
    return float(np.logaddexp.reduce(stretches if stretches.size else logs))


class TruncatedContinuous(Continuous):
    def __init__(self, whole: Continuous, lower: float, upper: float) -> None:
        self._whole, self.pdf_nanoseconds, self.may_have_gaps = (
            whole,
            whole.pdf_nanoseconds,
            whole.may_have_gaps,
        )
        self.may_overflow, self.density_noise = whole.may_overflow, whole.density_noise
        # A power of two and no offset keep the bounds exact. An offset that dwarfs the scale must stay.
        self.scale = 2.0 ** (math.frexp(whole.scale)[1] - 1)
        nearest = min(max(whole.location, lower), upper)
        self.location = whole.location if 1e3 * whole.scale < abs(whole.location) < 2 * abs(nearest) else 0.0
        self.support = (lower, upper)
        start, stop = self._standardise([lower, upper]).tolist()
        self.standard_support = (start, stop)
        self.table = self._integrate(self._unnormalised)
        self.tail_indices = (
            whole.tail_indices[0] if math.isinf(lower) else math.inf,
            whole.tail_indices[1] if math.isinf(upper) else math.inf,
        )
        self.typed_log_mass = whole.typed_log_mass + self.table.log_mass if whole.extra_theory() else 0.0
        self._check_beside_poles()

    def _check_beside_poles(self) -> None:
        """Quadrature takes a bound a few doubles from a pole for the pole itself."""
        whole = self._whole
        for bound, end, tail in zip(self.support, whole.support, (whole.cdf, whole.sf), strict=True):
            if 0 < abs(bound - end) < 1e-8 * abs(bound) + 1e-300 and whole.log_pdf(end) == np.inf:
                share = abs(float(np.diff(tail(self.support))[0]))
                if abs(share - math.exp(self.table.log_mass)) > 1e-7 * share:
                    raise TooRough(bound)

    def _unnormalised(self, z: Array) -> Array:
        whole = self._whole
        stretch = self.scale / whole.scale
        standard = z * stretch + (self.location - whole.location) / whole.scale
        return whole.standard_log_pdf(np.clip(standard, *whole.standard_support)) + math.log(stretch)

    def _log_pdf(self, z: Array) -> Array:
        return self._unnormalised(z) - self.table.log_mass

    def _landmarks(self) -> list[float]:
        return list(self._standardise(self._whole.landmarks()))

    def standing_notes(self) -> list[Note]:
        return self._whole.standing_notes()

    def extra_theory(self) -> Json:
        return self._whole.extra_theory()


class TruncatedDiscrete(Discrete):
    accept_reject = ACCEPT_REJECT

    def __init__(self, whole: Discrete, lower: float, upper: float) -> None:
        check_countable(max(lower, -upper) + 2**40)
        self._whole, self.support = whole, (lower, upper)
        self.jagged, self.may_overflow = whole.jagged, whole.may_overflow
        self.table, self.log_mass = sum_masses(
            whole.log_pdf, lower, upper, whole.landmarks(), jagged=self.jagged, noise=whole.density_noise
        )
        self.tail_indices = (
            whole.tail_indices[0] if math.isinf(lower) else math.inf,
            whole.tail_indices[1] if math.isinf(upper) else math.inf,
        )

    def _log_pmf(self, k: Array) -> Array:
        return self._whole.log_pdf(k) - self.log_mass

    def landmarks(self) -> list[float]:
        return self._whole.landmarks()

    def standing_notes(self) -> list[Note]:
        return self._whole.standing_notes()

    def extra_theory(self) -> Json:
        return self._whole.extra_theory()
