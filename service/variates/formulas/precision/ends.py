"""Integrals up to an end of a range, nearer to it than doubles can go.

The formula is rewritten in the distance v from that end, and integrated over t = −log v, in which a power
of v is an exponential and a log of v a line.
"""

import math
from collections.abc import Sequence

import numpy as np

from variates.arrays import Array
from variates.formulas.formula import Builder, Formula
from variates.formulas.operations import STEPWISE
from variates.formulas.precision.precise import PreciseFormula
from variates.formulas.precision.rewrites import stabilised
from variates.numerics.panels import FROM_NODES, NODES
from variates.runtime import work
from variates.runtime.caching import lazy

_PROBES = 600.0 / 2.0 ** np.arange(11, -1, -1)
_SETTLED = 1e-7
# A smooth panel is far better than its error estimate says, and one with a jump is not.
_TOLERANCE, _TOLERANCE_WITH_JUMPS, _ACCEPTED = 3e-11, 1e-13, 1e-7
_MOST_SPLITS = 48_000


def constant_formula(value: float) -> Formula:
    builder = Builder()
    return builder.finish(builder.number(value))


class End:
    """f(end + reach·v) − centre, for v from 0 to `start`. `breaks` are values of v at which it may jump."""

    def __init__(
        self,
        formula: Formula,
        end: Formula,
        reach: float,
        start: float,
        centre: float = 0.0,
        breaks: Sequence[float] = (),
    ) -> None:
        builder, self.reach = Builder(), reach
        v, origin = builder.variable(0), builder.insert(end, [])[-1]
        distance = v if abs(reach) == 1 else builder.apply("*", builder.number(abs(reach)), v)
        x = builder.apply("+" if reach > 0 else "-", origin, distance)
        gap = builder.apply("-", builder.insert(formula, [x])[-1], builder.number(centre))
        self._formula = PreciseFormula(stabilised(builder.finish(gap)).steps)
        self._edges = np.union1d(_PROBES, [-math.log(v) for v in (start, *breaks) if 1e-260 < v <= start])
        self._edges = self._edges[self._edges >= -math.log(start)]

    @classmethod
    def between(cls, formula: Formula, end: Formula, point: float) -> "End":
        builder = Builder()
        distance = builder.finish(builder.apply("-", builder.variable(0), builder.insert(end, [])[-1]))
        return cls(formula, end, float(PreciseFormula(distance.steps, x_is_exact=True)(np.array(point))), 1.0)

    def _at(self, t: Array) -> Array:
        return self._formula.log_size(np.exp(-t))

    @lazy
    def _far_logs(self) -> Array:
        return np.asarray(self._at(_PROBES[-4:])[1])

    @lazy
    def _growth(self) -> tuple[float, float]:
        """The p for which the size tends to v^−p, and how unsure that is."""
        first, second, third = np.diff(self._far_logs) / np.diff(_PROBES[-4:])
        if not np.isfinite(first + second + third):
            return (-math.inf, 0.0) if self._far_logs[-1] == -np.inf else (math.nan, math.nan)
        if abs(third - second) < _SETTLED * 1e-2 or abs(third - second) > 0.9 * abs(second - first):
            return third, abs(third - second)
        limit = third - (third - second) ** 2 / (third - 2 * second + first)  # Aitken's
        return limit, abs(third - limit) / 4

    @property
    def index(self) -> float:
        """The lowest power of the formula whose integral surely diverges."""
        power, doubt = self._growth
        return 1 / (power - doubt) - _SETTLED if power > 4 * doubt + 1e-9 else math.inf

    @property
    def is_unbounded(self) -> bool:
        _, before, last = np.diff(np.exp(self._far_logs - self._far_logs[-1]))
        return bool(last > 0.75 * before and last > 1e-6)

    def log_integrals(self, orders: Sequence[int]) -> Array:
        """Two rows, for the integral over v of each power: its sign, and its log. NaN where it is not
        found.
        """
        powers = np.array(orders, float)[:, None]
        edges, heights = self._edges, powers * self._at(self._edges)[1] - self._edges
        (power, doubt), tops = self._growth, np.fmax.reduce(heights, axis=1, keepdims=True)
        decay = 1 - powers * max(power, 0.0)
        matters = ~(heights < tops - 45)
        usable = np.isfinite(tops) & (~matters[:, -1:] | (decay > _SETTLED) & (doubt < 1e-9))
        results = np.where(tops == -np.inf, [1.0, -np.inf], np.nan).T
        if (kept := usable[:, 0]).any():
            edges = edges[: np.flatnonzero(matters[kept].any(axis=0)).max() + 2]
            sign = self._at(edges[-1:])[0]
            rest = np.where(matters[:, -1:], sign**powers * np.exp(heights[:, -1:] - tops) / decay, 0.0)
            totals = self._integrate(edges, powers[kept, None], tops[kept, None]) + rest[kept, 0]
            results[:, kept] = np.sign(totals), np.log(np.abs(totals)) + tops[kept, 0]
        return results

    def _integrate(self, edges: Array, powers: Array, tops: Array) -> Array:
        left, right = edges[:-1], edges[1:]
        totals, sizes, errors = np.zeros((3, len(powers)))
        jumps = any(step.operation in STEPWISE for step in self._formula.steps)
        tolerance, splits_left = _TOLERANCE_WITH_JUMPS if jumps else _TOLERANCE, _MOST_SPLITS
        while left.size:
            work.checkpoint()
            half = (right - left) / 2
            t = left[:, None] + half[:, None] * (1 + NODES)
            signs, logs = self._at(t)
            series = (signs**powers * np.exp(powers * logs - t - tops) * half[:, None]) @ FROM_NODES.T
            error = np.abs(series[..., -2:]).sum(axis=-1)
            size = sizes + np.abs(series[..., 0]).sum(axis=1)
            worst = (error / size[:, None]).max(axis=0)
            split = (worst > tolerance) & (half > 1e-15 * right)
            split[np.argsort(-worst)[splits_left // 4 :]] = False
            splits_left -= int(split.sum())
            totals += 2 * series[:, ~split, 0].sum(axis=1)
            sizes += np.abs(series[:, ~split, 0]).sum(axis=1)
            errors = np.hypot(errors, np.linalg.norm(error[:, ~split], axis=1))
            middle = (left + half)[split]
            left, right = np.append(left[split], middle), np.append(middle, right[split])
        return np.where(errors <= _ACCEPTED * sizes, totals, np.nan)
