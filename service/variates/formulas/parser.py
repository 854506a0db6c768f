"""The grammar, and the building of a `Formula` from it."""

import math
from collections.abc import Mapping
from functools import cache, reduce
from typing import Any, NamedTuple

from lark import Lark, Token
from lark.exceptions import UnexpectedCharacters, UnexpectedToken

from variates import work
from variates.errors import quoted
from variates.formulas.formula import Builder, Formula
from variates.formulas.operations import CONSTANTS, OPERATIONS
from variates.formulas.tokens import FormulaError, tidy, tokenise, too_deep

_GRAMMAR = r"""
?start: either
?either: both | either _OR both
?both: negation | both _AND negation
?negation: comparison | _BANG negation -> logical_not
?comparison: sum (COMPARISON sum)*
?sum: product | sum SIGN product -> chain
?product: signed | product (TIMES | MODULO) signed -> chain | product power -> side_by_side
?signed: power | SIGN signed
?power: postfix | postfix _CARET signed
?postfix: atom | postfix _FACTORIAL -> factorial | postfix SUPERSCRIPT -> superscript
?atom: NUMBER -> number
     | NAME -> name
     | FUNCTION _OPEN either (_COMMA either)* _CLOSE -> call
     | _OPEN either _CLOSE -> group
     | _BAR_OPEN either _BAR_CLOSE -> bars
     | ROOT atom -> root
unused: BAR

NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/
NAME: /[A-Za-z_][A-Za-z_0-9]*|[π∞ΓΦ]/
SUPERSCRIPT: /⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+/
COMPARISON.2: /<=|>=|==|!=|[<>≤≥≠]/
_CARET.2: /\^|\*\*/
SIGN: /[+-]/
TIMES: /[*\/]/
MODULO: /%%?/
_AND: /&&?/
_BANG: "!"
_COMMA: ","
_OPEN: /[(\[{]/
_CLOSE: /[)\]}]/
BAR: "|"
ROOT: "√"
_OR.2: /(?<= )\|\|(?= )/
%declare FUNCTION _FACTORIAL _BAR_OPEN _BAR_CLOSE
%ignore /\s+/
"""
_COMPARISONS = {"≤": "<=", "≥": ">=", "≠": "!="}
_CHARACTER_CURES = {"=": "Write == to compare.", ".": "Write functions without a prefix: exp, not np.exp."}
_COMMA_CURE = "Write decimals with a point, and give the range as bounds, outside the formula."
_OTHER_ARITIES = {"log": (1, 2), "min": (2, 99), "max": (2, 99)}


@cache
def _lark() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", start=["start", "unused"], propagate_positions=False)


class _Part(NamedTuple):
    """A parsed stretch of text."""

    step: int
    depth: int = 0
    starts: Token | None = None  # its first token, if that is a number or a name
    trap: str = ""  # "/" or "^" if a name written straight after it could belong to that operator


class _Reader:
    """One method for each rule of the grammar."""

    def __init__(self, text: str, variables: Mapping[str, int], deepest: int) -> None:
        self.builder, self._text, self._variables, self._deepest = Builder(), text, variables, deepest

    def _nest(self, operation: str, *parts: _Part, levels: int = 1) -> _Part:
        depth = levels + max(part.depth for part in parts)
        if depth > self._deepest:
            raise too_deep(self._deepest, None)
        return _Part(self.builder.apply(operation, *(part.step for part in parts)), depth)

    def number(self, token: Token) -> _Part:
        if math.isinf(float(token)):
            raise FormulaError("The number is too large for a double", token.start_pos, "Write it as 10^n.")
        return _Part(self.builder.number(float(token)), starts=token)

    def name(self, token: Token) -> _Part:
        known = token in self._variables
        step = (
            self.builder.variable(self._variables[token]) if known else self.builder.number(CONSTANTS[token])
        )
        return _Part(step, starts=token)

    def call(self, function: Token, *parts: _Part) -> _Part:
        usual = len(OPERATIONS[function].partials)
        fewest, most = _OTHER_ARITIES.get(function, (usual, usual))
        if not fewest <= len(parts) <= most:
            cure = f"Give it {fewest if fewest == most else f'{fewest} to {most}'}."
            raise FormulaError(f"'{function}' has {len(parts)} arguments", function.start_pos, cure)
        if function == "log" and len(parts) == 2:
            return self._nest("/", self._nest("log", parts[0]), self._nest("log", parts[1]), levels=0)
        result = self._nest(function.value, *parts[:usual])
        for part in parts[usual:]:
            result = self._nest(function.value, result, part, levels=0)
        return result

    def group(self, part: _Part) -> _Part:
        return _Part(part.step, part.depth)

    def bars(self, part: _Part) -> _Part:
        return self._nest("abs", part)

    def root(self, _sign: Token, part: _Part) -> _Part:
        return self._nest("sqrt", part)._replace(trap="√" if part.starts else "")

    def factorial(self, part: _Part) -> _Part:
        if self.builder.steps[part.step].operation == "factorial" and part.starts:
            raise FormulaError(
                "A double factorial is not supported", part.starts.start_pos, "Write (k!)! if that is meant."
            )
        return self._nest("factorial", part)._replace(starts=part.starts)

    def superscript(self, part: _Part, exponent: Token) -> _Part:
        return self._nest("^", part, self.number(exponent))._replace(starts=part.starts)

    def power(self, base: _Part, exponent: _Part) -> _Part:
        result = self._nest("^", base, exponent)
        constant = not self.builder.varies[result.step]
        return result._replace(starts=base.starts, trap="^" if constant and exponent.starts else "")

    def signed(self, sign: Token, part: _Part) -> _Part:
        return (
            self._nest("negate", part)._replace(starts=part.starts, trap=part.trap) if sign == "-" else part
        )

    def chain(self, left: _Part, operator: Token, right: _Part) -> _Part:
        result = self._nest("mod" if "%" in operator else operator.value, left, right, levels=0)
        return result._replace(trap="/" if operator == "/" and right.starts else right.trap)

    def side_by_side(self, left: _Part, right: _Part) -> _Part:
        if first := right.starts:
            at = first.start_pos or 0
            # A bare number may be a lost superscript, as in (x+1)2. The base of a power cannot be.
            if first.type == "NUMBER" and self.builder.steps[right.step].operation != "^":
                raise FormulaError(
                    f"An operator is missing before {quoted(first.value)}", at, "Write * to multiply."
                )
            if left.trap and not self._text[at - 1].isspace():
                cure = f"Write a{left.trap}(b*{first}) or (a{left.trap}b)*{first}.".replace("a√", "√")
                raise FormulaError(
                    f"It is unclear whether '{left.trap}' reaches as far as '{first}'", at, cure
                )
        return self._nest("*", left, right, levels=0)._replace(trap=right.trap)

    def comparison(self, *items: Any) -> _Part:
        tests = [
            self._nest(_COMPARISONS.get(items[i], items[i].value), items[i - 1], items[i + 1])
            for i in range(1, len(items), 2)
        ]
        return reduce(self.both, tests)

    def logical_not(self, part: _Part) -> _Part:
        return self._nest("!", part)

    def both(self, left: _Part, right: _Part) -> _Part:
        return self._nest("&", left, right, levels=0)

    def either(self, left: _Part, right: _Part) -> _Part:
        return self._nest("|", left, right, levels=0)


def parse(text: str, variables: Mapping[str, int]) -> Formula:
    """`variables` maps each name that may be used to the position of its array in a call."""
    limits = work.limits()
    if len(text) > limits.max_expression_length:
        raise FormulaError(
            f"The formula has {len(text)} characters, and the limit is {limits.max_expression_length}",
            None,
            "Shorten it.",
        )
    return read(text, variables, limits.max_expression_depth)


def read(text: str, variables: Mapping[str, int], deepest: int) -> Formula:
    work.heavy()
    text = tidy(text)
    parser = _lark().parse_interactive(start="start")
    try:
        for token in tokenise(_lark(), text, variables, deepest):
            parser.feed_token(token)
        tree = parser.feed_eof()
    except UnexpectedCharacters as error:
        cure = _CHARACTER_CURES.get(error.char, "Remove it.")
        raise FormulaError(f"Unexpected character {quoted(error.char)}", error.pos_in_stream, cure) from None
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise FormulaError("The formula ends too soon", len(text), "Complete it.") from None
        cure = _COMMA_CURE if error.token == "," else "A number, a name or '(' belongs before it."
        raise FormulaError(f"Unexpected {quoted(error.token.value)}", error.token.start_pos, cure) from None
    reader = _Reader(text, variables, deepest)
    # Children come before their parents, so a long chain of terms needs no recursion.
    parts: dict[int, _Part] = {}
    for node in tree.iter_subtrees():
        children = [child if isinstance(child, Token) else parts[id(child)] for child in node.children]
        parts[id(node)] = getattr(reader, node.data)(*children)
    return reader.builder.finish(parts[id(tree)].step)


def constant(value: float | str) -> float:
    """A bound, given as a number or as a formula without variables."""
    result = float(parse(value, {})()) if isinstance(value, str) else float(value)
    if math.isnan(result):
        raise FormulaError(f"{quoted(value)} is undefined", None, "Give a number, or a formula such as pi/2.")
    return result
