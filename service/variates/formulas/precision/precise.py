"""A formula that is worked in doubles where their error bound allows, and in ball arithmetic elsewhere."""

import math
from dataclasses import dataclass, replace

import numpy as np

from variates.arrays import Array
from variates.formulas.features import scan_grid
from variates.formulas.formula import Formula
from variates.formulas.precision.rewrites import stabilised
from variates.formulas.precision.rounding import UNIT, Rounded, keeps_its_digits, rounded_steps
from variates.runtime import lock, work

_DEEPEST = 4000.0  # in logs below the top: a tail that decides whether a fourth moment exists ends above it
_LARGE_LOG = 1e4  # beyond it, a double holds too few of a log's decimals
_CELLS_AT_ONCE = 1 << 18
_BALL_NANOSECONDS = 2500.0  # for each step


@dataclass(frozen=True)
class PreciseFormula(Formula):
    tolerance: float = 1e-11  # relative
    tail_tolerance: float = 0.0  # a further one, where the values are 10^-13 of the top or less
    absolute: float = 0.0  # a further error that does no harm
    x_is_exact: bool = False  # or else what the rounding of x explains is no error, as beside a simple zero
    top: float = -math.inf  # the log of the largest value, if those far below it do not matter

    def __call__(self, *variables: Array) -> Array:
        (x,), flat = variables, np.ravel(variables[0]).astype(float)
        values = super().__call__(flat)
        places, (true, _, _) = self._corrections(flat, self.is_doubtful(flat))
        values[places] = true
        return values.reshape(np.shape(x))

    def log_size(self, x: Array) -> Array:
        flat = np.ravel(x).astype(float)
        rows, rounded = super().log_size(flat), self.rounded(flat)
        doubtful = self.is_doubtful(flat, rounded)
        # Far below the top the size of the noise stands in, since its zeros would leave false peaks between.
        rows[1] = (
            np.where((rounded[3] > 0) & (rounded[0] < self.top - _DEEPEST), rounded[0], rows[1]) - self.offset
        )
        places, true = self._corrections(flat, doubtful)
        rows[:, places] = true[1:]
        return rows.reshape(2, *np.shape(x))

    def sure_steps(self, x: Array) -> list[Array]:
        return [np.where(step.lost, 0.0, step.value.plain) for step in rounded_steps(self, x)]

    def _corrections(self, x: Array, doubtful: Array) -> tuple[Array, Array]:
        places = np.flatnonzero(doubtful)
        if not places.size:
            return places, np.empty((3, 0))
        work.heavy()
        balls = lock.load("variates.formulas.precision.balls")
        true = balls.true_values(self, x[places], self.offset, max(self.top - _DEEPEST, -1e300))
        found = ~np.isnan(true[0])
        return places[found], true[:, found]

    def rounded(self, x: Array) -> Array:
        """Four rows: the log of the size in doubles, its error, its slope, and whether it is lost."""
        rows, step = np.empty((4, x.size)), max(_CELLS_AT_ONCE // len(self.steps), 256)
        for start in range(0, x.size, step):
            work.checkpoint()
            last: Rounded = rounded_steps(self, x[start : start + step])[-1]
            for row, values in zip(rows, last[1:], strict=True):
                row[start : start + step] = values
        return rows

    def is_doubtful(self, x: Array, rounded: Array | None = None) -> Array:
        log, error, slope, lost = self.rounded(x) if rounded is None else rounded
        with np.errstate(all="ignore"):
            allowed = self.tolerance + 16 * UNIT * np.nan_to_num(np.abs(log - self.offset)) * (1 - lost)
            allowed += 0.0 if self.x_is_exact else 16 * UNIT * np.abs(slope)
            allowed += np.fmax(1e-4 * (self.top - _DEEPEST - log - error), 0.0)
            allowed += self.tail_tolerance * (log < self.top - 30)
            harmless = log + error + np.log(np.minimum(error, 1.0)) < np.log(self.absolute)
        return np.asarray(~((error <= allowed) | harmless))

    def nanoseconds_at(self, x: Array) -> float:
        return 4 * self.nanoseconds + _BALL_NANOSECONDS * len(self.steps) * float(self.is_doubtful(x).mean())


def made_precise(
    formula: Formula,
    lower: float,
    upper: float,
    *,
    lattice: bool = False,
    scaled: bool = False,
    weighted: bool = False,
) -> Formula:
    """A density or an integrand, as it is if doubles serve it between the bounds.

    If it may be `scaled`, and its logs are too large to keep their decimals, it gets an `offset`. If it is
    to be `weighted`, its smallest values may matter as much as its largest.
    """
    if keeps_its_digits(formula):
        return formula
    grid = scan_grid(lower, upper)
    if lattice:
        grid = np.unique(np.clip(np.floor(grid[np.abs(grid) < 2.0**63]), lower, upper))
    if grid.size < 3 or not formula.varies[-1]:
        return formula
    for candidate in dict.fromkeys((formula, stabilised(formula))):
        precise = PreciseFormula(candidate.steps, x_is_exact=lattice)
        rounded = precise.rounded(grid)
        precise = replace(precise, top=-math.inf if weighted else _top(candidate, grid, rounded, lattice))
        if scaled and _LARGE_LOG < abs(precise.top) < 1e15:
            precise = replace(precise, offset=float(round(precise.top)))
        doubtful = precise.is_doubtful(grid, rounded)
        # One point alone is a zero that the grid has hit, and it is noise only if it comes out negative.
        if not precise.offset and not np.any(doubtful[1:] & doubtful[:-1]):
            return candidate
    return precise


def _top(formula: Formula, grid: Array, rounded: Array, lattice: bool) -> float:
    """The log of the highest sure value, which may lie on a peak between the points of the grid."""
    log, error, _, lost = rounded
    sure = np.where((error < 0.1 + 1e-12 * np.abs(log)) & np.isfinite(log) & (lost == 0), log, -np.inf)
    for _ in range(16):
        best = int(np.argmax(sure))
        if not (0 < best < grid.size - 1 and sure[best] - min(sure[best - 1], sure[best + 1]) > 100):
            break
        grid = np.linspace(grid[best - 1 : best + 1], grid[best : best + 2], 9, axis=1).ravel()
        grid = np.unique(np.rint(grid) if lattice else grid)
        sure = np.nan_to_num(formula.log_size(grid)[1], nan=-np.inf, posinf=-np.inf, neginf=-np.inf)
    return float(sure.max())
