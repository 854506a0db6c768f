"""A sample's quantiles, each with two order statistics that hold the law's 95% of the time or more."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from variates.arrays import Array, Json
from variates.distributions.base.univariate import Univariate
from variates.numerics.roots import first_true

_TAIL = 0.025
_BAND = 9  # standard errors either side of the law's quantile, within which a stream's draws are kept


def _interval_ranks(n: int, shares: Array) -> Array:
    """From 0. The count of draws at or below the law's quantile is binomial."""

    def least(level: float) -> Array:
        def reaches(count: Array) -> Array:
            k = np.clip(np.floor(count), 0, n - 1)
            return np.asarray(
                (count >= 0) & ((count >= n) | (special.betaincc(k + 1, n - k, shares) >= level))
            )

        return np.floor(first_true(reaches, np.full(shares.size, -1.0), np.full(shares.size, float(n))))

    return np.column_stack([least(_TAIL) - 1, least(1 - _TAIL)]).astype(np.int64)


def quantiles(
    shares: Sequence[float], n: int, ranked: Callable[[int, int], float | None], together: int = 1
) -> list[Json]:
    """`ranked` gives the draw of a rank, for the share at a place. The value is R's and numpy's default."""
    # At worst, draws that depend on one another are all equal, and count as one.
    found, ranks = [], _interval_ranks(max(n // together, 1), np.array(shares)) * together + [0, together - 1]
    for place, (p, ends) in enumerate(zip(shares, ranks.tolist(), strict=True)):
        rank = math.floor(position := (n - 1) * p)
        below, above, lower, upper = (
            ranked(place, each) if 0 <= each < n else None for each in (rank, min(rank + 1, n - 1), *ends)
        )
        value = below if below == above else None
        if below is not None and above is not None and below != above:
            value = below * (1 - (position - rank)) + above * (position - rank)
        found.append({"p": p, "value": value, "lower": lower, "upper": upper})
    return found


def _reach(p: Array, n: int) -> Array:
    return np.asarray(_BAND * (np.sqrt(p * (1 - p) / n) + _BAND / n))


class Bands:
    """The draws of a stream that lie near each of the law's quantiles, and how many lie below those.

    With no law, each band narrows around the quantile of the draws so far.
    """

    def __init__(self, law: Univariate | None, shares: Sequence[float], n: int) -> None:
        p = self._shares = np.array(shares)
        self._narrows, self._seen, self._next_narrowing = law is None, 0, 0
        self._lower, self._upper = (
            law.quantile(np.clip(p + side * _reach(p, n), 0, 1)) if law else np.full(p.size, side * np.inf)
            for side in (-1, 1)
        )
        self._below = np.zeros(p.size, np.int64)
        self._kept = [(np.empty(0), np.empty(0, np.int64)) for _ in shares]
        self._waiting: list[list[tuple[Array, Array]]] = [[] for _ in shares]

    def add(self, ordered: Array) -> None:
        starts, ends = ordered.searchsorted(self._lower), ordered.searchsorted(self._upper, "right")
        self._below += starts
        for place in np.flatnonzero(ends > starts).tolist():
            self._waiting[place].append(np.unique(ordered[starts[place] : ends[place]], return_counts=True))
            if len(self._waiting[place]) > 256:
                self._merge(place)
        self._seen += ordered.size
        if self._narrows and self._seen > self._next_narrowing:
            self._next_narrowing = self._seen + self._seen // 4
            for place in range(self._shares.size):
                self._narrow(place)

    def _narrow(self, place: int) -> None:
        self._merge(place)
        (values, counts), p = self._kept[place], self._shares[place]
        ranks = self._seen * (p + np.array([-1, 1]) * _reach(p, self._seen)) - self._below[place]
        first, last = counts.cumsum().searchsorted(ranks).tolist()
        if 0 < first < values.size:
            self._lower[place] = values[first]
        if last < values.size - 1:
            self._upper[place] = values[last]
        kept = (values >= self._lower[place]) & (values <= self._upper[place])
        self._below[place] += counts[values < self._lower[place]].sum()
        self._kept[place] = values[kept], counts[kept]

    def _merge(self, place: int) -> None:
        values, counts = map(np.concatenate, zip(self._kept[place], *self._waiting[place], strict=True))
        distinct, which = np.unique(values, return_inverse=True)
        self._kept[place], self._waiting[place] = (distinct, np.bincount(which, counts).astype(np.int64)), []

    def ranked(self, place: int, rank: int) -> float | None:
        """None if the draws are so unlike the law that it was not kept."""
        self._merge(place)
        (values, counts), within = self._kept[place], rank - self._below[place]
        return (
            float(values[counts.cumsum().searchsorted(within, "right")])
            if 0 <= within < counts.sum()
            else None
        )
