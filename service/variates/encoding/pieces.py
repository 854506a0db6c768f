"""Answers that hold many draws, as JSON: whole, or in pieces between which other work can go on."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np
import orjson

from variates.arrays import Array, Fields
from variates.compiler import WIDE_VECTORS
from variates.encoding.decimals import decimals
from variates.encoding.json_text import dumps
from variates.runtime import work

PIECE_VALUES = 1 << 14
_MANY_OBJECTS, _MANY_DOUBLES = 64, 1000
_GAP = orjson.Fragment(b"[\0]")  # no other zero byte can be in JSON


def _as_decimals(items: Any, separator: bytes) -> bytes | None:
    """None where orjson would be as quick."""
    many = type(items) is np.ndarray and items.ndim == 1 and items.size >= _MANY_DOUBLES
    worthwhile = many and WIDE_VECTORS and items.dtype == float
    return cast(bytes, decimals(items, separator)) if worthwhile else None


def lines(numbers: Array) -> bytes:
    return b"".join((_as_decimals(numbers, b"\n") or dumps(numbers)[1:-1].replace(b",", b"\n"), b"\n"))


def json_whole(body: Fields) -> bytes:
    if not (draws := _as_decimals(body.get("draws"), b",")):
        return dumps(body)
    before, _, after = dumps({**body, "draws": _GAP}).partition(b"\0")
    return b"".join((before, draws, after))


def json_pieces(value: Any) -> Iterator[bytes]:
    if not _is_large(value):
        yield json_whole(value) if type(value) is dict else dumps(value)
    elif isinstance(value, dict):
        for position, (key, member) in enumerate(value.items()):
            yield (b"," if position else b"{") + dumps(key) + b":"
            yield from json_pieces(member)
        yield b"}"
    elif isinstance(value[0], dict):
        for position, member in enumerate(value):
            yield b"," if position else b"["
            yield from json_pieces(member)
        yield b"]"
    else:
        step = max(PIECE_VALUES // _width(value), 1)
        for start in range(0, len(value), step):
            work.checkpoint()
            yield b"," if start else b"["
            items = value[start : start + step]
            yield _as_decimals(items, b",") or cast(bytes, memoryview(dumps(items))[1:-1])  # spares a copy
        yield b"]"


def _width(items: Array | list[Any]) -> int:
    return max(len(items[0]), 1) if isinstance(items[0], list | np.ndarray) else 1


def _is_large(value: Any) -> bool:
    kind = type(value)
    if kind is dict:
        return any(_is_large(member) for member in value.values() if type(member) is not float)
    if kind is np.ndarray:
        return bool(value.size > PIECE_VALUES)
    if kind is not list or not value:
        return False
    if type(value[0]) is dict:
        return len(value) > _MANY_OBJECTS or any(map(_is_large, value))
    return len(value) * _width(value) > PIECE_VALUES
