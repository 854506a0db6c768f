"""Log-densities that keep their digits at large parameters, after Loader (2000).

Written with log-gammas, a Poisson mass at mean 10^12 is the difference of two numbers near 10^13.
"""

from typing import Any

import numpy as np
from scipy import special

from variates.arrays import Array, Numeric
from variates.compiler import inline
from variates.methods.portable import HALF_LOG_TWO_PI

_LARGE = 15.0


def _deviance(k: Numeric, mean: Numeric) -> Array:
    """k log(k/mean) + mean − k."""
    v = (k - mean) / (k + mean)
    series = np.polyval([1 / (2 * j + 1) for j in range(9, 0, -1)], v * v)
    ratio = k / mean
    log_ratio = np.where(np.isfinite(ratio), np.log(ratio), np.log(k) - np.log(mean))
    return np.where(np.abs(v) < 0.1, (k - mean) * v + 2 * k * v**3 * series, k * log_ratio + mean - k)


def log_poisson(k: Numeric, mean: Numeric) -> Array:
    """log(mean^k e^−mean / k!), for real k ≥ 0."""
    direct = special.xlogy(k, mean) - mean - special.gammaln(k + 1)
    if np.all(k < _LARGE):
        return np.asarray(direct)
    stirling = np.polyval([1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12], 1 / (k * k)) / k
    return np.where(k < _LARGE, direct, -stirling - _deviance(k, mean) - HALF_LOG_TWO_PI - 0.5 * np.log(k))


def log_binomial(successes: Numeric, failures: Numeric, p: Numeric, q: Numeric) -> Array:
    """The log of the binomial mass. q = 1 − p is passed too, since either may be the one with digits."""
    n = successes + failures
    return np.asarray(log_poisson(successes, n * p) + log_poisson(failures, n * q) - log_poisson(n, n))


def log_gamma_density(x: Numeric, shape: Numeric) -> Array:
    direct = special.xlogy(shape - 1, x) - x - special.gammaln(shape)
    if np.all(shape < _LARGE):
        return np.asarray(direct)
    return np.where(shape < _LARGE, direct, log_poisson(shape - 1, x))


def log_beta_density(x: Numeric, y: Numeric, a: Numeric, b: Numeric) -> Array:
    """At x, where y = 1 − x."""
    direct = special.xlogy(a - 1, x) + special.xlogy(b - 1, y) - special.betaln(a, b)
    if np.all(a + b < _LARGE):
        return np.asarray(direct)
    saddle = log_binomial(a, b, x, y) + np.log(a * b / (a + b)) - np.log(x) - np.log(y)
    return np.where(np.minimum(x, y) > 1e-300, saddle, direct)


def log_sum(logs: Array, axis: int = -1) -> Array:
    """log Σ exp(logs). scipy's `logsumexp` takes longer to start than this takes to finish."""
    top = np.max(logs, axis=axis, keepdims=True)
    top = np.where(np.isfinite(top), top, 0.0)
    return np.asarray(np.log(np.sum(np.exp(logs - top), axis=axis)) + np.squeeze(top, axis))


def log1p_square(x: Numeric) -> Array:
    """log(1 + x²), where x² may overflow."""
    return np.where(np.abs(x) > 1e100, 2 * np.log(np.abs(x)), np.log1p(x * x))


def log1m_exp(x: Numeric) -> Array:
    """log(1 − eˣ) for x ≤ 0."""
    return np.where(x > -0.7, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


@inline
def _halves(x: Any) -> tuple[Any, Any]:
    """Veltkamp's split into parts of 26 bits, whose products are exact."""
    spread = 134217729.0 * x
    high = spread - (spread - x)
    return high, x - high


@inline
def product_error(x: Any, y: Any) -> Any:
    """What rounding takes from x·y (Dekker 1971), for arrays or in a kernel."""
    (a, b), (c, d) = _halves(x), _halves(y)
    return ((a * c - x * y) + a * d + b * c) + b * d
