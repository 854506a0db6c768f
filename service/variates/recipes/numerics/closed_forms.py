"""Short cuts for d, p and q functions whose parameters change at every call, as in a Metropolis chain.

Building a law of the catalogue costs a hundred times what these do. Each holds only where it keeps
its digits, and a test holds it to the catalogue there. Densities are given as logs.
"""

import math
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from variates.methods.portable import HALF_LOG_TWO_PI

ON_NUMBERS = SimpleNamespace(
    log=math.log,
    log1p=math.log1p,
    expm1=math.expm1,
    lgamma=math.lgamma,
    ndtr=lambda z: math.erfc(-z * math.sqrt(0.5)) / 2,
)
ON_ARRAYS = SimpleNamespace(
    log=np.log, log1p=np.log1p, expm1=np.expm1, lgamma=special.gammaln, ndtr=special.ndtr
)
_MODEST, _FINITE = 2000, 1e150  # log-gammas of larger numbers cancel


class Form(NamedTuple):
    holds: Callable[..., Any]
    formula: Callable[..., Any]


def _placed(x: Any, location: Any, scale: Any) -> Any:
    return (abs(x - location) < _FINITE * scale) & (scale < _FINITE)


def _shaped(x: Any, *shapes: Any) -> Any:
    ok = (x > 0) & (x < _FINITE)
    for shape in shapes:
        ok = ok & (shape > 0) & (shape < _MODEST)
    return ok


def _counted(k: Any, most: Any) -> Any:
    return (k >= 0) & (k <= most) & (k % 1 == 0) & (most < _MODEST)


def _share(p: Any) -> Any:
    return (p > 0) & (p < 1)


def _log_beta(m: Any, a: Any, b: Any) -> Any:
    return m.lgamma(a) + m.lgamma(b) - m.lgamma(a + b)


def _log_gamma_density(m: Any, x: Any, shape: Any, scale: Any) -> Any:
    return (shape - 1) * m.log(x / scale) - x / scale - m.lgamma(shape) - m.log(scale)


def _log_t_density(m: Any, x: Any, df: Any) -> Any:
    return -(df + 1) / 2 * m.log1p(x * x / df) - _log_beta(m, df / 2, 0.5) - m.log(df) / 2


CLOSED_FORMS = {
    ("d", "normal"): Form(
        _placed, lambda m, x, mean, sd: -0.5 * ((x - mean) / sd) ** 2 - HALF_LOG_TWO_PI - m.log(sd)
    ),
    ("p", "normal"): Form(_placed, lambda m, x, mean, sd: m.ndtr((x - mean) / sd)),
    ("q", "normal"): Form(
        lambda p, mean, sd: _share(p) & _placed(0, mean, sd),
        lambda m, p, mean, sd: mean + sd * special.ndtri(p),
    ),
    ("d", "lognormal"): Form(
        lambda x, mean, sd: _shaped(x) & _placed(0, mean, sd),
        lambda m, x, mean, sd: -0.5 * ((m.log(x) - mean) / sd) ** 2 - HALF_LOG_TWO_PI - m.log(sd * x),
    ),
    ("d", "cauchy"): Form(
        _placed, lambda m, x, at, scale: -m.log(math.pi * scale) - m.log1p(((x - at) / scale) ** 2)
    ),
    ("d", "uniform"): Form(
        lambda x, a, b: (a <= x) & (x <= b) & _shaped(b - a), lambda m, x, a, b: 0 * x - m.log(b - a)
    ),
    ("d", "exponential"): Form(
        lambda x, rate: _shaped(x) & _shaped(rate), lambda m, x, rate: m.log(rate) - rate * x
    ),
    ("p", "exponential"): Form(
        lambda x, rate: _shaped(x) & _shaped(rate), lambda m, x, rate: -m.expm1(-rate * x)
    ),
    ("d", "gamma"): Form(lambda x, shape, scale: _shaped(x, shape) & _shaped(scale), _log_gamma_density),
    ("p", "gamma"): Form(
        lambda x, shape, scale: _shaped(x, shape) & _shaped(scale),
        lambda m, x, shape, scale: special.gammainc(shape, x / scale),
    ),
    ("d", "chi_square"): Form(_shaped, lambda m, x, df: _log_gamma_density(m, x, df / 2, 2)),
    ("d", "student_t"): Form(lambda x, df: _shaped(abs(x) + 1, df), _log_t_density),
    ("d", "beta"): Form(
        lambda x, a, b: _shaped(x, a, b) & (x < 1),
        lambda m, x, a, b: (a - 1) * m.log(x) + (b - 1) * m.log1p(-x) - _log_beta(m, a, b),
    ),
    ("p", "beta"): Form(
        lambda x, a, b: _shaped(x, a, b) & (x < 1), lambda m, x, a, b: special.betainc(a, b, x)
    ),
    ("d", "weibull"): Form(
        lambda x, shape, scale: _shaped(x, shape) & _shaped(scale),
        lambda m, x, shape, scale: (
            m.log(shape / scale) + (shape - 1) * m.log(x / scale) - (x / scale) ** shape
        ),
    ),
    ("d", "poisson"): Form(
        lambda k, mean: _counted(k, k) & _shaped(mean),
        lambda m, k, mean: k * m.log(mean) - mean - m.lgamma(k + 1),
    ),
    ("d", "binomial"): Form(
        lambda k, n, p: _counted(k, n) & (n % 1 == 0) & _share(p),
        lambda m, k, n, p: (
            k * m.log(p) + (n - k) * m.log1p(-p) - m.log(n + 1) - _log_beta(m, k + 1, n - k + 1)
        ),
    ),
}
