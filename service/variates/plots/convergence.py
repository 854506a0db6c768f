"""An estimate as it settles."""

import numpy as np
from matplotlib.axes import Axes

from variates.arrays import Json
from variates.plots.canvas import POINTS, THEORY, padded
from variates.plots.frequency import Drawing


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
