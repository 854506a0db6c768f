"""Compiled functions, each loaded from disk or compiled on its first use, under the one lock."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from numpy import ndarray

from variates.compiler.processor import COMPILING
from variates.runtime import work
from variates.runtime.caching import lazy
from variates.runtime.lock import LazyModule

_jit = LazyModule("variates.compiler.jit")
_LAYOUT = 0x1 | 0x2 | 0x100 | 0x400  # numpy's flags: C order, Fortran order, aligned, writeable


def _types_of(values: tuple[Any, ...]) -> Hashable:
    """All that numba's types depend on. numba would compile for new ones by itself, outside the lock."""
    types: list[object] = []
    for value in values:
        if (kind := type(value)) is float:
            types.append(kind)
        elif kind is ndarray:
            types += value.dtype, value.ndim, value.flags.num & _LAYOUT
        else:
            types.append(_types_of(value) if kind is tuple else kind)
    return tuple(types)


class Kernel:
    """A function that Python calls with numbers, arrays and tuples. It releases the GIL."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self.compiled: dict[Hashable, Callable[..., Any]] = {}

    def __call__(self, *arguments: Any) -> Any:
        if (compiled := self.compiled.get(types := _types_of(arguments))) is None:
            with work.loading():
                compiled = _jit.kernel(self._function, arguments) if COMPILING else self._function
                self.compiled[types] = compiled
        return compiled(*arguments)


class Callback:
    """A compiled function of one record, which kernels reach by address without compiling it in."""

    def __init__(self, function: Callable[[Any], None], record: np.dtype[Any]) -> None:
        self._function, self._record = function, record

    @lazy
    def address(self) -> int:
        with work.loading():
            return int(_jit.callback(self._function, self._record).address)
