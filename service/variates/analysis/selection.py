"""The few order statistics that a report needs, found without sorting the whole sample.

The draws are counted in narrow cells. The counts show which cells hold the quartiles, and which
could hold the largest gap between the sample's CDF and the law's. Only those are gathered and sorted.
"""

import math
from typing import NamedTuple

import numpy as np

from variates.arrays import Array
from variates.compiler import Kernel
from variates.compiler.primitives import index
from variates.distributions.base.univariate import Univariate
from variates.runtime.caching import SETUP

FEWEST_DRAWS = 2048  # for fewer, the grid costs more than it saves
_MOST_CELLS = 1 << 15


class Selection(NamedTuple):
    """Some of n draws, in order, and the rank of each from 0. They include the least and the greatest."""

    values: Array
    ranks: Array
    n: int

    def take(self, ranks: Array) -> Array:
        return self.values.take(self.ranks.searchsorted(ranks))

    @property
    def size(self) -> int:
        return self.n


def _count(draws: Array, start: float, density: float, cells: Array, below: Array) -> None:
    """Find each draw's cell, and how many draws lie below each edge."""
    last = float(below.size - 2)
    for i in range(draws.size):
        place = (draws[i] - start) * density + 1.0
        cells[i] = index(0.0 if place < 0.0 else (place if place < last else last))
    above_first = below[1:]
    for i in range(draws.size):
        above_first[cells[i]] += 1
    total = 0
    for j in range(below.size):
        total = below[j] = total + below[j]


def _choose(cdf: Array, below: Array, wanted: Array, ranks: Array) -> None:
    """Mark the cells that matter, and list the ranks of their draws."""
    n, best = below[below.size - 1], 0.0
    for j in range(below.size):
        best = max(best, abs(below[j] - n * cdf[j]))
    best -= 1e-6 * n / wanted.size  # a draw within rounding of an edge may be counted on its other side
    kept, quarter = 0, 0
    for j in range(wanted.size):
        first, end = below[j], below[j + 1]
        # The ends and the quartiles lie at these ranks, or between one and the next.
        while (n - 1) * quarter // 4 + 1 < first:
            quarter += 1
        if (n - 1) * quarter // 4 < end or max(end - n * cdf[j], n * cdf[j + 1] - first) >= best:
            wanted[j] = 1
            for rank in range(first, end):
                ranks[kept] = rank
                kept += 1


def _gather(draws: Array, cells: Array, wanted: Array, out: Array) -> int:
    kept = np.uint64(0)
    for i in range(draws.size):
        out[kept] = draws[i]  # written over unless it is wanted, since a branch here could not be foreseen
        kept += wanted[cells[i]]
    return int(kept)


_count_kernel, _choose_kernel, _gather_kernel = Kernel(_count), Kernel(_choose), Kernel(_gather)


def _grid(law: Univariate, cells: int) -> tuple[float, float, Array] | None:
    """The first edge, the cells in a unit of x, and the CDF at each edge. None if even cells would not do."""
    low, high = law.quantile([0.5 / cells, 1 - 0.5 / cells]).tolist()
    if not (1e-4 * max(abs(low), abs(high), 1e-200) < high - low < math.inf):
        return None
    density = cells / (high - low)
    cdf = np.concatenate([[0.0], law.cdf(low + np.arange(cells + 1) / density), [1.0]])
    SETUP.add_weight(cdf.nbytes)
    return (low, density, cdf) if np.diff(cdf).max() < 0.02 else None


def select(draws: Array, law: Univariate) -> Selection | None:
    """None where the sample must be sorted after all."""
    n = draws.size
    count = min(1 << (n // 2).bit_length() - 1, _MOST_CELLS)
    (grid,) = SETUP.get((law, "grid", count), lambda: (_grid(law, count),))
    if grid is None:
        return None
    start, density, cdf = grid
    cells, below = np.empty(n, np.uint16), np.zeros(cdf.size, np.int64)
    _count_kernel(draws, start, density, cells, below)
    wanted, ranks, values = np.zeros(cdf.size - 1, np.uint8), np.empty(n, np.int64), np.empty(n)
    _choose_kernel(cdf, below, wanted, ranks)
    values = values[: _gather_kernel(draws, cells, wanted, values)]
    values.sort()
    return Selection(values, ranks[: values.size], n)
