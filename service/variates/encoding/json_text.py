"""JSON straight from arrays."""

from typing import Any

import orjson

from variates.arrays import Array


def dumps(value: Any) -> bytes:
    return orjson.dumps(value, default=_as_list, option=orjson.OPT_SERIALIZE_NUMPY)


def _as_list(value: Array) -> Any:
    return value.tolist()
