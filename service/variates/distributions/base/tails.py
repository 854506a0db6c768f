"""Log-probabilities and upper quantiles, which keep their digits where cdf and sf have run out of them."""

import math

import numpy as np

from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.methods.tables import TIE_TOLERANCE
from variates.numerics.roots import first_true

_UNDERFLOWING = 1e-280
_STEP = 0.2
_LOG_NODES = np.arange(-28, 28, _STEP)
_LISTED_TERMS = np.arange(4096.0)
_TOGETHER = 256


def log_tail(law: Univariate, x: Array, side: int) -> Array:
    """log P(X ≤ x) for side −1, and log P(X > x) for side 1."""
    if parts := law.components():
        return np.logaddexp.reduce([math.log(weight) + log_tail(part, x, side) for weight, part in parts])
    rest, tail = (law.cdf(x), law.sf(x))[::side]
    logs = np.where(tail > 0.5, np.log1p(-rest) + 0.0, np.log(tail))
    inside = (x < law.support[1]) & (x >= law.support[0])
    far = np.flatnonzero((tail < _UNDERFLOWING) & inside & (law.kind == "continuous" or law.whole_numbers))
    for start in range(0, far.size, _TOGETHER):
        chosen = far[start : start + _TOGETHER]
        first = np.floor(x[chosen]) + (side > 0) if law.whole_numbers else x[chosen]
        logs[chosen] = _from_the_density(law, first[:, None], side)
    return logs


def _from_the_density(law: Univariate, x: Array, side: int) -> Array:
    """The trapezoid rule in the log of the distance, around where the density has fallen by a factor e."""

    def log_density(y: Array) -> Array:
        if not law.whole_numbers:
            return law.log_pdf(y)
        low, high, share = law.log_pdf(np.floor(y)), law.log_pdf(np.ceil(y)), y - np.floor(y)
        return np.where(np.isinf(low + high), np.minimum(low, high), low + share * (high - low))

    top, end = law.log_pdf(x), law.support[side > 0]
    room = np.minimum(np.abs(end - x), 1e308)
    fallen = lambda t: log_density(x + side * t[:, None])[:, 0] < top[:, 0] - 1  # noqa: E731
    reach = first_true(fallen, np.zeros(len(x)), room[:, 0])[:, None]
    # The nodes crowd towards a finite end as they do towards x.
    odds = np.log(reach) + _LOG_NODES
    shrink = np.logaddexp(0.0, odds - np.log(room))
    start = x - 0.5 * side * law.whole_numbers  # a sum is the integral between half-integers
    terms = log_density(start + side * np.exp(odds - shrink)) + odds - 2 * shrink
    logs = np.logaddexp.reduce(terms, axis=1) + math.log(_STEP)
    if law.whole_numbers:
        steep = (reach[:, 0] < 150) | (room[:, 0] < _LISTED_TERMS.size)
        logs[steep] = np.logaddexp.reduce(law.log_pdf(x[steep] + side * _LISTED_TERMS), axis=1)
    return np.where(room[:, 0] + law.whole_numbers > 0, logs, -np.inf)


def upper_quantile(law: Univariate, p: Array) -> Array:
    """The smallest x with P(X > x) ≤ p."""
    x, small = law.quantile(1 - p), (p > 0) & (p < 0.01)
    wanted = p[small] * (1 + TIE_TOLERANCE * (law.kind != "continuous"))
    start, stop = (np.full(wanted.size, end) for end in law.support)
    x[small] = first_true(lambda at: law.sf(at) <= wanted, np.nextafter(start, -np.inf), stop)
    return x
