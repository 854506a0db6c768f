"""Arithmetic, comparison and logic on vectors, with R's recycling, attributes and NA."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from variates.arrays import Array
from variates.methods.extended import sums
from variates.recipes.faults import Fault, Unsupported
from variates.recipes.machine import current
from variates.recipes.values.coercion import sort_keys, texts
from variates.recipes.values.times import shared_times, timed
from variates.recipes.values.vectors import (
    TEXT,
    Structured,
    Value,
    data,
    dim_of,
    extents,
    is_list,
    kind_of,
    length,
    like,
    logical,
    missing_in,
    numbers,
    numeric,
    rank,
    recycled,
    simple,
    truths,
)

LARGEST_INTEGER = 2**31 - 1
_FLOAT_EPSILON = 2.0**-23


def _paired(a: Array, b: Array) -> tuple[Array, Array]:
    if a.size == b.size or a.size == 1 or b.size == 1:
        return a, b
    size = max(a.size, b.size) if a.size and b.size else 0
    return recycled(a, size), recycled(b, size)


def _dressed(result: Array, a: Value, b: Value) -> Value:
    """With the attributes of whichever operand is as long as the result, the first before the second."""
    if type(a) is not Structured and type(b) is not Structured:
        return simple(result)
    times = shared_times((a, b))
    shaped = [each for each in (a, b) if dim_of(each)]
    if len(shaped) == 2 and extents(a) != extents(b):
        raise Fault(f"The shapes {extents(a)} and {extents(b)} do not match. Transpose one, or use %*%.")
    if shaped and 1 < length(shaped[0]) < result.size:
        raise Fault("A vector is longer than the matrix that it is combined with. Check their sizes.")
    models = [
        each for each in (shaped or (a, b)) if type(each) is Structured and each.data.size == result.size
    ]
    models.sort(key=lambda each: each.names is None and each.dimnames is None)
    return timed(like(result, models[0]) if models else simple(result), times)


def _power(a: Array, b: Array) -> Array:
    if b.size == 1 and b[0] == 2:
        return a * a
    result = np.float_power(a, b)  # C's pow, as in R: np.power may use a vectorised one that rounds otherwise
    if not (np.isfinite(b).all() and a.min(initial=0) > -math.inf):  # where C gives a limit, R gives none
        result = np.where((a < 0) & (np.isinf(b) | (b != np.floor(b))), np.nan, result)
    return result


def _divided(a: Array, b: Array, remainder: bool) -> Array:
    """R takes the remainder in extended precision, which decides 1 %/% 0.1."""
    if a.dtype.char != "d" and b.all():
        return a % b if remainder else a // b
    a, b = a.astype(float, copy=False), b.astype(float, copy=False)
    quotient = a / b
    floor = np.floor(quotient)
    if a.size and np.abs(a).max() < 2**53 and a.min() >= 0 and b.size == 1 and b[0] >= 1 and b[0] % 1 == 0:
        return a % b if remainder else a // b
    corrected = sums.corrected_division(a, b, floor, remainder=remainder)
    if remainder:
        beyond = np.where((a >= 0) == (b > 0), a, a + b)
        return np.where((np.abs(b) > 2**52) & (np.abs(a) < np.abs(b)), np.where(a == 0, 0, beyond), corrected)
    small = np.where((quotient < 0) | (a * b < 0), -1.0, 0.0)
    exact = (np.abs(quotient) > 2**52) | ~np.isfinite(quotient)
    return np.where(exact, quotient, np.where(np.abs(quotient) < 1, small, corrected))


def overflow() -> Unsupported:
    return Unsupported("An integer passes 2^31 − 1 here, and R would give NA. Use as.numeric on one side.")


def _arithmetic(function: Callable[[Array, Array], Array], keeps_integers: bool, a: Value, b: Value) -> Value:
    x, y = _paired(numeric(a), numeric(b))
    if keeps_integers and x.dtype.char != "d" and y.dtype.char != "d":
        if function in (_MODULO, _QUOTIENT) and not y.all():
            raise Unsupported("An integer is divided by 0 here, and R would give NA. Check the divisor.")
        result = function(x.astype(np.int64, copy=False), y.astype(np.int64, copy=False))
        if result.size and max(result.max(), -result.min()) > LARGEST_INTEGER:
            raise overflow()
    else:
        result = function(x.astype(float, copy=False), y.astype(float, copy=False))
    if result.size > 32:
        current().track(result)
    return _dressed(result, a, b)


def _comparison(function: np.ufunc, a: Value, b: Value) -> Value:
    if is_list(a) or is_list(b):
        raise Unsupported("A list or data frame is compared here. Use unlist, or take a column.")
    if "factor" in (kind_of(a), kind_of(b)) or TEXT in (rank(a), rank(b)):
        x, y = _paired(texts(a), texts(b))
        if function not in (np.equal, np.not_equal):
            if "factor" in (kind_of(a), kind_of(b)):
                raise Unsupported("Factors have no order here. Use as.integer.")
            x, y = np.split(sort_keys(np.append(x, y)), [x.size])
    else:
        x, y = _paired(numeric(a), numeric(b))
    result = logical(function(x, y), missing_in(x) | missing_in(y) if _may_miss(x) or _may_miss(y) else None)
    if result.size > 256:
        current().track(result)
    return _dressed(result, a, b)


def _may_miss(array: Array) -> bool:
    if array.dtype.char != "d" or not array.size:
        return bool(array.dtype.char == "O")
    return math.isnan(array.item() if array.size == 1 else array.max())


def _logic(is_and: bool, a: Value, b: Value) -> Value:
    x, y = _paired(truths(a), truths(b))
    if x.dtype.char == y.dtype.char == "?":
        return _dressed(x & y if is_and else x | y, a, b)
    decided = (x == (not is_and)) | (y == (not is_and))
    return _dressed(logical(decided != is_and, ~decided & (missing_in(x) | missing_in(y))), a, b)


def span(a: Value, b: Value) -> tuple[float, int, int]:
    """The start, the step and the length of a:b."""
    ends = [numbers(end)[:1] for end in (a, b)]
    if not all(end.size and math.isfinite(end[0]) for end in ends):
        raise Fault("An end of a:b is empty, NA or infinite. Check how it is found.")
    start, stop = float(ends[0][0]), float(ends[1][0])
    size = int(min(abs(stop - start) + 1 + _FLOAT_EPSILON, 2**53))
    whole = start.is_integer() and max(abs(start), abs(stop)) <= LARGEST_INTEGER
    return int(start) if whole else start, 1 if start <= stop else -1, size


def colon(a: Value, b: Value) -> Value:
    start, step, size = span(a, b)
    current().check_size(size)
    return simple(
        np.arange(start, start + step * size, step) if type(start) is int else start + step * np.arange(size)
    )


def negative(value: Value) -> Value:
    array = numeric(value)
    return like(-(array.astype(np.int64) if array.dtype.char == "?" else array), value)


def positive(value: Value) -> Value:
    return negative(negative(value))


def negation(value: Value) -> Value:
    array = truths(value)
    return like(~array if data(array).dtype.char == "?" else 1 - array, value)


_MODULO, _QUOTIENT = partial(_divided, remainder=True), partial(_divided, remainder=False)
BINARY: dict[str, Callable[[Value, Value], Value]] = {
    "+": partial(_arithmetic, np.add, True),
    "-": partial(_arithmetic, np.subtract, True),
    "*": partial(_arithmetic, np.multiply, True),
    "/": partial(_arithmetic, np.divide, False),
    "^": partial(_arithmetic, _power, False),
    "%%": partial(_arithmetic, _MODULO, True),
    "%/%": partial(_arithmetic, _QUOTIENT, True),
    "==": partial(_comparison, np.equal),
    "!=": partial(_comparison, np.not_equal),
    "<": partial(_comparison, np.less),
    "<=": partial(_comparison, np.less_equal),
    ">": partial(_comparison, np.greater),
    ">=": partial(_comparison, np.greater_equal),
    "&": partial(_logic, True),
    "|": partial(_logic, False),
    ":": colon,
}
UNARY = {"-": negative, "+": positive, "!": negation}
