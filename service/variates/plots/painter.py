"""A sketch as a matplotlib figure, and from that as PNG or PDF."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from variates.arrays import Json
from variates.contract.requests import FigureOptions
from variates.plots.axis import LINEAR, FromEnds, Ticks
from variates.plots.sheet import FONTS, LEGEND_SIZE, Sheet
from variates.plots.sketch import MUTED, Mark, Scale, Sketch
from variates.runtime.lock import LOCK

_SAVING: dict[str, Json] = {
    "pdf": {"metadata": {"CreationDate": None, "Creator": "variates", "Producer": None}},
    "png": {"metadata": {"Software": "variates"}, "pil_kwargs": {"compress_level": 2}},
}
_MARKERS: dict[str, Json] = {
    "dots": {"marker": "o", "markeredgewidth": 0},
    "rings": {"marker": "o", "markerfacecolor": "none"},
    "crosses": {"marker": "x", "markeredgewidth": 0.8},
    "levels": {"marker": "_", "markeredgewidth": 2},
    "arrows": {"marker": ">"},
}


def _style(sheet: Sheet) -> Json:
    coloured = ("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor")
    return dict.fromkeys(coloured, sheet.ink) | {
        "figure.facecolor": sheet.paper,
        "axes.facecolor": sheet.paper,
        "axes.edgecolor": MUTED,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titley": 1.0,  # or it is found by measuring every tick, though there is no title
        "axes.axisbelow": True,
        "axes.formatter.limits": (-4, 6),
        "grid.color": sheet.rule,
        "grid.linewidth": 0.6,
        "xtick.color": MUTED,
        "ytick.color": MUTED,
        "xtick.labelsize": sheet.tick_size,
        "ytick.labelsize": sheet.tick_size,
        "font.size": 10,
        "font.family": "sans-serif",
        "font.sans-serif": list(FONTS),
        "text.parse_math": False,  # a caller's $ stays a $
        "text.usetex": False,
    }


@contextmanager
def _styled(sheet: Sheet) -> Iterator[None]:
    # matplotlib's settings and fonts, and the filters of warnings, are shared by all threads.
    with LOCK, matplotlib.rc_context(_style(sheet)), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


class _Shown(Figure):
    def _repr_png_(self) -> bytes:
        """For notebooks that have not loaded pyplot."""
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=100)
        return buffer.getvalue()


def _set_scale(axes: Axes, side: str, scale: Scale, ticks: Ticks) -> None:
    """In the data's own units, so that a caller can draw more on the figure."""
    own, set_kind = (axes.xaxis, axes.set_xscale) if side == "x" else (axes.yaxis, axes.set_yscale)
    if scale.axis == FromEnds():
        set_kind("log")
    elif scale.axis is not LINEAR:
        set_kind("function", functions=(scale.axis.forward, scale.axis.back))
    if scale.axis is LINEAR and not scale.ticks:
        own.set_major_locator(MaxNLocator(len(ticks[0]) + 1, steps=[1, 2, 5, 10], integer=scale.whole))
    else:
        own.set_ticks(*ticks)
        own.set_ticks([], minor=True)
    own.grid(scale.grid)
    axes.set(**{f"{side}lim": (scale.low, scale.high), f"{side}label": scale.label})


def _draw(axes: Axes, mark: Mark, colour: str) -> None:
    style: Json = {"color": colour, "alpha": mark.alpha, "clip_on": mark.clipped, "zorder": 3}
    if mark.shape == "text":
        weight = "bold" if mark.size > 8 else "normal"
        axes.text(mark.x[0], mark.y[0], mark.label, size=mark.size, weight=weight, ha="center", va="center")
    elif mark.shape == "area":
        axes.fill(mark.x, mark.y, linewidth=0, label=mark.label, **style)
    elif mark.shape in _MARKERS:
        style |= _MARKERS[mark.shape]
        axes.plot(mark.x, mark.y, linestyle="", markersize=mark.size, label=mark.label, **style)
    else:
        dashes = "--" if mark.shape == "dashes" else "-"
        axes.plot(mark.x, mark.y, dashes, linewidth=mark.size, label=mark.label, **style)


def as_figure(sketch: Sketch, options: FigureOptions) -> Figure:
    sheet = Sheet(sketch, options)
    width, height = sheet.width, sheet.height
    with _styled(sheet):
        figure = _Shown(figsize=(width, height), dpi=150)
        size = (sheet.right - sheet.left) / width, (sheet.bottom - sheet.top) / height
        axes = figure.add_axes((sheet.left / width, 1 - sheet.bottom / height, *size))
        _set_scale(axes, "x", sketch.x, sheet.x_ticks)
        _set_scale(axes, "y", sketch.y, sheet.y_ticks)
        for mark in sketch.marks:
            _draw(axes, mark, sheet.colour(mark))
        if sketch.right:
            twin = axes.twinx()
            _set_scale(twin, "y", sketch.right, sketch.right.marks(sheet.bottom - sheet.top, upright=True))
            twin.spines["right"].set_visible(True)
        if sketch.form != "plain":
            axes.spines[:].set_visible(False)
        if sketch.form == "shape":
            axes.set_axis_off()
        for x, y, text, points, bold in sheet.headings:
            figure.text(x / width, 1 - y / height, text, size=points, weight="bold" if bold else "normal")
        if sheet.legend:
            handles, labels = axes.get_legend_handles_labels()
            entries = dict(zip(labels, handles, strict=True))
            look: Json = {"frameon": False, "fontsize": LEGEND_SIZE, "borderaxespad": 0, "columnspacing": 1.0}
            figure.legend(entries.values(), entries, loc="lower center", ncols=len(sheet.legend[0]), **look)
    return figure


def as_file(sketch: Sketch, options: FigureOptions) -> bytes:
    with _styled(Sheet(sketch, options)):
        buffer = io.BytesIO()
        as_figure(sketch, options).savefig(buffer, format=options.format, **_SAVING[options.format])
    return buffer.getvalue()
