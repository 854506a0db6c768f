"""Data frames, without their row names; and cbind and rbind, which name columns after variables."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from variates.recipes.builtins.factors import factor
from variates.recipes.builtins.matrices import bound_as_columns, bound_as_rows
from variates.recipes.builtins.ordering import unique
from variates.recipes.faults import Needed, Skipped, Unsupported
from variates.recipes.interpreter.functions import (
    BUILTINS,
    Dots,
    builtin,
    tagged,
)
from variates.recipes.interpreter.scope import Promise, opened, scope_under
from variates.recipes.machine import current
from variates.recipes.syntax.deparse import deparse
from variates.recipes.syntax.parser import Node
from variates.recipes.values.coercion import combine, texts
from variates.recipes.values.indexing import pick, places, row_count
from variates.recipes.values.replacing import as_column, replace_member
from variates.recipes.values.row_names import are_known, has_row_names, unknown_names, with_row_names
from variates.recipes.values.times import shared_times, timed
from variates.recipes.values.vectors import (
    ABSENT,
    TEXT,
    Structured,
    Value,
    all_dimnames,
    data,
    dim_of,
    elements,
    flag,
    grid,
    is_list,
    kind_of,
    length,
    list_of,
    names_along,
    names_of,
    rank,
    simple,
    structured,
    truths,
)

_LONGEST_NAME = 60  # past which R breaks an expression into lines


def frame_of(
    values: Sequence[Value], tags: Sequence[str], stem: str = "X", checks_names: bool = True
) -> Structured:
    columns, names = [], []
    for value, tag, given in zip(values, tags, [bool(tag) for tag in tags], strict=True):
        if kind_of(value) == "table":
            value, tag, given = _counts(structured(value)), "", False
        if kind_of(value) not in ("", "factor", "data.frame") or len(dim_of(value) or ()) > 2:
            raise Unsupported("This cannot be a column. Use as.vector.")
        if dim_of(value):
            parts, inner = (
                [simple(c.copy()) for c in grid(value).T],
                names_along(value, 1),
            )
        else:
            parts, inner = (
                (list(value.data), value.names)
                if is_list(value)
                else ([value] * (length(value) >= 0 and value is not None), [""])
            )
        own = (
            [f"{'' if given else stem}{i}" for i in range(1, len(parts) + 1)]
            if inner is None
            else list(inner)
        )
        names += [f"{tag}.{name}" if given and len(parts) > 1 else tag or name for name in own[: len(parts)]]
        columns += parts
    height = max(map(length, columns), default=0)
    current().check_size(height * len(columns))
    if checks_names:
        names = _made_unique([_as_a_name(name) if are_known([name]) else name for name in names])
    frame = list_of([as_column(column, height) for column in columns], names, "data.frame")
    return with_row_names(frame, any(_names_rows(value) for value in values if kind_of(value) != "table"))


def _as_a_name(text: str | None) -> str:
    return re.sub(r"[^\w.]", ".", re.sub(r"^(?=[^\w.]|[0-9_]|\.[0-9])", "X", text or ""))


def _made_unique(names: list[str]) -> list[str]:
    seen, made = Counter[str](), []
    for name in names:
        made.append(f"{name}.{seen[name]}" if seen[name] and name else name)
        seen[name] += 1
    return made


def _counts(table: Structured) -> Value:
    """A row for each cell: its levels, and its count."""
    sides = [table.names] if table.dim is None else list(all_dimnames(table))
    if table.titles is None or any(side is None for side in sides):
        raise Unsupported("This table's headings were not kept. Use as.vector.")
    titles = tuple(title or f"Var{place}" for place, title in enumerate(table.titles or [""] * len(sides), 1))
    levels = structured(expand_grid(Dots(sides, titles)))
    return list_of([*levels.data, simple(table.data)], [*titles, "Freq"], "data.frame")


def _written_tags(dots: Dots, values: Sequence[Value]) -> list[str]:
    """A vector that is given no name is named after its expression."""
    return [
        name or ("" if dim_of(value) or is_list(value) else _written(argument, value))
        for value, argument, name in zip(values, *dots, strict=True)
    ]


def _written(argument: Value, value: Value) -> str:
    node = argument.node if type(argument) is Promise else Node("constant", value, 0)
    text = deparse(node)
    return text if text and len(text) <= _LONGEST_NAME else str(unknown_names(1)[0])


def _names_rows(value: Value) -> bool:
    if dim_of(value):
        return names_along(value, 0) is not None
    if is_list(value):
        return has_row_names(value) or any(names_of(member) is not None for member in value.data)
    return names_of(value) is not None


def _deferring(make_it: Callable[[], Value]) -> Value:
    try:
        return make_it()
    except Unsupported as error:
        return error.skipped if isinstance(error, Needed) else Skipped(error.message, None)


@builtin("data.frame", lazy=True)
def data_frame(
    dots: Dots, stringsAsFactors: Value = False, row_names: Value = None, check_names: Value = True
) -> Value:
    values = list(map(opened, dots.values))
    tags, checks = _written_tags(dots, values), opened(check_names) is not False
    if flag(opened(stringsAsFactors)):
        values = [factor(v) if type(v) is not Skipped and rank(v) == TEXT else v for v in values]
    if row_names is None:
        return _deferring(lambda: frame_of(values, tags, "X", checks))
    if length(labels := opened(row_names)) == 1:
        return Skipped("'row.names' cannot name a column here. Leave it out.", None)
    return _deferring(lambda: with_row_names(frame_of(values, tags, "X", checks), labels is not None))


@builtin(lazy=True)
def as_data_frame(x: Value, dots: Dots) -> Value:
    value, *options = map(opened, (x, *dots.values))
    if options:
        return Skipped("In as.data.frame: it takes no options. Leave them out.", None)
    tags = _written_tags(Dots([x], ("",)), [value])
    return (
        value if kind_of(value) == "data.frame" else _deferring(lambda: frame_of([value], tags, "V", False))
    )


@builtin(lazy=True)
def cbind(dots: Dots) -> Value:
    values, tags = tagged(dots)
    if any(kind_of(value) == "data.frame" for value in values):
        return _deferring(lambda: frame_of(values, _written_tags(dots, values), "", False))
    return _deferring(
        lambda: (
            timed(bound_as_columns(values, tags), shared_times(values))
            if "deparse.level" not in tags
            else _no_options()
        )
    )


@builtin(lazy=True)
def rbind(dots: Dots) -> Value:
    values, tags = tagged(dots)
    if any(kind_of(value) == "data.frame" for value in values):
        named = any(dots.names) or any(map(has_row_names, values))
        return _deferring(
            lambda: with_row_names(structured(_stacked([value for value in values if length(value)])), named)
        )
    return _deferring(lambda: bound_as_rows(values, tags) if "deparse.level" not in tags else _no_options())


def _no_options() -> Value:
    raise Unsupported("'deparse.level' is not supported. Leave it out.")


def _stacked(values: Sequence[Value]) -> Value:
    values = [value for value in values if kind_of(value) != "data.frame" or row_count(structured(value))]
    if not values:
        return list_of([], (), "data.frame")
    if any(map(dim_of, values)):
        raise Unsupported("A matrix cannot be stacked on a data frame. Use as.data.frame.")
    names = next((names_of(value) for value in values if kind_of(value) == "data.frame"), None)
    rows = [
        [value.data[i] for i in places(names, 0, value.names) if i >= 0]
        if is_list(value) and value.names is not None and names is not None
        else elements(value)
        for value in values
    ]
    if len({len(row) for row in rows}) != 1 or names is None or len(rows[0]) != names.size:
        raise Unsupported("The rows to be stacked must have the columns of a data frame that has rows.")
    return list_of([combine(column) for column in zip(*rows, strict=True)], names, "data.frame")


@builtin()
def expand_grid(dots: Dots, stringsAsFactors: Value = True) -> Value:
    if any(map(is_list, dots.values)):
        raise Unsupported("It takes vectors.")
    sizes = [length(value) for value in dots.values]
    current().check_size(math.prod(sizes) * len(sizes))
    at = np.unravel_index(np.arange(math.prod(sizes)), sizes, order="F")
    sides = [factor(v, unique(v)) if rank(v) == TEXT and flag(stringsAsFactors) else v for v in dots.values]
    names = [name or f"Var{i}" for i, name in enumerate(dots.names, 1)]
    return list_of(
        [as_column(pick(side, each), each.size) for side, each in zip(sides, at, strict=True)],
        names,
        "data.frame",
    )


def evaluated_in(members: Value, argument: Value) -> Value:
    """An argument's expression, with a list's members as variables."""
    if type(argument) is not Promise or argument.code is None:
        return opened(argument)
    inner = scope_under(argument.scope)
    if length(members) and names_of(members) is not None:
        inner.update(zip(texts(names_of(members))[::-1], data(members)[::-1], strict=True))
    return argument.code(inner)


builtin("with", lazy=True)(lambda data, expr: evaluated_in(opened(data), expr))


@builtin("subset", lazy=True)
def subset_(x: Value, subset: Value, select: Value = ABSENT) -> Value:
    if type(x := opened(x)) is Skipped or select is not ABSENT or dim_of(x):
        return x if type(x) is Skipped else Skipped("In subset: it takes only a condition. Use [.", None)
    kept = np.flatnonzero(truths(evaluated_in(x if is_list(x) else None, subset)) == 1)
    return (
        BUILTINS["["].function(x, Dots([kept + 1, ABSENT]), False)
        if kind_of(x) == "data.frame"
        else pick(x, kept)
    )


@builtin(lazy=True)
def transform(dots: Dots) -> Value:
    frame = changed = opened(dots.values[0])
    for argument, name in zip(dots.values[1:], dots.names[1:], strict=True):
        changed = replace_member(changed, name, evaluated_in(frame, argument))
    return changed
