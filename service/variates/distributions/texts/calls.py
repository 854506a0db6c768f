"""From a law's text to its family, and its values by name."""

import operator
import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from variates.arrays import Json
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.parameters.scalars import BadValue, Placing, json_from_text
from variates.distributions.scipy_laws.families import scipy_spelling
from variates.distributions.texts import values
from variates.distributions.texts.syntax import Call, call_of, enclosed, split
from variates.errors import InvalidRequest, quoted, within
from variates.formulas.r_families import R_FAMILIES, RFamily

Reading = Callable[[Callable[[str], Any], str], Any]
_IN_BOOKS = {
    "n": "normal",
    "u": "uniform",
    "𝒩": "normal",
    "γ": "gamma",
    "χ²": "chi_square",
    "χ2": "chi_square",
}
_R_NAME = re.compile(r"(?:stats::)?[rdpq]([a-z]+)")
_R_FIRST = ("n", "x", "q", "p", "k", "nn", "u", "N")
# For how many unnamed values all books agree on the order and the meaning.
_AGREED = {
    **dict.fromkeys(("bernoulli", "poisson", "chi_square", "student_t", "normal", "dirichlet", "custom"), 1),
    **dict.fromkeys(("beta", "binomial", "uniform", "f", "cauchy", "logistic", "laplace", "gumbel"), 2),
    **dict.fromkeys(("multinomial", "multivariate_normal"), 2),
}
_SQUARE, _MANY = re.compile(r"(\^2|\*\*2|²)$"), re.compile(r"[1-9]\d*00|1e\+?\d+|10\^\d")
_WEIGHT = re.compile(r"((?:[\d.()/+%\s½⅓¼¾-]|(?<=[\d.])[eE](?=[-+]?\d))*+)[*×·]?\s*(.*)", re.DOTALL)


class Spelled(NamedTuple):
    family: type[Distribution]
    given: Json
    window: Json
    is_disputed: bool = False  # whether some books would read its unnamed values otherwise
    is_risky: bool = False  # whether as many would as would not


@cache
def order_of(family: type[Distribution]) -> list[str]:
    """The parameters that unnamed values stand for. Of two that set one thing, it is the first."""
    takes_placings = family.name == "student_t" or family.name.startswith("scipy.")
    by_meaning: dict[str, str] = {}
    for parameter in family.parameters:
        if takes_placings or not isinstance(parameter, Placing):
            by_meaning.setdefault(parameter.of or parameter.name, parameter.name)
    return list(by_meaning.values())


def _r_family(name: str) -> RFamily | None:
    """`dunif` is our alias first, as it was before R's names were taken."""
    found = _R_NAME.fullmatch(name)
    return R_FAMILIES.get(found[1]) if found and name != "dunif" else None


def _own_family(name: str) -> type[Distribution]:
    return catalogue.find(_IN_BOOKS.get(name.lower(), re.sub(r"^stats\.", "scipy.", name)))


def _is_a_name(text: str) -> bool:
    return len(text) <= 100 and not re.search(
        r"[(\[=~∼,{]|\s[-+.\d]", text.removesuffix(" 1").removesuffix(" 2")
    )


def family_of(text: str) -> type[Distribution]:
    """Without reading its values."""
    name = text if _is_a_name(text) else call_of(text).name
    return catalogue.find(r.law) if (r := _r_family(name)) else _own_family(name)


def spelled(text: str, reading: Reading = operator.call) -> Spelled:
    """`reading` gets each value's usual reader with its text, and may read it otherwise."""
    call = Call(text, [], []) if _is_a_name(text) else call_of(text)
    window = [value for name, value in call.named if name == "truncate"]
    call = call._replace(named=[pair for pair in call.named if pair[0] != "truncate"])
    if window[1:]:
        raise BadValue("'truncate' is given twice. Give it once.")
    read = _as_in_r(call, r, reading) if (r := _r_family(call.name)) else _as_in_books(call, reading)
    return read._replace(window=reading(values.window, window[0])) if window else read


def dropped_argument(text: str) -> str:
    """The letter that `spelled` would take for R's first argument, if any."""
    call = Call(text, [], []) if _is_a_name(text) else call_of(text)
    return next((first for first in call.unnamed[:1] if first in _R_FIRST and _r_family(call.name)), "")


def _as_in_books(call: Call, reading: Reading) -> Spelled:
    family = _own_family(call.name)
    order = order_of(family)
    if call.name == "dunif" and call.unnamed:
        raise BadValue("dunif is R's uniform, and our discrete_uniform too. Write one of those names.")
    if len(call.unnamed) == 1 and isinstance(whole := json_from_text(call.unnamed[0]), dict):
        return Spelled(family, whole | _read(family, call.named, reading), {})
    if order == ["components"] and call.unnamed:
        call = call._replace(unnamed=[", ".join(call.unnamed)])
    if call.unnamed and (unclear := family.ambiguous.keys() & dict(call.named).keys()):
        raise BadValue(family.ambiguous[min(unclear)], code="ambiguous_parameter")
    if (
        family.name == "copula"
        and call.unnamed[1:]
        and values.unquoted(call.unnamed[0]).lower() not in ("t", "gaussian")
    ):
        order = ["family", "theta", "marginals"]
    is_disputed = len(call.unnamed) > _AGREED.get(family.name, 0) and order != ["components"]
    is_disputed &= not family.name.startswith("scipy.")
    # scipy's own spellings, such as expon, have other arguments there.
    is_risky = call.name != family.name and bool(scipy_spelling(call.name.replace("_", "")))
    if family.name == "normal" and len(call.unnamed) == 2:
        is_short, is_square = call.name.lower() in _IN_BOOKS, bool(_SQUARE.search(call.unnamed[1]))
        order = ["mean", "variance"] if is_short and is_square else order
        is_disputed, is_risky = call.unnamed[1] != "1", is_short or is_square
    return Spelled(family, _read(family, _paired(call, order), reading), {}, is_disputed, is_risky)


def _as_in_r(call: Call, r: RFamily, reading: Reading) -> Spelled:
    """R's first argument, the number of draws or the point, may stand there as a bare letter."""
    has_first = bool(call.unnamed) and call.unnamed[0] in _R_FIRST
    named = [(_completed(name, r), text) for name, text in call.named]
    call, order = Call(call.name, call.unnamed[has_first:], named), list(r.renamed)
    order = order[:2] if r.law in ("gamma", "negative_binomial") else order
    if "n" in dict(named) and "n" not in order:
        raise BadValue(
            f"A law has no number of draws. Leave 'n' out of {call.name}(…), and give it as a field."
        )
    if has_first:
        order = [name for name in order if name not in dict(named)]
    if len(call.unnamed) > len(order) or dict(named).keys() & set(order[: len(call.unnamed)]):
        raise BadValue(
            f"{call.name} has a value too many for {', '.join(r.renamed)}. Leave out R's first argument, or "
            "write it as n."
        )
    pairs = _paired(call, order)
    family = catalogue.find(r.noncentral if r.noncentral and "ncp" in dict(pairs) else r.law)
    given = _read(family, [(r.renamed.get(name, name), text) for name, text in pairs], reading)
    is_disputed = bool(call.unnamed) and not has_first
    could_be_n = is_disputed and bool(_MANY.fullmatch(call.unnamed[0]) or "ncp" in order[: len(call.unnamed)])
    return Spelled(family, dict(r.fixed) | given, {}, is_disputed, could_be_n)


def _completed(name: str, r: RFamily) -> str:
    """R takes the start of an argument's name, so that the `mean` of rlnorm is its `meanlog`."""
    fitting = [own for own in r.defaults if own.startswith(name)]
    return fitting[0] if len(fitting) == 1 and name != "n" else name


def _paired(call: Call, order: list[str]) -> list[tuple[str, str]]:
    if len(call.unnamed) > len(order):
        raise BadValue(
            f"{call.name[:60]} takes at most {len(order)} unnamed: {', '.join(order)}. It was given "
            f"{len(call.unnamed)}. Name any other value, and put a list in [ ]."
        )
    return [*zip(order, call.unnamed, strict=False), *call.named]


def _read(family: type[Distribution], pairs: list[tuple[str, str]], reading: Reading) -> Json:
    given: Json = {}
    for name, text in pairs:
        if name in given:
            raise BadValue(
                f"{quoted(name)} is given twice. Unnamed values are {', '.join(order_of(family))}."
            )
        parameter = catalogue.parameter_named(family, name)
        with within(f"params.{name[:60]}"):
            try:
                reader = values.READERS.get(parameter.type, str) if parameter else values.number
                given[name] = reading(reader, text)
            except InvalidRequest:
                if parameter:
                    raise
                given[name] = text  # its name will be refused
    return given


def listed_laws(text: str) -> list[str] | object:
    """A mixture's or a copula's, parted by commas, lines or plus signs; or else JSON."""
    if isinstance(whole := json_from_text(text), list):
        return whole
    inner = enclosed(text.strip(), r"\[|c\(|list\(") or text
    return [each for each in split(inner, r"[,;\n]|(?<=\))\s*\+|(?m:^)\s*\+|\+\s*(?m:$)") if each]


def weighted(text: str) -> Json:
    """As in 0.3 normal(0, 1)."""
    weight, law = _WEIGHT.fullmatch(text.strip()).groups()  # type: ignore[union-attr]
    return ({"weight": values.number(weight)} if weight.strip() else {}) | {"distribution": law}
