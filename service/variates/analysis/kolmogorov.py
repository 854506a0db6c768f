"""The Kolmogorov–Smirnov distance, and its distribution.

The choice among formulas follows Simard and L'Ecuyer (2011), as scipy's does, but scipy's code
takes milliseconds where a whole request should take less than one.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from variates.arrays import Array, ArrayFunction
from variates.compiler import Kernel, inline
from variates.runtime import work

_EXACT_UP_TO = 140
_NONE = np.empty(0, np.int64)


@lru_cache(512)
def _first_places(n: int) -> tuple[int, Array]:
    stride = 1 if n <= 200 else 4 ** int(math.log(n, 16) - 0.5)
    return stride, np.minimum(np.arange(0, n + stride - 1, stride), n - 1)


def distance(
    ordered: Array,
    cdf: ArrayFunction,
    cdf_before: ArrayFunction | None = None,
    among: tuple[Array, int] | None = None,
) -> float:
    """sup |Fₙ − F|, exactly. If draws were rounded, `cdf` and `cdf_before` bound F from either side.

    F is monotone, so its values at the ends of a run of draws bound the distance inside the run.
    Only the runs that might beat the best so far are looked into. If `ordered` holds only the draws
    that can matter, `among` gives their ranks and the size of the whole sample.
    """
    ranks, n = among or (_NONE, ordered.size)
    (stride, places), best = _first_places(ordered.size), 0.0
    run, points = places.size, ordered if stride == 1 else ordered.take(places)
    while True:
        high = cdf(points)
        low = cdf_before(points) if cdf_before else high
        finer = np.empty(5 * places.size, places.dtype) if stride > 1 else _NONE
        best, count = _narrow_kernel(n, ranks, places, run, stride, high, low, best, finer)
        if not count:
            return float(best / n)
        places, run, stride = finer[:count], 5, stride // 4
        points = ordered.take(places)
        work.checkpoint()


@inline
def _rank(ranks: Array, place: int) -> int:
    rank: int = ranks[place] if ranks.size else place
    return rank


def _narrow(
    n: int,
    ranks: Array,
    places: Array,
    run: int,
    stride: int,
    high: Array,
    low: Array,
    best: float,
    finer: Array,
) -> tuple[float, int]:
    """Raise `best` by these places, which come in runs; then cut each gap that might beat it into four."""
    for i in range(places.size):
        rank = _rank(ranks, places[i])
        best = max(best, rank + 1 - n * high[i], n * low[i] - rank)
    count, last = 0, (ranks.size if ranks.size else n) - 1
    for i in range(places.size - 1 if stride > 1 else 0):
        first, second = _rank(ranks, places[i]), _rank(ranks, places[i + 1])
        if (i + 1) % run and max(second - n * high[i], n * low[i + 1] - first - 1) > best:
            for j in range(5):
                finer[count + j] = min(places[i] + j * (stride // 4), last)
            count += 5
    return best, count


_narrow_kernel = Kernel(_narrow)


def _durbin_cdf(n: int, d: float, matrix: Array, scratch: Array) -> float:
    """The middle entry of the nth power of Durbin's matrix, as in Marsaglia, Tsang and Wang (2003).

    The matrix is symmetric about its other diagonal, so half of the steps give both halves of the product.
    """
    k = int(n * d) + 1
    size, h = 2 * k - 1, k - n * d
    inverse_factorial, edge, column, earlier = scratch[0], scratch[1], scratch[2], scratch[3]
    inverse_factorial[0], power, overlap = 1.0, 1.0, 1.0
    for j in range(1, size + 1):
        inverse_factorial[j], power = inverse_factorial[j - 1] / j, power * h
        edge[j], overlap = (1.0 - power) * inverse_factorial[j], overlap * max(2.0 * h - 1.0, 0.0)
    for i in range(size):
        for j in range(min(i + 2, size)):
            matrix[j, i] = edge[i + 1 - j] if j == 0 or i == size - 1 else inverse_factorial[i + 1 - j]
    matrix[0, size - 1] = (1.0 - 2.0 * power + overlap) * inverse_factorial[size]
    column[k - 1] = 1.0
    for _ in range((n + 1) // 2):
        for i in range(size):
            earlier[i], column[i] = column[i], 0.0
        for j in range(size):
            weight = earlier[j]
            for i in range(matrix.shape[1]):
                column[i] += matrix[j, i] * weight
    total = 0.0
    for i in range(size):
        total += column[i] * (earlier if n % 2 else column)[size - 1 - i]
    for step in range(1, n + 1):
        total *= step / n
    return total


_durbin_kernel = Kernel(_durbin_cdf)


def _one_sided_sf(n: int, d: float) -> float:
    """Birnbaum and Tingey's sum. Its terms are smooth, so for a large n a sample of them will do."""
    last = int(n * (1 - d))
    stride = max(last // 1500, 1)
    j = np.arange(0.0, last + 1, stride)
    p = np.minimum(d + j / n, 1.0)
    logs = (
        -math.log(n + 1) - special.betaln(j + 1, n - j + 1) + (j - 1) * np.log(p) + special.xlog1py(n - j, -p)
    )
    return float(d * stride * np.exp(logs).sum())


def _pelz_good_cdf(n: int, d: float) -> float:
    """Pelz and Good's (1976) expansion in powers of 1/√n."""
    root = math.sqrt(n)
    z = d * root
    s = z * z
    k0 = k1 = k2 = k3 = 0.0
    for k in range(int(3 * z) + 3):
        odd, even = (math.pi * (k + 0.5)) ** 2, (math.pi * (k + 1)) ** 2
        a, b = math.exp(-odd / (2 * s)), math.exp(-even / (2 * s))
        k0 += a
        k1 += a * (odd - s)
        k2 += (
            a * (6 * s**3 + 2 * s * s + (2 * s * s - 5 * s) * odd + (1 - 2 * s) * odd**2)
            - 2 * s * s * b * even
        )
        cubic = (5 - 30 * s) * odd**3 + (212 * s - 60) * s * odd**2 + (135 - 96 * s) * s * s * odd
        k3 += a * (cubic - 30 * s**3 - 90 * s**4) + 30 * s * s * b * even * (3 * s - even)
    terms = k0 / z + k1 / (6 * s * s * root) + k2 / (72 * z**7 * n) + k3 / (6480 * s**5 * n * root)
    return math.sqrt(2 * math.pi) * terms


_pelz_good_kernel = Kernel(_pelz_good_cdf)


def cdf_and_sf(n: int, d: float) -> tuple[float, float]:
    """P(Dₙ ≤ d) and P(Dₙ > d), each accurate when it is the small one."""
    if n * d <= 0.5:
        return 0.0, 1.0
    if d >= 1:
        return 1.0, 0.0
    if d >= 0.5 or n * d * d >= (4.0 if n <= _EXACT_UP_TO else 2.2):
        sf = min(2 * _one_sided_sf(n, d), 1.0)
        return 1 - sf, sf
    if n <= _EXACT_UP_TO:
        width = 16 * (int(n * d) // 8 + 1)  # whole vectors
        cdf = _durbin_kernel(n, d, np.zeros((width, width)), np.zeros((4, width + 1)))
    else:
        cdf = _pelz_good_kernel(n, d)
    cdf = min(max(float(cdf), 0.0), 1.0)
    return cdf, 1 - cdf
