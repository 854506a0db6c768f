import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np

from variates.arrays import Json
from variates.distributions.base.law import Distribution, Kind, ambiguity_notes
from variates.distributions.base.univariate import Univariate
from variates.distributions.parameters.scalars import (
    LARGEST_COUNT,
    BadValue,
    Parameter,
    Real,
    is_number,
    json_from_text,
    number_from_text,
)
from variates.distributions.typed.cdf import law_of_cdf
from variates.distributions.typed.densities import TypedDensity
from variates.distributions.typed.masses import TypedMasses
from variates.distributions.typed.quantile import TypedQuantile
from variates.distributions.typed.solved_bounds import solve_cdf_bound, solve_density_bound, solve_mass_bound
from variates.distributions.typed.values import Range
from variates.errors import InvalidRequest, quoted, within
from variates.formulas.formula import Builder, Formula
from variates.formulas.functions import FUNCTION_MARK, FunctionText, opaque
from variates.formulas.parser import constant, parse
from variates.formulas.ranges import with_range_apart
from variates.runtime import work

_VARIABLES = {"pdf": "x", "cdf": "x", "pmf": "k", "quantile": "u", "logpdf": "x", "logpmf": "k"}
_SOLVERS = {"pdf": solve_density_bound, "cdf": solve_cdf_bound, "pmf": solve_mass_bound}
_LAWS: dict[str, Callable[[Formula, Range], Univariate]] = {
    "pdf": TypedDensity,
    "cdf": law_of_cdf,
    "pmf": TypedMasses,
    "quantile": TypedQuantile,
}
_NAME = re.compile(r"[A-Za-z][A-Za-z_0-9]{0,29}|[α-ωϕµ]")
_MOST_CONSTANTS = 100


@dataclass(frozen=True)
class FormulaText(Parameter):
    optional: bool = field(default=True, kw_only=True)
    type: ClassVar[str] = "formula"

    @property
    def domain(self) -> str:
        return f"a formula in {_VARIABLES[self.name]}"

    def check(self, value: Any) -> Any:
        if not (isinstance(value, str) or is_number(value)):
            raise self.refuse(value)
        return value if isinstance(value, str) else str(value)

    def schema(self) -> Json:
        return {"type": "string"}


@dataclass(frozen=True)
class Bound(FormulaText):
    type: ClassVar[str] = "bound"

    @property
    def domain(self) -> str:
        return "a number, or a formula without variables"

    def check(self, value: Any) -> Any:
        return Real(self.name, "").check(value) if is_number(value) else super().check(value)

    def from_text(self, text: str) -> Any:
        return number if is_number(number := number_from_text(text)) else text


@dataclass(frozen=True)
class Constants(Parameter):
    optional: bool = field(default=True, kw_only=True)
    type: ClassVar[str] = "constants"

    @property
    def domain(self) -> str:
        return f'up to {_MOST_CONSTANTS} names with their numbers, such as {{"a": 2}}'

    def check(self, value: Any) -> Any:
        value = {} if value == [] else value  # R's empty list
        if not isinstance(value, dict) or len(value) > _MOST_CONSTANTS:
            raise self.refuse(value)
        for name in value:
            if not (isinstance(name, str) and _NAME.fullmatch(name)):
                raise BadValue(
                    f"{quoted(name)} cannot name a constant. Use a letter, then letters or digits."
                )
        return {name: Real(name, "").check(number) for name, number in value.items()}

    def from_text(self, text: str) -> Any:
        """JSON, or a=2,b=3."""
        if text.lstrip().startswith("{"):
            return json_from_text(text)
        pairs = (re.split("[=:]", pair, maxsplit=1) for pair in re.split("[,;]", text) if pair.strip())
        return {pair[0].strip(): number_from_text(pair[-1].strip()) for pair in pairs}

    def schema(self) -> Json:
        return {"type": "object", "additionalProperties": {"type": "number"}}


class Custom(Distribution):
    """Your own law, typed as a formula. Give exactly one of pdf, cdf, pmf, quantile, logpdf and logpmf."""

    name = "custom"
    kind: Kind = "continuous"
    parameters = (
        FormulaText("pdf", "A density in x. It need not integrate to 1.", aliases=("density",)),
        FormulaText("cdf", "A distribution function in x."),
        FormulaText("pmf", "The mass of each integer k. It need not sum to 1."),
        FormulaText("quantile", "An inverse distribution function in u.", aliases=("ppf", "inverse_cdf")),
        Bound("lower", "Where the support starts. Omitted: unbounded.", aliases=("min",)),
        Bound("upper", "Where it ends, or 'solve' for where the mass reaches 1.", aliases=("max",)),
        FormulaText("logpdf", "The log of a density in x, up to a constant.", aliases=("log_pdf",)),
        FormulaText(
            "logpmf", "The log of the mass of each integer k, up to a constant.", aliases=("log_pmf",)
        ),
        Constants("constants", "Values for other names in the formula and the bounds."),
    )
    example = {"pdf": "6x(1-x)", "lower": 0, "upper": 1}
    branches = (
        {"cdf": "1-exp(-2x)", "lower": 0},
        {"pmf": "k^2", "lower": 1, "upper": 6},
        {"quantile": "u^2"},
    )
    formula = "Yours"
    methods = TypedDensity.methods

    @classmethod
    def create(cls, **values: Any) -> Distribution:
        given = [form for form in _VARIABLES if form in values]
        if len(given) != 1:
            raise BadValue(
                "Give exactly one of 'pdf', 'cdf', 'pmf', 'quantile', 'logpdf' and 'logpmf'; this "
                f"request has {len(given)}. For "
                'example: {"pdf": "6x(1-x)", "lower": 0, "upper": 1}.',
                field="params",
            )
        (key,), constants = given, values.get("constants", {})
        form, (text, stated) = (
            key.removeprefix("log"),
            with_range_apart(values[key], is_discrete="pmf" in key),
        )
        if twice := stated.keys() & values.keys():
            raise BadValue(
                f"The formula gives a range, and so does '{min(twice)}'. Give it once.", field=f"params.{key}"
            )
        values |= stated
        solving = str(values.get("upper")).strip().lower() == "solve"
        with within(f"params.{key}"):
            formula = None if isinstance(text, FunctionText) else _formula(text, key, constants)
        work.expect(0.01 + 2e-5 * (formula.nanoseconds if formula else 0), 2**25, field=f"params.{key}")
        with within("params.lower"):
            lower = constant(values.get("lower", -math.inf), constants)
            lower = float(np.ceil(lower)) if form == "pmf" else lower
        with within("params.upper"):
            upper = math.inf if solving else constant(values.get("upper", math.inf), constants)
            upper = float(np.floor(upper)) if form == "pmf" else upper
            _check_bounds(form, lower, upper)
        with within(f"params.{key}"):
            formula = formula or opaque(text, lower, upper, in_logs=form != key, lattice=form == "pmf")
        with within("params.upper"):
            upper = _solve(form, formula, lower) if solving else upper
            _check_bounds(form, lower, upper)
        typed = {
            end: values.get(name) for name, end in (("lower", lower), ("upper", None if solving else upper))
        }
        exactly = {
            end: parse(bound, {}, constants) for end, bound in typed.items() if end and isinstance(bound, str)
        }
        with within(f"params.{key}"), _telling_of(formula):
            law = _LAWS[form](formula, Range(lower, upper, exactly))
        law.read_as, law.reading_notes = formula.read_as or None, ambiguity_notes(formula.ambiguities)
        if solving:
            law.found_params = {"upper": upper if math.isfinite(upper) else "inf"}
        return law


def _formula(text: str, key: str, constants: Mapping[str, float]) -> Formula:
    if text.startswith(FUNCTION_MARK):
        raise BadValue(
            "A Python function can be neither sent nor stored. Call variates.sample in your own "
            "process, or type "
            "the formula as text."
        )
    formula = parse(text, {_VARIABLES[key]: 0}, constants, any_name=True)
    if not key.startswith("log"):
        return formula
    builder = Builder()
    root = builder.apply("exp", builder.insert(formula, [builder.variable(0)])[-1])
    return replace(formula, steps=builder.finish(root).steps)


@contextmanager
def _telling_of(formula: Formula) -> Iterator[None]:
    """A formula that is no law may have been misread."""
    try:
        yield
    except InvalidRequest as error:
        error.detail = " ".join(
            [error.detail, *(note.message for note in ambiguity_notes(formula.ambiguities))]
        )
        error.args = (error.detail,)
        raise


def _solve(form: str, formula: Formula, lower: float) -> float:
    if form not in _SOLVERS or lower > 1e290 or (form == "pmf" and abs(lower) > LARGEST_COUNT):
        raise BadValue("'solve' needs a pdf, a cdf, or a pmf with a 'lower' bound. Give 'upper' as a number.")
    return _SOLVERS[form](formula, lower)


def _check_bounds(form: str, lower: float, upper: float) -> None:
    if not (lower < upper or (lower == upper and form == "pmf" and math.isfinite(lower))):
        raise BadValue(
            f"Nothing lies between 'lower' ({lower:.15g}) and 'upper' ({upper:.15g}). Swap or widen them."
        )
    limit = LARGEST_COUNT if form == "pmf" else 1e300
    if any(limit < abs(bound) < math.inf for bound in (lower, upper)):
        raise BadValue(f"Bounds must lie within ±{limit:g}. Leave a bound out to have none.")
