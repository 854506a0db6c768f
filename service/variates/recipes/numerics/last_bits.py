"""Built-ins whose last bits are changed on purpose, to find out whether a result depends on them.

Arithmetic, sums and the uniforms are R's to the bit. The functions here may differ from R's by a
rounding or two.
"""

import copy
import struct
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from variates.formulas.r_families import R_FAMILIES
from variates.recipes.faults import Skipped
from variates.recipes.interpreter.functions import BUILTINS, Builtin
from variates.recipes.machine import current
from variates.recipes.values.vectors import Structured, Value, length, numbers, objects

_OF_LAWS = {prefix + stem for prefix in "dpqr" for stem in R_FAMILIES} - {"runif", "dunif", "punif", "qunif"}
INEXACT = _OF_LAWS | set(
    """^ exp expm1 log log1p log2 log10 sin cos tan sinpi cospi asin acos atan atan2 sinh cosh tanh asinh
    acosh atanh
    gamma lgamma digamma trigamma beta lbeta factorial lfactorial choose lchoose besselI %*% crossprod
    tcrossprod
    solve qr.solve backsolve forwardsolve chol chol2inv det norm mahalanobis resid residuals fitted predict
    integrate mvrnorm rmvnorm rWishart""".split()  # noqa: SIM905
)
_MIXER, _STEPS = 0x9E3779B97F4A7C15, 16  # a value moves by up to half so many places of its last bit
_FOR_A_DENSITY = 64  # times as far, since it comes from its logarithm
_SHORT = 2**32 - 1  # a value with none of these bits, such as 1 or 0.25, is exact in any library
_AS_DOUBLE, _AS_BITS = struct.Struct("<d"), struct.Struct("<q")


def nudged(value: Value, direction: int, salt: Any = 0) -> Value:
    """Equal values move alike, so that a tie which is certain stays one."""
    if type(value) is float:
        (bits,) = _AS_BITS.unpack(_AS_DOUBLE.pack(value))
        if not bits & _SHORT or value != value or value % 1 == 0:
            return value
        step = (((bits + salt) * _MIXER % 2**64) >> 60) - _STEPS // 2
        return _AS_DOUBLE.unpack(_AS_BITS.pack(bits + direction * (step + (step >= 0))))[0]
    if type(value) is Structured:
        members = objects([nudged(each, direction) for each in value.data]) if value.is_list else None
        return value.holding(nudged(value.data, direction, salt) if members is None else members)
    if type(value) is not np.ndarray or value.dtype.char != "d":
        return value
    bits = np.ascontiguousarray(value).view(np.int64)
    steps = ((bits + salt).view(np.uint64) * np.uint64(_MIXER) >> np.uint64(60)).view(np.int64) - _STEPS // 2
    moves = (bits & _SHORT != 0) & (value % 1 != 0) & np.isfinite(value)
    return (bits + direction * (steps + (steps >= 0)) * moves).view(float)


def _salt(counts: Value, masses: Value) -> Any:
    """Masses at two counts may tie here and not in R, so each moves its own way."""
    if type(masses) is Skipped or length(counts) != length(masses):
        return 0
    salts = np.nan_to_num(numbers(counts)).clip(0, 2**31).astype(np.int64)
    return salts if salts.size != 1 else int(salts[0])


def _twin(function: Builtin, direction: int) -> Builtin:
    is_mass = function.name in ("dbinom", "dpois", "dhyper", "dnbinom")

    direction *= _FOR_A_DENSITY if function.name in _OF_LAWS and function.name[0] == "d" else 1

    def changed(real: Callable[..., Value]) -> Callable[..., Value]:
        def run(*values: Value) -> Value:
            result = real(*values)
            current().nudges += 1
            return nudged(result, direction, _salt(values[0], result) if is_mass else 0)

        return run

    twin = copy.copy(function)
    twin.function = changed(function.function)
    twin.on_a_number = function.on_a_number and changed(function.on_a_number)
    return twin


@cache
def nudged_builtins(direction: int) -> dict[str, Builtin]:
    return {name: _twin(each, direction) if name in INEXACT else each for name, each in BUILTINS.items()}
