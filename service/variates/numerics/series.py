"""Sums of Poisson-like terms, as in the noncentral densities and Skellam's masses."""

from collections.abc import Callable

import numpy as np

from variates.arrays import Array, Numeric
from variates.compiler import Kernel
from variates.numerics.special import log_sum
from variates.runtime import work

_FURTHEST_WALK = 3000.0


def _walk(peaks: Array, constant: Array, slope: Array, offset: Array, totals: Array) -> None:
    """The sum over its term at the peak, by walking outward with the ratio of successive terms."""
    for i in range(peaks.size):
        total, term, j = 1.0, 1.0, peaks[i]
        while term > 1e-18 * total:
            term *= (constant[i] + slope[i] * j) / ((j + 1.0) * (offset[i] + j))
            total, j = total + term, j + 1.0
        term, j = 1.0, peaks[i] - 1.0
        while j >= 0.0 and term > 1e-18 * total:
            term *= (j + 1.0) * (offset[i] + j) / (constant[i] + slope[i] * j)
            total, j = total + term, j - 1.0
        totals[i] = total


_walk_kernel = Kernel(_walk)


def log_series(
    log_term: Callable[[Array, Array], Array], x: Array, constant: Numeric, slope: Numeric, offset: Numeric
) -> Array:
    """log Σⱼ exp(log_term(x, j)) over j ≥ 0, where term j + 1 is term j times
    (constant + slope·j)/((j + 1)(offset + j)).
    """
    points = x.ravel()
    c, d, a = (np.broadcast_to(part, x.shape).ravel().astype(float) for part in (constant, slope, offset))
    # The terms grow until the larger root of (j + 1)(a + j) = c + d·j.
    half, excess = (a + 1 - d) / 2, c - a
    root = np.sqrt(half * half + excess)
    last_rise = np.where(half > 0, excess / (root + half), root - half)
    peaks = np.ceil(np.nan_to_num(np.maximum(last_rise, 0.0), posinf=0.0))
    result = log_term(points, peaks)
    matters = (result > -1e9) & np.isfinite(c + d)
    near = np.flatnonzero(matters & (peaks <= _FURTHEST_WALK))
    totals = np.empty(near.size)
    _walk_kernel(peaks[near], c[near], d[near], a[near], totals)
    result[near] += np.log(totals)
    # Far out the terms have a spread between √(peak/2) and √peak. Taking every h-th, with h under
    # that, and multiplying by h changes the sum by less than e^−39.
    far = np.flatnonzero(matters & (peaks > _FURTHEST_WALK))
    for start in range(0, far.size, 512):
        work.checkpoint()
        block = far[start : start + 512, None]
        stride = np.floor(np.sqrt(peaks[block]) / 2)
        logs = log_term(points[block], peaks[block] + stride * np.arange(-19.0, 21.0))
        result[block] = log_sum(logs)[:, None] + np.log(stride)
    return result.reshape(x.shape)
