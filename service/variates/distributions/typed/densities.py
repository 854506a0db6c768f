"""Laws from the caller's own density or mass function."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, ArrayFunction, Json
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import ACCEPT_REJECT
from variates.distributions.base.mass_totals import MOST_LISTED, sum_masses
from variates.errors import InvalidRequest
from variates.formulas.features import check_resolved, features, waves_towards
from variates.formulas.formula import Formula
from variates.formulas.functions import Opaque
from variates.formulas.integral import check_defined, example_among
from variates.formulas.precision.ends import End, constant_formula
from variates.formulas.precision.rewrites import on_integers
from variates.formulas.precision.sharp import Sharp, sharpened
from variates.numerics.panels import TooRough
from variates.numerics.quadrature import Quadrature
from variates.numerics.survey import InfiniteMass, PoleMass

U_ERROR_LIMIT = 1e-10
_DETAIL, _DETAIL_IN_BALLS = 8, 2
_PLACES = np.linspace(0.01, 0.99, 33)
_BESIDE = np.array([[-512, -1024], [512, 1024]])
_FEW_DOUBLES = np.array([[-4.0], [4.0]])


class Range(NamedTuple):
    lower: float
    upper: float
    exactly: Mapping[float, Formula] = {}  # the bounds that were typed as formulas, such as pi/2


class _Disagreement(InvalidRequest):
    code = "not_integrable"

    def __init__(self, gap: float, places: Array) -> None:
        self.places = list(places)
        super().__init__(
            f"Two independent integrations of the formula differ by {gap:.2g} of the mass, so it has a "
            "feature "
            "too narrow to follow. Set the bounds close around it, or rescale x."
        )


def _checked_logs(formula: Formula, fault: str, lattice: bool = False) -> ArrayFunction:
    variable = "k" if lattice else "x"

    def logs(x: Array) -> Array:
        signs, sizes = formula.log_size(x)
        check_defined(sizes, x, variable)
        negative = (signs < 0) & (sizes > -np.inf)
        if negative.any():
            sizes[negative], negative[negative] = -np.inf, _is_surely_negative(formula, x[negative], lattice)
        if negative.any():
            raise InvalidRequest(
                f"The formula {fault} at {variable} = {example_among(x[negative])}. Narrow the bounds, "
                "or correct it.",
                code="negative_density",
            )
        return np.asarray(sizes)

    return logs


def _is_surely_negative(formula: Formula, x: Array, lattice: bool) -> Array:
    """Not where all is noise, nor at a zero that a bound has overstepped by its rounding."""
    sharp = formula if isinstance(formula, Sharp) else Sharp(formula.steps)
    rounded = sharp.rounded(x)
    sure = (rounded[1] < 0.1) | (sharp.is_doubtful(x, rounded) & (sharp is formula))
    if not lattice:
        sure[sure] = np.all(formula.log_size(x[sure] + _FEW_DOUBLES * np.spacing(x[sure]))[0] < 0, axis=0)
    return np.asarray(sure)


def _mass_section(log_mass: float) -> Json:
    mass = float(np.exp(log_mass))
    return {"mass": float(f"{mass:.14g}") if 0 < mass < math.inf else None, "log_mass": log_mass}


class TypedDensity(Continuous):
    may_have_gaps = True

    def __init__(self, formula: Formula, within: Range, fault: str = "is negative") -> None:
        lower, upper, _ = self._within = within
        self._formula = sharpened(formula, lower, upper, scaled=True)
        self._features = features(self._formula, lower, upper)
        try:
            self._tabulate(fault)
        except (TooRough, InfiniteMass, _Disagreement) as fault_found:
            if isinstance(formula, Opaque) or not (sharper := self._sharper_at(np.array(fault_found.places))):
                raise self._explained(fault_found) from None
            self._formula = sharper
            self._tabulate(fault, self._pole_mass if sharper.x_is_exact else None)
        self.typed_log_mass = self.table.log_mass + self._formula.offset
        self.tail_indices = self.table.tail_indices
        self.standard_support = (self._true_end(lower, 0), self._true_end(upper, 1))
        self.pdf_nanoseconds = 50 + self._formula.nanoseconds_at(self.table.quantile(_PLACES))

    def _tabulate(self, fault: str, pole_mass: PoleMass | None = None) -> None:
        lower, upper, _ = self._within
        logs, anchors = _checked_logs(self._formula, fault), self._features
        detail = _DETAIL_IN_BALLS if isinstance(self._formula, Sharp) else _DETAIL
        self.table = Quadrature(
            logs, lower, upper, anchors, detail=detail, tolerance=U_ERROR_LIMIT, pole_mass=pole_mass
        )
        check_resolved(self._formula, np.array([lower, upper, *anchors]), (lower, upper), self.table)
        self.u_error = self.table.measure_u_error()
        if not self.u_error <= U_ERROR_LIMIT:
            raise _Disagreement(self.u_error, self.table.quantile(_PLACES))

    def _sharper_at(self, places: Array) -> Sharp | None:
        """What may yet serve there: noise can be narrower than a grid, and doubles stop short of a pole."""
        sharp = self._formula if isinstance(self._formula, Sharp) else Sharp(self._formula.steps)
        stops = np.array([*self._within[:2], *self._features])
        near = stops[(np.abs(stops[:, None] - places) < 1e-4 * np.abs(places)).any(axis=1), None, None]
        logs = self._formula.log_size(near + np.spacing(near) * _BESIDE)[1]
        if np.any(logs[..., 0] > logs[..., 1] + 0.01):
            return replace(sharp, x_is_exact=True)
        return sharp if sharp is not self._formula and sharp.is_doubtful(places).any() else None

    def _explained(self, fault: InvalidRequest) -> InvalidRequest:
        ends = [end for end in self._within[:2] if math.isinf(end) and waves_towards(self._formula, end)]
        if not (ends and isinstance(fault, TooRough)):
            return fault
        where = " and ".join("+∞" if end > 0 else "−∞" for end in ends)
        return InvalidRequest(
            f"The formula oscillates without end towards {where}, and dies away too slowly there for its "
            "waves to be "
            "followed. Set 'lower' and 'upper' to a finite range.",
            code="not_integrable",
        )

    def _pole_mass(self, pole: float, edge: float) -> float:
        exactly = self._within.exactly.get(pole) or constant_formula(pole)
        end = End.between(self._formula, exactly, edge)
        if end.index <= 1:
            raise InfiniteMass(pole)
        sign, log_mean = end.log_integrals([1])[:, 0]
        if not (sign > 0 and end.is_unbounded):
            raise TooRough(pole)
        return float(log_mean + math.log(abs(end.reach)) - self._formula.offset)

    def _true_end(self, bound: float, side: int) -> float:
        """Where an indicator in the formula ends the support before the bound does."""
        end = self.table.extent[side]
        for feature in (0.0, *self._features):
            beyond = feature + (2 * side - 1) * max(1e-9 * abs(feature), 1e-100)
            cut_off = abs(feature - end) <= 1e-12 * abs(feature) + 1e-250
            if cut_off and self._formula.log_size(np.array([beyond]))[1, 0] == -np.inf:
                return float(min(feature, bound) if side else max(feature, bound))
        return bound

    def _log_pdf(self, z: Array) -> Array:
        signs, sizes = self._formula.log_size(z)
        return np.where(signs < 0, -np.inf, sizes - self.table.log_mass)

    def _landmarks(self) -> list[float]:
        return [*self._features, self.quartiles[1]]

    def extra_theory(self) -> Json:
        return _mass_section(self.typed_log_mass)

    def extra_details(self) -> Json:
        return {"u_error": self.u_error}


class TypedMasses(Discrete):
    accept_reject = ACCEPT_REJECT

    def __init__(self, formula: Formula, within: Range, fault: str = "is negative") -> None:
        lower, upper, _ = within
        formula = on_integers(formula)
        self.jagged, count = formula.is_jagged, upper - lower
        formula = sharpened(formula, lower, upper, lattice=True, scaled=True)
        listed = MOST_LISTED
        if isinstance(formula, Sharp) and (self.jagged or count < listed):
            # Masses that are listed need not be smooth, so they may be a little noisy.
            lenient = replace(
                formula, tolerance=1e-9, absolute=math.exp(min(formula.top, 700) - 45) * self.jagged
            )
            cost = (
                count * lenient.nanoseconds_at(np.floor(lower + count * _PLACES)) if count < listed else 0.0
            )
            formula, listed = (lenient, listed) if self.jagged or cost < 5e8 else (formula, 2**13)
        self._formula, self.support = formula, (lower, upper)
        self._features = features(formula, lower, upper) if count > 2**13 else []
        logs = _checked_logs(formula, fault, lattice=True)
        self.table, self._log_total = sum_masses(
            logs, lower, upper, self._features, listed, jagged=self.jagged
        )
        self.typed_log_mass = self._log_total + formula.offset
        if isinstance(self.table, Quadrature):
            self.tail_indices = self.table.tail_indices

    def _log_pmf(self, k: Array) -> Array:
        return np.asarray(self._formula.log_size(k)[1] - self._log_total)

    def landmarks(self) -> list[float]:
        return [*self._features, self.quartiles[1]]

    def extra_theory(self) -> Json:
        return _mass_section(self.typed_log_mass)

    def extra_details(self) -> Json:
        return {"u_error": self.table.error if isinstance(self.table, Quadrature) else 0.0}
