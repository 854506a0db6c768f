"""What each of the `primitives` compiles to."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from variates.compiler import primitives

_DOUBLE, _WORD = ir.DoubleType(), ir.IntType(64)
_REAL, _BYTES = types.float64, types.uint8[::1]
_ARRAY_DATA = 4  # its place in numba's structure for an array


def _intrinsic(name: str) -> Callable[..., Any]:
    return lambda builder, x: builder.call(builder.module.declare_intrinsic(name, [_DOUBLE]), [x])


def _polynomial(builder: Any, x: Any, coefficients: Any) -> Any:
    terms = [builder.extract_value(coefficients, i) for i in range(coefficients.type.count)]
    return primitives.estrin(x, terms, builder.fadd, builder.fmul)


def _copy_chunk(builder: Any, target: Any, to: Any, source: Any, start: Any) -> None:
    def chunk_at(array: Any, offset: Any) -> Any:
        pointer = ir.VectorType(ir.IntType(8), primitives.CHUNK).as_pointer()
        return builder.bitcast(builder.gep(builder.extract_value(array, _ARRAY_DATA), [offset]), pointer)

    builder.store(builder.load(chunk_at(source, start), align=1), chunk_at(target, to), align=1)


def _call_address(builder: Any, address: Any, record: Any) -> None:
    pointer = ir.FunctionType(ir.VoidType(), [record.type]).as_pointer()
    builder.call(builder.inttoptr(address, pointer), [record])


def _define(function: Callable[..., Any], signature: Callable[..., Any], emit: Callable[..., Any]) -> None:
    def lower(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return emit(builder, *arguments) or context.get_dummy_value()

    type_callable(function)(lambda context: signature)
    lower_builtin(function, types.VarArg(types.Any))(lower)


def define_primitives() -> None:
    _define(primitives.to_bits, lambda x: types.int64(_REAL), lambda builder, x: builder.bitcast(x, _WORD))
    _define(
        primitives.from_bits, lambda x: _REAL(types.int64), lambda builder, x: builder.bitcast(x, _DOUBLE)
    )
    _define(primitives.floor, lambda x: _REAL(_REAL), _intrinsic("llvm.floor"))
    _define(primitives.sqrt, lambda x: _REAL(_REAL), _intrinsic("llvm.sqrt"))
    _define(primitives.index, lambda x: types.uint64(_REAL), lambda builder, x: builder.fptosi(x, _WORD))
    _define(primitives.polynomial, lambda x, terms: _REAL(_REAL, terms), _polynomial)
    copying = types.void(_BYTES, types.int64, _BYTES, types.int64)
    _define(primitives.copy_chunk, lambda target, to, source, start: copying, _copy_chunk)
    _define(primitives.call_address, lambda address, record: types.void(types.int64, record), _call_address)
