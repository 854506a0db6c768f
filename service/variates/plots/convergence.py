"""Figures against the count of draws: an estimate as it settles, and a chain's path."""

import numpy as np
from matplotlib.axes import Axes

from variates.analysis.chains import effective_sizes
from variates.arrays import Array, Json
from variates.plots.canvas import ENVELOPE, MOST_POINTS, MUTED, POINTS, THEORY, Drawing
from variates.plots.frame import padded

_TRACE_COLOURS = (POINTS, THEORY, ENVELOPE, MUTED)


def convergence_drawing(result: Json) -> Drawing:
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
    limits = padded(np.nanmin(ends), np.nanmax(ends), 0.1)

    def draw(axes: Axes) -> None:
        axes.set_xscale("log")
        axes.minorticks_off()
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.plot(
            n,
            estimates,
            color=POINTS,
            linewidth=1.8,
            marker="o" if n.size < 20 else "",
            markersize=4,
            label="estimate",
        )
        axes.fill_between(
            n,
            estimates - 1.96 * errors,
            estimates + 1.96 * errors,
            color=POINTS,
            alpha=0.18,
            linewidth=0,
            label="95% interval",
        )
        if reference is not None:
            axes.axhline(
                reference, color=THEORY, linewidth=1.5, linestyle="--", label=f"quadrature: {reference:.7g}"
            )
        axes.set(xlim=(min(n[0], n[-1] / 2), n[-1]), ylim=limits, xlabel="function values", ylabel="estimate")

    return draw, f"estimate {result['estimate']:.6g} ± {result['standard_error']:.2g}"


def trace_drawing(draws: Array) -> Drawing:
    """The draws in their order, with their running mean. A long chain is thinned to its local extremes."""
    columns = draws.reshape(len(draws), -1).T[: len(_TRACE_COLOURS)].astype(float)
    limits, steps = padded(columns.min(), columns.max()), np.arange(1, len(draws) + 1)
    stride = -(-len(draws) // MOST_POINTS)
    remark = f"effective size {effective_sizes(columns.T).min():,.0f}"

    def thinned(x: Array) -> Array:
        blocks = np.pad(x, (0, -x.size % stride), "edge").reshape(-1, stride)
        return np.unique(
            np.minimum(np.array([blocks.argmin(1), blocks.argmax(1)]) + steps[::stride] - 1, x.size - 1)
        )

    shown, running = [thinned(x) for x in columns], (np.cumsum(columns[0]) / steps)[::stride]

    def draw(axes: Axes) -> None:
        for i, (x, at) in enumerate(zip(columns, shown, strict=True)):
            label = f"x{i + 1}" if len(columns) > 1 else "draws"
            axes.plot(at + 1, x[at], color=_TRACE_COLOURS[i], linewidth=0.6, alpha=0.85, label=label)
        if len(columns) == 1:
            axes.plot(steps[::stride], running, color=THEORY, linewidth=1.8, label="running mean")
        axes.set(xlim=(0, len(draws) + 1), ylim=limits, xlabel="step", ylabel="x")

    return draw, remark + f", first {len(columns)} columns" * (draws[0].size > len(columns))
