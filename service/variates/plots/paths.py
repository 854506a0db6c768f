"""A process's paths, over the band and the mean that its theory gives."""

import numpy as np

from variates.arrays import Array
from variates.distributions.forms.paths import Process
from variates.plots.frame import padded
from variates.plots.sketch import MOST_POINTS, POINTS, THEORY, Mark, Scale, Sketch, band

_MOST_PATHS, _MOST_JUMPING = 30, 3


def paths_drawing(draws: Array, law: Process) -> Sketch:
    at = np.unique(np.linspace(0, law.dimension - 1, MOST_POINTS // 4).round().astype(int))
    times, shown = (
        law.times[at],
        draws[: _MOST_JUMPING if law.whole_numbers else _MOST_PATHS, at].astype(float),
    )
    low, high = (law.quantile_path(p)[at] for p in (0.025, 0.975))
    x, y = (
        np.tile(np.append(times, np.nan), len(shown)),
        np.column_stack([shown, np.full(len(shown), np.nan)]).ravel(),
    )
    marks = [
        band(times, low, high, "95% in theory"),
        Mark("line", x, y, POINTS, 0.7, "paths", alpha=0.6),
        Mark("dashes", times, law.mean()[at], THEORY, 1.8, "mean in theory"),
    ]
    heights = padded(min(low.min(), shown.min()), max(high.max(), shown.max()))
    remark = f"first {len(shown)} paths" * (len(shown) < len(draws))
    return Sketch(
        Scale(0, float(times[-1]), "time"), Scale(*heights, "x", whole=law.whole_numbers), marks, remark
    )
