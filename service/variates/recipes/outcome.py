"""What a run leaves: its draws, and what else was asked for."""

from typing import NamedTuple

import numpy as np

from variates.arrays import Array
from variates.contract import bodies
from variates.distributions.base.law import Note
from variates.errors import quoted
from variates.recipes.faults import Fault, OverLimit, Skipped, Unsupported
from variates.recipes.values.coercion import texts
from variates.recipes.values.row_names import are_known
from variates.recipes.values.vectors import (
    TEXT,
    Structured,
    Value,
    dim_of,
    is_list,
    kind_of,
    length,
    missing_in,
    numeric,
    rank,
)
from variates.runtime import work
from variates.sampling.tables import Column, Table

_MOST_TEXT = 10**8


class Result(NamedTuple):
    draws: Array  # a label is its place among the labels, from 1
    labels: list[str] | None = None
    frame: Table | None = None  # if it was a data frame, whose columns of numbers are then the draws


class Outcome(NamedTuple):
    result: Result | None  # None only if the caller can do without
    uniforms_used: int | None
    own_seed: int | None
    notes: list[Note]
    output: str = ""
    variables: tuple[bodies.Variable, ...] = ()
    figures: tuple[bytes, ...] = ()

    @property
    def draws(self) -> Array:
        assert self.result
        return self.result.draws

    @property
    def labels(self) -> list[str] | None:
        return self.result.labels if self.result else None


def result_of(value: Value, name: str | None, line: int, *, is_needed: bool) -> Result | None:
    """`name` is None for the last expression, which may hold no draws unless they are needed."""
    try:
        return _result(value, name, line)
    except Fault as fault:
        if is_needed or name is not None:
            fault.needs = "result" if name is None else None
            raise
        return None


def _result(value: Value, name: str | None, line: int) -> Result:
    what = "The last expression" if name is None else quoted(name)
    cure = "Name the variable that holds the draws under 'result'."
    if type(value) is Skipped and name is None and not value.bug:
        raise Unsupported(f"{what} gives no draws: {value.reason} {cure}", value.line)
    if kind_of(value) == "histogram" and name is None:
        raise Unsupported(f"{what} gives no draws: it is a histogram. {cure}", line)
    if type(value) is Structured and value.kind == "data.frame" and value.data.size:
        return _of_frame(value, what)
    if is_list(value) or callable(value) or not length(value) or len(dim_of(value) or ()) > 2:
        held = (
            "a function"
            if callable(value)
            else "a list"
            if is_list(value)
            else "an array"
            if length(value)
            else "empty"
        )
        members = f" For a member of a list, write {name or 'x'}$name." if is_list(value) else ""
        raise Fault(
            f"{what} is {held}, not a vector or matrix of draws. {cure}{members}", None if name else line
        )
    array, labels = _coded(value, what)
    return Result(np.ascontiguousarray(array.reshape(dim_of(value) or -1, order="F")), labels)


def _coded(value: Value, what: str) -> tuple[Array, list[str] | None]:
    is_labelled = rank(value) == TEXT or kind_of(value) == "factor"
    array = texts(value) if is_labelled else numeric(value)
    if (bad := missing_in(array) if is_labelled else ~np.isfinite(array)).any():
        raise Fault(
            f"{what} has NA, NaN or an infinity at place {np.argmax(bad) + 1}. Find why the code leaves it."
        )
    if not is_labelled:
        return array.astype(float if array.dtype.char == "d" else np.int64), None
    _check_text(array, what)
    distinct, places = np.unique(array, return_inverse=True)
    return (places + 1).astype(np.int64), distinct.tolist()


def _of_frame(frame: Structured, what: str) -> Result:
    if not length(frame.data[0]):
        raise Fault(f"{what} is a data frame with no rows. Find why the code leaves it empty.")
    names = [""] * frame.data.size if frame.names is None else frame.names.tolist()
    names = [name if name and are_known([name]) else f"x{place}" for place, name in enumerate(names, 1)]
    names = [name if names.count(name) == 1 else f"{name}.{place}" for place, name in enumerate(names, 1)]
    arrays, labels = zip(
        *(_coded(each, f"{what}, in {quoted(n)},") for each, n in zip(frame.data, names, strict=True)),
        strict=True,
    )
    table = Table(list(map(Column, names, (array.dtype for array in arrays), labels)), list(arrays))
    if numbers := [array for array, own in zip(arrays, labels, strict=True) if own is None]:
        return Result(np.column_stack(numbers), None, table)
    return Result(arrays[0], labels[0], table)


def _check_text(labels: Array, what: str) -> None:
    """Copies of one text share its memory here, but each is written out in full."""
    if (size := labels.size * max(map(len, labels))) > _MOST_TEXT:
        raise OverLimit(
            f"{what} could take {size:,} characters to write, and the limit is {_MOST_TEXT:,}. Use "
            f"shorter labels."
        )
    work.expect(0, 4 * size, field="code")
