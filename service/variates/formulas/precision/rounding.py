"""A running bound on a formula's rounding error (Higham 2002, Accuracy and Stability, section 3.3).

It bounds the error in the log of each step's size, which is the relative error while that is small.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, Numeric
from variates.formulas.formula import Formula, Step, Value, evaluate
from variates.formulas.operations import OPERATIONS, STEPWISE

UNIT = 2.0**-53
_NUDGE = 2.0**-40
_FAR = 667.0  # beyond this log, steps are worked in logs
_UNDERFLOWING = 1e-300
_POWERS = {"*": (1, 1), "/": (1, -1), "negate": (1,), "abs": (1,), "sqrt": (1 / 2,), "cbrt": (1 / 3,)}
_BY_LOG_GAMMAS = {"beta", "lbeta", "choose"}


class Rounded(NamedTuple):
    """Where all digits are `lost`, `value` is the size of the noise."""

    value: Value
    log: Array
    error: Array
    slope: Array  # x·f′(x)/f(x): how much the rounding of x itself would matter
    lost: Array = np.zeros(1, bool)

    @property
    def relative(self) -> Array:
        """Nothing can be done about the last digits of a log that is far beyond the doubles."""
        return np.where(np.abs(self.log) > 700 + self.error, self.error, np.expm1(self.error))

    @property
    def log_noise(self) -> Array:
        return np.asarray(self.log + self.error + np.log(-np.expm1(-self.error)))


def keeps_its_digits(formula: Formula) -> bool:
    """Products and small powers of x ± c do, wherever x lies.

    That spares the commonest formulas the bound.
    """
    steps = formula.steps
    for name, arguments, _ in steps:
        kinds = [steps[i].operation for i in arguments]
        if name in ("+", "-"):
            sure = sorted(kinds) == ["number", "variable"]
        elif name == "^":
            sure = kinds[1] == "number" and abs(steps[arguments[1]].value) <= 10 and kinds[0] != "^"
        else:
            sure = not arguments or name in _POWERS
        if not sure:
            return False
    return len(steps) < 30


def rounded_steps(formula: Formula, x: Array) -> list[Rounded]:
    done: list[Rounded] = []
    with np.errstate(all="ignore"):
        for step in formula.steps:
            operands = [done[i] for i in step.arguments]
            done.append(_rounded(step.operation, operands) if operands else _leaf(step, x))
    return done


def _leaf(step: Step, x: Array) -> Rounded:
    if step.operation == "variable":
        return Rounded(Value(x), np.log(np.abs(x)), np.zeros(1), np.ones(1))
    number = np.array([step.value])
    is_exact = not np.isfinite(step.value) or Fraction(repr(step.value)) == step.value
    return Rounded(Value(number), np.log(np.abs(number)), np.array([0.0 if is_exact else UNIT]), np.zeros(1))


def _rounded(name: str, operands: Sequence[Rounded]) -> Rounded:
    value = evaluate(name, [operand.value for operand in operands], tidy=False)
    log = value.log_size
    if name in ("ifelse", "min", "max"):
        *_, first, second = operands
        chosen = operands[0].value.plain != 0 if name == "ifelse" else log == first.log
        error = np.where(chosen, first.error, second.error) + (operands[0].error if name == "ifelse" else 0)
        return Rounded(
            value,
            log,
            error,
            np.where(chosen, first.slope, second.slope),
            np.where(chosen, first.lost, second.lost),
        )
    error, slope, noise = _passed_on(name, operands, value, log)
    error = error + _own_error(name, operands, value.plain, log)
    if not np.isfinite(log).all():
        error = np.where(np.isfinite(log), error, _error_of_extremes(operands, log))
    lost = (noise > log) & np.isfinite(noise)
    if lost.any():
        log, error = np.where(lost, noise, log), np.where(lost, 1.0 + UNIT * np.abs(noise), error)
        value = Value(np.where(lost, np.copysign(np.exp(log), value.plain), value.plain), log)
    lost = lost | (error > 0.5) & (sum(operand.lost for operand in operands) > 0)
    return Rounded(value, log, error, np.where(np.isfinite(slope) & ~lost, slope, 0.0), lost)


def _error_of_extremes(operands: Sequence[Rounded], log: Array) -> Array:
    """A zero is exact, and an undefined value as sure as its operands.

    A pole may have been hit by rounding.
    """
    inherited = np.asarray(sum(operand.error for operand in operands))
    ordinary = sum(np.isinf(operand.value.plain) for operand in operands) == 0
    unknown = (inherited == np.inf) | (log == np.inf) & ordinary & (inherited > 0)
    return np.where(unknown, np.inf, np.where(log == -np.inf, 0.0, inherited))


def _own_error(name: str, operands: Sequence[Rounded], plain: Array, log: Array) -> Numeric:
    if name in STEPWISE or name in ("negate", "abs"):
        return 0.0
    size = np.abs(log)
    if name in _BY_LOG_GAMMAS:
        total = sum(np.abs(operand.value.plain) for operand in operands)
        return UNIT * (8 + 4 * total * np.log1p(total)) / (np.abs(plain) if name == "lbeta" else 1.0)
    if name not in ("+", "-", "^", "exp", "log", *_POWERS):
        return 4 * UNIT * (1 + size)
    error = UNIT * (1 + 2 * size * (size > _FAR))
    if name in ("+", "-", "*"):
        a, b = (operand.value.plain for operand in operands)
        return np.where((a == np.rint(a)) & (b == np.rint(b)) & (size < 36), 0.0, error)
    return error


def _passed_on(
    name: str, operands: Sequence[Rounded], value: Value, log: Array
) -> tuple[Array, Array, Array]:
    """The error and the slope that come from the operands, and the log of the noise that may drown the
    value.
    """
    a, b, nothing = operands[0], operands[-1], np.full(1, -np.inf)
    if name in ("+", "-"):
        noise = np.logaddexp(a.log_noise, b.log_noise)
        shares = [
            np.copysign(np.exp(each.log - log), each.value.plain * np.sign(value.plain)) for each in operands
        ]
        slope = shares[0] * a.slope + shares[1] * b.slope * (1 if name == "+" else -1)
        # The errors of huge logs are large but not hopeless, and only cancellation drowns a sum.
        cancelled = log < np.maximum(a.log, b.log) - 0.5
        return np.logaddexp(0.0, noise - log), slope, np.where(cancelled, noise, -np.inf)
    if name in STEPWISE:  # a jump that moves by a rounding is no error
        error = np.asarray(sum(np.where(each.error > 1e-9, each.error, 0.0) for each in operands))
        slope = np.asarray(sum(np.abs(each.slope) for each in operands)) * (error > 0)
        return error, slope, np.where(error > 0.5, 0.0, -np.inf)
    if name in _POWERS:
        pairs = list(zip(_POWERS[name], operands, strict=True))
        error = np.asarray(sum(abs(power) * each.error for power, each in pairs))
        return error, np.asarray(sum(power * each.slope for power, each in pairs)), nothing
    if name == "^":
        power, size = b.value.plain, b.value.plain * a.log
        return np.abs(power) * a.error + np.abs(size) * b.relative, power * a.slope + size * b.slope, nothing
    if name == "exp":
        return np.abs(a.value.plain) * a.relative, a.value.plain * a.slope, nothing
    if name == "log":
        return np.log1p(a.error / np.abs(a.log)), a.slope / a.log, np.log(a.error)
    return _by_nudging(name, operands, value, log)


def _by_nudging(
    name: str, operands: Sequence[Rounded], value: Value, log: Array
) -> tuple[Array, Array, Array]:
    error, slope, noise = np.zeros(1), np.zeros(1), np.full(1, -np.inf)
    for place, operand in enumerate(operands):
        if not (operand.error.any() or operand.slope.any()):
            continue
        values = [each.value for each in operands]
        plain, logs = operand.value
        values[place] = Value(plain * (1 - _NUDGE), logs if logs is None else logs - _NUDGE)
        nudged = evaluate(name, values, tidy=False)
        ratio = value.plain / nudged.plain
        change = np.where(np.abs(log) < _FAR, ratio - 1, log - nudged.log_size) / _NUDGE
        error = error + np.where(operand.error > 0, np.abs(change) * operand.relative, 0.0)
        slope = slope + np.where(operand.slope != 0, change * operand.slope, 0.0)
        noise = np.logaddexp(noise, nudged.log_size + np.log(operand.relative / _NUDGE))
    noise = np.where(log == -np.inf, noise, -np.inf)
    if OPERATIONS[name].in_logs is None:
        underflowed = (np.abs(value.plain) < _UNDERFLOWING) & (operands[0].log > -np.inf)
        noise = np.where(underflowed, np.maximum(noise, np.log(_UNDERFLOWING)), noise)
    return error, slope, noise
