"""Compiled functions that Python calls."""

from collections.abc import Callable
from typing import Any

import llvmlite.binding
import numba
import numpy as np
from numba.core.ccallback import CFunc

from variates import work
from variates.compiler.cache import KernelCache

COMPILING: bool = not numba.config.DISABLE_JIT
# Kernels never allocate, so they need no reference counts, which would keep loops from vectorising.
_OPTIONS = {"error_model": "numpy", "_nrt": False}
# A logarithm is one long chain of dependent steps. Four vectors in flight hide the waits; the bits stay.
llvmlite.binding.set_option("variates", "--force-vector-interleave=4")


class Kernel:
    """A function that Python calls, compiled or loaded from disk on first use. It releases the GIL."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self.compiled: Any = None if COMPILING else function

    def __call__(self, *arguments: Any) -> Any:
        if self.compiled is not None:
            return self.compiled(*arguments)
        work.heavy()
        dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(self._function)
        dispatcher._cache = KernelCache(self._function)
        dispatcher.compile(tuple(numba.typeof(argument) for argument in arguments))
        self.compiled = dispatcher
        return dispatcher(*arguments)


class Callback:
    """A compiled function of one record, which kernels reach by address without compiling it in."""

    def __init__(self, function: Callable[[Any], None], record: np.dtype[Any]) -> None:
        self._function, self._record = function, record
        self._compiled: Any = None

    @property
    def address(self) -> int:
        if self._compiled is None:
            work.heavy()
            signature = ((numba.from_dtype(self._record),), numba.void)
            compiled = CFunc(self._function, signature, locals={}, options=dict(_OPTIONS))
            compiled._cache = KernelCache(self._function)
            compiled.compile()
            # Another thread may have handed out its address meanwhile, and that code must stay alive.
            self._compiled = self._compiled or compiled
        return int(self._compiled.address)
