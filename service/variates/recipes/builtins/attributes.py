"""Names and dimensions."""

import math

import numpy as np

from variates.recipes.faults import Fault, Unsupported
from variates.recipes.interpreter.functions import BUILTINS, builtin
from variates.recipes.values.coercion import blanks, texts
from variates.recipes.values.indexing import pick, row_count
from variates.recipes.values.row_names import known, with_row_names
from variates.recipes.values.vectors import (
    NA_REAL,
    ONE_WAY,
    Structured,
    Value,
    attribute,
    count,
    data,
    dim_of,
    elements,
    extents,
    is_list,
    kind_of,
    length,
    list_of,
    make,
    names_along,
    names_of,
    objects,
    simple,
    structured,
)

builtin("names")(lambda x: None if length(x) < 0 or names_of(x) is None else simple(known(x.names)))
builtin("nrow")(lambda x: _extent(x, 0))
builtin("ncol")(lambda x: _extent(x, 1))
builtin("NROW")(lambda x: length(x) if _extent(x, 0) is None else _extent(x, 0))
builtin("NCOL")(lambda x: 1 if _extent(x, 1) is None else _extent(x, 1))
builtin("rownames", "row.names")(lambda x: _side(x, 0))
builtin("colnames")(lambda x: _side(x, 1))
builtin("rownames<-", "row.names<-")(lambda x, value: _with_side(x, 0, value))
builtin("colnames<-")(lambda x, value: _with_side(x, 1, value))
builtin("length<-")(lambda x, value: pick(x, data(BUILTINS["seq_len"].function(value)) - 1))


def shape_of(x: Value) -> tuple[int, ...] | None:
    data(x)
    if kind_of(x) == "data.frame":
        return row_count(structured(x)), length(x)
    return dim_of(x) or ((length(x),) if kind_of(x) == "table" or attribute(x, ONE_WAY) else None)


def _extent(x: Value, axis: int) -> Value:
    shape = shape_of(x)
    return None if shape is None else shape[axis] if axis < len(shape) else NA_REAL


@builtin()
def dim(x: Value) -> Value:
    return None if (shape := shape_of(x)) is None else simple(np.array(shape, np.int64))


@builtin("dim<-")
def with_dim(x: Value, value: Value) -> Value:
    if value is None:
        return make(data(x), None, is_list(x))
    shape = tuple(count(size) for size in elements(value))
    if math.prod(shape) != length(x):
        raise Fault(f"The dimensions {shape} do not hold {length(x)} values. Match them.")
    if kind_of(x):
        raise Unsupported("It needs a plain vector.")
    shaped = Structured(data(x), None, shape if shape[1:] else None, is_list=is_list(x))
    shaped.extra = None if shape[1:] else {ONE_WAY: True}
    return shaped


@builtin("names<-")
def with_names(x: Value, value: Value) -> Value:
    if length(value) > length(x):
        raise Fault(f"There are {length(value)} names for {length(x)} values. Match them.")
    if dim_of(x):
        raise Unsupported("A matrix takes colnames and rownames.")
    names = None if value is None else np.append(texts(value), blanks(objects([]), length(x) - length(value)))
    if not kind_of(x) and not getattr(x, "extra", None):
        return x if x is None else make(data(x), names, is_list(x))
    named = structured(x).holding(data(x))
    named.names = names
    return named


@builtin()
def unname(obj: Value) -> Value:
    return with_dimnames(obj, None) if dim_of(obj) else with_names(obj, None)


def _side(x: Value, axis: int) -> Value:
    if kind_of(x) == "data.frame" and axis == 0:
        raise Unsupported("A data frame's row names are not kept.")
    if kind_of(x) == "data.frame" or (kind_of(x) == "table" and not extents(x) and axis == 0):
        return None if (names := names_of(x)) is None else simple(names)
    length(x)  # a value that we lack is refused here
    side = names_along(x, axis)
    return None if side is None else simple(known(side))


@builtin()
def dimnames(x: Value) -> Value:
    return (
        list_of([_side(x, axis) for axis in range(len(extents(x)))])
        if length(x) >= 0 and dim_of(x) and structured(x).dimnames
        else None
    )


@builtin("dimnames<-")
def with_dimnames(x: Value, value: Value) -> Value:
    if not (shape := dim_of(x)):
        raise Unsupported("It takes a matrix.")
    sides = [
        texts(side) if length(side) else None
        for side in (elements(value) + [None] * len(shape))[: len(shape)]
    ]
    if any(side is not None and side.size != size for side, size in zip(sides, shape, strict=True)):
        raise Fault("The names of a dimension must be as many as its size. Match them.")
    named = Structured(data(x), None, shape, tuple(sides), is_list=is_list(x), kind=kind_of(x))
    named.extra, titles = structured(x).extra, names_of(value)
    named.titles = (
        tuple(titles) if titles is not None and titles.size == len(shape) else () if kind_of(x) else None
    )
    return named


def _with_side(x: Value, axis: int, value: Value) -> Value:
    if kind_of(x) == "data.frame":
        return with_names(x, value) if axis else with_row_names(structured(x), value is not None)
    sides = getattr(x, "dimnames", None) or [None] * len(shape_of(x) or ())
    named = structured(
        with_dimnames(x, list_of([value if i == axis else side for i, side in enumerate(sides)]))
    )
    named.titles = structured(x).titles
    return named


builtin("setNames")(lambda object, nm: with_names(object, nm))
