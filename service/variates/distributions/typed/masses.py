"""Laws from the caller's own mass function."""

import math
from dataclasses import replace

import numpy as np

from variates.arrays import Array, ArrayFunction, Json
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import ACCEPT_REJECT
from variates.distributions.base.mass_totals import MOST_LISTED, TooManyTerms, sum_masses
from variates.distributions.typed.far_masses import FarMasses
from variates.distributions.typed.values import PLACES, Range, checked_logs, mass_section
from variates.formulas.features import features
from variates.formulas.formula import Formula
from variates.formulas.precision.rewrites import on_integers
from variates.formulas.precision.sharp import Sharp, sharpened
from variates.numerics.moments import Moments
from variates.numerics.quadrature import Quadrature

_UNLISTED_SHARE = 1e-15


def _has_light_tails(masses: Sharp, lower: float, upper: float) -> bool:
    far = np.array([k for k in (-MOST_LISTED, MOST_LISTED) if lower < k < upper], float)
    return bool(far.size and np.all(masses.log_size(far)[1] + masses.offset < masses.top - 700))


class TypedMasses(Discrete):
    accept_reject = ACCEPT_REJECT
    _far: tuple[FarMasses, ...] = ()

    def __init__(self, formula: Formula, within: Range, fault: str = "is negative") -> None:
        lower, upper, _ = within
        formula = on_integers(formula)
        self.jagged, count = formula.is_jagged, upper - lower
        formula = sharpened(formula, lower, upper, lattice=True, scaled=True)
        listed = MOST_LISTED
        if isinstance(formula, Sharp) and _has_light_tails(formula, lower, upper):
            formula = replace(formula, tail_tolerance=1e-8)  # what is too noisy for panels is listed
        if isinstance(formula, Sharp) and (self.jagged or count < listed):
            # Masses that are listed need not be smooth, so they may be a little noisy.
            lenient = replace(
                formula, tolerance=1e-9, absolute=math.exp(min(formula.top, 700) - 45) * self.jagged
            )
            cost = count * lenient.nanoseconds_at(np.floor(lower + count * PLACES)) if count < listed else 0.0
            formula, listed = (lenient, listed) if self.jagged or cost < 5e8 else (formula, 2**13)
        self._formula, self.support = formula, (lower, upper)
        self._features = features(formula, lower, upper) if count > 2**13 else []
        logs = checked_logs(formula, fault, lattice=True)
        self.table, self._log_total = sum_masses(
            logs, lower, upper, self._features, listed, jagged=self.jagged
        )
        self.typed_log_mass = self._log_total + formula.offset
        if isinstance(self.table, Quadrature):
            self.tail_indices = self.table.tail_indices
        elif count > MOST_LISTED:
            self._look_beyond(logs)

    def _look_beyond(self, logs: ArrayFunction) -> None:
        lower, upper = self.support
        first = max(lower, min(min(max(0.0, lower), upper) - MOST_LISTED // 2, upper - MOST_LISTED))
        ends = zip((first, first + MOST_LISTED), self.support, strict=True)
        left, right = self._far = tuple(
            FarMasses(lambda k: logs(k) - self._log_total, *pair) for pair in ends
        )
        if max(left.log_highest_mode(), right.log_highest_mode()) > math.log(_UNLISTED_SHARE):
            raise TooManyTerms
        self.tail_indices = (left.index, right.index)

    def _moments(self) -> Moments:
        """Those to which the unlisted masses would add are unknown."""
        moments = super()._moments()
        left_out = np.array(
            [sum(np.exp(far.log_moment(order)) for far in self._far) for order in range(1, 5)]
        )
        sizes = moments.sd ** np.arange(1, 5) * np.fmax(1, np.abs([1, 1, *moments[2:]]))
        return Moments(*np.where(np.logical_or.accumulate(left_out > 1e-7 * sizes), np.nan, moments))

    def _log_pmf(self, k: Array) -> Array:
        return np.asarray(self._formula.log_size(k)[1] - self._log_total)

    def landmarks(self) -> list[float]:
        return [*self._features, self.quartiles[1]]

    def extra_theory(self) -> Json:
        return mass_section(self.typed_log_mass)

    def extra_details(self) -> Json:
        return {"u_error": self.table.error if isinstance(self.table, Quadrature) else 0.0}
