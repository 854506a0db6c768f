"""Small tables, as sites give them and as spreadsheets save them again."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from variates.errors import InvalidRequest, Unreadable, quoted
from variates.grading.files import packed
from variates.grading.files.binary import xlsx_sheets
from variates.grading.files.text import decode

_SEPARATORS = ",;\t|"
_FORMULA_START = re.compile(r"^(?=\s*[=+@-]|[\t\r])")


class Line(NamedTuple):
    number: int
    cells: list[str]

    def at(self, column: int | None) -> str:
        return tidy(self.cells[column]) if column is not None and column < len(self.cells) else ""


def tidy(cell: str) -> str:
    """Without padding, invisible marks, and the wrappings that keep a spreadsheet from changing it."""
    cell = " ".join(re.sub("[\u200b-\u200f\ufeff]", "", unicodedata.normalize("NFC", cell)).split())
    return re.sub(r"""^="(.*)"$|^'(?=[=+@\d-])""", lambda match: match[1] or "", cell)


def heading(cell: str) -> str:
    """For comparing: without case, spaces and signs."""
    return re.sub(r"[\W_]+", "", tidy(cell).casefold())


def read_sheet(content: bytes, what: str) -> list[Line]:
    """The lines that hold anything. Of a workbook, those of its first sheet that is more than a cover."""
    try:
        if content.startswith(packed.ZIP_MAGIC):
            sheets = xlsx_sheets(content, packed.Archive(content).size, None)
            read = [[Line(number, list(cells)) for number, cells in rows] for rows in sheets.values()]
            tables = (lines for lines in read if lines[1:] and lines[-1].cells[1:])
            return next(tables, max(read, key=len, default=[]))
        text = decode(content)
    except Unreadable:
        raise InvalidRequest(f"The {what} is neither CSV nor a sound .xlsx file. Save it as CSV.") from None
    declared = re.match(r'"?sep=(.)"?\n', text)
    ways = [_split(text, separator) for separator in (declared[1] if declared else _SEPARATORS)]
    lines = max((way for way in ways if way is not None), key=_regularity, default=None)
    if lines is None or (None in ways and not any(line.cells[1:] for line in lines)):
        raise InvalidRequest(f"The {what} has a quote that is never closed. Save it again as CSV.")
    return [line for line in lines[bool(declared) :] if not line.cells[0].startswith("# ")]


def _split(text: str, separator: str) -> list[Line] | None:
    text = re.sub(rf'(?<=") +(?={re.escape(separator)}|$)', "", text, flags=re.MULTILINE)
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=f'{separator} "' in text, strict=True
    )
    try:
        return [Line(reader.line_num, cells) for cells in reader if any(map(tidy, cells))]
    except csv.Error:
        return None


def _regularity(lines: Sequence[Line]) -> tuple[int, int]:
    """How many lines have one width of two or more. In a tie, a comma is likelier to be within a name."""
    width, count = next(
        iter(Counter(len(line.cells) for line in lines if line.cells[1:]).most_common()), (0, 0)
    )
    return count, width - any(set(cell) & set(";\t") for line in lines for cell in line.cells)


def as_id(cell: str) -> str:
    """Spreadsheets and pandas write 1001 as 1001.0 or 1,001, and Brightspace as #1001."""
    cell = tidy(cell).removeprefix("#")
    if re.fullmatch(r"\d[.,]\d+E\+\d\d", cell, re.IGNORECASE):
        raise InvalidRequest(
            f"The id {quoted(cell)} has lost digits in a spreadsheet. Download the file again, and open "
            "its ids as text."
        )
    if grouped := re.fullmatch(r"([1-9]\d{0,2}(?:[, '’]\d{3})+)(?:\.0+)?", cell):
        return re.sub(r"\D", "", grouped[1])
    return re.sub(r"^(\d+)[.,]0+$", r"\1", cell)


def id_key(id: str) -> str:
    """For comparing: a spreadsheet drops leading zeros, and user names have no case."""
    return id.lstrip("0") or "0" if id.isdecimal() else unicodedata.normalize("NFC", id).casefold()


def as_number(cell: str) -> float | None:
    match = re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d\d?)?", tidy(cell).replace("−", "-"))
    return float(match[0].replace(",", ".")) if match else None


def csv_bytes(rows: Iterable[Sequence[object]], *, for_spreadsheets: bool = True) -> bytes:
    """Text that a spreadsheet would take for a formula gets an apostrophe."""

    def cell(value: object) -> str:
        if not isinstance(value, str):
            return "" if value is None else f"{value:.12g}"
        # In a file that goes back to its site, -1 and Moodle's lone dash must stay as they came.
        is_harmless = not for_spreadsheets and (value.strip() == "-" or as_number(value) is not None)
        return value if is_harmless else _FORMULA_START.sub("'", value)

    text = io.StringIO()
    csv.writer(text).writerows(map(cell, row) for row in rows)
    # Without the mark, Excel garbles accents. With it, some importers garble the first heading.
    is_marked = for_spreadsheets and not text.getvalue().isascii()
    return text.getvalue().encode("utf-8-sig" if is_marked else "utf-8", "replace")
