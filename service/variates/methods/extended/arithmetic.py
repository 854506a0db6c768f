"""Numbers with a 64-bit mantissa, rounded to nearest with ties to even, worked in integers."""

import math
from typing import Any, TypeAlias

import numpy as np

from variates.compiler import inline, subroutine
from variates.compiler.primitives import from_bits, leading_zeros, to_bits

# (sign, mantissa, exponent) stands for sign·mantissa·2^(exponent − 63), and the mantissa's top bit is set.
# A zero, an infinity or a NaN has the mantissa 0, and stands in the place of the sign.
Extended: TypeAlias = tuple[float, Any, int]

_0, _1, _32, _63 = map(np.uint64, (0, 1, 32, 63))
_TOP, _LOW_HALF = np.uint64(1 << 63), np.uint64(0xFFFFFFFF)
_FRACTION = (1 << 52) - 1
_LARGEST_EXPONENT, _SMALLEST_EXPONENT = 16383, -16445


@inline
def extend(x: float) -> Extended:
    if not 0.0 < abs(x) < math.inf:
        return x, _0, 0
    bits = to_bits(abs(x))
    mantissa = np.uint64(bits & _FRACTION | (1 << 52 if bits >> 52 else 0))
    zeros = leading_zeros(mantissa)
    return math.copysign(1.0, x), mantissa << np.uint64(zeros), max(bits >> 52, 1) - 1012 - zeros


@subroutine
def to_double(x: Extended) -> float:
    sign, mantissa, exponent = x
    if mantissa == _0:
        return sign
    dropped = 11 + max(-1022 - exponent, 0)
    if exponent > 1023 or dropped > 64:
        return sign * (math.inf if exponent > 0 else 0.0)
    kept, rest = mantissa >> np.uint64(dropped - 1) >> _1, mantissa << np.uint64(64 - dropped)
    up = 1 if rest | (kept & _1) > _TOP else 0
    return sign * from_bits(((max(exponent, -1022) + 1022) << 52) + int(np.int64(kept)) + up)


@inline
def _rounded(sign: float, mantissa: Any, rest: Any, exponent: int) -> Extended:
    """`rest` has the next 64 bits, and its last is set if any later one is."""
    mantissa += _1 if rest | (mantissa & _1) > _TOP else _0
    if mantissa == _0:
        mantissa, exponent = _TOP, exponent + 1
    if not _SMALLEST_EXPONENT <= exponent <= _LARGEST_EXPONENT:
        return sign * (math.inf if exponent > 0 else 0.0), _0, 0
    return sign, mantissa, exponent


@inline
def _special(result: float, a: float, b: float) -> Extended:
    """Of two NaNs the x87 keeps the one with the larger payload, so that R's NA wins."""
    if a != a and b != b:
        result = a if to_bits(a) & _FRACTION >= to_bits(b) & _FRACTION else b
    return result, _0, 0


@inline
def add(a: Extended, b: Extended) -> Extended:
    if a[1] == _0 or b[1] == _0:
        if (a[0] == 0.0) != (b[0] == 0.0):
            return b if a[0] == 0.0 else a
        return _special(a[0] + b[0], a[0], b[0])
    if a[2] < b[2] or (a[2] == b[2] and a[1] < b[1]):
        a, b = b, a
    gap, exponent = a[2] - b[2], a[2]
    if gap < 64:
        high, low = b[1] >> np.uint64(gap), b[1] << np.uint64(63 - gap) << _1
    elif gap < 66:
        high, low = _0, b[1] >> np.uint64(gap - 64) | b[1] & _1
    else:
        return a
    if a[0] == b[0]:
        high += a[1]
        if high < a[1]:  # it carried
            high, low, exponent = _TOP | high >> _1, high << _63 | low >> _1 | low & _1, exponent + 1
        return _rounded(a[0], high, low, exponent)
    high, low = a[1] - high - (_0 if low == _0 else _1), _0 - low
    if high == _0:
        if low == _0:
            return 0.0, _0, 0
        high, low, exponent = low, _0, exponent - 64
    zeros = leading_zeros(high)
    high = high << np.uint64(zeros) | low >> np.uint64(63 - zeros) >> _1
    return _rounded(a[0], high, low << np.uint64(zeros), exponent - zeros)


@inline
def subtract(a: Extended, b: Extended) -> Extended:
    return add(a, (-b[0], b[1], b[2]))


@inline
def _full_product(a: Any, b: Any) -> tuple[Any, Any]:
    a0, a1, b0, b1 = a & _LOW_HALF, a >> _32, b & _LOW_HALF, b >> _32
    second = a1 * b0 + (a0 * b0 >> _32)
    third = a0 * b1 + (second & _LOW_HALF)
    return a1 * b1 + (second >> _32) + (third >> _32), a * b


@inline
def multiply(a: Extended, b: Extended) -> Extended:
    if a[1] == _0 or b[1] == _0:
        return _special(a[0] * b[0], a[0], b[0])
    high, low = _full_product(a[1], b[1])
    if high >= _TOP:
        return _rounded(a[0] * b[0], high, low, a[2] + b[2] + 1)
    return _rounded(a[0] * b[0], high << _1 | low >> _63, low << _1, a[2] + b[2])


@subroutine
def divide(a: Extended, b: Extended) -> Extended:
    """Long division, a bit at a time."""
    if a[1] == _0 or b[1] == _0:
        return _special(np.float64(a[0]) / b[0], a[0], b[0])
    is_smaller = a[1] < b[1]
    quotient, left = (_0, a[1]) if is_smaller else (_1, a[1] - b[1])
    for _ in range(64 if is_smaller else 63):
        fits = left >= b[1] - left
        quotient, left = quotient << _1 | (_1 if fits else _0), left + left - (b[1] if fits else _0)
    rest = _TOP | _1 if left > b[1] - left else _0  # a quotient never lies halfway
    return _rounded(a[0] * b[0], quotient, rest, a[2] - b[2] - (1 if is_smaller else 0))


@subroutine
def square_root(x: Extended) -> Extended:
    """Of x ≥ 0, by bisection."""
    if x[1] == _0:
        return x
    high, low = (x[1], _0) if x[2] & 1 else (x[1] >> _1, x[1] << _63)
    root = _0
    for bit in range(63, -1, -1):
        trial = root | _1 << np.uint64(bit)
        square = _full_product(trial, trial)
        root = trial if square[0] < high or (square[0] == high and square[1] <= low) else root
    square = _full_product(root, root)
    is_far = high - square[0] > (_1 if low < square[1] else _0) or low - square[1] > root
    return _rounded(1.0, root, _TOP | _1 if is_far else _0, x[2] >> 1)


@subroutine
def round_down(x: Extended) -> Extended:
    if x[1] == _0 or x[2] >= 63:
        return x
    if x[2] < 0:
        return extend(-1.0 if x[0] < 0.0 else 0.0)
    whole = x[1] >> np.uint64(63 - x[2]) << np.uint64(63 - x[2])
    return add((x[0], whole, x[2]), extend(-1.0 if x[0] < 0.0 and whole != x[1] else 0.0))
