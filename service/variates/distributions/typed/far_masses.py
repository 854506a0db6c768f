"""What lies beyond the masses that were summed term by term, judged from short runs of them."""

import math

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.numerics.special import log_sum

_RUN = np.arange(120.0)
_STEP = 2 ** (1 / 24)  # a Poisson's masses underflow within 3% of a mean of two million
_LAST = 2.0**52
_MOST_MODES = 3


class FarMasses:
    """From `start`, where the list ends, to `bound`."""

    def __init__(self, log_mass: ArrayFunction, start: float, bound: float) -> None:
        self._log_mass, self._side = log_mass, math.copysign(1.0, bound - start)
        self._start, room = start, min(abs(bound - start), _LAST) - _RUN.size
        distances = np.floor(2.0**14 * _STEP ** np.arange(38 * 24))
        self._distances = distances[distances < room]
        self._logs = self._mean_logs(self._distances)
        self._is_endless = math.isinf(bound)

    def _mean_logs(self, distances: Array) -> Array:
        k = self._start + self._side * (distances[:, None] + _RUN)
        return (
            log_sum(self._log_mass(k.ravel()).reshape(k.shape)) - math.log(_RUN.size) if k.size else distances
        )

    def log_moment(self, order: int) -> float:
        """Roughly, the log of the sum of |k|^order times the mass."""
        sizes = np.abs(self._start + self._side * self._distances)
        terms = self._logs + np.log(self._distances * (_STEP - 1)) + order * np.log(sizes)
        return float(log_sum(np.append(terms, -np.inf)))

    def log_highest_mode(self) -> float:
        """A mode can be far narrower than the steps, but in logs it leaves a slope to follow."""
        logs, highest = self._logs, -math.inf
        summits = np.flatnonzero((logs[1:-1] > logs[:-2]) & (logs[1:-1] >= logs[2:])) + 1
        for summit in summits[np.argsort(-logs[summits])[:_MOST_MODES]]:
            left, right = self._distances[[summit - 1, summit + 1]]
            while right - left > _RUN.size:
                heights = self._mean_logs(tried := np.floor(np.linspace(left, right, 9)))
                best, highest = int(np.argmax(heights)), max(highest, heights.max())
                left, right = tried[max(best - 1, 0)], tried[min(best + 1, 8)]
        return highest

    @property
    def index(self) -> float:
        """The lowest order of moment that diverges, if the tail is plainly a power."""
        if not self._is_endless:
            return math.inf
        first, second, third = self._logs[[-289, -145, -1]]
        slope = (third - second) / (144 * math.log(_STEP))
        return -slope - 1 - 1e-3 if abs(third - 2 * second + first) < 0.01 else math.inf
