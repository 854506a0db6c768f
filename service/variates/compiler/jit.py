"""All that speaks to numba. Import and call it only under the one lock."""

import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite.binding
import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, register_jitable, type_callable

from variates.compiler import marks, primitives
from variates.compiler.cache import name_of, unpacked

# Kernels never allocate, so they need no reference counts, which would keep loops from vectorising.
_OPTIONS = {"error_model": "numpy", "_nrt": False}
_COMPILING_DEPTH = 2000  # numba takes over a hundred frames for each level of helpers
_DOUBLE, _WORD = ir.DoubleType(), ir.IntType(64)
_REAL, _FALSE = types.float64, ir.IntType(1)(0)

# A logarithm is one long chain of dependent steps. Four vectors in flight hide the waits; the bits stay.
llvmlite.binding.set_option("variates", "--force-vector-interleave=4")


def kernel(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any]:
    """The function for arguments of just these types."""
    signature = tuple(map(numba.typeof, arguments))
    dispatcher = _compiled(numba.njit, function, signature, nogil=True)
    entry: Callable[..., Any] = dispatcher.get_overload(signature)
    return entry


def callback(function: Callable[..., Any], record: np.dtype[Any]) -> Any:
    return _compiled(numba.cfunc, function, types.void(numba.from_dtype(record)))


@cache  # code lives only as long as the object that numba returns
def _compiled(decorator: Callable[..., Any], function: Any, signature: Any, **options: bool) -> Any:
    while marks.UNREGISTERED:
        helper, inlined = marks.UNREGISTERED.pop()
        register_jitable(forceinline=inlined, no_cfunc_wrapper=True, **_OPTIONS)(helper)
    # numba names files and symbols after the function, and closures of one function would share them.
    named = FunctionType(function.__code__, function.__globals__, None, None, function.__closure__)
    named.__qualname__ = name_of(function, decorator.__name__, str(signature), numba.__version__)

    def folder_under(scratch: str) -> Path:
        numba.config.CACHE_DIR = scratch
        return Path(numba.njit(named, cache=True).stats.cache_path)

    users_folder, users_depth = numba.config.CACHE_DIR, sys.getrecursionlimit()
    sys.setrecursionlimit(users_depth + _COMPILING_DEPTH)
    try:
        with unpacked(named.__qualname__, folder_under) as caching:
            return decorator(signature, cache=caching, **_OPTIONS, **options)(named)
    finally:
        numba.config.CACHE_DIR = users_folder
        sys.setrecursionlimit(users_depth)


def _define(function: Callable[..., Any], signature: Callable[..., Any], emit: Callable[..., Any]) -> None:
    """Give one of the `primitives` its equivalent in LLVM."""

    def lower(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return emit(builder, *arguments) or context.get_dummy_value()

    type_callable(function)(lambda context: signature)
    lower_builtin(function, types.VarArg(types.Any))(lower)


def _intrinsic(name: str) -> Callable[..., Any]:
    return lambda builder, x: builder.call(builder.module.declare_intrinsic(name, [_DOUBLE]), [x])


def _polynomial(builder: Any, x: Any, coefficients: Any) -> Any:
    terms = [builder.extract_value(coefficients, i) for i in range(coefficients.type.count)]
    return primitives.estrin(x, terms, builder.fadd, builder.fmul)


def _copy_chunk(builder: Any, to: Any, start: Any) -> None:
    chunk = ir.VectorType(ir.IntType(8), primitives.CHUNK).as_pointer()
    builder.store(builder.load(builder.inttoptr(start, chunk), align=1), builder.inttoptr(to, chunk), align=1)


def _call_address(builder: Any, address: Any, record: Any) -> None:
    pointer = ir.FunctionType(ir.VoidType(), [record.type]).as_pointer()
    builder.call(builder.inttoptr(address, pointer), [record])


_define(primitives.to_bits, lambda x: types.int64(_REAL), lambda builder, x: builder.bitcast(x, _WORD))
_define(primitives.from_bits, lambda x: _REAL(types.int64), lambda builder, x: builder.bitcast(x, _DOUBLE))
_define(
    primitives.leading_zeros, lambda x: types.int64(types.uint64), lambda builder, x: builder.ctlz(x, _FALSE)
)
_define(primitives.floor, lambda x: _REAL(_REAL), _intrinsic("llvm.floor"))
_define(primitives.sqrt, lambda x: _REAL(_REAL), _intrinsic("llvm.sqrt"))
_define(primitives.index, lambda x: types.uint64(_REAL), lambda builder, x: builder.fptosi(x, _WORD))
_define(primitives.polynomial, lambda x, terms: _REAL(_REAL, terms), _polynomial)
_define(primitives.copy_chunk, lambda to, start: types.void(types.intp, types.intp), _copy_chunk)
_define(primitives.call_address, lambda address, record: types.void(types.int64, record), _call_address)
