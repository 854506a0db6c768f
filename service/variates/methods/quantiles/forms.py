"""Standard laws whose two shapes may differ at every point. Each has a quantile and both tails."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, Numeric
from variates.compiler import Kernel, inline
from variates.compiler.primitives import floor, sqrt
from variates.methods.portable import exp, expm1, log, log1p, normal_quantile
from variates.methods.portable_cdfs import normal_tail
from variates.methods.quantiles import counts
from variates.methods.quantiles.incomplete import centred_quantiles, centred_tails
from variates.methods.sampler import Map, Scalar

Tails = tuple[Array, Array]
_EXP, _LOG = Map(exp), Map(log)


class Standard(NamedTuple):
    of_probabilities: Callable[[Array, Array, Array, Array], Array]
    of_points: Callable[[Array, Array, Array], Tails]
    nanoseconds: float = 20.0

    def quantile(self, p: Array, q: Array, a: Numeric, b: Numeric) -> Array:
        """The least x with p at or below it, and so at most q above."""
        return self.of_probabilities(*_filled(p, q, a, b))

    def tails(self, x: Numeric, a: Numeric, b: Numeric) -> Tails:
        """P(X ≤ x) and P(X > x)."""
        return self.of_points(*_filled(x, a, b))


def _filled(*arguments: Numeric) -> list[Array]:
    """All of one type, so that each kernel is compiled once."""
    shape = (np.broadcast(*arguments).size,)
    return [
        np.require(x, float, ["C", "W"]) if np.shape(x) == shape else np.full(shape, x, float)
        for x in arguments
    ]


def _each_quantile(function: Scalar) -> Callable[[Array, Array, Array, Array], Array]:
    def loop(p: Array, q: Array, a: Array, b: Array, out: Array) -> None:
        for i in range(out.size):
            out[i] = function(p[i], q[i], a[i], b[i])

    kernel = Kernel(loop)

    def quantiles(p: Array, q: Array, a: Array, b: Array) -> Array:
        kernel(p, q, a, b, out := np.empty(p.size))
        return out

    return quantiles


def _each_pair(function: Scalar) -> Callable[[Array, Array, Array], Tails]:
    def loop(x: Array, a: Array, b: Array, below: Array, above: Array) -> None:
        for i in range(x.size):
            below[i], above[i] = function(x[i], a[i], b[i])

    kernel = Kernel(loop)

    def tails(x: Array, a: Array, b: Array) -> Tails:
        kernel(x, a, b, below := np.empty(x.size), above := np.empty(x.size))
        return below, above

    return tails


def _compiled(quantile: Scalar, tails: Scalar, nanoseconds: float = 20.0) -> Standard:
    return Standard(_each_quantile(quantile), _each_pair(tails), nanoseconds)


@inline
def _normal(p: float, q: float, _a: float, _b: float) -> float:
    return normal_quantile(min(p, q)) * (1.0 if p <= q else -1.0)


@inline
def _normal_tails(x: float, _a: float, _b: float) -> tuple[float, float]:
    return normal_tail(-x), normal_tail(x)


@inline
def _lognormal(p: float, q: float, meanlog: float, sdlog: float) -> float:
    return exp(meanlog + sdlog * _normal(p, q, 0.0, 0.0))


@inline
def _lognormal_tails(x: float, meanlog: float, sdlog: float) -> tuple[float, float]:
    return _normal_tails((log(max(x, 0.0)) - meanlog) / sdlog, 0.0, 0.0)


@inline
def _weibull(p: float, q: float, shape: float, _: float) -> float:
    hazard = -log1p(-p) if p < q else -log(q)
    return hazard if shape == 1.0 else exp(log(hazard) / shape)


@inline
def _weibull_tails(x: float, shape: float, _: float) -> tuple[float, float]:
    hazard = exp(shape * log(max(x, 0.0)))
    return -expm1(-hazard), exp(-hazard)


@inline
def _logistic(p: float, q: float, _a: float, _b: float) -> float:
    return log(p / q)


@inline
def _logistic_tails(x: float, _a: float, _b: float) -> tuple[float, float]:
    return 1.0 / (1.0 + exp(-x)), 1.0 / (1.0 + exp(x))


@inline
def _triangular(p: float, q: float, mode: float, _: float) -> float:
    return sqrt(p * mode) if p < mode else 1.0 - sqrt(q * (1.0 - mode))


@inline
def _triangular_tails(x: float, mode: float, _: float) -> tuple[float, float]:
    if not 0.0 < x < 1.0:
        return (0.0, 1.0) if x <= 0.0 else (1.0, 0.0)
    tail = x * x / mode if x < mode else (1.0 - x) * (1.0 - x) / (1.0 - mode)
    return (tail, 1.0 - tail) if x < mode else (1.0 - tail, tail)


@inline
def _among(p: float, _q: float, count: float, _: float) -> float:
    return min(max(-floor(-p * count) - 1.0, 0.0), count - 1.0)


def _shares(below: Array) -> Tails:
    return np.clip(below, 0, 1), np.clip(1 - below, 0, 1)


_centred_tails = _each_pair(centred_tails)


def _log_of(x: Array) -> Array:
    return _LOG(np.maximum(x, 0.0))


def _beta(p: Array, q: Array, a: Array, b: Array) -> Array:
    w = centred_quantiles(p, q, a, b)
    top = a * _EXP(np.minimum(w, 0.0))
    return np.asarray(top / (top + b * _EXP(-np.maximum(w, 0.0))))


def _t(p: Array, q: Array, df: Array, _: Array) -> Array:
    beyond = 2 * np.minimum(p, q)
    return np.copysign(_EXP(centred_quantiles(1 - beyond, beyond, np.full(p.size, 0.5), df / 2) / 2), p - q)


def _t_tails(x: Array, df: Array, _: Array) -> Tails:
    tail = _centred_tails(2 * _LOG(np.abs(x)), np.full(x.size, 0.5), df / 2)[1] / 2
    return np.where(x < 0, tail, 1 - tail), np.where(x < 0, 1 - tail, tail)


NORMAL = _compiled(_normal, _normal_tails)
LOGNORMAL = _compiled(_lognormal, _lognormal_tails)
WEIBULL = _compiled(_weibull, _weibull_tails)
LOGISTIC = _compiled(_logistic, _logistic_tails)
TRIANGULAR = _compiled(_triangular, _triangular_tails)
UNIFORM = Standard(lambda p, *_: p, lambda x, *_: _shares(x))
DISCRETE_UNIFORM = Standard(_each_quantile(_among), lambda x, count, _: _shares((np.floor(x) + 1) / count))
POISSON = _compiled(counts.poisson_quantile, counts.poisson_tails, 200)
BINOMIAL = _compiled(counts.binomial_quantile, counts.binomial_tails, 200)
NEGATIVE_BINOMIAL = _compiled(counts.negative_binomial_quantile, counts.negative_binomial_tails, 200)
GAMMA = Standard(
    lambda p, q, a, _: a * _EXP(centred_quantiles(p, q, a, a + math.inf)),
    lambda x, a, _: _centred_tails(_log_of(x / a), a, a + math.inf),
    150,
)
INVERSE_GAMMA = Standard(
    lambda p, q, a, _: _EXP(-centred_quantiles(q, p, a, a + math.inf)) / a,
    lambda x, a, _: _centred_tails(-_log_of(x * a), a, a + math.inf)[::-1],
    150,
)
BETA = Standard(_beta, lambda x, a, b: _centred_tails(_log_of(x * b) - _log_of((1 - x) * a), a, b), 250)
STUDENT_T = Standard(_t, _t_tails, 400)
