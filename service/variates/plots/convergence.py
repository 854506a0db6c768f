"""Figures against the count of draws: an estimate as it settles, and a chain's path."""

import numpy as np

from variates.analysis.chains import effective_sizes
from variates.arrays import Array
from variates.contract import bodies
from variates.plots.axis import FromEnds
from variates.plots.frame import padded
from variates.plots.sketch import ENVELOPE, MOST_POINTS, MUTED, POINTS, THEORY, Mark, Scale, Sketch, band

_TRACE_COLOURS = (POINTS, THEORY, ENVELOPE, MUTED)


def convergence_drawing(result: bodies.Estimate) -> Sketch:
    keys = ("n", "estimate", "standard_error")
    n, estimates, errors = np.array(
        [[entry[key] for key in keys] for entry in result["convergence"]], float
    ).T
    reference, later = result["reference"], n >= n[-1] / 300
    ends = [
        *(estimates - 2 * errors)[later],
        *(estimates + 2 * errors)[later],
        *([] if reference is None else [reference]),
    ]
    across = Scale(min(n[0], n[-1] / 2), n[-1], "function values", FromEnds())
    marks = [
        Mark("line", n, estimates, POINTS, 1.8, "estimate"),
        band(n, estimates - 1.96 * errors, estimates + 1.96 * errors, "95% interval", POINTS),
        *[Mark("dots", n, estimates, POINTS, 4)] * (n.size < 20),
    ]
    if reference is not None:
        marks.append(Mark("dashes", across[:2], [reference] * 2, THEORY, 1.5, f"quadrature: {reference:.7g}"))
    remark = f"estimate {result['estimate']:.6g} ± {result['standard_error']:.2g}"
    return Sketch(across, Scale(*padded(np.nanmin(ends), np.nanmax(ends), 0.1), "estimate"), marks, remark)


def trace_drawing(draws: Array) -> Sketch:
    """The draws in their order, with their running mean. A long chain is thinned to its local extremes."""
    columns = draws.reshape(len(draws), -1).T[: len(_TRACE_COLOURS)].astype(float)
    limits, steps = padded(columns.min(), columns.max()), np.arange(1, len(draws) + 1)
    stride = -(-len(draws) // MOST_POINTS)
    remark = f"effective size {effective_sizes(columns.T).min():,.0f}"

    def path(i: int, x: Array) -> Mark:
        blocks = np.pad(x, (0, -x.size % stride), "edge").reshape(-1, stride)
        extremes = np.array([blocks.argmin(1), blocks.argmax(1)]) + steps[::stride] - 1
        at, label = np.unique(np.minimum(extremes, x.size - 1)), f"x{i + 1}" if len(columns) > 1 else "draws"
        return Mark("line", at + 1, x[at], _TRACE_COLOURS[i], 0.6, label, alpha=0.85)

    marks = [path(i, x) for i, x in enumerate(columns)]
    if len(columns) == 1:
        running = (np.cumsum(columns[0]) / steps)[::stride]
        marks.append(Mark("line", steps[::stride], running, THEORY, 1.8, "running mean"))
    remark += f", first {len(columns)} columns" * (draws[0].size > len(columns))
    return Sketch(Scale(0, len(draws) + 1, "step"), Scale(*limits, "x"), marks, remark)
