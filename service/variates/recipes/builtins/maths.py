"""Operators as functions, and the elementary functions, which are the formula language's."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.formulas.operations import FUNCTIONS
from variates.recipes.faults import Fault, Unsupported
from variates.recipes.interpreter.functions import (
    BUILTINS,
    builtin,
)
from variates.recipes.values import operators
from variates.recipes.values.coercion import cast
from variates.recipes.values.vectors import (
    ABSENT,
    INTEGER,
    TEXT,
    Value,
    data,
    flag,
    kind_of,
    length,
    like,
    number,
    numbers,
    objects,
    rank,
    recycled,
    simple,
    structured,
    truths,
)

ELEMENTARY = """
exp expm1 log1p log2 log10 sqrt sign floor ceiling sin cos tan asin acos atan sinh cosh tanh asinh acosh
atanh gamma lgamma digamma factorial
""".split()  # noqa: SIM905
_QUICK = (
    "exp",
    "expm1",
    "log1p",
    "log2",
    "log10",
    "sqrt",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "tanh",
)


def _operand(value: Value) -> Array:
    if value is None:
        raise Fault("A mathematical function is given NULL. Check why there are no values.")
    return numbers(value)


def elementwise(function: Callable[..., Array], *values: Value) -> Value:
    """Recycled to the longest, whose names and shape the result keeps."""
    arrays = list(map(_operand, values))
    size = max(array.size for array in arrays) if all(array.size for array in arrays) else 0
    model = next(value for value, array in zip(values, arrays, strict=True) if array.size == size)
    return like(
        np.asarray(function(*(a if a.size == 1 and size else recycled(a, size) for a in arrays))), model
    )


def _add_elementary(name: str, function: Callable[[Array], Array]) -> None:
    builtin(name)(lambda x: like(function(_operand(x)), x))


def _add_operator(name: str) -> None:
    def apply(e1: Value, e2: Value = ABSENT) -> Value:
        return operators.UNARY[name](e1) if e2 is ABSENT else operators.BINARY[name](e1, e2)

    builtin(name)(apply)


for _name in ELEMENTARY:
    _add_elementary(_name, FUNCTIONS[_name].apply)
for _name in (*operators.BINARY, "!"):
    _add_operator(_name)
_add_elementary("trunc", np.trunc)
_add_elementary("Re", np.asarray)
_add_elementary("trigamma", partial(special.polygamma, 1))
_add_elementary("lfactorial", lambda x: special.gammaln(x + 1))
_add_elementary("gamma", lambda x: np.where(x == 0, np.nan, special.gamma(x)))
builtin("beta")(lambda a, b: elementwise(FUNCTIONS["beta"].apply, a, b))
builtin("lbeta")(lambda a, b: elementwise(FUNCTIONS["lbeta"].apply, a, b))
builtin("atan2")(lambda y, x: elementwise(np.arctan2, y, x))
builtin("xor")(lambda x, y: operators.BINARY["!="](like(truths(x), x), like(truths(y), y)))


@builtin("abs")
def abs_(x: Value) -> Value:
    return like(
        np.abs(cast(x, max(rank(x), INTEGER)) if rank(x) < TEXT and x is not None else _operand(x)), x
    )


@builtin()
def log(x: Value, base: Value = ABSENT) -> Value:
    if base is ABSENT:
        return like(np.log(_operand(x)), x)
    return elementwise(
        lambda x, b: np.where(b == 10, np.log10(x), np.where(b == 2, np.log2(x), np.log(x) / np.log(b))),
        x,
        base,
    )


@builtin()
def choose(n: Value, k: Value) -> Value:
    def ways(n: Array, k: Array) -> Array:
        if np.any(n < 0):
            raise Unsupported("A negative n is not supported. Use (-1)^k * choose(k - n - 1, k).")
        values = np.where(k < 0, 0.0, FUNCTIONS["choose"].apply(n, np.rint(k)))
        return np.where(n % 1 == 0, np.rint(values), values)

    return elementwise(ways, n, k)


@builtin()
def lchoose(n: Value, k: Value) -> Value:
    return elementwise(
        lambda n, k: np.where((k < 0) | (k > n), -np.inf, -np.log1p(n) - special.betaln(n - k + 1, k + 1)),
        n,
        k,
    )


def _rounded(x: Array, digits: Array) -> Array:
    """Of the two doubles with that many decimals around x, the nearer; or the even one."""
    digits, size = np.floor(digits + 0.5), np.abs(x)
    if not digits.any():
        return np.rint(x + 0 * digits)
    factor = 10.0**digits
    below = np.floor(size * factor)
    down, up = below / factor, np.ceil(size * factor) / factor
    lower = (size - down < up - size) | ((size - down == up - size) & (below % 2 == 0))
    exact = ~np.isfinite(x) | (x == 0) | (digits + (np.frexp(size)[1] - 0.5) * math.log10(2) > 15)
    return np.where(exact, x, np.copysign(np.where(lower, down, up), x))


@builtin("round")
def round_(x: Value, digits: Value = 0.0) -> Value:
    if kind_of(x) == "data.frame":
        return structured(x).holding(objects([round_(column, digits) for column in data(x)]))
    if rank(x) == INTEGER and kind_of(x) != "factor" and length(digits) == 1 and number(digits) >= 0:
        return x
    return elementwise(_rounded, x, digits)


@builtin()
def signif(x: Value, digits: Value = 6.0) -> Value:
    def shortened(x: Array, digits: Array) -> Array:
        shift = np.maximum(np.rint(digits), 1) - 1 - np.floor(np.log10(np.abs(x)))
        factor = 10.0 ** np.abs(shift)
        result = np.where(shift > 0, np.rint(x * factor) / factor, np.rint(x / factor) * factor)
        return np.where(np.isfinite(result) & (digits <= 22), result, x)

    return elementwise(shortened, x, digits)


def _add_bitwise(name: str, function: np.ufunc) -> None:
    def apply(a: Value, b: Value) -> Value:
        if any(not np.all((numbers(each) >= 0) & (numbers(each) < 2**31)) for each in (a, b)):
            raise Unsupported("It takes whole numbers from 0 to 2^31 − 1.")
        return simple(data(elementwise(lambda a, b: function(a.astype(np.int64), b.astype(np.int64)), a, b)))

    builtin(name)(apply)


for _name, _function in (("bitwAnd", np.bitwise_and), ("bitwOr", np.bitwise_or), ("bitwXor", np.bitwise_xor)):
    _add_bitwise(_name, _function)
for _name in (*_QUICK, "log"):
    BUILTINS[_name].on_a_number = getattr(math, _name)
BUILTINS["abs"].on_a_number = abs
BUILTINS["floor"].on_a_number = lambda x: float(math.floor(x))
BUILTINS["ceiling"].on_a_number = lambda x: float(math.ceil(x))
BUILTINS["round"].on_a_number = lambda x: float(round(x))
BUILTINS["-"].on_a_number = float.__neg__
_negation = BUILTINS["!"].function
BUILTINS["!"].function = lambda e1, *rest: (not e1) if type(e1) is bool and not rest else _negation(e1, *rest)


for _name, _turn in (("sinpi", np.sin), ("cospi", np.cos)):
    _add_elementary(
        _name,
        partial(
            lambda turn, x: np.where(2 * x % 1 == 0, np.rint(turn(np.pi * (x % 2))), turn(np.pi * (x % 2))),
            _turn,
        ),
    )
builtin("besselI")(
    lambda x, nu, expon_scaled=False: elementwise(special.ive if flag(expon_scaled) else special.iv, nu, x)
)
