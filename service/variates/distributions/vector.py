"""The base of laws whose draws are rows."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.caching import lazy
from variates.distributions.law import Kind, Law
from variates.distributions.univariate import Univariate

_VIEWED_COORDINATES = 12


class View(NamedTuple):
    """A number computed from each row, and the law that it follows. Tests of fit look through views."""

    name: str
    project: ArrayFunction
    law: Univariate
    # From the projected values and an error in every coordinate, to the error in those values.
    blur: Callable[..., Array]
    exact: bool = False  # a plain coordinate, which computing the view does not round


class Vector(Law):
    kind: Kind = "vector"
    support = (-math.inf, math.inf)
    dimension: int
    tail_index = math.inf

    @abstractmethod
    def mean(self) -> Array: ...

    @abstractmethod
    def variance(self) -> Array: ...

    @abstractmethod
    def covariance(self) -> Array: ...

    @abstractmethod
    def law_of_sum(self, coordinates: list[int]) -> Univariate | None:
        """The law of the sum of these coordinates, or None where it is constant or unknown."""

    @abstractmethod
    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        """Which rows are impossible, allowing each row its `slack` in every coordinate, and the rule
        that they break.
        """

    def other_views(self) -> list[View]:
        return []

    @lazy
    def views(self) -> list[View]:
        """Coordinates, and sums of neighbours for their dependence; spread evenly if there are many."""
        count = min(self.dimension, _VIEWED_COORDINATES)
        singles = np.linspace(0, self.dimension - 1, count).round().astype(int).tolist()
        groups = [[i] for i in singles] + [[i, i + 1] for i in singles[:-1]]
        if self.dimension > 2:
            groups.append([0, self.dimension - 1])
        views = []
        for group in groups:
            if law := self.law_of_sum(group):
                name = " + ".join(f"x{i + 1}" for i in group)
                views.append(View(name, _summing(group), law, linear_blur(len(group)), len(group) == 1))
        return views + self.other_views()


def linear_blur(gain: float) -> Callable[..., Array]:
    return lambda _values, error: gain * error


def _summing(coordinates: list[int]) -> ArrayFunction:
    return lambda rows: rows[:, coordinates].sum(axis=1, dtype=float)


def shares_covariance(shares: Array, factor: float) -> Array:
    """factor·(diag(p) − ppᵀ), the covariance of every law that splits a whole into parts."""
    covariance = -factor * np.outer(shares, shares)
    np.fill_diagonal(covariance, factor * shares * complements(shares))
    return covariance


def complements(parts: Array) -> Array:
    """The sum of all the other parts, for each, without subtracting from the total."""
    before, after = np.cumsum(parts), np.cumsum(parts[::-1])[::-1]
    return np.asarray(np.append(0.0, before[:-1]) + np.append(after[1:], 0.0))
