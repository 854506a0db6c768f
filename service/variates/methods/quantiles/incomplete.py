"""The tails and quantiles of the beta family, and of the gamma as its limit.

All is in the centred log-odds w: a beta(a, b) has odds (a/b)·e^w, and a gamma(a), for which b is infinite,
is a·e^w. The density of w is log-concave, so Newton's method on the log of a tail cannot go astray.
"""

import math

import numpy as np

from variates.arrays import Array
from variates.compiler import Kernel, inline, subroutine
from variates.compiler.primitives import polynomial, sqrt
from variates.methods.portable import (
    HALF_LOG_TWO_PI,
    STIRLING_SERIES,
    cos_pi,
    exp,
    expm1,
    log,
    log1p,
    normal_quantile,
)

_BY_QUADRATURE = 400.0  # the smaller shape, past which the series and the fractions are the slower
_NEAR = 0.02  # a step, in units of the density's own scale, that leaves an error near 1e-11
_POINTS, _AT_ONCE = 32, 4000


def _gauss_legendre(place: int) -> tuple[float, float]:
    """A node on (0, 1) and its weight, by arithmetic alone."""
    x = cos_pi((place + 0.75) / (_POINTS + 0.5))
    for _ in range(6):
        before, value = 1.0, x
        for k in range(2, _POINTS + 1):
            before, value = value, ((2 * k - 1) * x * value - (k - 1) * before) / k
        slope = _POINTS * (x * value - before) / (x * x - 1)
        x -= value / slope
    return (1 - x) / 2, 1 / ((1 - x * x) * slope * slope)


_NODES, _WEIGHTS = zip(*map(_gauss_legendre, range(_POINTS)), strict=True)


@inline
def _stirling_error(x: float) -> float:
    """`stirling_error` with one shift for all small x, so that it vectorises."""
    far, square = x + 12.0, x * (x + 13.0)
    # (x + 1)(x + 2)…(x + 12), with its factors paired from the ends.
    pairs = (
        (square + 12.0)
        * (square + 22.0)
        * (square + 30.0)
        * ((square + 36.0) * (square + 40.0) * (square + 42.0))
    )
    inverse = 1.0 / (far if x < 12.0 else x)
    cube = far * far * far
    shifted = (x - 0.5) * log(far / x) + log(cube * cube * (cube * cube) * far / (x * pairs)) - 12.0
    return polynomial(inverse * inverse, STIRLING_SERIES) * inverse + (shifted if x < 12.0 else 0.0)


@inline
def _log_peak(a: float, b: float, r: float, is_gamma: bool) -> float:
    """The log-density at w = 0. Throughout, a ≤ b and r = a/(a + b)."""
    rest = 0.0 if is_gamma else _stirling_error(a + b) - _stirling_error(b)
    return 0.5 * log(a * (1.0 - r)) - HALF_LOG_TWO_PI - _stirling_error(a) + rest


@inline
def _point(w: float, a: float, r: float, is_gamma: bool) -> tuple[float, float, float, float]:
    """The log-density less its peak, minus its slope, (a + b)·x, and 1 − x."""
    grown, whole = expm1(min(w, 600.0)), exp(min(w, 600.0))
    share = 1.0 if is_gamma else 1.0 / (1.0 + r * grown)
    drop = grown if is_gamma else (log1p(r * grown) + max(w - 600.0, 0.0)) / r
    return a * (w - drop), a * (1.0 - r) * grown * share, a * whole * share, (1.0 - r) * share


@inline
def _next_convergent(
    alpha: float, beta: float, top: float, bottom: float, last_top: float, last_bottom: float, error: float
) -> tuple[float, float, float, float, float]:
    """A continued fraction with one more term alpha/beta, scaled down before it can overflow."""
    shrink = 1e-60 if abs(bottom) > 1e60 else 1.0
    top, last_top = (beta * top + alpha * last_top) * shrink, top * shrink
    bottom, last_bottom = (beta * bottom + alpha * last_bottom) * shrink, bottom * shrink
    return top, bottom, last_top, last_bottom, error * (alpha * shrink * shrink)


@subroutine
def _beta_fraction(a: float, b: float, x: float, y: float, gap: float) -> float:
    """The lower tail over the density, for gap = a − (a + b)x above −1 (DiDonato and Morris, 1992)."""
    top, bottom, last_top, last_bottom, error, n = 1.0, a / (a + 1.0) * (gap + 1.0), 0.0, 1.0, 1.0, 0.0
    while abs(error) > 2e-16 * abs(top * last_bottom) and n < 5000.0:
        n += 1.0
        across = 1.0 / (a + (2.0 * n - 1.0))
        shared = n * (b - n) * x * across
        alpha = (a + (n - 1.0)) * (a + b + (n - 1.0)) * x * across * shared
        beta = n + shared + (a + n) / (a + 2.0 * n + 1.0) * (gap + 1.0 + n * (1.0 + y))
        top, bottom, last_top, last_bottom, error = _next_convergent(
            alpha, beta, top, bottom, last_top, last_bottom, error
        )
    return top / bottom


@subroutine
def _gamma_fraction(a: float, gap: float) -> float:
    """The upper tail over the density, at x = a + gap (DLMF 8.9.2, contracted)."""
    top, bottom, last_top, last_bottom, error, n = 1.0, gap + 1.0, 0.0, 1.0, 1.0, 0.0
    while abs(error) > 2e-16 * abs(top * last_bottom) and gap < 1e20:
        n += 1.0
        alpha, beta = n * (a - n), gap + 1.0 + 2.0 * n
        top, bottom, last_top, last_bottom, error = _next_convergent(
            alpha, beta, top, bottom, last_top, last_bottom, error
        )
    return top / bottom


@inline
def _gamma_series(a: float, x: float) -> float:
    """The lower tail over the density (DLMF 8.7.1), four terms to a division."""
    term, total, k = 1.0, 1.0, a
    while term > 1e-16 * total:
        last_two = (k + 3.0) * (k + 4.0)
        last_three = (k + 2.0) * last_two
        term *= x / ((k + 1.0) * last_three)
        total += term * (last_three + x * (last_two + x * (k + 4.0 + x)))
        term *= x * x * x
        k += 4.0
    return total / a


@subroutine
def _by_quadrature(w: float, a: float, r: float) -> float:
    height, slope, m, y = _point(w, a, r, r == 0.0)
    reach = 90.0 / (abs(slope) + sqrt(slope * slope + 90.0 * m * y))
    total = 0.0
    for i in range(_POINTS):
        total += _WEIGHTS[i] * exp(
            _point(w + (reach if w > 0.0 else -reach) * _NODES[i], a, r, r == 0.0)[0] - height
        )
    return total * reach


@subroutine
def _nearer_tail(
    w: float, a: float, b: float, r: float, slope: float, m: float, y: float
) -> tuple[float, bool]:
    """One tail over the density, and whether it is the lower. The other is not small."""
    if a > _BY_QUADRATURE:
        return _by_quadrature(w, a, r), w <= 0.0
    if r == 0.0:
        is_lower = slope < 0.5 or slope * slope < 3.0 * a
        return (_gamma_series(a, m) if is_lower else _gamma_fraction(a, slope)), is_lower
    x = m / (a + b)
    if slope < y - x:
        return _beta_fraction(a, b, x, y, -slope), True
    return _beta_fraction(b, a, y, x, slope), False


@subroutine
def centred_tails(w: float, a: float, b: float) -> tuple[float, float]:
    """P(W ≤ w) and P(W > w)."""
    if not abs(w) < math.inf:
        return (0.0, 1.0) if w < 0.0 else (1.0, 0.0)
    is_mirrored = a > b
    if is_mirrored:
        w, a, b = -w, b, a
    r = a / (a + b)
    height, slope, m, y = _point(w, a, r, r == 0.0)
    tail, is_lower = 0.0, w < 0.0
    if height > -800.0:
        ratio, is_lower = _nearer_tail(w, a, b, r, slope, m, y)
        tail = min(exp(height + _log_peak(a, b, r, r == 0.0)) * ratio, 1.0)
    return (tail, 1.0 - tail) if is_lower != is_mirrored else (1.0 - tail, tail)


@inline
def _cornish_fisher(z: float, sd: float, d: float) -> float:
    """The quantile of w in powers of its asymptotic sd, with d = 1 − 2r."""
    zz, dd = z * z, d * d
    first = -d * (zz + 2.0) * (1 / 6)
    second = z * (zz * (dd + 3.0) + 11.0 * dd + 9.0) * (1 / 144)
    third = d * polynomial(zz, (-16.0 * dd - 216.0, 7.0 * dd - 243.0, 3.0 * dd - 27.0)) * (1 / 6480)
    fourth = z * (
        polynomial(dd, (1 / 512, 61 / 3840, -1513 / 622080))
        + zz
        * (
            polynomial(dd, (1 / 384, 11 / 2880, -71 / 155520))
            + zz * polynomial(dd, (1 / 7680, 1 / 11520, 1 / 69120))
        )
    )
    return sd * (z + sd * (first + sd * (second + sd * (third + sd * fourth))))


@subroutine
def _bounds(p: float, q: float, a: float, b: float, r: float, peak: float) -> tuple[float, float]:
    """The density lies under its asymptotes. A gamma's upper tail is bounded as Chernoff does."""
    least = (log(p) + log(a) - peak) / a + (log1p(-r) / r if r > 0.0 else -1.0)
    if r > 0.0:
        return least, (peak - log(q) - log(b)) / b - log(r) / (1.0 - r)
    depth = -log(q) / a
    return least, log1p(sqrt(2.0 * depth) + depth)


@inline
def _finished(w: float, h: float, slope: float, m: float, y: float) -> float:
    """By the Taylor series of the inverse, whose terms the density's own equation gives.

    `h` is Newton's step.

    NaN if that step is too long.
    """
    bend, turn, square = m * y, 2.0 * y - 1.0, slope * slope
    third = bend + 2.0 * square
    fourth = bend * (turn + 7.0 * slope) + 6.0 * slope * square
    fifth = (
        bend * (1.5 * turn * turn - 0.5 + 7.0 * bend + 11.0 * slope * turn + 46.0 * square)
        + 24.0 * square * square
    )
    step = h * polynomial(h, (1.0, 0.5 * slope, third * (1 / 6), fourth * (1 / 24), fifth * (1 / 120)))
    return w + step if h * h * (square + bend + 1.0) < _NEAR * _NEAR else math.nan


@subroutine
def _searched(w: float, p: float, q: float, a: float, b: float, peak: float) -> float:
    if not (p > 0.0 and q > 0.0):
        return math.inf if p > 0.0 else -math.inf
    r, wants_lower = a / (a + b), p <= q
    least, most = _bounds(p, q, a, b, r, peak)
    if not least < w < most:
        w = least if wants_lower or a < q * 10.0 else most
    for _ in range(200):
        height, slope, m, y = _point(w, a, r, r == 0.0)
        ratio, is_lower = _nearer_tail(w, a, b, r, slope, m, y)
        thinness = exp(-height - peak)
        found = _finished(w, p * thinness - ratio if is_lower else ratio - q * thinness, slope, m, y)
        if found == found:
            return found
        if is_lower != wants_lower and thinness > ratio:
            is_lower, ratio = wants_lower, thinness - ratio
        step = (log(p if is_lower else q) - log(ratio) - height - peak) * (ratio if is_lower else -ratio)
        moved = min(max(w + step, least), most)
        if moved == w:
            break
        w = moved
    return w


def _quantiles(is_gamma: bool) -> Kernel:
    """One step from the expansion nearly always does.

    Each stage is a loop of its own, so that most vectorise.
    """

    def quantiles(p: Array, q: Array, a: Array, b: Array, w: Array, scratch: Array) -> None:
        peak, height, slope, m, y, ratio, sought = (
            scratch[0],
            scratch[1],
            scratch[2],
            scratch[3],
            scratch[4],
            scratch[5],
            scratch[6],
        )
        for i in range(w.size):
            peak[i] = _log_peak(a[i], b[i], 0.0 if is_gamma else a[i] / (a[i] + b[i]), is_gamma)
        for i in range(w.size):
            w[i] = normal_quantile(min(p[i], q[i])) * (1.0 if p[i] <= q[i] else -1.0)
        for i in range(w.size):
            r = 0.0 if is_gamma else a[i] / (a[i] + b[i])
            sd = 1.0 / sqrt(a[i] * (1.0 - r))
            w[i] = _cornish_fisher(w[i], sd, 1.0 - 2.0 * r) if sd * (abs(w[i]) + 1.0) < 3.5 else math.nan
        for i in range(w.size):
            height[i], slope[i], m[i], y[i] = _point(
                w[i], a[i], 0.0 if is_gamma else a[i] / (a[i] + b[i]), is_gamma
            )
        for i in range(w.size):
            if w[i] == w[i]:
                tail, is_lower = _nearer_tail(
                    w[i], a[i], b[i], 0.0 if is_gamma else a[i] / (a[i] + b[i]), slope[i], m[i], y[i]
                )
                ratio[i], sought[i] = (tail, p[i]) if is_lower else (-tail, -q[i])
        for i in range(w.size):
            ratio[i] = _finished(w[i], sought[i] * exp(-height[i] - peak[i]) - ratio[i], slope[i], m[i], y[i])
        for i in range(w.size):
            w[i] = ratio[i] if ratio[i] == ratio[i] else _searched(w[i], p[i], q[i], a[i], b[i], peak[i])

    return Kernel(quantiles)


_OF_GAMMAS, _OF_BETAS = _quantiles(True), _quantiles(False)


def centred_quantiles(p: Array, q: Array, a: Array, b: Array) -> Array:
    """The w with p below it and q above. Only the smaller of the two need have all its digits."""
    is_mirrored, w = a > b, np.empty(p.size)
    if is_mirrored.any():
        p, q, a, b = (
            np.where(is_mirrored, q, p),
            np.where(is_mirrored, p, q),
            np.minimum(a, b),
            np.maximum(a, b),
        )
    kernel, scratch = _OF_GAMMAS if np.isinf(b[:1]).all() else _OF_BETAS, np.zeros((7, _AT_ONCE))
    for start in range(0, w.size, _AT_ONCE):
        kernel(*(each[start : start + _AT_ONCE] for each in (p, q, a, b, w)), scratch)
    return np.negative(w, out=w, where=is_mirrored)
