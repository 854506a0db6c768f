"""Finding the answer in what a student's code gives, which may hold diagnostics beside it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from variates.arrays import Array
from variates.scripts.values import Value

_MOST_READINGS, _RECORD = 5, 4
_OF_DRAWS = re.compile(
    r"(samples?|draws?|values?|variates?|chain|path|accepted|results?|x|xs|z)", re.IGNORECASE
)
_OF_A_FIGURE = re.compile(r"(est\w*|mean|value|result|integral|draw|x|\w*hat|objective)", re.IGNORECASE)


class Reading(NamedTuple):
    name: str  # of the member; empty for the whole
    array: Array
    is_clear: bool = True  # whether it may be passed with no person's look


def _cells(value: Value) -> Array | None:
    """A factor's levels may be numbers."""
    if value.labels:
        with suppress(ValueError):
            return np.array(value.labels, float).reshape(value.shape)
    return value.array


def _whole(value: Value) -> Array | None:
    """Members of one size together: a table's columns, a record's figures, or a list of rows."""
    members = value.members or []
    with suppress(ValueError):  # shares by value, which a dict may hold in any order
        members = sorted(members, key=lambda member: float(member[0]))
    found = [_whole(member) if member.is_vector else _cells(member) for _, member in members]
    arrays = [array.ravel() for array in found if array is not None and array.dtype != object]
    if len(arrays) < 2 or len({array.size for array in arrays}) > 1:
        return None
    return np.stack(arrays, axis=int(any(key for key, _ in members))).squeeze()


def _parts(value: Value, name: str = "") -> Iterator[Reading]:
    if (array := _cells(value)) is not None:
        yield Reading(name, array.squeeze())
    for place, (key, member) in enumerate(value.members or (), 1):
        yield from _parts(member, f"{name}${key or place}".lstrip("$"))
    if (whole := _whole(value)) is not None:
        yield Reading(name, whole)


def _ranked(found: list[Reading], likely: re.Pattern[str], first_is_clear: bool) -> list[Reading]:
    named = [each for each in found if likely.fullmatch(each.name.rpartition("$")[2])]
    if len(found) == 1 or len(named) == 1:
        best, first_is_clear = (named or found)[0], True
        found = [best, *(each for each in found if each is not best)]
    return [each._replace(is_clear=first_is_clear and not i) for i, each in enumerate(found[:_MOST_READINGS])]


def as_sample(value: Value, n: int, width: int | None) -> list[Reading]:
    """The likeliest first. `width` is that of one draw, or None for a single number."""
    found = []
    for name, array, _ in _parts(value):
        if width and array.ndim >= 2:
            rows = array.reshape(len(array), -1)
            found += [Reading(name, each) for each in (rows, rows.T) if each.shape[1] == width][:1]
        elif not width and array.ndim <= 1:
            found.append(Reading(name, np.atleast_1d(array)))
        elif not width and array.ndim == 2 and not value.members and min(array.shape) <= _RECORD:
            columns = array.T if len(array) > _RECORD else array
            found += [Reading(f"column {place}", column) for place, column in enumerate(columns, 1)]
    longest = max((len(each.array) for each in found), default=0)
    length = n if any(len(each.array) == n for each in found) else longest
    if value.members and length < 2:
        return []
    return _ranked([each for each in found if len(each.array) == length], _OF_DRAWS, False)


def as_figure(value: Value, size: int) -> list[Reading]:
    """Those with `size` values. Of an estimate and its error, the estimate comes first by custom."""
    found = [each for each in _parts(value) if each.array.size == size]
    if size == 1 and not found and (array := value.array) is not None and array.size <= _RECORD:
        found = [Reading(str(place), np.array(cell)) for place, cell in enumerate(array.flat, 1)]
    return _ranked(found, _OF_A_FIGURE, True)


def as_anything(value: Value) -> list[Reading]:
    """For a solution, or a sequence of any length: the largest parts."""
    found = list(_parts(value))
    largest = max((each.array.size for each in found), default=0)
    return _ranked([each for each in found if each.array.size == largest], _OF_DRAWS, False)


def described(value: Value) -> str:
    if (array := value.array) is not None:
        return f"{' × '.join(map(str, array.shape)) or 1} {'numbers' if value.labels is None else 'texts'}"
    return f"a list of {len(value.members)}" if value.members is not None else value.other or "nothing"
