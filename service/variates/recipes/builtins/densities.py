"""The d, p and q functions, from the catalogue's laws."""

import math
from collections.abc import Callable, Sequence
from inspect import Parameter, Signature
from keyword import iskeyword
from typing import NamedTuple

import numpy as np

from variates.arrays import Array
from variates.distributions import catalogue
from variates.distributions.base.tails import log_tail, upper_quantile
from variates.distributions.base.univariate import Univariate
from variates.errors import InvalidRequest
from variates.formulas.r_families import R_FAMILIES, RFamily
from variates.methods.extended import sums
from variates.numerics.roots import first_true
from variates.recipes.builtins.maths import elementwise
from variates.recipes.builtins.sampling import gamma_scale
from variates.recipes.faults import Unsupported
from variates.recipes.interpreter.functions import builtin
from variates.recipes.machine import current
from variates.recipes.numerics.closed_forms import CLOSED_FORMS, ON_ARRAYS, ON_NUMBERS
from variates.recipes.values import operators
from variates.recipes.values.vectors import (
    ABSENT,
    Value,
    count,
    data,
    flag,
    length,
    number,
)
from variates.runtime import work

_FUZZ = 64 * 2.0**-52
_LEAST_LOG = -700  # below which a probability would lose its digits


class _Family(NamedTuple):
    """R's arguments with their defaults, and from those to the catalogue's name and parameters."""

    arguments: dict[str, Value]
    law: Callable[..., tuple[str, dict[str, Value]]]


def _family_of(r: RFamily) -> _Family:
    ours = list(r.renamed.values())

    def law(*values: Value) -> tuple[str, dict[str, Value]]:
        if r.noncentral and values[-1] is ABSENT:
            return r.law, dict(zip(ours[:-1], values, strict=False))
        return r.noncentral or r.law, dict(zip(ours, values, strict=True))

    # R tells a rate that is left out from a rate of 1.
    defaults = {name: text for name, text in r.defaults.items() if name in r.renamed}
    arguments: dict[str, Value] = {
        name + "_" * iskeyword(name): float(text) if text.isdecimal() and r.law != "gamma" else ABSENT
        for name, text in defaults.items()
    }
    return _Family(arguments, _CONVERTED.get(r.law, law))


def _negative_binomial(size: Value, prob: Value, mu: Value) -> tuple[str, dict[str, Value]]:
    p = prob if mu is ABSENT else operators.BINARY["/"](size, operators.BINARY["+"](size, mu))
    return "negative_binomial", {"successes": size, "p": p}


# To the parameters that the closed forms take.
_CONVERTED: dict[str, Callable[..., tuple[str, dict[str, Value]]]] = {
    "gamma": lambda shape, rate, scale: ("gamma", {"shape": shape, "scale": gamma_scale(rate, scale)}),
    "geometric": lambda prob: ("negative_binomial", {"successes": 1.0, "p": prob}),
    "negative_binomial": _negative_binomial,
}
FAMILIES = {suffix: _family_of(r) for suffix, r in R_FAMILIES.items()}


def _of_one_law(law: Univariate, prefix: str, x: Array, lower: bool, logs: bool) -> Array:
    if law.whole_numbers and prefix != "q":  # R forgives a count its rounding
        x = (
            np.floor(x + 1e-7)
            if prefix == "p"
            else np.where(np.abs(x - np.rint(x)) <= 1e-7 * np.maximum(abs(x), 1), np.rint(x), x)
        )
    if prefix == "d":
        return law.log_pdf(x) if logs else law.pdf(x)
    if prefix == "p":
        return log_tail(law, x, -1 if lower else 1) if logs else law.cdf(x) if lower else law.sf(x)
    return _quantile(law, x, lower, logs)


def _quantile(law: Univariate, given: Array, lower: bool, logs: bool) -> Array:
    """A probability that is near 1 by its log is taken from the other side, and a tiny one is sought by
    its log.
    """
    p, out = np.exp(given) if logs else given, np.full(given.size, np.nan)
    is_far = (given < _LEAST_LOG) & (given > -np.inf) if logs else np.zeros(p.size, bool)
    is_flipped = logs & (p > 0.5) & (p <= 1)
    for chosen, is_lower in (((p >= 0) & (p <= 1) & ~is_flipped, lower), (is_flipped, not lower)):
        tail = -np.expm1(given[chosen]) if is_lower != lower else p[chosen]
        if law.whole_numbers:  # a probability that is a step's own, but for its rounding, stays at that step
            tail = np.where(
                (tail > 0) & (tail < 1), np.minimum(tail * (1 + (-_FUZZ if is_lower else _FUZZ)), 1), tail
            )
        out[chosen] = law.quantile(tail) if is_lower else upper_quantile(law, tail)
    if is_far.any():
        side, wanted = -1 if lower else 1, given[is_far]
        start, stop = (np.full(wanted.size, end) for end in law.support)
        is_past = lambda x: side * (wanted - log_tail(law, x, side)) >= _FUZZ * wanted * law.whole_numbers  # noqa: E731
        out[is_far] = first_true(is_past, np.nextafter(start, -np.inf), stop)
    return out


def _by_the_catalogue(
    name: str, keys: Sequence[str], prefix: str, lower: bool, logs: bool, x: Array, *parameters: Array
) -> Array:
    """One law for each distinct set of parameters."""
    x, *columns = np.broadcast_arrays(x, *parameters)
    out = x + sum(0 * np.where(np.isinf(column), 0, column) for column in columns)  # NA where anything is
    known = np.flatnonzero(out == out)
    if all(parameter.size == 1 for parameter in parameters):
        groups = [known] * bool(known.size)
    else:
        which = np.unique(np.column_stack(columns)[known], axis=0, return_inverse=True)[1].ravel()
        groups = (
            np.split(known[np.argsort(which, kind="stable")], np.cumsum(np.bincount(which))[:-1])
            if known.size
            else []
        )
    for at in groups:
        current().check()
        params = {key: float(c[at[0]]) for key, c in zip(keys, columns, strict=True)}
        is_normal = name == "student_t" and params["df"] == math.inf
        try:
            law = catalogue.build_univariate(*(("normal", {}) if is_normal else (name, params)), name)
        except InvalidRequest as error:
            raise Unsupported(error.detail) from None
        out[at] = work.in_blocks(lambda block, law=law: _of_one_law(law, prefix, block, lower, logs), x[at])  # type: ignore[misc]
    return out


def _evaluate(
    prefix: str, family: _Family, x: Value, given: Sequence[Value], lower: bool, logs: bool
) -> Value:
    name, params = family.law(*given)
    form = CLOSED_FORMS.get((prefix, name)) if prefix == "d" or (lower and not logs) else None
    values = (x, *params.values())
    if form and all([type(each) is float or type(each) is int for each in values]):  # noqa: C419
        try:
            if form.holds(*values):
                result = form.formula(ON_NUMBERS, *values)
                return math.exp(result) if prefix == "d" and not logs else float(result)
        except (ArithmeticError, ValueError):
            pass

    def on_arrays(*arrays: Array) -> Array:
        if form is None:
            return _by_the_catalogue(name, list(params), prefix, lower, logs, *arrays)
        out, inside = form.formula(ON_ARRAYS, *arrays), form.holds(*arrays)
        out = np.exp(out) if prefix == "d" and not logs else out + 0.0
        if not np.all(inside):
            rest = ~np.broadcast_to(inside, out.shape)
            out[rest] = _by_the_catalogue(
                name,
                list(params),
                prefix,
                lower,
                logs,
                *(a[rest] if a.size == rest.size else a for a in arrays),
            )
        return out

    result = elementwise(on_arrays, *values)
    if prefix != "q" and 1 < length(result) <= 2000 and name != "uniform":
        current().densities = set(data(result).tolist())
    return result


@builtin()
def pbirthday(n: Value, classes: Value = 365.0, coincident: Value = 2) -> Value:
    people, days = count(n), count(classes)
    if number(coincident) != 2 or (people, days) != (number(n), number(classes)):
        raise Unsupported("It takes whole numbers, and coincidences of two.")
    current().check_size(people)
    return 1 - sums.product((days - np.arange(people)) / days)


def _add(prefix: str, suffix: str, family: _Family) -> None:
    first = {"d": "x", "p": "q", "q": "p"}[prefix]
    options = {"log": False} if prefix == "d" else {"lower_tail": True, "log_p": False}
    arguments, size = {first: ABSENT} | family.arguments | options, len(family.arguments)
    defaults = tuple(arguments.values())

    def function(*given: Value) -> Value:
        given += defaults[len(given) :]
        return _evaluate(
            prefix, family, given[0], given[1 : size + 1], prefix == "d" or flag(given[-2]), flag(given[-1])
        )

    parameters = [
        Parameter(name, Parameter.POSITIONAL_ONLY, default=value) for name, value in arguments.items()
    ]
    vars(function)["__signature__"] = Signature(parameters)
    builtin(prefix + suffix)(function)


for _prefix in "dpq":
    for _suffix, _family in FAMILIES.items():
        _add(_prefix, _suffix, _family)
