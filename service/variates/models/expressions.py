"""Formulas of a model's columns. Names are exact, and a value may be a label or NA."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from lark import Token

from variates.arrays import Array
from variates.distributions.base.law import Note, ambiguity_notes
from variates.distributions.texts.values import unquoted
from variates.errors import quoted, suggest
from variates.formulas.definitions import DEFINED
from variates.formulas.errors import FormulaError
from variates.formulas.formula import Step
from variates.formulas.grammar import tree_of
from variates.formulas.names import Names, is_function
from variates.formulas.operations import FUNCTIONS, OPERATIONS, SYNONYMS
from variates.formulas.parser import check_length, definition
from variates.formulas.reader import Part, Reader
from variates.formulas.spellings import LOOK_ALIKES, Tidied
from variates.formulas.tokens import tokenise
from variates.formulas.writing import written
from variates.models.arithmetic import PORTABLE
from variates.models.lines import QUOTED
from variates.runtime import work

CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e, "inf": math.inf, "Inf": math.inf, "NA": math.nan}
CONSTANTS |= dict.fromkeys(("TRUE", "True", "true"), 1.0) | dict.fromkeys(("FALSE", "False", "false"), 0.0)
_OWN_FUNCTIONS = {"atan2": "atan2", "arctan2": "atan2", "is.na": "is.na", "isnan": "is.na"}
_GIVE_WHOLE = {"<", "<=", ">", ">=", "==", "!=", "&", "|", "!", "sign", "floor", "ceiling", "round", "is.na"}
_PERCENT = re.compile(r"(?<![\w.])(?<![0-9][eE][-+])([\d.]++)%(?!/?%|\s*[\w(.])")
_KEEP_WHOLE = {"+", "-", "*", "negate", "abs", "min", "max", "mod"}


class Kind(NamedTuple):
    """What a column may hold, as the model's text alone shows."""

    labels: tuple[str, ...] = ()
    is_whole: bool = False
    may_be_missing: bool = False
    portable: bool = True


@dataclass
class Scope:
    """Every value is held as a double: a label as its code, and NA as NaN."""

    constants: dict[str, float]
    kinds: dict[str, Kind] = field(default_factory=lambda: {"row": Kind(is_whole=True)})
    codes: dict[str, int] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)

    def code_of(self, label: str) -> int:
        return self.codes.setdefault(label, len(self.codes) + 1)

    def __contains__(self, name: str) -> bool:
        return name in self.kinds or name in self.constants


class _ExactNames(Names):
    def is_value(self, typed: str) -> bool:
        return typed in self.variables or typed in self.constants

    def tokens(self, token: Token, arguments: int) -> list[Token]:
        word = token.lower().removeprefix("np.").removeprefix("math.")
        if arguments and (word in _OWN_FUNCTIONS or is_function(word)):
            return [token.update("FUNCTION", _OWN_FUNCTIONS.get(word) or SYNONYMS.get(word, word))]
        if self.is_value(token):
            return [token]
        names = [
            name for name in (*self.variables, *self.constants) if name[0] != "_" and name not in CONSTANTS
        ]
        alike = [name for name in names if name.lower() == token.lower()]
        cure = (
            f"Did you mean '{alike[0]}'? Case counts."
            if alike
            else f"{suggest(token, names)} A label needs quotes."
        )
        if arguments:
            cure = (
                f"{suggest(word, [*FUNCTIONS, *DEFINED, *_OWN_FUNCTIONS])} A formula reads one row. A law "
                f"needs a column of its "
                f"own, with ~."
            )
        raise FormulaError(
            f"Unknown {'function' if arguments else 'name'} {quoted(token.value)}",
            token.start_pos,
            cure.strip(),
        )


class _ModelReader(Reader):
    def call(self, function: Token, *parts: Part) -> Part:
        operation = "round_to" if function == "round" and len(parts) == 2 else function.value
        if operation not in ("atan2", "is.na", "round_to"):
            return super().call(function, *parts)
        if len(parts) != (count := 1 if operation == "is.na" else 2):
            raise FormulaError(
                f"'{function}' has {len(parts)} arguments", function.start_pos, f"Give it {count}."
            )
        step = self.builder.apply(operation, *(part.step for part in parts))
        return Part(
            step, written(function, *(part.shown for part in parts)), 1 + max(part.depth for part in parts)
        )

    def side_by_side(self, left: Part, right: Part) -> Part:
        if not (left.starts and left.starts.type == "NUMBER") and not (left.bracketed and right.bracketed):
            at = right.starts.start_pos if right.starts else None
            raise FormulaError(
                f"An operator is missing after {quoted(left.shown.text)}", at, "Write * to multiply."
            )
        return super().side_by_side(left, right)


class Expression:
    def __init__(self, text: str, scope: Scope) -> None:
        check_length(text)
        labels: dict[str, str] = {}

        def stand_in(found: re.Match[str]) -> str:
            labels[name := f"_{len(labels)}"] = unquoted(found[0])
            return name.center(len(found[0]))

        source, deepest = (
            Tidied(_PERCENT.sub(r"(\1e-2)", re.sub(QUOTED, stand_in, text)).translate(LOOK_ALIKES)),
            work.limits().max_expression_depth,
        )
        self._names = [*scope.kinds, *labels]
        constants = {
            name: value for name, value in CONSTANTS.items() if name not in scope.kinds
        } | scope.constants
        names = _ExactNames({name: place for place, name in enumerate(self._names)}, constants)
        tree = tree_of(tokenise(source, names, deepest), len(source.text))
        formula = _ModelReader(source, names, deepest, definition).read(tree)
        scope.notes += ambiguity_notes(formula.ambiguities)
        self._steps = formula.steps
        self._labels = {name: np.array([float(scope.code_of(label))]) for name, label in labels.items()}
        used = (self._names[int(step.value)] for step in self._steps if step.operation == "variable")
        self.parents = [name for name in used if name not in labels]
        kinds: list[Kind] = []
        for step in self._steps:
            name = self._names[int(step.value)] if step.operation == "variable" else ""
            kinds.append(
                Kind((labels[name],))
                if name in labels
                else scope.kinds[name]
                if name
                else self._kind(step, kinds)
            )
        self.kind, self.nanoseconds = kinds[-1], sum(_cost(step.operation) for step in self._steps)

    def _kind(self, step: Step, earlier: list[Kind]) -> Kind:
        if step.operation == "number":
            return Kind((), step.value % 1 == 0 and abs(step.value) < 2**31, math.isnan(step.value))
        operands, operation = [earlier[place] for place in step.arguments], step.operation
        values = operands[1:] if operation == "ifelse" else operands
        if any(each.labels for each in operands):
            self._check_labels(step, operands)
        return Kind(
            tuple(dict.fromkeys(label for each in values for label in each.labels))
            if operation == "ifelse"
            else (),
            operation in _GIVE_WHOLE
            or (operation in {*_KEEP_WHOLE, "ifelse"} and all(each.is_whole for each in values)),
            operation != "is.na"
            and any(each.may_be_missing for each in operands)
            and not self._fills_in(step, operands),
            operation in PORTABLE and all(each.portable for each in operands),
        )

    def _fills_in(self, step: Step, operands: list[Kind]) -> bool:
        """As ifelse(is.na(x), 0, x) does."""
        test = self._steps[step.arguments[0]]
        is_guard = step.operation == "ifelse" and test == Step("is.na", step.arguments[2:])
        return is_guard and not operands[1].may_be_missing

    def _check_labels(self, step: Step, operands: list[Kind]) -> None:
        if step.operation == "is.na":
            return
        if step.operation in ("==", "!=") and all(each.labels for each in operands):
            few, many = sorted((each.labels for each in operands), key=len)
            if set(few).isdisjoint(many) and len(many) > 1:
                raise FormulaError(
                    f"The label {quoted(few[0])} is compared with what never has it",
                    None,
                    suggest(few[0], many),
                )
            return
        are_labels = (
            bool(kind.labels) or math.isnan(self._steps[place].value)
            for place, kind in zip(step.arguments[1:], operands[1:], strict=True)
        )
        if step.operation != "ifelse" or operands[0].labels or not all(are_labels):
            cure = 'Compare it with another, as in ifelse(region == "north", 1, 2).'
            raise FormulaError("A label is used as a number", None, cure)

    def __call__(self, columns: Mapping[str, Array]) -> Array:
        """A constant gives one value."""
        values: list[Array] = []
        for operation, arguments, value in self._steps:
            if arguments:
                apply = PORTABLE.get(operation) or OPERATIONS[operation].apply
                values.append(np.asarray(apply(*(values[place] for place in arguments)), float))
            elif operation == "number":
                values.append(np.array([value]))
            else:
                name = self._names[int(value)]
                values.append(self._labels[name] if name in self._labels else columns[name])
        return values[-1]


def _cost(operation: str) -> float:
    return 3.0 if operation in PORTABLE or operation not in OPERATIONS else OPERATIONS[operation].nanoseconds


def numeric(text: str, scope: Scope) -> Expression:
    expression = Expression(text, scope)
    if expression.kind.labels:
        raise FormulaError(
            f"{quoted(text)} gives labels, where a number belongs", None, "Pick numbers by them with ifelse."
        )
    return expression
