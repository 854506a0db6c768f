"""Rows of draws: each coordinate against its own law, and each pair as a scatter."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from variates.analysis.fit import counter_of
from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector
from variates.errors import InvalidRequest
from variates.plots.axis import LINEAR, Ticks
from variates.plots.curves import atoms_of
from variates.plots.frame import Bars, Frame, frame_for, labelled_bars
from variates.plots.frequency import outline
from variates.plots.sketch import (
    INK,
    MOST_POINTS,
    MUTED,
    POINTS,
    THEORY,
    Mark,
    Scale,
    Sketch,
    columns,
    joined,
    printable,
    segments,
)

_USUAL_COORDINATES = 4
_ALL_POINTS, _MOST_COUNTED, _MOST_CELLS = 1800, 20_000, 25
_MARGIN, _BAR_HEIGHT = 0.05, 0.78  # of a panel
_INNER = 1 - 2 * _MARGIN


class Coordinate(NamedTuple):
    name: str
    values: Array
    law: Univariate | None
    frame: Frame


def _chosen(width: int, side: int, wanted: Sequence[int] | None) -> list[int]:
    """A symmetric matrix is shown from its top left corner, each entry once."""
    if wanted and max(wanted) > width:
        raise InvalidRequest(
            f"A draw has {width} coordinates, so there is no number {max(wanted)}. Count them from 1.",
            field="coordinates",
        )
    if wanted:
        return [k - 1 for k in dict.fromkeys(wanted)]
    usual = (i * side + j for j in range(side) for i in range(j + 1)) if side else range(width)
    return list(itertools.islice(usual, _USUAL_COORDINATES))


def by_frequency(x: Array, y: Array, largest: float) -> list[Mark]:
    """For points on a lattice. A dot's area follows the number of draws at it."""
    points, counts = np.unique(x + 1j * y, return_counts=True)
    sizes = largest * np.ceil(8 * np.sqrt(counts / max(counts.max(initial=0), 5))) / 8
    groups = [(points[sizes == size], max(size, 1.2)) for size in np.unique(sizes).tolist()]
    return [Mark("dots", group.real, group.imag, POINTS, size, alpha=0.8) for group, size in groups]


def _cells(frame: Frame) -> float:
    return frame.high - frame.low if frame.whole else np.inf


def _scatter(
    left: int, bottom: int, pair: tuple[Coordinate, Coordinate], most: int, points: float
) -> list[Mark]:
    """`points` is the panel's size on paper."""
    cells = max(_cells(each.frame) for each in pair)
    x, y = (each.frame.place(each.values[: _MOST_COUNTED if cells <= _MOST_CELLS else most]) for each in pair)
    inside = (np.abs(x - 0.5) <= 0.5) & (np.abs(y - 0.5) <= 0.5)
    x, y = left + _MARGIN + _INNER * x[inside], bottom + _MARGIN + _INNER * y[inside]
    if cells <= _MOST_CELLS:
        return by_frequency(x, y, min(max(0.8 * points / cells, 2.5), 14))
    return [Mark("dots", x, y, POINTS, 2.6, alpha=0.4)]


def _marginal(left: int, bottom: int, coordinate: Coordinate) -> list[Mark]:
    name, values, law, frame = coordinate
    heights = frame.within_bins(counter_of(np.sort(values))) / values.size / frame.widths
    top, theory, is_bars = float(heights.max()) or 1.0, [], _cells(frame) <= _MOST_CELLS
    if law:
        if isinstance(frame, Bars):
            x, y = frame.values, law.pdf(frame.values)
            top = max(top, float(y.max()))
        elif atoms_of(law)[0].size:  # a panel has one scale, so an atom counts in its bin
            x, y = np.repeat(frame.edges, 2)[1:-1], np.repeat(frame.within_bins(law.cdf) / frame.widths, 2)
            top = max(top, float(y.max()))
        else:
            x, y, its_top = outline(law, frame, frame.low, frame.high)
            top = max(top, its_top)
        up = bottom + _MARGIN + _BAR_HEIGHT * np.where(y <= 1.1 * top, y / top, np.nan)
        curve = Mark("line", left + _MARGIN + _INNER * frame.place(x), up, THEORY, 1.5, "marginal law")
        theory = [curve._replace(shape="dots", size=3) if is_bars and isinstance(frame, Bars) else curve]
    edges = left + _MARGIN + _INNER * np.append(0, np.cumsum(frame.widths) / frame.widths.sum())
    inset = 0.1 * np.diff(edges) * is_bars
    bars = columns(
        edges[:-1] + inset, edges[1:] - inset, _BAR_HEIGHT * heights / top, "draws", bottom + _MARGIN
    )
    return [bars, *theory, Mark("text", [left + 0.85], [bottom + 0.9], INK, 9, name)]


def _ticks(frames: list[Frame], room: Callable[[str], float]) -> Ticks:
    """As many as fit. `room` is the share of a panel that a label takes."""
    places: list[float] = []
    labels: list[str] = []
    free = -np.inf
    for cell, frame in enumerate(frames):
        for most in (10, 7, 5, 4, 3):
            values, names = frame.ticks(most)
            names, at = [printable(name, 9) for name in names], _MARGIN + _INNER * frame.place(values)
            if np.diff(at).min(initial=1) > max(map(room, names), default=0):
                break
        for place, name in zip((cell + at).tolist(), names, strict=True):
            if place - 0.45 * room(name) > free:
                places, labels, free = [*places, place], [*labels, name], place + 0.45 * room(name)
    return places, labels


def pairs_drawing(
    rows: Array,
    law: Vector | None,
    wanted: Sequence[int] | None,
    axis: str,
    labels: list[str] | None,
    inches: float,
) -> Sketch:
    """The panels are the unit squares of one sketch."""
    rows, side = rows.reshape(len(rows), -1), law.matrix_side if law else 0

    def coordinate(i: int) -> Coordinate:
        values, own = rows[:, i].astype(float), law.law_of_sum([i]) if law else None
        bins = None if own and own.kind == "discrete" else int(min(max(1.5 * len(rows) ** (1 / 3), 8), 30))
        frame = labelled_bars(labels) if labels else frame_for(np.sort(values), own, bins, axis)
        return Coordinate(f"x{i // side + 1},{i % side + 1}" if side else f"x{i + 1}", values, own, frame)

    shown = [coordinate(i) for i in _chosen(rows.shape[1], side, wanted)]
    count, frames = len(shown), [each.frame for each in shown]
    pairs = list(itertools.combinations(range(count), 2))
    most = min(MOST_POINTS, _ALL_POINTS // max(len(pairs), 1))
    x, y = np.array([(i, count - 1 - j) for i in range(count) for j in range(i, count)]).T + 0.015
    boxes = segments((x, y), (x + 0.97, y), (x + 0.97, y + 0.97), (x, y + 0.97), (x, y))
    marks = [Mark("line", *boxes, MUTED, 0.5)]
    for i, each in enumerate(shown):
        marks += _marginal(i, count - 1 - i, each)
    for i, j in pairs:
        marks += _scatter(i, count - 1 - j, (shown[i], shown[j]), most, 42 * inches / count)
    distinct = side * (side + 1) // 2 or rows.shape[1]
    lost = int(np.any([np.abs(each.frame.place(each.values) - 0.5) > 0.5 + 1e-9 for each in shown], 0).sum())
    remark = joined(
        f"{count} of {distinct:,} coordinates" * (count < distinct),
        f"{most:,} points shown"
        * (max(map(_cells, frames)) > _MOST_CELLS and len(rows) > most and count > 1),
        "log axes" * any(frame.axis is not LINEAR for frame in frames),
        f"{lost:,} outside" * bool(lost),
    )

    def across(length: float) -> Ticks:
        return _ticks(frames, lambda name: (0.07 * len(name) + 0.12) * count / length)

    def up(length: float) -> Ticks:
        return _ticks(frames[:0:-1], lambda _: 0.2 * count / length)

    scales = Scale(0, count, ticks=across, grid=False), Scale(0, count, ticks=up, grid=False)
    return Sketch(*scales, marks, remark, form="panels")
