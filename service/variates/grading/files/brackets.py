"""Draws between brackets: a list or array from Python, JSON, MATLAB or Julia, or dput's c(…)."""

import dataclasses
import re

import numpy as np
import orjson

from variates.arrays import Array
from variates.errors import Unreadable, quoted
from variates.grading.files import names
from variates.grading.files.candidates import Reading
from variates.grading.files.cells import CellReader
from variates.grading.files.delimited import Lines
from variates.grading.files.layout import skipped_lines, summary_note
from variates.grading.files.sources import Sources
from variates.grading.files.table import read_run

_OPENING = re.compile(
    r"\s*(?:[^\W\d][^\[\n]{0,80}?(?:<-|=|:)\s*|[^\W\d][\w ]{0,80} (?=\[))?"
    r"(?:(?:np\.|numpy\.)?(?:array|tensor)\(|structure\(|c\(|[\[(]"
    r"|(?:Any|Real|Number|Bool|String|U?Int\d*|Float\d+|[A-Z]\w*\{[\w{}, ]{1,60}\})\[)"  # Julia's
)
_WRAPPERS = re.compile(
    r"(?:np\.|numpy\.)(?=True|False)|(?:(?<=True)|(?<=False))_"
    r"|(?<=[\[ ])array\(|dtype=[\w.'<]+|shape=\([\d, ]*\)"
)
_NAMED_ENTRY = re.compile(r"(?<![^\s(])(`[^`\n]{1,80}`|[\w.]{1,80}) =\s+([^\s,()]+)(?=[,)\s])")
_FRAME_COLUMN = re.compile(r"([\w.]{1,80})`? = (?:c\(([^()]*)\)|([01]):(\d+))")
_DIMENSIONS = re.compile(r",\s*\.?[dD]im\s*=\s*(?:c\(\s*(\d{1,9})L?,\s*\d+L?\s*\)|(\d{1,9}):\d+)[\s\S]*")
_TOKEN = re.compile(r"\"([^\"]*)\"|'([^']*)'|([^\s,;\[\]()]+)")
_SEPARATORS = str.maketrans(",;[]()", "      ")


def _tokens(line: str) -> list[str]:
    if '"' in line or "'" in line:
        return ["".join(groups) for groups in _TOKEN.findall(line)]
    return line.translate(_SEPARATORS).split()


def _opens_a_list(line: str, reader: CellReader) -> bool:
    """A title may hold brackets too, but then no value follows them."""
    if not (opening := _OPENING.match(line[:200])):
        return False
    first = _tokens(_WRAPPERS.sub("", _NAMED_ENTRY.sub(r"\2", line[opening.end() :][:200])))[:1]
    return not first or reader.is_value(first[0]) or first[0] in ("c", "list", "array", "nan", "NA", "null")


def lines_before_brackets(lines: Lines, reader: CellReader) -> int | None:
    """The number of titles above a printed list, or None if the file is no such list."""
    for count, line in enumerate(lines.texts[:50]):
        if _opens_a_list(line, reader):
            bare = line.lstrip()[0] in "[(" or line.lstrip().startswith("c(")
            if (
                not bare
                and len(lines.texts) > count + 3
                and line.rstrip().endswith((")", "]"))
                and len(line) < 100
            ):
                continue  # a title such as 'seed: [42]'
            # Under a header, (1.2) is a spreadsheet's negative number.
            return None if count and line.lstrip().startswith("(") else count
        if any(map(reader.is_value, _tokens(line[:200])[:1])):
            break
    return None


def bracketed_readings(lines: Lines, titles: int, reader: CellReader, sources: Sources) -> list[Reading]:
    lines, notes, reader.mark = lines.after(titles), skipped_lines(titles), "."
    end = len(lines.texts)
    while (
        end > 1
        and names.names_a_summary(last := lines.texts[end - 1])
        and "c(" not in last
        and "= c" not in last
    ):
        if last.rstrip().endswith("]") or reader.is_value("".join(_tokens(last)[:1])):
            break
        end -= 1
    if end < len(lines.texts):
        notes.append(summary_note(reader.unit, lines.numbers[end], lines.texts[end]))
        lines = Lines(lines.numbers[:end], lines.texts[:end])
    found = _readings(lines, reader, sources)
    return [dataclasses.replace(reading, notes=(*notes, *reading.notes)) for reading in found]


def _plain_list(text: str) -> Array | None:
    try:
        values = orjson.loads(text)
    except orjson.JSONDecodeError:
        return None
    return np.array(values, float) if values and set(map(type, values)) <= {float, int} else None


def _readings(lines: Lines, reader: CellReader, sources: Sources) -> list[Reading]:
    text = "\n".join(lines.texts)
    if not reader.law.labels and (plain := _plain_list(text)) is not None:
        return sources.run(plain)
    if any(sign in text for sign in ("np.", "numpy.", "array", "dtype", "shape")):
        text = _WRAPPERS.sub(lambda match: "(" * match[0].endswith("("), text)
    if sum(map(text.count, "[(")) != sum(map(text.count, "])")):
        raise reader.fault(
            lines.numbers[-1], "ends with a bracket still open, so the file is incomplete. Save it again."
        )
    if after := _tokens(text[max(map(text.rfind, "])")) :]):
        raise reader.fault(
            lines.numbers[-1], f"holds {quoted(after[-1])} after the list. Leave only the draws in the file."
        )
    if "data.frame" in text[-300:]:
        return _frame(text, sources)
    if " =" in text and "c(" in text[:200] and (named := _NAMED_ENTRY.findall(text.partition(")")[0] + ")")):
        return _named_vector(named, text, sources)
    dimensions, from_r = _DIMENSIONS.search(text), False
    text = text[: dimensions.start()] if dimensions else text
    while opening := _OPENING.match(text[:200]):
        text, from_r = "\n" * opening[0].count("\n") + text[opening.end() :], opening[0].endswith("c(")
        if opening[0].endswith("["):
            break
    values = read_run(list(zip(lines.numbers, map(_tokens, text.split("\n")), strict=False)), reader)
    if dimensions:  # R stores a matrix column after column
        height = int(dimensions[1] or dimensions[2])
        if not height or values.size % height:
            raise Unreadable("The matrix has not as many values as its 'dim' says. Save it again.")
        return sources.numbers(values.reshape(-1, height).T, from_r=True)
    inner = re.findall(r"\[([^\[\]]*)\]", text) or re.findall(r"\(([^(),]*,[^()]*)\)", text)
    inner = inner or (text.strip(" \n;]").split(";") if ";" in text else [])
    widths = {len(_tokens(row)) for row in inner}
    if not widths or widths == {1}:
        return sources.run(values, from_r=from_r)
    if len(widths) > 1 or 0 in widths or values.size % max(widths):
        raise Unreadable("The lists in the file differ in length. Save the draws alone, one to a row.")
    return sources.numbers(values.reshape(-1, max(widths)))


def _named_vector(named: list[tuple[str, str]], text: str, sources: Sources) -> list[Reading]:
    """dput of a vector with names, or of a table."""
    if len(named) != text.partition(")")[0].count(",") + 1:
        raise Unreadable("Some of the values have names, and others none. Save the draws alone.")
    keys, values = np.array([(key.strip("`"), value) for key, value in named], object).T
    return sources.frame(["", "Freq" if 'class = "table"' in text[-100:] else "x"], [keys, values])


def _frame(text: str, sources: Sources) -> list[Reading]:
    """dput of a data frame."""
    body = re.split(r"\),\s*(?:class|row\.names) =", text, maxsplit=1)[0]
    found = _FRAME_COLUMN.findall(body)
    columns = [np.array(_tokens(cells), object) for _, cells, first, _ in found if not first]
    if (
        not columns
        or len(found) != body.count(" = ")
        or len(set(map(len, columns))) > 1
        or not len(columns[0])
    ):
        raise Unreadable("The data frame holds more than plain columns. Save it with write.csv.")
    return sources.frame([title for title, _, first, _ in found if not first], columns)
