"""Where the parts of a figure go on the paper, in inches from its top left corner."""

import math
from typing import NamedTuple

from variates.contract.requests import FigureOptions
from variates.plots.sketch import INK, PAPER, Mark, Sketch, printable

FONTS = ("DejaVu Sans", "Verdana", "Arial")
LEGEND_SIZE, LEGEND_ROW, SWATCH = 9, 0.2, 0.36
_INKS = {"light": ("#FFFFFF", "#1F2933", "#E4E7EB"), "dark": ("#171B21", "#E4E7EB", "#323841")}
_MARGIN = 0.15


def text_inches(text: str, size: float) -> float:
    """A little over its width. Measuring it would take the font, and longer than all the rest."""
    return (len(text) - 0.4 * sum(char in " ijltfr.,()[]" for char in text)) * 0.63 * size / 72


class Heading(NamedTuple):
    x: float
    y: float
    text: str
    size: float
    bold: bool = False


class Sheet:
    def __init__(self, sketch: Sketch, options: FigureOptions) -> None:
        self.paper, self.ink, self.rule = _INKS[options.theme]
        width = self.width = options.width
        self.height = max(0.6 * width, 3.7) if sketch.form == "plain" else max(0.72 * width, 4.4)
        self.headings = _headings(options.title or sketch.title, sketch.facts, width)
        self.legend = _legend_rows(sketch.marks, width)
        self.tick_size = 10 if sketch.form == "plain" else 8
        below = {"plain": 0.62, "panels": 0.34, "shape": 0.08}[sketch.form]
        self.top, self.bottom = 0.78, self.height - below - LEGEND_ROW * len(self.legend) - 0.04
        self.y_ticks = sketch.y.marks(self.bottom - self.top, upright=True)
        self.tick_width = max((text_inches(label, self.tick_size) for label in self.y_ticks[1]), default=0)
        self.left = max(self.tick_width, 0.35) + (0.45 if sketch.y.label else 0.2)
        self.right = width - (0.8 if sketch.right else 0.25)
        if sketch.form == "shape":
            ratio = (sketch.x.high - sketch.x.low) / (sketch.y.high - sketch.y.low)
            across = min((self.bottom - self.top) * ratio, width - 0.1)
            self.left, self.right, self.bottom = (
                (width - across) / 2,
                (width + across) / 2,
                self.top + across / ratio,
            )
        values, labels = sketch.x.marks(self.right - self.left)
        centres = self.left + sketch.x.place(values) * (self.right - self.left)
        fit = [
            i for i, label in enumerate(labels) if centres[i] + text_inches(label, self.tick_size) / 2 < width
        ]
        self.x_ticks = [values[i] for i in fit], [labels[i] for i in fit]

    def colour(self, mark: Mark) -> str:
        return {PAPER: self.paper, INK: self.ink}.get(mark.colour, mark.colour)


def _headings(title: str, facts: list[str], width: float) -> list[Heading]:
    """The title shrinks before it is cut. The facts take two lines at most."""
    room, title = width - 2 * _MARGIN, printable(title, 200)
    if len(title) > 118 * room / 8.5:
        title = title.replace(" = ", "=")
    size = min(max(118 * room / max(len(title), 1), 8.5), 12)
    longest = int(15.5 * room)
    fitting = max(k for k in range(len(facts) + 1) if len(" · ".join(facts[:k])) <= longest) or 1
    lines = [printable(" · ".join(part), longest) for part in (facts[:fitting], facts[fitting:]) if part]
    return [
        Heading(_MARGIN, 0.28, printable(title, int(118 * room / size + 1e-9)), size, bold=True),
        *(Heading(_MARGIN, 0.48 + 0.16 * number, line, 8.5) for number, line in enumerate(lines)),
    ]


def entry_inches(mark: Mark) -> float:
    return SWATCH + text_inches(mark.label, LEGEND_SIZE) + 0.18


def _legend_rows(marks: list[Mark], width: float) -> list[list[Mark]]:
    entries = list({mark.label: mark for mark in marks if mark.label and mark.shape != "text"}.values())
    for count in range(1, len(entries) + 1):
        length = math.ceil(len(entries) / count)
        rows = [entries[start : start + length] for start in range(0, len(entries), length)]
        if length == 1 or all(sum(map(entry_inches, row)) <= width for row in rows):
            return rows
    return []
