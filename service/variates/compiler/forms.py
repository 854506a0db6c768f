"""What machine code assumes of its arguments: numbers, arrays, records, and tuples of these."""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

C_CONTIGUOUS, ALIGNED, WRITEABLE = 0x1, 0x100, 0x400  # numpy's flags
FLAGS = C_CONTIGUOUS | ALIGNED | WRITEABLE


class ArrayForm(NamedTuple):
    dtype: np.dtype[Any]
    ndim: int
    flags: int


Form: TypeAlias = "np.dtype[Any] | ArrayForm | tuple[Form, ...]"


def form_of(value: Any) -> Form:
    if isinstance(value, tuple):
        return tuple(map(form_of, value))
    if isinstance(value, np.ndarray):
        return ArrayForm(value.dtype, value.ndim, value.flags.num & FLAGS)
    return value.dtype if isinstance(value, np.generic) else np.dtype(type(value))


def classes_of(value: Any) -> Iterator[object]:
    """The types and dtypes in a value. An entry knows arguments of its form by these, in this order."""
    yield type(value)
    if isinstance(value, tuple):
        for member in value:
            yield from classes_of(member)
    elif isinstance(value, np.ndarray | np.void):
        yield value.dtype
