"""Cutting lines of text into cells, by whichever separator they use."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator

import numpy as np

from variates.grading.files.cells import CellReader, Row
from variates.grading.files.table import HEAD_ROWS

_QUOTED = re.compile(r'"[^"]*"')
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+)')
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[+−-]?([0-9]+|[0-9]{1,3}(\.[0-9]{3})+(?=,))(,[0-9]+)?([eE][+-]?[0-9]+)?")


def _commas_mark_decimals(lines: list[str], reader: CellReader) -> bool:
    """Whether lines such as 2,26 hold one number each, and not two."""
    if reader.mark or reader.law.whole_numbers:
        return reader.mark == ","
    tokens = [token for line in lines for token in line.split() if token[-1].isdecimal()]
    firsts = [token.partition(",")[0] for token in tokens]
    numbered = (
        len(firsts) > 2
        and all(first.isdecimal() and len(first) < 15 for first in firsts)
        and set(np.diff([int(first) for first in firsts])) == {1}
    )
    return not numbered and sum(bool(_DECIMAL_COMMA.fullmatch(token)) for token in tokens) > 0.9 * len(tokens)


def _separator(lines: list[str], reader: CellReader) -> str | None:
    """None stands for blanks."""
    bare = [_QUOTED.sub("q", line[:10_000]) for line in lines]
    bare = bare[len(bare) // 2 :] if len(bare) > 1 else bare  # past any titles
    for mark in ";\t|,":
        common = 2 * sum(mark in line.strip(" ") for line in bare) >= len(bare) > 0
        if common and (mark != "," or not _commas_mark_decimals(bare, reader)):
            return mark
    return None


def _spaced_cells(line: str) -> list[str]:
    return [text or bare for text, bare in _SPACED_CELL.findall(line)]


def delimited_rows(lines: Iterable[tuple[int, str]], reader: CellReader) -> tuple[Iterator[Row], bool]:
    """The rows, and whether blanks part their cells."""
    rest = iter(lines)
    head = list(itertools.islice(rest, HEAD_ROWS))
    declared = _SEPARATOR_LINE.fullmatch(head[0][1]) if head else None
    head = head[bool(declared) :]
    separator = (
        declared[1] if declared and declared[1] in ",;\t|" else _separator([line for _, line in head], reader)
    )
    labels = reader.law.labels and not reader.law.dimension

    def cells(number: int, line: str) -> list[str]:
        if separator is None:
            return [line] if labels and reader.is_value(line) else _spaced_cells(line)
        try:
            return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            raise reader.fault(
                number, "has a quote that is never closed. Save the file again as CSV."
            ) from None

    every = itertools.chain(head, rest)
    rows = (
        (number, cells(number, line) if labels or '"' in line else line.split(separator))
        for number, line in every
    )
    return rows, separator is None
