"""Laws from the caller's own density, CDF or mass function."""

import math

import numpy as np

from variates.arrays import Array, ArrayFunction, Json
from variates.distributions.continuous import Continuous
from variates.distributions.discrete import Discrete, sum_masses
from variates.distributions.law import ACCEPT_REJECT
from variates.errors import InvalidRequest
from variates.formulas.derivative import derivative
from variates.formulas.features import check_resolved, features, scan_grid
from variates.formulas.formula import Formula
from variates.formulas.integral import check_defined, example_among
from variates.numerics.panels import TooRough
from variates.numerics.quadrature import NoMass, Quadrature
from variates.numerics.roots import first_true
from variates.numerics.survey import InfiniteMass

U_ERROR_LIMIT = 1e-10
_DETAIL = 8
_LISTED_MASSES = 2**20


def _checked_logs(formula: Formula, variable: str, fault: str) -> ArrayFunction:
    def logs(x: Array) -> Array:
        signs, sizes = formula.log_size(x)
        check_defined(sizes, x, variable)
        negative = (signs < 0) & (sizes > -np.inf)
        if negative.any():
            raise InvalidRequest(
                f"The formula {fault} at {variable} = {example_among(x[negative])}. Narrow the bounds, "
                "or correct it.",
                code="negative_density",
            )
        return np.asarray(sizes)

    return logs


def _mass_section(log_mass: float) -> Json:
    mass = float(np.exp(log_mass))
    return {"mass": float(f"{mass:.14g}") if 0 < mass < math.inf else None, "log_mass": log_mass}


class TypedDensity(Continuous):
    may_have_gaps = True

    def __init__(self, formula: Formula, lower: float, upper: float, fault: str = "is negative") -> None:
        self._formula, self._features = formula, features(formula, lower, upper)
        logs = _checked_logs(formula, "x", fault)
        self.table = Quadrature(logs, lower, upper, self._features, detail=_DETAIL, tolerance=U_ERROR_LIMIT)
        check_resolved(formula, np.array([lower, upper, *self._features]), (lower, upper), self.table)
        self.u_error = self.table.measure_u_error()
        if not self.u_error <= U_ERROR_LIMIT:
            raise InvalidRequest(
                f"Two independent integrations of the formula differ by {self.u_error:.2g} of the mass, so "
                "it has a feature too narrow to follow. Set the bounds close around it, or rescale x.",
                code="not_integrable",
            )
        self.typed_log_mass, self.tail_indices = self.table.log_mass, self.table.tail_indices
        self.standard_support = (self._true_end(lower, 0), self._true_end(upper, 1))
        self.pdf_nanoseconds = 50 + formula.nanoseconds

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
        return np.where(signs < 0, -np.inf, sizes - self.typed_log_mass)

    def _landmarks(self) -> list[float]:
        return [*self._features, self.quartiles[1]]

    def extra_theory(self) -> Json:
        return _mass_section(self.typed_log_mass)

    def extra_details(self) -> Json:
        return {"u_error": self.u_error}


class TypedCdf(TypedDensity):
    def __init__(self, cdf: Formula, lower: float, upper: float) -> None:
        start, stop = cdf(np.array([max(lower, -1e300), min(upper, 1e300)]))
        if abs(start) > U_ERROR_LIMIT or abs(stop - 1) > U_ERROR_LIMIT:
            raise InvalidRequest(
                f"A CDF must rise from 0 to 1, and this goes from {start:.12g} to {stop:.12g} between the "
                "bounds. Set 'lower' and 'upper' to where it starts and ends.",
                code="invalid_cdf",
            )
        try:
            super().__init__(derivative(cdf), lower, upper, "decreases")
            edges = self.table.edges[1:-1]
            self.u_error = max(self.u_error, float(np.nanmax(np.abs(cdf(edges) - self.table.cdf(edges)))))
        except NoMass:
            self.u_error = 1.0
        if self.u_error > U_ERROR_LIMIT:
            raise InvalidRequest(
                "The CDF jumps, or does not run from 0 to 1, so it has no density. For a discrete "
                "law give a 'pmf'.",
                code="invalid_cdf",
            )
        self.typed_log_mass = 0.0


class TypedMasses(Discrete):
    accept_reject = ACCEPT_REJECT

    def __init__(self, formula: Formula, lower: float, upper: float) -> None:
        self._formula, self.support = formula, (lower, upper)
        self._features = features(formula, lower, upper) if upper - lower > 2**13 else []
        logs = _checked_logs(formula, "k", "is negative")
        self.table, self.typed_log_mass = sum_masses(logs, lower, upper, self._features, _LISTED_MASSES)
        if isinstance(self.table, Quadrature):
            self.tail_indices = self.table.tail_indices

    def _log_pmf(self, k: Array) -> Array:
        return np.asarray(self._formula.log_size(k)[1] - self.typed_log_mass)

    def landmarks(self) -> list[float]:
        return [*self._features, self.quartiles[1]]

    def extra_theory(self) -> Json:
        return _mass_section(self.typed_log_mass)

    def extra_details(self) -> Json:
        return {"u_error": self.table.error if isinstance(self.table, Quadrature) else 0.0}


def solve_density_bound(formula: Formula, lower: float) -> float:
    """The upper bound at which the mass is 1. The formula need not be a density beyond it."""

    def logs(x: Array) -> Array:
        signs, sizes = formula.log_size(x)
        return np.where((signs < 0) | np.isnan(sizes), -np.inf, sizes)

    start = lower if math.isfinite(lower) else 0.0
    reached, width, failed, mass = 0.0, max(1.0, 1e-6 * abs(start)), math.inf, 0.0
    for _ in range(60):
        end = start + width
        try:
            table = Quadrature(logs, lower, end, features(formula, lower, end), detail=2)
            mass = float(np.exp(table.log_mass))
            if mass > 1 + 1e-12:
                return float(table.quantile(np.array([1 / mass]))[0])
            if mass > 1 - 1e-12:  # it touches zero at the bound, or only tends to a mass of 1
                return _end_of_mass(formula, lower, end, table)
        except NoMass:
            pass
        except (InfiniteMass, TooRough):
            failed = width  # there may be a pole past the bound
        reached = reached if failed == width else width
        width = (reached + failed) / 2 if math.isfinite(failed) else max(2 * width, width * width)
        if width > 1e200 or failed - reached < 1e-9 * width:
            break
    raise InvalidRequest(
        f"No upper bound gives a mass of 1: it is infinite near 'lower', or stops at {mass:.6g}. Give "
        "'upper' as a number; the density is then normalised for you.",
        code="no_solution",
    )


def _end_of_mass(formula: Formula, lower: float, end: float, table: Quadrature) -> float:
    last = float(table.quantile(np.array([1 - 1e-11]))[0])
    for candidate in sorted([*features(formula, lower, end), end]):
        if 0 <= candidate - last < 0.01 * (last - float(table.quantile(np.array([0.5]))[0])):
            return float(candidate)
    return math.inf


def solve_cdf_bound(cdf: Formula, lower: float) -> float:
    grid = np.union1d(scan_grid(lower, math.inf), features(cdf, lower, math.inf))
    reached = np.flatnonzero(cdf(grid) >= 1)
    if not reached.size or reached[0] == 0:
        raise InvalidRequest("The CDF does not rise to 1. Correct it, or give 'upper'.", code="no_solution")
    return float(first_true(lambda x: cdf(x) >= 1, grid[reached[0] - 1], grid[reached[0]])[0])


def solve_mass_bound(formula: Formula, lower: float) -> float:
    totals = np.cumsum(formula(lower + np.arange(float(_LISTED_MASSES))))
    reached = np.flatnonzero(totals >= 1 - 1e-10)
    if not reached.size or totals[reached[0]] > 1 + 1e-10:
        raise InvalidRequest(
            "The masses from 'lower' on never sum to exactly 1. Give 'upper' as a number; they are then "
            "normalised for you.",
            code="no_solution",
        )
    return float(lower + reached[0])
