"""Reading with [, [[ and $."""

import math
from collections.abc import Sequence

import numpy as np

from variates.arrays import Array
from variates.errors import quoted, suggest
from variates.recipes.faults import Fault, Skipped, Unsupported
from variates.recipes.machine import current
from variates.recipes.values.coercion import blanks, tidy
from variates.recipes.values.row_names import has_row_names, known, with_row_names
from variates.recipes.values.times import timed, times_of
from variates.recipes.values.vectors import (
    ABSENT,
    TEXT,
    Structured,
    Value,
    data,
    dim_of,
    extents,
    grid,
    is_list,
    kind_of,
    length,
    list_of,
    make,
    names_of,
    rank,
    recycled,
    simple,
    structured,
)

WHOLE_KINDS = ("", "factor", "table", "data.frame")  # of the others we compute only some members


def places(index: Value, size: int, names: Array | None) -> Array:
    """From 0. NA and unknown names give −1, and a place may lie past the end."""
    if index is ABSENT:
        return np.arange(size)
    array = data(index)
    code = array.dtype.char
    if is_list(index):
        raise Fault("A list cannot be an index. Use unlist.")
    if code == "O":
        first = {} if names is None else {name: i for i, name in reversed(list(enumerate(names))) if name}
        if names is not None and not all(name in first for name in array):
            known(names)
        return np.array([first.get(name, -1) for name in array], np.int64)
    if code in "?f":
        mask = recycled(array, size) if 0 < array.size < size else array
        chosen = np.flatnonzero(mask)
        return chosen if code == "?" else np.where(np.isnan(mask[chosen]), -1, chosen)
    if not array.size or (code != "d" and array.min() > 0):
        return array.astype(np.int64, copy=False) - 1
    missing = ~(np.abs(array) < 2**53)
    whole = np.where(missing, 0, array).astype(np.int64)
    if whole.min() >= 0:
        return whole[(whole > 0) | missing] - 1
    if whole.max() > 0 or missing.any():
        raise Fault(
            "Negative indices cannot be mixed with positive ones or NA. Write -(1:k) to drop the first k."
        )
    kept = np.ones(size + 1, bool)
    kept[-whole[-whole <= size]] = False
    return np.flatnonzero(kept[1:])


def _taken(array: Array, at: Array) -> Array:
    if not at.size or (at.min() >= 0 and at.max() < array.size):
        return tidy(array[at])
    return np.append(array, blanks(array, 1))[np.where(at < array.size, at, -1)]


def pick(value: Value, at: Array) -> Value:
    """The elements at these places, with their names."""
    if type(value) is not Structured:
        return None if value is None else simple(_taken(data(value), at))
    current().check_size(at.size, value.data if value.names is None else value.names)
    taken, names = _taken(value.data, at), None if value.names is None else _taken(value.names, at)
    if value.kind == "factor" or (value.kind == "table" and value.dim is None and at.size > 1):
        return Structured(taken, names, kind=value.kind, levels=value.levels, titles=value.titles)
    return make(taken, names, value.is_list)


def cell_places(value: Value, index: Value) -> Array | None:
    """For a numeric matrix with one column for each axis, whose rows name single cells."""
    dim, shape = dim_of(value), dim_of(index)
    if not dim or not shape or shape[1:] != (len(dim),) or data(index).dtype.char in "?f":
        return None
    if rank(index) >= TEXT or not (data(index) >= 1).all():
        raise Unsupported("A matrix that names cells must hold numbers from 1 up.")
    cells = grid(index).astype(np.int64) - 1
    if (cells >= dim).any():
        raise out_of_bounds()
    return np.ravel_multi_index(tuple(cells.T), dim, order="F")


def out_of_bounds() -> Fault:
    return Fault("A subscript is out of bounds. Check it against the size and the names.")


def axis_places(value: Value, indices: Sequence[Value]) -> list[Array]:
    dim = dim_of(value)
    if dim is None or len(dim) != len(indices):
        data(value)
        raise Fault(f"There are {len(indices)} subscripts for {len(dim or (1,))} dimensions. Match them.")
    chosen = list(map(places, indices, dim, structured(value).dimnames or [None] * len(dim)))
    for index, at, size in zip(indices, chosen, dim, strict=True):
        if at.size and (at.max() >= size or at.min() < 0):
            raise (
                out_of_bounds()
                if at.max() >= size or rank(index) == TEXT
                else Unsupported("A subscript is NA.")
            )
    current().check_size(math.prod(at.size for at in chosen), data(value))
    return chosen


def subset(value: Value, indices: Sequence[Value], drop: bool = True) -> Value:
    if value is None or not indices or (len(indices) == 1 and indices[0] is ABSENT):
        return value
    if kind_of(value) == "data.frame":
        return _part_of_frame(structured(value), indices, drop)
    if len(indices) == 1:
        at = cell_places(value, indices[0])
        if at is None:
            at = places(indices[0], length(value), names_of(value))
        if kind_of(value) not in WHOLE_KINDS and (rank(indices[0]) != TEXT or (at < 0).any()):
            raise Unsupported("Only some parts of this result are computed. Take one by its name.")
        return pick(value, at)
    return timed(_block(value, indices, drop), times_of(value) if indices[0] is ABSENT else None)


def _block(value: Value, indices: Sequence[Value], drop: bool) -> Value:
    chosen = axis_places(value, indices)
    cells = grid(value)
    for axis in sorted(range(len(chosen)), key=lambda axis: chosen[axis].size):
        cells = cells if indices[axis] is ABSENT else cells.take(chosen[axis], axis)
    flat = tidy(cells.ravel("F"))
    labels = [
        None if side is None else side[at]
        for side, at in zip(structured(value).dimnames or (), chosen, strict=False)
    ]
    axes = [axis for axis, at in enumerate(chosen) if at.size != 1 or not drop]
    if len(axes) > 1:
        dimnames = tuple(labels[axis] for axis in axes) if labels else None
        return Structured(
            flat,
            None,
            tuple(cells.shape[axis] for axis in axes),
            dimnames,
            is_list=is_list(value),
            kind=kind_of(value),
            titles=(titles := structured(value).titles) and tuple(titles[axis] for axis in axes),
        )
    named = [side for side in ([labels[axes[0]]] if axes and labels else labels) if side is not None]
    return make(flat, named[0] if len(named) == 1 else None, is_list(value))


def row_count(frame: Structured) -> int:
    return length(frame.data[0]) if frame.data.size else 0


def _part_of_frame(frame: Structured, indices: Sequence[Value], drop: bool) -> Value:
    if len(indices) > 2 or any(dim_of(index) for index in indices):
        raise Unsupported("A data frame takes one subscript for its rows and one for its columns.")
    at = places(indices[-1], frame.data.size, frame.names)
    if at.size and (at.min() < 0 or at.max() >= frame.data.size):
        raise Fault("The data frame has no such column. Check its name.")
    columns = list(frame.data[at])
    if len(indices) == 2 and indices[0] is not ABSENT:
        if rank(indices[0]) == TEXT:
            raise Unsupported("A data frame's row names are not kept. Take rows by number.")
        rows = places(indices[0], row_count(frame), None)
        columns = [pick(column, rows) for column in columns]
    if len(indices) == 2 and drop and len(columns) == 1:
        return columns[0]
    part = list_of(columns, () if frame.names is None else frame.names[at], "data.frame")
    return with_row_names(part, has_row_names(frame) or (len(indices) == 2 and indices[0] is not ABSENT))


def single_place(value: Value, indices: Sequence[Value]) -> int:
    if any(length(index) != 1 for index in indices) or not indices:
        raise Unsupported("[[ takes a single index here. Use [ for several.")
    if len(indices) > 1:
        return int(np.ravel_multi_index(tuple(axis_places(value, indices)), extents(value), order="F")[0])
    at = places(
        True if indices[0] is ABSENT else 1 if indices[0] is True else indices[0],
        length(value),
        names_of(value),
    )
    if at.size != 1:
        raise Fault("[[ must select one element. Check the index.")
    return int(at[0])


def element(value: Value, indices: Sequence[Value]) -> Value:
    if value is None:
        return None
    if kind_of(value) == "data.frame" and len(indices) == 2:
        return subset(value, indices)
    at, by_name = single_place(value, indices), len(indices) == 1 and rank(indices[0]) == TEXT
    if kind_of(value) not in WHOLE_KINDS and (at < 0 or not by_name):
        return _not_computed(structured(value), str(indices[0]))
    if not 0 <= at < length(value):
        if by_name and is_list(value):
            return None
        raise out_of_bounds()
    if is_list(value):
        return value.data[at]
    return pick(value if kind_of(value) == "factor" else data(value), np.array([at]))


def member(value: Value, name: str) -> Value:
    """$ takes a name's beginning too, if only one member has it."""
    if not is_list(value):
        if value is None:
            return None
        data(value)
        raise Fault(f"$ needs a list, and this is a vector. Write [{quoted(name)}].")
    names = [] if value.names is None else value.names.tolist()
    found = (
        [names.index(name)]
        if name in names
        else [i for i, own in enumerate(names) if own and own.startswith(name)]
    )
    if len(found) == 1:
        return value.data[found[0]]
    return None if value.kind in WHOLE_KINDS else _not_computed(value, name)


def _not_computed(value: Structured, name: str) -> Skipped:
    names = [] if value.names is None else value.names
    return Skipped(f"The part {quoted(name)} of this result is not computed. {suggest(name, names)}", None)
