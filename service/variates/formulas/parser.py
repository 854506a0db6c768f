"""From a caller's text to a `Formula`."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache

from variates.errors import quoted
from variates.formulas.errors import FormulaError
from variates.formulas.formula import Formula
from variates.formulas.grammar import tree_of
from variates.formulas.names import Names, UnknownName, spelled
from variates.formulas.reader import Reader
from variates.formulas.spellings import Tidied, tidy
from variates.formulas.tokens import tokenise, words_of
from variates.runtime import work


def check_length(text: str) -> None:
    if len(text) > (longest := work.limits().max_expression_length):
        raise FormulaError(
            f"The formula has {len(text)} characters, and the limit is {longest}", None, "Shorten it."
        )


def parse(
    text: str,
    variables: Mapping[str, int],
    constants: Mapping[str, float] | None = None,
    *,
    any_name: bool = False,
) -> Formula:
    """`variables` maps each name that may be used to the position of its array in a call.

    With `any_name`, a formula that does not use those names may have names of its own.
    """
    check_length(text)
    work.heavy()
    source = tidy(text, variables)
    try:
        return _under_its_names(source, variables, constants, any_name)
    except FormulaError as error:
        if not source.is_rewritten:
            raise
        raise FormulaError(f"The function amounts to {source.text[:300]}", None, error.detail) from None


def _under_its_names(
    source: Tidied, variables: Mapping[str, int], constants: Mapping[str, float] | None, any_name: bool
) -> Formula:
    deepest = work.limits().max_expression_depth
    own = {name: value for name, value in source.defaults if name not in variables}
    own |= {spelled(name): value for name, value in (constants or {}).items()}
    variables = {"e": 0} if any_name and source.declared in (("e",), ("E",)) else variables
    names = Names(variables, own, takes_constants=constants is not None)
    try:
        formula = _read(source, names, deepest)
        is_single = any_name and len(set(variables.values())) == 1
        return _minding_e(formula, source, own) if is_single else formula
    except UnknownName as unknown:
        for other in _other_variables(source, names) if any_name else ():
            with suppress(UnknownName):
                return _with_doubt(_read(source, Names(other, own), deepest), other)
        raise unknown from None


def _other_variables(source: Tidied, names: Names) -> Iterator[dict[str, int]]:
    dimension = len(set(names.variables.values()))
    declared = [name.lower() for name in map(spelled, source.declared) if name not in names.constants]
    if len(declared) == dimension:
        yield {name: place for place, name in enumerate(declared)}
    elif dimension == 1:
        # A word with brackets after it wherever it stands, such as runif, is a function that we lack.
        words = [
            word
            for word in words_of(source.text)
            if len(word) < 3 or re.search(rf"{re.escape(word)}(?![a-z]|\()", source.text)
        ]
        yield from ({name: 0} for name in names.possible_variables(words)[:4])


def _with_doubt(formula: Formula, variables: Mapping[str, int]) -> Formula:
    """`c` and `1/n` are how books write a flat law."""
    name = next(iter(variables))
    if formula.read_as not in (name, f"1/{name}"):
        return formula
    return replace(
        formula, ambiguities=(f"{formula.read_as} with {name} as the variable, and not as a constant",)
    )


def _minding_e(formula: Formula, source: Tidied, constants: Mapping[str, float]) -> Formula:
    """Without a variable, 1/(e-1) is a flat law, but E exp(-E) can only be a law of energy."""
    if formula.varies[-1] or "e" not in map(str.lower, words := words_of(source.text)) or "E" in constants:
        return formula
    if "E" in words and "e" not in words and re.search(r"\^|[a-z]\(", formula.read_as):
        formula = _read(source, Names({"e": 0}, constants), work.limits().max_expression_depth)
        return replace(formula, ambiguities=("having E as the variable, and not as Euler's number",))
    return replace(formula, ambiguities=("having e as Euler's number, and not as the variable",))


def _read(source: Tidied, names: Names, deepest: int) -> Formula:
    tree = tree_of(tokenise(source, names, deepest), len(source.text))
    return Reader(source, names, deepest, definition).read(tree)


@cache
def definition(text: str, variables: tuple[str, ...]) -> Formula:
    """One of our own formulas."""
    work.heavy()
    return _read(Tidied(text), Names({name: i for i, name in enumerate(variables)}, is_definition=True), 50)


def constant(value: float | str, constants: Mapping[str, float] | None = None) -> float:
    """A bound, given as a number or as a formula without variables."""
    result = float(parse(value, {}, constants)()) if isinstance(value, str) else float(value)
    if math.isnan(result):
        raise FormulaError(f"{quoted(value)} is undefined", None, "Give a number, or a formula such as pi/2.")
    return result
