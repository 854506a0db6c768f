"""How much of a formula's value is rounding error."""

import numpy as np

from variates.arrays import Array
from variates.formulas.formula import Formula
from variates.formulas.operations import LOGICAL

_CELLS_AT_ONCE = 1 << 19
_POWERS = {"negate", "abs", "^", "sqrt", "cbrt"}  # these pass a relative error on


def magnification(formula: Formula, x: Array) -> Array:
    """Roughly how many times the value's relative error exceeds one rounding. NaN after an overflow."""
    step = max(_CELLS_AT_ONCE // len(formula.steps), 1)
    return np.concatenate([_in_one_piece(formula, x[i : i + step]) for i in range(0, max(x.size, 1), step)])


def _in_one_piece(formula: Formula, x: Array) -> Array:
    values = formula.every_step(x)
    errors: list[Array] = []  # absolute, in roundings
    for step, value in zip(formula.steps, values, strict=True):
        sizes, inner = [np.abs(values[i]) for i in step.arguments], [errors[i] for i in step.arguments]
        if step.operation in LOGICAL or not inner:
            error = np.zeros(x.size)
        elif step.operation in ("+", "-"):
            error = inner[0] + inner[1] + sizes[0] + sizes[1]
        elif step.operation == "*":
            error = inner[0] * sizes[1] + inner[1] * sizes[0]
        elif step.operation == "/":
            error = (inner[0] + inner[1] * np.abs(value)) / sizes[1]
        elif step.operation == "ifelse":
            error = np.where(sizes[0] != 0, inner[1], inner[2])
        else:
            error = np.abs(value) * (_relative(inner[0], sizes[0]) if step.operation in _POWERS else 1.0)
        errors.append(np.where(np.isfinite(value), error, np.nan))
    return _relative(errors[-1], np.abs(values[-1]))


def _relative(error: Array, size: Array) -> Array:
    return np.where(error == 0, 0.0, error / size)
