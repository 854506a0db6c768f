"""Sorting, searching and sets."""

from collections.abc import Sequence

import numpy as np

from variates.arrays import Array
from variates.recipes.faults import Fault, Unsupported
from variates.recipes.interpreter.functions import BUILTINS, Dots, builtin
from variates.recipes.values import operators
from variates.recipes.values.coercion import combine, sort_keys, texts
from variates.recipes.values.indexing import pick
from variates.recipes.values.vectors import (
    LOGICAL,
    NA_REAL,
    TEXT,
    Value,
    data,
    dim_of,
    extents,
    flag,
    integers,
    is_list,
    kind_of,
    make,
    matrix_of,
    names_of,
    number,
    numbers,
    objects,
    rank,
    record,
    simple,
    word,
)


def _order(keys: Sequence[Array], decreasing: bool) -> Array:
    """Stable, with NA last."""
    if not keys:
        return np.empty(0, np.int64)
    keys = [-key if decreasing else key for key in keys]
    return np.argsort(keys[0], kind="stable") if len(keys) == 1 else np.lexsort(keys[::-1])


@builtin()
def order(dots: Dots, decreasing: Value = False) -> Value:
    if any(dots.names):
        raise Unsupported("Its one option is 'decreasing'.")
    if any(value is None for value in dots.values):
        raise Fault("order is given NULL. Check why there are no values.")
    return simple(_order([sort_keys(value) for value in dots.values], flag(decreasing)) + 1)


@builtin("sort", "sort.int")
def sort(x: Value, decreasing: Value = False) -> Value:
    if type(x) is np.ndarray and x.dtype.char in "dl":
        ordered = np.sort(x)
        ordered = ordered[~np.isnan(ordered)] if ordered.size and ordered[-1] != ordered[-1] else ordered
        return simple(ordered[::-1].copy() if flag(decreasing) else ordered)
    keys = sort_keys(x)
    return pick(x, _order([keys], flag(decreasing))[: np.count_nonzero(keys == keys)])


@builtin("rank")
def rank_(x: Value, na_last: Value = True, ties_method: Value = "average") -> Value:
    keys = sort_keys(x)
    if np.isnan(keys).any() or ties_method not in ("average", "min", "max", "first"):
        raise Unsupported("It takes no NA, and breaks ties by 'average', 'first', 'min' or 'max'.")
    low, high = (np.sort(keys).searchsorted(keys, side) for side in ("left", "right"))
    ranks = {
        "average": (low + high + 1) / 2,
        "min": low + 1,
        "max": high,
        "first": np.argsort(_order([keys], False)) + 1,
    }
    return make(ranks[word(ties_method)], names_of(x))


BUILTINS["rank"].pure = False  # R breaks ties at random if asked to


def _at(x: Value, at: Array) -> Value:
    return make(at + 1, None if (names := names_of(x)) is None else names[at])


@builtin()
def which(x: Value, arr_ind: Value = False) -> Value:
    if rank(x) != LOGICAL or x is None:
        raise Fault("which needs a logical vector. Write a comparison.")
    at = np.flatnonzero(data(x) == 1)
    if flag(arr_ind) and len(dim_of(x) or ()) == 2:
        return matrix_of(
            np.column_stack(np.unravel_index(at, extents(x), order="F")) + 1,
            (None, objects(["row", "col"])),
        )
    return _at(x, at)


def _first_extreme(x: Value, sign: float) -> Value:
    array = sign * numbers(x)
    return _at(x, np.flatnonzero(array == np.fmax.reduce(array, initial=-np.inf))[:1])


builtin("which.max")(lambda x: _first_extreme(x, 1))
builtin("which.min")(lambda x: _first_extreme(x, -1))


def _comparable(*values: Value) -> list[Array]:
    """Doubles that are equal where the values are."""
    if any(is_list(value) for value in values):
        raise Unsupported("It takes plain vectors. Use unlist.")
    if all(rank(value) != TEXT and kind_of(value) != "factor" for value in values):
        return [numbers(value) for value in values]
    codes: dict[str | None, int] = {}
    return [
        np.array([codes.setdefault(word, len(codes)) for word in texts(value)], float) for value in values
    ]


def positions(x: Value, table: Value) -> Array:
    """From 0, of the first match; −1 for none."""
    wanted, known = _comparable(x, table)
    if not known.size:
        return np.full(wanted.size, -1)
    distinct, first = np.unique(known, return_index=True)
    at = np.minimum(distinct.searchsorted(wanted), distinct.size - 1)
    return np.where((distinct[at] == wanted) | (np.isnan(wanted) & np.isnan(distinct[at])), first[at], -1)


@builtin("match")
def match_(x: Value, table: Value, nomatch: Value = NA_REAL) -> Value:
    at = positions(x, table)
    return simple(integers(np.where(at < 0, number(nomatch), at + 1)))


@builtin("%in%", "is.element")
def is_in(x: Value, table: Value) -> Value:
    if type(x) in (int, float) and type(table) is np.ndarray and table.dtype.char in "dl" and x == x:
        return bool((table == x).any())
    return simple(positions(x, table) >= 0)


@builtin()
def duplicated(x: Value) -> Value:
    if dim_of(x):
        raise Unsupported("It takes a vector. Use c(x).")
    (keys,) = _comparable(x)
    repeated = np.ones(keys.size, bool)
    repeated[np.unique(keys, return_index=True)[1]] = False
    return simple(repeated)


@builtin()
def unique(x: Value) -> Value:
    kept = np.flatnonzero(~data(duplicated(x)))
    return pick(x if kind_of(x) == "factor" or x is None else data(x), kept)


def _shared(x: Value, y: Value, wanted: bool) -> Value:
    bare = BUILTINS["as.vector"].function(x)
    return unique(pick(bare, np.flatnonzero((positions(x, y) >= 0) == wanted)))


builtin("anyDuplicated")(lambda x: int(next(iter(np.flatnonzero(data(duplicated(x)))), -1)) + 1)
builtin("union")(lambda x, y: unique(combine([BUILTINS["as.vector"].function(each) for each in (x, y)])))
builtin("intersect")(lambda x, y: _shared(x, y, True))
builtin("setdiff")(lambda x, y: _shared(x, y, False))
builtin("setequal")(lambda x, y: bool((positions(x, y) >= 0).all() and (positions(y, x) >= 0).all()))
builtin("is.unsorted")(
    lambda x: BUILTINS["any"].function(Dots([operators.BINARY["<"](numbers(x)[1:], numbers(x)[:-1])]))
)


@builtin("findInterval")
def find_interval(
    x: Value, vec: Value, rightmost_closed: Value = False, all_inside: Value = False, left_open: Value = False
) -> Value:
    points, ends, open_left = numbers(x), numbers(vec), flag(left_open)
    if not np.all(ends[1:] >= ends[:-1]):
        raise Fault("In findInterval, 'vec' must not decrease or hold NA. Sort it.")
    at = ends.searchsorted(points, "left" if open_left else "right")
    if flag(rightmost_closed):
        at = (
            np.where(points == ends[0], 1, at)
            if open_left
            else np.where(points == ends[-1], ends.size - 1, at)
        )
    at = np.clip(at, 1, ends.size - 1) if flag(all_inside) else at
    return simple(np.where(np.isnan(points), NA_REAL, at) if np.isnan(points).any() else at)


@builtin()
def rle(x: Value) -> Value:
    (keys,) = _comparable(x)
    ends = np.flatnonzero(np.append(keys[1:] != keys[:-1], True)[: keys.size])
    return record(lengths=simple(np.diff(ends, prepend=-1)), values=pick(x, ends))
