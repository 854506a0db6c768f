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
        | [-+*/^<>=!&|~:$@?(){}\[\],;\\])
    """,
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(?:[uU]\{?([0-9a-fA-F]{1,4})\}?|x([0-9a-fA-F]{1,2})|(.))", re.DOTALL)
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "a": "\a", "b": "\b", "f": "\f", "v": "\v"}
_CURES = dict.fromkeys("“”‘’", "Use straight quotes.") | dict.fromkeys("−–", "Use a plain -.")
_CURES["`"] = "The quotation that it opens is never closed."


class Token(NamedTuple):
    kind: str  # name, number, string, newline, end, or the operator itself
    text: str
    line: int


def _unescaped(match: re.Match[str]) -> str:
    if digits := match[1] or match[2]:
        return chr(int(digits, 16)).encode(errors="replace").decode()
    return _ESCAPED.get(match[3], match[3])


def open_quote(line: int) -> BadSyntax:
    return BadSyntax("The quotation that starts here is never closed. Close it.", line)


def tokens_of(text: str, line: int) -> Iterator[Token]:
    position, first_long = 0, 0  # a quotation that runs past its line has most likely lost its end
    while position < len(text):
        if not (match := _TOKEN.match(text, position)):
            if text[position] in "\"'" or (first_long and sum(map(text.count, "\"'")) % 2):
                raise open_quote(first_long or line)
            cure = _CURES.get(text[position], "Remove it.")
            raise BadSyntax(f"R has no use for the character {quoted(text[position])} here. {cure}", line)
        kind = match.lastgroup or ""
        if kind == "string":
            first_long = first_long or (line if "\n" in match[0] else 0)
            yield Token(kind, _ESCAPE.sub(_unescaped, match[0][1:-1]), line)
        elif kind == "operator":
            word = "^" if match[0] == "**" else match[0]
            yield Token(word, word, line)
        elif kind != "space":
            yield Token(kind, match[kind], line)
        position, line = match.end(), line + match[0].count("\n")
    yield Token("end", "", line)
