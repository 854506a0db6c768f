"""The Kolmogorov–Smirnov distance, and its distribution.

The choice among formulas follows Simard and L'Ecuyer (2011), as scipy's does, but scipy's code
takes milliseconds where a whole request should take less than one.
"""

import math

import numpy as np
from scipy import special

from variates import work
from variates.arrays import Array, ArrayFunction
from variates.compiler import Kernel

_EXACT_UP_TO = 140


def distance(ordered: Array, cdf: ArrayFunction, cdf_before: ArrayFunction | None = None) -> float:
    """sup |Fₙ − F|, exactly. If draws were rounded, `cdf` and `cdf_before` bound F from either side.

    F is monotone, so its values at the ends of a run of draws bound the distance inside the run.
    Only the runs that might beat the best so far are looked into.
    """
    n = ordered.size
    stride = 1 if n <= 400 else 4 ** int(math.log(n, 16) - 0.8)
    places = np.minimum(np.arange(0, n + stride - 1, stride), n - 1)[None, :]
    best = 0.0
    while True:
        points = ordered[places.ravel()]
        high = cdf(points).reshape(places.shape) * n
        low = high if cdf_before is None else cdf_before(points).reshape(places.shape) * n
        best = max(best, (places - high).max() + 1, (low - places).max())
        if stride == 1:
            return float(best / n)
        bound = np.maximum(places[:, 1:] - high[:, :-1], low[:, 1:] - places[:, :-1] - 1)
        starts = places[:, :-1][bound > best]
        if not starts.size:
            return float(best / n)
        work.checkpoint()
        stride //= 4
        places = np.minimum(starts[:, None] + stride * np.arange(5), n - 1)


def _durbin_cdf(n: int, d: float, scratch: Array) -> float:
    """Durbin's matrix formula, as in Marsaglia, Tsang and Wang (2003), applied to one column n times."""
    k = int(n * d) + 1
    size, h = 2 * k - 1, k - n * d
    inverse_factorial, edge, column, product = scratch[0], scratch[1], scratch[2], scratch[3]
    inverse_factorial[0], power = 1.0, 1.0
    for j in range(1, size + 1):
        inverse_factorial[j], power = inverse_factorial[j - 1] / j, power * h
        edge[j], column[j - 1] = (1.0 - power) * inverse_factorial[j], 0.0
    overlap = 1.0
    for _ in range(size):
        overlap *= max(2.0 * h - 1.0, 0.0)
    corner = (1.0 - 2.0 * power + overlap) * inverse_factorial[size]
    column[k - 1] = 1.0
    for step in range(1, n + 1):
        for i in range(size):
            last = i == size - 1
            total = (corner if last else edge[i + 1]) * column[0]
            for j in range(1, min(i + 2, size)):
                total += (edge[size - j] if last else inverse_factorial[i + 1 - j]) * column[j]
            product[i] = total * step / n
        for i in range(size):
            column[i] = product[i]
    return float(column[k - 1])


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
        cdf = _durbin_kernel(n, d, np.empty((4, 2 * int(n * d) + 3)))
    else:
        cdf = _pelz_good_cdf(n, d)
    cdf = min(max(cdf, 0.0), 1.0)
    return cdf, 1 - cdf
