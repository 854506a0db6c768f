"""The base of laws whose draws are rows."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.distributions.base.law import Distribution, Kind
from variates.distributions.base.univariate import Univariate
from variates.errors import InvalidRequest
from variates.runtime.caching import lazy

_VIEWED_COORDINATES = 12
_MOST_PAIRED, _MOST_SCORES = 500, 10**6


class View(NamedTuple):
    """A number computed from each row, and the law that it follows. Tests of fit look through views."""

    name: str
    project: ArrayFunction
    law: Univariate
    # From the projected values and an error in every coordinate, to the error in those values.
    blur: Callable[..., Array]
    exact: bool = False  # a plain coordinate, which computing the view does not round
    chosen_among: int = 1  # if picked for looking worst, its p-values must be multiplied by this


class Vector(Distribution):
    kind: Kind = "vector"
    support = (-math.inf, math.inf)
    dimension: int
    tail_index = math.inf
    typing_slack = 0.0  # for a density on a surface: how far off it a typed coordinate may lie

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

    def _log_pdf(self, rows: Array) -> Array:
        """The log of the density or mass, at rows that are possible."""
        raise InvalidRequest(
            "This law's density is not known. Ask for its theory alone.", field="distribution"
        )

    def log_pdf(self, rows: Array) -> Array:
        impossible = self.violations(rows, np.full(len(rows), self.typing_slack))[0]
        if self.whole_numbers:
            impossible |= np.any(rows != np.floor(rows), axis=1)
        logs = np.full(len(rows), -np.inf)
        logs[~impossible] = self._log_pdf(rows[~impossible])
        return np.where(np.isnan(logs), -np.inf, np.minimum(logs, 0.0) if self.whole_numbers else logs)

    def cdf(self, rows: Array) -> Array:
        """The chance that no coordinate passes the row's."""
        raise InvalidRequest(
            "Of vector laws, 'cdf' serves a normal or a copula in two dimensions, and an Archimedean copula "
            "in any. For another, estimate it with /v1/estimate.",
            field="cdf",
        )

    def as_rows(self, draws: Array) -> Array:
        """Matrices, flattened. R stacks them along the last axis, and numpy along the first."""
        side = self.matrix_side
        if not side or draws.ndim != 3:
            return draws
        stackings = [each for each in (draws, np.moveaxis(draws, 2, 0)) if each.shape[1:] == (side, side)]
        if not stackings:
            return draws
        return min(stackings, key=lambda each: np.abs(each - each.swapaxes(1, 2)).sum()).reshape(
            -1, side * side
        )

    def views_for(self, boundary_near: ArrayFunction) -> list[View]:
        """For rounded draws. The function gives a point near each x that rounding takes no draw across."""
        return self.views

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
        return [*filter(None, map(self._view_of_sum, groups)), *self.other_views()]

    def _view_of_sum(self, group: list[int], chosen_among: int = 1) -> View | None:
        law, name = self.law_of_sum(group), " + ".join(f"x{i + 1}" for i in group)
        if law is None:
            return None
        return View(name, _summing(group), law, linear_blur(len(group)), len(group) == 1, chosen_among)

    def suspect_views(self, rows: Array, boundary_near: ArrayFunction) -> list[View]:
        """The coordinates and the pair whose moments are furthest off, which `views` may pass over."""
        size = self.dimension
        if size <= 3 or size > _MOST_PAIRED:
            return []
        # Scores are cut off, so that one wild row cannot decide. Any choice leaves the tests valid.
        centre, covariance = self.mean(), self.covariance() if self.tail_index > 2 else None
        spreads = (
            np.median(np.abs(rows - centre), axis=0) if covariance is None else np.sqrt(np.diag(covariance))
        )
        scores = np.clip(np.nan_to_num((rows[: _MOST_SCORES // size] - centre) / spreads), -6, 6)
        products = scores.T @ scores / len(scores)
        gaps = np.abs(
            np.nan_to_num(products - (0 if covariance is None else covariance / np.outer(spreads, spreads)))
        )
        pair = sorted(map(int, np.unravel_index(np.argmax(np.triu(gaps, 1) - np.eye(size)), gaps.shape)))
        views = [self._view_of_sum(pair, size * (size - 1) // 2)]
        if size > _VIEWED_COORDINATES:
            worst = {int(np.argmax(np.abs(scores.mean(axis=0)))), int(np.argmax(np.diag(gaps)))}
            views += [self._view_of_sum([i], size) for i in sorted(worst)]
        return list(filter(None, views))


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
    return np.asarray(np.append(0.0, np.cumsum(parts)[:-1]) + later_sums(parts))


def later_sums(parts: Array) -> Array:
    """The sum of the parts that follow each, along the last axis."""
    onward = np.cumsum(parts[..., ::-1], axis=-1)[..., ::-1]
    return np.concatenate([onward[..., 1:], np.zeros_like(onward[..., :1])], axis=-1)
