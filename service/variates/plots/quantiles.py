"""Figures from the sorted sample: Q-Q plots and the empirical CDF."""

import math

import numpy as np
from matplotlib.axes import Axes
from scipy import special

from variates.analysis.fit import counter_of
from variates.analysis.shape import qq_ranks
from variates.analysis.summary import sample_quantile
from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.montecarlo.compare import paired_quantiles
from variates.plots.axis import LINEAR, Axis
from variates.plots.canvas import MUTED, POINTS, THEORY, Drawing, set_axis
from variates.plots.curves import cdf_curve
from variates.plots.frame import Spread, check_range, padded

_BAND = 0.05


def _band_probabilities(ranks: Array, n: int) -> tuple[Array, Array]:
    """The kth smallest of n uniforms is beta(k, n + 1 − k)."""
    low, high = (special.betaincinv(ranks + 1, n - ranks, p) for p in (_BAND / 2, 1 - _BAND / 2))
    return low, high


def _qq(
    x: Array, y: Array, line: Array, band: tuple[Array, Array], labels: tuple[str, str, str], wanted: str
) -> Drawing:
    check_range(*x[[0, -1]], *y[[0, -1]])
    low, high = float(min(y[0], line[0])), float(max(y[-1], line[-1]))
    if wanted == "auto":  # heavy tails would leave every point but a few in one corner
        wanted = "log" if high - low > 60 * np.ptp(np.quantile(y, [0.4, 0.6])) > 0 else "linear"
    axis = Spread.of_sample(y)._replace(far=(low, high)).axis(wanted)
    across = axis if labels[2] == "y = x" else LINEAR
    limits = padded(*across.within(x[0], x[-1]), axis=across), padded(*axis.within(low, high), 0.06, axis)

    def draw(axes: Axes) -> None:
        set_axis(axes, across, *limits[0])
        set_axis(axes, axis, *limits[1], side="y")
        axes.plot(x, y, "o", color=POINTS, markersize=3.5, markeredgewidth=0, label="quantiles", zorder=3)
        axes.plot(x, line, color=THEORY, linewidth=1.5, label=labels[2])
        axes.fill_between(
            x, *np.clip(band, *limits[1]), color=MUTED, alpha=0.22, linewidth=0, label="95% pointwise band"
        )
        axes.set(xlabel=labels[0], ylabel=labels[1])

    return draw, "logarithmic tails" * (axis is not LINEAR)


def qq_against_law(ordered: Array, law: Univariate, axis: str) -> Drawing:
    ranks = qq_ranks(ordered.size)
    x, (low, high) = law.quantile((ranks + 0.5) / ordered.size), _band_probabilities(ranks, ordered.size)
    labels = ("theoretical quantiles", "sample quantiles", "y = x")
    return _qq(x, ordered[ranks], x, (law.quantile(low), law.quantile(high)), labels, axis)


def qq_against_normal(ordered: Array, axis: str) -> Drawing:
    """The line runs through the quartiles, as R's qqline does."""
    ranks = qq_ranks(ordered.size)
    q1, q3 = sample_quantile(ordered, 0.25), sample_quantile(ordered, 0.75)

    def on_line(p: Array) -> Array:
        return q1 / 2 + q3 / 2 + (q3 - q1) / (2 * special.ndtri(0.75)) * special.ndtri(p)

    p, (low, high) = (ranks + 0.5) / ordered.size, _band_probabilities(ranks, ordered.size)
    labels = ("standard normal quantiles", "sample quantiles", "line through the quartiles")
    return _qq(special.ndtri(p), ordered[ranks], on_line(p), (on_line(low), on_line(high)), labels, axis)


def qq_against_sample(ordered: Array, other: Array, names: tuple[str, str], axis: str) -> Drawing:
    pairs = paired_quantiles(ordered, other)
    p, x = pairs["probabilities"], np.array(pairs["b"])
    reach = special.ndtri(1 - _BAND / 2) * np.sqrt(
        (p * (1 - p) + 1 / other.size) * (1 / ordered.size + 1 / other.size)
    )
    low, high = (
        np.array([sample_quantile(other, q) for q in np.clip(p + side, 0, 1)]) for side in (-reach, reach)
    )
    return _qq(x, np.array(pairs["a"]), x, (low, high), (names[1], names[0], "y = x"), axis)


def view_of(spread: Spread, wanted: str) -> tuple[Axis, float, float]:
    """The axis and its ends, for a figure with no bins."""
    axis = spread.axis(wanted)
    low, high = spread.range_on(axis)
    half = 0.5 * (spread.whole and axis is LINEAR)
    return axis, *padded(low - half, high + half, axis=axis)


def ecdf_drawing(ordered: Array, law: Univariate | None, wanted: str) -> Drawing:
    n = ordered.size
    axis, low, high = view_of(Spread.of_law(law, n) if law else Spread.of_sample(ordered), wanted)
    x = np.union1d([low, high], np.clip(ordered[np.linspace(0, n - 1, min(n, 400)).astype(int)], low, high))
    shares, curve = counter_of(ordered)(x) / n, cdf_curve(law, low, high, axis) if law else None
    reach = math.sqrt(math.log(2 / _BAND) / (2 * n))  # Dvoretzky, Kiefer and Wolfowitz

    def draw(axes: Axes) -> None:
        set_axis(axes, axis, low, high)
        axes.step(x, shares, where="post", color=POINTS, linewidth=2.4, label="empirical CDF")
        if curve:
            axes.plot(*curve, color=THEORY, linewidth=1.4, linestyle="--", label="true CDF")
        band = np.clip([shares - reach, shares + reach], 0, 1)
        axes.fill_between(
            x, band[0], band[1], step="post", color=MUTED, alpha=0.22, linewidth=0, label="95% band"
        )
        axes.set(ylim=(-0.02, 1.02), xlabel="x", ylabel="P(X ≤ x)")

    return draw, axis.remark
