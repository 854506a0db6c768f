"""What a family of copulas provides."""

from abc import ABC, abstractmethod
from typing import TypeAlias

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.methods.sampler import Rows, Sampler
from variates.streams.state import Stream, uniform

Pair: TypeAlias = tuple[int, int]


class Dependence(ABC):
    """A law of rows of uniforms. Every probability that it is given lies strictly between 0 and 1."""

    dimension: int
    is_singular = False  # if so, it has no density
    least_share = 1e-300  # for which `joint_cdf` holds
    inversion_nanoseconds = 1500.0  # of `made_dependent`, for each coordinate

    @abstractmethod
    def sampler(self) -> Sampler: ...

    @abstractmethod
    def joint_cdf(self, pair: Pair, u: Array, v: Array) -> Array: ...

    @abstractmethod
    def conditional_quantile(self, pair: Pair, u: Array, w: Array) -> Array:
        """The quantile at w of the pair's second coordinate, given that the first is u."""

    @abstractmethod
    def made_dependent(self, rows: Array) -> Array:
        """From rows of independent uniforms: each becomes its coordinate's quantile, given those before."""

    @abstractmethod
    def log_density(self, below: Array, above: Array) -> Array:
        """At rows of u. `below` is log u and `above` is log(1 − u), which outlast u in the tails."""

    def conditional_cdf(self, log_u: Array, log_given: Array) -> Array | None:
        """Only for a pair whose density stops at an edge, across which it cannot be integrated."""
        return None

    @abstractmethod
    def kendall_tau(self, pair: Pair) -> float: ...


@inline
def independent(stream: Stream, row: Array) -> None:
    for i in range(row.size):
        row[i] = uniform(stream)


class Independence(Dependence):
    def __init__(self, dimension: int) -> None:
        self.dimension = dimension

    def sampler(self) -> Sampler:
        return Rows(independent).costing(self.dimension)

    def joint_cdf(self, pair: Pair, u: Array, v: Array) -> Array:
        return np.asarray(u * v)

    def conditional_quantile(self, pair: Pair, u: Array, w: Array) -> Array:
        return np.asarray(w + 0 * u)

    def made_dependent(self, rows: Array) -> Array:
        return rows

    def log_density(self, below: Array, above: Array) -> Array:
        return np.zeros(len(below))

    def kendall_tau(self, pair: Pair) -> float:
        return 0.0
