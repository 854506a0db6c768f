"""Turning the body of a table into columns of numbers."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import Note
from variates.errors import Unreadable, quoted
from variates.grading.files import names
from variates.grading.files.cells import HEAD_ROWS, CellReader, Row, looks_numeric, stands_for_missing
from variates.grading.files.delimited import Grid
from variates.grading.files.layout import Layout
from variates.grading.files.summaries import unlabelled_summaries
from variates.sampling.job import check_held

_BLOCK_CELLS = 1 << 13


@dataclass
class Table:
    """NaN stands for a missing cell and infinity for an unreadable one. `faults` has each column's first."""

    values: Array
    names: list[str]
    positions: Sequence[int]  # of the columns in the file, from 0
    faults: dict[int, Unreadable] = field(default_factory=dict)
    unlabelled: set[int] = field(default_factory=set)  # columns of plain numbers, where the law has labels
    row_names: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # the names of columns that hold no values
    has_header: bool = False
    folded: bool = False  # the lines look like one long vector
    by_column: bool = False  # R fills a matrix column after column


def read_table(grid: Grid, reader: CellReader, expect_n: int | None) -> Table:
    layout = Layout(grid, reader, expect_n)
    start, stop, header = layout.start, layout.stop, layout.header
    check_held((stop - start) * len(layout.filled) // 4, "Leave only the draws in the file.")
    head = grid.rows(start, min(start + HEAD_ROWS, stop))
    reader.settle_mark(((line, cells[:HEAD_ROWS]) for line, cells in head), grid.semicolons)
    body = _Body(grid, layout, reader, head)
    values, lines, notes = body.read(), grid.numbers[start:stop], layout.notes + reader.notes
    if layout.may_be_numbered and _has_one_row_too_many(values, expect_n):
        notes.append(layout.numbered_note(lines[0]))
        values, lines = values[1:], lines[1:]
    elif layout.may_be_numbered and not expect_n and layout.width == 1 and len(values) % 10:
        message = (
            f"The 0 in {reader.unit.lower()} {lines[0]} was read as a draw, though pandas heads a column so."
        )
        notes.append(Note("first_zero_kept", message))
    if not reader.law.labels and (kept := unlabelled_summaries(values, lines, expect_n)) < len(values):
        message = f"{reader.unit} {lines[kept]} and any below it were left out, as they sum up the draws."
        notes.append(Note("summary_rows", message))
        values, lines = values[:kept], lines[:kept]
    notes += _blank_lines(lines, grid.numbers[start - 1] if header and start else None, reader, expect_n)
    titles = [header[column] if header else "" for column in layout.filled]
    for column, words in layout.flags.items():
        if any(map(names.REJECTED.fullmatch, words)):  # these words say more than any header
            titles[layout.filled.index(column)] = "accepted"
    return Table(
        values,
        titles,
        layout.filled,
        {column: fault for column, (line, fault) in body.faults.items() if line <= lines[-1]},
        body.unlabelled,
        [cells[0].strip() for _, cells in head] if layout.filled[0] else [],
        notes,
        unread=[name for name in (header or [])[:HEAD_ROWS] if name and name not in titles[:HEAD_ROWS]],
        has_header=header is not None,
        folded=not header and (body.ragged or (grid.spaced and layout.width >= 5)),
        by_column=bool(names.R_COLUMN.fullmatch(titles[-1])),
    )


def _has_one_row_too_many(values: Array, expect_n: int | None) -> bool:
    """A first row of 0 may be a header or a draw. Unless told, nobody asks for 201 draws."""
    others = len(values) - 1
    if expect_n:
        return expect_n in (others, others * values.shape[1])
    return values.shape[1] == 1 and others >= 50 and others % 10 == 0


def _blank_lines(
    lines: Sequence[int], header: int | None, reader: CellReader, expect_n: int | None
) -> list[Note]:
    """R with na = "" and spreadsheets leave a blank line for a missing draw."""
    first = header + 1 if header else lines[0]
    blanks = lines[-1] - first + 1 - len(lines)
    if not 0 < blanks < len(lines) - 1 or len(lines) == expect_n:
        return []
    blank = next(wanted for wanted, line in enumerate(lines, first) if wanted != line)
    if len(lines) + blanks == expect_n:
        raise reader.fault(blank, "is empty, in place of a draw. Find why your code left it, and save again.")
    message = f"{reader.unit} {blank} holds no draw and was passed over. There are {blanks} such in all."
    return [Note("blank_lines", message)]


class _Body:
    def __init__(self, grid: Grid, layout: Layout, reader: CellReader, head: Sequence[Row]) -> None:
        self._grid, self._layout, self._reader = grid, layout, reader
        self.faults: dict[int, tuple[int, Unreadable]] = {}
        self.ragged = False
        self.unlabelled = {
            column
            for column, position in enumerate(layout.filled if reader.law.labels else ())
            if self._holds_plain_numbers([cells[position] for _, cells in head if len(cells) > position])
        }

    def _holds_plain_numbers(self, cells: list[str]) -> bool:
        is_value = self._reader.is_value
        return 2 * sum(looks_numeric(cell) and not is_value(cell) for cell in cells) > len(cells)

    def read(self) -> Array:
        layout, blocks = self._layout, []
        step = max(_BLOCK_CELLS // layout.width, 1)
        for start in range(layout.start, layout.stop, step):
            stop = min(start + step, layout.stop)
            plain = None if self._reader.law.labels else self._grid.numbers_only(start, stop, layout.width)
            blocks.append(self._read_closely(start, stop) if plain is None else plain[:, layout.filled])
        return np.concatenate(blocks)

    def _read_closely(self, start: int, stop: int) -> Array:
        layout, rows = self._layout, self._grid.rows(start, stop)
        lines = [line for line, _ in rows]
        evened = (cells if len(cells) == layout.width else self._evened(line, cells) for line, cells in rows)
        columns = list(zip(*evened, strict=True))
        for position in layout.flags:
            columns[position] = tuple(
                names.FLAG_WORDS.get(cell.strip().lower(), cell) for cell in columns[position]
            )
        for (line, cells), label in zip(rows, columns[0] if layout.filled[0] else (), strict=False):
            if label[-1:].isdecimal() or not names.names_a_summary(label):
                continue
            if not any(map(looks_numeric, cells[: layout.filled[0]])):  # or else it labels that number
                raise self._reader.fault(
                    line, f"is labelled {quoted(label)}, and is no draw. Leave only the draws in the file."
                )
        if len(layout.filled) > len(rows) and not self._reader.law.labels:
            by_row = zip(*(columns[position] for position in layout.filled), strict=True)
            if (plain := self._reader.read_plain(list(itertools.chain(*by_row)))) is not None:
                return plain.reshape(len(rows), -1)
        return np.column_stack(
            [self._column(i, columns[position], lines) for i, position in enumerate(layout.filled)]
        )

    def _column(self, column: int, cells: Sequence[str], lines: list[int]) -> Array:
        reader = self._reader
        labelled = bool(reader.law.labels) and column not in self.unlabelled
        if not labelled and (plain := reader.read_plain(cells)) is not None:
            return plain
        read, known = reader.read if labelled else reader.read_number, dict[str, float]()
        for cell, line in zip(cells, lines, strict=True):
            if cell not in known:
                try:
                    known[cell] = read(cell, line)
                except Unreadable as fault:
                    self.faults.setdefault(column, (line, fault))
                    is_missing = stands_for_missing(cell) and "inf" not in cell.lower()
                    known[cell] = math.nan if is_missing else math.inf
        return np.array([known[cell] for cell in cells])

    def _evened(self, line: int, cells: Sequence[str]) -> Sequence[str]:
        width, is_last = self._layout.width, line == self._grid.numbers[self._layout.stop - 1]
        extra = [cell for cell in cells[width:] if cell.strip()]
        if len(cells) > width and (
            not extra or (not self._grid.spaced and not self._reader.is_entry(extra[0]))
        ):
            return cells[:width]
        if len(cells) < width and (is_last or not self._grid.spaced):
            self.ragged |= is_last
            return [*cells, *[""] * (width - len(cells))]
        for cell in cells:
            self._reader.read(cell, line)
        raise Uneven(
            f"{self._reader.unit} {line} has {len(cells)} cells, and the others have {width}. Give each draw "
            "a line of its own.",
            self._layout,
        )


class Uneven(Unreadable):
    """The rows differ in length, so they are no table. They may still be one run of draws."""

    def __init__(self, detail: str, layout: Layout) -> None:
        super().__init__(detail)
        self.layout = layout


def read_run(rows: Sequence[Row], reader: CellReader) -> Array:
    """Every cell in reading order."""
    reader.settle_mark((line, cells[:HEAD_ROWS]) for line, cells in rows[:HEAD_ROWS])
    blocks = [np.empty(0)]
    for start in range(0, len(rows), HEAD_ROWS):
        block = rows[start : start + HEAD_ROWS]
        every = list(itertools.chain.from_iterable(cells for _, cells in block))
        values = None if reader.law.labels else reader.read_plain(every)
        if values is None:
            values = np.array([reader.read(cell, line) for line, cells in block for cell in _closed(cells)])
        blocks.append(values)
    return np.concatenate(blocks)


def _closed(cells: Sequence[str]) -> Sequence[str]:
    """A line may end in its separator."""
    return cells[:-1] if len(cells) > 1 and not cells[-1].strip() else cells
