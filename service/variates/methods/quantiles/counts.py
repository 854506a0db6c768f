"""Tails and quantiles of the Poisson, the binomial and the negative binomial, with no set-up."""

import math
from collections.abc import Callable

from variates.compiler import inline, subroutine
from variates.compiler.primitives import floor, sqrt
from variates.methods.portable import exp, log, log1p, normal_quantile
from variates.methods.quantiles.incomplete import centred_tails

Tails = Callable[[float, float, float], tuple[float, float]]
Shape = Callable[[float, float], tuple[float, float, float, float, float]]
_SUMMED_MEAN, _MOST_SUMMED, _SUMMED_TAIL = 150.0, 1000.0, 1e-5


@inline
def _at_most(k: float, odds: float, b: float) -> tuple[float, float]:
    """A count is at most k when its (k + 1)th event comes late. `odds` is (k + 1)·e^w for that wait."""
    if k < 0.0 or not k < math.inf or b <= 0.0:
        return (0.0, 1.0) if k < 0.0 else (1.0, 0.0)
    above, below = centred_tails(log(odds / (k + 1.0)), k + 1.0, b)
    return below, above


@subroutine
def poisson_tails(x: float, mean: float, _: float) -> tuple[float, float]:
    return _at_most(floor(x), mean, math.inf)


@subroutine
def binomial_tails(x: float, trials: float, p: float) -> tuple[float, float]:
    left = trials - floor(x)
    return _at_most(floor(x), left * p / (1.0 - p) if p < 1.0 else math.inf, left)


@subroutine
def negative_binomial_tails(x: float, successes: float, mean: float) -> tuple[float, float]:
    return _at_most(floor(x), mean, successes)


# Each gives the mean, the variance, log P(0), and α and β for which P(k + 1)/P(k) = (α + βk)/(k + 1).
@inline
def _poisson(mean: float, _: float) -> tuple[float, float, float, float, float]:
    return mean, mean, -mean, mean, 0.0


@inline
def _binomial(trials: float, p: float) -> tuple[float, float, float, float, float]:
    odds = p / max(1.0 - p, 1e-100)
    return trials * p, trials * p * (1.0 - p), trials * log1p(-p), trials * odds, -odds


@inline
def _negative_binomial(successes: float, mean: float) -> tuple[float, float, float, float, float]:
    odds, q = mean / successes, mean / (successes + mean)
    return mean, mean * (1.0 + odds), -successes * log1p(odds), successes * q, q


def _quantile(shape: Shape, tails: Tails) -> Callable[[float, float, float, float], float]:
    @subroutine
    def quantile(p: float, q: float, a: float, b: float) -> float:
        mean, variance, log_first, alpha, beta = shape(a, b)
        if variance == 0.0:
            return mean
        if mean < _SUMMED_MEAN and log_first > -600.0 and q > _SUMMED_TAIL:
            k, mass = 0.0, exp(log_first)
            total = mass
            while total < p and k < _MOST_SUMMED:
                mass *= (alpha + beta * k) / (k + 1.0)
                total += mass
                k += 1.0
            if total >= p:
                return k
        z = normal_quantile(p) if p < q else -normal_quantile(q)
        k = max(
            floor(mean + sqrt(variance) * z + (2.0 * variance / mean - 1.0) * (z * z - 1.0) / 6.0 + 0.5), 0.0
        )
        # From that guess, strides double until they pass the answer, and then halve.
        short, enough, stride = -1.0, math.inf, 1.0
        while enough - short > 1.0 and short < k < enough:
            below, above = tails(k, a, b)
            if below >= p if p < q else above <= q:
                enough = k
                k = max(k - stride, floor(0.5 * (short + enough)))
            else:
                short = k
                k = min(k + stride, floor(0.5 * (short + enough)))
            stride *= 2.0
        return enough

    return quantile


poisson_quantile = _quantile(_poisson, poisson_tails)
binomial_quantile = _quantile(_binomial, binomial_tails)
negative_binomial_quantile = _quantile(_negative_binomial, negative_binomial_tails)
