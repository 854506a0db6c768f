"""Laws from the caller's own mass function."""

import math
from dataclasses import replace

import numpy as np

from variates.arrays import Array, ArrayFunction, Json
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import ACCEPT_REJECT
from variates.distributions.base.mass_totals import MOST_LISTED, TooManyTerms, listed_window, sum_masses
from variates.distributions.typed.far_masses import FarMasses
from variates.distributions.typed.values import PLACES, Range, checked_logs, mass_section
from variates.formulas.features import features
from variates.formulas.formula import Formula
from variates.formulas.precision.precise import PreciseFormula, made_precise
from variates.formulas.precision.rewrites import on_integers
from variates.numerics.moments import Moments
from variates.numerics.quadrature import Quadrature

_UNLISTED_SHARE = 1e-15


def _has_light_tails(masses: PreciseFormula, lower: float, upper: float) -> bool:
    far = np.array([k for k in (-MOST_LISTED, MOST_LISTED) if lower < k < upper], float)
    return bool(far.size and np.all(masses.log_size(far)[1] + masses.offset < masses.top - 700))


def _beyond_the_list(logs: ArrayFunction, lower: float, upper: float) -> tuple[FarMasses, FarMasses]:
    first, last = listed_window(lower, upper)
    return FarMasses(logs, first, lower), FarMasses(logs, last, upper)


def _check_unlisted(log_masses: list[float], log_total: float) -> None:
    if max(log_masses) > log_total + math.log(_UNLISTED_SHARE):
        raise TooManyTerms


class TypedMasses(Discrete):
    accept_reject = ACCEPT_REJECT
    _far: tuple[FarMasses, ...] = ()

    def __init__(self, formula: Formula, within: Range, fault: str = "is negative") -> None:
        lower, upper, _ = within
        formula = on_integers(formula)
        self.jagged, count = formula.is_jagged, upper - lower
        exact = made_precise(formula, lower, upper, lattice=True, scaled=True)
        formula, listed = (
            self._as_summed(exact, lower, upper)
            if isinstance(exact, PreciseFormula)
            else (exact, MOST_LISTED)
        )
        self._formula, self.support = formula, (lower, upper)
        self._features = features(formula, lower, upper) if count > 2**13 else []
        logs = checked_logs(formula, fault, lattice=True)
        if self.jagged and count > MOST_LISTED:
            self._far = _beyond_the_list(checked_logs(exact, fault, lattice=True), lower, upper)
            if isinstance(
                exact, PreciseFormula
            ):  # listing may take seconds, so spare it where it is sure to fail
                _check_unlisted(
                    [far.log_moment(0) for far in self._far], exact.top - exact.offset + math.log(1e9)
                )
        self.table, self._log_total = sum_masses(
            logs, lower, upper, self._features, listed, jagged=self.jagged
        )
        self.typed_log_mass = self._log_total + formula.offset
        if self._far:
            _check_unlisted(
                [far.log_highest_mode() for far in _beyond_the_list(logs, lower, upper)], self._log_total
            )
            self.tail_indices = (self._far[0].index, self._far[1].index)
        elif isinstance(self.table, Quadrature):
            self.tail_indices = self.table.tail_indices

    def _as_summed(self, masses: PreciseFormula, lower: float, upper: float) -> tuple[PreciseFormula, int]:
        """The formula, and how many masses to list.

        Those need not be smooth, so they may be a little noisy.
        """
        if _has_light_tails(masses, lower, upper):
            masses = replace(masses, tail_tolerance=1e-8)
        lenient, count = replace(masses, tolerance=1e-9), upper - lower
        if self.jagged:
            return replace(lenient, absolute=math.exp(min(masses.top, 700) - 60)), MOST_LISTED
        is_cheap = (
            count < MOST_LISTED and count * lenient.nanoseconds_at(np.floor(lower + count * PLACES)) < 5e8
        )
        return (lenient, MOST_LISTED) if is_cheap else (masses, 2**13)

    def _moments(self) -> Moments:
        """Those to which the unlisted masses would add are unknown."""
        moments = super()._moments()
        left_out = np.array(
            [
                sum(np.exp(far.log_moment(order) - self._log_total) for far in self._far)
                for order in range(1, 5)
            ]
        )
        sizes = moments.sd ** np.arange(1, 5) * np.fmax(1, np.abs([1, 1, *moments[2:]]))
        return Moments(*np.where(np.logical_or.accumulate(left_out > 1e-7 * sizes), np.nan, moments))

    def _log_pmf(self, k: Array) -> Array:
        return np.asarray(self._formula.log_size(k)[1] - self._log_total)

    def landmarks(self) -> list[float]:
        return [*self._features, self.quartiles[1]]

    def extra_theory(self) -> Json:
        return mass_section(self.typed_log_mass)

    def inversion_error(self) -> float | None:
        return self.table.error if isinstance(self.table, Quadrature) else 0.0
