"""Arrays in .npy files, and the sheets of .xlsx workbooks."""

import io
import math
from typing import Any

import numpy as np
from numpy.lib import format as npy

from variates.arrays import Array
from variates.errors import Unreadable, quoted
from variates.grading.files.cells import Row
from variates.grading.files.packed import NOT_A_WORKBOOK, damage_reported
from variates.runtime import work
from variates.runtime.lock import load
from variates.sampling.job import check_held

NPY_MAGIC = b"\x93NUMPY"
_LAST_ROW = 2**20  # Excel's


def read_npy(content: bytes) -> Array:
    """Never a pickle; and the header's shape is believed only if the bytes are there."""
    file = io.BytesIO(content)
    with damage_reported("The .npy file is empty, damaged or cut short. Save it again with numpy.save."):
        read_header = (
            npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        )
        shape, by_column, dtype = read_header(file)
        if dtype.kind not in "biufU":
            raise Unreadable(
                "The .npy file holds objects or records, which are never loaded. Save "
                "numpy.asarray(x, float)."
            )
        if min(shape, default=1) < 1 or math.prod(shape) * dtype.itemsize != len(content) - file.tell():
            raise ValueError
        return np.frombuffer(content, dtype, offset=file.tell()).reshape(
            shape, order="F" if by_column else "C"
        )


def xlsx_sheets(content: bytes, size: int, sheet: str | None) -> dict[str, list[Row]]:
    """The rows of the named sheet, or of each that holds anything. `size` is the unpacked size."""
    work.expect(0.02 + 2e-7 * size, 20 * size, field="body")
    openpyxl = load("openpyxl")
    with damage_reported(NOT_A_WORKBOOK):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        pages = {page.title: page for page in book.worksheets}
        if sheet and sheet not in pages:
            listed = ", ".join(map(quoted, list(pages)[:20]))
            raise Unreadable(f"There is no sheet {quoted(sheet)}. The sheets: {listed}.", field="sheet")
        return {title: rows for title in ([sheet] if sheet else pages) if (rows := _rows_of(pages[title]))}


def _rows_of(page: Any) -> list[Row]:
    page.reset_dimensions()  # some writers state them wrongly
    rows, width = [], 0
    for number, values in enumerate(page.iter_rows(values_only=True), 1):
        if number > _LAST_ROW:
            raise Unreadable(f"The workbook has a cell beyond row {_LAST_ROW:,}. Save it again, or as CSV.")
        cells = ["" if value is None else str(value) for value in values]
        if any(cells):
            rows.append((number, cells))
            width = max(width, len(cells))
            check_held(len(rows) * width // 4, "Leave only the draws in the workbook.")
    return [(number, cells + [""] * (width - len(cells))) for number, cells in rows]
