"""From the text of one cell to a number, under either decimal mark."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import Distribution, Note
from variates.distributions.base.univariate import Univariate
from variates.errors import Unreadable, quoted

Row: TypeAlias = tuple[int, Sequence[str]]  # a line number from 1, and that line's cells

HEAD_ROWS = 200  # enough to tell a file's layout by

_NUMBER = re.compile(r"[+-]?([0-9][0-9.,' ]*|[.,][0-9]+)([eE][+-]?[0-9]+)?L?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}([{mark}' ][0-9]{{3}})+([.,][0-9]*)?") for mark in ".,"}
_LOOK_ALIKES = str.maketrans("−–\u00a0\u202f\u2009’０１２３４５６７８９．－", "--   '0123456789.-")
_TRUTHS = dict.fromkeys(("true", "wahr", "vrai", "verdadero"), 1.0) | dict.fromkeys(
    ("false", "falsch", "faux", "falso"), 0.0
)
_MISSING = {
    "",
    "na",
    "nan",
    "null",
    "none",
    "n/a",
    "#n/a",
    "<na>",
    "na_real_",
    "na_integer_",
    "#num!",
    "#div/0!",
    "#value!",
}
_INFINITE = {"inf", "-inf", "+inf", "infinity", "-infinity"}
CUT_SHORT = "was cut short when it was printed. Save the draws with write.csv or numpy.savetxt instead."


def tidy(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(_LOOK_ALIKES)).strip()


def stands_for_missing(cell: str) -> bool:
    return tidy(cell).lower() in _MISSING | _INFINITE or _is_ellipsis(cell)


def _is_ellipsis(cell: str) -> bool:
    return cell.strip() in ("...", "…", "..", "⋮")


def looks_numeric(cell: str) -> bool:
    cell = tidy(cell)
    return bool(_NUMBER.fullmatch(cell)) or cell.lower() in _TRUTHS


def _mark_shown(cell: str) -> str | None:
    """The decimal mark, if this cell can be read in one way only."""
    marks = [mark for mark in cell if mark in ".,"]
    if len(set(marks)) == 2 or (len(marks) == 1 and not re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", cell)):
        return marks[-1]
    return ("." if marks[0] == "," else ",") if len(marks) > 1 else None


class CellReader:
    """`unit` is what a position is called in messages: a line, a row or an entry."""

    def __init__(self, law: Distribution, decimal: str | None, unit: str = "Line") -> None:
        self.law, self.unit = law, unit
        self._labels = {label.strip(): float(place) for place, label in enumerate(law.labels or (), 1)}
        self.mark = {"point": ".", "comma": ",", None: None}[decimal]
        self.notes: list[Note] = []
        self._dots_group = law.whole_numbers or decimal == "comma"

    def is_value(self, cell: str) -> bool:
        return cell.strip() in self._labels if self._labels else looks_numeric(cell)

    def is_entry(self, cell: str) -> bool:
        """A value, or a number that may count or index the labels."""
        return cell.strip() in self._labels or looks_numeric(cell)

    def settle_mark(self, rows: Iterable[Row], semicolons: bool = False) -> None:
        """Find the decimal mark from the first cell that shows it, or else from the kind of law."""
        doubtful = []
        for line, cells in () if self.mark else rows:
            for cell in map(tidy, cells):
                if ("." in cell or "," in cell) and looks_numeric(cell):
                    if mark := _mark_shown(cell):
                        self.mark = mark
                        self._dots_group |= "." in cell
                        return
                    doubtful.append((line, cell))
        if doubtful and not self._labels:
            self.mark = self._doubtful_mark(doubtful, semicolons)

    def _doubtful_mark(self, doubtful: list[tuple[int, str]], semicolons: bool) -> str:
        """Every cell with a mark looks like 2,499 or 2.499."""
        law, (line, cell) = self.law, doubtful[0]
        sign = cell[-4]
        too_large = not law.dimension and max(map(abs, law.support)) < 1000
        if too_large or all(other.endswith("000") for _, other in doubtful):
            return sign
        if law.whole_numbers:
            message = f"As the law's values are whole, {quoted(cell)} was read as {cell.replace(sign, '')}."
            self.notes.append(Note("thousands_separator", message))
            return "," if sign == "." else "."
        # The law's scale only ever raises a doubt: to settle one would pass draws that are 1000 times off.
        in_thousands = isinstance(law, Univariate) and len(doubtful) > 9 and abs(law.quartiles[1]) >= 1000
        if (sign == "." or semicolons) and not in_thousands:
            return sign
        raise self.fault(
            line,
            f"holds {quoted(cell)}, where {quoted(sign)} may mark decimals or thousands. Save the draws with "
            "more decimal places and no thousands separator. (An instructor can set 'decimal'.)",
        )

    def fault(self, line: int, problem: str) -> Unreadable:
        return Unreadable(f"{self.unit} {line} {problem}")

    def read(self, cell: str, line: int) -> float:
        if not self._labels:
            return self.read_number(cell, line)
        if cell.strip() not in self._labels and stands_for_missing(cell):
            raise self._not_a_number(cell, line)
        return self._labels.get(cell.strip(), 0.0)

    def read_number(self, cell: str, line: int) -> float:
        if self.mark != "," and "_" not in cell:
            with suppress(ValueError):
                if math.isfinite(value := float(cell)):
                    return value
        return self._read_slowly(tidy(cell), line)

    def read_plain(self, cells: Sequence[str]) -> Array | None:
        """Numbers all at once, or None if any cell needs a closer look."""
        joined = "\n".join(cells)
        if "_" in joined or (self.mark == "," and "." in joined):
            return None
        try:
            texts = joined.replace(",", ".").split("\n") if self.mark == "," else cells
            values = np.fromiter(map(float, texts), float)
        except ValueError:
            return None
        return values if len(values) == len(cells) and np.isfinite(values).all() else None

    def _read_slowly(self, cell: str, line: int) -> float:
        if cell.lower() in _TRUTHS:
            return _TRUTHS[cell.lower()]
        if not _NUMBER.fullmatch(cell):
            raise self._not_a_number(cell, line)
        grouping, text = "." if self.mark == "," else ",", cell.removesuffix("L")
        if _GROUPED[grouping].fullmatch(text) and (
            self.mark != "," or self._dots_group or "," in text or text.count(".") != 1
        ):
            text = re.sub(rf"[{grouping}' ]", "", text)
        if grouping in text:
            raise self.fault(
                line, f"holds {quoted(cell)}, unlike the decimal mark elsewhere. Use one mark throughout."
            )
        with suppress(ValueError):
            if math.isfinite(value := float(text.replace(",", "."))):
                return value
        raise self._not_a_number(cell, line)

    def _not_a_number(self, cell: str, line: int) -> Unreadable:
        if _is_ellipsis(cell):
            return self.fault(line, f"holds '...': the output {CUT_SHORT}")
        if stands_for_missing(cell):
            shown = quoted(cell.strip()) if cell.strip() else "an empty cell"
            return self.fault(
                line, f"holds {shown} in place of a draw. Find why your code made it, and save again."
            )
        return self.fault(line, f"holds {quoted(cell)} among the numbers. Leave only the draws in the file.")
