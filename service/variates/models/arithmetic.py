"""The operations of a model's formulas. Where they can, they give the same bits on every machine."""

import math
from collections.abc import Callable

import numpy as np

from variates.arrays import Array
from variates.compiler import Kernel, inline
from variates.formulas.operations import OPERATIONS, OPERATORS
from variates.methods import portable
from variates.methods.portable_cdfs import normal_tail
from variates.methods.sampler import Map

_LN2, _LN10 = 0.6931471805599453, 2.302585092994046
_EXP, _LOG, _ATAN = Map(portable.exp), Map(portable.log), Map(portable.arctan)
_EXPM1, _LOG1P, _TAIL = Map(portable.expm1), Map(portable.log1p), Map(normal_tail)
_SIN, _COS, _PROBIT = Map(portable.sin_pi), Map(portable.cos_pi), Map(portable.normal_quantile)


@inline
def _to_whole_power(x: float, y: float) -> float:
    """By squaring, so that 10^3 is 1000."""
    result, left = 1.0, int(abs(y))
    while left:
        result, x, left = result * x if left & 1 else result, x * x, left >> 1
    return result if y >= 0.0 else 1.0 / result


def _powers(x: Array, y: Array, out: Array) -> None:
    for i in range(out.size):
        if abs(y[i]) <= 1024.0 and y[i] == int(y[i]):
            out[i] = _to_whole_power(x[i], y[i])
        elif x[i] != x[i] or y[i] != y[i] or (x[i] < 0.0 and y[i] % 1.0 != 0.0):
            out[i] = math.nan
        else:
            size = math.sqrt(x[i]) if y[i] == 0.5 else portable.exp(y[i] * portable.log(abs(x[i])))
            out[i] = -size if x[i] < 0.0 and y[i] % 2.0 == 1.0 else size


_raised = Kernel(_powers)


def power(x: Array, y: Array) -> Array:
    if y.size == 1 and y[0] == 2:
        return x * x
    x, y = (np.array(each) for each in np.broadcast_arrays(x, y))
    _raised(x, y, out := np.empty(x.size))
    return out


def exp(x: Array) -> Array:
    return np.where(np.isnan(x), x, _EXP(x))


def log(x: Array) -> Array:
    return np.where(x >= 0, _LOG(np.abs(x)), np.nan)


def log1p(x: Array) -> Array:
    return np.where((x > -1) & (x < np.inf), _LOG1P(x), log(1 + x))


def _logarithm(base: float, of_base: float) -> Callable[[Array], Array]:
    def logarithm(x: Array) -> Array:
        whole = np.rint(found := log(x) / of_base)
        return np.where(power(np.array([base]), whole) == x, whole, found)

    return logarithm


def _wave(of_half_turns: Map) -> Callable[[Array], Array]:
    return lambda x: np.where(
        np.abs(x) < 1e15, of_half_turns(np.nan_to_num(x).clip(-1e15, 1e15) / math.pi), np.nan
    )


def _atan2(y: Array, x: Array) -> Array:
    angle = np.where(y == 0, 0 * x, _ATAN(np.nan_to_num(y / np.abs(x))))
    return np.where(
        np.isnan(x + y), np.nan, np.where(x < 0, np.where(y < 0, -math.pi, math.pi) - angle, angle)
    )


def _round_to(x: Array, digits: Array) -> Array:
    factor = power(np.array([10.0]), np.abs(np.rint(digits)))
    return np.where(digits < 0, np.rint(x / factor) * factor, np.rint(x * factor) / factor)


def probit(p: Array) -> Array:
    inside = (p > 0) & (p < 1)
    return np.where(
        inside, _PROBIT(np.where(inside, p, 0.5)), np.select([p == 0, p == 1], [-np.inf, np.inf], np.nan)
    )


_EXACT = (*OPERATORS, "sqrt", "abs", "sign", "floor", "ceiling", "round", "mod", "min", "max", "ifelse")
PORTABLE: dict[str, Callable[..., Array]] = {name: OPERATIONS[name].apply for name in _EXACT} | {
    "*": np.multiply,  # 0 · NA is NA
    "^": power,
    "exp": exp,
    "expm1": lambda x: np.where(np.isnan(x), x, _EXPM1(x)),
    "log": log,
    "log1p": log1p,
    "log2": _logarithm(2.0, _LN2),
    "log10": _logarithm(10.0, _LN10),
    "sin": _wave(_SIN),
    "cos": _wave(_COS),
    "tan": lambda x: _wave(_SIN)(x) / _wave(_COS)(x),
    "atan": lambda x: _atan2(x, np.ones(1)),
    "atan2": _atan2,
    "pnorm": lambda x: np.where(np.isnan(x), x, _TAIL(-x)),
    "qnorm": probit,
    "is.na": lambda x: np.isnan(x).astype(float),
    "round_to": _round_to,
}
