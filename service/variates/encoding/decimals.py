"""Many doubles as their shortest decimals, in the very bytes that orjson gives.

Writing draws takes longer than making and analysing them. The choice of digits is Giulietti's (2020),
in The Schubfach way to render doubles. For numbers that need no exponent its products can be had exactly
from doubles, so the loop vectorises.
"""

import numpy as np

from variates.arrays import Array
from variates.compiler import Kernel, inline, subroutine
from variates.compiler.primitives import CHUNK, copy_chunk, floor, from_bits, to_bits
from variates.numerics.special import product_error

_SMALLEST, _BEYOND = 1e-5, float(1 << 52)  # the sizes that it takes
_TENS = np.array([float(10**k) for k in range(32)])  # exact up to 10^22, and no later one is used
_ULP = 1 / (1 << 52)
_PADDED = 24  # digits, with zeros in front: three words
_LONGEST = len("-0.000012345678901234567,")
_ZEROS, _EACH_BYTE = int.from_bytes(b"0" * 8), int.from_bytes(b"\1" * 8)
_BLOCK = 512
_MINUS, _POINT = b"-."


@inline
def _integer(x: float) -> int:
    """A whole x ≥ 0, read from the mantissa of 2^52 + x. Only the newest vector units can convert."""
    return to_bits(x + _BEYOND) & 0xFFFFFFFF


@inline
def _shortest(x: float) -> tuple[float, float, int]:
    """(high, low, k) for the decimal (10^8·high + low)/10^k.

    Scaled by 10^k, the doubles near x are between 1 and 10 apart. So at most one multiple of ten is near
    enough to read back as x. Failing that, the nearest integer does, with ties to the even one.
    """
    exponent = to_bits(x) >> 52 & 0x7FF
    k = ((1075 - exponent) * 1233 + 4095) >> 12 & 31  # 1233/4096 stands for log₁₀ 2
    scale = _TENS[k]
    reach = 0.5 * _ULP * from_bits(exponent << 52) * scale
    # x·10^k = 10^8·high + low + fraction, exactly.
    high, error = floor(x * scale * 1e-8), product_error(x, scale)
    low, fraction = (x * scale - 1e8 * high) + floor(error), error - floor(error)
    last_digit = low - 10.0 * floor(0.1 * low + 0.05)
    odd = last_digit != 2.0 * floor(0.5 * last_digit)
    step = 1.0 if fraction > (0.5 - _ULP if odd else 0.5) else 0.0
    step = -last_digit if last_digit + fraction < reach else step
    low += 10.0 - last_digit if 10.0 - (last_digit + fraction) < reach else step
    carry = floor((low + 0.5) * 1e-8)
    return high + carry, low - 1e8 * carry, k


@inline
def _digits(number: float) -> int:
    """Eight digits, one to a byte from the lowest. Each step halves all the groups at once."""
    upper = floor((number + 0.5) * 1e-4)
    fours = _integer(upper) | _integer(number - 1e4 * upper) << 32
    hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F
    twos = hundreds | (fours - 100 * hundreds) << 16
    tens = (twos * 103 >> 10) & 0x000F000F000F000F
    return tens | (twos - 10 * tens) << 8


@inline
def _length(digits: int) -> int:
    """How many there are before the trailing zeros."""
    nonzero = (digits + 0x7F * _EACH_BYTE) >> 7 & _EACH_BYTE
    nonzero |= nonzero >> 8
    nonzero |= nonzero >> 16
    nonzero |= nonzero >> 32
    return nonzero * _EACH_BYTE >> 56 & 15


@subroutine  # inside the loop over blocks, LLVM would not find its arrays apart, nor use its vectors
def _spell(values: Array, words: Array, starts: Array, points: Array, ends: Array) -> int:
    """Each value's padded digits, and the places among them of its text. Counts those that it cannot do."""
    unfit = 0
    for i in range(values.size):
        unfit += 0 if _SMALLEST <= abs(values[i]) < _BEYOND else 1
        high, low, k = _shortest(abs(values[i]))
        top = floor((high + 0.5) * 1e-8)
        first, second, third = _integer(top) << 56, _digits(high - 1e8 * top), _digits(low)
        words[3 * i], words[3 * i + 1], words[3 * i + 2] = first | _ZEROS, second | _ZEROS, third | _ZEROS
        point, end = _PADDED - k, 16 + _length(third) if third else (8 + _length(second) if second else 8)
        starts[i], points[i], ends[i] = min(7 if first else 8, point - 1), point, max(end, point + 1)
    return unfit


def _write(values: Array, separator: int, text: Array, words: Array, padded: Array, places: Array) -> int:
    """The length written, or 0. `words` and `padded` are two views of the same room for a block's digits."""
    length, starts, points, ends = 0, places[0], places[1], places[2]
    text_at, padded_at = np.intp(text.ctypes.data), np.intp(padded.ctypes.data)
    for first in range(0, values.size, _BLOCK):
        block = values[first : first + _BLOCK]
        if _spell(block, words, starts, points, ends):
            return 0
        for i in range(block.size):
            # Each part is copied with too much after it, and the next is written over that.
            start, point, end, negative = starts[i], points[i], ends[i], block[i] < 0.0
            text[np.uint64(length)] = _MINUS
            length += negative
            copy_chunk(text_at + length, padded_at + _PADDED * i + start)
            length += point - start
            copy_chunk(text_at + length + 1, padded_at + _PADDED * i + point)
            text[np.uint64(length)] = _POINT
            length += end - point + 1
            text[np.uint64(length)] = separator
            length += 1
    return length


_write_kernel = Kernel(_write)


def decimals(values: Array, separator: bytes) -> memoryview | None:
    """A flat array of doubles, with the separator between them. None if any is outside the range above."""
    text = np.empty(_LONGEST * values.size + CHUNK, np.uint8)
    padded = np.empty(_PADDED * _BLOCK + CHUNK, np.uint8)
    places = np.empty((3, _BLOCK), np.int64)
    length = _write_kernel(values, ord(separator), text, padded.view("<i8"), padded, places)
    return text.data[: length - 1] if length else None
