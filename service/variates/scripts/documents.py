"""The code in a script, an R Markdown or Quarto file, or a notebook."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import NamedTuple

import yaml

from variates.arrays import Json
from variates.errors import Unreadable
from variates.scripts.interpreters import Language

SUFFIXES = (".r", ".rmd", ".qmd", ".py", ".ipynb")
_FENCE = re.compile(r"([\t >]*)(`{3,})\s*(?:\{([A-Za-z]\w*)(.*)\})?\s*$")
_INLINE = re.compile(r"(?<!`)`(?:r|\{r\})[ #]([^`]+)`")
_OPTION = re.compile(r"""([\w.]+)\s*=\s*((?:"[^"]*"|'[^']*'|\([^()]*\)|[^,])+)""")
_PIPED_OPTION = re.compile(r"\s*#\|\s*([\w.-]+)\s*[:=]\s*(?:!expr\s+)?(.*?),?\s*$")
_FOR_ALL_CHUNKS = re.compile(r"^[^#\n]*opts_chunk\$set\(((?:[^()]|\([^()]*\))*)\)", re.MULTILINE)
_HEADER = re.compile(r"\s*---\n(.{0,20000}?)\n(?:---|\.\.\.)", re.DOTALL)
_REUSE, _MOST_REUSED = re.compile(r"^[ \t]*<<(.+)>>[ \t]*$", re.MULTILINE), 10
_LABEL = re.compile(r"""[\s,]*["']?([^\s,="']+)["']?\s*(?:,|$)""")
_YAML = {"true": "TRUE", "yes": "TRUE", "false": "FALSE", "no": "FALSE", "T": "TRUE", "F": "FALSE"}
_TIMED = re.compile(r"^(\s*)%time\s+")
_MAGIC = re.compile(r"^(\s*)(?:%{1,2}[A-Za-z]|![^=]|\?\w|[\w.]+\?\??\s*$).*")
_CELLS_OF_CODE = ("%%time", "%%capture", "%%prun")


class Chunk(NamedTuple):
    text: str
    line: int  # of its first line. A notebook's cells are numbered as if they stood one below another.
    condition: str = "TRUE"  # knitr's `eval`, in R
    options: dict[str, str] = {}
    is_inline: bool = False

    @property
    def is_skipped(self) -> bool:
        return self.condition == "FALSE"


class Document(NamedTuple):
    name: str
    language: Language
    chunks: list[Chunk]
    cells: tuple[tuple[int, int], ...] = ()  # in a notebook, each code cell's first line and its number
    params: Json = {}  # of an R Markdown file's header

    def place(self, line: int) -> str:
        for first, number in reversed(self.cells):
            if first <= line:
                return f"cell {number}, line {line - first + 1}"
        return f"line {line}"

    @property
    def code(self) -> str:
        return "\n".join(chunk.text for chunk in self.chunks)


def is_code(path: str) -> bool:
    return path.lower().endswith(SUFFIXES)


def read_document(name: str, text: str) -> Document:
    text, suffix = re.sub(r"\r\n?", "\n", text), PurePosixPath(name.lower()).suffix
    if suffix == ".ipynb":
        return _notebook(name, text)
    if suffix in (".rmd", ".qmd") and (document := _markdown(name, text)):
        return document
    return Document(name, "python" if suffix == ".py" else "r", [Chunk(text, 1)])


def read_text(text: str, language: Language) -> Document:
    """For code that comes with no file's name."""
    text = text.removeprefix("\ufeff")
    if re.match(r'\s*\{\s*"(cells|metadata|nbformat)"', text):
        return read_document("code.ipynb", text)
    has_chunks = any((fence := _FENCE.match(line)) and fence[3] for line in text.splitlines())
    marked_up = _markdown("code.Rmd", re.sub(r"\r\n?", "\n", text), language) if has_chunks else None
    return marked_up or read_document("code.R" if language == "r" else "code.py", text)


def _markdown(name: str, text: str, asked: Language | None = None) -> Document | None:
    pieces = list(_pieces(text))
    counts = Counter(engine for engine, chunk in pieces if not chunk.is_inline)
    if not counts:
        return None
    language: Language = (
        asked if asked and counts[asked] else "python" if counts["python"] > counts["r"] else "r"
    )
    labelled = {chunk.options.get("label"): chunk.text for _, chunk in reversed(pieces) if chunk.text.strip()}
    usual = {key: str(value).lower() for key, value in _from_header(text, "execute").items()}
    chunks = []
    for chunk in (chunk for engine, chunk in pieces if engine == language):
        options = {} if chunk.is_inline else {k: _YAML.get(v, v) for k, v in (usual | chunk.options).items()}
        code = _with_reused(chunk, labelled) if not chunk.is_inline else chunk.text
        chunks.append(chunk._replace(text=code, condition=options.get("eval", "TRUE"), options=options))
        for setting in () if chunks[-1].is_skipped else _FOR_ALL_CHUNKS.findall(chunk.text):
            usual |= _options_in(setting)
    return Document(name, language, chunks, params=_from_header(text, "params"))


def _with_reused(chunk: Chunk, labelled: dict[str | None, str]) -> str:
    """A chunk may stand for others, by `ref.label`, by an earlier one's label, or by a line <<label>>."""
    labels = re.findall(r"""[^\s"'(),[\]]+(?![\w(])""", chunk.options.get("ref.label", ""))
    labels = labels or ([] if chunk.text.strip() else [chunk.options.get("label", "")])
    code = "\n".join(labelled.get(label, "") for label in labels[:_MOST_REUSED]) if labels else chunk.text
    return _REUSE.sub(lambda found: labelled.get(found[1], ""), code, _MOST_REUSED)


def _from_header(text: str, section: str) -> Json:
    """Its numbers and texts, and flat lists of them. A parameter may stand under its own `value`."""
    try:
        entries = yaml.safe_load(header[1])[section].items() if (header := _HEADER.match(text)) else ()
    except (yaml.YAMLError, RecursionError, ValueError, KeyError, TypeError, AttributeError):
        return {}
    found = {str(key): value.get("value") if isinstance(value, dict) else value for key, value in entries}
    return {
        key: value
        for key, value in found.items()
        if all(
            isinstance(each, int | float | str) for each in (value if isinstance(value, list) else [value])
        )
    }


def _options_in(text: str) -> dict[str, str]:
    return {key: value.strip() for key, value in _OPTION.findall(text[:2000])}


def _pieces(text: str) -> Iterator[tuple[str, Chunk]]:
    """Each chunk and each piece of inline code, with its engine. A new chunk ends an open one."""
    opening, first, lines = None, 0, list[str]()
    for number, line in enumerate([*text.split("\n"), "`" * 100], 1):
        fence = _FENCE.match(line)
        if opening and fence and len(fence[2]) >= len(opening[2]):
            piped = {found[1]: found[2] for found in map(_PIPED_OPTION.match, lines) if found}
            options = _options_in(opening[4]) | {key.replace("-", "."): value for key, value in piped.items()}
            label = found[1] if (found := _LABEL.match(opening[4])) else options.get("label", "").strip("\"'")
            options |= {"label": label} if label else {}
            yield opening[3].lower(), Chunk("\n".join(lines), first, options=options)
            opening = None
        elif opening:
            lines.append(line.removeprefix(opening[1]))
        elif not fence:
            yield from (("r", Chunk(code, number, is_inline=True)) for code in _INLINE.findall(line))
        if not opening and fence and fence[3]:
            opening, first, lines = fence, number + 1, []


def _notebook(name: str, text: str) -> Document:
    try:
        notebook = json.loads(text)
        about = notebook.get("metadata", {})
        kernel = about.get("kernelspec", {})
        spoken = about.get("language_info", {}).get("name") or kernel.get("language") or kernel.get("name")
        sources = [
            (number, "".join(cell["source"]))
            for number, cell in enumerate(notebook["cells"], 1)
            if cell["cell_type"] == "code"
        ]
    except (ValueError, RecursionError, AttributeError, KeyError, TypeError):
        raise Unreadable("It is not a whole Jupyter notebook. Download it again as .ipynb.") from None
    language: Language = "r" if str(spoken).lower() in ("r", "ir") else "python"
    chunks, cells, line = [], [], 1
    for number, source in sources:
        is_other = source.lstrip().startswith("%%") and not source.lstrip().startswith(_CELLS_OF_CODE)
        code = source if language == "r" else without_magics(source)
        chunks.append(Chunk(code, line, "FALSE" if is_other else "TRUE"))
        cells.append((line, number))
        line += source.count("\n") + 1
    return Document(name, language, chunks, tuple(cells))


def without_magics(source: str) -> str:
    return "\n".join(_MAGIC.sub(r"\1pass", _TIMED.sub(r"\1", line)) for line in source.split("\n"))
