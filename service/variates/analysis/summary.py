"""Sample statistics that stay accurate under a large offset, and near the largest double."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from variates.arrays import Array, Json, Numeric
from variates.compiler import Kernel
from variates.numerics.moments import Moments
from variates.runtime import work

LARGEST_COVARIANCE = 500
_NAMES = ("mean", "variance", "sd", "skewness", "excess_kurtosis", "min", "q1", "median", "q3", "max")
_BLOCK = 1 << 16
Sums: TypeAlias = tuple[float, ...]  # of the first four powers


def finite(value: Numeric) -> float | None:
    return float(value) if math.isfinite(value) else None


def finite_list(values: Array) -> Any:
    """An array as JSON can carry it."""
    if np.isfinite(values).all():
        return np.ascontiguousarray(values)
    listed = values.astype(object)
    listed[~np.isfinite(values)] = None
    return listed.tolist()


def _add_power_sums(sums: Sums, values: Array, shift: float, factor: float) -> Sums:
    """Block by block, so that rounding does not build up over a long sample."""
    for start in range(0, values.size, _BLOCK):
        block = values[start : start + _BLOCK]
        first = second = third = fourth = 0.0
        for i in range(block.size):
            d = block[i] * factor - shift * factor
            first += d
            second += d * d
            third += d * d * d
            fourth += (d * d) * (d * d)
        sums = (sums[0] + first, sums[1] + second, sums[2] + third, sums[3] + fourth)
    return sums


_add_power_sums_kernel = Kernel(_add_power_sums)


def _exponent(half_reach: float) -> int:
    """A power of two that brings distances of up to twice this within 1."""
    return max(math.frexp(half_reach)[1] + 1, -1000) if half_reach else 0


def _times_power_of_two(x: float, exponent: int) -> float:
    try:
        return math.ldexp(x, exponent)
    except OverflowError:
        return math.copysign(math.inf, x)


class RunningMoments:
    """Sums of powers of (x − shift)/2^exponent. A shift near the median leaves little to cancel."""

    def __init__(self) -> None:
        self.n, self.min, self.max = 0, math.inf, -math.inf
        self._shift, self._exponent = 0.0, 0
        self._sums: Sums = (0.0, 0.0, 0.0, 0.0)

    def add(self, values: Array) -> None:
        middle = (values.size - 1) // 2
        shift = self._shift if self.n else np.partition(values, middle).item(middle)
        self.add_around(values, float(values.min()), float(shift), float(values.max()))

    def add_around(self, values: Array, low: float, shift: float, high: float) -> None:
        """For values whose ends and middle are known. The shift is the same in every call."""
        self._shift, self.min, self.max = shift, min(self.min, low), max(self.max, high)
        half_reach = max(self.max / 2 - shift / 2, shift / 2 - self.min / 2, 5e-324 * (self.max > self.min))
        exponent = _exponent(half_reach)
        if self.n and exponent != self._exponent:
            self._sums = tuple(
                _times_power_of_two(s, k * (self._exponent - exponent)) for k, s in enumerate(self._sums, 1)
            )
        self.n, self._exponent = self.n + values.size, exponent
        self._sums = tuple(
            map(float, _add_power_sums_kernel(self._sums, values, shift, math.ldexp(1, -exponent)))
        )

    def moments(self) -> Moments:
        """With the divisor n − 1 in the sd, and plain moment ratios for skewness and kurtosis."""
        n, exponent = self.n, self._exponent
        first, second, third, fourth = self._sums
        a, b, c, d = first / n, second / n, third / n, fourth / n
        variance = max(b - a * a, 0.0)
        half = int(exponent > 0)  # halved, the sum cannot overflow
        mean = (1 + half) * (self._shift / (1 + half) + _times_power_of_two(a, exponent - half))
        sd = _times_power_of_two(math.sqrt(variance * n / (n - 1)), exponent) if n > 1 else math.nan
        if not variance:
            return Moments(mean, sd, math.nan, math.nan)
        skewness = (c - 3 * a * b + 2 * a**3) / variance**1.5
        return Moments(mean, sd, skewness, (d - 4 * a * c + 6 * a * a * b - 3 * a**4) / variance**2 - 3)


def sample_quantile(ordered: Array, p: float) -> float:
    """R's default, type 7."""
    place, fraction = divmod((ordered.size - 1) * p, 1)
    return _between(ordered.item(int(place)), ordered.item(min(int(place) + 1, ordered.size - 1)), fraction)


def _between(low: float, high: float, fraction: float) -> float:
    gap = high - low
    return float(low + fraction * gap if math.isfinite(gap) else (1 - fraction) * low + fraction * high)


def describe(moments: Moments, low: float, quartiles: Sequence[float], high: float) -> Json:
    """The keys that `summary` and `theory` share."""
    mean, sd, skewness, kurtosis = map(float, moments)
    values = (mean, sd * sd, sd, skewness, kurtosis, low, *quartiles, high)
    return dict(zip(_NAMES, map(float if math.isfinite(sum(values)) else finite, values), strict=True))


def summarise(running: RunningMoments, quartiles: Sequence[float] = (math.nan,) * 3) -> Json:
    return {"n": running.n} | describe(running.moments(), running.min, quartiles, running.max)


@lru_cache(256)
def _summary_ranks(n: int) -> tuple[Array, tuple[float, ...]]:
    """The ranks of the ends and of each quartile's two neighbours, and how far between those it lies."""
    places, fractions = zip(*(divmod((n - 1) * p, 1) for p in (0.25, 0.5, 0.75)), strict=True)
    return np.minimum([0, n - 1, *places, *np.add(places, 1)], n - 1).astype(np.intp), fractions


def summarise_sorted(ordered: Array, draws: Array | None = None) -> Json:
    """`draws` is the whole sample, where `ordered` may be only a selection from it."""
    ranks, fractions = _summary_ranks(ordered.size)
    low, high, *neighbours = map(float, ordered.take(ranks).tolist())
    running = RunningMoments()
    running.add_around(ordered if draws is None else draws, low, neighbours[1], high)
    return summarise(running, list(map(_between, neighbours[:3], neighbours[3:], fractions)))


class RunningCovariance:
    """The mean and covariance of rows, merged block by block (Chan, Golub and LeVeque 1979)."""

    def __init__(self, dimension: int) -> None:
        self.n, self._full = 0, dimension <= LARGEST_COVARIANCE
        self._shift, self._mean = np.zeros(dimension), np.zeros(dimension)
        self._comoment = np.zeros((dimension, dimension) if self._full else dimension)

    def add(self, rows: Array) -> None:
        if not self.n:
            self._shift = rows[0].astype(float)
        step = max(_BLOCK // rows.shape[1], 1)
        for start in range(0, len(rows), step):
            work.checkpoint()
            # One coordinate to a row, so that sums run along memory.
            block = np.subtract(rows[start : start + step].T, self._shift[:, None], order="C")
            count, mean = block.shape[1], block.mean(axis=1)
            block -= mean[:, None]
            gap, total = mean - self._mean, self.n + count
            # Kept as a mean of squares, since their sum could overflow.
            block /= math.sqrt(total)
            within = block @ block.T if self._full else np.square(block).sum(axis=1)
            between = np.outer(gap, gap) if self._full else gap * gap
            self._comoment = (self._comoment + between * (count / total)) * (self.n / total) + within
            self._mean, self.n = self._mean + gap * (count / total), total

    def summary(self) -> Json:
        scaled = self._comoment * (self.n / np.float64(self.n - 1))
        return {
            "n": self.n,
            "mean": finite_list(self._shift + self._mean),
            "variance": finite_list(np.diag(scaled) if self._full else scaled) if self.n > 1 else None,
            "covariance": finite_list(scaled) if self._full and self.n > 1 else None,
        }
