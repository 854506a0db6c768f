"""Python's values in the form that a reply carries, and the reverse."""

from __future__ import annotations

import importlib
import itertools
import numbers
import sys
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

_MOST_MEMBERS, _DEEPEST, _MOST_YIELDED = 200, 3, 10**6
_RECORD = 4  # a tuple of up to this many is a record, such as an estimate and its error
_SAMPLED = 500


def given(names: dict[str, Any]) -> dict[str, Any]:
    """Lists of numbers become arrays, where there is numpy."""
    found = dict(names)
    for name, value in names.items():
        if isinstance(value, list) and "numbers" in (_nested(value) or {}):
            with suppress(ImportError):
                found[name] = importlib.import_module("numpy").array(value)
    return found


def _nested(value: Any) -> dict[str, Any] | None:
    """Lists of one depth and length throughout, of numbers or of texts."""
    shape: list[int] = []
    cells = [value]
    while cells:
        if not set(map(type, cells)) <= {float, int}:
            cells = [cell.tolist() if hasattr(cell, "tolist") else cell for cell in cells]
        if not all(isinstance(cell, (list, tuple)) for cell in cells):
            break
        if len({len(cell) for cell in cells}) > 1 or len(shape) > _DEEPEST:
            return None
        shape.append(len(cells[0]))
        cells = list(itertools.chain.from_iterable(cells))
    kinds = set(map(type, cells))
    if kinds and all(issubclass(kind, str) for kind in kinds):
        return {"labels": cells, "shape": shape}
    if any(issubclass(kind, (str, bytes)) for kind in kinds):
        return None
    try:
        floats = [float("nan") if cell is None and shape else float(cell) for cell in cells]
    except (TypeError, ValueError, OverflowError):
        return None
    return {
        "numbers": floats,
        "shape": shape,
        "is_whole": all(issubclass(k, numbers.Integral) for k in kinds),
    }


def _members(value: Any) -> list[tuple[Any, Any]] | None:
    if hasattr(value, "_asdict"):
        return list(value._asdict().items())
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        return list(value.items())
    if isinstance(value, tuple) and len(value) <= _RECORD:
        return [("", member) for member in value]
    is_series = hasattr(value, "items") and hasattr(value, "index")
    if is_series and 1 < len(value) <= 20 and list(value.index) != list(range(len(value))):
        return list(value.items())
    return None


def described(value: Any, depth: int = 0) -> dict[str, Any]:
    if type(value) in (float, int) and abs(value) < 1e300:
        return {"numbers": [value], "shape": [], "is_whole": type(value) is int}
    if value is None or callable(value) or depth > _DEEPEST:
        return {"other": "nothing" if value is None else "a function" if callable(value) else "a list"}
    if isinstance(value, (Iterator, range, deque, type({}.values()))):
        value = list(itertools.islice(value, _MOST_YIELDED))
    members = _members(value)
    if members is None and (cells := _nested(value)):
        return cells
    if members is None and isinstance(value, (list, tuple)):
        members = [("", member) for member in value[:_MOST_MEMBERS]]
    elif members is None and type(value).__module__ == "__main__" and hasattr(value, "__dict__"):
        members = list(vars(value).items())
    if members is None:
        return {"other": type(value).__name__[:200]}
    listed = [[str(name), described(member, depth + 1)] for name, member in members[:_MOST_MEMBERS]]
    is_table = hasattr(value, "columns")
    return {"members": listed, "is_table": is_table, "is_vector": hasattr(value, "index") and not is_table}


def shape_of(value: Any) -> list[int] | None:
    """Of one that holds numbers."""
    with suppress(Exception):
        if hasattr(value, "columns"):
            return list(value.shape)
        if not callable(value) and "numbers" in (cells := _nested(value) or {}):
            return list(cells["shape"]) or [1]
    return None


def fingerprint(value: Any) -> object:
    """It changes when the value is replaced, and nearly always when it is changed in place."""
    numpy = sys.modules.get("numpy")
    with suppress(Exception):
        if numpy and isinstance(value, numpy.ndarray):
            return id(value), hash(value.flat[:: value.size // _SAMPLED + 1].tobytes())
        if isinstance(value, list):
            return id(value), len(value), hash(tuple(map(id, value[:: len(value) // _SAMPLED + 1])))
        if isinstance(value, (dict, set)) or hasattr(type(value), "columns"):
            return id(value), len(value), getattr(value, "shape", None)
    return id(value)
