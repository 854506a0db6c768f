"""Rows of draws: each coordinate against its own law, and each pair as a scatter."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from variates.analysis.fit import counter_of
from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector
from variates.errors import InvalidRequest
from variates.plots.axis import LINEAR
from variates.plots.canvas import MOST_POINTS, MUTED, SAMPLE, THEORY, Drawing, dots, joined, printable
from variates.plots.frame import Bars, Frame, frame_for, labelled_bars
from variates.plots.frequency import outline

MOST_COORDINATES = 4
_ALL_POINTS, _MOST_COUNTED = 2400, 20_000
_MARGIN = 0.05  # of a panel, on each side
_INNER = 1 - 2 * _MARGIN


class Marginal(NamedTuple):
    """One coordinate, measured from 0 to 1 along its frame and up its panel."""

    name: str
    frame: Frame
    places: Array
    bars: Array
    theory: tuple[Array, Array] | None


def _marginal(
    name: str, column: Array, law: Univariate | None, labels: list[str] | None, axis: str
) -> Marginal:
    ordered = np.sort(column)
    bins = None if law and law.kind == "discrete" else int(min(max(1.5 * column.size ** (1 / 3), 8), 30))
    frame = labelled_bars(labels) if labels else frame_for(ordered, law, bins, axis)
    heights = frame.within_bins(counter_of(ordered)) / column.size / frame.widths
    top, theory = float(heights.max()), None
    if law:
        if isinstance(frame, Bars):
            x, y = frame.values, law.pdf(frame.values)
            top = max(top, float(y.max()))
        else:
            x, y, its_top = outline(law, frame, frame.low, frame.high)
            top = max(top, its_top)
        theory = frame.place(x), np.where(y <= 1.04 * top, y / (top or 1), np.nan)
    return Marginal(name, frame, frame.place(column[:_MOST_COUNTED]), heights / (top or 1), theory)


def chosen_coordinates(width: int, wanted: Sequence[int] | None, usual: Sequence[int] = ()) -> list[int]:
    if wanted and max(wanted) > width:
        raise InvalidRequest(
            f"A draw has {width} coordinates, so there is no number {max(wanted)}. Count them from 1.",
            field="coordinates",
        )
    return (
        [k - 1 for k in dict.fromkeys(wanted)] if wanted else list(usual or range(width))[:MOST_COORDINATES]
    )


def scatter_by_frequency(axes: Axes, x: Array, y: Array, largest: float) -> None:
    """For points on a lattice. A dot's area follows the number of draws at it."""
    points, counts = np.unique(np.column_stack([x, y]), axis=0, return_counts=True)
    sizes = np.ceil(8 * np.sqrt(counts / max(counts.max(initial=0), 5))) / 8
    for size in np.unique(sizes):
        dots(axes, points[sizes == size, 0], points[sizes == size, 1], largest * size, alpha=0.8)


def _panel(
    axes: Axes, column: int, row: int, across: Marginal, up: Marginal, most: int, points: float
) -> None:
    """`points` is the panel's width on paper."""
    inside = (np.abs(across.places - 0.5) <= 0.5) & (np.abs(up.places - 0.5) <= 0.5)
    x, y = column + _MARGIN + _INNER * across.places[inside], row + _MARGIN + _INNER * up.places[inside]
    cells = max(marginal.frame.high - marginal.frame.low for marginal in (across, up))
    if across.frame.whole and up.frame.whole and cells <= 60:
        scatter_by_frequency(axes, x, y, min(max(0.7 * points / cells, 2.5), 14))
    else:
        dots(axes, x[:most], y[:most], 2.6)


def _diagonal(axes: Axes, column: int, row: int, marginal: Marginal, first: bool) -> None:
    frame, left, bottom = marginal.frame, column + _MARGIN, row + _MARGIN
    starts = np.append(0, np.cumsum(frame.widths) / frame.widths.sum())
    inset = 0.1 * isinstance(frame, Bars)
    x = starts[:-1, None] + np.diff(starts)[:, None] * [inset, inset, 1 - inset, 1 - inset]
    corners = left + _INNER * x.ravel(), bottom + 0.8 * (marginal.bars[:, None] * [0, 1, 1, 0]).ravel()
    axes.fill(*corners, color=SAMPLE, linewidth=0, label="draws" * first)
    if marginal.theory:
        x, y = marginal.theory
        style = "o" if isinstance(frame, Bars) else "-"
        label = "marginal law" * ("marginal law" not in axes.get_legend_handles_labels()[1])
        axes.plot(left + _INNER * x, bottom + 0.8 * y, style, color=THEORY, markersize=2.8, label=label)
    axes.text(column + 0.96, row + 0.965, marginal.name, ha="right", va="top", weight="bold", size=9)


def _ticks(marginals: list[Marginal], room: Callable[[str], float]) -> tuple[list[float], list[str]]:
    """As many as fit. `room` is the share of a panel that a label takes."""
    places: list[float] = []
    labels: list[str] = []
    free = -np.inf
    for cell, marginal in enumerate(marginals):
        for most in (10, 7, 5, 4, 3):
            values, names = marginal.frame.ticks(most)
            names, at = (
                [printable(name, 9) for name in names],
                _MARGIN + _INNER * marginal.frame.place(values),
            )
            if np.diff(at).min(initial=1) > max(map(room, names), default=0):
                break
        for place, name in zip((cell + at).tolist(), names, strict=True):
            if place - 0.45 * room(name) > free:
                places, labels, free = [*places, place], [*labels, name], place + 0.45 * room(name)
    return places, labels


def pairs_drawing(
    rows: Array, law: Vector | None, wanted: Sequence[int] | None, axis: str, labels: list[str] | None = None
) -> Drawing:
    """All the panels share one pair of axes, since matplotlib's time goes into making axes."""
    rows = rows.reshape(len(rows), -1)
    chosen = chosen_coordinates(rows.shape[1], wanted)
    marginals = [
        _marginal(f"x{i + 1}", rows[:, i].astype(float), law.law_of_sum([i]) if law else None, labels, axis)
        for i in chosen
    ]
    count, pairs = len(chosen), list(itertools.combinations(range(len(chosen)), 2))
    most = min(MOST_POINTS, _ALL_POINTS // max(len(pairs), 1))

    def draw(axes: Axes) -> None:
        inches = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
        corners = np.array([[0, 1, 1, 0, 0, np.nan], [0, 0, 1, 1, 0, np.nan]]) * 0.97 + 0.015
        cells = [(i, count - 1 - j) for i in range(count) for j in range(i, count)]
        boxes = np.hstack([corners + np.array(cell)[:, None] for cell in cells])
        axes.plot(*boxes, color=MUTED, linewidth=0.5)
        for i, marginal in enumerate(marginals):
            _diagonal(axes, i, count - 1 - i, marginal, i == 0)
        for i, j in pairs:
            _panel(axes, i, count - 1 - j, marginals[i], marginals[j], most, 72 * inches / count)
        axes.set_xticks(*_ticks(marginals, lambda name: (0.07 * len(name) + 0.12) * count / inches))
        axes.set_yticks(*_ticks(marginals[:0:-1], lambda _: 0.27 * count / inches))
        axes.tick_params(labelsize=8)
        axes.grid(False)
        axes.spines[:].set_visible(False)
        axes.set(xlim=(0, count), ylim=(0, count))

    names = ", ".join(marginal.name for marginal in marginals)
    scattered = any(not marginal.frame.whole for marginal in marginals) and len(rows) > most and pairs
    return draw, joined(
        f"{names} of {rows.shape[1]:,} coordinates" * (count < rows.shape[1]),
        f"{most:,} points shown" * bool(scattered),
        "log axes" * any(marginal.frame.axis is not LINEAR for marginal in marginals),
    )
