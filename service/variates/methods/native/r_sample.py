"""The indices, from 0, that R's `sample` takes."""

import numpy as np

from variates.arrays import Array
from variates.compiler import Kernel, inline
from variates.runtime import work
from variates.streams.source import Source
from variates.streams.state import Boxed, Stream, uniform

_HASHED_FROM = 10**7
_ALIASED_FROM = 200  # weights that are not tiny


@inline
def index_below(stream: Stream, n: int, rounding: bool) -> int:
    """Enough 16-bit pieces are joined, cut to the bits that n needs, and rejected if too large."""
    if rounding:  # as R did before 3.6
        return int(n * uniform(stream))
    bits = 0
    while 1 << bits < n:
        bits += 1
    while True:
        joined = 0
        for _ in range(bits // 16 + 1):
            joined = (joined << 16 | int(65536.0 * uniform(stream))) & ((1 << bits) - 1)
        if joined < n:
            return joined


def _equally_likely(boxed: Boxed, out: Array, n: int, pool: Array, rounding: bool) -> None:
    """With replacement if the pool is empty. Otherwise its last member fills each gap."""
    stream = boxed[0]
    for i in range(out.size):
        if pool.size:
            place = index_below(stream, n - i, rounding)
            out[i], pool[place] = pool[place], pool[n - i - 1]
        else:
            out[i] = index_below(stream, n, rounding)


def _heapsort_descending(weights: Array, order: Array) -> None:
    """Williams's (1964) heapsort. It is not stable, and the order that it gives to ties decides the draws."""
    building, end = weights.size // 2, weights.size - 1
    while end > 0:
        if building > 0:
            building -= 1
            weight, member = weights[building], order[building]
        else:
            weight, member = weights[end], order[end]
            weights[end], order[end], end = weights[0], order[0], end - 1
        hole = building
        while 2 * hole + 1 <= end:
            child = 2 * hole + 1
            child += 1 if child < end and weights[child] > weights[child + 1] else 0
            if not weight > weights[child]:
                break
            weights[hole], order[hole], hole = weights[child], order[child], child
        weights[hole], order[hole] = weight, member


def _by_search(boxed: Boxed, out: Array, weights: Array, order: Array, replace: bool) -> None:
    stream = boxed[0]
    remaining, last = 1.0, weights.size - 1
    for i in range(out.size):
        target, place, reached = remaining * uniform(stream), 0, weights[0]
        while place < last and target > reached:
            place += 1
            reached += weights[place]
        out[i] = order[place]
        if not replace:
            remaining -= weights[place]
            for j in range(place, last):
                weights[j], order[j] = weights[j + 1], order[j + 1]
            last -= 1


def _by_alias(
    boxed: Boxed, out: Array, heights: Array, queue: Array, tall: int, alias: Array, rounding: bool
) -> None:
    """Walker (1977), with the table of Ripley (1987). `queue` has the short columns, then the tall ones."""
    stream = boxed[0]
    n = heights.size
    for k in range(n - 1 if tall else 0):
        if tall >= n:
            break
        short, donor = queue[k], queue[tall]
        alias[short] = donor
        heights[donor] += heights[short] - 1.0
        tall += 1 if heights[donor] < 1.0 else 0
    for i in range(out.size):
        if rounding:
            x = uniform(stream) * n
            column, kept = int(x), x < heights[int(x)] + int(x)
        else:
            column = index_below(stream, n, False)
            kept = uniform(stream) < heights[column]
        out[i] = column if kept else alias[column]


_equal_kernel, _sort_kernel = Kernel(_equally_likely), Kernel(_heapsort_descending)
_search_kernel, _alias_kernel = Kernel(_by_search), Kernel(_by_alias)
_NO_POOL = np.empty(0, np.int64)


def equally_likely(source: Source, n: int, size: int, replace: bool, rounding: bool = False) -> Array:
    if not replace and n > _HASHED_FROM and size <= n / 2:
        distinct: dict[int, None] = {}
        while len(distinct) < size:
            work.checkpoint()
            distinct |= dict.fromkeys(
                equally_likely(source, n, size - len(distinct), True, rounding).tolist()
            )
        return np.fromiter(distinct, np.int64)
    out = np.empty(size, np.int64)
    source.run(_equal_kernel, out, n, _NO_POOL if replace or size < 2 else np.arange(n), rounding)
    return out


def weighted(source: Source, weights: Array, size: int, replace: bool, rounding: bool = False) -> Array:
    out, shares, n = np.empty(size, np.int64), weights / weights.cumsum()[-1], weights.size
    if replace and n > _ALIASED_FROM and np.count_nonzero(n * shares > 0.1) > _ALIASED_FROM:
        heights = shares * n
        short, tall = np.flatnonzero(heights < 1), np.flatnonzero(heights >= 1)
        source.run(
            _alias_kernel, out, heights, np.append(short, tall[::-1]), short.size, np.arange(n), rounding
        )
        return out
    order = np.arange(n)
    _sort_kernel(shares, order)
    if n * size > 10**6:
        work.expect(1e-9 * size * (n if not replace else shares @ np.arange(n)), field="code")
    source.run(_search_kernel, out, shares, order, replace)
    return out
