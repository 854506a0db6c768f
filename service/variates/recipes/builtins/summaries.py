"""Sums, means and spreads. R adds in extended precision, and ties in a permutation test depend on that."""

import math
from functools import reduce
from typing import cast

import numpy as np

from variates.arrays import Array
from variates.methods.extended import sums
from variates.recipes.builtins.matrices import as_matrix
from variates.recipes.faults import Fault, Unsupported
from variates.recipes.interpreter.functions import (
    BUILTINS,
    NO_DOTS,
    Builtin,
    Dots,
    builtin,
)
from variates.recipes.machine import current
from variates.recipes.values import operators
from variates.recipes.values.coercion import combine
from variates.recipes.values.vectors import (
    ABSENT,
    EMPTY,
    NA,
    NA_REAL,
    TEXT,
    Value,
    count,
    data,
    dim_of,
    extents,
    flag,
    grid,
    is_list,
    kind_of,
    length,
    like,
    make,
    matrix_of,
    missing_in,
    names_along,
    names_of,
    number,
    numbers,
    numeric,
    objects,
    rank,
    recycled,
    simple,
    truths,
)

_MOST_WIDE_PRODUCTS = 5e7  # BLAS has no extended precision, so large products do without it


def present(x: Value, na_rm: Value) -> Array:
    array = numeric(as_matrix(x) if kind_of(x) == "data.frame" else x)
    return array[~missing_in(array)] if na_rm is not False and flag(na_rm) else array


def _pooled(dots: Dots, na_rm: Value) -> Array:
    parts = [present(value, na_rm) for value in dots.values]
    current().check_size(sum(part.size for part in parts))
    return parts[0] if len(parts) == 1 else np.concatenate([EMPTY, *parts])


@builtin("sum")
def sum_(dots: Dots, na_rm: Value = False) -> Value:
    array = _pooled(dots, na_rm)
    if array.dtype.char == "d":
        return sums.total(array)
    total = int(np.count_nonzero(array) if array.dtype.char == "?" else array.sum())
    return total if abs(total) <= operators.LARGEST_INTEGER else float(total)


@builtin()
def prod(dots: Dots, na_rm: Value = False) -> Value:
    return sums.product(_pooled(dots, na_rm))


def mean_of(array: Array) -> float:
    return sums.total(array, array.size) if array.size else math.nan


@builtin()
def mean(x: Value, trim: Value = 0.0, na_rm: Value = False, dots: Dots = NO_DOTS) -> Value:
    if is_list(x) or rank(x) == TEXT or kind_of(x) == "factor":
        raise Unsupported("R gives NA for anything but numbers. Use unlist, or take a column.")
    array, share = present(x, na_rm), number(trim, "'trim'")
    if share > 0 and array.size and not missing_in(array).any():
        cut = int(array.size * share)
        return median(array) if share >= 0.5 else mean_of(np.sort(array)[cut : array.size - cut])
    return mean_of(array)


@builtin()
def weighted_mean(x: Value, w: Value = ABSENT) -> Value:
    weights = np.ones(length(x)) if w is ABSENT else numbers(w)
    if weights.size != length(x):
        raise Fault("In weighted.mean, 'x' and 'w' differ in length. Match them.")
    return float(np.float64(sums.total((numbers(x) * weights)[weights != 0])) / sums.total(weights))


def _extreme(function: np.ufunc, dots: Dots, na_rm: Value) -> Value:
    if all([type(value) is float and value == value for value in dots.values]) and dots.values:  # noqa: C419
        return (max if function is np.maximum else min)(cast(list[float], dots.values))
    if any(rank(value) == TEXT for value in dots.values):
        raise Unsupported("It takes numbers.")
    if not (array := _pooled(dots, na_rm)).size:
        return -math.inf if function is np.maximum else math.inf
    return function.reduce(array).item() + 0


def _parallel(function: np.ufunc, ignoring: np.ufunc, dots: Dots, na_rm: Value) -> Value:
    arrays = [numeric(value) for value in dots.values]
    size = max(array.size for array in arrays) if all(array.size for array in arrays) else 0
    result = reduce(
        ignoring if flag(na_rm) else function,
        [a if a.size == 1 and size else recycled(a, size) for a in arrays],
    )
    return like(
        result.astype(np.result_type(result, np.int64)), dots.values[0] if arrays[0].size == size else None
    )


builtin("max")(lambda dots, na_rm=False: _extreme(np.maximum, dots, na_rm))
builtin("min")(lambda dots, na_rm=False: _extreme(np.minimum, dots, na_rm))
builtin("range")(
    lambda dots, na_rm=False: combine([_extreme(f, dots, na_rm) for f in (np.minimum, np.maximum)])
)
builtin("pmax")(lambda dots, na_rm=False: _parallel(np.maximum, np.fmax, dots, na_rm))
builtin("pmin")(lambda dots, na_rm=False: _parallel(np.minimum, np.fmin, dots, na_rm))


def _verdict(decisive: bool, dots: Dots, na_rm: Value) -> Value:
    truth = truths(_pooled(dots, na_rm))
    return decisive if (truth == decisive).any() else NA if truth.dtype.char == "f" else not decisive


builtin("any")(lambda dots, na_rm=False: _verdict(True, dots, na_rm))
builtin("all")(lambda dots, na_rm=False: _verdict(False, dots, na_rm))


def _running(function: np.ufunc, x: Value) -> Value:
    array = numeric(x)
    if function is np.multiply or (function is np.add and array.dtype.char == "d"):
        return make(sums.running(array, multiplying=function is np.multiply), names_of(x))
    result = function.accumulate(array.astype(np.result_type(array, np.int64)))
    if result.dtype.char != "d" and np.abs(result).max(initial=0) > operators.LARGEST_INTEGER:
        raise operators.overflow()
    return make(result, names_of(x))


builtin("cumsum")(lambda x: _running(np.add, x))
builtin("cumprod")(lambda x: _running(np.multiply, x))
builtin("cummax")(lambda x: _running(np.maximum, x))
builtin("cummin")(lambda x: _running(np.minimum, x))


def _columns(x: Value) -> Array:
    return numbers(x).reshape(dim_of(x) or (-1, 1), order="F")


@builtin("var")
def var(x: Value, y: Value = None, na_rm: Value = False) -> Value:
    if y is None and not dim_of(x) and not is_list(x):
        array = present(x, na_rm)
        return sums.variance(array, mean_of(array)) if array.size > 1 else NA_REAL
    if flag(na_rm):
        raise Unsupported("'na.rm' works on one vector only.")
    return cov(x, y)


@builtin()
def sd(x: Value, na_rm: Value = False) -> Value:
    return float(np.sqrt(number(var(numbers(x), None, na_rm))))


def _associated(x: Value, y: Value, method: Value, scaled: bool) -> Value:
    if method not in ("pearson", "spearman"):
        raise Unsupported("Its methods are 'pearson' and 'spearman'.")
    sides = [as_matrix(side) if is_list(side) else side for side in (x, x if y is None else y)]
    if y is None and not dim_of(sides[0]):
        raise Fault("It needs both 'x' and 'y', or a matrix. Give the other one.")
    if method == "spearman":
        ranked = [
            np.column_stack([data(BUILTINS["rank"].function(c)) for c in grid(side).T]) for side in sides
        ]
        sides = [like(cells.ravel("F"), side) for cells, side in zip(ranked, sides, strict=True)]
    a, b = map(_columns, sides)
    if len(a) != len(b):
        raise Fault("'x' and 'y' differ in length. Match them.")
    current().check_size(a.shape[1] * b.shape[1])
    is_large = a.size * b.shape[1] > _MOST_WIDE_PRODUCTS
    if is_large:
        a, b = (side - sums.totals(side, 1, len(side)) for side in (a, b))
    result = a.T @ b / (len(a) - 1) if is_large else sums.covariances(a, b)
    if scaled:
        if is_large:
            spreads = [np.sqrt(np.einsum("ij,ij->j", side, side) / (len(a) - 1)) for side in (a, b)]
        elif y is None:
            spreads = [np.sqrt(sums.spreads(a, rooted=False))] * 2
        else:
            spreads = [sums.spreads(side, rooted=True) for side in (a, b)]
        result = np.clip(result / np.outer(*spreads), -1, 1)
        if y is None:
            np.fill_diagonal(result, 1.0)
    if not any(map(dim_of, sides)):
        return result.item()
    return matrix_of(
        result,
        tuple(names_along(side, 1) for side in sides),
    )


@builtin()
def cov(x: Value, y: Value = None, use: Value = "everything", method: Value = "pearson") -> Value:
    return _associated(x, y, method if use == "everything" else None, False)


@builtin()
def cor(x: Value, y: Value = None, use: Value = "everything", method: Value = "pearson") -> Value:
    return _associated(x, y, method if use == "everything" else None, True)


@builtin()
def median(x: Value, na_rm: Value = False) -> Value:
    array = np.sort(present(x, na_rm))
    if not array.size or array[-1] != array[-1]:
        return None if x is None else NA_REAL
    half = array.size // 2
    return array.item(half) if array.size % 2 else mean_of(array[half - 1 : half + 1])


@builtin()
def quantile(
    x: Value, probs: Value = ABSENT, na_rm: Value = False, names: Value = True, type: Value = 7
) -> Value:
    """Hyndman and Fan's (1996) types, but for the third."""
    ordered, p = (
        np.sort(present(x, na_rm).astype(float)),
        np.arange(5) / 4 if probs is ABSENT else numbers(probs),
    )
    if (ordered.size and np.isnan(ordered[-1])) or not np.all((p >= -3e-14) & (p <= 1 + 3e-14)):
        raise Fault("quantile needs values without NA, and probabilities from 0 to 1. Check both.")
    kind, n, p = count(type), ordered.size, np.clip(p, 0, 1)
    a, b = {
        1: (0, 1),
        2: (0, 1),
        4: (0, 1),
        5: (0.5, 0.5),
        6: (0, 0),
        7: (1, 1),
        8: (1 / 3, 1 / 3),
        9: (3 / 8, 3 / 8),
    }[kind]
    place = a + p * (n + 1 - a - b)
    below = np.floor(place + 8.9e-16 * (kind != 7))
    share = np.where(np.abs(place - below) < 8.9e-16 * (kind > 3 and kind != 7), 0.0, place - below)
    share = share if kind > 2 else (share > 0) * 1.0 if kind == 1 else ((share > 0) + 1) / 2
    low, high = (ordered[np.clip(at - 1, 0, n - 1).astype(int)] for at in (below, below + 1))
    result = np.where(
        (share == 0) | (low == high), low, np.where(share == 1, high, (1 - share) * low + share * high)
    )
    return make(result, objects([f"{100 * each:.7g}%" for each in p]) if flag(names) else None)


@builtin("IQR")
def iqr(x: Value, na_rm: Value = False, type: Value = 7) -> Value:
    return float(np.diff(numbers(quantile(x, np.array([0.25, 0.75]), na_rm, False, type)))[0])


@builtin()
def mad(x: Value, center: Value = ABSENT, constant: Value = 1.4826) -> Value:
    return number(constant) * number(
        median(np.abs(numbers(x) - number(median(x) if center is ABSENT else center)))
    )


@builtin()
def fivenum(x: Value) -> Value:
    ordered = np.sort(present(x, True))
    n, hinge = ordered.size, (ordered.size + 3) // 2 / 2
    at = np.array([1, hinge, (n + 1) / 2, n + 1 - hinge, n]) - 1
    return 0.5 * (ordered[np.floor(at).astype(int)] + ordered[np.ceil(at).astype(int)])


@builtin()
def ecdf(x: Value) -> Value:
    ordered = np.sort(present(x, True))
    current().track(ordered)
    return Builtin(
        lambda v: simple(
            np.where(np.isnan(numbers(v)), np.nan, ordered.searchsorted(numbers(v), "right") / ordered.size)
        ),
        "ecdf",
        False,
        True,
        False,
    )


def _margin(axis: int, averaged: bool, x: Value, na_rm: Value) -> Value:
    x = as_matrix(x) if kind_of(x) == "data.frame" else x
    if len(dim_of(x) or ()) != 2:
        data(x)
        raise (Unsupported if dim_of(x) else Fault)(
            "Row and column sums need a matrix. Keep one with drop = FALSE."
        )
    cells, counts = numeric(x).reshape(extents(x), order="F"), extents(x)[axis]
    if flag(na_rm):
        cells, counts = np.where(cells != cells, 0, cells), np.sum(cells == cells, axis)
    return make(sums.totals(cells, 1 - axis, counts if averaged else 1), names_along(x, 1 - axis))


builtin("rowSums")(lambda x, na_rm=False: _margin(1, False, x, na_rm))
builtin("colSums")(lambda x, na_rm=False: _margin(0, False, x, na_rm))
builtin("rowMeans")(lambda x, na_rm=False: _margin(1, True, x, na_rm))
builtin("colMeans")(lambda x, na_rm=False: _margin(0, True, x, na_rm))
