"""Sobol points under Owen's (1995) nested scrambling.

scipy gives the plain points. Its own scrambling is linear, which leaves rare, large errors that a
few replicates miss; under Owen's the error is close to normal (Loh 2003), and Student's interval holds.
"""

import numpy as np

from variates.arrays import Array
from variates.runtime.lock import load
from variates.streams.source import Source
from variates.streams.state import LARGEST_UNIFORM

FEWEST_REPLICATES = 32
_MOST_LEVELS = 16


def replicate_levels(n: int) -> int:
    """Each replicate has 2^levels points."""
    return min(max((n // FEWEST_REPLICATES).bit_length() - 1, 0), _MOST_LEVELS)


def sobol_cells(levels: int, dimension: int) -> Array:
    """Which of 2^levels equal intervals each plain point lies in, with one row for each axis."""
    points = load("scipy.stats").qmc.Sobol(dimension, scramble=False).random_base2(levels)
    return np.ascontiguousarray(points.T * 2**levels, np.intp)


def scramble(cells: Array, count: int, source: Source) -> Array:
    """The points of `count` replicates, one to a row.

    At every level, each interval's two halves change places on the toss of a coin.
    """
    dimension, size = cells.shape
    places = np.zeros((count, dimension, 1), np.intp)
    while places.shape[2] < size:
        coins = source.take(places.size).reshape(places.shape) < 0.5
        places = np.stack([2 * places + coins, 2 * places + ~coins], axis=3).reshape(count, dimension, -1)
    inside = source.take(places.size).reshape(places.shape)
    points = (np.take_along_axis(places, cells[None], axis=2) + inside) / size
    return np.minimum(points, LARGEST_UNIFORM).transpose(0, 2, 1).reshape(-1, dimension)
