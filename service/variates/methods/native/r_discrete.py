"""The discrete samplers that R's help pages cite, written from the papers."""

import math

from variates.arrays import Array
from variates.compiler import inline, subroutine
from variates.compiler.primitives import polynomial
from variates.methods.native.r_continuous import chisq, gamma, standard_exponential, standard_normal
from variates.methods.portable import exp, floor, log, log_gamma, sqrt
from variates.streams.state import Boxed, Stream, uniform

_INVERSE_ROOT_TWO_PI = 0.3989422804014327
_POISSON_A = (-0.5, 0.3333333, -0.2500068, 0.2000118, -0.1661269, 0.1421878, -0.1384794, 0.125006)
_STIRLING = (13860.0, -462.0, 132.0, -99.0, 140.0)


@inline
def _truncated(x: float) -> float:
    return math.copysign(floor(abs(x)), x)


@subroutine
def _poisson_by_search(stream: Stream, mean: float) -> float:
    first = exp(-mean)
    while True:
        u, mass, total, k = uniform(stream), first, first, 0.0
        while u > total and k < 35.0:
            k += 1.0
            mass *= mean / k
            total += mass
        if u <= total:
            return k


@subroutine
def _poisson_and_normal(k: float, mean: float, shift: float) -> tuple[float, float]:
    """The mass at k of the Poisson and of the floored normal, each times e^shift."""
    if k < 10.0:
        exponent, factor = -mean, 1.0
        for i in range(1, int(k) + 1):
            factor *= mean / i
    else:
        v, delta = (mean - k) / k, 1.0 / 12.0 / k
        exponent = k * v * v * polynomial(v, _POISSON_A) if abs(v) <= 0.25 else k * log(1.0 + v) - (mean - k)
        exponent, factor = exponent - (delta - 4.8 * delta * delta * delta), _INVERSE_ROOT_TWO_PI / sqrt(k)
    b1 = 1.0 / 24.0 / mean
    b2 = 0.3 * b1 * b1
    c3 = b1 * b2 / 7.0
    c2, c1, c0 = b2 - 15.0 * c3, b1 - 6.0 * b2 + 45.0 * c3, 1.0 - b1 + 3.0 * b2 - 15.0 * c3
    square = (0.5 - (mean - k)) * (0.5 - (mean - k)) / mean
    normal = _INVERSE_ROOT_TWO_PI / sqrt(mean) * (((c3 * square + c2) * square + c1) * square + c0)
    return factor * exp(exponent + shift), normal * exp(shift - 0.5 * square)


@subroutine
def pois(stream: Stream, mean: float, _: float, __: float) -> float:
    """Ahrens and Dieter (1982), algorithm PD: a floored normal, mended under a Laplace hat."""
    if mean < 10.0:
        return _poisson_by_search(stream, mean) if mean > 0.0 else 0.0
    s = sqrt(mean)
    k = floor(mean + s * standard_normal(stream))
    if k >= 0.0:
        if k >= floor(mean - 1.1484):
            return k
        u, gap = uniform(stream), mean - k
        if 6.0 * mean * mean * u >= gap * gap * gap:
            return k
        poisson, normal = _poisson_and_normal(k, mean, 0.5 * gap * gap / mean)
        if normal * (1.0 - u) <= poisson:
            return k
    while True:
        e = standard_exponential(stream)
        u = 2.0 * uniform(stream) - 1.0
        t = 1.8 + math.copysign(e, u)
        if t > -0.6744:
            k = floor(mean + s * t)
            poisson, normal = _poisson_and_normal(k, mean, e)
            if 0.1069 / mean * abs(u) <= poisson - normal:
                return k


@subroutine
def _binomial_by_search(stream: Stream, n: float, p: float) -> float:
    none, square, bits, odds = 1.0, 1.0 - p, int(n), p / (1.0 - p)
    while bits:
        none, square, bits = none * (square if bits & 1 else 1.0), square * square, bits >> 1
    while True:
        u, mass, k = uniform(stream), none, 0.0
        while u >= mass and k <= 110.0:
            u, k = u - mass, k + 1.0
            mass *= odds * (n + 1.0) / k - odds
        if u < mass:
            return k


@inline
def _stirling(x: float) -> float:
    return polynomial(1.0 / (x * x), _STIRLING) / x / 166320.0


@subroutine
def _under_binomial(v: float, k: float, mode: float, n: float, p: float) -> bool:
    """Whether v ≤ P(k)/P(mode), as BTPE decides it."""
    gap, variance, odds = abs(k - mode), n * p * (1.0 - p), p / (1.0 - p)
    if gap <= 20.0 or gap >= variance / 2.0 - 1.0:
        ratio = 1.0
        for i in range(int(min(k, mode)) + 1, int(max(k, mode)) + 1):
            ratio *= odds * (n + 1.0) / i - odds
            if not 0.0 < ratio < math.inf:
                break
        return v <= (ratio if k > mode else 1.0 / ratio)
    margin = gap / variance * ((gap * (gap / 3.0 + 0.625) + 1.0 / 6.0) / variance + 0.5)
    excess = log(v) + gap * gap / (2.0 * variance)
    if abs(excess) > margin:
        return excess < 0.0
    x, m, z, w = k + 1.0, mode + 1.0, n + 1.0 - mode, n + 1.0 - k
    bound = (mode + 0.5) * log(m / x) + (n - mode + 0.5) * log(z / w) + (k - mode) * log(w * odds / x)
    return log(v) <= bound + _stirling(m) + _stirling(z) + _stirling(x) + _stirling(w)


@subroutine
def _btpe(stream: Stream, n: float, p: float) -> float:
    """Kachitvichyanukul and Schmeiser (1988): a triangle, two parallelograms and two exponential tails."""
    q, peak = 1.0 - p, n * p + p
    mode, triangle = floor(peak), floor(2.195 * sqrt(n * p * q) - 4.6 * q) + 0.5
    middle = mode + 0.5
    left, right, c = middle - triangle, middle + triangle, 0.134 + 20.5 / (15.3 + mode)
    a, b = (peak - left) / (peak - left * p), (right - peak) / (right * q)
    left_rate, right_rate = a * (1.0 + 0.5 * a), b * (1.0 + 0.5 * b)
    body = triangle * (1.0 + c + c)
    with_left = body + c / left_rate
    while True:
        u, v = uniform(stream) * (with_left + c / right_rate), uniform(stream)
        if u <= triangle:
            return floor(middle - triangle * v + u)
        if u <= body:
            x = left + (u - triangle) / c
            k, v = floor(x), v * c + 1.0 - abs(middle - x) / triangle
        elif u <= with_left:
            k, v = _truncated(left + log(v) / left_rate), v * (u - body) * left_rate
        else:
            k, v = floor(right - log(v) / right_rate), v * (u - with_left) * right_rate
        if 0.0 < v <= 1.0 and 0.0 <= k <= n and _under_binomial(v, k, mode, n, p):
            return k + 0.0


@subroutine
def binom(stream: Stream, n: float, p: float, _: float) -> float:
    rarer = min(p, 1.0 - p)
    k = 0.0
    if n > 0.0 and rarer > 0.0:
        k = _binomial_by_search(stream, n, rarer) if n * rarer < 30.0 else _btpe(stream, n, rarer)
    return n - k if p > 0.5 else k


@subroutine
def _log_weight(x: float, few: float, many: float, taken: float) -> float:
    """log P(x) for the hypergeometric, less a constant."""
    cells = log_gamma(x + 1.0) + log_gamma(few - x + 1.0) + log_gamma(taken - x + 1.0)
    return -(cells + log_gamma(many - taken + x + 1.0))


@subroutine
def _hypergeometric_by_search(stream: Stream, few: float, many: float, taken: float) -> float:
    logs = log_gamma(many + 1.0) + log_gamma(few + many - taken + 1.0)
    none = exp(logs - log_gamma(many - taken + 1.0) - log_gamma(few + many + 1.0))
    while True:
        u, mass, x = uniform(stream), none, 0.0
        while u > mass > 0.0:
            u, x = u - mass, x + 1.0
            mass *= (few - x + 1.0) * (taken - x + 1.0) / x / (many - taken + x)
        if mass > 0.0:
            return x


@subroutine
def _h2pe(stream: Stream, few: float, many: float, taken: float, mode: float) -> float:
    """Kachitvichyanukul and Schmeiser (1985): a rectangle and two exponential tails."""
    total = few + many
    half = floor(1.5 * sqrt((total - taken) * taken * few * many / (total - 1.0) / total / total)) + 0.5
    left, right, top = mode - half + 0.5, mode + half + 0.5, _log_weight(mode, few, many, taken)
    left_rate = -log(left * (many - taken + left) / (few - left + 1.0) / (taken - left + 1.0))
    right_rate = -log((few - right + 1.0) * (taken - right + 1.0) / right / (many - taken + right))
    with_left = 2.0 * half + exp(_log_weight(left, few, many, taken) - top) / left_rate
    area = with_left + exp(_log_weight(right - 1.0, few, many, taken) - top) / right_rate
    while True:
        u, v = uniform(stream) * area, uniform(stream)
        if u < 2.0 * half:
            x = floor(left + u)
        elif u <= with_left:
            x, v = _truncated(left + log(v) / left_rate), v * (u - 2.0 * half) * left_rate
        else:
            x, v = floor(right - log(v) / right_rate), v * (u - with_left) * right_rate
        if 0.0 <= x <= min(few, taken) and log(v) <= _log_weight(x, few, many, taken) - top:
            return x + 0.0


@inline
def hyper(stream: Stream, white: float, black: float, size: float) -> float:
    """It counts the rarer colour, in the smaller of the sample and what is left."""
    total, few, many = white + black, min(white, black), max(white, black)
    taken = min(size, total - size)
    mode, x = floor((taken + 1.0) * (few + 1.0) / (total + 2.0)), 0.0
    if mode >= 10.0:
        x = _h2pe(stream, few, many, taken, mode)
    elif min(few, taken) > 0.0:
        x = _hypergeometric_by_search(stream, few, many, taken)
    x = few - x if size + size >= total else x
    return size - x if white > black else x


@inline
def geom(stream: Stream, p: float, _: float, __: float) -> float:
    return pois(stream, standard_exponential(stream) * ((1.0 - p) / p), 0.0, 0.0)


@inline
def nbinom(stream: Stream, size: float, scale: float, _: float) -> float:
    """`scale` is the mean over the size."""
    return pois(stream, gamma(stream, size, scale, 0.0), 0.0, 0.0)


@inline
def nchisq(stream: Stream, df: float, noncentrality: float, _: float) -> float:
    extra = chisq(stream, 2.0 * pois(stream, 0.5 * noncentrality, 0.0, 0.0), 0.0, 0.0)
    return extra + chisq(stream, df, 0.0, 0.0)


def multinomial_rows(boxed: Boxed, out: Array, size: float, shares: Array) -> None:
    """`shares` are each category's part of what the earlier ones have left."""
    stream = boxed[0]
    for row in range(out.shape[0]):
        left = size
        for j in range(shares.size):
            out[row, j] = binom(stream, left, shares[j], 0.0)
            left -= out[row, j]
