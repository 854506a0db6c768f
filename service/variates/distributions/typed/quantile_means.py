"""Means over u of a formula in u: those of a typed quantile, and of functions of it."""

from collections.abc import Sequence

import numpy as np

from variates.arrays import Array
from variates.formulas.features import features
from variates.formulas.formula import Formula
from variates.formulas.precision.ends import End, constant_formula


class UniformMeans:
    """Of formula(u) − centre, for u uniform from `first` to `last`."""

    def __init__(self, formula: Formula, first: float, last: float, centre: float = 0.0) -> None:
        breaks = np.array(features(formula, first, last))
        self.ends = [
            End(
                formula, constant_formula(end), other - end, 0.5, centre, list((breaks - end) / (other - end))
            )
            for end, other in ((first, last), (last, first))
        ]

    def of_powers(self, orders: Sequence[int], unit: float = 1.0) -> Array:
        """In powers of `unit`. NaN where one diverges, or is not found."""
        halves = (end.log_integrals(orders) for end in self.ends)
        left, right = (signs * np.exp(logs - np.multiply(orders, np.log(unit))) for signs, logs in halves)
        return np.where(np.abs(left + right) < 1e-12 * np.abs(left), 0.0, left + right)
