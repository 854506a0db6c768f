"""Writing with [, [[ and $. Each gives a new value."""

from collections.abc import Sequence

import numpy as np

from variates.arrays import Array
from variates.recipes.faults import Fault, Unsupported
from variates.recipes.values.coercion import blanks, cast, texts, tidy
from variates.recipes.values.indexing import axis_places, cell_places, pick, places, row_count, single_place
from variates.recipes.values.row_names import has_row_names, with_row_names
from variates.recipes.values.times import timed, times_of
from variates.recipes.values.vectors import (
    ABSENT,
    LIST,
    LOGICAL,
    TEXT,
    Structured,
    Value,
    data,
    dim_of,
    extents,
    is_list,
    kind_of,
    length,
    list_of,
    make,
    names_of,
    objects,
    rank,
    recycled,
    structured,
)


def _places_and_names(value: Value, index: Value) -> tuple[Array, Array | None]:
    """Unknown names are added at the end."""
    names, size = names_of(value), length(value)
    if index is not ABSENT and rank(index) == TEXT:
        known = set(() if names is None else names)
        added = [name for name in dict.fromkeys(data(index)) if name not in known]
        if not all(added):
            raise Unsupported("An empty or missing name cannot be assigned to. Give a name.")
        names = np.append(np.full(size, "", object) if names is None else names, objects(added))
    return places(index, size, names), names


def replace(value: Value, indices: Sequence[Value], new: Value) -> Value:
    if kind_of(value) == "data.frame":
        return _replace_in_frame(structured(value), indices, new)
    names = names_of(value)
    at: Array
    if len(indices) > 1:
        at = np.ravel_multi_index(np.ix_(*axis_places(value, indices)), extents(value), order="F").ravel("F")
        if length(new) and at.size % length(new):
            raise Fault(f"{length(new)} values cannot fill {at.size} cells of a matrix. Match their numbers.")
    elif not indices or (at := cell_places(value, indices[0])) is None:
        at, names = _places_and_names(value, indices[0] if indices else ABSENT)
    if value is None and not length(new):
        return None
    if new is None and is_list(value):
        return pick(value, np.setdiff1d(np.arange(length(value)), at))
    if at.size and not length(new):
        raise Fault("The replacement has no values. Check why it is empty.")
    if at.size and at.min() < 0:
        if length(new) > 1:
            raise Fault("A subscript is NA in an assignment of several values. Use which.")
        at = at[at >= 0]
    size = max(length(value), int(at.max(initial=-1)) + 1)
    if len(indices) == 1 and indices[0] is not ABSENT and rank(indices[0]) == LOGICAL:
        size = max(size, length(indices[0]))
    return _written(value, at, new, size, names)


def _written(value: Value, at: Array, new: Value, size: int, names: Array | None) -> Value:
    if kind_of(value) == "factor":
        new = places(texts(new), 0, structured(value).levels) + 1
        if not new.all():
            raise Unsupported("That is not a level of the factor. Add the level first.")
    top = max(rank(value), rank(new))
    old, fresh, grown = cast(value, top), cast(new, top), size - length(value)
    array = np.append(old, blanks(old, grown)) if grown else old
    array = array.astype(np.result_type(array, fresh))  # a copy
    if at.size:
        array[at] = fresh if fresh.size == 1 else recycled(fresh, at.size)
    array = tidy(array)
    if names is not None and names.size < size:
        names = np.append(names, np.full(size - names.size, "", object))
    if type(value) is not Structured or (grown and not value.extra and value.kind != "factor"):
        return make(array, names, top == LIST)
    result = value.holding(array)
    result.names, result.is_list = names, top == LIST
    return result


def replace_element(value: Value, indices: Sequence[Value], new: Value) -> Value:
    if kind_of(value) == "data.frame":
        return _replace_in_frame(
            structured(value), indices, list_of([new]) if len(indices) == 1 and new is not None else new
        )
    if value is None:
        value = list_of([])
    single_place(value, indices)
    if is_list(value):
        return replace(value, indices, None if new is None else list_of([new]))
    if length(new) != 1 or rank(new) == LIST:
        raise Fault("One element of a vector takes one value. Use a list, or [.")
    return replace(value, indices, new)


def replace_member(value: Value, name: str, new: Value) -> Value:
    if not is_list(value):
        value = Structured(cast(value, LIST), names_of(value), is_list=True)
    return replace_element(value, [name], new)


def as_column(value: Value, rows: int) -> Value:
    if is_list(value) or dim_of(value) or kind_of(value) == "table":
        raise Unsupported("A data frame's column must be a plain vector. Use as.vector.")
    if length(value) != rows and (not length(value) or rows % length(value)):
        raise Fault(f"A column of {length(value)} values does not fit {rows} rows. Match their lengths.")
    column = pick(value if kind_of(value) else data(value), np.arange(rows) % max(length(value), 1))
    return timed(column, times_of(value))


def _replace_in_frame(frame: Structured, indices: Sequence[Value], new: Value) -> Value:
    changed = _changed_frame(frame, indices, new)
    return with_row_names(changed, has_row_names(frame) or row_count(changed) != row_count(frame))


def _changed_frame(frame: Structured, indices: Sequence[Value], new: Value) -> Structured:
    if len(indices) not in (1, 2) or any(dim_of(index) for index in indices):
        raise Unsupported("A data frame takes one subscript for its rows and one for its columns.")
    at, names = _places_and_names(frame, indices[-1])
    columns, height = list(frame.data), row_count(frame)
    labels = [] if names is None else list(names)
    if new is None:
        kept = [j for j in range(len(columns)) if j not in at]
        return list_of([columns[j] for j in kept], [labels[j] for j in kept], "data.frame")
    if not at.size or at.min() < 0 or at.max() >= len(labels) or not columns:
        raise Unsupported(
            "New columns are added by name here, to a frame that has one. Use df$name <- values."
        )
    whole = len(indices) == 1 or indices[0] is ABSENT
    if not whole and rank(indices[0]) == TEXT:
        raise Unsupported("A data frame's row names are not kept. Take rows by number.")
    rows = np.arange(height) if whole else places(indices[0], height, None)
    if is_list(new):
        parts = list(recycled(new.data, at.size))
    elif at.size == 1:
        parts = [new]
    else:
        parts = list(recycled(data(new), at.size * rows.size).reshape(at.size, -1))
    columns += [None] * (len(labels) - len(columns))
    height = max(height, int(rows.max(initial=-1)) + 1)
    for j, part in zip(at.tolist(), parts, strict=True):
        columns[j] = as_column(part, height) if whole else replace(columns[j], [rows + 1], part)
    padded = [column if length(column) == height else pick(column, np.arange(height)) for column in columns]
    return list_of(padded, labels, "data.frame")
