"""From text to a tree, by precedence climbing. As in R, every operator and every `if` becomes a call."""

import math
from dataclasses import dataclass
from typing import Any

from variates.errors import quoted
from variates.recipes.faults import BadSyntax, OverLimit, Unsupported
from variates.recipes.syntax.blame import cure_between, unclosed
from variates.recipes.syntax.tokens import Token, open_quote, tokens_of
from variates.recipes.values.vectors import (
    NA,
    NA_INTEGER,
    NA_REAL,
    NA_TEXT,
)

DEEPEST = 100


@dataclass(frozen=True, eq=False)
class Node:
    kind: str  # constant, name, call, function, or empty for an argument that is left out
    value: Any  # the constant, the name, what is called, or a function's body
    line: int
    arguments: tuple["Node", ...] = ()  # for a function, its defaults
    names: tuple[str, ...] = ()
    depth: int = 0

    @property
    def called(self) -> str:
        """The name of the function in a call; else nothing."""
        return self.value.value if self.kind == "call" and self.value.kind == "name" else ""


_POWERS = {
    "?": 1, "=": 1, "<-": 2, "<<-": 2, "->": 3, "->>": 3, "~": 4, "|": 5, "||": 5, "&": 6, "&&": 6,
    **dict.fromkeys(("==", "!=", "<", ">", "<=", ">="), 8),
    "+": 9, "-": 9, "*": 10, "/": 10, "|>": 11, ":": 12, "^": 14,
}  # fmt: skip
_PREFIX_POWERS = {"?": 1, "~": 5, "!": 7, "-": 13, "+": 13}
_FROM_THE_RIGHT = ("=", "<-", "<<-", "^")
_CONSTANTS = {
    "TRUE": True, "FALSE": False, "NULL": None, "Inf": math.inf, "NaN": math.nan, "NA": NA,
    "NA_real_": NA_REAL, "NA_integer_": NA_INTEGER, "NA_character_": NA_TEXT,
}  # fmt: skip


def call_of(name: str | Node, line: int, *arguments: Node, names: tuple[str, ...] = ()) -> Node:
    callee = Node("name", name, line) if isinstance(name, str) else name
    depth = 1 + max(node.depth for node in (callee, *arguments))
    if depth > DEEPEST:
        raise OverLimit(f"This expression is more than {DEEPEST} levels deep. Split it into steps.", line)
    return Node("call", callee, line, arguments, names or ("",) * len(arguments), depth)


class _Parser:
    def __init__(self, text: str, line: int) -> None:
        self._tokens, self._at, self._depth = list(tokens_of(text, line)), 0, 0
        self._lines = dict(enumerate(text.split("\n"), line))
        self._brackets: list[Token] = []

    def _peek(self) -> Token:
        """Inside round and square brackets, a line's end is only a space."""
        if self._brackets and self._brackets[-1].kind != "{":
            self._skip("newline")
        return self._tokens[self._at]

    def _skip(self, *kinds: str) -> None:
        while self._tokens[self._at].kind in kinds:
            self._at += 1

    def _take(self, kind: str | None = None) -> Token:
        token = self._peek()
        if token.kind == "end" or kind not in (None, token.kind):
            raise self._unexpected(token, f"A '{kind}' belongs here." if kind else "")
        self._at += 1
        return token

    def _unexpected(self, token: Token, cure: str = "") -> BadSyntax:
        place = next(i for i, each in enumerate(self._tokens) if each is token)
        before = next((each for each in reversed(self._tokens[:place]) if each.kind != "newline"), token)
        if before.kind == "string" and "\n" in before.text and before.line < token.line:
            return open_quote(before.line)
        is_open = unclosed(self._tokens, self._lines) if self._brackets else None
        is_later = before.line < token.line or token.kind in ("end", "}", "]", ")", ";", "{")
        if is_open and is_later and (is_open.line or 0) <= token.line:
            return is_open
        after = self._tokens[min(place + 1, len(self._tokens) - 1)]
        cure = cure_between(before, token, after, next(reversed(self._brackets), None)) or cure
        if token.text == "else":
            cure = "Outside braces, 'else' must be on the line where the 'if' part ends."
        elif token.kind == ">":
            cure = "If it is the console's prompt, remove it."
        what = "end of the code" if token.kind == "end" else quoted(token.text)
        return BadSyntax(
            f"Unexpected {what}. {cure or 'Check for a missing operator, comma or bracket.'}", token.line
        )

    def statements(self, closer: str) -> list[Node]:
        nodes = []
        while self._skip("newline", ";") or self._peek().kind != closer:  # type: ignore[func-returns-value]
            nodes.append(self._expression(1))
            if self._peek().kind not in ("newline", ";", closer):
                raise self._unexpected(self._peek())
        return nodes

    def _expression(self, least: int) -> Node:
        self._skip("newline")
        self._depth += 1
        if self._depth > DEEPEST:
            raise OverLimit(
                f"The code is nested more than {DEEPEST} levels deep. Flatten it.", self._peek().line
            )
        left = self._operand()
        while True:
            operator = self._peek()
            kind = operator.kind
            if kind in ("(", "[", "[["):
                left = self._applied(left)
            elif kind in ("$", "@", "::", ":::"):
                left = self._member(left)
            elif (power := 11 if kind.startswith("%") else _POWERS.get(kind, 0)) >= least:
                self._take()
                left = self._joined(operator, left, self._expression(power + (kind not in _FROM_THE_RIGHT)))
                if power == 8 and _POWERS.get(self._peek().kind) == 8:
                    raise self._unexpected(self._peek(), "Comparisons do not chain: write a < x & x < b.")
            else:
                self._depth -= 1
                return left

    def _joined(self, operator: Token, left: Node, right: Node) -> Node:
        kind, line = operator.kind, operator.line
        if kind in ("->", "->>"):
            return call_of("<-" if kind == "->" else "<<-", line, right, left)
        if kind not in ("|>", "%>%"):
            return call_of("<-" if kind == "=" else kind, line, left, right)
        if right.kind != "call":
            return call_of(right, line, left)
        if any(node.kind == "name" and node.value == "." for node in right.arguments):
            raise Unsupported("A pipe's '.' is not supported. Write the call out.", line)
        return call_of(right.value, line, left, *right.arguments, names=("", *right.names))

    def _member(self, left: Node) -> Node:
        operator = self._take()
        self._skip("newline")
        if (name := self._take()).kind not in ("name", "backquoted", "string"):
            raise self._unexpected(name, "A name belongs here.")
        if operator.kind.startswith("::"):
            return Node("name", name.text, name.line)
        if left.kind == "name" and left.value in (
            "opts_chunk",
            "opts_knit",
        ):  # knitr's, which are read with the file, and here skipped as `par` is
            return Node("name", "par", name.line)
        return call_of(operator.kind, name.line, left, Node("constant", name.text, name.line))

    def _applied(self, left: Node) -> Node:
        opener = self._peek()
        names, arguments = self._arguments()
        if opener.kind != "(":
            return call_of(opener.kind, opener.line, left, *arguments, names=("", *names))
        callee = (
            Node("name", left.value, left.line)
            if left.kind == "constant" and type(left.value) is str
            else left
        )
        return call_of(callee, opener.line, *arguments, names=names)

    def _arguments(self) -> tuple[tuple[str, ...], tuple[Node, ...]]:
        opener = self._take()
        self._brackets.append(opener)
        closer, names = ")" if opener.kind == "(" else "]", []
        arguments: list[Node] = []
        while arguments or self._peek().kind != closer:  # noqa: RUF100
            name, start = "", self._at
            if self._peek().kind in ("name", "backquoted", "string"):
                word = self._take()
                name, self._at = (word.text, self._at + 1) if self._peek().kind == "=" else ("", start)
            empty = self._peek().kind in (",", closer)
            names.append(name)
            arguments.append(Node("empty", None, opener.line) if empty else self._expression(2))
            if self._peek().kind != ",":
                break
            self._take()
        for _ in opener.kind:
            self._take(closer)
        self._brackets.pop()
        return tuple(names), tuple(arguments)

    def _operand(self) -> Node:
        token = self._take()
        kind, text, line = token
        if kind == "number":
            return _number(token)
        if kind == "string" or (kind == "name" and text in _CONSTANTS):
            return Node("constant", text if kind == "string" else _CONSTANTS[text], line)
        if kind in _PREFIX_POWERS:
            return call_of(kind, line, self._expression(_PREFIX_POWERS[kind]))
        if kind in ("(", "{"):
            self._brackets.append(token)
            inner = [self._expression(1)] if kind == "(" else self.statements("}")
            self._take(")" if kind == "(" else "}")
            self._brackets.pop()
            return call_of(kind, line, *inner)
        if kind == "\\" or (
            kind == "name" and text in ("function", "if", "for", "while", "repeat", "break", "next")
        ):
            return self._construct(text, line)
        if kind == "backquoted" or (kind == "name" and text not in ("else", "in")):
            return Node("name", text, line)
        raise self._unexpected(token)

    def _construct(self, word: str, line: int) -> Node:
        if word in ("break", "next", "repeat"):
            return call_of(word, line, *([self._expression(1)] if word == "repeat" else []))
        self._skip("newline")
        if word in ("function", "\\"):
            return self._function(line)
        self._brackets.append(self._take("("))
        head = []
        if word == "for":
            variable, keyword = self._take(), self._take()
            if variable.kind not in ("name", "backquoted") or keyword.text != "in":
                raise self._unexpected(keyword, "Write for (i in 1:n).")
            head.append(Node("name", variable.text, line))
        head.append(self._expression(2))
        self._take(")")
        self._brackets.pop()
        parts, before_else = [*head, self._expression(1)], self._at
        if word == "if":
            self._skip(*["newline"] * bool(self._brackets))
            if self._tokens[self._at][:2] == ("name", "else"):
                self._at += 1
                return call_of(word, line, *parts, self._expression(1))
            self._at = before_else
        return call_of(word, line, *parts)

    def _function(self, line: int) -> Node:
        if self._peek().kind != "(":
            raise self._unexpected(self._peek(), "A '(' belongs here.")
        formals = {}
        for name, node in zip(*self._arguments(), strict=True):
            formal = name or (node.value if node.kind == "name" else "")
            if not formal or formal in formals:
                raise BadSyntax("A function's arguments must be different names. Check the list.", line)
            formals[formal] = node if name else Node("empty", None, line)
        body = self._expression(1)
        depth = 1 + max(node.depth for node in (body, *formals.values()))
        return Node("function", body, line, tuple(formals.values()), tuple(formals), depth)


def _number(token: Token) -> Node:
    digits = token.text.rstrip("Li")
    if token.text.endswith("i"):
        raise Unsupported(
            "Complex numbers are not supported. Work with the real and imaginary parts.", token.line
        )
    value = float.fromhex(digits[:200]) if digits[1:2] in ("x", "X") else float(digits)
    whole = token.text.endswith("L") and value < 2**31 and value.is_integer()
    return Node("constant", int(value) if whole else value, token.line)


def parse(text: str, line: int = 1) -> list[Node]:
    return _Parser(text, line).statements("end")
