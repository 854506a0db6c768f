"""Ball arithmetic: each value carries a proven radius, and the precision rises until that is small.

A typed number is the decimal that was typed, so 1 − 0.3 − 0.7 is zero.
"""

import math
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from flint import arb, ctx

from variates.arrays import Array
from variates.formulas import probabilities
from variates.formulas.formula import Formula
from variates.formulas.operations import OPERATIONS, STEPWISE
from variates.runtime import work

Ball = Any
_PRECISIONS = (128, 256, 512, 1536)
_MOST_BITS, _STRIDE = 6144, 16  # enough to follow a sixth power out to 10^270
_NOTHING, _UNSETTLED = (0.0, 1.0, -math.inf), (math.nan,) * 3
_ENOUGH = 54
_BITS_AT_ONCE = 2**14
_LARGEST_SHAPE = 200  # beyond it one call of the library can take seconds, and cannot be stopped
_PRECISION_LOCK = threading.Lock()  # the library has one precision for all threads
_ZERO, _ONE, _UNDEFINED = arb(0), arb(1), arb("nan")


def true_values(formula: Formula, x: Array, offset: float, negligible: float) -> Array:
    """Three rows: the value, its sign, and the log of its size less `offset`. NaN where there is none.

    What cannot be told from zero, or has a log below `negligible`, is zero.
    """
    results, waiting = np.full((3, x.size), np.nan), np.isfinite(x)

    def settle(places: Array, bits: int, floor: float) -> None:
        together = _BITS_AT_ONCE // bits
        for start in range(0, places.size, together):
            chosen = places[start : start + together]
            with _PRECISION_LOCK, ctx.workprec(bits):
                balls = _evaluate(formula, x[chosen].tolist())
                ctx.prec = 128
                results[:, chosen] = np.transpose([_read(ball, offset, floor) for ball in balls])
        waiting[places] = np.isnan(results[0, places])

    for bits in _PRECISIONS:  # x must at least survive being added to 1
        settle(np.flatnonzero(waiting & (np.abs(np.frexp(x)[1]) + 80 <= bits)), bits, negligible)
    # Most of what is left is a tail that has long vanished. Between two zeros, look no further.
    rest = np.flatnonzero(waiting)[np.argsort(x[waiting])]
    sampled = np.append(rest[::_STRIDE], rest[-1:])
    settle(sampled, _MOST_BITS, math.inf)
    vanished = results[2, sampled] == -np.inf
    between = rest[np.repeat(vanished[:-1] & vanished[1:], _STRIDE)[: rest.size]]
    results[:, between], waiting[between], waiting[sampled] = np.array(_NOTHING)[:, None], False, False
    settle(np.flatnonzero(waiting), _MOST_BITS, math.inf)
    return results


def _read(ball: Ball, offset: float, floor: float) -> tuple[float, ...]:
    if not ball.is_finite():
        return _UNSETTLED
    if ball.rel_accuracy_bits() >= _ENOUGH and not ball.is_zero():
        return float(ball), 1.0 if ball > 0 else -1.0, float(abs(ball).log() - offset)
    return _NOTHING if ball.is_zero() or ball.abs_upper().log() < floor else _UNSETTLED


def _evaluate(formula: Formula, points: list[float]) -> list[Ball]:
    columns: list[list[Ball]] = []
    for name, arguments, number in formula.steps:
        work.checkpoint()
        if arguments:
            operands = [columns[i] for i in arguments]
            size = max(map(len, operands))
            columns.append(
                list(map(_RULES[name], *(each * size if len(each) < size else each for each in operands)))
            )
        else:
            columns.append(list(map(arb, points)) if name == "variable" else [_number(number)])
    return columns[-1] * (len(points) // len(columns[-1]))


def _number(value: float) -> Ball:
    return arb.pi() if value == math.pi else arb.const_e() if value == math.e else arb(repr(value))


def _order(a: Ball, b: Ball = _ZERO) -> float:
    """The sign of a − b. Balls that overlap are a tie."""
    return 1 if a > b else -1 if a < b else math.nan if a.is_nan() or b.is_nan() else 0


def _test(name: str) -> Callable[[Ball, Ball], Ball]:
    outcomes: dict[float, Ball] = {
        order: arb(float(OPERATIONS[name].apply(order, 0.0))) for order in (-1, 0, 1)
    }
    return lambda a, b: outcomes.get(_order(a, b), _UNDEFINED)


def _floor(a: Ball) -> Ball:
    whole = a.unique_fmpz() if a.is_finite() and a.rad() < 1e-20 and abs(a) < 1e300 else None
    return a.floor() if whole is None else arb(whole)


def _round(a: Ball) -> Ball:
    up = _floor(a + 0.5)
    return 2 * _floor(up / 2) if _order(up, a + 0.5) == 0 else up


def _power(a: Ball, b: Ball) -> Ball:
    if a.is_zero():
        return _ZERO if b > 0 else _ONE if b.is_zero() else _UNDEFINED
    return a**b


def _choose(n: Ball, k: Ball) -> Ball:
    if n < 0:  # the gamma function has poles there
        return k.cos_pi() * _choose(k - n - 1, k)
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


def _gamma_size(a: Ball) -> Ball:
    return a.lgamma() if a > 0 else abs(a.gamma()).log()


def _small(tail: Callable[[], Ball]) -> Ball:
    """A far tail needs few digits of its own, however many it takes to subtract it from 1."""
    with ctx.workprec(_PRECISIONS[-1] if ctx.prec == _MOST_BITS else max(ctx.prec // 8, 128)):
        return tail()


def _erfc(a: Ball) -> Ball:
    return _small(a.erfc) if a > 4 else 2 - _small((-a).erfc) if a < -4 else a.erfc()


def _qnorm(p: Ball) -> Ball:
    near = 2 * (p if p < 0.5 else 1 - p)
    size = arb(2).sqrt() * (_small(near.erfcinv) if near < 1e-30 else near.erfcinv())
    return -size if p < 0.5 else size


def _with_shape(x: Ball, function: Callable[[], Ball]) -> Ball:
    """These are slow at a high precision, but for far out, where they need it and a short series serves."""
    with ctx.workprec(min(ctx.prec, _PRECISIONS[-1] if abs(x) > 1e6 else _PRECISIONS[1])):
        return function()


def _gamma_above(x: Ball, shape: Ball) -> Ball:
    if not shape < _LARGEST_SHAPE:
        above = x > shape
        tail = _in_doubles(probabilities.gamma_above if above else probabilities.gamma_below, x, shape)
        return tail if above else 1 - tail
    if x > 2 * shape + 20:
        return _with_shape(x, partial(x.gamma_upper, shape, regularized=1))
    return 1 - (x if x.is_zero() else _with_shape(x, partial(x.gamma_lower, shape, regularized=1)))


def _beta_below(x: Ball, a: Ball, b: Ball) -> Ball:
    if x > a / (a + b):
        return 1 - _beta_below(1 - x, b, a)
    if not a + b < _LARGEST_SHAPE:
        return (
            _in_doubles(probabilities.beta_above, 1 - x, b, a)
            if x > 0.5
            else _in_doubles(probabilities.beta_below, x, a, b)
        )
    return x if x.is_zero() else _with_shape(x, partial(x.beta_lower, a, b, regularized=1))


def _bessel(function: Callable[[Ball, Ball], Ball], x: Ball, order: Ball) -> Ball:
    return _with_shape(x, partial(function, x, order)) if abs(order) < _LARGEST_SHAPE else _UNDEFINED


def _t_below(x: Ball, df: Ball) -> Ball:
    tail = _beta_below(df / (df + x * x), df / 2, arb(0.5)) / 2
    return tail if x < 0 else 1 - tail


def _in_doubles(function: Callable[..., Array], *operands: Ball) -> Ball:
    """For what the library lacks: as accurate as a double, given operands that are."""
    if any(operand.rel_accuracy_bits() < _ENOUGH for operand in operands):
        return _UNDEFINED
    return arb(function(*(np.array([float(operand)]) for operand in operands)).item())


def _gamma_quantile(p: Ball, shape: Ball) -> Ball:
    if p > 0.5:
        return _in_doubles(probabilities.gamma_upper_quantile, 1 - p, shape)
    first_term = (p * (shape + 1).gamma()) ** (1 / shape)  # exact where a double would underflow
    return first_term if first_term < 1e-20 else _in_doubles(probabilities.gamma_quantile, p, shape)


def _beta_quantile(p: Ball, a: Ball, b: Ball) -> Ball:
    """Of x and 1 − x, the smaller has the digits."""
    x = _beta_quantile_as_double(p, a, b)
    return 1 - _beta_quantile_as_double(1 - p, b, a) if x > 0.5 else x


def _beta_quantile_as_double(p: Ball, a: Ball, b: Ball) -> Ball:
    first_term = (p * a * _RULES["beta"](a, b)) ** (1 / a)
    if first_term * (1 + b) < 1e-17:
        return first_term
    if p > 0.5:
        return _in_doubles(probabilities.beta_upper_quantile, 1 - p, a, b)
    return _in_doubles(probabilities.beta_quantile, p, a, b)


def _t_quantile(p: Ball, df: Ball) -> Ball:
    if p > 0.5:
        return -_t_quantile(1 - p, df)
    first_term = (df ** (df / 2 - 1) / (p * _RULES["beta"](df / 2, arb(0.5)))) ** (1 / df)
    return -first_term if first_term > 1e9 * (1 + df) else _in_doubles(probabilities.t_quantile, p, df)


def _count_quantile(quantile: Callable[..., Array], p: Ball, *shapes: Ball) -> Ball:
    return (
        _in_doubles(partial(quantile, upper=True), 1 - p, *shapes)
        if p > 0.5
        else _in_doubles(quantile, p, *shapes)
    )


def _is_true(a: Ball) -> bool:
    return _order(a) != 0


_METHODS: Sequence[str] = (
    "exp", "expm1", "log", "log1p", "sqrt", "sin", "cos", "tan", "sec", "csc", "cot", "asin", "acos", "atan",
    "sinh", "cosh", "tanh", "sech", "asinh", "acosh", "atanh", "gamma", "digamma", "erfinv",
    "erfcinv",
)  # fmt: skip
_RULES: dict[str, Callable[..., Ball]] = {
    **{name: partial(_count_quantile, OPERATIONS[name].apply) for name in STEPWISE if "quantile" in name},
    "_urn_below": partial(_in_doubles, probabilities.urn_below),
    **{name: getattr(arb, name) for name in _METHODS},
    **{name: _test(name) for name in ("<", "<=", ">", ">=", "==", "!=")},
    "+": arb.__add__,
    "-": arb.__sub__,
    "*": lambda a, b: _ZERO if a.is_zero() or b.is_zero() else a * b,
    "/": arb.__truediv__,
    "^": _power,
    "negate": arb.__neg__,
    "&": lambda a, b: arb(int(_is_true(a) and _is_true(b))),
    "|": lambda a, b: arb(int(_is_true(a) or _is_true(b))),
    "!": lambda a: arb(int(not _is_true(a))),
    "ifelse": lambda test, yes, no: test if test.is_nan() else yes if _is_true(test) else no,
    "min": lambda a, b: a if a < b else b if b < a else a.min(b),
    "max": lambda a, b: a if a > b else b if b > a else a.max(b),
    "abs": abs,
    "sign": lambda a: arb(_order(a)),
    "floor": _floor,
    "ceiling": lambda a: -_floor(-a),
    "round": _round,
    "mod": lambda a, b: a - b * _floor(a / b),
    "log2": lambda a: a.log() / arb.const_log2(),
    "log10": lambda a: a.log() / arb.const_log10(),
    "cbrt": lambda a: a if a.is_zero() else a.sgn() * abs(a).root(3),
    "lgamma": _gamma_size,
    "factorial": lambda a: (a + 1).gamma(),
    "beta": lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    "lbeta": lambda a, b: _gamma_size(a) + _gamma_size(b) - _gamma_size(a + b),
    "choose": _choose,
    "zeta": lambda a: a.zeta() if abs(a) < 1e4 else _in_doubles(OPERATIONS["zeta"].apply, a),
    "besseli": partial(_bessel, arb.bessel_i),
    "besselk": partial(_bessel, arb.bessel_k),
    "erf": lambda a: 1 - _erfc(a) if abs(a) > 4 else a.erf(),
    "erfc": _erfc,
    "dnorm": lambda a: (-a * a / 2).exp() / (2 * arb.pi()).sqrt(),
    "pnorm": lambda a: _erfc(-a / arb(2).sqrt()) / 2,
    "qnorm": _qnorm,
    "_gamma_above": _gamma_above,
    "_gamma_below": lambda x, shape: 1 - _gamma_above(x, shape),
    "_beta_below": _beta_below,
    "_beta_above": lambda x, a, b: _beta_below(1 - x, b, a),
    "_t_below": _t_below,
    "_gamma_quantile": _gamma_quantile,
    "_beta_quantile": _beta_quantile,
    "_t_quantile": _t_quantile,
}
