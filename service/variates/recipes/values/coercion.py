"""Between R's types: numbers as text, joining unlike values, and the order of text."""

import math
from collections.abc import Sequence

import numpy as np

from variates.arrays import Array
from variates.recipes.faults import Needed, Skipped, Unsupported
from variates.recipes.machine import current
from variates.recipes.values.vectors import (
    DOUBLE,
    INTEGER,
    LIST,
    LOGICAL,
    NA_REAL,
    NA_TEXT,
    TEXT,
    Structured,
    Value,
    data,
    elements,
    is_list,
    kind_of,
    make,
    missing_in,
    names_of,
    numbers,
    objects,
    rank,
    structured,
)
from variates.runtime import work


def number_text(x: float) -> str:
    """As `as.character` writes it: 15 digits, in the shorter of the fixed and the scientific form."""
    if not math.isfinite(x):
        return "NaN" if x != x else "Inf" if x > 0 else "-Inf"
    mantissa, _, exponent = f"{x + 0.0:.14e}".partition("e")
    mantissa, power = mantissa.rstrip("0").rstrip("."), int(exponent)
    digits = len(mantissa.lstrip("-").replace(".", ""))
    fixed, scientific = f"{x + 0.0:.{max(digits - power - 1, 0)}f}", f"{mantissa}e{exponent}"
    if len(fixed) <= len(scientific) + current().options.scipen:
        return fixed
    note_if_blurred([x])
    return scientific


def note_if_blurred(values: Sequence[float]) -> None:
    """For a result that would be another if these doubles were integers."""
    machine = current()
    if machine.has_blurred_integers and all(x != x or (abs(x) < 2**31 and x % 1 == 0) for x in values):
        machine.doubt(
            "Integers that stand beside NA are kept as doubles here. So their type may not be R's, and "
            "100000 "
            "may be written as 1e+05. Start such a vector with integer(n), and not with NA."
        )


def _text(item: Value) -> str | None:
    if type(item) is float:
        return None if item != item else number_text(item)
    return ("TRUE" if item else "FALSE") if type(item) is bool else str(item)


def whole_texts(value: Value) -> Array:
    """For functions that we know only for text with no NA."""
    if missing_in(words := texts(value)).any():
        raise Unsupported("It takes no NA here. Leave those out first.")
    return words


def texts(value: Value) -> Array:
    """NA is None."""
    array = data(value)
    if is_list(value):
        if any(data(item).size != 1 or is_list(item) for item in array):
            raise Unsupported("A list of vectors cannot be written as text here. Use unlist.")
        return objects([texts(item)[0] for item in array])
    if kind_of(value) == "factor":
        return np.append(structured(value).levels, NA_TEXT)[np.nan_to_num(array).astype(int) - 1]
    if array.dtype.char == "O":
        return array
    current().check_objects(array.size)
    if array.dtype.char == "f":
        return np.where(np.isnan(array), NA_TEXT, texts(array == 1))
    return work.in_blocks(lambda block: objects([_text(item) for item in block.tolist()]), array)


def text(value: Value) -> str:
    if rank(value) != TEXT or data(value).size != 1 or data(value)[0] is None:
        raise Unsupported("One piece of text is needed here. Give one, in quotes.")
    return str(data(value)[0])


def cast(value: Value, to: int) -> Array:
    """The bare values, as a type of at least their own rank."""
    array = data(value)
    if to == LIST:
        return array if is_list(value) else objects(elements(value))
    if to == TEXT:
        return texts(array)
    if to == DOUBLE or (to == INTEGER and array.dtype.char == "f"):
        return numbers(array)
    return array.astype(np.int64, copy=False) if to == INTEGER else array


def blanks(array: Array, size: int) -> Array:
    """NAs, or a list's NULLs, that can be joined to the array."""
    code = array.dtype.char
    current().check_size(size, array)
    current().has_blurred_integers |= code in "lq" and size > 0
    return np.full(
        size,
        None if code == "O" else np.nan if code in "?f" else NA_REAL,
        "f" if code == "?" else code if code in "fO" else "d",
    )


def tidy(array: Array) -> Array:
    """A logical vector that has lost its NAs is bool again."""
    return array != 0 if array.dtype.char == "f" and not np.isnan(array).any() else array


def combine(values: Sequence[Value], tags: Sequence[str] = (), flatten: bool = False) -> Value:
    """R's `c`; or `unlist`, which opens lists all the way down."""
    types = set(map(type, values))
    if not any(tags) and len(types) == 1 and (only := next(iter(types))) in (float, int, bool):
        return values[0] if len(values) == 1 else np.array(values, only)
    parts, labels = [], []
    for value, tag in zip(values, tags or [""] * len(values), strict=True):
        if type(value) is Skipped:
            raise Needed(value)
        if flatten and is_list(value):
            value = combine(list(value.data), () if value.names is None else list(value.names), True)
        if value is not None:
            parts.append(Structured(objects([value]), is_list=True) if callable(value) else value)
            labels.append(tag)
    if not parts:
        return None
    if kind_of(parts[0]) == "factor":  # after anything else, a factor is its codes
        if not all(
            kind_of(part) == "factor" and np.array_equal(structured(part).levels, structured(parts[0]).levels)
            for part in parts
        ):
            raise Unsupported("Unlike factors cannot be joined here. Use as.character first.")
        return Structured(
            np.concatenate([data(part) for part in parts]), kind="factor", levels=structured(parts[0]).levels
        )
    top = max(map(rank, parts))
    current().check_size(sum(data(part).size for part in parts), objects([]) if top >= TEXT else None)
    joined = np.concatenate([cast(part, top) for part in parts])
    named = any(labels) or any(names_of(part) is not None for part in parts)
    names = np.concatenate(list(map(_tagged, parts, labels))) if named else None
    return make(tidy(joined) if top == LOGICAL else joined, names, top == LIST)


def _tagged(value: Value, tag: str) -> Array:
    size, own = data(value).size, names_of(value)
    current().check_objects(size)
    if not tag:
        return np.full(size, "", object) if own is None else own
    inner = [""] * size if own is None else own
    return objects(
        [f"{tag}.{name}" if name else f"{tag}{i}" if size > 1 else tag for i, name in enumerate(inner, 1)]
    )


def sort_keys(value: Value) -> Array:
    """Numbers in the order of the values, with NaN for NA."""
    array = data(value)
    if rank(value) == LIST:
        raise Unsupported("A list has no order. Use unlist.")
    if rank(value) != TEXT:
        return array.astype(float, copy=False)
    distinct = sorted(set(array[~missing_in(array)]))
    # A locale ignores case and punctuation at first, where the C locale does not.
    in_a_locale = sorted(
        distinct, key=lambda word: ("".join(filter(str.isalnum, word)).casefold(), word.swapcase())
    )
    if distinct != in_a_locale or not all(word.isascii() for word in distinct):
        raise Unsupported(
            "The order of this text depends on R's locale. Give the levels yourself, or use one case."
        )
    places = {word: float(place) for place, word in enumerate(distinct)}
    return np.array([places.get(word, math.nan) for word in array], float)
