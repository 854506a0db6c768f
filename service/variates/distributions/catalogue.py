"""Finding a law by name, and building it from the caller's parameters."""

import pkgutil
import re
from functools import cache
from typing import Any

import numpy as np
import orjson

from variates import work
from variates.arrays import Json
from variates.caching import SETUP
from variates.distributions.base.law import Law
from variates.distributions.base.parameters import Alternative, BadValue, Parameter
from variates.distributions.base.truncated import truncate
from variates.distributions.base.univariate import Univariate
from variates.errors import InvalidRequest, NotFound, nearest, quoted, suggest, within
from variates.exclusive import load

_SEPARATORS = re.compile(r"[\s-]+")
_FIELDS = (
    "n",
    "seed",
    "method",
    "generator",
    "truncate",
    "include",
)  # in Python, keywords like any parameter
_SCALARS = frozenset({int, float})
_LAWS = f"{__package__}.laws"


def normalise(name: str) -> str:
    if name.isidentifier():
        return name.lower()
    return _SEPARATORS.sub("_", name.strip().lower()).replace("'", "").replace("’", "")


@cache
def _modules() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(load(_LAWS).__path__))


@cache
def _laws_in(name: str) -> dict[str, type[Law]]:
    module = load(f"{_LAWS}.{name}")
    return {
        vars(value)["name"]: value
        for value in vars(module).values()
        if isinstance(value, type) and value.__module__ == module.__name__ and "name" in vars(value)
    }


@cache
def all_laws() -> dict[str, type[Law]]:
    return {name: law for module in _modules() for name, law in _laws_in(module).items()}


@cache
def _by_any_name() -> dict[str, type[Law]]:
    return {name.replace("_", ""): law for law in all_laws().values() for name in (law.name, *law.aliases)}


def find(name: str) -> type[Law]:
    if name in _modules() and name in _laws_in(name):  # which spares importing the others
        return _laws_in(name)[name]
    law = _by_any_name().get(normalise(name).replace("_", ""))
    if law is None:
        words = (
            f"There is no distribution {quoted(name)}.",
            _hint(name),
            "GET /v1/distributions lists them all.",
        )
        raise InvalidRequest(" ".join(filter(None, words)), field="distribution", code="unknown_distribution")
    return law


def find_in_path(name: str) -> type[Law]:
    """Where the name is the thing asked for, and not one field of a request."""
    try:
        return find(name)
    except InvalidRequest as error:
        raise NotFound(error.detail, field="distribution", code=error.code) from None


def _hint(name: str) -> str:
    known, key = _by_any_name(), normalise(name[:100]).replace("_", "")
    if (whole := re.sub(r"^r?trunc(ated)?", "", key)) != key and whole in known:
        return f"Use '{known[whole].name}' with the field 'truncate', as in {{\"lower\": 0}}."
    # R's rnorm and dnorm, Julia's MvNormal, and scipy's stats.norm.
    habits = (key[1:] * (key[:1] in "rdpq"), re.sub(r"^r?mvr?", "multivariate", key), key.rpartition(".")[2])
    meant = next((habit for habit in habits if habit in known), None) or nearest(habits[1], known)
    return f"Did you mean '{known[meant].name}'?" if meant else ""


@cache
def parameter_names(law: type[Law]) -> dict[str, Parameter]:
    return {name: parameter for parameter in law.parameters for name in (parameter.name, *parameter.aliases)}


def canonical_params(law: type[Law], given: Json) -> Json:
    """The caller's parameters, checked, under their proper names, with defaults filled in."""
    named: Json = {}
    for key, value in given.items():
        with within(f"params.{key[:60]}"):
            parameter = _parameter(law, key)
            if parameter.name in named:
                raise BadValue(f"{quoted(key)} gives '{parameter.name}' a second time. Give it once.")
            if value is not None:
                named[parameter.name] = parameter.check(value)
    covered = set(named)
    for parameter in law.parameters:
        if isinstance(parameter, Alternative) and covered & {parameter.name, parameter.of}:
            if {parameter.name, parameter.of} <= named.keys():
                raise BadValue(
                    f"'{parameter.name}' and '{parameter.of}' set the same thing. Give one or the other.",
                    field=f"params.{parameter.of}",
                )
            covered |= {parameter.name, parameter.of}
    for parameter in law.parameters:
        if parameter.name not in covered and parameter.required:
            raise BadValue(
                f"The {law.name} distribution needs '{parameter.name}': {parameter.domain}. For example: "
                f"{orjson.dumps(law.example).decode()}.",
                field=f"params.{parameter.name}",
                code="missing_parameter",
            )
        if parameter.name not in covered and parameter.default is not None:
            named[parameter.name] = parameter.default
    return {parameter.name: named[parameter.name] for parameter in law.parameters if parameter.name in named}


def _parameter(law: type[Law], key: str) -> Parameter:
    name = normalise(key)
    if name in law.ambiguous:
        raise BadValue(law.ambiguous[name], code="ambiguous_parameter")
    if name not in parameter_names(law):
        offer = suggest(name, (parameter.name for parameter in law.parameters), _FIELDS)
        raise BadValue(
            f"The {law.name} distribution has no parameter {quoted(key)}. {offer}", code="unknown_parameter"
        )
    return parameter_names(law)[name]


def constructor_values(law: type[Law], params: Json) -> dict[str, Any]:
    values = {}
    for name, value in params.items():
        parameter = parameter_names(law)[name]
        if isinstance(parameter, Alternative):
            values[parameter.of] = parameter.convert(parameter.prepare(value))
        else:
            values[name] = parameter.prepare(value)
    return values


def build(name: str, given: Json) -> Law:
    """The law with these parameters. Its set-up is kept for later requests."""
    # The types are part of the key, since 1, 1.0 and True are equal.
    spelling = (name, *given.items(), *map(type, given.values()))
    if not _SCALARS.issuperset(spelling[1 + len(given) :]):
        return _build(name, given)
    return SETUP.find(spelling) or SETUP.get(spelling, lambda: _build(name, given))


def _build(name: str, given: Json) -> Law:
    family = find(name)
    params = canonical_params(family, given)
    text = orjson.dumps(params)

    def create() -> Law:
        with np.errstate(all="ignore"):
            law = family.create(**constructor_values(family, params))
        law.params = params | law.found_params
        SETUP.add_weight(32 * len(text))
        return law

    return SETUP.get((family, text), create)


def build_univariate(name: str, given: Json, purpose: str) -> Univariate:
    return as_univariate(build(name, given), purpose)


def as_univariate(law: Law, purpose: str) -> Univariate:
    if not isinstance(law, Univariate) or law.labels:
        gives = "labels" if law.labels else "vectors"
        raise InvalidRequest(
            f"{purpose} needs a distribution of single numbers, and this one gives {gives}. Choose another.",
            field="distribution",
        )
    return law


def restrict(law: Law, lower: float | None, upper: float | None) -> Law:
    """The law truncated to [lower, upper]; None leaves that side open."""
    if lower is None and upper is None:
        return law
    whole = as_univariate(law, "'truncate'")
    start, stop = -np.inf if lower is None else float(lower), np.inf if upper is None else float(upper)

    def create() -> Law:
        work.expect(0.01, field="truncate")
        with within("truncate"), np.errstate(all="ignore"):
            if start > stop:
                raise InvalidRequest(f"'lower' ({start:.15g}) is above 'upper' ({stop:.15g}). Swap them.")
            return truncate(whole, start, stop)[0]

    return SETUP.get((whole, start, stop), create)
