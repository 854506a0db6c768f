"""Poisson, binomial and hypergeometric variates in bounded time, with no table to set up.

They serve laws too wide to tabulate, and laws whose parameters change with every draw.
"""

import numpy as np

from variates.compiler import inline, subroutine
from variates.compiler.primitives import index
from variates.methods.portable import HALF_LOG_TWO_PI, exp, floor, log, log1p, log_gamma, sqrt, stirling_error
from variates.streams.state import Stream, uniform

PTRS_REFERENCE = "Hörmann (1993), The transformed rejection method for generating Poisson random variables"
BTRS_REFERENCE = "Hörmann (1993), The generation of binomial random variates"
HRUA_REFERENCE = "Stadlober (1990), The ratio of uniforms approach for generating discrete random variates"
SMALLEST_REJECTION_MEAN = 10.0

_TABULATED = 2048
_LOG_FACTORIALS = np.array([0.0, 0.0, *(log_gamma(k + 1.0) for k in range(2, _TABULATED))])
_RECIPROCALS = 1.0 / np.arange(1.0, 129.0)


@inline
def _log_factorial_ratio(a: float, b: float) -> float:
    """log(a!/b!)."""
    if max(a, b) < _TABULATED:
        return float(_LOG_FACTORIALS[index(a)] - _LOG_FACTORIALS[index(b)])
    return _stirling_ratio(a + 1.0, b + 1.0)


@subroutine
def _stirling_ratio(a: float, b: float) -> float:
    # The log-gammas themselves reach 10^16, and their difference would have no digits left.
    leading = (a - 0.5) * log1p((a - b) / b) + (a - b) * (log(b) - 1.0)
    return leading + stirling_error(a) - stirling_error(b)


@subroutine
def _poisson_accepts(k: float, mean: float, height: float) -> bool:
    if k < _TABULATED:
        return bool(log(height) <= k * log(mean) - mean - _LOG_FACTORIALS[index(k)])
    gap = k + 1.0 - mean
    exponent = gap - (k + 0.5) * log1p(gap / mean) - HALF_LOG_TWO_PI - stirling_error(k + 1.0)
    return log(height * sqrt(mean)) <= exponent


@inline
def poisson_rejection(stream: Stream, mean: float) -> float:
    """Hörmann's PTRS, for mean ≥ 10. Two uniforms a proposal."""
    b = 0.931 + 2.53 * sqrt(mean)
    a = -0.059 + 0.02483 * b
    whole = floor(mean)  # added last, so that a huge mean does not round the proposal
    while True:
        u, v = uniform(stream) - 0.5, uniform(stream)
        margin = 0.5 - abs(u)
        k = whole + floor((2.0 * a / max(margin, 1e-17) + b) * u + (mean - whole) + 0.43)
        if margin >= 0.07 and v <= 0.9277 - 3.6224 / (b - 2.0):
            return k
        if k >= 0.0 and (margin >= 0.013 or v <= margin):
            height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (margin * margin) + b)
            if _poisson_accepts(k, mean, height):
                return k
        stream["rejections"] += 1


@inline
def _search_upward(u: float, mass: float, start: float, slope: float) -> float:
    """Invert a law with P(0) = mass and P(k + 1)/P(k) = (start − slope·k)/(k + 1)."""
    k = 0.0
    # Rounding can leave a sliver of u that no term covers; it goes to the last term that counts.
    while u > mass and (mass > 1e-17 or k < start):
        u -= mass
        mass *= (start - slope * k) * _RECIPROCALS[index(k)]
        k += 1.0
    return k


@inline
def poisson(stream: Stream, mean: float) -> float:
    if mean >= SMALLEST_REJECTION_MEAN:
        return poisson_rejection(stream, mean)
    return _search_upward(uniform(stream), exp(-mean), mean, 0.0)


@subroutine
def _binomial_accepts(k: float, trials: float, p: float, height: float) -> bool:
    mode = floor((trials + 1.0) * p)
    factorials = _log_factorial_ratio(k, mode) + _log_factorial_ratio(trials - k, trials - mode)
    return log(height) <= (k - mode) * log(p / (1.0 - p)) - factorials


@inline
def _binomial_rejection(stream: Stream, trials: float, p: float) -> float:
    """Hörmann's BTRS, for p ≤ ½ and trials·p ≥ 10. Two uniforms a proposal."""
    mean = trials * p
    sd = sqrt(mean * (1.0 - p))
    b = 1.15 + 2.53 * sd
    a = -0.0873 + 0.0248 * b + 0.01 * p
    whole = floor(mean)
    while True:
        u, v = uniform(stream) - 0.5, uniform(stream)
        margin = max(0.5 - abs(u), 1e-17)
        k = whole + floor((2.0 * a / margin + b) * u + (mean - whole) + 0.5)
        if margin >= 0.07 and v <= 0.92 - 4.2 / b:
            return k
        height = v * (2.83 + 5.1 / b) * sd / (a / (margin * margin) + b)
        if 0.0 <= k <= trials and _binomial_accepts(k, trials, p, height):
            return k
        stream["rejections"] += 1


@inline
def binomial(stream: Stream, trials: float, p: float) -> float:
    rarer = min(p, 1.0 - p)
    if trials * rarer >= SMALLEST_REJECTION_MEAN:
        k = _binomial_rejection(stream, trials, rarer)
    else:
        odds = rarer / (1.0 - rarer)
        k = min(_search_upward(uniform(stream), exp(trials * log1p(-rarer)), trials * odds, odds), trials)
    return k if p <= 0.5 else trials - k


@inline
def hypergeometric(stream: Stream, good: float, bad: float, size: float) -> float:
    """Stadlober's ratio of uniforms. Two uniforms a proposal, and none if one value is certain."""
    total = good + bad
    fewer, more, drawn = min(good, bad), max(good, bad), min(size, total - size)
    k = 0.0
    if min(fewer, drawn) > 0.0:
        mean = drawn * fewer / total
        variance = mean * (more / total) * (total - drawn) / (total - 1.0)
        width = 1.7155277699214135 * sqrt(variance + 0.5) + 0.8989161620588988  # √(8/e), 3 − √(12/e)
        mode = floor((drawn + 1.0) * (fewer + 1.0) / (total + 2.0))
        while True:
            u, v = uniform(stream), uniform(stream)
            k = mode + floor(mean - mode + 0.5 + width * (v - 0.5) / u)
            if 0.0 <= k <= min(fewer, drawn):
                log_ratio = -(
                    _log_factorial_ratio(k, mode)
                    + _log_factorial_ratio(fewer - k, fewer - mode)
                    + _log_factorial_ratio(drawn - k, drawn - mode)
                    + _log_factorial_ratio(more - drawn + k, more - drawn + mode)
                )
                if 2.0 * log(u) <= log_ratio:
                    break
            stream["rejections"] += 1
    k = k if good <= bad else drawn - k
    return k if drawn == size else good - k
