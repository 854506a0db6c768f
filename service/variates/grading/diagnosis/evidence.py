"""The draws counted in cells of their own, and how well a supposed CDF accounts for the counts."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.grading.checks.rounding import Rounding
from variates.runtime.caching import lazy

Cdf: TypeAlias = Callable[[Array], Array]

PLAUSIBLE = 1e-3  # the least p-value at which draws are said to fit
FEWEST_TO_TELL_SHAPES = 1000  # with fewer draws, a law chosen to suit them fits many that it did not make
_MOST_DRAWS = 20_000
_MOST_CELLS = 32
_SMOOTH_DEGREE = 5


class Cause(NamedTuple):
    """A mistake, and the CDF that it would give at the edges of the evidence."""

    code: str
    message: str
    below: Array
    cost: float  # added to the deviance, so that the plainer of two stories wins
    fitted: int = 0  # how many numbers were taken from the draws


# The costs. A needless fitted number gains NUMBER in deviance about once in 600 samples.
SLIP, PATTERN, GUESS, NUMBER = 0.0, 3.0, 6.0, 10.0


def subsample(draws: Array) -> Array:
    """Picked by a fixed seed, since the first draws or a stride would mislead if the order has a pattern."""
    if len(draws) <= _MOST_DRAWS:
        return draws
    return np.asarray(draws[np.random.default_rng(0).choice(len(draws), _MOST_DRAWS, replace=False)])


class Evidence:
    """The cells follow the draws and not the law, as a wrong sample may lie where the law has no mass."""

    def __init__(self, draws: Array, rounding: Rounding, discrete: bool) -> None:
        self.ordered = ordered = np.sort(subsample(draws))
        self.n, self.discrete = ordered.size, discrete
        self.least, self.most = float(ordered[0]), float(ordered[-1])
        self.whole = discrete and bool(np.all(ordered == np.floor(ordered)))
        cells = min(max(self.n // 15, 3), _MOST_CELLS)
        tail = np.array([rank for rank in (2, 8, 26, 80) if rank < self.n / cells / 1.5], int)
        ranks = np.concatenate([tail, np.arange(1, cells) * self.n // cells, self.n - 2 - tail])
        marks = np.unique(ordered[ranks])
        tied = marks[ordered.searchsorted(marks, "right") - ordered.searchsorted(marks) > 1]

        def reach(x: Array) -> Array:
            if self.whole:
                return np.full(x.shape, 0.5)
            # A value that is computed, such as 0.3·2 + 0.7·5, depends in its last digits on how.
            return np.asarray(rounding.step(x) / 2 + (64 if discrete else 4) * np.spacing(np.abs(x)))

        closing, opening = np.append(marks, self.most), np.append(tied, self.least)
        self.edges = np.union1d(closing + reach(closing), opening - reach(opening))
        passed = ordered.searchsorted(self.edges, "right")
        self.below = passed / self.n
        self.counts = np.diff(passed, prepend=0, append=self.n)
        self.filled = int(np.count_nonzero(self.counts))

    @lazy
    def levels(self) -> Array:
        """Where the least draw, the quartiles and the greatest draw are expected to stand in their law."""
        return np.array([1 / (self.n + 1), 0.25, 0.5, 0.75, self.n / (self.n + 1)])

    @lazy
    def landmarks(self) -> Array:
        """The draws at `levels`."""
        return np.asarray(self.ordered[np.arange(5) * (self.n - 1) // 4])

    def share_at(self, value: float) -> float:
        return float(self.ordered.searchsorted(value, "right") - self.ordered.searchsorted(value)) / self.n

    def is_near(self, below: Array, allowance: float = 0.0) -> bool:
        """Whether a CDF is within Kolmogorov's bound at a level of about 1e-5."""
        return bool(np.abs(below - self.below).max() < 2.5 / math.sqrt(self.n) + allowance)

    def _expected(self, below: Array) -> Array:
        bounded = np.concatenate(([0.0], below, [1.0]))
        return np.asarray(np.maximum(self.n * (bounded[1:] - bounded[:-1]), 1e-12))

    def residuals(self, below: Array) -> Array:
        """Their squares sum to the deviance."""
        expected = self._expected(below)
        return np.asarray(
            np.copysign(np.sqrt(2 * np.abs(special.kl_div(self.counts, expected))), self.counts - expected)
        )

    def deviance(self, below: Array) -> float:
        total = 2 * float(special.kl_div(self.counts, self._expected(below)).sum())
        return math.inf if math.isnan(total) else total

    def p_value(self, below: Array, fitted: int = 0) -> float:
        """By the deviance, and by its smooth part, in which a law that is only similar shows much sooner."""
        expected = self._expected(below)
        empty = int(np.count_nonzero((self.counts == 0) & (expected > 0.01)))
        # Beyond the extremes of continuous draws, each empty cell adds two degrees of freedom.
        freedom = self.filled - 1 - fitted + (min(empty, 2) if self.discrete else 4)
        overall = float(special.chdtrc(max(freedom, 1), self.deviance(below)))
        if self.filled <= _SMOOTH_DEGREE + 2 or not overall > 0:
            return overall
        middles = np.cumsum(expected) - expected / 2
        scores = special.ndtri(np.clip(middles / self.n, 1e-3, 1 - 1e-3))
        basis = np.linalg.qr(np.sqrt(expected)[:, None] * np.vander(scores, _SMOOTH_DEGREE + 1, True))[0]
        parts = (self.residuals(below) * (self.counts > 0)) @ basis[:, 1:]
        smooth = float(special.chdtrc(_SMOOTH_DEGREE - fitted, parts @ parts))
        return min(2 * min(overall, smooth), 1.0)

    def of_uniform(self, transform: Callable[[Array], Array]) -> Array:
        """The CDF of transform(U). A coarse grid goes first, as most transforms are far off."""
        for size in (2**8, 2**16):
            levels = (np.arange(size) + 0.5) / size
            below = np.interp(self.edges, np.sort(transform(levels)), levels, 0.0, 1.0)
            if not self.is_near(below, 0.02):
                break
        return np.asarray(below)


def between(cdf: Cdf, sf: Cdf, x: Array, after: float, upper: float) -> Array:
    """The CDF at x given after < X ≤ upper, from whichever tail keeps its digits."""
    points = np.append(np.clip(x, after, upper), [after, upper])
    finite = np.isfinite(points)
    values = (points > 0).astype(float)
    values[finite] = cdf(points[finite])
    if values[-2] > 0.99:
        values = np.zeros(points.size)
        values[finite] = -sf(points[finite])
    return np.asarray((values[:-2] - values[-2]) / (values[-1] - values[-2]))
