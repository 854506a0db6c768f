"""Testing and changing types."""

import re
from typing import Any

import numpy as np

from variates.arrays import Array
from variates.errors import quoted
from variates.recipes.faults import Fault, Unsupported
from variates.recipes.interpreter.functions import builtin
from variates.recipes.values.coercion import cast, combine, texts
from variates.recipes.values.indexing import pick
from variates.recipes.values.row_names import row_labels
from variates.recipes.values.times import timed, times_of
from variates.recipes.values.vectors import (
    DOUBLE,
    INTEGER,
    LIST,
    LOGICAL,
    NA_REAL,
    TEXT,
    Structured,
    Value,
    data,
    dim_of,
    flag,
    integers,
    is_list,
    kind_of,
    length,
    like,
    matrix_of,
    missing_in,
    names_of,
    number,
    numbers,
    rank,
    simple,
    structured,
    truths,
)

builtin("is.null")(lambda x: length(x) == 0 and x is None)
builtin("is.function")(lambda x: length(x) == 1 and callable(x))
builtin("is.list")(lambda x: not callable(x) and rank(x) == LIST)
builtin("is.numeric")(lambda x: not callable(x) and rank(x) in (INTEGER, DOUBLE) and kind_of(x) != "factor")
builtin("is.character")(lambda x: not callable(x) and rank(x) == TEXT)
builtin("is.logical")(lambda x: x is not None and not callable(x) and rank(x) == LOGICAL)
builtin("is.matrix")(lambda x: length(x) >= 0 and len(dim_of(x) or ()) == 2)
builtin("is.vector")(
    lambda x: length(x) >= 0 and x is not None and not (callable(x) or dim_of(x) or kind_of(x))
)
builtin("is.factor")(lambda x: length(x) >= 0 and kind_of(x) == "factor")
builtin("is.data.frame")(lambda x: length(x) >= 0 and kind_of(x) == "data.frame")
builtin("is.finite")(lambda x: like(np.isfinite(numbers(x)), x))
builtin("is.infinite")(lambda x: like(np.isinf(numbers(x)), x))
builtin("isTRUE")(lambda x: rank(x) == LOGICAL and length(x) == 1 and bool(data(x)[0] == 1))
builtin("isFALSE")(lambda x: rank(x) == LOGICAL and length(x) == 1 and bool(data(x)[0] == 0))
builtin("as.character")(lambda x: simple(texts(x)))
builtin("as.list")(lambda x: Structured(cast(x, LIST), names_of(x), is_list=True))
builtin(
    "identity",
    "invisible",
    "force",
    "I",
    "suppressWarnings",
    "suppressMessages",
    "suppressPackageStartupMessages",
)(lambda x=None: x)


@builtin()
def is_na(x: Value) -> Value:
    if kind_of(x) == "data.frame":
        return matrix_of(
            np.column_stack([missing_in(data(column)) for column in data(x)]),
            (row_labels(structured(x)), names_of(x)),
        )
    if is_list(x):
        return like(
            np.array([length(item) == 1 and bool(missing_in(data(item))[0]) for item in x.data], bool), x
        )
    return like(missing_in(data(x)), x)


@builtin()
def is_nan(x: Value) -> Value:
    array = numbers(x)
    return like(np.isnan(array) & (array.view(np.int64) & 0xFFFF_FFFF != 1954), x)  # that is the mark of NA


@builtin("na.omit")
def na_omit(object: Value) -> Value:
    if is_list(object) or dim_of(object):
        raise Unsupported("It takes a plain vector.")
    kept = np.flatnonzero(~missing_in(data(object)))
    return timed(pick(object, kept), times_of(object), int(kept[0]) if kept.size else 0)


def _atoms(x: Value) -> Array:
    if is_list(x) and any(length(item) != 1 for item in x.data):
        raise Fault("A list of vectors cannot become one vector. Use unlist.")
    return data(combine(list(x.data)) if is_list(x) else x)


def _read(word: str | None) -> float:
    if word is not None and re.fullmatch(
        r"\s*[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|Inf)\s*", word
    ):
        return float(word)
    if word is not None and re.search(r"^\s*[+-]?(0x|inf|nan)", word, re.IGNORECASE):
        raise Unsupported(f"The number {quoted(word)} is not read. Write it in decimals.")
    return NA_REAL


@builtin("as.numeric", "as.double")
def as_numeric(x: Value = None) -> Value:
    array = _atoms(x)
    return simple(np.array(list(map(_read, array)), float) if array.dtype.char == "O" else numbers(array))


@builtin()
def as_integer(x: Value = None) -> Value:
    whole = np.trunc(numbers(as_numeric(x)))
    return simple(integers(np.where(np.abs(whole) < 2**31, whole, NA_REAL)))


@builtin()
def as_logical(x: Value = None) -> Value:
    return simple(truths(_atoms(x) if rank(x) != TEXT else _unread_text()))


def _unread_text() -> Value:
    raise Unsupported("Text is not read as TRUE or FALSE. Compare it with ==.")


@builtin()
def as_vector(x: Value) -> Value:
    return x if is_list(x) or x is None else simple(texts(x) if kind_of(x) == "factor" else data(x))


@builtin()
def identical(x: Value, y: Value) -> Value:
    if type(x) is Structured or type(y) is Structured or {rank(x), rank(y)} == {INTEGER, DOUBLE}:
        raise Unsupported("Only plain vectors of one type are compared. Use all(x == y).")
    a, b = data(x), data(y)
    same = (x is None) == (y is None) and rank(x) == rank(y) and a.size == b.size
    return same and bool(np.all((a == b) | (missing_in(a) & missing_in(b))))


@builtin()
def all_equal(
    target: Value, current: Value, tolerance: Value = 1.5e-8, check_attributes: Value = True
) -> Value:
    a, b = numbers(target), numbers(current)
    alike = (
        not flag(check_attributes)
        or (type(target) is not Structured and type(current) is not Structured)
        or _same_shape(target, current)
    )
    if alike and a.size == b.size:
        a, b = a[a != b], b[a != b]
        scale = np.abs(a).mean() if a.size else 1.0
        is_relative = scale > number(tolerance)
        gap = np.abs(a - b).mean() / (scale if is_relative else 1.0) if a.size else 0.0
        if gap <= number(tolerance):
            return True
        if np.isfinite(gap):
            return f"Mean {'relative' if is_relative else 'absolute'} difference: {gap:.7g}"
    return "They differ."


def _same_shape(a: Value, b: Value) -> bool:
    def attributes(x: Value) -> list[Any]:
        sides = (names_of(x), *(getattr(x, "dimnames", None) or ()))
        return [dim_of(x), kind_of(x), *(None if side is None else list(side) for side in sides)]

    return attributes(a) == attributes(b)


builtin("anyNA")(lambda x: bool(data(is_na(x)).any()))
