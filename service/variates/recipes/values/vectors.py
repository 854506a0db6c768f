"""R's values in Python.

NULL is None, and a bare scalar is a bool, int, float or str. A bare vector is a flat array of bool,
int64, float64, or objects for text. A logical vector that holds NA is float32, and an integer one
becomes float64. Anything with attributes, and any list, is `Structured`. No array is ever changed
once shared.
"""

import struct
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias, TypeGuard

import numpy as np

from variates.arrays import Array
from variates.recipes.faults import Fault, Needed, Skipped, Unsupported
from variates.recipes.machine import current

Value: TypeAlias = "bool | int | float | str | Array | Structured | Function | Box | Skipped | Absent | None"
Function: TypeAlias = Callable[..., Any]
LOGICAL, INTEGER, DOUBLE, TEXT, LIST = range(5)
_RANKS = {"?": LOGICAL, "f": LOGICAL, "l": INTEGER, "q": INTEGER, "d": DOUBLE, "O": TEXT}
_SCALAR_TYPES = {bool: np.bool_, int: np.int64, float: np.float64, str: object}
NA_REAL: float = struct.unpack("<d", struct.pack("<Q", 0x7FF8_0000_0000_07A2))[0]
NA, NA_INTEGER, NA_TEXT = np.full(1, np.nan, "f"), NA_REAL, np.full(1, None, object)
ONE_WAY = "one way"  # the attribute of an array of one dimension, which is otherwise a vector here
EMPTY = np.empty(0, bool)


class Absent:
    """An argument that was left out."""


ABSENT: Value = Absent()


class Box:
    """A variable's value at one remove."""

    __slots__ = ()

    def get(self) -> Value:
        raise NotImplementedError


class Structured:
    __slots__ = ("data", "dim", "dimnames", "extra", "is_list", "kind", "levels", "names", "titles")

    def __init__(
        self,
        data: Array,
        names: Array | None = None,
        dim: tuple[int, ...] | None = None,
        dimnames: tuple[Array | None, ...] | None = None,
        *,
        is_list: bool = False,
        kind: str = "",  # R's class: factor, table, data.frame, or a result such as htest
        levels: Array = None,
        titles: tuple[str, ...] | None = None,  # of the dimensions, for printing. A table's may be unknown.
    ) -> None:
        self.data, self.names, self.dim, self.is_list, self.kind, self.levels = (
            data,
            names,
            dim,
            is_list,
            kind,
            levels,
        )
        self.titles = titles
        self.extra: dict[str, Value] | None = None  # attributes that mean nothing to us
        self.dimnames = dimnames if dimnames and any(side is not None for side in dimnames) else None

    def holding(self, data: Array) -> "Structured":
        twin = Structured(data, self.names, self.dim, self.dimnames, is_list=self.is_list, kind=self.kind)
        twin.levels, twin.extra, twin.titles = self.levels, self.extra, self.titles
        return twin


def data(value: Value) -> Array:
    kind = type(value)
    if kind is np.ndarray:
        return value
    if type(value) is Structured:
        return value.data
    if kind in _SCALAR_TYPES:
        return np.array([value], _SCALAR_TYPES[kind])
    if value is None:
        return EMPTY
    if type(value) is Skipped:
        raise Needed(value)
    raise Fault(
        "An argument is missing. Give it." if value is ABSENT else "A function is used as data here. Call it."
    )


def simple(array: Array) -> Value:
    """A bare vector of one becomes a scalar."""
    if array.size != 1:
        return array
    item = array.item()
    return (
        (NA if item != item else bool(item)) if array.dtype.char == "f" else array if item is None else item
    )


def make(array: Array, names: Array | None = None, is_list: bool = False) -> Value:
    return Structured(array, names, is_list=is_list) if is_list or names is not None else simple(array)


def like(array: Array, model: Value) -> Value:
    """With the model's names and shape."""
    if type(model) is not Structured:
        return simple(array)
    if model.dim is None and model.names is None and model.extra is None:
        return simple(array)
    result = Structured(array, model.names, model.dim, model.dimnames, kind="table" * (model.kind == "table"))
    result.extra, result.titles = model.extra, model.titles
    return result


def structured(value: Value) -> Structured:
    """For work that needs a value's attributes. A bare vector has none."""
    return value if type(value) is Structured else Structured(data(value))


def extents(value: Value) -> tuple[int, ...]:
    if not (dim := structured(value).dim):
        raise Unsupported("A matrix or an array is needed here. Make one with matrix().")
    return dim


def names_along(value: Value, axis: int) -> Array | None:
    return value.dimnames[axis] if type(value) is Structured and value.dimnames else None


def all_dimnames(value: Value) -> tuple[Array | None, ...]:
    return tuple(names_along(value, axis) for axis in range(len(extents(value))))


def names_of(value: Value) -> Array | None:
    return value.names if type(value) is Structured else None


def dim_of(value: Value) -> tuple[int, ...] | None:
    return value.dim if type(value) is Structured else None


def kind_of(value: Value) -> str:
    return value.kind if type(value) is Structured else ""


def is_list(value: Value) -> TypeGuard[Structured]:
    return type(value) is Structured and value.is_list


def rank(value: Value) -> int:
    return LIST if is_list(value) else _RANKS[data(value).dtype.char]


def length(value: Value) -> int:
    return 1 if type(value) in _SCALAR_TYPES or callable(value) else int(data(value).size)


def objects(items: Sequence[Any]) -> Array:
    current().check_objects(len(items))
    return np.fromiter(items, object, len(items))


def list_of(items: Sequence[Value], names: Iterable[str] | None = None, kind: str = "") -> Structured:
    labels = None if names is None else list(names)
    return Structured(
        objects(items), objects(labels) if labels and any(labels) else None, is_list=True, kind=kind
    )


def record(kind: str = "", /, **members: Value) -> Structured:
    return list_of(list(members.values()), (name.replace("_", ".") for name in members), kind)


def elements(value: Value) -> list[Value]:
    array = data(value)
    current().check_objects(array.size)
    if kind_of(value) == "factor":
        return [
            Structured(array[i : i + 1], kind="factor", levels=structured(value).levels)
            for i in range(array.size)
        ]
    if array.dtype.char in "fO" and not is_list(value):
        return [simple(array[i : i + 1]) for i in range(array.size)]
    return list(array.tolist())


def missing_in(array: Array) -> Array:
    if array.dtype.char in "fd":
        return np.isnan(array)
    return np.equal(array, None) if array.dtype.char == "O" else np.zeros(array.size, bool)  # type: ignore[call-overload]


def numeric(value: Value) -> Array:
    """As it is if it is bool, int64 or float64. For arithmetic."""
    array = data(value)
    code = array.dtype.char
    if type(value) is Structured and (value.is_list or value.kind == "factor"):
        if value.kind == "data.frame":
            raise Unsupported("A data frame is used as numbers here. Take a column, or call as.matrix.")
        raise Fault(f"A {value.kind or 'list'} is used as numbers here. Use unlist or as.numeric.")
    if code == "O":
        raise Fault("Text is used as a number here. Use as.numeric.")
    if code != "f":
        return array
    current().has_blurred_integers = True
    return np.where(np.isnan(array), NA_REAL, array.astype(float))


def numbers(value: Value) -> Array:
    return numeric(value).astype(float, copy=False)


def logical(truth: Array, missing: Array | None = None) -> Array:
    return np.where(missing, np.nan, truth).astype("f") if missing is not None and missing.any() else truth


def truths(value: Value) -> Array:
    """bool, or float32 if some are NA."""
    array = numeric(value)
    return array if array.dtype.char == "?" else logical(array != 0, missing_in(array))


def integers(array: Array) -> Array:
    """Whole doubles as R's integers, where they can be."""
    return array.astype(np.int64) if np.all(np.abs(array) < 2**31) else array


def number(value: Value, what: str = "This") -> float:
    if type(value) is float:
        return value
    if (array := numbers(value)).size != 1:
        raise Unsupported(f"{what} must be one number, and there are {array.size}. Give one.")
    return float(array[0])


def count(value: Value, what: str = "A length") -> int:
    size = value if type(value) is int else number(value, what)
    if not 0 <= size < 2**53:
        raise Fault(f"{what} is {size:g}, and must be a number from 0 up. Check how it is found.")
    return int(size)


def word(value: Value) -> str:
    """A name, or one of a function's options."""
    if type(value) is not str:
        data(value)
        raise Unsupported("One piece of text is needed here. Give it in quotes.")
    return value


def flag(value: Value) -> bool:
    """A condition, as `if` reads it."""
    if type(value) is bool:
        return value
    if (array := numeric(value)).size != 1:
        raise Fault(f"The condition has {array.size} values, and needs one. Use any, all or ifelse.")
    if array[0] != array[0]:
        raise Fault("The condition is NA. Find the missing value, or the index past the end, behind it.")
    return bool(array[0])


def grid(value: Value) -> Array:
    """A matrix or an array, with its axes."""
    return data(value).reshape(dim_of(value) or (-1, 1), order="F")


def matrix_of(cells: Array, dimnames: tuple[Array | None, ...] | None = None, kind: str = "") -> Structured:
    return Structured(cells.ravel("F"), None, cells.shape, dimnames, kind=kind)


def recycled(array: Array, size: int) -> Array:
    if array.size == size:
        return array
    current().check_size(size, array)
    if not array.size:
        raise Fault("An empty vector cannot be recycled. Check why it has no values.")
    return np.tile(array, -(-size // array.size))[:size] if size else array[:0]


def attribute(value: Value, name: str) -> Value:
    return value.extra.get(name) if type(value) is Structured and value.extra else None
