"""A tail that settles to a power before its digits run out, carried on as that power.

Functions here give two rows, the sign and the log of the size.
"""

from typing import NamedTuple

import numpy as np

from variates.arrays import Array, ArrayFunction

DOUBLING = 2.0 ** np.arange(-100, 900)
_SETTLED = 1e-3
_STEEP = 50.0


class PowerTail(NamedTuple):
    start: float
    sign: float
    log_size: float
    exponent: float


def power_beyond(x: Array, rows: Array) -> PowerTail | None:
    """From the values at the last sound points, which double. A steep tail need not have settled."""
    if x.size < 4:
        return None
    first, second, third = np.diff(rows[1, -4:]) / np.log(2)
    if not (abs(third - second) < _SETTLED or abs(third) > _STEEP):
        return None
    # Aitken's extrapolation, since it matters whether the exponent is −2 or only near it.
    shrinking = abs(third - second) < 0.7 * abs(second - first)
    exponent = third - (third - second) ** 2 / (third - 2 * second + first) if shrinking else third
    simple = np.rint(120 * exponent) / 120
    return PowerTail(x[-1], rows[0, -1], rows[1, -1], simple if abs(exponent - simple) < 1e-5 else exponent)


def continued(function: ArrayFunction, tail: PowerTail) -> ArrayFunction:
    def rows(x: Array) -> Array:
        far = x / tail.start > 1
        result = function(np.where(far, tail.start, x))
        result[1, far] = tail.log_size + tail.exponent * (np.log(np.abs(x[far])) - np.log(abs(tail.start)))
        return result

    return rows
