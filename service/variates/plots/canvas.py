"""The sheet that every figure is drawn on: its style, its size, and its bytes."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation

from variates.arrays import Array, Json
from variates.contract.requests import FigureOptions
from variates.exclusive import LOCK
from variates.plots.axis import LINEAR, Axis, FromEnds

# Okabe and Ito's colours stay apart under every common kind of colour blindness.
SAMPLE, THEORY, ENVELOPE, MUTED = "#56B4E9", "#D55E00", "#009E73", "#8A8F98"
POINTS = "#1F82C0"
MOST_POINTS = 1200
_INKS = {"light": ("#FFFFFF", "#1F2933", "#E4E7EB"), "dark": ("#171B21", "#E4E7EB", "#323841")}
_METADATA: dict[str, Json] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None, "Creator": "variates", "Producer": None},
    "png": {"Software": "variates"},
}
Draw: TypeAlias = Callable[[Axes], None]  # only draws: the computing is done before the lock is taken
Drawing: TypeAlias = tuple[Draw, str]  # and a remark for the subtitle


class Picture(NamedTuple):
    title: str
    subtitle: str
    draw: Draw
    square: bool = False


def _style(theme: str) -> Json:
    paper, ink, rule = _INKS[theme]
    coloured = ("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor")
    return dict.fromkeys(coloured, ink) | {
        "figure.facecolor": paper,
        "axes.facecolor": paper,
        "axes.edgecolor": MUTED,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titley": 1.0,  # or it is found by measuring every tick, though there is no title
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.formatter.limits": (-4, 6),
        "grid.color": rule,
        "grid.linewidth": 0.6,
        "xtick.color": MUTED,
        "ytick.color": MUTED,
        "font.size": 10,
        "font.family": "sans-serif",
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
        "text.parse_math": False,  # a caller's $ stays a $
        "text.usetex": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "variates",  # the same request gives the same bytes
    }


def printable(text: str, longest: int) -> str:
    """On one line, without the control characters that XML cannot hold."""
    text = " ".join("".join(char if char.isprintable() else " " for char in text).split())
    return text if len(text) <= longest else text[: longest - 1] + "…"


def joined(*remarks: str) -> str:
    return ", ".join(filter(None, remarks))


def set_axis(axes: Axes, axis: Axis, low: float, high: float, side: str = "x") -> None:
    if axis is not LINEAR:
        scale = axes.set_xscale if side == "x" else axes.set_yscale
        scale("log") if axis == FromEnds() else scale("function", functions=(axis.forward, axis.back))
        axes.minorticks_off()
        inches = axes.figure.bbox.width / axes.figure.dpi
        most = max(int(1.3 * inches), 5) if side == "x" else 7
        (axes.xaxis if side == "x" else axes.yaxis).set_ticks(*axis.ticks(low, high, most))
    axes.set(**{f"{side}lim": (low, high)})


def dots(axes: Axes, x: Array, y: Array, size: float, label: str = "", alpha: float = 0.4) -> None:
    """As a few paths of round-ended specks, which are drawn much faster than markers and still pile up."""
    for layer in range(layers := 4 if alpha < 0.5 else 1):
        xs, ys = x[layer::layers, None] + [0, 1e-4, np.nan], y[layer::layers, None] + [0, 0, np.nan]
        style: Json = {"linewidth": size, "solid_capstyle": "round", "alpha": alpha, "snap": False}
        axes.plot(xs.ravel(), ys.ravel(), color=POINTS, **style)[0].get_path().should_simplify = False
    if label:
        axes.plot([], [], "o", color=POINTS, markersize=4, markeredgewidth=0, label=label)


def _make_room_for_ticks(axes: Axes, width: float) -> None:
    """By counting letters, since matplotlib's way is to lay every label out once more."""
    labels = axes.yaxis.get_major_formatter().format_ticks(list(axes.get_yticks()))
    letters = 0.09 * max(map(len, labels), default=0)
    place, extra = axes.get_position(), max(letters - 0.4, 0) / width
    axes.set_position((place.x0 + extra, place.y0, place.width - extra, place.height))
    for axis, (x, y), (dx, dy) in (
        (axes.xaxis, (0.5, 0), (0, -0.3)),
        (axes.yaxis, (0, 0.5), (-0.17 - letters, 0)),
    ):
        axis.set_label_coords(x, y, axes.transAxes + ScaledTranslation(dx, dy, axes.figure.dpi_scale_trans))


def _lines(subtitle: str, longest: int) -> list[str]:
    """At most two, parted between its facts."""
    facts = subtitle.split(" · ")
    fitting = max((k for k in range(len(facts) + 1) if len(" · ".join(facts[:k])) <= longest), default=0) or 1
    return [printable(" · ".join(part), longest) for part in (facts[:fitting], facts[fitting:]) if part]


@contextmanager
def _styled(theme: str) -> Iterator[None]:
    # matplotlib's settings and fonts, and the filters of warnings, are shared by all threads.
    with LOCK, matplotlib.rc_context(_style(theme)), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


class _Shown(Figure):
    def _repr_png_(self) -> bytes:
        """For notebooks that have not loaded pyplot."""
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=100)
        return buffer.getvalue()


def compose(picture: Picture, options: FigureOptions) -> Figure:
    width = options.width
    height, narrow = (
        max((0.78 if picture.square else 0.6) * width, 4.4 if picture.square else 3.7),
        width < 5.5,
    )
    with _styled(options.theme):
        figure = _Shown(figsize=(width, height), dpi=150)
        # Fixed margins, in inches: automatic layout would draw everything twice.
        left, bottom, top = 0.8, 1.05 if narrow else 0.88, 0.78
        left, bottom = (0.55, 0.62) if picture.square else (left, bottom)
        axes = figure.add_axes(
            (left / width, bottom / height, 1 - (left + 0.25) / width, 1 - (bottom + top) / height)
        )
        axes.xaxis.set_major_locator(MaxNLocator(4 if narrow else 8, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        picture.draw(axes)
        _make_room_for_ticks(axes, width)
        title = printable(options.title or picture.title, 200)
        size = min(max(118 * (width - 0.3) / max(len(title), 1), 8.5), 12)
        figure.text(
            0.15 / width,
            1 - 0.28 / height,
            printable(title, int(118 * (width - 0.3) / size)),
            size=size,
            weight="bold",
        )
        for number, line in enumerate(_lines(picture.subtitle, int(15.5 * (width - 0.3)))):
            figure.text(0.15 / width, 1 - (0.48 + 0.16 * number) / height, line, size=8.5)
        figure.legend(
            loc="lower center",
            ncols=2 if narrow else 4,
            frameon=False,
            fontsize=9,
            borderaxespad=0.1,
            columnspacing=1.4,
        )
    return figure


def render(picture: Picture, options: FigureOptions) -> bytes:
    with _styled(options.theme):
        figure, buffer = compose(picture, options), io.BytesIO()
        quicker: Json = {"pil_kwargs": {"compress_level": 2}} if options.format == "png" else {}
        figure.savefig(buffer, format=options.format, metadata=_METADATA[options.format], **quicker)
    return buffer.getvalue()
