"""The shapes that a method can take, and the compiled loop that drives each.

A method is written once, as a scalar function. These classes pair it with its constants.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Self, TypeAlias

import numpy as np

from variates.arrays import Array, ArrayFunction, Json
from variates.compiler import Kernel
from variates.runtime.caching import shared
from variates.streams.source import Source
from variates.streams.state import Boxed

Scalar: TypeAlias = Callable[..., Any]


def _each_value(function: Scalar) -> Scalar:
    def loop(values: Array, constants: tuple[Any, ...]) -> None:
        for i in range(values.size):
            values[i] = function(values[i], *constants)

    return loop


def _each_draw(function: Scalar) -> Scalar:
    def loop(boxed: Boxed, out: Array, constants: tuple[Any, ...]) -> None:
        stream = boxed[0]
        for i in range(out.size):
            out[i] = function(stream, *constants)

    return loop


def _each_row(function: Scalar) -> Scalar:
    def loop(boxed: Boxed, out: Array, constants: tuple[Any, ...]) -> None:
        stream = boxed[0]
        for i in range(out.shape[0]):
            function(stream, out[i], *constants)

    return loop


@shared
def _kernel(driver: Callable[[Scalar], Scalar], function: Scalar) -> Kernel:
    return Kernel(driver(function))


def _typed(constants: tuple[Any, ...]) -> tuple[Any, ...]:
    """Every number as a float, so that each loop is compiled for one signature."""
    return tuple(value if isinstance(value, np.ndarray) else float(value) for value in constants)


class Map:
    """A scalar function, compiled to run over an array in place."""

    def __init__(self, function: Scalar, *constants: Any) -> None:
        self.kernel, self._constants = _kernel(_each_value, function), _typed(constants)

    def apply(self, values: Array) -> None:
        self.kernel(values, self._constants)

    def __call__(self, values: Array) -> Array:
        result = np.array(values, dtype=float, order="C")
        self.apply(result.reshape(-1))
        return result


class Sampler(ABC):
    """Turns uniforms into draws, held as doubles. It keeps no state between calls."""

    portable = True
    is_placed = False  # whether it applies the law's location and scale itself
    draws_per_step = 1
    uniforms_per_draw = 1.0  # expected; for refusing costly requests, never for the report
    extra_nanoseconds = 0.0  # per draw, beyond what its uniforms account for
    rejection_counter = "rejections"

    @abstractmethod
    def fill(self, source: Source, out: Array) -> None:
        """Fill `out` with the next draws. Its length is a multiple of `draws_per_step`."""

    @property
    def nanoseconds(self) -> float:
        """A rough cost for each draw."""
        return 4 + 4 * self.uniforms_per_draw + self.extra_nanoseconds

    def details(self) -> Json:
        """What the response should say about this sampler's set-up."""
        return {}

    def split(self) -> "tuple[Loop | None, ArrayFunction]":
        """The loop that reads the stream (None for one plain uniform), and what is done to its result."""
        raise TypeError(f"{type(self).__name__} cannot make draws one at a time.")

    def then(self, function: Scalar, *constants: Any) -> "Sampler":
        """Pass each draw through a function. As a loop of its own, that step vectorises."""
        return _Mapped(self, Map(function, *constants))

    def costing(self, uniforms: float, nanoseconds: float = 0.0) -> Self:
        self.uniforms_per_draw, self.extra_nanoseconds = float(uniforms), float(nanoseconds)
        return self

    def counting(self, counter: str) -> Self:
        self.rejection_counter = counter
        return self


class Inversion(Sampler):
    """One uniform a draw, through a compiled `Map` or any function on arrays."""

    def __init__(self, quantile: ArrayFunction, *, portable: bool | None = None) -> None:
        self.quantile = quantile
        self.portable = isinstance(quantile, Map) if portable is None else portable

    def fill(self, source: Source, out: Array) -> None:
        source.fill(out)
        if isinstance(self.quantile, Map):
            self.quantile.apply(out)
        else:
            out[:] = self.quantile(out)

    def split(self) -> "tuple[None, ArrayFunction]":
        return None, self.quantile


class Loop(Sampler):
    """`function(stream, *constants)` takes what uniforms it needs, and returns one draw."""

    def __init__(self, function: Scalar, *constants: Any) -> None:
        self.function, self.constants = function, _typed(constants)
        self._kernel = _kernel(_each_draw, function)

    def fill(self, source: Source, out: Array) -> None:
        self._kernel(source.boxed, out, self.constants)

    def split(self) -> "tuple[Loop, ArrayFunction]":
        return self, np.asarray


class Rows(Sampler):
    """`function(stream, row, *constants)` writes one vector."""

    def __init__(self, function: Scalar, *constants: Any) -> None:
        self._kernel, self._constants = _kernel(_each_row, function), _typed(constants)

    def fill(self, source: Source, out: Array) -> None:
        self._kernel(source.boxed, out, self._constants)


class Pairs(Rows):
    """`function(stream, pair, *constants)` writes two successive draws."""

    draws_per_step = 2

    def fill(self, source: Source, out: Array) -> None:
        super().fill(source, out.reshape(-1, 2))


class _Mapped(Sampler):
    def __init__(self, inner: Sampler, transform: Map) -> None:
        self._inner, self._transform = inner, transform
        self.portable, self.draws_per_step = inner.portable, inner.draws_per_step
        self.costing(inner.uniforms_per_draw, inner.extra_nanoseconds).counting(inner.rejection_counter)

    def fill(self, source: Source, out: Array) -> None:
        self._inner.fill(source, out)
        self._transform.apply(out.reshape(-1))

    def split(self) -> tuple[Loop | None, ArrayFunction]:
        loop, finish = self._inner.split()
        return loop, lambda values: self._transform(finish(values))
