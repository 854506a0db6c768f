"""Telling what kind of file this is, from its content alone."""

import dataclasses
from functools import partial

from variates.arrays import Array
from variates.contract.requests import GradeFileRequest
from variates.distributions.base.law import Distribution, Note
from variates.errors import Unreadable, quoted
from variates.grading.files import brackets, consoles, packed
from variates.grading.files.binary import NPY_MAGIC, read_npy, xlsx_sheets
from variates.grading.files.candidates import Reading, choose
from variates.grading.files.cells import CellReader, Row
from variates.grading.files.delimited import DelimitedGrid, Grid, Lines
from variates.grading.files.documents import json_object, json_readings
from variates.grading.files.layout import NothingFound
from variates.grading.files.r_objects import is_r_data, r_readings
from variates.grading.files.sources import Sources
from variates.grading.files.table import read_run
from variates.grading.files.text import decode, lines_of, without_currency
from variates.runtime import work

_MOST_WRAPPINGS = 3  # a zip of an .npz, or of an .rds


def read_file(content: bytes, law: Distribution, request: GradeFileRequest) -> tuple[Array, list[Note]]:
    """The draws, and notes on any judgement that was made in finding them."""
    work.untrusted()
    return choose(_readings(content, Sources(law, request), 0), law, request.expect_n)


def is_binary(content: bytes) -> bool:
    return content.startswith((NPY_MAGIC, packed.ZIP_MAGIC, *packed.COMPRESSED)) or is_r_data(content)


def _readings(content: bytes, sources: Sources, wrappings: int) -> list[Reading]:
    if wrappings > _MOST_WRAPPINGS:
        raise Unreadable("The file is compressed over and over. Hand in the draws themselves.")
    copies = 4 if content.isascii() else 12  # one wide character widens the whole text
    work.expect(0.002 + 6e-8 * len(content), copies * len(content), field="body")
    if content.startswith(NPY_MAGIC):
        return sources.array(read_npy(content))
    if content.startswith(packed.COMPRESSED):
        return _readings(packed.decompressed(content), sources, wrappings + 1)
    if content.startswith(packed.ZIP_MAGIC):
        return _from_archive(content, sources, wrappings)
    if is_r_data(content):
        return r_readings(content, sources)
    return _from_text(decode(content), sources)


def _from_archive(content: bytes, sources: Sources, wrappings: int) -> list[Reading]:
    archive = packed.Archive(content)
    if any(name.startswith("xl/") for name in archive.names):
        sheets = xlsx_sheets(content, archive.size, sources.request.sheet)
        return sources.parts(
            "sheet",
            ((title, len(rows), partial(_from_sheet, rows, sources)) for title, rows in sheets.items()),
        )
    if len(archive.names) == 1:
        return _readings(archive.read(archive.names[0]), sources, wrappings + 1)
    if all(name.endswith(".npy") for name in archive.names):

        def read(name: str) -> list[Reading]:
            return sources.array(read_npy(archive.read(name)))

        parts = (
            (name.removesuffix(".npy"), archive.size_of(name) // 8 - 16, partial(read, name))
            for name in archive.names
        )
        return sources.parts("array", parts)
    listed = ", ".join(quoted(name, 30) for name in archive.names[:5])
    raise Unreadable(
        f"The zip archive holds {len(archive.names)} files, among them {listed}. Hand in the draws alone, as "
        "CSV or .xlsx."
    )


def _from_sheet(rows: list[Row], sources: Sources) -> list[Reading]:
    if not sources.law.labels:
        rows = [(number, list(map(without_currency, cells))) for number, cells in rows]
    return _from_grid(Grid(rows), CellReader(sources.law, sources.request.decimal, "Row"), sources)


def _from_grid(grid: Grid, reader: CellReader, sources: Sources) -> list[Reading]:
    return sources.grid(consoles.names_over_values(grid, reader, sources.request.expect_n) or grid, reader)


def _from_text(text: str, sources: Sources) -> list[Reading]:
    cells = sum(text.count(mark) for mark in "\n,;\t " if mark in text)
    work.expect(4e-7 * cells, 70 * cells + (80 * text.count("{") if "{" in text else 0), field="body")
    if (document := json_object(text)) is not None:
        if (
            isinstance(document, dict)
            and isinstance(document.get("draws"), list)
            and not sources.request.column
        ):
            document = document["draws"]
        return json_readings(document, sources)
    reader = CellReader(sources.law, sources.request.decimal)
    lines, factor = consoles.with_factor_applied(lines_of(text, reader))
    if not lines.texts:
        raise Unreadable("The file is empty. Save the draws in it, one to a line.")
    readings = _from_lines(lines, reader, sources)
    if factor:
        note = Note(
            "common_factor", f"Every value was multiplied by {factor}, the factor printed above them."
        )
        return [dataclasses.replace(reading, notes=(note, *reading.notes)) for reading in readings]
    return readings


def _from_lines(lines: Lines, reader: CellReader, sources: Sources) -> list[Reading]:
    if matrix := consoles.printed_matrix(lines, reader):
        return sources.grid(matrix, reader)
    if consoles.is_console(lines):
        vectors = consoles.printed_vectors(lines, reader)
        width = sources.law.dimension or 1
        if all(len(rows) == 1 and len(rows[0][1]) == width for rows in vectors):
            # print() in a loop starts every line at [1].
            values = read_run([rows[0] for rows in vectors], reader)
            return (
                sources.numbers(values.reshape(-1, width))
                if width > 1
                else sources.run(values, *reader.notes)
            )
        parts = [
            (
                f"line {rows[0][0]}" * (len(vectors) > 1),
                sum(len(cells) for _, cells in rows),
                partial(_from_vector, rows, reader, sources),
            )
            for rows in vectors
        ]
        return sources.parts("print", parts)
    if (titles := brackets.lines_before_brackets(lines, reader)) is not None:
        return brackets.bracketed_readings(lines, titles, reader, sources)
    grid = DelimitedGrid(lines, reader)
    if not (sources.law.labels or sources.request.column) and (row := grid.one_long_row()) is not None:
        return sources.run(row)
    return _from_grid(grid, reader, sources)


def _from_vector(rows: list[Row], reader: CellReader, sources: Sources) -> list[Reading]:
    if len(rows) == 1 and not any(map(reader.is_value, rows[0][1])):
        raise NothingFound("The file holds no numbers. Save the draws as CSV, one to a line.")
    return sources.run(read_run(rows, reader), *reader.notes, from_r=True)
