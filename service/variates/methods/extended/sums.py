"""Sums, products and remainders of doubles, worked in extended precision and rounded once.

The order of the additions is part of each result, which stored recipes depend on.
"""

import math

import numpy as np

from variates.arrays import Array, Numeric
from variates.compiler import Kernel, inline, subroutine
from variates.methods.extended.arithmetic import (
    Extended,
    add,
    divide,
    extend,
    multiply,
    round_down,
    square_root,
    subtract,
    to_double,
)

_RUN = 8192  # values that are summed pairwise; such runs are then added in turn
_LEAF, _LANES = 128, 8  # a pairwise sum ends in pieces of this size, dealt out among so many totals
_DEEPEST = 48


@subroutine
def _plus(a: Extended, b: Extended) -> Extended:
    """For where speed matters less than the time to compile."""
    return add(a, b)


@subroutine
def _product_of_gaps(x: float, x_centre: float, y: float, y_centre: float) -> Extended:
    return multiply(_plus(extend(x), extend(-x_centre)), _plus(extend(y), extend(-y_centre)))


@subroutine
def _in_turn(total: Extended, values: Array, places: tuple[int, int, int], centre: float | None) -> Extended:
    """Adds the values at `range(*places)`, or their squared gaps from a centre."""
    for i in range(places[0], places[1], places[2]):
        x = values[i]
        total = add(total, extend(x) if centre is None else _product_of_gaps(x, centre, x, centre))
    return total


@subroutine
def _leaf(values: Array, start: int, stop: int, centre: float | None) -> Extended:
    dealt, total = stop - (stop - start) % _LANES, extend(0.0)
    for half in range(start, start + _LANES if dealt > start else start, 4):
        four = extend(0.0)
        for lane in range(half, half + 4, 2):
            first = _in_turn(extend(0.0), values, (lane, dealt, _LANES), centre)
            four = _plus(four, _plus(first, _in_turn(extend(0.0), values, (lane + 1, dealt, _LANES), centre)))
        total = _plus(total, four)
    return _in_turn(total, values, (dealt, stop, 1), centre)


@subroutine
def _pairwise(values: Array, centre: float | None, stack: Array) -> Extended:
    """Each level of the stack holds where its second half ends, and the first half's sum once it has one."""
    depth, start, stop = 0, 0, values.size
    while True:
        while stop - start > _LEAF:
            stack[depth]["stop"], stack[depth]["is_summed"] = stop, False
            depth, stop = depth + 1, start + (stop - start) // (2 * _LANES) * _LANES
        total = _leaf(values, start, stop, centre)
        while depth and stack[depth - 1]["is_summed"]:
            depth -= 1
            total = _plus((stack[depth]["sign"], stack[depth]["mantissa"], stack[depth]["exponent"]), total)
        if not depth:
            return total
        level = stack[depth - 1]
        level["sign"], level["mantissa"], level["exponent"] = total
        level["is_summed"], start, stop = True, stop, level["stop"]


_LEVEL = np.dtype(
    [("sign", "f8"), ("mantissa", "u8"), ("exponent", "i8"), ("stop", "i8"), ("is_summed", "?")], align=True
)


def _totals(cells: Array, divisors: Array, out: Array, stack: Array) -> None:
    for kept in range(cells.shape[1]):
        total = extend(0.0)
        for outer in range(cells.shape[0]):
            if cells.shape[2] == 1:
                total = add(total, extend(cells[outer, kept, 0]))
                continue
            for start in range(0, cells.shape[2], _RUN):
                total = _plus(total, _pairwise(cells[outer, kept, start : start + _RUN], None, stack))
        out[kept] = to_double(total if divisors[kept] == 1.0 else divide(total, extend(divisors[kept])))


def _total(values: Array, divisor: float, stack: Array) -> float:
    total = extend(0.0)
    for start in range(0, values.size, _RUN):
        total = _plus(total, _pairwise(values[start : start + _RUN], None, stack))
    return to_double(divide(total, extend(divisor)))


def _variance(values: Array, mean: float, stack: Array) -> float:
    return to_double(divide(_pairwise(values, mean, stack), extend(values.size - 1.0)))


def _running(values: Array, multiplying: bool, out: Array) -> None:
    total = extend(1.0 if multiplying else -0.0)
    for i in range(values.size):
        total = multiply(total, extend(values[i])) if multiplying else add(total, extend(values[i]))
        out[i] = to_double(total)


def _covariances(a: Array, a_means: Array, b: Array, b_means: Array, out: Array) -> None:
    for j in range(a.shape[0]):
        for k in range(b.shape[0]):
            total = extend(0.0)
            for i in range(a.shape[1]):
                total = _plus(total, _product_of_gaps(a[j, i], a_means[j], b[k, i], b_means[k]))
            out[j, k] = to_double(divide(total, extend(a.shape[1] - 1.0)))


def _spreads(columns: Array, means: Array, rooted: bool, out: Array) -> None:
    n = columns.shape[1]
    for j in range(columns.shape[0]):
        total = extend(0.0)
        for start in range(0, n - 3, 4):
            total = _plus(total, _in_turn(extend(0.0), columns[j], (start, start + 4, 1), means[j]))
        variance = divide(_in_turn(total, columns[j], (n - n % 4, n, 1), means[j]), extend(n - 1.0))
        out[j] = to_double(square_root(variance) if rooted else variance)


@inline
def _less_multiple(a: Extended, times: Extended, b: Extended) -> Extended:
    product = multiply(times, b)
    return _plus(a, (-product[0], product[1], product[2]))


def _corrected(a: Array, b: Array, floors: Array, remainder: bool, out: Array) -> None:
    for i in range(out.size):
        divisor, floor = extend(b[i]), extend(floors[i])
        rest = _less_multiple(extend(a[i]), floor, divisor)
        more = round_down(divide(rest, divisor))
        out[i] = to_double(_less_multiple(rest, more, divisor) if remainder else _plus(floor, more))


def _shares_of_the_rest(masses: Array, out: Array) -> None:
    left = _in_turn(extend(0.0), masses, (0, masses.size, 1), None)
    for i in range(masses.size):
        out[i] = to_double(divide(extend(masses[i]), left))
        left = subtract(left, extend(masses[i]))


_totals_kernel, _total_kernel, _variance_kernel = Kernel(_totals), Kernel(_total), Kernel(_variance)
_running_kernel, _corrected_kernel = Kernel(_running), Kernel(_corrected)
_covariances_kernel, _spreads_kernel = Kernel(_covariances), Kernel(_spreads)
_shares_kernel = Kernel(_shares_of_the_rest)


def _doubles(values: Array) -> Array:
    """In one layout, so that each kernel is compiled once."""
    array = np.ascontiguousarray(values, float)
    return array if array.flags.writeable else array.copy()


def total(values: Array, divisor: float = 1.0) -> float:
    return float(_total_kernel(_doubles(values), float(divisor), np.empty(_DEEPEST, _LEVEL)))


def totals(cells: Array, axis: int, divisors: Numeric = 1.0) -> Array:
    """For each place along one axis of an array in R's order, the sum over all the other axes."""
    sizes = math.prod(cells.shape[axis + 1 :]), cells.shape[axis], math.prod(cells.shape[:axis])
    out, flat = np.empty(sizes[1]), _doubles(cells.ravel("F"))
    shaped = flat.reshape(sizes if sizes[1] != 1 else (1, 1, flat.size))
    _totals_kernel(shaped, np.full(out.size, divisors, float), out, np.empty(_DEEPEST, _LEVEL))
    return out


def variance(values: Array, mean: float) -> float:
    return float(_variance_kernel(_doubles(values), mean, np.empty(_DEEPEST, _LEVEL)))


def running(values: Array, *, multiplying: bool = False) -> Array:
    _running_kernel(_doubles(values), multiplying, out := np.empty(values.size))
    return out


def product(values: Array) -> float:
    return float(running(values, multiplying=True)[-1]) if values.size else 1.0


def covariances(a: Array, b: Array) -> Array:
    """Between the columns of two matrices."""
    out = np.empty((a.shape[1], b.shape[1]))
    _covariances_kernel(_doubles(a.T), totals(a, 1, len(a)), _doubles(b.T), totals(b, 1, len(b)), out)
    return out


def spreads(columns: Array, *, rooted: bool) -> Array:
    """Each column's variance, or its square root."""
    out = np.empty(columns.shape[1])
    _spreads_kernel(_doubles(columns.T), totals(columns, 1, len(columns)), rooted, out)
    return out


def corrected_division(a: Array, b: Array, floors: Array, *, remainder: bool) -> Array:
    """The whole quotient or the remainder, from the floors of a/b as doubles give it."""
    a, b = (_doubles(np.broadcast_to(each, floors.shape)) for each in (a, b))
    _corrected_kernel(a, b, _doubles(floors), remainder, out := np.empty(floors.size))
    return out


def shares_of_the_rest(masses: Array) -> Array:
    """Each mass over the total of itself and those after it."""
    _shares_kernel(_doubles(masses), out := np.empty(masses.size))
    return out
