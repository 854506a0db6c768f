"""Where a formula may have a mode, a pole, a kink or a jump.

No grid finds a spike of width 10^-6 at x = 10^6. But such a spike is typed with (x − 10^6) in it,
and that difference changes sign there. So the search is for the zeros of a formula's parts.
"""

import math

import numpy as np

from variates.arrays import Array
from variates.formulas.formula import Formula
from variates.numerics.roots import first_true

MOST_FEATURES = 128
_MOST_PEAKS = 16
_DIFFERENCES = {"<", "<=", ">", ">=", "==", "!=", "min", "max"}
_ZEROS = {"+", "-", "log", "log2", "log10", "log1p", "expm1"}
_WAVES = {"sin", "cos", "tan", "sec", "csc", "cot"}


def scan_grid(lower: float, upper: float) -> Array:
    """Evenly spaced points, and points whose distance from 0 and from each end grows geometrically."""
    steps = 2.0 ** np.concatenate(
        [np.arange(-896, -64, 16), np.arange(-64, 64, 0.125), np.arange(64, 900, 16)]
    )
    parts = [steps, -steps, np.zeros(1), lower + steps, upper - steps]
    if math.isfinite(upper - lower):
        parts.append(np.linspace(lower, upper, 1025))
    points = np.concatenate(parts)
    return np.unique(points[(points > lower) & (points < upper)])


def features(formula: Formula, lower: float, upper: float) -> list[float]:
    grid = scan_grid(lower, upper)
    return [*_zeros(formula, grid), *_peaks(formula, grid)] if grid.size > 2 else []


def _zeros(formula: Formula, grid: Array) -> list[float]:
    steps = formula.steps
    watched = [i for i, step in enumerate(steps) if step.operation in _DIFFERENCES | _ZEROS]
    watched += [i for i, step in enumerate(steps) if step.operation in _WAVES]
    if not watched:
        return []

    def signs(x: Array) -> Array:
        values = formula.every_step(x)
        result = np.empty((len(watched), x.size), np.float32)
        for row, i in zip(result, watched, strict=True):
            operands = [values[j] for j in steps[i].arguments]
            row[:] = np.sign(operands[0] - operands[1] if steps[i].operation in _DIFFERENCES else values[i])
        return result

    on_grid = np.hstack([signs(part) for part in np.array_split(grid, 1 + len(steps) // 100)])
    before, after = on_grid[:, :-1], on_grid[:, 1:]
    # A lone exact zero counts as well; a run of zeros is underflow.
    lone_zero = (after == 0) & (np.abs(np.append(after[:, 1:], np.zeros((len(watched), 1)), axis=1)) == 1)
    rows, cells = np.nonzero((before * after < 0) | ((np.abs(before) == 1) & lone_zero))
    # A wave crosses zero without end. Prefer the parts that cross least often, then the zeros nearest 0.
    chosen = np.lexsort((np.abs(grid[cells]), np.bincount(rows)[rows]))[:MOST_FEATURES]
    rows, cells = rows[chosen], cells[chosen]
    start, each = on_grid[rows, cells], np.arange(rows.size)
    return list(first_true(lambda x: signs(x)[rows, each] != start, grid[cells], grid[cells + 1]))


def _peaks(formula: Formula, grid: Array) -> list[float]:
    """Local maxima on the grid. In logs, even a distant peak leaves a slope to follow."""
    logs = formula.log_size(grid)[1]
    middle = logs[1:-1]
    standing = (middle >= np.maximum(logs[:-2], logs[2:])) & (middle > np.minimum(logs[:-2], logs[2:]) + 1)
    peaks = np.flatnonzero(standing) + 1
    return list(grid[peaks[np.argsort(-logs[peaks])[:_MOST_PEAKS]]])
