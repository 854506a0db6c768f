"""Where the draws fall: histogram, bars against a mass function, or a scatter of two coordinates."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from variates.analysis.fit import counter_of
from variates.analysis.shape import bin_ends, frequency_values, histogram_edges, sample_edges, sample_range
from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.plots.canvas import MOST_POINTS, POINTS, SAMPLE, THEORY, check_range, padded, printable

Drawing: TypeAlias = tuple[Callable[[Axes], None], str]  # and a remark for the subtitle
_MOST_BARS = 60


def outside(count: int) -> str:
    return f"{count:,} outside the frame" if count else ""


def density_curve(law: Univariate, low: float, high: float) -> tuple[Array, Array]:
    """Evenly spaced points, and more where the mass is."""
    x = np.union1d(
        np.linspace(low, high, 300), np.clip(law.quantile(np.linspace(0.005, 0.995, 150)), low, high)
    )
    y = law.pdf(x)
    return x, np.where(y < 1e300, y, np.nan)


def histogram_drawing(ordered: Array, law: Univariate | None, bins: int | None, label: str) -> Drawing:
    n = ordered.size
    if law and law.kind == "discrete":
        values = frequency_values(law, n, None)
        listed = law.atoms() is not None or np.all(np.diff(values) == 1)
        if law.labels or (listed and values.size <= _MOST_BARS and not bins):
            return _bars(ordered, law, values[:_MOST_BARS])
    edges = histogram_edges(law, n, bins) if law else sample_edges(ordered, bins)
    limits = padded(edges[0], edges[-1])
    counts = np.diff(counter_of(ordered)(bin_ends(edges)))
    heights = counts / n / np.diff(edges)
    averages = np.diff(law.cdf(bin_ends(edges))) / np.diff(edges) if law else heights
    top = max(heights.max(), averages.max()) or 1.0
    curve = density_curve(law, edges[0], edges[-1]) if law and law.kind == "continuous" else None
    if curve:  # a pole leaves the frame rather than flatten the bars
        top = max(top, min(np.nanmax(curve[1], initial=0.0), 1.5 * top))
    check_range(top)

    def draw(axes: Axes) -> None:
        axes.stairs(heights, edges, fill=True, color=SAMPLE, label=label)
        axes.vlines(
            edges[1:-1], 0, np.minimum(heights[1:], heights[:-1]), color=axes.get_facecolor(), linewidth=0.5
        )
        if curve:
            axes.plot(
                curve[0],
                np.minimum(curve[1], 2 * top),
                color=THEORY,
                linewidth=2,
                label="density" if label == "draws" else "normal limit",
            )
        elif law:
            axes.stairs(averages, edges, color=THEORY, linewidth=1.8, label="mass function")
        axes.set(
            xlim=limits, ylim=(0, 1.06 * top), xlabel="x" if label == "draws" else "mean", ylabel="density"
        )

    return draw, outside(n - int(counts.sum()))


def _bars(ordered: Array, law: Univariate, values: Array) -> Drawing:
    at_most = counter_of(ordered)
    counts, masses = at_most(values) - at_most(np.nextafter(values, -np.inf)), law.pdf(values)
    names = None
    if law.atoms() is not None:
        names = [law.labels[int(k) - 1] if law.labels else f"{k:.4g}" for k in values]
    draw, _ = bars_drawing(
        values if names is None else np.arange(values.size), counts / ordered.size, masses, names
    )
    return draw, outside(ordered.size - int(counts.sum()))


def bars_drawing(places: Array, shares: Array, masses: Array | None, names: list[str] | None) -> Drawing:
    places, shares = places[:_MOST_BARS], shares[:_MOST_BARS]

    def draw(axes: Axes) -> None:
        left = places[:, None] + np.array([-0.4, 0.4])
        heights = np.column_stack([shares, np.zeros(places.size)]).ravel()[:-1]
        axes.stairs(heights, left.ravel(), fill=True, color=SAMPLE, label="observed")
        if masses is not None:
            size = 5 if places.size < 30 else 3.5
            axes.plot(places, masses, "o", color=THEORY, markersize=size, label="mass function")
        axes.xaxis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
        if names:
            step = -(-places.size // 10)
            room = max(int(10 * axes.figure.bbox.width / axes.figure.dpi * step / places.size), 4)
            axes.set_xticks(places[::step], [printable(name, room) for name in names[: places.size : step]])
        axes.grid(False, axis="x")
        axes.set(
            xlim=(places[0] - 0.8, places[-1] + 0.8), ylim=(0, None), xlabel="value", ylabel="probability"
        )

    return draw, f"first {_MOST_BARS} labels shown" * (len(names or ()) > _MOST_BARS)


def scatter_drawing(rows: Array, whole: bool) -> Drawing:
    pairs = rows[:, :2].astype(float)
    shown = pairs[:MOST_POINTS]
    limits = [padded(*sample_range(np.sort(column)), 0.06) for column in shown.T]
    points, counts = np.unique(shown, axis=0, return_counts=True)
    hidden = sum(
        (column < low) | (column > high) for column, (low, high) in zip(shown.T, limits, strict=True)
    )

    def draw(axes: Axes) -> None:
        if whole:
            axes.scatter(
                points[:, 0],
                points[:, 1],
                s=60 * counts / max(counts.max(), 5),
                color=POINTS,
                alpha=0.75,
                linewidths=0,
                label="draws, by frequency",
            )
        else:
            axes.plot(*shown.T, "o", color=POINTS, alpha=0.45, markersize=3, markeredgewidth=0, label="draws")
        axes.set(xlim=limits[0], ylim=limits[1], xlabel="x1", ylabel="x2")

    remarks = (
        f"first {MOST_POINTS:,} shown" * (len(rows) > MOST_POINTS),
        outside(int(np.count_nonzero(hidden))),
    )
    return draw, ", ".join(filter(None, remarks))
