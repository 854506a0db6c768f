"""The value by quadrature that stands beside a Monte Carlo estimate."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import special

from variates.arrays import Array, ArrayFunction
from variates.distributions.base.law import Law, Note
from variates.distributions.base.mass_totals import sum_listed, sum_masses
from variates.distributions.base.univariate import Univariate
from variates.distributions.typed.quantile import TypedQuantile
from variates.errors import InvalidRequest, TooCostly
from variates.formulas.features import features
from variates.formulas.formula import Formula
from variates.formulas.integral import signed_integral, signed_total
from variates.formulas.operations import LOGICAL
from variates.montecarlo.box import Box
from variates.numerics.special import log1p_square
from variates.numerics.survey import InfiniteMass

Reference: TypeAlias = tuple[float | None, list[Note]]
_AGREEMENT = 1e-8
_GRID_NANOSECONDS = 3e7
_HIGHEST_ORDER = 160
_JUMPS = {*LOGICAL, "floor", "ceiling", "round", "mod", "sign"}
_NO_REFERENCE = Note("no_reference", "Quadrature did not settle on a value, so there is no reference.")
_INFINITE_VARIANCE = Note(
    "infinite_variance",
    "The values appear to have infinite variance, so the standard error and the interval are too narrow.",
)


def _settle(moment: Callable[[int], float], subject: str) -> Reference:
    """`moment(k)` is the mean kth power of the values that Monte Carlo averages."""
    try:
        value = moment(1)
    except InfiniteMass as error:
        if not error.certain:
            return None, [_NO_REFERENCE]
        message = (
            f"The {subject} appears to diverge, so the estimate means nothing, and there is no reference."
        )
        return None, [Note("diverges", message)]
    except TooCostly:
        raise
    except InvalidRequest:
        value = math.nan
    if not math.isfinite(value):
        return None, [_NO_REFERENCE]
    try:
        moment(2)
    except InvalidRequest as error:
        return value, [_INFINITE_VARIANCE] if isinstance(error, InfiniteMass) else []
    return value, []


def _weighted(formula: Formula, order: int, log_weight: ArrayFunction) -> ArrayFunction:
    def log_size(x: Array) -> Array:
        (signs, sizes), weights = formula.log_size(x), log_weight(x)
        return np.array([signs**order, np.where(weights == -np.inf, -np.inf, order * sizes + weights)])

    return log_size


def integral_reference(formula: Formula, box: Box) -> Reference:
    if box.dimension > 1:
        value = _product_rule(formula, box)
        return value, [_NO_REFERENCE] if value is None else []
    lower, upper = box.sides[0]
    anchors = features(formula, lower, upper)

    def moment(order: int) -> float:
        # Towards an infinite bound, the Jacobian grows as x².
        stretch = (order - 1) * math.isinf(upper - lower)
        return signed_integral(
            _weighted(formula, order, lambda x: stretch * log1p_square(x)), lower, upper, anchors
        )

    return _settle(moment, "integral")


def _product_rule(formula: Formula, box: Box) -> float | None:
    """Gauss–Legendre on every axis, if two orders agree. Their agreement means little across a jump."""
    points = _GRID_NANOSECONDS / (formula.nanoseconds / 3 + 10 * box.dimension)
    order = min(int(points ** (1 / box.dimension)), _HIGHEST_ORDER)
    if order < 3 or any(step.operation in _JUMPS for each in (formula, *box.formulas) for step in each.steps):
        return None
    results = []
    for count in (order, (order * 4 // 5 - order % 2 - 1) // 2 * 2 + order % 2 + 1):  # one odd, one even
        nodes, weights = special.roots_sh_legendre(count)
        grid = np.indices((count,) * box.dimension, np.uint8).reshape(box.dimension, -1).T
        places, jacobian = box.place(nodes[grid])
        terms = formula(*places.T) * jacobian * weights[grid].prod(axis=1)
        results.append((terms.sum(), np.abs(terms).sum()))
    (value, size), (other, other_size) = results
    agreed = abs(value - other) < _AGREEMENT * size and abs(size - other_size) < 0.02 * size
    return float(value) if agreed else None


def expectation_reference(formula: Formula, law: Law) -> Reference:
    if not isinstance(law, Univariate):
        return None, [Note("no_reference", "There is no reference for a function of a vector.")]
    if isinstance(law, TypedQuantile):  # it may have atoms, and its density is costly
        return integral_reference(law.after(formula), Box([(0.0, 1.0)]))

    def moment(order: int, law: Univariate = law) -> float:
        if law.kind == "mixed":
            return sum(weight * moment(order, part) for weight, part in law.components())
        lower, upper = law.support
        anchors = [*law.landmarks(), *features(formula, lower, upper)]
        log_size = _weighted(formula, order, law.log_pdf)
        if law.kind == "continuous":
            return signed_integral(log_size, lower, upper, anchors)
        if (atoms := law.atoms()) is not None:
            signs, sizes = log_size(atoms)
            return float(signs @ np.exp(sizes))
        if formula.is_jagged or law.jagged:
            first, last = law.quantile([1e-15, 1 - 1e-15])
            margin = (last - first) // 2 + 64
            window = max(first - margin, lower), min(last + margin, upper)
            return signed_total(log_size, lambda logs: sum_listed(logs, window, (lower, upper))[1])
        return signed_total(log_size, lambda logs: sum_masses(logs, lower, upper, anchors)[1])

    return _settle(moment, "expectation")
