"""From rows of text, arrays and named parts to the readings that they allow."""

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from variates.arrays import Array
from variates.contract.requests import GradeFileRequest
from variates.distributions.base.law import Distribution, Note
from variates.distributions.base.vector import Vector
from variates.errors import Unreadable, quoted
from variates.grading.files import names
from variates.grading.files.candidates import Reading
from variates.grading.files.cells import CellReader, looks_numeric
from variates.grading.files.columns import readings_of
from variates.grading.files.delimited import Grid
from variates.grading.files.layout import NothingFound
from variates.grading.files.summaries import unlabelled_summaries
from variates.grading.files.table import Table, Uneven, read_run, read_table
from variates.runtime import work
from variates.sampling.job import check_held

_MOST_PARTS = 200
Part = tuple[str, int, Callable[[], list[Reading]]]  # a name, a length, and how to read it


@dataclasses.dataclass(frozen=True)
class Sources:
    law: Distribution
    request: GradeFileRequest

    def grid(self, grid: Grid, reader: CellReader) -> list[Reading]:
        try:
            table = read_table(grid, reader, self.request.expect_n)
        except Uneven as uneven:
            layout = uneven.layout
            if (layout.header or self.law.dimension or layout.width == 1) and self.request.column != "all":
                raise
            draws = read_run(grid.rows(layout.start, layout.stop), reader)
            return self.run(draws, *layout.notes, *reader.notes)
        return readings_of(table, self.law, self.request)

    def run(self, values: Array, *notes: Note, from_r: bool = False) -> list[Reading]:
        """Values that have no rows or columns."""
        law = self.law
        if not values.size or len(values) % (law.dimension or 1):
            raise Unreadable(
                f"The file holds {len(values)} values. It needs {law.dimension or 1} for each draw."
            )
        if isinstance(law, Vector) and law.dimension:
            return [_folded(values, law, law.dimension, notes, from_r)]
        kept = unlabelled_summaries(values[:, None], range(len(values)), self.request.expect_n)
        if kept < len(values) and not law.labels:
            message = f"Value {kept + 1} and any after it were left out, as they sum up the draws."
            return [Reading(values[:kept], notes=(*notes, Note("summary_rows", message)))]
        return [Reading(values, notes=notes)]

    def array(self, values: Array, from_r: bool = False) -> list[Reading]:
        check_held(values.size)
        if isinstance(self.law, Vector) and values.dtype.kind in "iuf":
            values = self.law.as_rows(values)
        shape, dimension = values.shape, self.law.dimension
        values = np.atleast_1d(values if dimension and values.ndim < 3 else np.squeeze(values))
        if values.ndim > 2 or not values.size:
            raise Unreadable(f"The array has the shape {shape}. Save it with one row for each draw.")
        if self._needs_text([values]):
            work.expect(1e-6 * values.size, 100 * values.size, field="body")
            rows = values.reshape(len(values), -1).tolist()
            cells = [(number, list(map(_text, row))) for number, row in enumerate(rows, 1)]
            reader = CellReader(self.law, "point", "Row")
            values = read_run(cells, reader).reshape(values.shape)
        return self.numbers(values, from_r)

    def numbers(self, values: Array, from_r: bool = False) -> list[Reading]:
        """A vector or a matrix in which labels have become their numbers."""
        if values.ndim == 2:
            return self._matrix(values.astype(float), [], from_r)
        if fault := _first_fault(values):
            return [Reading(values.astype(float), fault=fault)]
        return self.run(values.astype(float), from_r=from_r)

    def frame(self, titles: Sequence[str], columns: Sequence[Array]) -> list[Reading]:
        """Named columns of one length."""
        check_held(len(columns) * len(columns[0]) // 4)
        if not self._needs_text(columns):
            return self._matrix(np.column_stack(columns).astype(float), list(titles), from_r=False)
        work.expect(1e-6 * len(columns) * len(columns[0]), 100 * len(columns) * len(columns[0]), field="body")
        header = [f"column {title}" if looks_numeric(title) else title for title in titles]
        records = zip(*(map(_text, column.tolist()) for column in columns), strict=True)
        return self.grid(Grid([(0, header), *enumerate(records, 1)]), CellReader(self.law, "point", "Entry"))

    def _needs_text(self, arrays: Sequence[Array]) -> bool:
        return bool(self.law.labels) or any(array.dtype.kind not in "biuf" for array in arrays)

    def _matrix(self, values: Array, header: list[str], from_r: bool) -> list[Reading]:
        titles = header or [""] * values.shape[1]
        broken = np.flatnonzero(~np.isfinite(values).all(axis=0)).tolist()
        faults = {column: fault for column in broken if (fault := _first_fault(values[:, column]))}
        by_column = from_r or bool(names.R_COLUMN.fullmatch(titles[-1]))
        table = Table(
            values, titles, range(len(titles)), faults, has_header=bool(header), by_column=by_column
        )
        return readings_of(table, self.law, self.request)

    def parts(self, kind: str, parts: Iterable[Part]) -> list[Reading]:
        """Sheets, arrays or objects. One that is damaged still competes."""
        listed, readings = list(parts), []
        if len(listed) == 1 and not listed[0][0]:
            return listed[0][2]()
        if len(listed) > _MOST_PARTS:
            raise Unreadable(f"The file holds {len(listed)} {kind}s. Save the draws alone.")
        for name, length, read in listed:
            try:
                found = read()
            except NothingFound:
                if len(listed) == 1:
                    raise
                continue
            except Unreadable as fault:
                found = [Reading(np.full(max(length, 1), np.nan), fault=fault)]
            readings += [_placed(reading, kind, name, len(found) == 1, len(listed) > 1) for reading in found]
        if len(listed) > 1 and len(readings) == 1:
            message = f"The draws were taken from {readings[0].place}. No other {kind} holds any."
            notes = (*readings[0].notes, Note("reading_chosen", message))
            return [dataclasses.replace(readings[0], notes=notes)]
        return readings


def _placed(reading: Reading, kind: str, name: str, whole: bool, among_others: bool) -> Reading:
    part, fault = f"{kind} {quoted(name, 30)}", reading.fault
    if fault and among_others:
        fault = Unreadable(f"In {part}: {fault.detail}", code=fault.code)
    takes_name = whole and (names.UNNAMED.fullmatch(reading.name) or names.DRAWS.fullmatch(name))
    return dataclasses.replace(
        reading,
        place=part if whole else f"{reading.place} of {part}",
        name=name if takes_name else reading.name,
        fault=fault,
    )


def _text(value: Any) -> str:
    return "null" if value is None else str(value)


def _first_fault(values: Array) -> Unreadable | None:
    if (sound := np.isfinite(values)).all():
        return None
    place = int(np.argmin(sound))
    shown = "missing" if np.isnan(values[place]) else "infinite"
    return Unreadable(f"Draw {place + 1} is {shown}. Find why your code made it, and save again.")


def _folded(values: Array, law: Vector, dimension: int, notes: tuple[Note, ...], from_r: bool) -> Reading:
    """numpy flattens a matrix row by row. R does so by column, but its draws may have been the columns."""
    by_row, by_column = values.reshape(-1, dimension), values.reshape(dimension, -1).T.copy()
    if len(by_row) == 1 or dimension == 1:
        return Reading(by_row, notes=notes)
    slack = np.full(len(by_row), 0.0 if law.whole_numbers else 1e-3)
    rows_can, columns_can = (law.violations(rows, slack)[0].mean() < 0.1 for rows in (by_row, by_column))
    if from_r and rows_can and columns_can:
        raise Unreadable(
            f"The values are in one run, which does not show which {dimension} belong together. Save the "
            "matrix itself, one draw to a row, for example with write.csv."
        )
    columnwise = columns_can and not rows_can
    order = "a coordinate at a time" if columnwise else f"{dimension} at a time, as one draw after another"
    note = Note("flat_vectors", f"The values are in one run, and were read {order}.")
    return Reading(by_column if columnwise else by_row, notes=(*notes, note))
