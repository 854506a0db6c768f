"""Three parts of a whole, as points of a triangle."""

import math
from collections.abc import Iterator

import numpy as np
from contourpy import contour_generator

from variates.arrays import Array
from variates.distributions.base.law import Distribution
from variates.distributions.laws.dirichlet import Dirichlet
from variates.errors import InvalidRequest
from variates.plots.pairs import by_frequency
from variates.plots.sketch import INK, MOST_POINTS, MUTED, POINTS, THEORY, Mark, Scale, Sketch

_CORNERS = np.array([[0.0, 0.0], [1.0, 0.0], [0.5, math.sqrt(3) / 2]])
_SHARES = (0.5, 0.9)


def is_triangular(law: Distribution | None) -> bool:
    return isinstance(law, Dirichlet) and law.dimension == 3


def _contours(law: Dirichlet) -> list[Mark]:
    """The lines within which the density is highest, and has each of `_SHARES` of its mass.

    The grid is of quantiles of x1 and of x2/(x2 + x3), which are independent, so its points weigh alike.
    """
    alpha, rest = law.alpha, Dirichlet(law.alpha[1:])
    first, second = law.law_of_sum([0]), rest.law_of_sum([0])
    if alpha.min() < 0.3 or np.all(alpha == 1) or not first or not second:
        return []  # flat, or so near the edges that contours would lie on them
    ends = np.array([1e-4, 1e-3, 4e-3])
    levels = np.concatenate([ends, (np.arange(60) + 0.5) / 60, 1 - ends[::-1]])
    a, b = np.meshgrid(first.quantile(levels), second.quantile(levels))
    parts = np.stack([a, (1 - a) * b, (1 - a) * (1 - b)], axis=-1)
    heights = np.log(np.maximum(parts, 1e-300)) @ (alpha - 1)
    x, y = np.moveaxis(parts @ _CORNERS, -1, 0)
    tracer, cuts = contour_generator(x, y, heights), np.quantile(heights[3:-3, 3:-3], 1 - np.array(_SHARES))
    lines = [np.asarray(line) for cut in cuts for line in tracer.lines(cut)]
    return [Mark("line", line[:, 0], line[:, 1], THEORY, 1.6, "densest 50% and 90%") for line in lines]


def _rulings(total: float) -> Iterator[Mark]:
    for corner in range(3):
        own, after, before = np.roll(_CORNERS, -corner, axis=0)
        for share in (0.2, 0.4, 0.6, 0.8):
            start, stop = share * own + (1 - share) * before, share * own + (1 - share) * after
            yield Mark("line", [start[0], stop[0]], [start[1], stop[1]], MUTED, 0.4, alpha=0.5)
            x, y = start + 0.05 * (before - after)  # on the ruling, just past the edge
            yield Mark("text", [x], [y], INK, 8, f"{share * total:.3g}")
        x, y = own + ([0, 0.05] if corner == 2 else [0.04 * (2 * corner - 1), -0.05])
        yield Mark("text", [x], [y], INK, 10, f"x{corner + 1}")
    yield Mark("line", _CORNERS[[0, 1, 2, 0], 0], _CORNERS[[0, 1, 2, 0], 1], MUTED, 1)


def triangle_drawing(rows: Array, law: Distribution | None) -> Sketch:
    rows = rows.reshape(len(rows), -1)[:20_000].astype(float)
    totals = rows.sum(axis=1)
    if rows.shape[1] != 3 or rows.min() < 0 or not 0 < totals.max() <= 1.02 * totals.min():
        raise InvalidRequest(
            "A triangle needs three parts, none negative, with a fixed sum. Use the kind 'pairs'.",
            field="kind",
        )
    x, y = (rows / totals[:, None] @ _CORNERS).T
    total = float(np.median(totals))
    if not np.any(rows % 1) and 1 < total <= 60:
        points, remark = by_frequency(x, y, min(220 / total, 14)), "a dot's area is its frequency"
    else:
        points = [Mark("dots", x[:MOST_POINTS], y[:MOST_POINTS], POINTS, 3, "draws", alpha=0.4)]
        remark = f"first {MOST_POINTS:,} shown" * (len(rows) > MOST_POINTS)
    marks = [*_rulings(total), *points, *(_contours(law) if isinstance(law, Dirichlet) else ())]
    return Sketch(Scale(-0.1, 1.1), Scale(-0.1, 0.95), marks, remark, form="shape")
