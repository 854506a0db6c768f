"""The lines that `print` writes for a vector, a factor, a matrix, a table, a summary, a list or a data
frame.
"""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from variates.arrays import Array
from variates.recipes.faults import Skipped, Unsupported
from variates.recipes.machine import current
from variates.recipes.printing.cells import MOST_CELLS, cells_of, labels_of, widest
from variates.recipes.values.coercion import texts
from variates.recipes.values.indexing import row_count
from variates.recipes.values.row_names import has_row_names
from variates.recipes.values.vectors import ONE_WAY, Structured, Value, data, grid, kind_of, rank, structured

_TYPES = ("logical", "integer", "numeric", "character")
_DEEPEST = 20


class Style(NamedTuple):
    digits: int
    quote: bool = True


def mark(reason: str) -> str:
    return f"[not shown: {' '.join(reason.partition('. ')[0].split()).rstrip('.')}]"


def lines_of(value: Value, style: Style, path: str = "") -> list[str]:
    """`path` leads to it within a list."""
    try:
        if type(value) is Skipped:
            return [] if value.is_a_figure else [mark(value.shown_as or value.reason)]
        return (
            ["NULL"]
            if value is None
            else [mark("a function")]
            if callable(value)
            else list(_lines(structured(value), style, path))
        )
    except Unsupported as error:
        return [mark(error.message)]


def _lines(value: Structured, style: Style, path: str) -> Iterator[str]:
    extra = {name for name, each in (value.extra or {}).items() if each is not None} - {ONE_WAY}
    if extra == {"class"} and value.extra and "summaryDefault" in texts(value.extra["class"]).tolist():
        return _summary(value, style)
    if value.kind == "data.frame" and (not extra or (extra == {"row.names"} and value.titles == ())):
        return _frame(value, style)
    if (
        extra
        or value.kind not in ("", "factor", "table")
        or len(value.dim or ()) > 2
        or (value.dim and value.is_list)
    ):
        name = value.kind or next(iter(texts((value.extra or {}).get("class"))), "")
        raise Unsupported(
            "a data frame with row names"
            if has_row_names(value)
            else f"a value of the class {name or 'array'}"
        )
    if value.is_list:
        return _list(value, style, path)
    if value.kind == "factor":
        return _factor(value)
    if value.kind == "table":
        return _table(value, style)
    if value.dim and len(value.dim) == 2:
        return _matrix(value, style)
    if not value.data.size:
        return iter([f"{'' if value.names is None else 'named '}{_TYPES[rank(value)]}(0)"])
    cells = cells_of(value.data, *style)
    return (
        _indexed(cells, value.data.dtype.char == "O")
        if value.names is None
        else _named(labels_of(value.names), cells)
    )


def _indexed(cells: list[str], is_text: bool) -> Iterator[str]:
    width, margin = widest(cells), len(f"[{len(cells)}]")
    step, pad = max((current().options.width - margin) // (width + 1), 1), str.ljust if is_text else str.rjust
    for start in range(0, len(cells), step):
        yield " ".join(
            [f"[{start + 1}]".rjust(margin), *(pad(cell, width) for cell in cells[start : start + step])]
        )


def _named(names: list[str], cells: list[str]) -> Iterator[str]:
    width = widest(names, cells)
    step = max(current().options.width // (width + 1), 1)
    for start in range(0, len(cells), step):
        for row in (names, cells):
            yield "".join(f"{text.rjust(width)} " for text in row[start : start + step])


def _factor(value: Structured) -> Iterator[str]:
    cells, levels = cells_of(texts(value), 7, False), labels_of(value.levels)
    if not cells:
        raise Unsupported("an empty factor")
    yield from _indexed(cells, True) if value.names is None else _named(labels_of(value.names), cells)
    room, widths = current().options.width - 16, np.array([len(level) + 1 for level in levels])
    if len(levels) <= 1 or widths.sum() <= room:
        yield f"Levels: {' '.join(levels)}"
    else:
        kept = max(int(np.argmax(widths.cumsum() > room)), 1)
        shown = [*levels[: max(kept - 1, 1)], "...", *levels[-1:] * (kept > 1)]
        yield f"{len(levels)} Levels: {' '.join(shown)}"


def _columns(
    corner: str,
    rows: list[str],
    heads: list[str],
    columns: list[list[str]],
    left: bool = False,
    above: str | None = None,
) -> Iterator[str]:
    """In as many blocks as the width needs. `above` is a title over the columns."""
    margin, pad = widest([corner], rows), str.ljust if left else str.rjust
    widths, start = [widest([head], cells) for head, cells in zip(heads, columns, strict=True)], 0
    while start < len(columns):
        end, used = start + 1, margin + widths[start] + 1
        while end < len(columns) and (used := used + widths[end] + 1) < current().options.width + 1:
            end += 1
        block = range(start, end)
        yield from [] if above is None else [f"{'':{margin}}{above}"]
        yield " ".join([corner.ljust(margin), *(pad(heads[j], widths[j]) for j in block)])
        for i, row in enumerate(rows):
            yield " ".join([row.ljust(margin), *(pad(columns[j][i], widths[j]) for j in block)])
        start = end


def _matrix(value: Structured, style: Style, columns: list[list[str]] | None = None) -> Iterator[str]:
    cells, (row_names, column_names) = grid(value), value.dimnames or (None, None)
    if not 0 < cells.size <= MOST_CELLS:
        raise Unsupported("an empty or a very large matrix")
    is_text, height = columns is None and cells.dtype.char == "O", len(cells)
    numbered = [f"[{i + 1},]".rjust(len(f"[{height + 1},]")) for i in range(height)]
    rows = numbered if row_names is None else labels_of(row_names)
    heads = (
        [f"[,{j + 1}]" for j in range(cells.shape[1])] if column_names is None else labels_of(column_names)
    )
    columns = columns or [cells_of(column, *style) for column in cells.T]
    if not value.titles or not value.dimnames:
        return _columns("", rows, heads, columns, is_text)
    corner, above = value.titles
    indent = 2 if len(corner) < widest(rows) + 2 else len(corner) - widest(rows)
    return _columns(corner, [" " * indent + row for row in rows], heads, columns, is_text, above)


def _table(value: Structured, style: Style) -> Iterator[str]:
    """Unlike a matrix's, all of its cells have the same decimals."""
    if value.titles is None or not value.data.size or (value.dimnames is None and value.names is None):
        raise Unsupported("a table that is empty, or whose headings were not kept")
    cells = cells_of(value.data, style.digits, False)
    cells = ["" if cell in ("NA", "NaN") else cell for cell in cells] if value.dim else cells
    if value.names is not None:
        return _one_way(value.titles, labels_of(value.names), cells)
    height, width = len(grid(value)), widest(cells)
    columns = [[cell.rjust(width) for cell in cells[i : i + height]] for i in range(0, len(cells), height)]
    return _matrix(value, style, columns)


def _one_way(titles: tuple[str, ...], names: list[str], cells: list[str]) -> Iterator[str]:
    yield from titles
    yield from _named(names, cells)


def _summary(value: Structured, style: Style) -> Iterator[str]:
    """Three digits fewer than usual, and with specks beside the largest value rounded to 0."""
    figures, usual = value.data[:6].astype(float), current().options.digits
    digits = max(usual - 3, 3) if style.digits == usual else style.digits
    if value.names is None:
        raise Unsupported("a summary without its names")
    if largest := np.abs(figures[np.isfinite(figures)]).max(initial=0):
        places = max(math.floor(usual - math.log10(largest) + 0.5), 0)
        figures = np.array([round(x, places) if math.isfinite(x) else x for x in figures.tolist()])
    return _named(labels_of(value.names), [*cells_of(figures, digits), *cells_of(value.data[6:], digits)])


def _list(value: Structured, style: Style, path: str) -> Iterator[str]:
    if path.count("$") + path.count("[[") > _DEEPEST or value.data.size > MOST_CELLS:
        raise Unsupported("a very large list")
    if not value.data.size:
        yield "list()" if value.names is None else "named list()"
    names = [""] * value.data.size if value.names is None else labels_of(value.names)
    for place, (name, member) in enumerate(zip(names, value.data, strict=True), 1):
        current().check()
        is_plain = re.fullmatch(r"([^\W\d_]|\.(?!\d))[\w.]*|<NA>", name)
        own = path + (f"[[{place}]]" if not name else f"${name}" if is_plain else f"$`{name}`")
        lines = [own, *lines_of(member, style, own), ""]
        current().check_objects(len(lines))
        yield from lines


def _frame(value: Structured, style: Style) -> Iterator[str]:
    if not (height := row_count(value)) or value.names is None or height * value.data.size > MOST_CELLS:
        raise Unsupported("a data frame of this size")

    def plain(column: Value) -> Array:
        return texts(column) if kind_of(column) == "factor" else data(column)

    columns = [cells_of(plain(column), style.digits, False) for column in value.data]
    return _columns("", [str(i + 1) for i in range(height)], labels_of(value.names), columns)
