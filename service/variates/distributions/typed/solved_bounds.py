"""The upper bound at which a typed law's mass is 1. The formula need not be a law beyond it."""

import math
from contextlib import suppress

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.distributions.base.mass_totals import MOST_LISTED, sum_masses
from variates.errors import InvalidRequest
from variates.formulas.derivative import derivative
from variates.formulas.features import features
from variates.formulas.formula import Formula
from variates.formulas.precision.precise import made_precise
from variates.formulas.precision.rewrites import on_integers
from variates.numerics.panels import TooRough
from variates.numerics.quadrature import NoMass, Quadrature
from variates.numerics.survey import InfiniteMass

_NEARLY = 1e-12
_NEARLY_SUMMED = 1e-10
_NEARLY_AT_A_ZERO = 1e-9  # the mass beside a pole is less sure


def _where_positive(formula: Formula) -> ArrayFunction:
    def logs(x: Array) -> Array:
        signs, sizes = formula.log_size(x)
        return np.where((signs < 0) | np.isnan(sizes), -np.inf, sizes)

    return logs


def solve_density_bound(density: Formula, lower: float) -> float:
    formula = made_precise(density, lower, math.inf)
    start = lower if math.isfinite(lower) else 0.0
    reached, width, failed, mass = 0.0, max(1.0, 1e-6 * abs(start)), math.inf, 0.0
    for _ in range(60):
        end = start + width
        try:
            table = Quadrature(_where_positive(formula), lower, end, features(formula, lower, end), detail=2)
            mass = float(np.exp(table.log_mass))
            if mass > 1 - _NEARLY_AT_A_ZERO:
                bound = _bound_in(table, formula, features(formula, lower, end + width))
                beyond = np.abs(formula(np.array([end, end + width / 3]))).max()
                if math.isfinite(bound) or beyond * width < 100 * _NEARLY:
                    return bound
        except NoMass:
            pass
        except (InfiniteMass, TooRough):
            failed = width  # there may be a pole past the bound
        reached = reached if failed == width else width
        width = (reached + failed) / 2 if math.isfinite(failed) else max(2 * width, width * width)
        if width > 1e200 or failed - reached < 1e-9 * width:
            break
    raise InvalidRequest(
        f"No upper bound gives a mass of 1: it is infinite near 'lower', or stops at {mass:.6g}. Correct the "
        "formula, or give 'upper' as a number; a pdf is then normalised for you.",
        code="no_solution",
    )


def _bound_in(table: Quadrature, formula: Formula, candidates: list[float]) -> float:
    """Where the density comes down to zero, the mass is too flat to place the bound, and that zero does."""
    mass = math.exp(table.log_mass)
    median = table.quantile(np.array([0.5 / mass]))[0]
    for place in sorted({0.0, *candidates}):
        if abs(mass * table.cdf(np.array([place]))[0] - 1) < _NEARLY_AT_A_ZERO:
            before, reach = math.nextafter(place, -math.inf), 1e-6 * (place - median)
            earlier, *beside = _where_positive(formula)(
                np.array([place - reach, before, place, place + reach])
            )
            if min(beside) < earlier - 5:
                return float(place if formula(np.array([place]))[0] >= 0 else before)
    return float(table.quantile(np.array([1 / mass]))[0]) if mass > 1 + _NEARLY else math.inf


def solve_cdf_bound(cdf: Formula, lower: float) -> float:
    """By its density, since a CDF that only tends to 1 is rounded to 1 at a finite place."""
    return solve_density_bound(derivative(cdf), lower)


def solve_mass_bound(masses: Formula, lower: float) -> float:
    masses = on_integers(masses)
    signs, logs = masses.log_size(lower + np.arange(float(MOST_LISTED)))
    totals = np.cumsum(np.exp(logs))
    sound = ((signs > 0) | (logs == -np.inf)) & (totals <= 1 + _NEARLY_SUMMED)
    last = int(np.flatnonzero(np.logical_and.accumulate(sound) & (logs > -np.inf)).max(initial=0))
    endless = sound.all() and last > MOST_LISTED / 2
    if abs(totals[last] - 1) <= _NEARLY_SUMMED:
        return math.inf if endless else lower + last
    if endless:
        with suppress(InfiniteMass, TooRough):
            logs_of = _where_positive(made_precise(masses, lower, math.inf, lattice=True))
            if abs(sum_masses(logs_of, lower, math.inf, (), jagged=masses.is_jagged)[1]) < 1e-9:
                return math.inf
    raise InvalidRequest(
        "The masses from 'lower' on never sum to exactly 1. Give 'upper' as a number; they are then "
        "normalised for you.",
        code="no_solution",
    )
