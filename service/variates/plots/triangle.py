"""Three parts of a whole, as points of a triangle."""

import math

import numpy as np
from matplotlib.axes import Axes

from variates.arrays import Array
from variates.distributions.base.law import Law
from variates.distributions.laws.dirichlet import Dirichlet
from variates.errors import InvalidRequest
from variates.plots.canvas import MOST_POINTS, MUTED, THEORY, Drawing, dots
from variates.plots.pairs import scatter_by_frequency

_CORNERS = np.array([[0.0, 0.0], [1.0, 0.0], [0.5, math.sqrt(3) / 2]])
_SHARES = (0.5, 0.9)


def is_triangular(law: Law | None) -> bool:
    return isinstance(law, Dirichlet) and law.dimension == 3


def _contours(law: Dirichlet) -> tuple[Array, Array, Array, Array] | None:
    """The log density on a grid, and the levels above which it has each of `_SHARES` of its mass.

    The grid is of quantiles of x1 and of x2/(x2 + x3), which are independent, so its points weigh alike.
    """
    alpha, rest = law.alpha, Dirichlet(law.alpha[1:])
    first, second = law.law_of_sum([0]), rest.law_of_sum([0])
    if alpha.min() < 0.3 or np.all(alpha == 1) or not first or not second:
        return None  # flat, or so near the edges that contours would lie on them
    ends = np.array([1e-4, 1e-3, 4e-3])
    levels = np.concatenate([ends, (np.arange(60) + 0.5) / 60, 1 - ends[::-1]])
    a, b = np.meshgrid(first.quantile(levels), second.quantile(levels))
    parts = np.stack([a, (1 - a) * b, (1 - a) * (1 - b)], axis=-1)
    heights = np.log(np.maximum(parts, 1e-300)) @ (alpha - 1)
    x, y = np.moveaxis(parts @ _CORNERS, -1, 0)
    return x, y, heights, np.unique(np.quantile(heights[3:-3, 3:-3], 1 - np.array(_SHARES)))


def triangle_drawing(rows: Array, law: Law | None) -> Drawing:
    rows = rows.reshape(len(rows), -1)[:20_000].astype(float)
    totals = rows.sum(axis=1)
    if rows.shape[1] != 3 or rows.min() < 0 or not 0 < totals.max() <= 1.02 * totals.min():
        raise InvalidRequest(
            "A triangle needs three parts, none negative, with a fixed sum. Use the kind 'pairs'.",
            field="kind",
        )
    x, y = (rows / totals[:, None] @ _CORNERS).T
    contours = _contours(law) if isinstance(law, Dirichlet) else None
    total = float(np.median(totals))
    lattice = not np.any(rows % 1) and 1 < total <= 60

    def draw(axes: Axes) -> None:
        for corner in range(3):
            own, after, before = np.roll(_CORNERS, -corner, axis=0)
            for share in (0.2, 0.4, 0.6, 0.8):
                start, stop = share * own + (1 - share) * before, share * own + (1 - share) * after
                axes.plot(*np.transpose([start, stop]), color=MUTED, linewidth=0.4, alpha=0.5)
                at = start + 0.05 * (before - after)  # on the grid line, just past the edge
                axes.text(at[0], at[1], f"{share * total:.3g}", size=8, ha="center", va="center")
            at = own + ([0, 0.05] if corner == 2 else [0.04 * (2 * corner - 1), -0.05])
            axes.text(at[0], at[1], f"x{corner + 1}", weight="bold", ha="center", va="center")
        axes.plot(*_CORNERS[[0, 1, 2, 0]].T, color=MUTED, linewidth=1)
        if lattice:
            scatter_by_frequency(axes, x, y, min(220 / total, 14))
        dots(axes, x[: MOST_POINTS * (not lattice)], y[: MOST_POINTS * (not lattice)], 3, "draws")
        if contours:
            axes.contour(*contours, colors=THEORY, linewidths=1.6, linestyles="solid", zorder=3)
            axes.plot([], [], color=THEORY, label="densest 50% and 90%")
        axes.set(xlim=(-0.1, 1.1), ylim=(-0.1, 0.95), aspect="equal", xticks=[], yticks=[])
        axes.set_position((0.02, 0.07, 0.96, axes.get_position().y1 - 0.07))
        axes.set_axis_off()

    return draw, f"first {MOST_POINTS:,} shown" * (len(rows) > MOST_POINTS and not lattice)
