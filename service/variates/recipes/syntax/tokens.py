"""R's words."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from variates.errors import quoted
from variates.recipes.faults import BadSyntax

_TOKEN = re.compile(
    r"""
    (?P<space>[^\S\n]+|\#[^\n]*) | (?P<newline>\n)
    | (?P<number>(?:0[xX][0-9a-fA-F]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)[Li]?)
    | (?P<name>(?:[^\W\d_]|\.)[\w.]*) | `(?P<backquoted>[^`\n]+)`
    | (?P<string>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')
    | (?P<operator><<-|->>|:::?|<-|->|<=|>=|==|!=|&&|\|\||\|>|\*\*|%[^%\n]*%|\[\[
        | [-+*/^<>=!&|~:$@(){}\[\],;\\])
    """,
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(?:[uU]\{?([0-9a-fA-F]{1,4})\}?|x([0-9a-fA-F]{1,2})|(.))", re.DOTALL)
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "a": "\a", "b": "\b", "f": "\f", "v": "\v"}
_CHUNK = re.compile(r"\s*```+\s*\{[rR][ ,}]")
_NOT_RUN = re.compile(r"eval\s*[=:]\s*(F|FALSE|false)\b")
_CURES = dict.fromkeys("“”‘’", "Use straight quotes.") | dict.fromkeys("−–", "Use a plain -.")
_CURES |= dict.fromkeys("\"'`", "The quotation that it opens is never closed.")


class Token(NamedTuple):
    kind: str  # name, number, string, newline, end, or the operator itself
    text: str
    line: int


def without_prose(text: str) -> str:
    """An R Markdown file's chunks, each on its own lines. Plain R is left as it is."""
    lines = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if not any(map(_CHUNK.match, lines)):
        return "\n".join(lines)
    kept, running = [], False
    for line in lines:
        if line.lstrip().startswith("```") or (line.startswith("#|") and _NOT_RUN.search(line)):
            running, line = bool(_CHUNK.match(line)) and not _NOT_RUN.search(line), ""
        kept.append(line * running)
    return "\n".join(kept)


def _unescaped(match: re.Match[str]) -> str:
    if digits := match[1] or match[2]:
        return chr(int(digits, 16)).encode(errors="replace").decode()
    return _ESCAPED.get(match[3], match[3])


def tokens_of(text: str) -> Iterator[Token]:
    position, line = 0, 1
    while position < len(text):
        if not (match := _TOKEN.match(text, position)):
            cure = _CURES.get(text[position], "Remove it.")
            raise BadSyntax(f"R has no use for the character {quoted(text[position])} here. {cure}", line)
        kind = match.lastgroup or ""
        if kind == "string":
            yield Token(kind, _ESCAPE.sub(_unescaped, match[0][1:-1]), line)
        elif kind == "operator":
            word = "^" if match[0] == "**" else match[0]
            yield Token(word, word, line)
        elif kind != "space":
            yield Token(kind, match[kind], line)
        position, line = match.end(), line + match[0].count("\n")
    yield Token("end", "", line)
