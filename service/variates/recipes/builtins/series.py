"""Time series, distances and interpolation."""

import math
from typing import Any, cast

import numpy as np

from variates.arrays import Array
from variates.recipes.builtins.linear_algebra import cells_of
from variates.recipes.faults import Fault, Unsupported
from variates.recipes.interpreter.functions import (
    NO_DOTS,
    Builtin,
    Dots,
    as_function,
    builtin,
)
from variates.recipes.interpreter.scope import Scope
from variates.recipes.machine import current
from variates.recipes.values.coercion import blanks, text, texts
from variates.recipes.values.indexing import member
from variates.recipes.values.times import as_series, timed, times_of
from variates.recipes.values.vectors import (
    ABSENT,
    NA_REAL,
    Structured,
    Value,
    count,
    dim_of,
    flag,
    is_list,
    kind_of,
    length,
    matrix_of,
    names_along,
    names_of,
    number,
    numbers,
    record,
    simple,
    word,
)
from variates.runtime.lock import load


@builtin()
def ts(data: Value, start: Value = 1.0, end: Value = ABSENT, frequency: Value = 1.0) -> Value:
    if end is not ABSENT or is_list(data) or kind_of(data):
        raise Unsupported("It takes a vector or a matrix, with 'start' and 'frequency'.")
    (year, *period), rate = numbers(start).tolist(), number(frequency)
    return as_series(data, year + (period[0] - 1) / rate if period else year, rate)


builtin("as.ts")(lambda x: x if times_of(x) is not None else ts(x))


@builtin("filter")
def filter_(
    x: Value, filter: Value, method: Value = "convolution", sides: Value = 2, init: Value = ABSENT
) -> Value:
    filtered = _filtered(x, numbers(filter), method, sides, init)
    return as_series(filtered) if times_of(x) is None else timed(filtered, times_of(x))


def _filtered(x: Value, weights: Array, method: Value, sides: Value, init: Value) -> Value:
    series = numbers(x)
    if series.size * weights.size > 2e9 or dim_of(x):
        raise Unsupported("It takes one series, and a short filter.")
    if text(method).startswith("r"):
        signal, before = load("scipy.signal"), np.zeros(weights.size) if init is ABSENT else numbers(init)
        feedback = np.append(1.0, -weights)
        return simple(signal.lfilter([1.0], feedback, series, zi=signal.lfiltic([1.0], feedback, before))[0])
    after = weights.size // 2 if count(sides) == 2 else 0
    inner = np.convolve(series, weights, "valid")
    return np.concatenate([blanks(inner, weights.size - 1 - after), inner, blanks(inner, after)])


@builtin(draws=True)
def arima_sim(
    scope: Scope,
    model: Value,
    n: Value,
    rand_gen: Value = "rnorm",
    innov: Value = ABSENT,
    n_start: Value = ABSENT,
    dots: Dots = NO_DOTS,
) -> Value:
    given = set(() if (names := names_of(model)) is None else names)
    if innov is not ABSENT or "start.innov" in dots.names or given - {"ar", "ma", "order", "sd"}:
        raise Unsupported("It takes a model of 'ar', 'ma' and 'order', and draws its own innovations.")
    ar, ma, order = (numbers(member(model, name)) for name in ("ar", "ma", "order"))
    if order.size and (order.size != 3 or (order[0], order[2]) != (ar.size, ma.size)):
        raise Fault("In arima.sim, 'order' does not fit 'ar' and 'ma'. Match them.")
    if ar.size > 100 or (ar.size and not ar.any()):
        raise Unsupported("It takes up to 100 'ar' coefficients, not all 0. Leave out those that are 0.")
    nearest_root = np.abs(np.roots(np.append(-ar[::-1], 1))).min(initial=math.inf)
    if nearest_root <= 1:
        raise Fault("In arima.sim, the 'ar' part is not stationary. Use cumsum or filter.")
    memory = 6 / math.log(nearest_root)
    if ar.size and n_start is ABSENT and abs(memory - round(memory)) < 1e-6 * memory:
        raise Unsupported("Rounding decides the length of the burn-in. Give 'n.start'.")
    burn_in = ar.size + ma.size + math.ceil(memory) if n_start is ABSENT else count(n_start)
    if burn_in < ar.size + ma.size or not count(n):
        raise Fault("In arima.sim, 'n' or 'n.start' is too small. Raise it.")
    current().check_size(burn_in + count(n))
    draw = as_function(rand_gen, scope)
    parts = [
        numbers(draw([size, *dots.values], ("", *dots.names), scope))[:size] for size in (burn_in, count(n))
    ]
    x = np.concatenate(parts)
    if ma.size:
        x = numbers(_filtered(x, np.append(1.0, ma), "convolution", 1, ABSENT))
        x[: ma.size] = 0
    x = numbers(_filtered(x, ar, "recursive", 1, ABSENT) if ar.size else x)[burn_in:]
    differences = count(float(order[1])) if order.size else 0
    for _ in range(differences):
        current().check()
        x = np.append(0.0, np.cumsum(x))
    return as_series(x, 1.0)


@builtin()
def acf(
    x: Value, lag_max: Value = None, type: Value = "correlation", plot: Value = True, dots: Dots = NO_DOTS
) -> Value:
    centred = numbers(x) - numbers(x).sum() / max(length(x), 1)
    most = min(int(10 * math.log10(centred.size)) if lag_max is None else count(lag_max), centred.size - 1)
    if type != "correlation" or dim_of(x) or "demean" in dots.names or most * centred.size > 2e9:
        raise Unsupported("It gives the correlations of one series.")
    sums = np.array([centred[lag:] @ centred[: centred.size - lag] for lag in range(most + 1)])
    return record("acf", acf=matrix_of((sums / sums[0]).reshape(-1, 1, 1)))


@builtin()
def embed(x: Value, dimension: Value = 1) -> Value:
    current().check_size(length(x) * count(dimension))
    return matrix_of(np.lib.stride_tricks.sliding_window_view(numbers(x), count(dimension))[:, ::-1])


@builtin()
def toeplitz(x: Value) -> Value:
    current().check_size(length(x) ** 2)
    return matrix_of(numbers(x)[np.abs(np.subtract.outer(*[np.arange(length(x))] * 2))])


@builtin()
def dist(x: Value, method: Value = "euclidean") -> Value:
    points = cells_of(x)
    current().check_size(len(points) ** 2 * max(points.shape[1] / 100, 1))
    metric = {"euclidean": "euclidean", "manhattan": "cityblock", "maximum": "chebyshev"}[word(method)]
    gaps = Structured(load("scipy.spatial.distance").pdist(points, metric))
    labels = texts(np.arange(1, len(points) + 1)) if (names := names_along(x, 0)) is None else names
    gaps.extra = {"Labels": labels, "class": "dist"}
    return gaps


@builtin()
def approxfun(
    x: Value,
    y: Value,
    method: Value = "linear",
    yleft: Value = ABSENT,
    yright: Value = ABSENT,
    rule: Value = 1,
    ties: Value = None,
) -> Value:
    order = np.argsort(numbers(x))
    xs, ys = numbers(x)[order], numbers(y)[order]
    if not np.all(np.diff(xs) > 0) or np.isnan(ys).any() or length(x) != length(y):
        raise Unsupported("It takes distinct x, each with its y.")
    left, right = (
        number(given) if given is not ABSENT else end if count(rule) == 2 else NA_REAL
        for given, end in ((yleft, ys[0]), (yright, ys[-1]))
    )
    stepped = {"linear": False, "constant": True}[word(method)]

    def at(v: Value) -> Value:
        points = numbers(v)
        inside = ys[xs.searchsorted(points, "right") - 1] if stepped else np.interp(points, xs, ys)
        return simple(np.where(points < xs[0], left, np.where(points > xs[-1], right, inside + 0 * points)))

    return Builtin(at, "approxfun", False, True, False)


@builtin()
def approx(
    x: Value,
    y: Value,
    xout: Value,
    method: Value = "linear",
    yleft: Value = ABSENT,
    yright: Value = ABSENT,
    rule: Value = 1,
    ties: Value = None,
) -> Value:
    return record(x=xout, y=cast(Builtin, approxfun(x, y, method, yleft, yright, rule)).function(xout))


@builtin()
def stepfun(x: Value, y: Value, right: Value = False) -> Value:
    knots, heights = numbers(x), numbers(y)
    side: Any = "left" if flag(right) else "right"
    if heights.size != knots.size + 1 or not np.all(np.diff(knots) > 0):
        raise Unsupported("It takes rising x, and one y more than those.")
    return Builtin(
        lambda v: simple(heights[knots.searchsorted(numbers(v), side)] + 0 * numbers(v)),
        "stepfun",
        False,
        True,
        False,
    )
