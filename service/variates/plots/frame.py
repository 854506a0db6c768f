"""The range, the axis and the bins that show one variable. Every figure and the playground share them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from variates.analysis.fit import Counter, counter_of
from variates.analysis.shape import (
    bin_ends,
    frequency_values,
    histogram_edges,
    readable_range,
    sample_edges,
    sample_range,
)
from variates.arrays import Array, Numeric
from variates.distributions.base.univariate import Univariate
from variates.errors import InvalidRequest
from variates.plots.axis import LINEAR, Axis, FromCentre, FromEnds, Ticks

MOST_BARS = 60
_LEVELS = (np.arange(200) + 0.5) / 200
# The share of the draws that one bar of 40 holds, or that lies outside them all; and a fall in it.
_CROWDED, _WORTHWHILE = 0.4, 0.15
_LARGEST_PLOTTED = 1e300


def check_range(*values: float) -> None:
    if not all(abs(value) < _LARGEST_PLOTTED for value in values):
        raise InvalidRequest("These values are too large to draw. Use a smaller scale.", field="params")


def padded(low: float, high: float, share: float = 0.03, axis: Axis = LINEAR) -> tuple[float, float]:
    check_range(low, high)
    low, high = axis.forward([low, high]).tolist()
    margin = share * (high - low) if high - low > 1e-13 * abs(high) + 1e-280 else max(abs(high) / 100, 0.5)
    low, high = axis.back([low - margin, high + margin]).tolist()
    return low, high


class Spread(NamedTuple):
    """What the choice of an axis needs to know, of a law or of a sample."""

    typical: Array  # evenly spaced quantiles
    linear: tuple[float, float]  # what a linear axis would show
    far: tuple[float, float]  # what a log axis has room for
    support: tuple[float, float]
    whole: bool

    @classmethod
    def of_law(cls, law: Univariate, n: int) -> "Spread":
        tail = min(max(0.25 / n, 5e-4), 0.005)
        low, high = law.quantile([tail, 1 - tail]).tolist()
        return cls(law.quantile(_LEVELS), readable_range(law, n), (low, high), law.support, law.whole_numbers)

    @classmethod
    def of_sample(cls, ordered: Array) -> "Spread":
        skipped = ordered.size // 2000
        support = (0.0 if ordered[0] >= 0 else -math.inf, 1.0 if ordered[-1] <= 1 else math.inf)
        far = float(ordered[skipped]), float(ordered[-1 - skipped])
        typical = ordered[(_LEVELS * ordered.size).astype(int)]
        return cls(typical, sample_range(ordered), far, support, not np.any(ordered % 1))

    def range_on(self, axis: Axis) -> tuple[float, float]:
        if axis is LINEAR:
            return self.linear
        far, ends = axis.forward(self.far), axis.forward(self.support)
        low, high = np.where(np.abs(ends - far) < 0.01 * np.ptp(far), self.support, self.far).tolist()
        return axis.within(low - 0.5 * self.whole, high + 0.5 * self.whole)

    def crowding(self, axis: Axis) -> float:
        edges = bin_ends(axis.between(*self.range_on(axis), 41))
        counts = np.diff(np.searchsorted(self.typical, edges, "right"))
        return float(1 - (counts.sum() - counts.max(initial=0)) / _LEVELS.size)

    def log_axes(self) -> Iterator[Axis]:
        """The more familiar first."""
        lower, upper = self.support
        if lower >= 0 and (self.far[0] > 0 or not self.whole):
            yield FromEnds()
        if not self.whole:
            ends = ((lower, math.inf), (-math.inf, upper), (lower, upper))
            yield from (FromEnds(*pair) for pair in ends if any(map(math.isfinite, pair)))
        for centre in (0.0, float(f"{self.typical[_LEVELS.size // 2]:.3g}")):
            gaps = np.abs(self.typical[self.typical != centre] - centre)
            near = float(np.clip(np.quantile(gaps, 0.2, method="lower"), 1e-290, 1e290)) if gaps.size else 1.0
            yield FromCentre(centre, 1.0 if self.whole else 10.0 ** math.ceil(math.log10(near)))

    def axis(self, wanted: str) -> Axis:
        if wanted == "linear" or (wanted == "auto" and self.crowding(LINEAR) <= _CROWDED):
            return LINEAR
        crowdings = {axis: self.crowding(axis) for axis in self.log_axes() if np.ptp(self.range_on(axis)) > 0}
        least = min(crowdings.values(), default=1.0)
        if wanted == "auto" and least > self.crowding(LINEAR) - _WORTHWHILE:
            return LINEAR  # no axis parts draws of one value
        return next((axis for axis, crowding in crowdings.items() if crowding < least + _WORTHWHILE), LINEAR)


class Frame:
    """Bins between `edges`."""

    def __init__(self, edges: Array, axis: Axis = LINEAR, whole: bool = False) -> None:
        check_range(edges[0], edges[-1])
        self.edges, self.axis, self.whole = edges, axis, whole
        self.low, self.high = float(edges[0]), float(edges[-1])
        self.widths = np.diff(axis.forward(edges))

    def place(self, x: Numeric) -> Array:
        """0 at the first edge and 1 at the last."""
        return np.asarray((self.axis.forward(x) - self.axis.forward(self.low)) / self.widths.sum())

    def within_bins(self, at_most: Counter) -> Array:
        return np.diff(at_most(bin_ends(self.edges)))

    def ticks(self, most: int) -> Ticks:
        return self.axis.ticks(self.low, self.high, most, finest=float(self.whole))


class Bars(Frame):
    """A bar for each value. With `names` they stand evenly, at 0, 1, …, whatever the values are."""

    def __init__(self, values: Array, names: list[str] | None = None) -> None:
        self.values, self.names = values, names
        self.middles = values if names is None else np.arange(values.size, dtype=float)
        super().__init__(np.append(self.middles, self.middles[-1] + 1) - 0.5, whole=True)

    def position(self, x: Numeric) -> Array:
        """On the axis."""
        if self.names is None:
            return np.asarray(x, float)
        return np.asarray(np.interp(x, self.values, self.middles, left=-1, right=self.values.size))

    def place(self, x: Numeric) -> Array:
        return super().place(self.position(x))

    def within_bins(self, at_most: Counter) -> Array:
        return np.asarray(at_most(self.values) - at_most(np.nextafter(self.values, -np.inf)))

    def ticks(self, most: int) -> Ticks:
        if self.names is None:
            return super().ticks(most)
        step = -(-self.values.size // most)
        return self.values[::step].tolist(), self.names[::step]


def labelled_bars(labels: list[str]) -> Bars:
    return Bars(np.arange(1.0, min(len(labels), MOST_BARS) + 1), labels[:MOST_BARS])


def _even(edges: Array, whole: bool) -> Frame:
    if whole and edges.size <= MOST_BARS + 1 and np.all(np.diff(edges) == 1) and abs(edges[0]) < 2**50:
        return Bars(edges[:-1] + 0.5)
    return Frame(edges, whole=whole)


def _along(axis: Axis, spread: Spread, n: int, bins: int | None) -> Frame:
    low, high = spread.range_on(axis)
    edges = axis.between(low, high, 1 + (bins or int(min(max(2.5 * n ** (1 / 3), 10), 100))))
    if spread.whole:
        edges = np.unique(np.concatenate([edges[[0, -1]], np.clip(np.floor(edges) + 0.5, low, high)]))
    return Frame(edges, axis, spread.whole)


def frame_for_law(law: Univariate, n: int, bins: int | None = None, wanted: str = "auto") -> Frame:
    if law.labels:
        return labelled_bars(law.labels)
    if law.kind == "discrete" and not bins and wanted != "log":
        values, listed = frequency_values(law, n, None), law.atoms() is not None
        if values.size <= MOST_BARS and (listed or np.all(np.diff(values) == 1)):
            return Bars(values, [f"{k:.4g}" for k in values] if listed else None)
    spread = Spread.of_law(law, n)
    if (axis := spread.axis(wanted)) is LINEAR:
        return _even(histogram_edges(law, n, bins), law.whole_numbers and not bins)
    return _along(axis, spread, n, bins)


def frame_for_sample(ordered: Array, bins: int | None = None, wanted: str = "auto") -> Frame:
    spread = Spread.of_sample(ordered)
    if (axis := spread.axis(wanted)) is LINEAR:
        return _even(sample_edges(ordered, bins), spread.whole and not bins)
    return _along(axis, spread, ordered.size, bins)


def _suits(frame: Frame, law: Univariate, ordered: Array) -> bool:
    """Unless far more draws than are due lie outside it or in one bin, as those of another law may."""
    shares, masses = frame.within_bins(counter_of(ordered)) / ordered.size, frame.within_bins(law.cdf)
    due, noise = max(1 - masses.sum(), 0), 1 / math.sqrt(ordered.size)
    is_crowded = not isinstance(frame, Bars) and shares.max() > masses.max() + _CROWDED + noise
    return not is_crowded and bool(1 - shares.sum() <= due + 0.01 + noise * (4 * math.sqrt(due) + noise))


def _on_lattice(frame: Frame, ordered: Array) -> Frame:
    """Draws such as means of counts keep to a lattice. Bins that held unequal parts of it would be a comb."""
    some, width = ordered[:: 1 + ordered.size // 20_000], float(frame.widths.max())
    some = some[(some >= frame.low) & (some <= frame.high)]
    gaps = np.diff(some)
    gaps = gaps[gaps > 1e-6 * width]  # the rest is rounding
    if not 0 < gaps.size < some.size / 2:
        return frame
    step = float(gaps.min())
    finest = max(width / 20, 1e-13 * abs(some[0]))  # doubles are a lattice too, with no edges between them
    if step < finest or np.abs(gaps / step - np.round(gaps / step)).max() > 1e-3:
        return frame
    start = some[0] + step * (math.floor((frame.low - some[0]) / step + 0.5) - 0.5)
    width = step * max(round(width / step), 1)
    return Frame(start + width * np.arange(math.ceil((frame.high - start) / width) + 1.0))


def frame_for(ordered: Array, law: Univariate | None, bins: int | None = None, wanted: str = "auto") -> Frame:
    if not (law and _suits(frame := frame_for_law(law, ordered.size, bins, wanted), law, ordered)):
        frame = frame_for_sample(ordered, bins, wanted)
        if law:  # bars would leave no room for it
            frame = Frame(frame.edges, frame.axis, frame.whole)
    is_free = not (bins or frame.whole) and frame.axis is LINEAR and (not law or law.kind == "continuous")
    return _on_lattice(frame, ordered) if is_free else frame


def view_of(spread: Spread, wanted: str) -> tuple[Axis, float, float]:
    """The axis and its ends, for a figure with no bins."""
    axis = spread.axis(wanted)
    low, high = spread.range_on(axis)
    half = 0.5 * (spread.whole and axis is LINEAR)
    return axis, *padded(low - half, high + half, axis=axis)
