"""What lies beyond the masses that are summed term by term, judged from short runs of them."""

import math

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.numerics.special import log_sum
from variates.runtime.caching import lazy

_RUN = np.arange(120.0)
_OCTAVES = np.arange(14.0, 52)
_FINE = np.arange(14, 52, 1 / 24)  # a Poisson's masses underflow within 3% of a mean of two million
_MOST_MODES = 3


class FarMasses:
    """From `start`, where the list ends, to `bound`."""

    def __init__(self, log_mass: ArrayFunction, start: float, bound: float) -> None:
        self._log_mass, self._start, self._side = log_mass, start, math.copysign(1.0, bound - start)
        self._room = abs(bound - start) - _RUN.size

    def _distances(self, octaves: Array) -> Array:
        return np.floor(2.0 ** octaves[2.0**octaves < self._room])

    def _mean_logs(self, distances: Array) -> Array:
        k = self._start + self._side * (distances[:, None] + _RUN)
        return (
            log_sum(self._log_mass(k.ravel()).reshape(k.shape)) - math.log(_RUN.size) if k.size else distances
        )

    @lazy
    def _logs(self) -> Array:
        return self._mean_logs(self._distances(_OCTAVES))

    def log_moment(self, order: int) -> float:
        """Roughly, the log of the sum of |k|^order times the mass."""
        distances = self._distances(_OCTAVES)
        terms = self._logs + np.log(distances) + order * np.log(np.abs(self._start + self._side * distances))
        return float(log_sum(np.append(terms, -np.inf)))

    @property
    def index(self) -> float:
        """The lowest order of moment that diverges, if the tail is plainly a power."""
        if math.isfinite(self._room):
            return math.inf
        first, second, third = self._logs[[-13, -7, -1]]
        slope = (third - second) / math.log(2**6)
        return -slope - 1 - 1e-3 if abs(third - 2 * second + first) < 0.01 else math.inf

    def log_highest_mode(self) -> float:
        """A mode can be far narrower than the steps, but in logs it leaves a slope to follow."""
        distances, highest = self._distances(_FINE), -math.inf
        logs = self._mean_logs(distances)
        summits = np.flatnonzero((logs[1:-1] > logs[:-2]) & (logs[1:-1] >= logs[2:])) + 1
        for summit in summits[np.argsort(-logs[summits])[:_MOST_MODES]]:
            left, right = distances[[summit - 1, summit + 1]]
            while right - left > _RUN.size:
                heights = self._mean_logs(tried := np.floor(np.linspace(left, right, 9)))
                best, highest = int(np.argmax(heights)), max(highest, heights.max())
                left, right = tried[max(best - 1, 0)], tried[min(best + 1, 8)]
        return highest
