"""Finding a law by name, and building it from the caller's parameters."""

import pkgutil
import re
from functools import cache
from typing import Any

import numpy as np
import orjson

from variates.arrays import Json
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import Distribution
from variates.distributions.base.univariate import Univariate
from variates.distributions.derived.placed import place_law
from variates.distributions.derived.truncated import truncate
from variates.distributions.parameters.scalars import BadValue, Parameter, Placing
from variates.distributions.scipy_laws.families import scipy_family, scipy_spelling
from variates.errors import InvalidRequest, NotFound, nearest, quoted, suggest, within
from variates.runtime import work
from variates.runtime.caching import SETUP
from variates.runtime.lock import load

_SEPARATORS = re.compile(r"[\s-]+")
_FIELDS = (
    "n",
    "seed",
    "method",
    "generator",
    "truncate",
    "include",
)  # in Python, keywords like any parameter
SCALARS = frozenset({int, float})
_LAWS = f"{__package__}.laws"


def normalise(name: str) -> str:
    if name.isidentifier():
        return name.lower()
    return _SEPARATORS.sub("_", name.strip().lower()).replace("'", "").replace("’", "")


@cache
def _modules() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(load(_LAWS).__path__))


@cache
def _laws_in(name: str) -> dict[str, type[Distribution]]:
    module = load(f"{_LAWS}.{name}")
    return {
        vars(value)["name"]: value
        for value in vars(module).values()
        if isinstance(value, type) and value.__module__ == module.__name__ and "name" in vars(value)
    }


@cache
def all_laws() -> dict[str, type[Distribution]]:
    return {name: law for module in _modules() for name, law in _laws_in(module).items()}


@cache
def _by_any_name() -> dict[str, type[Distribution]]:
    return {name.replace("_", ""): law for law in all_laws().values() for name in (law.name, *law.aliases)}


def find(name: str) -> type[Distribution]:
    if name in _modules() and name in _laws_in(name):  # which spares importing the others
        return _laws_in(name)[name]
    law = _by_any_name().get(normalise(name).replace("_", "")) or scipy_family(normalise(name))
    if law is None:
        words = (
            f"There is no distribution {quoted(name)}.",
            _hint(name),
            "GET /v1/distributions lists them all.",
        )
        raise InvalidRequest(" ".join(filter(None, words)), field="distribution", code="unknown_distribution")
    return law


def find_in_path(name: str) -> type[Distribution]:
    """Where the name is the thing asked for, and not one field of a request."""
    try:
        return find(name)
    except InvalidRequest as error:
        raise NotFound(error.detail, field="distribution", code=error.code) from None


def _hint(name: str) -> str:
    known, key = _by_any_name(), normalise(name[:100]).replace("_", "")
    if (whole := re.sub(r"^r?trunc(ated)?", "", key)) != key and whole in known:
        also = f" Or use 'scipy.{in_scipy}'." if (in_scipy := scipy_spelling(key)) else ""
        return f"Use '{known[whole].name}' with the field 'truncate', as in {{\"lower\": 0}}.{also}"
    if key in ("constant", "pointmass", "degenerate", "dirac", "delta"):
        return 'For a point mass at 0, use \'categorical\' with {"values": [0], "probs": [1]}.'
    if key in ("scipy", "scipy.stats"):
        return "Name one of scipy's laws, such as 'scipy.gamma'."
    if in_scipy := scipy_spelling(key.rpartition(".")[2], roughly=key.startswith("scipy.")):
        return f"Did you mean 'scipy.{in_scipy}'?" + "".join(
            f" Our own is '{known[own].name}'." for own in [in_scipy] if own in known
        )
    # R's rlaplace and dlaplace, Julia's MvNormal, and scipy's stats.norm.
    habits = (key[1:] * (key[:1] in "rdpq"), re.sub(r"^r?mvr?", "multivariate", key), key.rpartition(".")[2])
    meant = next((habit for habit in habits if habit in known), None) or nearest(habits[1], known)
    return f"Did you mean '{known[meant].name}'?" if meant else ""


@cache
def parameter_names(law: type[Distribution]) -> dict[str, Parameter]:
    return {name: parameter for parameter in law.parameters for name in (parameter.name, *parameter.aliases)}


def canonical_params(law: type[Distribution], given: Json) -> Json:
    """The caller's parameters, checked, under their proper names, with defaults filled in."""
    return with_defaults(law, checked_params(law, given))


def checked_params(law: type[Distribution], given: Json) -> Json:
    named: Json = {}
    for key, value in given.items():
        with within(f"params.{key[:60]}"):
            parameter = parameter_for(law, key)
            if parameter.name in named:
                raise BadValue(f"{quoted(key)} gives '{parameter.name}' a second time. Give it once.")
            if value is not None:
                named[parameter.name] = parameter.check(value)
    return named


def with_defaults(law: type[Distribution], checked: Json) -> Json:
    """In the declared order. Refuses a set that lacks a parameter, or has two for one thing."""
    named, covered = dict(checked), set(checked)
    for parameter in law.parameters:
        if parameter.of and covered & {parameter.name, parameter.of}:
            if {parameter.name, parameter.of} <= named.keys():
                raise BadValue(
                    f"'{parameter.name}' and '{parameter.of}' set the same thing. Give one or the other.",
                    field=f"params.{parameter.of}",
                )
            covered |= {parameter.name, parameter.of}
    for parameter in law.parameters:
        if parameter.name not in covered and parameter.required:
            raise _missing(law, parameter)
        if parameter.name not in covered and parameter.default is not None:
            named[parameter.name] = parameter.default
    return {parameter.name: named[parameter.name] for parameter in law.parameters if parameter.name in named}


def _missing(law: type[Distribution], parameter: Parameter) -> BadValue:
    others = "".join(f" Or give '{other.name}'." for other in law.parameters if other.of == parameter.name)
    clash = " A bare 'n' is the number of draws, so give this one inside 'params', or as params.n in a URL."
    return BadValue(
        f"The {law.name} distribution needs '{parameter.name}': {parameter.domain}. For example: "
        f"{orjson.dumps(law.example).decode()}.{others}{clash * (parameter.name == 'n')}",
        field=f"params.{parameter.name}",
        code="missing_parameter",
    )


def is_required(law: type[Distribution], parameter: Parameter) -> bool:
    """Whether every request must hold this very parameter."""
    return parameter.required and all(other.of != parameter.name for other in law.parameters)


def parameter_named(law: type[Distribution], key: str) -> Parameter | None:
    """Case counts only where it tells two parameters apart, as scipy's n and N."""
    return parameter_names(law).get(key) or parameter_names(law).get(normalise(key))


def parameter_for(law: type[Distribution], key: str) -> Parameter:
    name = normalise(key)
    if name in law.ambiguous:
        raise BadValue(law.ambiguous[name], code="ambiguous_parameter")
    if (found := parameter_named(law, key)) is None:
        offer = suggest(name, (parameter.name for parameter in law.parameters), _FIELDS)
        raise BadValue(
            f"The {law.name} distribution has no parameter {quoted(key)}. {offer}", code="unknown_parameter"
        )
    return found


def constructor_values(law: type[Distribution], params: Json) -> dict[str, Any]:
    declared = (parameter_names(law)[name] for name in params)
    return {p.keyword: p.prepare(params[p.name]) for p in declared if not isinstance(p, Placing)}


def create_law(family: type[Distribution], params: Json) -> Distribution:
    """From canonical parameters, and past the cache."""
    law = family.create(**constructor_values(family, params))
    given: dict[str, float] = {
        p.role: float(params[p.name])
        for p in family.parameters
        if isinstance(p, Placing) and p.name in params
    }
    return place_law(law, given) if isinstance(law, Continuous) and given else law


def build(name: str, given: Json) -> Distribution:
    """The law with these parameters. Its set-up is kept for later requests."""
    # The types are part of the key, since 1, 1.0 and True are equal.
    spelling = (name, *given.items(), *map(type, given.values()))
    if not SCALARS.issuperset(spelling[1 + len(given) :]):
        return _build(name, given)
    return SETUP.find(spelling) or SETUP.get(spelling, lambda: _build(name, given))


def _build(name: str, given: Json) -> Distribution:
    family = find(name)
    params = canonical_params(family, given)
    text = orjson.dumps(params)

    def create() -> Distribution:
        with np.errstate(all="ignore"):
            law = create_law(family, params)
        law.asked_as, law.params = family, params | law.found_params
        SETUP.add_weight(32 * len(text))
        return law

    return SETUP.get((family, text), create)


def build_univariate(name: str, given: Json, purpose: str) -> Univariate:
    return as_univariate(restrict(build(name, given)), purpose)


def as_univariate(law: Distribution, purpose: str) -> Univariate:
    if not isinstance(law, Univariate) or law.labels:
        gives = "labels" if law.labels else "vectors"
        raise InvalidRequest(
            f"{purpose} needs a distribution of single numbers, and this one gives {gives}. Choose another.",
            field="distribution",
        )
    return law


def restrict(law: Distribution, lower: float | None = None, upper: float | None = None) -> Distribution:
    """The law truncated to [lower, upper]; None leaves that side open."""
    if upper is None and not law.is_proper:
        name = law.parameters[0].name
        raise BadValue(
            f"With this '{name}' the mass is too far out to sum. Give the law an upper bound with "
            "'truncate', as in {\"upper\": 1000}.",
            field=f"params.{name}",
        )
    if lower is None and upper is None:
        return law
    whole = as_univariate(law, "'truncate'")
    start, stop = -np.inf if lower is None else float(lower), np.inf if upper is None else float(upper)

    def create() -> Distribution:
        work.expect(0.01, field="truncate")
        with within("truncate"), np.errstate(all="ignore"):
            if start > stop:
                raise InvalidRequest(f"'lower' ({start:.15g}) is above 'upper' ({stop:.15g}). Swap them.")
            kept = truncate(whole, start, stop)[0]
        kept.asked_as = kept.asked_as or whole.asked_as
        return kept

    return SETUP.get((whole, start, stop), create)
