"""Operations that numba lacks, as plain Python. `jit` gives each its equivalent in LLVM."""

import ctypes
import math
import operator
import struct
from collections.abc import Callable
from typing import Any

CHUNK = 32
RecordCallback = ctypes.CFUNCTYPE(None, ctypes.c_void_p)


def to_bits(x: float) -> int:
    return int(struct.unpack("<q", struct.pack("<d", x))[0])


def from_bits(bits: int) -> float:
    return float(struct.unpack("<d", struct.pack("<q", bits))[0])


def leading_zeros(word: Any) -> int:
    """Of an unsigned 64-bit word."""
    return 64 - int(word).bit_length()


def floor(x: float) -> float:
    """The floor as a float, which cannot overflow as an integer would."""
    return float(math.floor(x)) if math.isfinite(x) else x


def sqrt(x: float) -> float:
    return math.sqrt(x) if x >= 0 else math.nan


def index(x: float) -> int:
    """The whole part of x ≥ 0. Being unsigned, it spares an array look-up the test for negatives."""
    return int(x)


def polynomial(x: float, coefficients: tuple[float, ...]) -> float:
    """Σ cᵢxⁱ by Estrin's scheme, whose products a processor can run side by side."""
    return float(estrin(x, coefficients, operator.add, operator.mul))


def estrin(x: Any, terms: Any, add: Callable[..., Any], multiply: Callable[..., Any]) -> Any:
    while len(terms) > 1:
        paired = [add(terms[i], multiply(terms[i + 1], x)) for i in range(0, len(terms) - 1, 2)]
        terms, x = [*paired, *terms[2 * len(paired) :]], multiply(x, x)
    return terms[0]


def copy_chunk(to: int, start: int) -> None:
    """Copy `CHUNK` bytes from one address to another. A fixed length takes one load and one store."""
    ctypes.memmove(int(to), int(start), CHUNK)


def call_address(address: int, record: Any) -> None:
    """Call the C function at `address`. Compiled code passes it the record; Python callbacks need none."""
    RecordCallback(int(address))(None)
