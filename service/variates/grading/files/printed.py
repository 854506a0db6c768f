"""Draws as R and Python print them: a console's [1], dput's c(…), a list, an array, or JSON."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from variates.arrays import Array
from variates.errors import Unreadable, quoted
from variates.grading.files.cells import CellReader, Row, looks_numeric
from variates.grading.files.table import HEAD_ROWS, read_run

_CONSOLE_INDEX = re.compile(r"\s*(?:##|#>)?\s*\[(\d{1,12})\]\s(.*)")
_MATRIX_HEADING = re.compile(r"(\s*\[,\d+\])+\s*")
_OPENING = re.compile(
    r"\s*(?:[\w.]+\s*(?:<-|=)\s*)?(?:(?:np\.|numpy\.)?(?:array|tensor)\(|structure\(|c\(|[\[(])"
)
_WRAPPERS = re.compile(
    r"(?:np\.|numpy\.)(?:(?:float|u?int|str_|bool_?)\d*\(|(?=True|False))|(?:(?<=True)|(?<=False))_"
    r"|(?<=[\[ ])array\(|dtype=[\w.'<]+|shape=\([\d, ]*\)"
)
_FRAME = re.compile(r"structure\(list\([\w.`]+ = (?=c\()|(?<=\))\),\s*(?:class|row\.names) =[\s\S]*")
_DIMENSIONS = re.compile(r",\s*\.?[dD]im\s*=\s*(?:c\(\s*(\d{1,9})L?,\s*\d+L?\s*\)|(\d{1,9}):\d+)[\s\S]*")
_TOKEN = re.compile(r"\"([^\"]*)\"|'([^']*)'|([^\s,\[\]()]+)")


def _tokens(line: str) -> list[str]:
    return ["".join(groups) for groups in _TOKEN.findall(line)]


def is_console(head: Sequence[tuple[int, str]]) -> bool:
    return any(_CONSOLE_INDEX.fullmatch(line) for _, line in head[:50])


def console_rows(lines: Iterable[tuple[int, str]], reader: CellReader) -> Iterator[Row]:
    """R numbers each line by its first value, which shows whether any are missing."""
    count, printed_singly = 0, True
    for number, line in lines:
        match = _CONSOLE_INDEX.fullmatch(line)
        if match:  # print() in a loop starts every line at [1]
            printed_singly &= match[1] == "1" and len(_tokens(match[2])) == 1
        if match and int(match[1]) != count + 1 and not printed_singly:
            raise reader.fault(
                number,
                f"starts at [{match[1]}], after {count} values. Print one vector, whole, and nothing else.",
            )
        if match:
            cells = _tokens(match[2]) if reader.law.labels else match[2].replace('"', " ").split()
            count += len(cells)
            yield number, cells
        elif count and not line.startswith("Levels:"):
            raise reader.fault(
                number, f"holds {quoted(line.strip())} among the numbers. Leave only the draws in the file."
            )


def is_matrix_heading(line: str) -> bool:
    return bool(_MATRIX_HEADING.fullmatch(line))


def _opens_a_list(line: str, alone: bool) -> bool:
    """A title may be in brackets too, but then it holds no number or quotation."""
    holds_draws = any(char.isdecimal() or char in "'\"" for char in line) or len(line.strip()) < 3
    holds_draws = holds_draws or "true" in line.lower() or "false" in line.lower()
    return bool(_OPENING.match(line)) and not is_matrix_heading(line) and (alone or holds_draws)


def lines_before_brackets(head: Sequence[tuple[int, str]], text: str, reader: CellReader) -> int | None:
    """The number of titles above a printed list, or None if the file is no such list."""
    for count, (_, line) in enumerate(head):
        if _opens_a_list(line, len(head) == 1):
            # Under a header, (1.2) is a spreadsheet's negative number.
            closed = text.rstrip("`\n\t ").endswith((")", "]")) and not line.lstrip().startswith("(")
            return count if closed or not count else None
        if any(map(reader.is_value, _tokens(line[:200])[:1])):
            break
    return None


def read_bracketed(lines: Sequence[tuple[int, str]], reader: CellReader) -> Array:
    text = _WRAPPERS.sub(lambda match: "(" * match[0].endswith("("), "\n".join(line for _, line in lines))
    text = _FRAME.sub("", text) if "data.frame" in text[-200:] else text
    if sum(map(text.count, "[(")) != sum(map(text.count, "])")):
        raise reader.fault(
            lines[-1][0], "ends with a bracket still open, so the file is incomplete. Save it again."
        )
    if after := _tokens(text[max(map(text.rfind, "])")) :]):
        raise reader.fault(
            lines[-1][0], f"holds {quoted(after[-1])} after the list. Leave only the draws in the file."
        )
    dimensions = _DIMENSIONS.search(text)
    text = text[: dimensions.start()] if dimensions else text
    while opening := _OPENING.match(text[:200]):
        text = "\n" * opening[0].count("\n") + text[opening.end() :]
        if opening[0].endswith("["):
            break
    inner = re.search(r"\[([^\[\]]*)\]", text)
    width, dimension = len(_tokens(inner[1])) if inner else None, reader.law.dimension
    reader.mark = "."
    draws = read_run(
        ((number, _tokens(line)) for (number, _), line in zip(lines, text.split("\n"), strict=False)), reader
    )
    if dimensions:  # R stores a matrix column after column
        height = int(dimensions[1] or dimensions[2])
        width = draws.size // max(height, 1)
        draws = draws.reshape(dimension, -1).T if dimension else draws
    if width not in (None, dimension or 1, draws.size):
        raise Unreadable(
            f"The array has {width} columns, and each draw has {dimension or 1}. Save the draws "
            "alone, one to a row."
        )
    return draws


def json_rows(document: Any) -> Iterator[Row]:
    """Records, or named columns, as a table whose first row is the header. Entries count from 1."""
    if isinstance(document, dict):
        if all(name.isdecimal() and not isinstance(x, list | dict) for name, x in document.items()):
            document = {"x": document}  # a pandas series
        columns = {
            name: list(column.values()) if isinstance(column, dict) else column
            for name, column in document.items()
            if isinstance(column, list | dict)
        }
        longest = max(map(len, columns.values()), default=0)
        columns = {name: column for name, column in columns.items() if len(column) == longest}
        names, records = list(columns), zip(*columns.values(), strict=True)
    else:
        names = list(dict.fromkeys(name for record in document[:HEAD_ROWS] for name in record))
        records = ([record.get(name) for name in names] for record in document)  # type: ignore[assignment]
    yield 0, [f"column {name}" if looks_numeric(name) else name for name in names]
    for number, record in enumerate(records, 1):
        yield number, ["null" if cell is None else str(cell) for cell in record]
