"""The body of a pasted R or Python function, rewritten as the one expression that it returns."""

import re
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from variates.errors import quoted
from variates.formulas.brackets import bracketed, outermost, split
from variates.formulas.errors import FormulaError, too_deep
from variates.runtime import work

_NAME = r"(?<![\w.])[^\W\d][\w.]*+"
_ASSIGNMENT = re.compile(
    rf"({_NAME}(?:\s*,\s*{_NAME})*)\s*(\[.*?\])?\s*(?:<-|([-+*/]|\*\*)?=(?!=))(.*)", re.S
)
_USE = re.compile(rf"({_NAME})(?!\s*(?:\(|=(?!=)))(\s*\[)?")  # not a function, nor an argument's name
_UNFINISHED = re.compile(r"(?:[-+*/^%&|<>=,]|\belse)\s*$")
_ZEROS = re.compile(  # a vector that is made to be filled
    r"(?:numeric\(|rep\(0,\s*)length\(\w+\)\)"
    r"|(?:np|numpy)\.zeros(?:_like\(\w+|\((?:len\(\w+\)|\w+\.shape))(?:,\s*dtype\s*=\s*float)?\)"
)
_AS_ARRAY = re.compile(r"(?:np|numpy)\.(?:asarray|array|atleast_1d)\((\w+)(?:,\s*(?:dtype\s*=\s*)?float)?\)")


class _Choice(NamedTuple):
    test: str
    yes: "list[Statement]"
    no: "list[Statement]"


Statement: TypeAlias = str | _Choice


def one_expression(body: str, *, is_python: bool) -> str | None:
    """None if the body is one already."""
    if not is_python and not (body.lstrip().startswith("{") and not bracketed(body.strip())[1]):
        return None
    statements = _block(_with_braces(body) if is_python else body, 0)
    if len(statements) == 1 and isinstance(statements[0], str) and not _ASSIGNMENT.match(statements[0]):
        return None
    return _value(statements, {}, 0)


def _with_braces(body: str) -> str:
    """Python's blocks, written as R's."""
    lines, opened = [], list[int]()
    for line in filter(str.strip, split(body.replace("\\\n", " ").expandtabs(), "\n")):
        while opened and len(line) - len(line.lstrip()) <= opened[-1]:
            opened.pop()
            lines.append("}")
        head, *rest = split(line, ":")
        if rest and (branch := re.fullmatch(r"( *)(if|elif|else)\b(.*)", head, re.S)):
            opened.append(len(branch[1]))
            test = "" if branch[2] == "else" else f"if ({branch[3]})"
            head = f"{'else ' * (branch[2] != 'if')}{test} {{{rest.pop(0)}"
        lines.append(":".join([head, *rest]))
    return ";".join(lines) + "}" * len(opened)


def _block(text: str, depth: int) -> list[Statement]:
    statements = []
    while text.strip("; \t\r\n"):
        read, text = _statement(text, depth)
        statements += read
    return statements


def _statement(text: str, depth: int) -> tuple[list[Statement], str]:
    _check_depth(depth)
    text = re.sub(r"^[\s;]+", "", text)
    if text.startswith("{"):
        inner, rest = bracketed(text)
        return _block(inner, depth + 1), rest
    if start := re.match(r"if\s*(?=\()", text):
        test, rest = bracketed(text[start.end() :])
        yes, rest = _statement(rest, depth + 1)
        otherwise = re.match(r"[\s;]*else\b", rest)
        no, rest = _statement(rest[otherwise.end() :], depth + 1) if otherwise else ([], rest)
        return [_Choice(test, yes, no)], rest
    end = next((place for place in outermost(text) if place and _ends_at(text, place)), len(text))
    return [text[:end].strip()], text[end:]


def _ends_at(text: str, place: int) -> bool:
    before, after = text[:place], text[place:]
    if re.match(r"\s*else\b", after) and not re.match(r"\w\w", text[place - 1 : place + 1]):
        return len(re.findall(r"\bif\b", before)) <= len(re.findall(r"\belse\b", before))
    return after[0] == ";" or (after[0] == "\n" and not _UNFINISHED.search(before))


def _value(statements: list[Statement], known: Mapping[str, str], depth: int) -> str:
    """What the statements return. Each side of a choice goes on with those that follow it."""
    _check_depth(depth)
    for place, statement in enumerate(statements):
        following = statements[place + 1 :]
        if isinstance(statement, _Choice):
            yes, no = (_value(side + following, known, depth + 1) for side in statement[1:])
            return within_limit(f"ifelse({_filled(statement.test, known)}, {yes}, {no})")
        if returned := re.match(r"return\b", statement):
            return _filled(statement[returned.end() :], known)
        if assignment := _ASSIGNMENT.match(statement):
            known = {**known, **_assigned(assignment, known)}
        elif following:
            cure = "A function may only assign, choose with 'if', and return. Write return(…), or remove it."
            raise FormulaError(f"The value of {quoted(statement)} is not used", None, cure)
        else:
            return _filled(statement, known)
    # R would return a last assignment, but that is also what a paste leaves when it loses the line breaks.
    cure = "Give each 'if' an 'else', and end with the value: on a line of its own, or after ';'."
    raise FormulaError("The function can end without a value", None, cure)


def _assigned(assignment: re.Match[str], known: Mapping[str, str]) -> dict[str, str]:
    listed, mask, operator, value = assignment.groups()
    names = [name.strip() for name in listed.split(",")]
    if mask:  # y[x > 0] <- x[x > 0]^2
        value = re.sub(r"\s*".join(map(re.escape, "".join(mask.split()))), "", value)
    values = [f"{names[0]} {operator} ({value})"] if operator else split(value, ",")
    is_test = not mask or re.search(r"[<>]|[=!]=", _filled(mask[1:-1], known))
    if len(values) != len(names) or not is_test:
        cure = "Give each name one value, and pick elements by a comparison."
        raise FormulaError(f"{quoted(assignment[0])} cannot be read", None, cure)
    values = [f"ifelse({mask[1:-1]}, {values[0]}, {listed})"] if mask else values
    return {name: f"({_filled(value, known)})" for name, value in zip(names, values, strict=True)}


def _filled(text: str, known: Mapping[str, str]) -> str:
    def replacement(use: re.Match[str]) -> str:
        if use[1] in known and use[2]:
            raise FormulaError(f"'{use[1]}' is indexed after it is assigned", None, "Use ifelse or where.")
        return known.get(use[1], use[0])

    return within_limit(_USE.sub(replacement, _ZEROS.sub("0", _AS_ARRAY.sub(r"\1", " ".join(text.split())))))


def within_limit(text: str) -> str:
    if len(text) > (longest := work.limits().max_expression_length):
        problem = f"Written out as one formula, the function passes the limit of {longest} characters"
        raise FormulaError(problem, None, "Simplify it.")
    return text


def _check_depth(depth: int) -> None:
    if depth > (deepest := work.limits().max_expression_depth):
        raise too_deep(deepest, None)
