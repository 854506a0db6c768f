"""The value by quadrature that stands beside a Monte Carlo estimate."""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from scipy import special

from variates.arrays import Array, ArrayFunction
from variates.distributions.base.law import Distribution, Note
from variates.distributions.base.mass_totals import sum_listed, sum_masses
from variates.distributions.base.univariate import Univariate
from variates.distributions.typed.quantile import TypedQuantile
from variates.distributions.typed.quantile_means import UniformMeans
from variates.errors import InvalidRequest, TooCostly
from variates.formulas.features import features
from variates.formulas.formula import Formula
from variates.formulas.integral import signed_integral, signed_total
from variates.formulas.operations import LOGICAL
from variates.formulas.precision.precise import made_precise
from variates.montecarlo.box import Box
from variates.montecarlo.peaks import Peak
from variates.numerics.panels import TooRough
from variates.numerics.power_tails import DOUBLING, continued, power_beyond
from variates.numerics.special import log1p_square
from variates.numerics.survey import InfiniteMass

Reference: TypeAlias = tuple[float | None, list[Note]]
_AGREEMENT = 1e-8
_GRID_NANOSECONDS = 3e7
_HIGHEST_ORDER = 160
_NOISE = 1e-9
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


def _against(law: Univariate, formula: Formula, order: int) -> tuple[ArrayFunction, bool]:
    """A power of the function times the density, and whether the huge logs of the two cancel far out.

    They do in an importance ratio. Its tail is then carried on from where it still had digits.
    """
    rows, cancels = _weighted(formula, order, law.log_pdf), False
    for side, end, start in zip((-1.0, 1.0), law.support, law.support[::-1], strict=True):
        x = side * DOUBLING[side * start < DOUBLING]
        if math.isfinite(end) or not x.size:
            continue
        x = np.unique(np.ceil(np.abs(x[np.abs(x) < 2.0**62]))) * side if law.whole_numbers else x
        sizes, weights = order * formula.log_size(x)[1], law.log_pdf(x)
        blurred = 1e-15 * np.minimum(sizes, -weights) > _NOISE * np.fmax(np.abs(sizes + weights), 10) / 10
        if (blurred := np.flatnonzero(blurred & np.isfinite(sizes + weights))).size:
            sound = x[: blurred[0]]
            if not (tail := power_beyond(sound, rows(sound))):
                raise TooRough(x[blurred[0]])
            rows, cancels = continued(rows, tail), True
    return rows, cancels


def integral_reference(formula: Formula, box: Box, peaks: list[Peak]) -> Reference:
    if box.dimension > 1:
        value = _product_rule(formula, box, peaks)
        if value is None and box.formulas:
            value = _product_rule(formula, box, peaks, eased=True)
        return value, [_NO_REFERENCE] if value is None else []
    lower, upper = box.sides[0]
    formula = made_precise(formula, lower, upper)
    anchors = features(formula, lower, upper)

    def moment(order: int) -> float:
        # Towards an infinite bound, the Jacobian grows as x².
        stretch = (order - 1) * math.isinf(upper - lower)
        return signed_integral(
            _weighted(formula, order, lambda x: stretch * log1p_square(x)), lower, upper, anchors
        )

    return _settle(moment, "integral")


def _product_rule(formula: Formula, box: Box, peaks: list[Peak], *, eased: bool = False) -> float | None:
    """Gauss–Legendre on every axis, if two orders agree. Their agreement means little across a jump,
    or about a peak that neither meets.

    If `eased`, the nodes crowd towards the ends, which smooths the square root at the rim of a disc. It would
    smooth a pole too, so the squares must then agree as well: a reference vouches for a finite variance.
    """
    points = _GRID_NANOSECONDS / (formula.nanoseconds / 3 + 10 * box.dimension)
    order = min(int(points ** (1 / box.dimension)), _HIGHEST_ORDER)
    if order < 3 or any(step.operation in _JUMPS for each in (formula, *box.formulas) for step in each.steps):
        return None
    results = []
    for count in (order, (order * 4 // 5 - order % 2 - 1) // 2 * 2 + order % 2 + 1):  # one odd, one even
        nodes, weights = special.roots_sh_legendre(count)
        if eased:
            nodes, weights = np.sin(np.pi / 2 * nodes) ** 2, weights * np.pi / 2 * np.sin(np.pi * nodes)
        grid = np.indices((count,) * box.dimension, np.uint8).reshape(box.dimension, -1).T
        places, jacobian = box.place(nodes[grid])
        terms = (values := formula(*places.T) * jacobian) * weights[grid].prod(axis=1)
        results.append((terms.sum(), np.abs(terms).sum(), terms @ values))
    (value, size, squares), (other, other_size, other_squares) = results
    agreed = abs(value - other) < _AGREEMENT * size and abs(size - other_size) < 0.02 * size
    agreed &= not eased or abs(squares - other_squares) < 1e-3 * squares
    missed = any(peak.share * order**box.dimension < 1 and peak.mass > _AGREEMENT * size for peak in peaks)
    return float(value) if agreed and not missed else None


def _over_uniforms(means: UniformMeans, order: int) -> float:
    for u, end in enumerate(means.ends):
        if end.index <= order:
            raise InfiniteMass(u)
    return float(means.of_powers([order])[0])


def _mass_as_seen(law: Univariate, anchors: list[float]) -> float:
    """Far from 0, coarse doubles put the mass a little off 1, and a large function would magnify that."""
    low, high = law.quantile([0.25, 0.75])
    if abs(low) < 1e3 * (high - low):
        return 1.0
    return signed_integral(lambda x: np.array([np.ones_like(x), law.log_pdf(x)]), *law.support, anchors)


def expectation_reference(formula: Formula, law: Distribution) -> Reference:
    if not isinstance(law, Univariate):
        return None, [Note("no_reference", "There is no reference for a function of a vector.")]
    if isinstance(law, TypedQuantile):  # it may have atoms, and its density is costly
        return _settle(partial(_over_uniforms, law.means_of(formula)), "expectation")

    def moment(order: int, law: Univariate = law) -> float:
        if law.kind == "mixed":
            return sum(weight * moment(order, part) for weight, part in law.components())
        lower, upper = law.support
        precise = made_precise(formula, lower, upper, lattice=law.whole_numbers, weighted=True)
        anchors = [*law.landmarks(), *features(precise, lower, upper)]
        log_size, cancels = _against(law, precise, order)
        noise = 10 * _NOISE * cancels
        if law.kind == "continuous":
            value = signed_integral(log_size, lower, upper, anchors, noise)
            return value / _mass_as_seen(law, anchors) if order == 1 else value  # the second need only exist
        if (atoms := law.atoms()) is not None:
            signs, sizes = log_size(atoms)
            return float(signs @ np.exp(sizes))
        if formula.is_jagged or law.jagged:
            first, last = law.quantile([1e-15, 1 - 1e-15])
            margin = (last - first) // 2 + 64
            window = max(first - margin, lower), min(last + margin, upper)
            return signed_total(log_size, lambda logs: sum_listed(logs, window, (lower, upper))[1])
        return signed_total(log_size, lambda logs: sum_masses(logs, lower, upper, anchors, noise=noise)[1])

    return _settle(moment, "expectation")
