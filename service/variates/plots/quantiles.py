"""Figures from the sorted sample: Q-Q plots and the empirical CDF."""

import math

import numpy as np
from scipy import special

from variates.analysis.fit import counter_of
from variates.analysis.shape import qq_ranks
from variates.analysis.summary import sample_quantile
from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.montecarlo.compare import paired_quantiles
from variates.plots.axis import LINEAR
from variates.plots.curves import cdf_curve
from variates.plots.frame import Spread, check_range, padded, view_of
from variates.plots.sketch import POINTS, THEORY, Mark, Scale, Sketch, band

_BAND = 0.05


def _band_probabilities(ranks: Array, n: int) -> tuple[Array, Array]:
    """The kth smallest of n uniforms is beta(k, n + 1 − k)."""
    low, high = (special.betaincinv(ranks + 1, n - ranks, p) for p in (_BAND / 2, 1 - _BAND / 2))
    return low, high


def _qq(
    x: Array, y: Array, line: Array, edges: tuple[Array, Array], labels: tuple[str, str, str], wanted: str
) -> Sketch:
    check_range(*x[[0, -1]], *y[[0, -1]])
    low, high = float(min(y[0], line[0])), float(max(y[-1], line[-1]))
    if wanted == "auto":  # heavy tails would leave every point but a few in one corner
        wanted = "log" if high - low > 60 * np.ptp(np.quantile(y, [0.4, 0.6])) > 0 else "linear"
    axis = Spread.of_sample(y)._replace(far=(low, high)).axis(wanted)
    across = axis if labels[2] == "y = x" else LINEAR
    up = Scale(*padded(*axis.within(low, high), 0.06, axis), labels[1], axis)
    marks = [
        Mark("line", x, line, THEORY, 1.5, labels[2]),
        band(x, np.clip(edges[0], *up[:2]), np.clip(edges[1], *up[:2]), "95% pointwise band"),
        Mark("dots", x, y, POINTS, 3.5, "quantiles"),
    ]
    along = Scale(*padded(*across.within(x[0], x[-1]), axis=across), labels[0], across)
    return Sketch(along, up, marks, "logarithmic tails" * (axis is not LINEAR))


def qq_against_law(ordered: Array, law: Univariate, axis: str) -> Sketch:
    ranks = qq_ranks(ordered.size)
    x, (low, high) = law.quantile((ranks + 0.5) / ordered.size), _band_probabilities(ranks, ordered.size)
    labels = ("theoretical quantiles", "sample quantiles", "y = x")
    return _qq(x, ordered[ranks], x, (law.quantile(low), law.quantile(high)), labels, axis)


def qq_against_normal(ordered: Array, axis: str) -> Sketch:
    """The line runs through the quartiles, as R's qqline does."""
    ranks = qq_ranks(ordered.size)
    q1, q3 = sample_quantile(ordered, 0.25), sample_quantile(ordered, 0.75)

    def on_line(p: Array) -> Array:
        return q1 / 2 + q3 / 2 + (q3 - q1) / (2 * special.ndtri(0.75)) * special.ndtri(p)

    p, (low, high) = (ranks + 0.5) / ordered.size, _band_probabilities(ranks, ordered.size)
    labels = ("standard normal quantiles", "sample quantiles", "line through the quartiles")
    return _qq(special.ndtri(p), ordered[ranks], on_line(p), (on_line(low), on_line(high)), labels, axis)


def qq_against_sample(ordered: Array, other: Array, names: tuple[str, str], axis: str) -> Sketch:
    pairs = paired_quantiles(ordered, other)
    p, x = pairs["probabilities"], np.array(pairs["b"])
    reach = special.ndtri(1 - _BAND / 2) * np.sqrt(
        (p * (1 - p) + 1 / other.size) * (1 / ordered.size + 1 / other.size)
    )
    low, high = (
        np.array([sample_quantile(other, q) for q in np.clip(p + side, 0, 1)]) for side in (-reach, reach)
    )
    return _qq(x, np.array(pairs["a"]), x, (low, high), (names[1], names[0], "y = x"), axis)


def ecdf_drawing(ordered: Array, law: Univariate | None, wanted: str) -> Sketch:
    n = ordered.size
    spread = Spread.of_law(law, n) if law else Spread.of_sample(ordered)
    axis, low, high = view_of(spread, wanted)
    x = np.union1d([low, high], np.clip(ordered[np.linspace(0, n - 1, min(n, 400)).astype(int)], low, high))
    shares, curve = counter_of(ordered)(x) / n, cdf_curve(law, low, high, axis) if law else None
    reach = math.sqrt(math.log(2 / _BAND) / (2 * n))  # Dvoretzky, Kiefer and Wolfowitz

    x, shares = np.repeat(x, 2)[1:], np.repeat(shares, 2)[:-1]  # in steps
    marks = [
        Mark("line", x, shares, POINTS, 2.4, "empirical CDF"),
        *([Mark("dashes", *curve, THEORY, 1.4, "true CDF")] if curve else ()),
        band(x, np.maximum(shares - reach, 0), np.minimum(shares + reach, 1), "95% band"),
    ]
    return Sketch(
        Scale(low, high, "x", axis, whole=spread.whole), Scale(-0.02, 1.02, "P(X ≤ x)"), marks, axis.remark
    )
