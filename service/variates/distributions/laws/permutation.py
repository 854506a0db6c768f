from typing import Any

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import method
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector, View, linear_blur
from variates.distributions.laws.categorical import Categorical
from variates.distributions.laws.discrete_uniform import DiscreteUniform
from variates.distributions.parameters.lists import Values, are_whole, numbers_and_labels
from variates.distributions.parameters.scalars import BadValue, Whole, check_sample_size
from variates.methods.sampler import Rows, Sampler
from variates.runtime import work
from variates.runtime.caching import SETUP, lazy
from variates.streams.source import Source
from variates.streams.state import Stream, uniform


@inline
def fisher_yates(stream: Stream, row: Array, pool: Array, swaps: Array) -> None:
    for i in range(row.size):
        left = pool.size - i
        j = swaps[i] = i + (int(uniform(stream) * left) if left > 1 else 0)
        row[i], pool[j] = pool[j], pool[i]
    # Undoing the swaps costs less than copying a large pool afresh for every row.
    for i in range(row.size - 1, -1, -1):
        pool[swaps[i]] = row[i]


def _earlier_copies(ordered: Array) -> Array:
    places = np.arange(ordered.shape[1])
    starts = np.where(np.diff(ordered, axis=1, prepend=np.nan) != 0, places, 0)
    return np.asarray(places - np.maximum.accumulate(starts, axis=1))


class _Shuffle(Sampler):
    def __init__(self, items: Array) -> None:
        self._items = items

    def fill(self, source: Source, out: Array) -> None:
        Rows(fisher_yates, self._items.copy(), np.empty(out.shape[1], np.int64)).fill(source, out)


class Permutation(Vector):
    """A shuffle, or a draw without replacement."""

    name = "permutation"
    aliases = ("shuffle", "without_replacement")
    parameters = (
        Whole("size", "Shuffle the numbers 1 to this.", 1, 1e6, optional=True, aliases=("n", "population")),
        Values(
            "values", "Or shuffle these numbers or labels.", optional=True, aliases=("items", "labels", "x")
        ),
        Whole("sample_size", "How many to take. Omitted: all.", 1, 1e6, optional=True, aliases=("k",)),
    )
    example = {"size": 10}
    branches = ({"size": 49, "sample_size": 6},)
    formula = "Every ordered choice of sample_size different items is equally likely"
    in_r = "t(replicate(n, sample(size, sample_size)))"
    in_numpy = "permuted(tile(arange(1, size + 1), (n, 1)), axis=1)[:, :sample_size]"
    default_method = "fisher_yates"

    def __init__(
        self, size: float | None = None, values: list[Any] | None = None, sample_size: float | None = None
    ) -> None:
        count = len(values) if values else int(size or 0)
        if not count or size not in (None, count):
            raise BadValue(
                "Give either 'size', to shuffle 1 to size, or a list of 'values'.", field="params.size"
            )
        work.expect(count * 2e-8, field="params.size")
        self.dimension = int(sample_size or count)
        check_sample_size(self.dimension, count)
        self.items, self.labels = numbers_and_labels(values, count)
        self.whole_numbers, self._numbered = are_whole(self.items), not values or bool(self.labels)
        SETUP.add_weight(self.items.nbytes)

    def mean(self) -> Array:
        return np.full(self.dimension, self.items.mean())

    def variance(self) -> Array:
        return np.full(self.dimension, self.items.var())

    def covariance(self) -> Array:
        between = -self.items.var() / max(self.items.size - 1, 1)
        return np.where(np.eye(self.dimension, dtype=bool), self.items.var(), between)

    @lazy
    def _one_item(self) -> Univariate:
        if self._numbered:
            return DiscreteUniform(np.float64(1), np.float64(self.items.size))
        return Categorical(np.ones(self.items.size), self.items)

    def _log_pdf(self, rows: Array) -> Array:
        """Each place had as many items to choose from as there were copies of its value left."""
        items, ordered = np.sort(self.items), np.sort(rows, axis=1)
        copies = np.searchsorted(items, ordered, "right") - np.searchsorted(items, ordered)
        choices = np.log(copies - _earlier_copies(ordered)).sum(axis=1)
        return np.asarray(choices - np.log(items.size - np.arange(self.dimension)).sum())

    def law_of_sum(self, coordinates: list[int]) -> Univariate | None:
        return self._one_item if len(coordinates) == 1 else None

    def other_views(self) -> list[View]:
        count = self.items.size
        if not self._numbered or self.dimension < 2 or count < 3:
            return []
        steps = DiscreteUniform(np.float64(1), np.float64(count - 1))
        return [
            View("(x2 − x1) mod size", lambda rows: (rows[:, 1] - rows[:, 0]) % count, steps, linear_blur(2))
        ]

    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        items, ordered = np.sort(self.items), np.sort(rows, axis=1)
        # A value's kth copy in a row must match the kth copy among the items.
        places = np.searchsorted(items, ordered) + _earlier_copies(ordered)
        wrong = np.any(np.append(items, np.nan)[np.minimum(places, items.size)] != ordered, axis=1)
        return wrong, "items of the population, none taken twice"

    @method("transform", "Durstenfeld (1964), Algorithm 235: random permutation")
    def fisher_yates(self) -> Sampler:
        """Swap into each place, from the first, item ⌊u·remaining⌋ of those not yet placed."""
        return _Shuffle(self.items).costing(self.dimension, self.dimension * self.items.size / 2**15)
