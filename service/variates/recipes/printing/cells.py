"""The cells of a vector as text, all with the same decimals and the same notation."""

import math

import numpy as np

from variates.arrays import Array
from variates.recipes.faults import Unsupported
from variates.recipes.machine import current
from variates.recipes.values.coercion import note_if_blurred
from variates.recipes.values.row_names import known

MOST_CELLS = 99_999  # R's max.print
_ESCAPES = {
    "\\": "\\\\",
    "\n": "\\n",
    "\t": "\\t",
    "\r": "\\r",
    "\a": "\\a",
    "\b": "\\b",
    "\f": "\\f",
    "\v": "\\v",
}
_MARK_OF_NA = 1954


def not_finite(x: float) -> str:
    if x != x:
        return "NA" if np.float64(x).view(np.int64) & 0xFFFF_FFFF == _MARK_OF_NA else "NaN"
    return "Inf" if x > 0 else "-Inf"


def number_cells(
    values: list[float], digits: int, least_decimals: int = 0, scipen: float | None = None
) -> list[str]:
    """As few digits as show each to `digits` significant ones. Fixed notation, unless that is wider."""
    left = decimals = significant = 0
    signs, exponent_width = False, 2
    for x in filter(math.isfinite, values):
        mantissa, _, exponent = f"{abs(x):.{digits - 1}e}".partition("e")
        power, own = int(exponent), max(len(mantissa.replace(".", "").rstrip("0")), 1)
        # 99999999 rounds up to 1e+08, but is written in full with eight digits.
        is_widened = power >= digits and abs(x) < 10.0**power - 0.5
        left = max(left, max(power + 1 - is_widened, 1) + (x < 0))
        decimals, significant = max(decimals, own - power - 1), max(significant, own)
        signs, exponent_width = signs or x < 0, max(exponent_width, len(exponent) - 1)
    fixed = left + (decimals + 1 if decimals else 0)
    scientific = signs + significant + (significant > 1) + 2 + exponent_width
    if fixed <= scientific + (current().options.scipen if scipen is None else scipen):
        form = f".{max(decimals, least_decimals)}f"
    else:
        form = f".{max(significant - 1, 0)}e"
        note_if_blurred(values)
    return [format(x + 0.0, form) if math.isfinite(x) else not_finite(x) for x in values]


def escaped(word: str | None, quote: bool) -> str:
    if word is None:
        return "NA" if quote else "<NA>"
    word = word.translate(str.maketrans(_ESCAPES))
    if not word.isprintable() or max(word, default="") >= "\u1100":
        raise Unsupported("The width of this text depends on the locale.")
    return '"' + word.replace('"', '\\"') + '"' if quote else word


def cells_of(array: Array, digits: int, quote: bool = True) -> list[str]:
    if array.size > MOST_CELLS:
        raise Unsupported("It is too long.")
    current().check()
    code, items = array.dtype.char, array.tolist()
    if code == "d":
        return number_cells(items, digits)
    if code == "O":
        return [escaped(word, quote) for word in items]
    if code in "?f":
        return ["NA" if x != x else "TRUE" if x else "FALSE" for x in items]
    return list(map(str, items))


def labels_of(names: Array) -> list[str]:
    return [escaped(name, False) for name in known(names).tolist()]


def widest(*groups: list[str]) -> int:
    return max((len(text) for group in groups for text in group), default=0)
