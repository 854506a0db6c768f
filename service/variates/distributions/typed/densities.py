"""Laws from the caller's own density."""

import math
from dataclasses import replace

import numpy as np

from variates.arrays import Array, Json
from variates.distributions.base.continuous import Continuous
from variates.distributions.typed.values import PLACES, Range, checked_logs, mass_section
from variates.errors import InvalidRequest
from variates.formulas.features import check_resolved, features, waves_towards
from variates.formulas.formula import Formula
from variates.formulas.functions import Opaque
from variates.formulas.precision.ends import End, constant_formula
from variates.formulas.precision.precise import PreciseFormula, made_precise
from variates.numerics.panels import TooRough
from variates.numerics.quadrature import Quadrature
from variates.numerics.survey import InfiniteMass, PoleMass

U_ERROR_LIMIT = 1e-10
_DETAIL, _DETAIL_IN_BALLS = 8, 2
_BESIDE = np.array([[-512, -1024], [512, 1024]])


class _Disagreement(InvalidRequest):
    code = "not_integrable"

    def __init__(self, gap: float, places: Array) -> None:
        self.places = list(places)
        super().__init__(
            f"Two independent integrations of the formula differ by {gap:.2g} of the mass, so it has a "
            "feature "
            "too narrow to follow. Set the bounds close around it, or rescale x."
        )


class TypedDensity(Continuous):
    may_have_gaps = True

    def __init__(self, formula: Formula, within: Range, fault: str = "is negative") -> None:
        lower, upper, _ = self._within = within
        self._formula = made_precise(formula, lower, upper, scaled=True)
        self._features = features(self._formula, lower, upper)
        try:
            self._tabulate(fault)
        except (TooRough, InfiniteMass, _Disagreement) as fault_found:
            if isinstance(formula, Opaque) or not (
                more_precise := self._more_precise_at(np.array(fault_found.places))
            ):
                raise self._explained(fault_found) from None
            self._formula = more_precise
            self._tabulate(fault, self._pole_mass if more_precise.x_is_exact else None)
        self.typed_log_mass = self.table.log_mass + self._formula.offset
        self.tail_indices = self.table.tail_indices
        self.standard_support = (self._true_end(lower, 0), self._true_end(upper, 1))
        self.pdf_nanoseconds = 50 + self._formula.nanoseconds_at(self.table.quantile(PLACES))

    def _tabulate(self, fault: str, pole_mass: PoleMass | None = None) -> None:
        lower, upper, _ = self._within
        logs, anchors = checked_logs(self._formula, fault), self._features
        detail = _DETAIL_IN_BALLS if isinstance(self._formula, PreciseFormula) else _DETAIL
        self.table = Quadrature(
            logs, lower, upper, anchors, detail=detail, tolerance=U_ERROR_LIMIT, pole_mass=pole_mass
        )
        check_resolved(self._formula, np.array([lower, upper, *anchors]), (lower, upper), self.table)
        self.u_error = self.table.measure_u_error()
        if not self.u_error <= U_ERROR_LIMIT:
            raise _Disagreement(self.u_error, self.table.quantile(PLACES))

    def _more_precise_at(self, places: Array) -> PreciseFormula | None:
        """What may yet serve there: noise can be narrower than a grid, and doubles stop short of a pole."""
        precise = (
            self._formula
            if isinstance(self._formula, PreciseFormula)
            else PreciseFormula(self._formula.steps)
        )
        stops = np.array([*self._within[:2], *self._features])
        near = stops[(np.abs(stops[:, None] - places) < 1e-4 * np.abs(places)).any(axis=1), None, None]
        logs = self._formula.log_size(near + np.spacing(near) * _BESIDE)[1]
        if np.any(logs[..., 0] > logs[..., 1] + 0.01):
            return replace(precise, x_is_exact=True)
        return precise if precise is not self._formula and precise.is_doubtful(places).any() else None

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
        return mass_section(self.typed_log_mass)

    def inversion_error(self) -> float | None:
        return self.u_error
