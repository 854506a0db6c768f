"""Operations that numba lacks, each as plain Python and as the equivalent LLVM instructions."""

import ctypes
import math
import struct
from collections.abc import Callable
from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

F = TypeVar("F", bound=Callable[..., Any])

_DOUBLE, _WORD, _WIDE = ir.DoubleType(), ir.IntType(64), ir.IntType(128)
RecordCallback = ctypes.CFUNCTYPE(None, ctypes.c_void_p)


def _compiles_to(emit: Callable[..., Any], returns: Any, typer: Callable[..., Any]) -> Callable[[F], F]:
    def register(function: F) -> F:
        type_callable(function)(lambda context: typer)

        def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            value = emit(builder, *arguments)
            if isinstance(value, tuple):
                return context.make_tuple(builder, returns, value)
            return context.get_dummy_value() if returns is types.void else value

        lower_builtin(function, types.VarArg(types.Any))(lower)
        return function

    return register


def _unary(emit: Callable[..., Any], takes: Any, returns: Any) -> Callable[[F], F]:
    return _compiles_to(emit, returns, lambda x: returns(takes))


@_unary(lambda builder, x: builder.bitcast(x, _WORD), types.float64, types.int64)
def to_bits(x: float) -> int:
    return int(struct.unpack("<q", struct.pack("<d", x))[0])


@_unary(lambda builder, x: builder.bitcast(x, _DOUBLE), types.int64, types.float64)
def from_bits(bits: int) -> float:
    return float(struct.unpack("<d", struct.pack("<q", bits))[0])


def _llvm(name: str) -> Callable[..., Any]:
    return lambda builder, x: builder.call(builder.module.declare_intrinsic(name, [_DOUBLE]), [x])


@_unary(_llvm("llvm.floor"), types.float64, types.float64)
def floor(x: float) -> float:
    """The floor as a float, which cannot overflow as an integer would."""
    return float(math.floor(x)) if math.isfinite(x) else x


@_unary(_llvm("llvm.sqrt"), types.float64, types.float64)
def sqrt(x: float) -> float:
    return math.sqrt(x) if x >= 0 else math.nan


@_unary(lambda builder, x: builder.fptosi(x, _WORD), types.float64, types.uint64)
def index(x: float) -> int:
    """The whole part of x ≥ 0. Being unsigned, it spares an array look-up the test for negatives."""
    return int(x)


def _emit_polynomial(builder: Any, x: Any, coefficients: Any) -> Any:
    terms = [builder.extract_value(coefficients, i) for i in range(coefficients.type.count)]
    return _estrin(x, terms, builder.fadd, builder.fmul)


def _estrin(x: Any, terms: Any, add: Callable[..., Any], multiply: Callable[..., Any]) -> Any:
    while len(terms) > 1:
        paired = [add(terms[i], multiply(terms[i + 1], x)) for i in range(0, len(terms) - 1, 2)]
        terms, x = [*paired, *terms[2 * len(paired) :]], multiply(x, x)
    return terms[0]


@_compiles_to(_emit_polynomial, types.float64, lambda x, terms: types.float64(types.float64, terms))
def polynomial(x: float, coefficients: tuple[float, ...]) -> float:
    """Σ cᵢxⁱ by Estrin's scheme, whose products a processor can run side by side."""
    return float(_estrin(x, coefficients, lambda a, b: a + b, lambda a, b: a * b))


def _emit_multiply_add(builder: Any, *pairs: Any) -> Any:
    def join(pair: Any) -> Any:
        high, low = (builder.zext(builder.extract_value(pair, i), _WIDE) for i in (0, 1))
        return builder.or_(builder.shl(high, _WIDE(64)), low)

    a, b, c = map(join, pairs)
    result = builder.add(builder.mul(a, b), c)
    return builder.trunc(builder.lshr(result, _WIDE(64)), _WORD), builder.trunc(result, _WORD)


_PAIR = types.UniTuple(types.uint64, 2)


@_compiles_to(_emit_multiply_add, _PAIR, lambda a, b, c: _PAIR(_PAIR, _PAIR, _PAIR))
def multiply_add_128(a: tuple[Any, Any], b: tuple[Any, Any], c: tuple[Any, Any]) -> tuple[Any, Any]:
    """a·b + c modulo 2^128, on (high, low) pairs of 64-bit words."""
    x, y, z = (int(high) << 64 | int(low) for high, low in (a, b, c))
    return divmod((x * y + z) % 2**128, 2**64)


def _emit_call(builder: Any, address: Any, record: Any) -> None:
    pointer = ir.FunctionType(ir.VoidType(), [record.type]).as_pointer()
    builder.call(builder.inttoptr(address, pointer), [record])


@_compiles_to(_emit_call, types.void, lambda address, record: types.void(types.int64, record))
def call_address(address: int, record: Any) -> None:
    """Call the C function at `address`. Compiled code passes it the record; Python callbacks need none."""
    RecordCallback(int(address))(None)
