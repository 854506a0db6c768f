"""Where the draws of one variable fall: a histogram, or bars against a mass function."""

from typing import NamedTuple

import numpy as np

from variates.analysis.fit import Counter, counter_of
from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.plots.axis import LINEAR, Axis, Ticks
from variates.plots.curves import atoms_of, density_curve, without_atoms
from variates.plots.frame import MOST_BARS, Bars, Frame, Spread, check_range, frame_for_law, padded
from variates.plots.sketch import (
    ENVELOPE,
    MUTED,
    PAPER,
    THEORY,
    Mark,
    Scale,
    Sketch,
    columns,
    joined,
    printable,
    segments,
)


class Beside(NamedTuple):
    """A second law, drawn in grey."""

    law: Univariate
    name: str


def histogram_drawing(
    ordered: Array, law: Univariate | None, frame: Frame, label: str = "draws", beside: Beside | None = None
) -> Sketch:
    def share_up_to(x: Array) -> Array:
        return np.asarray(counter_of(ordered)(x) / ordered.size)

    lost = ordered.size - int(frame.within_bins(counter_of(ordered)).sum())
    if isinstance(frame, Bars):
        sketch = _bars(frame.within_bins(share_up_to), law, frame, beside)
    else:
        sketch = _histogram(share_up_to, law, frame, label, beside)
    is_cut = isinstance(frame, Bars) and len(frame.names or ()) == MOST_BARS
    outside = f"first {MOST_BARS} values shown" if is_cut else f"{lost:,} outside the frame"
    sketch.remark = joined(frame.axis.remark, outside * bool(lost))
    return sketch


def outline(law: Univariate, frame: Frame, low: float, high: float) -> tuple[Array, Array, float]:
    """The density, or else each bin's mass as steps; and a height at which a pole may leave the figure."""
    averages = frame.within_bins(without_atoms(law.cdf, atoms_of(law)[0])) / frame.widths
    if law.kind == "discrete":
        return np.repeat(frame.edges, 2)[1:-1], np.repeat(averages, 2), float(averages.max())
    x, y = density_curve(law, low, high, frame.axis)
    return x, y, float(max(averages.max(), min(np.nanmax(y, initial=0.0), 1.5 * averages.max())))


def _holds(frame: Frame, law: Univariate) -> bool:
    q1, _, q3 = law.quartiles
    start, stop = frame.axis.within(q1, q3)
    return (
        frame.low <= start and stop <= frame.high and bool(frame.within_bins(law.cdf).max() < 0.9 or q1 == q3)
    )


def _frame_along(axis: Axis, law: Univariate) -> Frame:
    if axis is LINEAR:
        return frame_for_law(law, 10_000, 60, "linear")
    return Frame(axis.between(*padded(*Spread.of_law(law, 10_000).range_on(axis), 0, axis), 61), axis)


def _histogram(
    share_up_to: Counter, law: Univariate | None, frame: Frame, label: str, beside: Beside | None
) -> Sketch:
    (atoms, masses), axis, edges, low, high = atoms_of(law), frame.axis, frame.edges, frame.low, frame.high
    heights = frame.within_bins(without_atoms(share_up_to, atoms)) / frame.widths
    top, curves = float(heights.max()), []
    # The figure holds each law too, so that a shift, a stretch or a wrong sample can be seen.
    own = frame if not law or _holds(frame, law) else _frame_along(axis, law)
    other = _frame_along(axis, beside.law) if beside else frame
    low, high = min(low, own.low, other.low), max(high, own.high, other.high)
    if beside:
        x, y, its_top = outline(beside.law, other, low, high)
        top = max(top, min(its_top, 12 * top))
        curves.append(Mark("dashes", x, y, MUTED, 1.5, beside.name))
    if law:
        x, y, its_top = outline(law, own, low, high)
        top, name = max(top, its_top), "mass function" if law.kind == "discrete" else "density"
        curves.insert(0, Mark("line", x, y, THEORY, 2, "normal limit" if label == "means" else name))
    check_range(top := top or 1.0)
    marks = [columns(edges[:-1], edges[1:], heights, label)]
    if np.ptp(frame.place([low, high])) < 2.5:  # narrower bars would vanish under the gaps between them
        gaps = segments((edges[1:-1], 0.0), (edges[1:-1], np.minimum(heights[1:], heights[:-1])))
        marks.append(Mark("line", *gaps, PAPER, 0.5))
    unit = "probability of each value" if frame.whole else "density"
    sketch = Sketch(
        Scale(*padded(low, high, axis=axis), "mean" if label == "means" else "x", axis),
        Scale(0, 1.06 * top, unit if axis is LINEAR else "probability per decade"),
        marks + [curve._replace(y=np.minimum(curve.y, 2 * top)) for curve in curves],
    )
    if atoms.size:
        _add_atoms(sketch, atoms, Bars(atoms).within_bins(share_up_to), masses)
    return sketch


def _add_atoms(sketch: Sketch, atoms: Array, shares: Array, masses: Array) -> None:
    """A mass is no density, so the atoms have a scale of their own."""
    sketch.right = Scale(0, 1.5 * max(shares.max(), masses.max()), "probability of an atom", grid=False)
    height = sketch.y.high / sketch.right.high
    sketch.marks += [
        Mark("line", *segments((atoms, 0.0), (atoms, height * shares)), ENVELOPE, 3.5, "draws at an atom"),
        Mark("dots", atoms, height * masses, THEORY, 6.5, "its mass"),
    ]


def _bars(shares: Array, law: Univariate | None, frame: Bars, beside: Beside | None) -> Sketch:
    places, (low, high), levels = frame.middles, frame.middles[[0, -1]], []
    if law:
        levels.append(Mark("dots", places, law.pdf(frame.values), THEORY, label="mass function"))
    if beside:
        others, its_own = frame.values, frame_for_law(beside.law, 10_000, wanted="linear")
        if frame.names is None:
            others = np.unique(np.ceil(LINEAR.between(its_own.low, its_own.high - 0.5, 200)))
            low, high = min(low, others[0]), max(high, others[-1])
        levels.append(Mark("rings", frame.position(others), beside.law.pdf(others), MUTED, label=beside.name))

    def ticks(inches: float) -> Ticks:
        if frame.names is None:
            return LINEAR.ticks(
                low - 0.5, high + 0.5, round(min(2.2, 9 / len(f"{high:.0f}")) * inches), finest=1
            )
        values, names = frame.ticks(max(round(1.7 * inches), 6))
        room = max(int(11 * inches / len(names)), 4)
        return frame.position(values).tolist(), [printable(name, room) for name in names]

    top = max([shares.max(), *(np.max(level.y) for level in levels)]) or 1.0
    sized = [level._replace(size=5 if high - low < 30 else 3.5) for level in levels]
    return Sketch(
        Scale(low - 0.8, high + 0.8, "value", ticks=ticks, grid=False),
        Scale(0, 1.06 * top, "probability"),
        [columns(places - 0.4, places + 0.4, shares, "observed"), *sized],
    )
