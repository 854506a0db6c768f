"""The building of a `Formula` from a parsed tree, with what is doubtful in its reading."""

import math
import re
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

from lark import Token, Tree

from variates.errors import quoted
from variates.formulas.calls import Call, ReadDefinition
from variates.formulas.definitions import DEFINED
from variates.formulas.errors import FormulaError, too_deep
from variates.formulas.formula import Builder, Formula
from variates.formulas.names import Names
from variates.formulas.operations import CONSTANTS, OPERATIONS
from variates.formulas.spellings import Tidied
from variates.formulas.writing import Written, written

_COMPARISONS = {"≤": "<=", "≥": ">=", "≠": "!=", "~=": "!=", "<>": "!="}
_CAPITAL_EXPONENT = re.compile(r"(?<![\w.])([\d.]++E-\d++)([A-Za-z]\w*)")
_CALLED_COORDINATE = re.compile(r"(?<![\w.])(x)\(\s*(\d{1,2})\s*\)")  # MATLAB's way to index
_LOST_SUPERSCRIPT = re.compile(r"(?<![A-Za-z]{2})e-\(?([0-9.]*[A-Za-z])")  # what pasting makes of e^(−x)
_OTHER_ARITIES = {"log": (1, 2), "min": (2, 99), "max": (2, 99), "&": (2, 99), "|": (2, 99)}
_OTHERS_REVERSE = {"log": "base", "besseli": "order", "besselk": "order"}  # as MATLAB and Mathematica do


class Part(NamedTuple):
    """A parsed stretch of text."""

    step: int
    shown: Written
    depth: int = 0
    starts: Token | None = None  # its first token, if that is a number or a name
    trap: str = ""  # "/" or "^" if a name written straight after it could belong to that operator
    bracketed: bool = False
    # The / or ^ at its end, which may be meant to reach on.
    open_end: "tuple[str, Part, Part] | None" = None
    keyword: str = ""


class Reader:
    """One method for each rule of the grammar."""

    def __init__(self, source: Tidied, names: Names, deepest: int, read_definition: ReadDefinition) -> None:
        self.builder, self._text, self._names, self._deepest = Builder(), source.text, names, deepest
        self._read_definition, self._dialect = read_definition, source.dialect
        self._variables_met: dict[int, str] = {}
        self.ambiguities = [
            f"e minus {name}, and not as exp(-{name})"
            for name in _LOST_SUPERSCRIPT.findall(source.text)
            if name.lstrip("0123456789.(").lower() in names.variables
        ]
        self.ambiguities += [
            f"{number} times {name}, and not as {number.replace('E', 'exp(')}{name})"
            for number, name in _CAPITAL_EXPONENT.findall(source.text)
            if name.lower() in names.variables
        ]
        self.ambiguities += [
            f"{name} times {index}, and not as {name}{index}"
            for name, index in _CALLED_COORDINATE.findall(source.text)
            if name in names.variables
        ]

    def read(self, tree: Tree[Token]) -> Formula:
        # Children come before their parents, so a long chain of terms needs no recursion.
        parts: dict[int, Part] = {}
        for node in tree.iter_subtrees():
            children = [child if isinstance(child, Token) else parts[id(child)] for child in node.children]
            parts[id(node)] = getattr(self, node.data)(*children)
        whole, doubts = parts[id(tree)], tuple(dict.fromkeys(self.ambiguities))
        return replace(self.builder.finish(whole.step), read_as=whole.shown.text, ambiguities=doubts[:3])

    def _nest(self, operation: str, *parts: Part, levels: int = 1) -> Part:
        depth = levels + max(part.depth for part in parts)
        if depth > self._deepest:
            raise too_deep(self._deepest, None)
        step = self.builder.apply(operation, *(part.step for part in parts))
        return Part(step, written(operation, *(part.shown for part in parts)), depth)

    def _doubt(self, left: Part, operator: str, right: Part) -> None:
        assert left.open_end
        reaching, first, last = left.open_end
        taken = written(operator, written(reaching, first.shown, last.shown), right.shown)
        other = written(reaching, first.shown, written(operator, last.shown, right.shown))
        self.ambiguities.append(f"{taken.text[:200]}, and not as {other.text[:200]}")

    def number(self, token: Token) -> Part:
        if math.isinf(float(token)):
            raise FormulaError("The number is too large for a double", token.start_pos, "Write it as 10^n.")
        return Part(self.builder.number(float(token)), Written(str(token)), starts=token)

    def name(self, token: Token) -> Part:
        if token in self._names.constants or token not in self._names.variables:
            step = self.builder.number({**CONSTANTS, **self._names.constants}[token])
        else:
            step = self.builder.variable(self._names.variables[token])
            first = self._variables_met.setdefault(step, token.value)
            if {first, token.value} == {"x", "k"}:
                self.ambiguities.append(f"having {token} as another name for {first}, and not as a constant")
        return Part(step, Written(str(token)), starts=token)

    def keyword(self, keyword: Token, part: Part) -> Part:
        return part._replace(keyword=keyword.value)

    def call(self, function: Token, *parts: Part) -> Part:
        if function in DEFINED and not self._names.is_definition:
            return self._defined_call(function, parts)
        usual = len(OPERATIONS[function].partials)
        fewest, most = _OTHER_ARITIES.get(function, (usual, usual))
        if not fewest <= len(parts) <= most:
            cure = f"Give it {fewest if fewest == most else f'{fewest} to {most}'}."
            raise FormulaError(f"'{function}' has {len(parts)} arguments", function.start_pos, cure)
        if any(part.keyword for part in parts[:-1]) or parts[-1].keyword not in ("", "base", "nu"):
            cure = "Give its arguments in order, without names, and write == to compare."
            raise FormulaError(f"'{function}' has a named argument", function.start_pos, cure)
        if self._dialect == "matlab" and function.startswith("bessel"):
            parts = parts[::-1]
        elif len(parts) == 2 and function in _OTHERS_REVERSE and not parts[1].keyword:
            self._doubt_order(function, *parts)
        if function == "log" and len(parts) == 2:
            return self._nest("/", self._nest("log", parts[0]), self._nest("log", parts[1]), levels=0)
        result = self._nest(function.value, *parts[:usual])
        for part in parts[usual:]:
            result = self._nest(function.value, result, part, levels=0)
        return result

    def _defined_call(self, function: Token, parts: tuple[Part, ...]) -> Part:
        arguments = [(part.keyword, part.step) for part in parts]
        step = Call(function, arguments, self.builder, self._read_definition).expand()
        shown = (Written(f"{part.keyword} = " * bool(part.keyword) + part.shown.text) for part in parts)
        return Part(step, written(function, *shown), 1 + max(part.depth for part in parts))

    def _doubt_order(self, function: Token, first: Part, second: Part) -> None:
        if self.builder.varies[second.step] and not self.builder.varies[first.step]:
            taken, other = (
                f"{_OTHERS_REVERSE[function]} {part.shown.text[:200]}" for part in (second, first)
            )
            self.ambiguities.append(f"{function} with {taken}, and not with {other}")

    def raised_call(self, exponent: Token, call: Part) -> Part:
        return self._nest("^", call, self.number(exponent))

    def test_first(self, test: Part, yes: Part, no: Part) -> Part:
        return self._nest("ifelse", test, yes, no, levels=0)

    def value_first(self, yes: Part, test: Part, no: Part) -> Part:
        return self.test_first(test, yes, no)

    def group(self, part: Part) -> Part:
        return Part(part.step, part.shown, part.depth, bracketed=True)

    def bars(self, part: Part) -> Part:
        return self._nest("abs", part)

    def root(self, _sign: Token, part: Part) -> Part:
        return self._nest("sqrt", part)._replace(trap="√" if part.starts else "")

    def factorial(self, part: Part) -> Part:
        if self.builder.steps[part.step].operation == "factorial" and part.starts:
            raise FormulaError(
                "A double factorial is not supported", part.starts.start_pos, "Write (k!)! if that is meant."
            )
        return self._nest("factorial", part)._replace(starts=part.starts)

    def superscript(self, part: Part, exponent: Token) -> Part:
        return self._nest("^", part, self.number(exponent))._replace(starts=part.starts)

    def power(self, base: Part, exponent: Part) -> Part:
        result = self._nest("^", base, exponent)
        constant = not self.builder.varies[result.step]
        is_open = not exponent.bracketed and not self.builder.varies[base.step]
        return result._replace(
            starts=base.starts,
            trap="^" if constant and exponent.starts else "",
            open_end=("^", base, exponent) if is_open and (base.shown.text == "e" or not constant) else None,
        )

    def signed(self, sign: Token, part: Part) -> Part:
        if sign == "+":
            return part
        if self._dialect == "excel" and part.shown.kind == "power" and not part.bracketed:
            self.ambiguities.append(
                f"-({part.shown.text[:200]}), and not as Excel reads it, with the sign inside the power"
            )
        return self._nest("negate", part)._replace(starts=part.starts, trap=part.trap, open_end=part.open_end)

    def chain(self, left: Part, operator: Token, right: Part) -> Part:
        if operator in ("%%", "%/%") and left.shown.kind in ("product", "quotient") and not left.bracketed:
            taken = f"({left.shown.text[:200]}) {operator} {right.shown.text[:200]}"
            self.ambiguities.append(
                f"{taken}, and not as R reads it, with {operator} on the last factor alone"
            )
        if operator in ("//", "%/%"):
            return self._nest("floor", self._nest("/", left, right, levels=0), levels=0)
        result = self._nest("mod" if "%" in operator else operator.value, left, right, levels=0)
        end = left.open_end
        # e^-x/2, but not e^-x/x or 2^k/k!
        is_exponential = (
            end and end[0] == "^" and end[1].shown.text == "e" and self.builder.varies[end[2].step]
        )
        if operator == "/" and is_exponential and right.starts and right.starts.type == "NUMBER":
            self._doubt(left, "/", right)
        return result._replace(
            trap="/" if operator == "/" and right.starts else right.trap,
            open_end=("/", left, right) if operator == "/" else right.open_end,
        )

    def side_by_side(self, left: Part, right: Part) -> Part:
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
        if left.open_end and self._may_reach(*left.open_end, right):
            self._doubt(left, "*", right)
        return self._nest("*", left, right, levels=0)._replace(trap=right.trap, open_end=right.open_end)

    def _may_reach(self, operator: str, _first: Part, last: Part, following: Part) -> bool:
        """Nobody doubts a constant that is complete in itself, as in 1/sqrt(2pi) exp(…), or e^-3 3^k."""
        if self.builder.varies[last.step]:
            return operator == "/" or following.shown.kind != "power"
        is_numeral = last.starts is not None and (last.starts.type == "NUMBER" or following.bracketed)
        is_exponential = following.shown.text.startswith(("exp(", "e^")) or (
            following.shown.kind == "power"
            and following.starts is not None
            and following.starts.type == "NUMBER"
        )
        return is_numeral and not is_exponential

    def comparison(self, *items: Any) -> Part:
        tests = [
            self._nest(_COMPARISONS.get(items[i], items[i].value), items[i - 1], items[i + 1])
            for i in range(1, len(items), 2)
        ]
        return reduce(self.both, tests)

    def logical_not(self, part: Part) -> Part:
        return self._nest("!", part)

    def both(self, left: Part, right: Part) -> Part:
        return self._nest("&", left, right, levels=0)

    def either(self, left: Part, right: Part) -> Part:
        return self._nest("|", left, right, levels=0)
