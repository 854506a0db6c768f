"""Laws on finitely many values: inversion by a guide table, and Walker's alias method."""

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.compiler import inline
from variates.compiler.primitives import index
from variates.methods.sampler import Map
from variates.runtime.caching import SETUP, lazy

# Where F(k) equals u on paper, the sums may miss it by a few roundings. They are given the benefit.
TIE_TOLERANCE = 2e-15
_LONGEST_SIDE = 1 << 16
_NEGLIGIBLE = 1e-305


@inline
def guided_search(u: float, cumulative: Array, guide: Array) -> int:
    """The first position whose cumulative probability reaches u (Chen and Asau 1974)."""
    position: int = guide[index(u * guide.size)]
    while cumulative[position] < u:
        position += np.uint32(1)  # type: ignore[assignment]
    return position


@inline
def _look_up(u: float, cumulative: Array, guide: Array, values: Array) -> float:
    return float(values[guided_search(u, cumulative, guide)])


class MassTable:
    """Increasing values with their weights. Its sums run in order, so it is as portable as they are."""

    def __init__(self, values: Array, weights: Array) -> None:
        kept = weights > 0
        self.values, weights = values[kept], weights[kept]
        upward, downward = np.cumsum(weights), np.cumsum(weights[::-1])[::-1]
        self.masses = weights / upward[-1]
        self._below = np.concatenate([[0.0], upward / upward[-1]])
        self._above = np.concatenate([downward / downward[0], [0.0]])
        SETUP.add_weight(48 * values.size)

    @classmethod
    def from_ratios(cls, ratio: ArrayFunction, peak: float, lower: float, upper: float) -> "MassTable | None":
        """Build outward from `peak` by ratio(k) = P(k + 1)/P(k). None if the law is too wide."""
        right = _products(lambda steps: ratio(peak + steps), upper - peak)
        left = _products(lambda steps: 1.0 / ratio(peak - 1.0 - steps), peak - lower)
        if left is None or right is None:
            return None
        values = peak + np.arange(-left.size, right.size + 1.0)
        return cls(values, np.concatenate([left[::-1], [1.0], right]))

    def cdf(self, x: Array) -> Array:
        return self._below[np.searchsorted(self.values, x, side="right")]

    def sf(self, x: Array) -> Array:
        return self._above[np.searchsorted(self.values, x, side="right")]

    @lazy
    def search_tables(self) -> tuple[Array, Array]:
        """The arguments of `guided_search`."""
        below, above = self._below[1:] * (1 + TIE_TOLERANCE), self._above[1:] * (1 - TIE_TOLERANCE)
        # Near 1 the sum from above has the digits. Rounding 1 − S down keeps the comparison with u exact.
        complement = 1.0 - above
        complement = np.where(1.0 - complement < above, np.nextafter(complement, 0.0), complement)
        cumulative = np.maximum.accumulate(np.where(below <= 0.75, below, complement))
        cells = 1 << min(max(cumulative.size.bit_length() + 1, 10), 16)
        return cumulative, np.searchsorted(cumulative, np.arange(cells) / cells).astype(np.uint32)

    @lazy
    def quantile(self) -> Map:
        return Map(_look_up, *self.search_tables, self.values)


def _products(factor: ArrayFunction, room: float) -> Array | None:
    for length in (256, 4096, _LONGEST_SIDE):
        products = np.cumprod(factor(np.arange(min(length, room), dtype=float)))
        if length >= room or products[-1] < _NEGLIGIBLE:
            return products[products >= _NEGLIGIBLE]
    return None


@inline
def _alias_look_up(u: float, thresholds: Array, outcomes: Array) -> float:
    spot = u * thresholds.size
    column = int(spot)
    return float(outcomes[2 * column + (spot - column >= thresholds[column])])


def alias_map(table: MassTable) -> Map:
    """Walker's alias tables, built as in Vose (1991). One uniform picks the column and tosses the coin."""
    count = table.values.size
    thresholds, partners = (table.masses * count).tolist(), list(range(count))
    short = [i for i in range(count) if thresholds[i] < 1.0]
    tall = [i for i in range(count) if thresholds[i] >= 1.0]
    while short and tall:
        taker, giver = short.pop(), tall[-1]
        partners[taker] = giver
        thresholds[giver] = (thresholds[giver] + thresholds[taker]) - 1.0
        if thresholds[giver] < 1.0:
            short.append(tall.pop())
    outcomes = np.column_stack([table.values, table.values[partners]]).ravel()
    return Map(_alias_look_up, np.array(thresholds), outcomes)
