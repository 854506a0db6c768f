"""Tests, whose results simulations collect."""

import math
from typing import Any

import numpy as np
from scipy import special

from variates.analysis.kolmogorov import cdf_and_sf
from variates.arrays import Array
from variates.methods.extended import sums
from variates.recipes.builtins.factors import factor, split
from variates.recipes.builtins.regression import summary_of_fit, values_of_terms
from variates.recipes.builtins.summaries import cor, mean_of, present, quantile, var
from variates.recipes.faults import Fault, Needed, Skipped, Unsupported
from variates.recipes.interpreter.functions import (
    BUILTINS,
    Builtin,
    Dots,
    as_function,
    builtin,
)
from variates.recipes.interpreter.output import acts
from variates.recipes.interpreter.scope import Scope
from variates.recipes.values import operators
from variates.recipes.values.coercion import text, texts
from variates.recipes.values.times import times_of
from variates.recipes.values.vectors import (
    ABSENT,
    DOUBLE,
    INTEGER,
    Structured,
    Value,
    attribute,
    data,
    dim_of,
    extents,
    flag,
    kind_of,
    length,
    like,
    missing_in,
    names_of,
    number,
    numbers,
    objects,
    rank,
    record,
    structured,
)


def _named(**values: float) -> Structured:
    return Structured(
        np.array(list(values.values()), float), objects([name.replace("_", " ") for name in values])
    )


def _side(alternative: Value) -> str:
    (side,) = [name for name in ("two.sided", "less", "greater") if name.startswith(text(alternative))]
    return side


def _p_value(below: float, above: float, side: str) -> float:
    return float({"less": below, "greater": above}.get(side, 2 * min(below, above)))


def _two_groups(formula: Value, frame: Value) -> Value:
    values = values_of_terms(data(formula), frame)
    if len(values) != 2 or length(values[0]) != length(values[1]):
        raise Unsupported("Its formula must be values ~ groups, of one length.")
    groups = split(values[0], factor(values[1]))
    if length(groups) != 2:
        raise Fault("t.test needs exactly two groups. Check the right side of the formula.")
    return groups


@builtin()
def t_test(
    x: Value,
    y: Value = None,
    alternative: Value = "two.sided",
    mu: Value = 0.0,
    paired: Value = False,
    var_equal: Value = False,
    conf_level: Value = 0.95,
    data: Value = None,
) -> Value:
    labels: Any = ("mean of x", "mean of y")
    if kind_of(x) == "formula":
        groups = _two_groups(x, y if data is None else data)
        (x, y), labels = (
            structured(groups).data,
            [f"mean in group {name}" for name in texts(names_of(groups))],
        )
    if flag(paired):
        x, y = operators.BINARY["-"](x, y), None
    samples = [present(each, True) for each in (x, y) if each is not None]
    sizes, means, spreads = (np.array([f(each) for each in samples], float) for f in (len, mean_of, var))
    squares, df = spreads / sizes, sizes.sum() - sizes.size
    if y is not None and flag(var_equal):
        squares = (sizes - 1) @ spreads / df / sizes
    elif y is not None:
        df = squares.sum() ** 2 / (squares**2 / (sizes - 1)).sum()
    error, centre, side = math.sqrt(squares.sum()), means[0] - means[1:].sum(), _side(alternative)
    if not error >= 2.3e-15 * np.abs(means).max() or not error:
        raise Fault("t.test needs at least two values that differ. Check the sample.")
    t, level = (centre - number(mu)) / error, number(conf_level)
    reach = error * special.stdtrit(df, level if side != "two.sided" else (1 + level) / 2)
    interval = np.array(
        [-math.inf if side == "less" else centre - reach, math.inf if side == "greater" else centre + reach]
    )
    estimate = (
        _named(mean_difference=centre) if flag(paired) else Structured(means, objects(labels[: means.size]))
    )
    p_value = _p_value(special.stdtr(df, t), special.stdtr(df, -t), side)
    return record(
        "htest",
        statistic=_named(t=t),
        parameter=_named(df=df),
        p_value=p_value,
        conf_int=interval,
        estimate=estimate,
        stderr=error,
    )


@builtin()
def var_test(x: Value, y: Value, ratio: Value = 1.0, alternative: Value = "two.sided") -> Value:
    a, b = present(x, True), present(y, True)
    f, df = number(var(a)) / number(var(b)) / number(ratio), (a.size - 1, b.size - 1)
    return record(
        "htest",
        statistic=_named(F=f),
        p_value=_p_value(special.fdtr(*df, f), special.fdtrc(*df, f), _side(alternative)),
    )


@builtin()
def cor_test(x: Value, y: Value, alternative: Value = "two.sided") -> Value:
    r, df = np.float64(number(cor(numbers(x), numbers(y)))), length(x) - 2
    t = math.sqrt(df) * r / np.sqrt(1 - r * r)
    p_value = _p_value(special.stdtr(df, t), special.stdtr(df, -t), _side(alternative))
    return record(
        "htest", statistic=_named(t=t), parameter=_named(df=df), p_value=p_value, estimate=_named(cor=r)
    )


@builtin(pure=False)
def chisq_test(
    x: Value,
    y: Value = None,
    correct: Value = True,
    p: Value = ABSENT,
    rescale_p: Value = False,
    simulate_p_value: Value = False,
) -> Value:
    if flag(simulate_p_value):
        raise Unsupported("Simulated p-values are not supported. Simulate them with replicate.")
    return _CHI_SQUARE.run([x, y, correct, p, rescale_p])


def _chi_square(x: Value, y: Value, correct: Value, p: Value, rescale: Value) -> Value:
    x = x if y is None else BUILTINS["table"].function(Dots([x, y], ("", "")))
    counts, yates = numbers(x), 0.0
    if min(dim_of(x) or (1,)) > 1:
        cells = counts.reshape(extents(x), order="F")
        expected, df = (
            (np.outer(cells.sum(1), cells.sum(0)) / cells.sum()).ravel("F"),
            (extents(x)[0] - 1) * (extents(x)[1] - 1),
        )
        yates = min(0.5, np.abs(counts - expected).min()) if df == 1 and flag(correct) else 0.0
    else:
        shares = np.full(counts.size, 1 / counts.size) if p is ABSENT else numbers(p)
        if shares.size != counts.size or (abs(shares.sum() - 1) > 1.5e-8 and not flag(rescale)):
            raise Fault(
                "In chisq.test, 'p' needs one probability for each count, and must sum to 1. Check it."
            )
        expected, df = counts.sum() * (shares / shares.sum() if flag(rescale) else shares), counts.size - 1
    total = float(np.sum((np.abs(counts - expected) - yates) ** 2 / expected))
    statistic, p_value = (
        Structured(np.array([total]), objects(["X-squared"])),
        float(special.chdtrc(df, total)),
    )
    return record(
        "htest",
        statistic=statistic,
        parameter=_named(df=df),
        p_value=p_value,
        observed=x,
        expected=like(expected, x),
    )


_CHI_SQUARE = Builtin(_chi_square, "chisq.test", False, True, False)


@builtin(pure=False)
def ks_test(
    scope: Scope, x: Value, y: Value, dots: Dots, alternative: Value = "two.sided", exact: Value = None
) -> Value:
    if type(y) is str or callable(y):
        y = as_function(y, scope)
    if acts(y) or "simulate.p.value" in dots.names:
        raise Unsupported("Simulated p-values are not supported. Simulate them with replicate.")
    try:
        ordered, p_value = np.sort(present(x, True).astype(float)), None
        if alternative != "two.sided":
            raise Unsupported("Only the two-sided test is supported.")
        if callable(y):
            gaps = (
                numbers(y([ordered, *dots.values], ("", *dots.names), scope))
                - np.arange(ordered.size) / ordered.size
            )
            distance = float(max(gaps.max(), (1 / ordered.size - gaps).max()))
            if ordered.size < 100 and exact is None and np.all(np.diff(ordered)):
                p_value = cdf_and_sf(ordered.size, distance)[1]
        else:
            distance = _distance_between(ordered, present(y, True))
    except Unsupported as error:
        return error.skipped if isinstance(error, Needed) else Skipped(error.message, error.line)
    return record("htest", statistic=_named(D=distance), **{} if p_value is None else {"p_value": p_value})


def _distance_between(x: Array, y: Array) -> float:
    """Summed step by step in extended precision, which decides ties between two such distances."""
    order = np.argsort(both := np.append(x, y), kind="stable")
    gaps = sums.running(np.where(order < x.size, 1 / x.size, -1 / y.size))
    return float(np.abs(gaps[np.append(both[order][1:] != both[order][:-1], True)]).max())


@builtin()
def summary(object: Value) -> Value:
    if kind_of(object) == "lm":
        return summary_of_fit(object)
    if (
        rank(object) not in (INTEGER, DOUBLE)
        or kind_of(object)
        or dim_of(object)
        or (attribute(object, "class") is not None and times_of(object) is None)
    ):
        raise Unsupported("It takes numbers, or a fit by lm.")
    known = numbers(object)[~missing_in(data(object))]
    values = np.insert(numbers(quantile(known, names=False)), 3, mean_of(known))
    values = np.append(values, absent) if (absent := length(object) - known.size) else values
    names = ["Min.", "1st Qu.", "Median", "Mean", "3rd Qu.", "Max.", "NA's"]
    result = Structured(values, objects(names[: values.size]))
    result.extra = {"class": objects(["summaryDefault", "table"])}
    return result
