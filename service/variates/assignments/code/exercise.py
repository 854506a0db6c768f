"""Reading an exercise that calls a student's function, or looks at their variable."""

import json
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from variates.arrays import Array, Json
from variates.assignments.code.standards import Anything, Drawn, Estimating, Exactly, Standard
from variates.assignments.exercises import Task
from variates.contract import assignments as contract
from variates.contract.requests import GradeOptions
from variates.contract.validation import validate
from variates.distributions import catalogue
from variates.distributions.parameters.scalars import is_number
from variates.distributions.texts import values
from variates.errors import InvalidRequest, quoted, within
from variates.grading.estimates import estimator_of
from variates.grading.grade import standard_of
from variates.sampling.plan import reading_of
from variates.scripts.interpreters import Language

_USUAL_SECONDS = 20.0
_FLAGS = ("hidden", "raises")
_KINDS = ("law", "distribution", "reference", "answer", "of")
_NEEDS = {"params": ("law", "distribution"), "truncate": ("law", "distribution"), "variance_ratio": ("of",)}
_IMPLIED = {"binomial": "bernoulli", "multivariate_normal": "normal", "categorical": "discrete_uniform"}
_WORDS = re.compile(r"\d+\.?\d*[eE][-+]?\d+|([^\W\d]\w*)(\s*(?:\(|=(?!=)))?")
_NAMES: dict[Language, re.Pattern[str]] = {
    "r": re.compile(r"""(?<![\w.$@"'])[^\W\d][\w.]*+(?!\s*=(?!=))"""),
    "python": re.compile(r"""(?<![\w."'])[^\W\d]\w*+(?!\s*=(?!=))"""),
}


@dataclass(eq=False)
class Case:
    given: Json
    is_hidden: bool
    raises: bool
    request: GradeOptions  # with the case's share of alpha
    standard: Standard | None = None  # None, unless it raises, where the solution supplies one
    n_is_size: bool = True  # False where the law has a parameter of that name

    def __str__(self) -> str:
        return ", ".join(f"{name} = {json.dumps(value)[:60]}" for name, value in self.given.items())


class Code(Task):
    def __init__(self, exercise: contract.Exercise, alpha: float, settings: contract.Assignment) -> None:
        self.fields = fields = validate(contract.CodeFields, exercise.model_extra)
        super().__init__(exercise, fields.alpha or alpha)
        _check_together(fields, exercise, settings.solution is not None)
        self.pattern, self.is_variable = fields.code or exercise.file or settings.code, fields.call is None
        usual = settings.time_limit if "time_limit" in settings.model_fields_set else _USUAL_SECONDS
        self.seconds = fields.time_limit or usual
        self.allowed = None if fields.allow is None else _allowed(fields.allow)
        self.cases: list[Case] = []
        for place, entry in enumerate(fields.cases):
            try:
                self.cases.append(self._case(entry))
            except InvalidRequest as error:
                error.detail = f"In case {place + 1}: {error.detail}" if entry else error.detail
                raise

    def expression(self, language: Language) -> str | None:
        written = self.fields.call or self.fields.variable
        return written if isinstance(written, str) else getattr(written, language)

    def words(self, language: Language) -> list[str]:
        return _NAMES[language].findall(self.expression(language) or "")

    def names(self, language: Language) -> list[str]:
        """Those that the student's code may have to supply."""
        given = () if self.is_variable else {"n", *(name for case in self.cases for name in case.given)}
        return [name for name in self.words(language) if name not in given]

    def _case(self, entry: Json) -> Case:
        fields, given = self.fields, {name: value for name, value in entry.items() if name not in _FLAGS}
        _check_case(entry)
        options: Json = {"alpha": max(self.alpha / len(fields.cases), 1e-9), "expect_n": fields.expect_n}
        options |= {"design": fields.design} if fields.design else {}
        case = Case(
            given, entry.get("hidden", False), entry.get("raises", False), validate(GradeOptions, options)
        )
        if case.raises:
            return case
        if fields.withheld:
            case.standard = Anything()
        elif fields.answer is not None:
            with within("answer"):
                case.standard = Exactly(_answer(filled(fields.answer, given)), fields.tolerance)
        elif fields.of is not None:
            case.standard = _estimating(fields, given, case.request.alpha)
        elif fields.law or fields.distribution or fields.reference:
            law = {"distribution": fields.law or fields.distribution, "params": fields.params}
            law = {key: value for key, value in (law | {"truncate": fields.truncate}).items() if value}
            case.n_is_size = "n" not in given or filled(law, {"n": given["n"]}) == law
            if fields.reference:
                constants = (
                    given | fields.reference.get("constants", {}) if "code" in fields.reference else {}
                )
                options["reference"] = fields.reference | {"constants": constants}
            request = validate(GradeOptions, options | _with_numbers(law, given))
            case.standard = Drawn(request, *standard_of(request))
            # Another case's reading would say the same, and a hidden one's would give it away.
            is_told = request.distribution and not case.is_hidden and not self.notes
            self.notes += reading_of(request)[1] if is_told else []
        return case


def _check_together(fields: contract.CodeFields, exercise: contract.Exercise, has_solution: bool) -> None:
    present = {name for name, value in fields if value is not None}
    kinds = [name for name in _KINDS if name in present]
    faults = {
        "call": len(present & {"call", "variable"}) != 1 and "Give a 'call' or a 'variable', and not both.",
        "manual": exercise.manual and "A manual exercise runs no code. Remove 'manual', or the rest.",
        "cases": fields.variable
        and fields.cases != [{}]
        and "A variable has one value. Use 'call' with 'cases'.",
        "cases.0": not (fields.cases or fields.withheld) and "There is no case. Give one, or remove 'cases'.",
        "variance_ratio": fields.variable
        and fields.variance_ratio
        and "A variance shows only over many calls. Use 'call' in place of 'variable'.",
        "law": kinds[1:] and f"It has both '{kinds[0]}' and '{kinds[-1]}'. Keep one.",
        "solution": not (
            kinds or has_solution or fields.withheld or all(c.get("raises") for c in fields.cases)
        )
        and "Nothing says what is right. Give a 'law', an 'answer' or 'of', or a 'solution' at the top.",
        "family": fields.family and present & {"answer", "of"} and "Only draws have a 'family'. Remove it.",
    }
    for name, partners in _NEEDS.items():
        if name in present and not present & set(partners):
            faults[name] = f"'{name}' goes with '{partners[0]}'. Add that, or remove it."
    for field, fault in faults.items():
        if isinstance(fault, str):
            raise InvalidRequest(fault, field=field)


def _check_case(entry: Json) -> None:
    def is_plain(value: Any, depth: int = 0) -> bool:
        members = value.values() if isinstance(value, dict) else value if isinstance(value, list) else None
        if members is None:
            return isinstance(value, int | float | str) and not (
                isinstance(value, int) and abs(value) > 2**63
            )
        return depth < 4 and all(is_plain(member, depth + 1) for member in members)

    for name, value in entry.items():
        if name in _FLAGS and not isinstance(value, bool):
            raise InvalidRequest(f"'{name}' must be true or false.", field="cases")
        if not re.fullmatch(r"[^\W\d][\w.]{0,99}", name) or not is_plain(value):
            raise InvalidRequest(
                f"{quoted(name)} must be a name for a number, a text or a list.", field="cases"
            )


def _allowed(names: list[str]) -> set[str]:
    with within("allow"):
        laws = {"quantile" if name == "quantile" else catalogue.find(name).name for name in names}
    return laws | {_IMPLIED[law] for law in laws & _IMPLIED.keys()}


def filled(template: Any, given: Json) -> Any:
    """With each of a case's names replaced by its value, but for a function's or an argument's name."""
    if isinstance(template, dict):
        return {key: filled(value, given) for key, value in template.items()}
    if isinstance(template, list):
        return [filled(value, given) for value in template]
    if not isinstance(template, str):
        return template

    def value_of(word: re.Match[str]) -> str:
        if word[1] not in given or word[2]:
            return word[0]
        value, before = given[word[1]], template[: word.start()].rstrip()
        stands_alone = before[-1:] in "(,=[" and not (is_number(value) and value < 0)
        return json.dumps(value) if stands_alone or not is_number(value) else f"({value!r})"

    return given[template] if template in given else _WORDS.sub(value_of, template)


def _with_numbers(request: Json, given: Json) -> Json:
    """Text in `params` is not read as a formula, so what a case's names went into is worked out here."""
    result: Json = filled(request, given)
    for group in ("params", "truncate"):
        for key, text in request[group].items() if isinstance(request.get(group), dict) else ():
            if (
                isinstance(value := result[group][key], str)
                and value != text
                and not re.search("[a-z]df|mf", key)
            ):
                result[group][key] = values.number(value)
    return result


def _answer(written: Any) -> Array:
    def worked_out(each: Any) -> Any:
        if isinstance(each, list):
            return [worked_out(member) for member in each]
        return float(values.number(each) if isinstance(each, str) else each)

    try:
        if (array := np.array(worked_out(written), float)).size:
            return array
    except (TypeError, ValueError, OverflowError):
        pass
    raise InvalidRequest("The answer must be a number, a formula, or a list or matrix of them. Check it.")


def _estimating(fields: contract.CodeFields, given: Json, alpha: float) -> Estimating:
    of = _with_numbers(fields.of or {}, given) | ({"n": given["n"]} if "n" in given else {})
    of |= {"function": str(of["function"])} if "function" in of else {}
    plain = {key: value for key, value in of.items() if key not in ("technique", "control", "control_mean")}
    plain.pop("proposal" if of.get("technique") == "importance" else "", None)
    return Estimating(estimator_of(of), estimator_of(plain), fields.variance_ratio, alpha)
