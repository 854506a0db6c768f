"""Making and reshaping matrices."""

import math
from collections.abc import Sequence

import numpy as np

from variates.arrays import Array
from variates.recipes.builtins.attributes import with_dimnames
from variates.recipes.faults import Fault, Unsupported
from variates.recipes.interpreter.functions import BUILTINS, builtin
from variates.recipes.machine import current
from variates.recipes.values.coercion import blanks, cast, combine, tidy
from variates.recipes.values.indexing import row_count, subset
from variates.recipes.values.replacing import replace
from variates.recipes.values.row_names import row_labels
from variates.recipes.values.vectors import (
    ABSENT,
    LIST,
    NA,
    TEXT,
    Structured,
    Value,
    all_dimnames,
    count,
    data,
    dim_of,
    elements,
    extents,
    flag,
    grid,
    is_list,
    kind_of,
    length,
    make,
    matrix_of,
    names_along,
    names_of,
    numbers,
    objects,
    rank,
    recycled,
    structured,
)
from variates.runtime.lock import load

builtin("row")(lambda x: matrix_of(np.indices(extents(x))[0] + 1))
builtin("col")(lambda x: matrix_of(np.indices(extents(x))[1] + 1))
builtin("drop")(lambda x: subset(x, [ABSENT] * len(x.dim)) if length(x) >= 0 and dim_of(x) else x)


def _filled(value: Value, size: int) -> Array:
    if kind_of(value) in ("data.frame", "factor"):
        raise Unsupported("It takes a vector. Use as.matrix or as.vector.")
    current().check_size(size, data(value))
    return recycled(data(value), size) if length(value) else blanks(data(value), size)


@builtin()
def matrix(
    data: Value = NA, nrow: Value = ABSENT, ncol: Value = ABSENT, byrow: Value = False, dimnames: Value = None
) -> Value:
    size = length(data)
    rows = (
        count(nrow, "'nrow'") if nrow is not ABSENT else size if ncol is ABSENT else -(-size // count(ncol))
    )
    columns = count(ncol, "'ncol'") if ncol is not ABSENT else 1 if nrow is ABSENT else -(-size // rows)
    cells = _filled(data, rows * columns)
    result = Structured(
        cells.reshape(rows, columns).ravel("F") if flag(byrow) else cells,
        None,
        (rows, columns),
        is_list=is_list(data),
    )
    return result if dimnames is None else with_dimnames(result, dimnames)


builtin("mat.or.vec")(lambda nr, nc: make(data(matrix(0.0, nr))) if count(nc) == 1 else matrix(0.0, nr, nc))


@builtin()
def array(data: Value = NA, dim: Value = ABSENT, dimnames: Value = None) -> Value:
    shape = (length(data),) if dim is ABSENT else tuple(count(size) for size in elements(dim))
    cells = _filled(data, math.prod(shape))
    if len(shape) == 1 and dimnames is None:
        return make(cells, None, is_list(data))
    return with_dimnames(
        Structured(cells, None, shape if len(shape) > 1 else None, is_list=is_list(data)), dimnames
    )


@builtin("as.matrix", "data.matrix")
def as_matrix(x: Value) -> Value:
    if kind_of(x) == "data.frame":
        if any(rank(column) >= TEXT or kind_of(column) for column in data(x)):
            raise Unsupported("The data frame has columns that are not numbers. Leave them out.")
        return Structured(
            data(combine([data(column) for column in data(x)])),
            None,
            (row_count(structured(x)), length(x)),
            (row_labels(structured(x)), names_of(x)),
        )
    if len(dim_of(x) or ()) == 2:
        return x
    if (extra := getattr(x, "extra", None)) and "Labels" in extra:  # distances
        return matrix_of(load("scipy.spatial.distance").squareform(data(x)), (extra["Labels"],) * 2)
    return Structured(_filled(x, length(x)), None, (length(x), 1), (names_of(x), None), is_list=is_list(x))


@builtin("t")
def transpose(x: Value) -> Value:
    if len(dim_of(x) or ()) > 2:
        raise Fault("t needs a matrix. Use aperm.")
    x = as_matrix(x)
    return Structured(
        grid(x).ravel(),
        None,
        extents(x)[::-1],
        all_dimnames(x)[::-1],
        is_list=is_list(x),
        kind=kind_of(x),
        titles=(titles := structured(x).titles) and titles[::-1],
    )


@builtin()
def aperm(a: Value, perm: Value = None) -> Value:
    axes = (
        list(range(len(extents(a))))[::-1] if perm is None else [count(axis) - 1 for axis in elements(perm)]
    )
    return matrix_of(grid(a).transpose(axes), tuple(names_along(a, axis) for axis in axes))


@builtin()
def diag(x: Value = ABSENT, nrow: Value = ABSENT, ncol: Value = ABSENT) -> Value:
    if dim_of(x):
        rows, columns = structured(x).dimnames or (None, None)
        named = rows is not None and columns is not None and np.array_equal(rows, columns)
        return make(np.diagonal(grid(x)).copy(), rows if named else None)
    if x is ABSENT or (length(x) == 1 and nrow is ABSENT and ncol is ABSENT):
        x, nrow = 1.0, nrow if x is ABSENT else x
    height = length(x) if nrow is ABSENT else count(nrow)
    width = height if ncol is ABSENT else count(ncol)
    current().check_size(height * width)
    cells = np.zeros((height, width))
    np.fill_diagonal(cells, recycled(numbers(x), min(height, width)))
    return matrix_of(cells, (names_of(x), names_of(x)) if height == width == length(x) else None)


@builtin("diag<-")
def with_diagonal(x: Value, value: Value) -> Value:
    return replace(x, [np.arange(min(extents(x))) * (extents(x)[0] + 1) + 1], value)


def bound_as_columns(values: Sequence[Value], tags: Sequence[str]) -> Value:
    parts = [(value, tag) for value, tag in zip(values, tags, strict=True) if length(value) or dim_of(value)]
    if not parts:
        return None
    heights = {extents(value)[0] for value, _ in parts if dim_of(value)} or {
        max(length(value) for value, _ in parts)
    }
    if len(heights) > 1 or any(len(dim_of(value) or ()) > 2 for value, _ in parts):
        raise Fault("The matrices to be joined do not match in size. Check their rows and columns.")
    (height,), top = heights, max(rank(value) for value, _ in parts)
    current().check_size(
        sum(length(v) if dim_of(v) else height for v, _ in parts), objects([]) if top >= TEXT else None
    )
    cells = np.concatenate([cast(v, top) if dim_of(v) else recycled(cast(v, top), height) for v, _ in parts])
    sides = [
        (structured(v).dimnames or (None, None)) if dim_of(v) else (names_of(v), [tag] if tag else None)
        for v, tag in parts
    ]
    widths = [extents(v)[1] if dim_of(v) else 1 for v, _ in parts]
    rows = next((side[0] for side in sides if side[0] is not None and len(side[0]) == height), None)
    columns = None
    if any(side[1] is not None for side in sides):
        columns = objects(
            [
                n
                for (_, own), width in zip(sides, widths, strict=True)
                for n in ([""] * width if own is None else own)
            ]
        )
    return Structured(tidy(cells), None, (height, sum(widths)), (rows, columns), is_list=top == LIST)


def bound_as_rows(values: Sequence[Value], tags: Sequence[str]) -> Value:
    turned = bound_as_columns([transpose(value) if dim_of(value) else value for value in values], tags)
    return turned and transpose(turned)


@builtin()
def scale(x: Value, center: Value = True, scale: Value = True) -> Value:
    x = as_matrix(x)
    cells = numbers(x).reshape(extents(x), order="F")
    if np.isnan(cells).any():
        raise Unsupported("It takes no NA.")
    if center is not False:
        cells = cells - numbers(BUILTINS["colMeans"].function(x) if center is True else center)
    if scale is not False:
        cells = cells / (
            np.sqrt(np.square(cells).sum(axis=0) / max(len(cells) - 1, 1))
            if scale is True
            else numbers(scale)
        )
    return matrix_of(cells, structured(x).dimnames)


def _below_diagonal(x: Value, reach: int) -> Array:
    rows, columns = extents(as_matrix(x))
    return np.tri(rows, columns, reach, bool)


builtin("upper.tri")(lambda x, diag=False: matrix_of(~_below_diagonal(x, -flag(diag))))
builtin("lower.tri")(lambda x, diag=False: matrix_of(_below_diagonal(x, flag(diag) - 1)))
