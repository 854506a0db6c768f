"""The covariance of two coordinates of a copula with its marginals."""

import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.distributions.copulas.dependence import Dependence, Pair
from variates.distributions.copulas.pairs import joint_cdf
from variates.runtime import work
from variates.streams.state import LARGEST_UNIFORM, SMALLEST_UNIFORM

_REACH = 8.0  # in normal scores
_MOST_VALUES = 100


def covariance(dependence: Dependence, pair: Pair, first: Univariate, second: Univariate) -> float:
    """NaN where it does not settle. Every family is the same with a pair's coordinates swapped."""
    first, second = sorted((first, second), key=lambda law: law.kind != "discrete")
    if first.moments.sd * second.moments.sd == 0:
        return 0.0
    if "mixed" in (first.kind, second.kind) or not math.isfinite(first.moments.sd * second.moments.sd):
        return math.nan
    find = _by_hoeffding if second.kind == "discrete" else _by_scores
    return (
        float(np.round(find(dependence, pair, first, second), 8) * first.moments.sd * second.moments.sd) + 0.0
    )


def _standardised(law: Univariate, x: Array) -> Array:
    return np.asarray((x - law.moments.mean) / law.moments.sd)


def _likely_values(law: Univariate) -> Array | None:
    """None if they are too many, or leave some of the variance out."""
    low, high = law.quantile([1e-12, 1 - 1e-12])
    values = law.listed_values()
    if values is None:
        if not law.whole_numbers or high - low >= _MOST_VALUES:
            return None
        values = np.arange(low, high + 1)
    values = values[(low <= values) & (values <= high)]
    whole = values.size <= _MOST_VALUES and abs(law.pdf(values) @ _standardised(law, values) ** 2 - 1) < 1e-7
    return values if whole else None


def _by_hoeffding(dependence: Dependence, pair: Pair, first: Univariate, second: Univariate) -> float:
    """The correlation, as the integral of the joint CDF less the product of the marginals'."""
    x, y = _likely_values(first), _likely_values(second)
    if x is None or y is None:
        return math.nan
    u, v = first.cdf(x[:-1])[:, None], second.cdf(y[:-1])
    excess = joint_cdf(dependence, pair, u, v) - u * v
    return float(np.diff(_standardised(first, x)) @ excess @ np.diff(_standardised(second, y)))


def _rule(steps: int, jumps: Array | None = None) -> tuple[Array, Array]:
    """Probabilities and weights, by the trapezoid rule in the normal score, or by Gauss's between jumps."""
    scores, weights = np.linspace(-_REACH, _REACH, steps + 1), np.ones(steps + 1)
    if jumps is not None:
        edges = np.union1d(scores[:: steps // 8], np.clip(special.ndtri(jumps), -_REACH, _REACH))
        nodes, shares = np.polynomial.legendre.leggauss(steps // 10)
        halves = np.diff(edges)[:, None] / 2
        scores, weights = np.ravel(edges[:-1, None] + halves * (1 + nodes)), np.ravel(halves * shares)
    weights = weights * np.exp(-(scores**2) / 2)
    return special.ndtr(scores), weights / weights.sum()


def _by_scores(dependence: Dependence, pair: Pair, first: Univariate, second: Univariate) -> float:
    """The correlation, over two independent uniforms. The variances at the same nodes are its check."""
    jumps, last = None, math.nan
    if first.kind == "discrete":
        if (values := _likely_values(first)) is None:
            return math.nan
        jumps = first.cdf(values)
    for steps in (40, 80, 160, 320):
        work.checkpoint()
        (u, down), (w, across) = _rule(steps, jumps), _rule(steps)
        v = np.clip(dependence.conditional_quantile(pair, u[:, None], w), SMALLEST_UNIFORM, LARGEST_UNIFORM)
        x, y = _standardised(first, first.quantile(u)), _standardised(second, second.quantile(v))
        found, lacking = (down * x) @ y @ across, max(abs(down @ x**2 - 1), abs(down @ y**2 @ across - 1))
        if abs(found - last) < 1e-5 and lacking < 1e-6:
            return float(found)
        if steps > 40 and not lacking < 1e-3:  # more nodes will not make that up
            break
        last = found
    return math.nan
