"""Cutting a call into its name and its arguments. A text is only ever cut, never run."""

import re
from typing import NamedTuple

from variates.distributions.parameters.scalars import BadValue
from variates.errors import quoted

_DEEPEST = 30
_QUOTED = re.compile(r"""(?<![\w)\]])(?:(?<!\\)"(?:[^"\\]|\\.)*+"|'[^']*+'|“[^“”]*+”)""", re.DOTALL)
_BRACKET = re.compile(r"[()\[\]{}]")
_KEY = r"[^\W\d][\w.]*+\s*+(?:=(?!=)|<-)"
_NAMED = re.compile(rf"({_KEY})(.*)", re.DOTALL)
_BETWEEN_ARGUMENTS = rf"[,\n]|(?<=[^\s,;=])[\s;]++(?={_KEY})"
_HEAD = re.compile(r"(?:\w{1,20}\s*[~∼]\s*)?([^\W\d][\w.'’²-]*+)\s*+(.*)", re.DOTALL)
_SPACED_HEAD = re.compile(r"([^\W\d][\w.'’ -]{0,60}?) *(\(.*)", re.DOTALL)


class Call(NamedTuple):
    name: str
    unnamed: list[str]
    named: list[tuple[str, str]]


def _masked(text: str) -> str:
    """With all that quotes and brackets enclose blanked out, so that places stay as they are."""
    plain = _QUOTED.sub(lambda found: "\0" * len(found[0]), text)
    pieces, depth, start = [], 0, 0
    for bracket in _BRACKET.finditer(plain):
        depth += 1 if bracket[0] in "([{" else -1
        if not 0 <= depth <= _DEEPEST:
            break
        if depth == 1 and bracket[0] in "([{":
            pieces.append(plain[start : bracket.end()])
            start = bracket.end()
        elif depth == 0:
            pieces.append("\0" * (bracket.start() - start))
            start = bracket.start()
    if depth:
        problem = "nest too deeply" if depth > _DEEPEST else "do not pair up"
        raise BadValue(f"The brackets of {quoted(text)} {problem}. Check them.")
    return "".join(pieces) + plain[start:]


def split(text: str, separator: str) -> list[str]:
    """At each match of the pattern that no quotes or brackets enclose."""
    cuts = [found.span() for found in re.finditer(separator, _masked(text))]
    starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(text)]
    return [text[start:end].strip() for start, end in zip(starts, ends, strict=True)]


def enclosed(text: str, opening: str) -> str | None:
    """What is inside, if the text is this pattern and then one pair of brackets."""
    found = re.fullmatch(rf"(?:{opening})\0*[)\]]", _masked(text))
    return text[re.match(opening, text).end() : -1].strip() if found else None  # type: ignore[union-attr]


def is_quoted(text: str) -> bool:
    return bool(_QUOTED.fullmatch(text))


def arguments_of(text: str) -> tuple[list[str], list[tuple[str, str]]]:
    unnamed, named = [], []
    parts = split(re.sub(r",\s*\n", ", ", text).strip().removesuffix(","), _BETWEEN_ARGUMENTS)
    for part in parts if text.strip() else ():
        if found := _NAMED.fullmatch(part):
            named.append((found[1].rstrip("=<- \t\n"), found[2].strip()))
        else:
            unnamed.append(part)
        if not (found[2].strip() if found else part):
            raise BadValue(f"A value is missing in {quoted(text)}. Give it, or leave out its comma or name.")
    return unnamed, named


def call_of(text: str) -> Call:
    """From `gamma(10, rate = 4)`, `gamma shape=10` or a bare name."""
    text = text.strip()
    found = _HEAD.fullmatch(text)
    if found and not re.match(rf"[(\[,{{]|[-+.\d]|{_KEY}|$", found[2]):
        found = _SPACED_HEAD.fullmatch(text)
    inner = enclosed(found[2], r"[(\[]") if found else None
    if not found and "(" not in text:
        return Call(text, [], [])
    if not found or (inner is None and found[2].startswith("(")):
        raise BadValue(
            f"There is more than a law in {quoted(text)}. Give one law, such as normal(0, 1, truncate = "
            "[0, inf]) or mixture(0.3 normal(0, 1), 0.7 normal(3, 1))."
        )
    return Call(found[1], *arguments_of(found[2].removeprefix(",") if inner is None else inner))
