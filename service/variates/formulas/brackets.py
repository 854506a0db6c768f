"""Cutting text where no bracket encloses it."""

from collections.abc import Iterator

from variates.errors import quoted
from variates.formulas.errors import FormulaError


def outermost(text: str) -> Iterator[int]:
    """The places that no bracket encloses, with those of the outermost closing ones."""
    depth = 0
    for place, character in enumerate(text):
        depth += (character in "([{") - (character in ")]}")
        if depth <= 0:
            yield place


def split(text: str, separator: str) -> list[str]:
    cuts = [place for place in outermost(text) if text[place] == separator]
    return [text[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(text)], strict=True)]


def bracketed(text: str) -> tuple[str, str]:
    """What the opening bracket holds, and what follows it."""
    if (end := next(outermost(text), None)) is None:
        raise FormulaError(f"The '{text[0]}' of {quoted(text)} is never closed", None, "Close it.")
    return text[1:end], text[end + 1 :]
