"""Draws in JSON objects: named lists, records, a Counter, and each form that pandas writes."""

import re
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import orjson

from variates.arrays import Array
from variates.errors import Unreadable
from variates.grading.files.candidates import Reading
from variates.grading.files.cells import HEAD_ROWS
from variates.grading.files.layout import NothingFound
from variates.grading.files.sources import Part, Sources
from variates.sampling.job import check_held

_DEEPEST = 4


def json_object(text: str) -> Any:
    """An object, or a list of them, or None. Plain lists are read as text, which keeps their line numbers."""
    if text.startswith("```"):
        text = text.partition("\n")[2].rstrip("` \n")
    if not re.match(r"\s*(\[\s*|Counter\()?\{", text):
        return None
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError as error:
        if counts := _printed_counts(text):
            return counts
        with suppress(orjson.JSONDecodeError):  # a dict of lists, as Python prints it
            return orjson.loads(text.replace("'", '"'))
        try:
            return [orjson.loads(line) for line in text.split("\n") if line.strip()]
        except orjson.JSONDecodeError:
            raise Unreadable(
                f"Line {error.lineno} is not valid JSON. Save the file again, without NaN."
            ) from None


def _printed_counts(text: str) -> dict[str, int] | None:
    """A Counter or a dict, as Python prints it."""
    bare = re.sub(r"np\.\w+\(([^()]{1,200})\)", r"\1", text[:100_000]).strip()
    bare = bare[len("Counter(") : -1] if bare.startswith("Counter(") else bare
    pairs = [entry.rpartition(":") for entry in bare[1:-1].split(",")]
    if not bare.endswith("}") or not all(re.fullmatch(r" *[0-9]{1,12}\s*", count) for _, _, count in pairs):
        return None
    return {key.strip().strip("'\""): int(count) for key, _, count in pairs}


def _is_nested(value: Any) -> bool:
    return isinstance(value, list | dict)


def _column(values: list[Any]) -> Array:
    if set(map(type, values)) <= {float, int}:
        return np.array(values)
    return np.fromiter(("a list" if _is_nested(value) else value for value in values), object, len(values))


def json_readings(document: Any, sources: Sources, depth: int = 0) -> list[Reading]:
    if not document or depth > _DEEPEST:
        raise NothingFound("The JSON file holds no numbers. Save the draws as one plain list.")
    if isinstance(document, list):
        return _from_list(document, sources)
    if (
        isinstance(data := document.get("data"), list)
        and data
        and ({"schema", "index", "columns"} & set(document))
    ):
        titles = document.get("columns")
        if (
            isinstance(titles, list)
            and titles
            and all(isinstance(r, list) and len(r) == len(titles) for r in data)
        ):
            data = [dict(zip(map(str, titles), row, strict=True)) for row in data]
        if isinstance(index := document.get("index"), list) and len(index) == len(data):
            if isinstance(data[0], dict):
                return _from_records(data, sources, index)
            return sources.frame(["", str(document.get("name") or "")], [_column(index), _column(data)])
        return _from_list(data, sources)
    entries = list(document.values())
    if not any(map(_is_nested, entries)):
        return _from_pairs(document, sources)
    if all(isinstance(entry, dict) and entry.keys() == entries[0].keys() for entry in entries) and entries[0]:
        keys = list(entries[0])
        numbered = all(map(str.isdecimal, document)) or not all(map(str.isdecimal, keys))
        if len(entries) > len(keys) and numbered:  # a record for each row
            return _from_records(entries, sources, list(document))
        return sources.frame(
            ["", *document], [_keys(keys), *(_column([e[k] for k in keys]) for e in entries)]
        )
    nested = {name: entry for name, entry in document.items() if _is_nested(entry) and entry}
    longest = max(map(len, nested.values()), default=0)
    columns = {
        name: entry
        for name, entry in nested.items()
        if isinstance(entry, list) and len(entry) == longest and not _is_nested(entry[0])
    }
    parts: list[Part] = [
        (name, len(entry), partial(json_readings, entry, sources, depth + 1))
        for name, entry in nested.items()
        if len(columns) < 2 or name not in columns
    ]
    if len(columns) > 1:
        read = partial(sources.frame, list(columns), list(map(_column, columns.values())))
        parts.append((", ".join(columns) if parts else "", longest, read))
    return sources.parts("field", parts)


def _keys(keys: list[Any]) -> Array:
    whole = all(isinstance(key, str) and key.isdecimal() and len(key) < 15 for key in keys)
    return _column(list(map(int, keys)) if whole else keys)


def _from_pairs(document: dict[str, Any], sources: Sources) -> list[Reading]:
    """A pandas series, or a Counter, whose keys come in the order they were first drawn."""
    keys, values = _keys(list(document)), _column(list(document.values()))
    words = keys.dtype.kind == "O" and not any(map(str.isdecimal, "".join(document)))
    if words and not sources.law.labels and not {key.lower() for key in document} <= {"true", "false"}:
        raise NothingFound("The JSON object holds no list of draws. Save the draws as one plain list.")
    if len(keys) == 1 and not sources.law.labels:
        return sources.array(values)
    shuffled = keys.dtype.kind == "O" or bool((np.diff(keys) < 0).any())
    every_row = keys.dtype.kind == "i" and len(keys) > 30 and keys.max() == len(keys) - 1
    return sources.frame(["", "count" if shuffled and not every_row else ""], [keys, values])


def _from_list(entries: list[Any], sources: Sources) -> list[Reading]:
    if isinstance(entries[0], dict):
        return _from_records(entries, sources, None)
    if not isinstance(entries[0], list):
        return sources.array(_column(entries))
    if not all(isinstance(row, list) and len(row) == len(entries[0]) for row in entries):
        raise Unreadable("The JSON list has rows of different lengths. Save one row for each draw.")
    return sources.array(_column([value for row in entries for value in row]).reshape(len(entries), -1))


def _from_records(records: list[Any], sources: Sources, index: list[Any] | None) -> list[Reading]:
    if not all(isinstance(record, dict) and record for record in records):
        raise Unreadable("The JSON list mixes records with other values. Save the draws as one plain list.")
    titles = list(dict.fromkeys(name for record in records[:HEAD_ROWS] for name in record))
    check_held(len(titles) * len(records) // 4)
    columns = [_column([record.get(name) for record in records]) for name in titles]
    return sources.frame(["", *titles], [_keys(index), *columns]) if index else sources.frame(titles, columns)
