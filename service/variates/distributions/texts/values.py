"""Numbers, lists and matrices, as people type them and as R and numpy write them."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from variates.arrays import Json
from variates.distributions.parameters.lists import LARGEST_MATRIX
from variates.distributions.parameters.scalars import BadValue, is_number, json_from_text, number_from_text
from variates.distributions.texts.syntax import arguments_of, enclosed, is_quoted, split
from variates.errors import InvalidRequest, quoted
from variates.runtime import work
from variates.runtime.lock import load

_LIST = r"c\(|\[|(?:np\.|numpy\.)?array\("
NO_BOUND = ("", "null", "None", "NA")
_INFINITY = re.compile(r"([-+−]?)(?:np\.|math\.)?(?:inf(?:inity)?|∞)", re.IGNORECASE)


def number(text: str) -> Any:
    """A formula without variables. An infinity comes as text, since JSON has none."""
    text = text.strip()
    if infinity := _INFINITY.fullmatch(text := unquoted(text)):
        return "-inf" if infinity[1] in ("-", "−") else "inf"
    if is_number(plain := number_from_text(text.removesuffix("L"))):
        return plain
    work.checkpoint()
    parse = load("variates.formulas.parser").parse  # a plain request must not wait for it
    formula = parse(re.sub(r"(?<![\w.])(?<![eE][-+])([\d.]++) ?%(?![%\w(])", r"\1e-2", text), {}, None)
    if formula.ambiguities:
        raise BadValue(f"{quoted(text)} could be read as {formula.ambiguities[0]}. Add brackets.")
    if not math.isfinite(value := float(formula())):
        raise BadValue(f"{quoted(text)} is no finite number. Check it.")
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def count(text: str) -> Any:
    return number(re.sub(r"(?<=\d)[, _](?=\d{3}\b)", "", text))


def unquoted(text: str) -> str:
    if not is_quoted(text):
        return text
    return decoded if (decoded := json_from_text(text)) != text else text[1:-1]


def items(text: str) -> list[str]:
    """As in 1, 2 or c(1, 2) or [1, 2] or 1 2."""
    while (inner := enclosed(text := text.strip(), _LIST)) is not None and not text.startswith("[["):
        text = inner
    found = split((text if inner is None else inner).removesuffix(","), ",")
    if len(found) == 1 and len(spaced := split(found[0], r"\s+")) > 1:
        with suppress(InvalidRequest):
            return [each for each in spaced if number(each) is not None]
    return found


def numbers(text: str) -> list[Any]:
    whole, *divisors = split(text, "/")
    if (
        len(divisors) == 1
        and enclosed(whole, _LIST) is not None
        and (divisor := number(divisors[0]))
        and is_number(divisor)
    ):
        return [item / divisor if is_number(item) else item for item in numbers(whole)]
    return [number(item) for item in items(text)]


def numbers_or_labels(text: str) -> list[Any]:
    """A bare item may be a label, such as 1-2. In c(…) or […], a label has its quotes."""
    if enclosed(text.strip(), _LIST) is not None:
        listed = items(text)
        with suppress(InvalidRequest):
            return [unquoted(item) if is_quoted(item) else number(item) for item in listed]
        return [unquoted(item) for item in listed]
    if is_quoted(text.strip()):
        return [unquoted(text.strip())]
    plain = [number_from_text(item) for item in text.split("," if "," in text else None)]
    return plain if all(map(is_number, plain)) else [item.strip() for item in text.split(",")]


def matrix(text: str) -> Any:
    """As a list of rows. One number may stand for a matrix."""
    text = enclosed(text.strip(), r"(?:np\.|numpy\.)?array\(") or text.strip()
    if (inner := enclosed(text, r"\[" if re.match(r"\[\s*\[", text) else r"[rc]bind\(")) is not None:
        listed = [numbers(row) for row in split(inner.removesuffix(","), ",")]
        is_by_column = text.startswith("cbind") and len(set(map(len, listed))) == 1
        return list(map(list, zip(*listed, strict=True))) if is_by_column else listed
    if (inner := enclosed(text, r"(?:np\.|numpy\.)?(?:diag|eye|identity)\(")) is not None:
        cells = numbers(inner)
        side = len(cells) if cells[1:] else cells[0]
        if side not in range(1, LARGEST_MATRIX + 1):
            raise BadValue(f"{quoted(text)} must have 1 to {LARGEST_MATRIX} rows.")
        return np.diag(cells if cells[1:] else [1] * side).tolist()
    if (inner := enclosed(text, r"matrix\(")) is not None:
        return _as_in_r(inner)
    rows = [numbers(row) for row in split(enclosed(text, r"\[") or text, ";")]
    return rows[0][0] if rows == [rows[0][:1]] else rows


def _as_in_r(arguments: str) -> list[Any]:
    unnamed, named = arguments_of(arguments)
    first, *sizes = unnamed + [value for name, value in named if name != "byrow"] or [""]
    cells = numbers(first)
    side = math.isqrt(len(cells))
    if side * side != len(cells) or any(number(size) != side for size in sizes):
        raise BadValue(
            f"matrix({arguments[:60]}) is not square. Give every entry, as in [[1, 0.5], [0.5, 1]]."
        )
    if dict(named).get("byrow", "F") in ("F", "FALSE"):
        return [cells[start::side] for start in range(side)]
    return [cells[start : start + side] for start in range(0, len(cells), side)]


def constants(text: str) -> Any:
    """As in a = 2, d = c(1, 5) or a=2 b=3, perhaps in braces or a list(…); or JSON."""
    if isinstance(whole := json_from_text(text), dict):
        return whole
    inner = enclosed(text := text.strip(), r"(?:list|c|dict)\(|\[")
    if text.startswith("{") and text.endswith("}"):
        inner = text[1:-1].replace(":", "=")
    found: Json = {}
    for pair in split(text if inner is None else inner, r"(?<![\s,;])[\s,;]++(?=[^\W\d][\w.]*+\s*(?:=|<-))"):
        name, value = [*map(str.strip, re.split("=|<-", pair, maxsplit=1)), ""][:2]
        if not value or name in found:
            raise BadValue(f"{quoted(text)} must give each name one value, as in a = 2, b = 3.")
        is_list = enclosed(value, _LIST) is not None or len(split(value.rstrip(",;"), ",")) > 1
        found[name] = numbers(value) if is_list else number(value.rstrip(",;"))
    return found


def bound(text: str) -> Any:
    """A formula stays one, since it may name a constant, and is worked out in full precision."""
    if is_quoted(text):
        return unquoted(text)
    return plain if is_number(plain := number_from_text(text)) else text


def ranges(text: str) -> list[list[Any]]:
    """An integral's, as in 0, 1; 0, x1."""
    return [[bound(end) if end else None for end in split(pair, ",")] for pair in split(text, ";")]


def window_ends(text: str) -> list[str]:
    ends = split(enclosed(text, rf"{_LIST}|\(") or text, ",")
    if len(ends) != 2:
        raise BadValue(f"'truncate' needs two bounds, as in [0, inf], not {quoted(text)}.")
    return ends


def window(text: str) -> Json:
    read = [None if end in NO_BOUND else number(end) for end in window_ends(text)]
    sides = zip(("lower", "upper"), read, ("-inf", "inf"), strict=True)
    return {side: end for side, end, open_end in sides if end not in (None, open_end)}


# By a parameter's type.
READERS: dict[str, Callable[[str], Any]] = {
    "number": number,
    "integer": count,
    "numbers": numbers,
    "values": numbers_or_labels,
    "matrix": matrix,
    "constants": constants,
    "bound": bound,
    "formula": unquoted,
    "choice": unquoted,
}
