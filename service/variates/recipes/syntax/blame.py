"""The true cause of a syntax error, which may lie lines before the place where it shows."""

from collections.abc import Sequence

from variates.recipes.faults import BadSyntax
from variates.recipes.syntax.tokens import Token

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_OPERANDS = ("name", "number", "string", "backquoted")


def _indent(lines: dict[int, str], number: int) -> int:
    return len(line := lines[number].expandtabs()) - len(line.lstrip())


def unclosed(tokens: Sequence[Token], lines: dict[int, str]) -> BadSyntax | None:
    """The bracket that has no partner. Of nested braces, it is the one whose block ends further left."""
    waiting: list[Token] = []
    misfits: list[Token] = []
    for token in tokens:
        if token.kind[0] in _CLOSERS:
            waiting += [token._replace(kind=token.kind[0])] * len(token.kind)
        elif token.kind in _CLOSERS.values():
            if not any(_CLOSERS[each.kind] == token.kind for each in waiting):
                return None
            opener = waiting.pop()
            if _CLOSERS[opener.kind] != token.kind:
                return _never_closed(opener)
            starts_line = lines[token.line].lstrip().startswith("}")
            if starts_line and _indent(lines, token.line) < _indent(lines, opener.line):
                misfits.append(opener)
    if not waiting:
        return None
    later = [
        each for each in misfits if waiting[-1].kind == each.kind == "{" and each.line > waiting[-1].line
    ]
    return _never_closed((later or waiting[-1:])[0])


def _never_closed(opener: Token) -> BadSyntax:
    return BadSyntax(f"The '{opener.text}' is never closed. Close it.", opener.line)


def cure_between(before: Token, token: Token, after: Token, bracket: Token | None) -> str:
    """For a token that cannot follow the one before it."""
    in_a_call = bracket is not None and bracket.kind != "{"
    if token.kind == "=" and in_a_call:
        return "To test whether two values are equal, write ==. An argument's name must be a plain word."
    if before.kind in (*_OPERANDS, ")", "]") and token.kind in _OPERANDS and token.text not in ("else", "in"):
        if in_a_call and after.kind == "=":
            return f"A comma is missing before '{token.text[:60]}'."
        if before.kind in ("number", ")") and token.kind != "string" and before.line == token.line:
            return f"To multiply, write {before.text} * {token.text[:60]}." + (
                " Or add a comma." if in_a_call else ""
            )
        return "A comma or an operator is missing before it." if in_a_call else ""
    return ""
