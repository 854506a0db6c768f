"""The density of the range of k normals over an independent √(χ²/df).

In logarithms the quotient is a sum, so its density is a convolution. Both integrals have one smooth peak,
and are taken by the trapezoid rule on nodes that spread out from it.
"""

import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.numerics.chebyshev import Interpolant
from variates.numerics.special import log_gamma_density, log_sum

_STEP = 0.035
_SPREAD = np.arange(-320, 321) * _STEP
_NODES, _LOG_WEIGHTS = np.sinh(_SPREAD), np.log(_STEP * np.cosh(_SPREAD))
# In the logarithm of the range. Below the first the density is a power, and above the last a normal tail.
_EDGES = np.array([-25, -12, -6, -3, -1, 0, 1, 2, 3, 4.0])


class RangeDensity:
    """Its logarithm. `df` may be infinite."""

    def __init__(self, k: float, df: float) -> None:
        self._k, self._df = k, df
        tolerance = 1e-12 * max(k, 10)
        self._range = Interpolant(self._log_range_exactly, _EDGES, tolerance)
        if df < math.inf:
            edges = np.concatenate([_EDGES - 5, 5 + np.array([0, 0.2, 0.5, 1]) * (20 + math.log1p(df))])
            self._quotient = Interpolant(
                self._log_quotient_exactly, np.union1d(edges, _EDGES[-5:]), 10 * tolerance
            )

    def _log_range_exactly(self, t: Array) -> Array:
        """The log-density of t = log(range), by integrating over the middle m of the range."""
        k, width, unit = self._k, np.exp(t)[:, None], 0.5 / math.sqrt(self._k)
        m = np.minimum(np.abs(unit * _NODES), 30.0)
        outside = special.ndtr(-m - width / 2) + special.ndtr(m - width / 2)
        inside = special.ndtr(width / 2 - m) - special.ndtr(-width / 2 - m)
        narrow = np.log(width * (1 + width**2 * (m * m - 1) / 24) / math.sqrt(2 * math.pi)) - m * m / 2
        shares = np.where(width < 1e-3, narrow, np.where(outside < 0.5, np.log1p(-outside), np.log(inside)))
        total = log_sum((k - 2) * shares - m * m + _LOG_WEIGHTS)
        return np.asarray(total + math.log(unit * k * (k - 1) / (2 * math.pi)) + t - np.exp(2 * t) / 4)

    def _log_range(self, t: Array) -> Array:
        below, above = np.minimum(t - _EDGES[0], 0.0), np.clip(t - _EDGES[-1], 0.0, 400.0)
        falling = above - math.exp(2 * _EDGES[-1]) / 4 * np.expm1(2 * above)
        return np.asarray(self._range(t) + (self._k - 1) * below + falling)

    def _log_quotient_exactly(self, t: Array) -> Array:
        """The log-density of t = log(quotient), by integrating over v = log √(χ²/df)."""
        df, low, high = self._df, -np.abs(t) - 10, np.full(t.size, 20.0)
        for _ in range(45):
            v = (low + high) / 2
            slope = np.where(t + v > _EDGES[-1], 1 - np.exp(2 * (t + v)) / 2, self._range.slope(t + v))
            rising = slope > df * np.expm1(2 * v)
            low, high = np.where(rising, v, low), np.where(rising, high, v)
        unit = 0.5 / np.sqrt(self._k + 2 * df * np.exp(2 * low) + np.exp(2 * (t + low)))
        v = np.minimum(low[:, None] + unit[:, None] * _NODES, 100.0)
        at_one = math.log(df) + float(log_gamma_density(np.float64(df / 2), np.float64(df / 2)))
        logs = self._log_range(t[:, None] + v) + df * (v - np.expm1(2 * v) / 2) + _LOG_WEIGHTS
        return np.asarray(log_sum(logs) + at_one + np.log(unit))

    def __call__(self, q: Array) -> Array:
        t = np.log(np.maximum(q, 5e-324))
        if self._df == math.inf:
            return np.asarray(self._log_range(t) - t)
        first, last = self._quotient.edges[[0, -1]]
        beyond = (self._k - 1) * np.minimum(t - first, 0.0) - self._df * np.maximum(t - last, 0.0)
        return np.asarray(self._quotient(t) + beyond - t)
