"""What typed densities and masses share: their range, and the check of their values."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, ArrayFunction, Json
from variates.errors import InvalidRequest
from variates.formulas.formula import Formula
from variates.formulas.integral import check_defined, example_among
from variates.formulas.precision.precise import PreciseFormula

PLACES = np.linspace(0.01, 0.99, 33)
_FEW_DOUBLES = np.array([[-4.0], [4.0]])


class Range(NamedTuple):
    lower: float
    upper: float
    exactly: Mapping[float, Formula] = {}  # the bounds that were typed as formulas, such as pi/2


def checked_logs(formula: Formula, fault: str, lattice: bool = False) -> ArrayFunction:
    variable = "k" if lattice else "x"

    def logs(x: Array) -> Array:
        signs, sizes = formula.log_size(x)
        check_defined(sizes, x, variable)
        negative = (signs < 0) & (sizes > -np.inf)
        if negative.any():
            sizes[negative], negative[negative] = -np.inf, _is_surely_negative(formula, x[negative], lattice)
        if negative.any():
            raise InvalidRequest(
                f"The formula {fault} at {variable} = {example_among(x[negative])}. Narrow the bounds, "
                "or correct it.",
                code="negative_density",
            )
        return np.asarray(sizes)

    return logs


def _is_surely_negative(formula: Formula, x: Array, lattice: bool) -> Array:
    """Not where all is noise, nor at a zero that a bound has overstepped by its rounding."""
    precise = formula if isinstance(formula, PreciseFormula) else PreciseFormula(formula.steps)
    rounded = precise.rounded(x)
    sure = (rounded[1] < 0.1) | (precise.is_doubtful(x, rounded) & (precise is formula))
    if not lattice:
        sure[sure] = np.all(formula.log_size(x[sure] + _FEW_DOUBLES * np.spacing(x[sure]))[0] < 0, axis=0)
    return np.asarray(sure)


def mass_section(log_mass: float) -> Json:
    mass = float(np.exp(log_mass))
    return {"mass": float(f"{mass:.14g}") if 0 < mass < math.inf else None, "log_mass": log_mass}
