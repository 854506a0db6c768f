"""Where a formula may have a mode, a pole, a kink or a jump.

No grid finds a spike of width 10^-6 at x = 10^6. But such a spike is typed with (x − 10^6) in it,
and that difference changes sign there. So the search is for the zeros of a formula's parts,
and for the peaks of the terms of its sums.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from variates.arrays import Array
from variates.formulas.formula import Formula
from variates.formulas.operations import WAVES
from variates.numerics.panels import TooRough
from variates.numerics.quadrature import Quadrature
from variates.numerics.roots import first_true
from variates.numerics.survey import NARROWEST_IN_ULPS

MOST_FEATURES = 128
_MOST_PEAKS, _MOST_TERMS = 16, 128
_DOUBLES_AWAY = np.array([-256, -64, -16, -4, -2, -1, 0, 1, 2, 4, 16, 64, 256])
_STEPS = 2.0 ** np.concatenate([np.arange(-896, -64, 16), np.arange(-64, 64, 0.125), np.arange(64, 900, 16)])
_SUMS = {"+", "-", "min", "max"}
_DIFFERENCES = {"<", "<=", ">", ">=", "==", "!=", "min", "max"}
_ZEROS = {"+", "-", "log", "log2", "log10", "log1p", "expm1"}


@lru_cache(maxsize=8)
def scan_grid(lower: float, upper: float) -> Array:
    """Evenly spaced points, and points whose distance from 0 and from each end grows geometrically."""
    parts = [_STEPS, -_STEPS, np.zeros(1), lower + _STEPS, upper - _STEPS]
    if math.isfinite(upper - lower):
        parts.append(np.linspace(lower, upper, 1025))
    points = np.concatenate(parts)
    grid = np.unique(points[(points > lower) & (points < upper)])
    grid.flags.writeable = False
    return grid


def features(formula: Formula, lower: float, upper: float) -> list[float]:
    grid = scan_grid(lower, upper)
    if grid.size <= 2:
        return []
    zeros, gaps = _zeros(formula, grid), np.diff(grid)
    # Far out, steps from 0 and from an end all but coincide, and each such pair would look like a summit.
    grid = grid[np.concatenate([[True], gaps[:-1] > 1e-6 * gaps[1:], [True]])]
    return [*zeros, *_peaks(formula, grid), *_covered_peaks(formula, grid, np.array(zeros))]


def waves_towards(formula: Formula, end: float) -> bool:
    values = formula.every_step(np.array([math.copysign(1e100, end)]))
    return any(abs(values[step.arguments[0]][0]) > 1e6 for step in formula.steps if step.operation in WAVES)


def _zeros(formula: Formula, grid: Array) -> list[float]:
    steps = formula.steps
    watched = [i for i, step in enumerate(steps) if step.operation in _DIFFERENCES | _ZEROS]
    watched += [i for i, step in enumerate(steps) if step.operation in WAVES]
    if not watched:
        return []

    def signs(x: Array, steps_at: Callable[[Array], list[Array]] = formula.every_step) -> Array:
        values = steps_at(x)
        result = np.empty((len(watched), x.size), np.float32)
        for row, i in zip(result, watched, strict=True):
            operands = [values[j] for j in steps[i].arguments]
            row[:] = np.sign(operands[0] - operands[1] if steps[i].operation in _DIFFERENCES else values[i])
        return result

    on_grid = np.hstack(
        [signs(part, formula.sure_steps) for part in np.array_split(grid, 1 + len(steps) // 100)]
    )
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


def terms_of(formula: Formula) -> list[int]:
    steps, varies = formula.steps, formula.varies
    joined = {i for step in steps if step.operation in _SUMS for i in step.arguments}
    terms = [i for i in sorted(joined) if varies[i] and steps[i].operation not in ("+", "-", "variable")]
    return terms[-_MOST_TERMS:]


def _covered_peaks(formula: Formula, grid: Array, zeros: Array) -> list[float]:
    """Peaks of one term, so narrow that the other terms cover them at every point of the grid."""
    if not (terms := terms_of(formula)):
        return []
    logs = formula.step_logs([grid], terms)
    before, middle, after = logs[:, :-2], logs[:, 1:-1], logs[:, 2:]
    shoulders, feet = np.maximum(before, after), np.minimum(before, after)
    rows, cells = np.nonzero((middle >= shoulders) & (middle > feet + 4) & (feet > -np.inf))
    chosen = np.lexsort((np.abs(grid[cells]), np.bincount(rows)[rows]))[:_MOST_PEAKS]
    rows, cells, each = rows[chosen], cells[chosen], np.arange(chosen.size)
    if not chosen.size:
        return []
    left, right = grid[cells], grid[cells + 2]
    heights = np.where((zeros > left[:, None]) & (zeros < right[:, None]), 0.0, -np.inf)
    at_zeros = np.fmax.reduce(heights + formula.step_logs([zeros], terms)[rows], axis=1, initial=-np.inf)
    for _ in range(9):
        x = np.linspace(left, right, 17, axis=1)
        heights = np.fmax(formula.step_logs([x], terms)[rows, each], -np.inf)
        best = np.argmax(heights, axis=1)
        left, right = x[each, np.maximum(best - 1, 0)], x[each, np.minimum(best + 1, 16)]
    unseen = heights[each, best] > np.maximum(shoulders[rows, cells], at_zeros) + 1
    return list(x[each, best][unseen])


def check_resolved(formula: Formula, places: Array, bounds: tuple[float, float], table: Quadrature) -> None:
    """Panels are hundreds of doubles wide, so a spike of a few doubles could lie inside one, unweighed."""
    places = places[np.isfinite(places) & (places != 0)][:, None]
    spacing = np.spacing(np.abs(places))
    beside = np.clip(places + spacing * _DOUBLES_AWAY, *bounds)
    logs = formula.log_size(beside)[1]
    shares = np.exp(logs - table.log_mass + np.log(np.maximum(np.abs(beside - places), spacing)))
    reach = 4 * NARROWEST_IN_ULPS * spacing
    weighed = table.cdf(places + reach) - table.cdf(places - reach)
    missed = ((shares > 4 * weighed + 1e-11) & (logs < np.inf)).any(axis=1)
    if missed.any():
        raise TooRough(float(places[missed][0, 0]))
