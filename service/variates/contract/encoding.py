"""JSON straight from arrays, in pieces: orjson holds the GIL for as long as one call takes."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np
import orjson

from variates import work
from variates.arrays import Array

PIECE_VALUES = 1 << 14
_MANY_OBJECTS = 64


def dumps(value: Any) -> bytes:
    return orjson.dumps(value, default=_as_list, option=orjson.OPT_SERIALIZE_NUMPY)


def _as_list(value: Array) -> Any:
    return value.tolist()


def json_pieces(value: Any) -> Iterator[bytes]:
    if not _is_large(value):
        yield dumps(value)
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
            yield cast(bytes, memoryview(dumps(value[start : start + step]))[1:-1])  # spares a copy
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
