"""Where the draws of one variable fall: a histogram, or bars against a mass function."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from variates.analysis.fit import counter_of
from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.plots.axis import LINEAR
from variates.plots.canvas import MUTED, POINTS, SAMPLE, THEORY, Draw, Drawing, joined, printable, set_axis
from variates.plots.curves import atoms_of, density_curve, without_atoms
from variates.plots.frame import MOST_BARS, Bars, Frame, check_range, frame_for_law, padded


class Beside(NamedTuple):
    """A second law, drawn in grey."""

    law: Univariate
    name: str


def outside(count: int) -> str:
    return f"{count:,} outside the frame" if count else ""


def histogram_drawing(
    ordered: Array, law: Univariate | None, frame: Frame, label: str = "draws", beside: Beside | None = None
) -> Drawing:
    counts = frame.within_bins(counter_of(ordered))
    lost = outside(ordered.size - int(counts.sum()))
    if isinstance(frame, Bars):
        cut = f"first {MOST_BARS} labels shown" * (len(frame.names or ()) == MOST_BARS and bool(lost))
        return _bars(counts / ordered.size, law, frame, beside), cut or lost
    atoms, masses = atoms_of(law)
    heights = frame.within_bins(without_atoms(counter_of(ordered), atoms)) / ordered.size / frame.widths
    draw = _histogram(heights, law, frame, label, beside)
    if atoms.size:
        draw = _with_atoms(draw, atoms, Bars(atoms).within_bins(counter_of(ordered)) / ordered.size, masses)
    return draw, joined(frame.axis.remark, lost)


def _with_atoms(histogram: Draw, atoms: Array, shares: Array, masses: Array) -> Draw:
    """A mass is no density, so the atoms have an axis of their own."""

    def draw(axes: Axes) -> None:
        histogram(axes)
        place, limits = axes.get_position(), axes.get_xlim()
        axes.set_position(
            (place.x0, place.y0, place.width - 0.5 * axes.figure.dpi / axes.figure.bbox.width, place.height)
        )
        twin = axes.twinx()
        twin.vlines(atoms, 0, shares, color=POINTS, linewidth=3, label="draws at an atom")
        twin.plot(atoms, masses, "o", color=THEORY, markersize=5, label="its mass")
        twin.set(
            xlim=limits, ylim=(0, 1.1 * max(shares.max(), masses.max())), ylabel="probability of an atom"
        )
        twin.grid(False)
        twin.spines["right"].set_visible(True)

    return draw


def outline(law: Univariate, frame: Frame, low: float, high: float) -> tuple[Array, Array, float]:
    """The density, or else each bin's mass as steps; and a height at which a pole may leave the figure."""
    averages = frame.within_bins(without_atoms(law.cdf, atoms_of(law)[0])) / frame.widths
    if law.kind == "discrete":
        return np.repeat(frame.edges, 2)[1:-1], np.repeat(averages, 2), float(averages.max())
    x, y = density_curve(law, low, high, frame.axis)
    return x, y, float(max(averages.max(), min(np.nanmax(y, initial=0.0), 1.5 * averages.max())))


def _histogram(
    heights: Array, law: Univariate | None, frame: Frame, label: str, beside: Beside | None
) -> Draw:
    axis, edges, low, high, top = frame.axis, frame.edges, frame.low, frame.high, float(heights.max())
    if beside:  # the frame holds both laws, so that a shift or a stretch can be seen
        its_own = frame_for_law(beside.law, 10_000, wanted="linear" if axis is LINEAR else "log")
        start, stop = axis.within(its_own.low, its_own.high)
        low, high = min(low, start), max(high, stop)
        other = Frame(its_own.edges if axis is LINEAR else axis.between(low, high, 61), axis)
        *grey, its_top = outline(beside.law, other, low, high)
        top = max(top, min(its_top, 12 * top))
    if law:
        *curve, its_top = outline(law, frame, low, high)
        top = max(top, its_top)
    check_range(top := top or 1.0)
    limits = padded(low, high, axis=axis)

    def draw(axes: Axes) -> None:
        set_axis(axes, axis, *limits)
        axes.fill(np.repeat(edges, 2), [0, *np.repeat(heights, 2), 0], color=SAMPLE, linewidth=0, label=label)
        if np.ptp(frame.place([low, high])) < 2.5:  # narrower bars would vanish under the gaps between them
            gaps = np.minimum(heights[1:], heights[:-1])[:, None] * [0, 1, np.nan]
            axes.plot(np.repeat(edges[1:-1], 3), gaps.ravel(), color=axes.get_facecolor(), linewidth=0.5)
        if law:
            name = "mass function" if law.kind == "discrete" else "density"
            name = "normal limit" if label == "means" else name
            axes.plot(curve[0], np.minimum(curve[1], 2 * top), color=THEORY, linewidth=2, label=name)
        if beside:
            axes.plot(grey[0], np.minimum(grey[1], 2 * top), "--", color=MUTED, label=beside.name)
        axes.set(ylim=(0, 1.06 * top), xlabel="mean" if label == "means" else "x")
        axes.set_ylabel("density" if axis is LINEAR else "probability per decade")

    return draw


def _bars(shares: Array, law: Univariate | None, frame: Bars, beside: Beside | None) -> Draw:
    places, others, (low, high) = frame.middles, frame.values, frame.middles[[0, -1]]
    masses = law.pdf(frame.values) if law else None
    if beside:
        its_own = frame_for_law(beside.law, 10_000, wanted="linear")
        if frame.names is None:
            others = np.unique(np.ceil(LINEAR.between(its_own.low, its_own.high - 0.5, 200)))
            low, high = min(low, others[0]), max(high, others[-1])
        grey = frame.position(others), beside.law.pdf(others)

    def draw(axes: Axes) -> None:
        corners = (places[:, None] + [-0.4, -0.4, 0.4, 0.4]).ravel(), (shares[:, None] * [0, 1, 1, 0]).ravel()
        axes.fill(*corners, color=SAMPLE, linewidth=0, label="observed")
        size, inches = 5 if high - low < 30 else 3.5, axes.figure.bbox.width / axes.figure.dpi
        if masses is not None:
            axes.plot(places, masses, "o", color=THEORY, markersize=size, label="mass function", zorder=3)
        if beside:
            axes.plot(*grey, "o", color=MUTED, markerfacecolor="none", markersize=size, label=beside.name)
        if frame.names:
            values, names = frame.ticks(10)
            room = max(int(10 * inches / len(names)), 4)
            axes.set_xticks(frame.position(values), [printable(name, room) for name in names])
        else:
            axes.set_xticks(*LINEAR.ticks(low - 0.5, high + 0.5, int(1.7 * inches), finest=1))
        axes.grid(False, axis="x")
        axes.set(xlim=(low - 0.8, high + 0.8), ylim=(0, None), xlabel="value", ylabel="probability")

    return draw
