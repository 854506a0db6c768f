"""Draws in .rds and .RData files. Only vectors, matrices, tables and lists are looked at; nothing is run."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from variates.arrays import Array
from variates.errors import Unreadable
from variates.grading.files import names
from variates.grading.files.candidates import Reading
from variates.grading.files.layout import ONLY_A_SUMMARY, NothingFound
from variates.grading.files.packed import damage_reported
from variates.grading.files.sources import Part, Sources
from variates.runtime import work
from variates.runtime.lock import load
from variates.sampling.job import check_held

_START = re.compile(rb"(RD[XA][23]\n)?(?:X\n\0\0\0[\2\3]|A\n[23]\n\d{6}\n\d{6}\n)")
_DAMAGED = "The .rds or .RData file is damaged, or holds more than data. Save the draws with write.csv."
_BYTES_EACH = {"LGL": 4, "INT": 4, "REAL": 8, "CHAR": 1}
_END_OF_LIST = b"\0\0\0\xfe"  # closes attributes, and a workspace
_VECTORS, _DEEPEST = ("LGL", "INT", "REAL", "STR"), 3


def is_r_data(content: bytes) -> bool:
    return bool(_START.match(content))


def _parsed(parser: Any, content: bytes, is_workspace: bool) -> Any:
    expanded = 0

    def bounded(name: bytes, state: Any) -> Any:
        """R stores 1:1e9 in a few bytes."""
        nonlocal expanded
        if name.startswith(b"compact_"):
            expanded += abs(int(state.value[0]))
            check_held(expanded // 4, "Save the draws alone.")
        if name == b"deferred_string":  # each number becomes an object
            count = len(state.value[0].value)
            work.expect(1e-5 * count, 500 * count, field="body")
        return parser.DEFAULT_ALTREP_MAP[name](state)

    constructors = {name: partial(bounded, name) for name in parser.DEFAULT_ALTREP_MAP}
    extension = ".rda" if is_workspace else ".rds"
    return parser.parse_data(content, altrep_constructor_dict=constructors, extension=extension).object


def r_readings(content: bytes, sources: Sources) -> list[Reading]:
    work.expect(0.01 + 1e-7 * len(content), 40 * len(content), field="body")
    parser, is_workspace = load("rdata.parser"), content.startswith(b"RD")
    with damage_reported(_DAMAGED):
        root = _parsed(parser, content, is_workspace)
        if not _ends_whole(content, root):
            raise Unreadable("The .rds or .RData file is cut short. Save it again.")
        objects = dict(_pairs(root)) if is_workspace else {"": root}
        return _from_objects({name: x for name, x in objects.items() if name[:1] != "."}, sources, 0)


def _ends_whole(content: bytes, node: Any) -> bool:
    """The parser takes a last vector as it finds it, so its stated length is looked up here."""
    if content.removeprefix(b"RD").startswith(b"A"):
        return content.endswith(b"\n")
    if content.endswith(_END_OF_LIST):
        return True
    while node.info.type.name in ("VEC", "STR") and len(node.value):
        node = node.value[-1]
    if node.info.type.name not in _BYTES_EACH or node.value is None:
        return True
    start = len(content) - len(node.value) * _BYTES_EACH[node.info.type.name]
    return int.from_bytes(content[start - 4 : start]) == len(node.value)


def _pairs(node: Any) -> Iterator[tuple[str, Any]]:
    while node is not None and node.info.type.name == "LIST":
        yield _string((node.tag.referenced_object or node.tag).value), node.value[0]
        node = node.value[1]


def _string(node: Any) -> str:
    return (
        "NA"
        if node.value is None
        else str(node.value.decode("latin-1" if node.info.gp & 4 else "utf-8", "replace"))
    )


def _strings(node: Any) -> list[str]:
    return list(map(_string, node.value)) if node is not None and node.info.type.name == "STR" else []


def _values(node: Any) -> Array:
    if node.info.type.name == "STR":
        return np.array(_strings(node), object)
    values: Array = np.ma.filled(np.ma.asarray(node.value).astype(float), np.nan)
    if levels := _strings(dict(_pairs(node.attributes)).get("levels")):
        return np.array(["NA", *levels], object)[np.nan_to_num(values).astype(int)]
    whole = bool(np.all(np.abs(values) < 2**53) and not (values % 1).any())
    return values.astype(np.int64) if whole else values  # a label may be 1, and is never 1.0


def _from_objects(objects: dict[str, Any], sources: Sources, depth: int) -> list[Reading]:
    parts: list[Part] = [
        (name, len(node.value), partial(_from_object, node, sources, depth))
        for name, node in objects.items()
        if node.info.type.name in (*_VECTORS, "VEC") and len(node.value) and depth <= _DEEPEST
    ]
    if not parts:
        raise NothingFound("The R file holds no numbers. Save the draws with saveRDS(x, 'draws.rds').")
    return sources.parts("object", parts)


def _from_object(node: Any, sources: Sources, depth: int) -> list[Reading]:
    attributes = dict(_pairs(node.attributes))
    titles, classes = _strings(attributes.get("names")), _strings(attributes.get("class"))
    if node.info.type.name == "VEC":
        vectors = [part for part in node.value if part.info.type.name in _VECTORS]
        lengths = {len(part.value) for part in vectors} if len(vectors) == len(node.value) else set()
        if titles and len(lengths) == 1 and max(lengths) > 1:
            return _frame(titles, list(map(_values, vectors)), _strings(attributes.get("row.names")), sources)
        if not titles and len(lengths) == 1:  # lapply gives one draw to an element
            return sources.array(np.array(list(map(_values, vectors))))
        numbered = [title or f"[[{i}]]" for i, title in enumerate(titles or [""] * len(node.value), 1)]
        if len(set(numbered)) < len(numbered):
            raise Unreadable("The list has two elements of one name. Save the draws alone.")
        return _from_objects(dict(zip(numbered, node.value, strict=True)), sources, depth + 1)
    values = _values(node)
    margins = list(map(_strings, attributes["dimnames"].value)) if "dimnames" in attributes else [titles, []]
    if "summaryDefault" in classes:
        raise NothingFound(ONLY_A_SUMMARY)
    if "table" in classes and len(margins) == 1:
        return sources.frame(["value", "Freq"], [np.array(margins[0], object), values])
    if "dim" in attributes:
        values = values.reshape(attributes["dim"].value, order="F")
    if values.ndim == 2 and margins[1]:
        return _frame(margins[1], list(values.T), margins[0], sources)
    if values.ndim == 1 and any(map(names.names_a_summary, margins[0][-30:])):
        return _frame(["x"], [values], margins[0], sources)
    return sources.array(values, from_r=True)


def _frame(titles: list[str], columns: list[Array], row_names: list[str], sources: Sources) -> list[Reading]:
    if any(map(names.names_a_summary, row_names[-30:])):
        return sources.frame(["", *titles], [np.array(row_names, object), *columns])
    return sources.frame(titles, columns)
