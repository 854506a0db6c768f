"""A Python caller's own function in the place of a formula. Only its values can be seen."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.errors import InvalidRequest
from variates.formulas.features import scan_grid
from variates.formulas.formula import Formula, Step
from variates.numerics.power_tails import DOUBLING, continued, power_beyond
from variates.runtime import work

FUNCTION_MARK = "<Python function"
_SERIALS = itertools.count(1)
_LAST_DIGITS = math.log(1e-300)


class FunctionText(str):
    """Stands for the function in a request. No two are equal, since a function may change between calls."""

    function: Callable[[Array], Any]

    def __new__(cls, function: Callable[[Array], Any]) -> "FunctionText":
        text = super().__new__(cls, f"{FUNCTION_MARK} {next(_SERIALS)}>")
        text.function = function
        return text

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)


@dataclass(frozen=True)
class Opaque(Formula):
    rows: ArrayFunction = field(kw_only=True)

    @property
    def nanoseconds(self) -> float:
        return 200.0

    @property
    def is_jagged(self) -> bool:
        return True

    def __call__(self, *variables: Array) -> Array:
        signs, logs = self.log_size(*variables)
        return np.asarray(signs * np.exp(logs))

    def log_size(self, x: Array) -> Array:
        return self.rows(np.ravel(x)).reshape(2, *np.shape(x)) if np.size(x) else np.empty((2, *np.shape(x)))


def opaque(text: FunctionText, lower: float, upper: float, *, in_logs: bool, lattice: bool) -> Opaque:
    def as_given(x: Array) -> Array:
        work.checkpoint()
        values = _called(text.function, x)
        if in_logs:
            return np.array([np.ones(x.size), values])
        logs = np.log(np.abs(values))
        return np.array([np.sign(values), np.where(logs < _LAST_DIGITS, -np.inf, logs)])

    grid = scan_grid(lower, upper)
    rows = _zero_where_spent(as_given, np.unique(np.floor(grid[grid < 2.0**63])) if lattice else grid)
    for side, end, start in ((-1.0, lower, upper), (1.0, upper, lower)):
        x = side * DOUBLING[side * start < DOUBLING]
        if math.isinf(end) and not lattice:
            x = x[: np.flatnonzero(np.isfinite(rows(x)[1])).max(initial=0) + 1]
            # A tail that stops so far out was cut by an overflow, and not by its author.
            if x.size and abs(x[-1]) > 1e20 and (tail := power_beyond(x, rows(x))):
                rows = continued(rows, tail)
    return Opaque((Step("variable"),), rows=rows)


def _called(function: Callable[[Array], Any], x: Array) -> Array:
    try:
        try:
            values = function(x.copy())
        except (
            IndexError
        ):  # a table of masses. All else gets doubles, since powers of integers overflow unseen.
            if np.any(x % 1):
                raise
            values = function(x.astype(np.int64))
        return np.array(np.broadcast_to(np.asarray(values, float), x.shape))
    except Exception as error:
        raise InvalidRequest(
            f"The function failed on an array of points: {type(error).__name__}: {str(error)[:200]}. It "
            "must give "
            "one number for each point. Write it with numpy's functions, or as a formula.",
            code="undefined_function",
        ) from error


def _zero_where_spent(rows: ArrayFunction, grid: Array) -> ArrayFunction:
    """x²·exp(−x) is ∞·0 far out. Beyond where the values have died away, what is no number is zero."""
    logs = rows(grid)[1] if grid.size else grid
    if not (alive := np.flatnonzero(np.isfinite(logs))).size:
        return rows
    shares = logs + np.log(np.gradient(grid)) if grid.size > 1 else logs
    is_spent = shares[alive[[0, -1]]] < shares[alive].max() - 36
    first, last = np.where(is_spent, grid[alive[[0, -1]]], [-np.inf, np.inf])

    def mended(x: Array) -> Array:
        result = rows(x)
        result[1, ~(result[1] < np.inf) & ((x < first) | (x > last))] = -np.inf
        return result

    return mended
