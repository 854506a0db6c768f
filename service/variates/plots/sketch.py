"""A figure as plain data: two scales and the marks between them. `svg` and `painter` each draw one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from variates.arrays import Array
from variates.plots.axis import LINEAR, Axis, Ticks

# Okabe and Ito's colours stay apart under every common kind of colour blindness.
SAMPLE, THEORY, ENVELOPE, MUTED = "#56B4E9", "#D55E00", "#009E73", "#8A8F98"
POINTS = "#1F82C0"
PAPER, INK = "paper", "ink"  # the theme's own
MOST_POINTS = 1200


class Mark(NamedTuple):
    """A NaN breaks a line. `size` is a line's width, a point's diameter or a text's height, in points."""

    shape: Literal["line", "dashes", "area", "dots", "rings", "crosses", "levels", "arrows", "text"]
    x: Array | Sequence[float]
    y: Array | Sequence[float]
    colour: str
    size: float = 0.0
    label: str = ""  # in the legend; or the text itself
    alpha: float = 1.0
    clipped: bool = True


class Scale(NamedTuple):
    low: float
    high: float
    label: str = ""
    axis: Axis = LINEAR
    ticks: Callable[[float], Ticks] | None = None  # for a length in inches, where round numbers will not do
    grid: bool = True
    whole: bool = False

    def place(self, values: Array | Sequence[float]) -> Array:
        start, stop = self.axis.forward([self.low, self.high])
        return np.asarray((self.axis.forward(np.asarray(values, float)) - start) / (stop - start))

    def marks(self, inches: float, upright: bool = False) -> Ticks:
        if self.ticks:
            return self.ticks(inches)
        for most in range(8 if upright else max(round(1.7 * inches), 8), 1, -1):
            values, labels = self.axis.ticks(self.low, self.high, most, float(self.whole))
            gap = inches * np.diff(self.place(values)).min(initial=1)
            if gap > (0.22 if upright else 0.085 * max(map(len, labels), default=0) + 0.2):
                break
        return values, labels


@dataclass
class Sketch:
    """Later marks lie over earlier ones."""

    x: Scale
    y: Scale
    marks: list[Mark]
    remark: str = ""
    right: Scale | None = None  # a second reading of the same heights
    form: Literal["plain", "panels", "shape"] = "plain"  # panels have no frame, and a shape no axes at all
    title: str = ""
    facts: list[str] = field(default_factory=list)


def printable(text: str, longest: int) -> str:
    """On one line, without the control characters that XML cannot hold."""
    text = " ".join("".join(char if char.isprintable() else " " for char in text).split())
    return text if len(text) <= longest else text[: longest - 1] + "…"


def joined(*remarks: str) -> str:
    return ", ".join(filter(None, remarks))


def segments(*corners: tuple[Array | float, Array | float]) -> tuple[Array, Array]:
    """Many short lines as one: each runs through these corners."""
    x, y = (
        np.column_stack(np.broadcast_arrays(*side, np.nan)).ravel() for side in zip(*corners, strict=True)
    )
    return x, y


def band(x: Array, low: Array, high: Array, label: str, colour: str = MUTED) -> Mark:
    x, low, high = (each[np.isfinite(low + high)] for each in (x, low, high))
    return Mark("area", np.append(x, x[::-1]), np.append(low, high[::-1]), colour, label=label, alpha=0.2)


def columns(starts: Array, stops: Array, heights: Array, label: str, floor: float = 0.0) -> Mark:
    x, y = np.column_stack([starts, starts, stops, stops]), floor + heights[:, None] * [0, 1, 1, 0]
    return Mark("area", x.ravel(), y.ravel(), SAMPLE, label=label)


def verdicts(x: Array, y: Array, accepted: Array, size: float = 3) -> list[Mark]:
    return [
        Mark("dots", x[accepted], y[accepted], POINTS, size, "accepted"),
        Mark("crosses", x[~accepted], y[~accepted], MUTED, size + 0.5, "rejected"),
    ]
