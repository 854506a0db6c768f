"""The ways in which a table can hold draws: a column, accepted proposals, counts, or every cell."""

import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

from variates.arrays import Array
from variates.contract.requests import GradeFileRequest
from variates.distributions.base.law import Distribution, Note
from variates.errors import Unreadable, quoted
from variates.grading.files import names
from variates.grading.files.candidates import Reading, names_workings
from variates.grading.files.cells import HEAD_ROWS
from variates.grading.files.counts import counted
from variates.grading.files.matrices import matrices_in
from variates.grading.files.table import Table

_MOST_COLUMNS = 30  # more than these are no record of a draw and its workings


def readings_of(table: Table, law: Distribution, request: GradeFileRequest) -> list[Reading]:
    found = _Columns(table, law, request).readings()
    return [dataclasses.replace(reading, notes=(*table.notes, *reading.notes)) for reading in found]


class _Columns:
    def __init__(self, table: Table, law: Distribution, request: GradeFileRequest) -> None:
        self._table, self._law, self._request, self._expect_n = table, law, request, request.expect_n
        self._height, self._width = table.values.shape
        # In a small matrix of counts, a column may run 0, 1, 2 by chance.
        all_draws = (
            not table.has_header
            and self._width > 2
            and self._height < 5
            and (table.folded or table.values.size == request.expect_n)
        )
        fewest = law.matrix_side or law.dimension or 1
        spare = self._width > fewest and (law.dimension or not all_draws)
        self._indices = [column for column in range(min(self._width, 2)) if spare and self._is_index(column)]
        self._data = [
            column for column in range(self._width) if column not in (*self._indices, *table.unlabelled)
        ] or [self._width - 1]

    def readings(self) -> list[Reading]:
        table, wanted = self._table, self._request.column
        if wanted == "all":
            return [self._every_cell(range(self._width), by_column=False)]
        if wanted:
            return [self._record(self._named(wanted))]
        if self._holds_only_row_numbers():
            raise Unreadable("The file holds row numbers, and no draws beside them. Save it again.")
        if table.unread and all(
            names.UNIFORM.fullmatch(table.names[c]) and names_workings(table.names[c], self._law)
            for c in self._data
        ):
            raise Unreadable(
                f"The file holds uniforms, and its column {quoted(table.unread[-1])} holds no plain numbers. "
                "Find why, and save again."
            )
        for column in self._indices:
            if np.isinf(table.values[:, column]).any():
                raise table.faults[column]
        if self._law.dimension:
            return [self._vectors(self._law.dimension)]
        if self._height == 1 and self._width > 1:
            return [self._every_cell(self._data, by_column=False)]
        if self._height == 2 < self._width and (counts := self._counted_sideways()):
            return [counts]
        if self._is_sideways():
            return self._sideways()
        if self._width <= _MOST_COLUMNS and (counts := counted(table, self._law, self._expect_n)):
            return [counts]
        if matrix := self._matrix():
            return [matrix]
        return [self._draws_in(column) for column in self._data[:HEAD_ROWS]]

    def _is_index(self, column: int) -> bool:
        table = self._table
        numbers = table.values[:HEAD_ROWS, column]
        numbers = numbers[np.isfinite(numbers)]
        if not numbers.size or (numbers % 1).any() or numbers.min() < 0:
            return False
        counting = len(numbers) > 1 and numbers[0] <= 1 and np.mean(np.diff(numbers) == 1) > 0.9
        named = (
            table.has_header and table.positions[column] == 0 and names.INDEX.fullmatch(table.names[column])
        )
        return bool(counting or (named and len(set(numbers)) == len(numbers)))

    def _holds_only_row_numbers(self) -> bool:
        """A law of whole numbers could give 1, 2, 3, … in order, so there the heading must say so too."""
        table, column = self._table, self._data[0]
        if len(self._data) > 1 or self._height < 10 or self._law.labels:
            return False
        counts_up = bool(np.all(np.diff(table.values[:, column]) == 1))
        is_named = bool(table.has_header and names.INDEX.fullmatch(table.names[column]))
        if self._law.whole_numbers:
            return counts_up and is_named
        return counts_up or (is_named and bool(table.names[column]) and self._is_index(column))

    def _place(self, columns: Sequence[int]) -> str:
        table, titles = self._table, []
        for column in columns[:8]:
            name = table.names[column]
            titles.append(f"{table.positions[column] + 1}{f' ({quoted(name, 30)})' if name else ''}")
        return f"column{'s' * (len(columns) > 1)} {', '.join(titles)}{', …' * (len(columns) > 8)}"

    def _named(self, wanted: str) -> list[int]:
        titles, columns = [name.lower() for name in self._table.names], []
        for part in [wanted] if wanted.strip().lower() in titles else wanted.split(","):
            key = part.strip().lower()
            if key in titles:
                columns.append(titles.index(key))
            elif key.isdecimal() and len(key) < 9 and int(key) - 1 in self._table.positions:
                columns.append(self._table.positions.index(int(key) - 1))
            else:
                listed = self._place(range(self._width))
                raise Unreadable(f"The file has no column {quoted(part)}. It has {listed}.", field="column")
        if len(columns) != (needed := self._law.dimension or 1):
            raise Unreadable(f"'column' names {len(columns)}, and the draws need {needed}.", field="column")
        return columns

    def _fault(self, columns: Sequence[int]) -> Unreadable | None:
        return next((self._table.faults[c] for c in columns if c in self._table.faults), None)

    def _record(self, columns: list[int], *notes: Note) -> Reading:
        """One draw to a row."""
        values = self._table.values[:, columns if self._law.dimension else columns[0]]
        name = "" if self._law.dimension else self._table.names[columns[0]]
        return Reading(np.ascontiguousarray(values), self._place(columns), name, notes, self._fault(columns))

    def _draws_in(self, column: int) -> Reading:
        """A column, without the proposals that the file marks as rejected."""
        whole = self._record([column])
        if names.FREQUENCY.fullmatch(whole.name) and self._height != self._expect_n:
            advice = "The file holds frequencies, but not a count for each value. Save the draws themselves."
            return dataclasses.replace(whole, fault=Unreadable(advice))
        if self._height == self._expect_n or len(self._data) == 1:
            return whole
        for kept, why in self._selections(column):
            if kept.any() and not kept.all() and np.isfinite(draws := whole.draws[kept]).all():
                message = f"{len(draws)} of {self._height} rows were taken from {whole.place}: {why}."
                return Reading(draws, whole.place, whole.name, (Note("accepted_rows", message),))
        return whole

    def _selections(self, column: int) -> Iterator[tuple[Array, str]]:
        table, values = self._table, self._table.values[:, column]
        if (present := ~np.isnan(values)).sum() == self._expect_n:
            yield present, "the others are empty"
        for other in self._data[:_MOST_COLUMNS]:
            name, flags = table.names[other], table.values[:, other]
            if other == column or not ((flags == 0) | (flags == 1)).all():
                continue
            rejects = bool(names.REJECTED.fullmatch(name))
            kept = flags == (not rejects)
            stays = (values[1:] == values[:-1])[~kept[1:]].all()  # a Markov chain keeps its rejections
            if (rejects or names.ACCEPTED.fullmatch(name) or kept.sum() == self._expect_n) and not stays:
                yield kept, f"{self._place([other])} marks them as accepted"

    def _every_cell(self, columns: Sequence[int], by_column: bool) -> Reading:
        values = self._table.values[:, list(columns)]
        run = values.ravel()
        if np.isnan(run[-1]):  # the last row, or the last column, may be short
            by_column = self._height > 1 and bool(np.isnan(values[-2, -1]))
        run = values.ravel("F" if by_column else "C")
        short = int(np.argmax(~np.isnan(run[::-1]))) if self._height > 1 else 0
        run = run[: len(run) - short]
        fault = None if np.isfinite(run).all() else self._fault(columns)
        if dimension := self._law.dimension:
            if len(run) % dimension:
                raise Unreadable(f"The file holds {len(run)} values. It needs {dimension} for each draw.")
            run = run.reshape(-1, dimension)
        order = "column by column" if by_column else "row by row"
        note = Note("matrix_of_draws", f"Every value in {self._place(columns)} was read as a draw, {order}.")
        return Reading(run, self._place(columns), notes=(note,) * (self._height > 1), fault=fault)

    def _matrix(self) -> Reading | None:
        """Every cell, if that gives the number asked for or the columns cannot be told apart."""
        table = self._table
        columns = [column for column in self._data if not names_workings(table.names[column], self._law)]
        if len(columns) < 2 or (self._height == self._expect_n and not table.folded):
            return None
        matrix = self._every_cell(columns, table.by_column)
        if len(matrix.draws) == self._expect_n:
            return matrix
        if self._height == self._expect_n:
            return None
        unnamed = all(names.UNNAMED.fullmatch(table.names[column]) for column in columns)
        if not (table.folded or (unnamed and len(columns) >= 4)):
            return None
        return matrix if _are_alike(table.values[:-1, columns]) else None

    def _counted_sideways(self) -> Reading | None:
        """numpy.unique gives the values in one row, and their counts in another."""
        values = self._table.values
        if self._expect_n in (values.size, self._width) or not (values[0, 1:] > values[0, :-1]).all():
            return None
        return counted(Table(values.T, ["", ""], range(2)), self._law, self._expect_n)

    def _is_sideways(self) -> bool:
        """A few long rows, as rbind(u, x) and savetxt(file, (u, x)) give."""
        if self._height > 4 or self._height == self._expect_n or self._width <= _MOST_COLUMNS:
            return False
        return not np.isnan(self._table.values[-1, -1])

    def _sideways(self) -> list[Reading]:
        table = self._table
        if self._height * len(self._data) == self._expect_n:
            return [self._every_cell(self._data, table.by_column)]
        return [
            Reading(
                row,
                f"row {number}{f' ({quoted(name, 30)})' if name else ''}",
                name,
                fault=None if np.isfinite(row).all() else self._fault(self._data),
            )
            for number, row in enumerate(table.values[:, self._data], 1)
            for name in table.row_names[number - 1 : number] or [""]
        ]

    def _vectors(self, dimension: int) -> Reading:
        table, columns = self._table, self._data
        if self._height == dimension and (
            len(columns) > 2 * dimension or self._expect_n == len(columns) != dimension
        ):
            # R's rmultinom and replicate give one draw to a column.
            note = Note("transposed", "Each column was read as one draw.")
            return Reading(table.values[:, columns].T.copy(), notes=(note,), fault=self._fault(columns))
        if len(columns) == dimension:
            return self._record(columns)
        if (rows := matrices_in(table.values[:, columns], self._law)) is not None:
            note = Note("reading_chosen", f"The values were read as {len(rows)} symmetric matrices.")
            return Reading(rows, self._place(columns), notes=(note,), fault=self._fault(columns))
        kept = [column for column in columns if not names_workings(table.names[column], self._law)]
        if len(kept) == dimension:
            others = self._place([column for column in columns if column not in kept])
            message = (
                f"The draws were taken from {self._place(kept)}, going by the names. Left out: {others}."
            )
            return self._record(kept, Note("reading_chosen", message))
        fault = Unreadable(
            f"Each draw has {dimension} values, and the file has {self._place(columns)}. Save the draws "
            "alone, one to a row.",
            code="ambiguous_column",
        )
        return Reading(table.values[:, columns], fault=fault)


def _are_alike(values: Array) -> bool:
    """No column stands apart as uniforms, flags or a constant beside the draws do."""
    if len(values) < 30:
        return True
    constant = (values == values[0]).all(axis=0)
    for trait in (values == np.floor(values), (values >= 0) & (values <= 1)):
        shares = trait.mean(axis=0)
        if shares.max() == 1 and shares.min() < 0.6:
            return False
    return bool(constant.all() or not constant.any())
