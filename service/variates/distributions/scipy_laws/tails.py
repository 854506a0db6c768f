"""Mending the far tails of a density from scipy.

Its formulas overflow, underflow or turn to noise long before doubles end. That costs no mass to speak of,
but it hides the power of a heavy tail, which decides the moments that exist.
"""

import math
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, ArrayFunction

UNDERFLOWING = -700.0
_STRAIGHT = 1e-5  # the most that the power may change from one octave to the next


class Tail(NamedTuple):
    """Beyond the distance `start` from 0, the density is a power; or it is 0, if `log_height` is −∞."""

    start: float = math.inf
    log_height: float = -math.inf
    power: float = -1.0

    def log_density(self, distance: Array) -> Array:
        return np.asarray(self.log_height + self.power * (np.log(distance) - math.log(self.start)))


def find_tail(log_density: ArrayFunction, side: int, bulk: float, furthest: int) -> Tail:
    """Probe at each power of two, from past the distance `bulk` up to 2^furthest."""
    distances = 2.0 ** np.arange(math.frexp(bulk)[1], furthest)
    logs = np.empty(0)
    # Far past its end, a tail may be slow to compute.
    for block in np.split(distances, [4, 12, *range(32, distances.size, 64)]):
        logs = np.append(logs, log_density(side * block))
        if not np.all(logs > -1e9):
            break
    finite = int(np.argmin(np.append(np.isfinite(logs), False)))
    powers = np.diff(logs[:finite]) / math.log(2)
    bends = np.diff(powers)
    straight = np.flatnonzero(
        (np.maximum(np.abs(bends[:-1]), np.abs(bends[1:])) < _STRAIGHT) & (powers[2:] < -1 - _STRAIGHT)
    )
    if straight.size:
        # The last straight stretch is the tail, unless the density then turns steadily down.
        last = straight[-1]
        later = bends[last + 2 :]
        if not (later.size > 2 and np.all(later < 0) and later[-1] < -0.5):
            run = straight[np.append(0, np.flatnonzero(np.diff(straight) > 1) + 1)[-1] :]
            doubts = np.maximum(np.abs(bends[run]), np.abs(bends[run + 1]))
            best = int(np.argmin(np.maximum(doubts, 1e-12)))
            power, at = float(powers[run[best] + 1]), run[best] + 1
            short = round(power, 3)  # whether a moment exists may hang on a power being exactly −3
            return Tail(distances[at], logs[at], short if abs(short - power) <= 4 * doubts[best] else power)
    return Tail(distances[finite]) if finite < logs.size else Tail()
