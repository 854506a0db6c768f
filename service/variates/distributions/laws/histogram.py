import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import Unrepresentable
from variates.distributions.base.univariate import Univariate, from_raw_moments
from variates.distributions.parameters.lists import Numbers, Weights
from variates.distributions.parameters.scalars import BadValue
from variates.methods.sampler import Map
from variates.methods.tables import MassTable, guided_search
from variates.numerics.moments import Moments
from variates.numerics.quadrature import NoMass

_MOST_BINS = 10_000


@inline
def quantile(u: float, cumulative: Array, guide: Array, bins: Array) -> float:
    """A row of `bins` holds a bin's ends, the mass below it, its own, and the mass above it."""
    i = guided_search(u, cumulative, guide)
    left, right = bins[i, 0], bins[i, 1]
    if u <= 0.5:
        x = left + (right - left) * ((u - bins[i, 2]) / bins[i, 3])
    else:
        x = right - (right - left) * (((1.0 - u) - bins[i, 4]) / bins[i, 3])
    return float(min(max(x, left), right))


class Histogram(Continuous):
    """Uniform within each of some bins, whose chances are in proportion to their counts."""

    name = "histogram"
    aliases = ("piecewise_uniform", "rv_histogram")
    parameters = (
        Numbers(
            "edges",
            "The bins' ends, increasing.",
            -1e300,
            1e300,
            shortest=2,
            longest=_MOST_BINS + 1,
            aliases=("breaks",),
        ),
        Weights(
            "counts",
            "The count or weight of each bin, not its height.",
            longest=_MOST_BINS,
            aliases=("weights",),
        ),
    )
    example = {"edges": [0, 1, 2, 4, 8], "counts": [3, 10, 6, 1]}
    branches = ({"edges": [-5, -3, 0, 0.5, 1, 7], "counts": [0, 2.5, 0, 1, 0]},)
    formula = "f(x) = countsᵢ/(Σ counts · (edgesᵢ₊₁ − edgesᵢ)), for edgesᵢ ≤ x < edgesᵢ₊₁"
    in_scipy = "rv_histogram((counts, edges), density=False)"
    may_have_gaps = True

    def __init__(self, edges: Array, counts: Array) -> None:
        _check_bins(edges, counts)
        held = np.flatnonzero(counts)
        self.edges, self.masses = edges[held[0] : held[-1] + 2], counts[held[0] : held[-1] + 1]
        self.standard_support = (float(self.edges[0]), float(self.edges[-1]))
        self._log_heights = np.log(self.masses) - np.log(np.diff(self.edges))
        table, bins = MassTable(np.arange(self.masses.size), self.masses), np.arange(-1, self.masses.size)
        self._below, self._above, i = table.cdf(bins), table.sf(bins), table.values
        rows = (self.edges[i], self.edges[i + 1], self._below[i], table.masses, self._above[i + 1])
        self.closed_quantile = Map(quantile, *table.search_tables, np.column_stack(rows))

    def _bins_of(self, z: Array) -> Array:
        return np.clip(np.searchsorted(self.edges, z, "right") - 1, 0, self.masses.size - 1)

    def _log_pdf(self, z: Array) -> Array:
        return np.asarray(self._log_heights[self._bins_of(z)])

    def _cdf(self, z: Array) -> Array:
        i = self._bins_of(z)
        share = (z - self.edges[i]) / (self.edges[i + 1] - self.edges[i])
        return np.minimum(self._below[i] + self.masses[i] * share, self._below[i + 1])

    def _sf(self, z: Array) -> Array:
        i = self._bins_of(z)
        share = (self.edges[i + 1] - z) / (self.edges[i + 1] - self.edges[i])
        return np.minimum(self._above[i + 1] + self.masses[i] * share, self._above[i])

    def _moments(self) -> Moments:
        origin, unit = self.masses @ (self.edges[:-1] / 2 + self.edges[1:] / 2), np.ptp(self.edges)
        a, b = (self.edges[:-1] - origin) / unit, (self.edges[1:] - origin) / unit
        raw = [self.masses @ sum(a**j * b ** (k - j) for j in range(k + 1)) / (k + 1) for k in range(1, 5)]
        mean, sd, skewness, kurtosis = from_raw_moments(*np.array(raw))
        return Moments(origin + unit * mean, unit * sd, skewness, kurtosis)

    def _landmarks(self) -> list[float]:
        return list(self.edges)

    def breakpoints(self) -> Array:
        return np.nextafter(self.edges[1:], -np.inf)

    def truncated(self, lower: float, upper: float) -> tuple[Univariate, float]:
        edges = np.unique(np.clip(self.edges, lower, upper))
        i = self._bins_of(edges[:-1])
        masses = self.masses[i] * (np.diff(edges) / np.diff(self.edges)[i])
        if not masses.any():
            raise NoMass
        return Histogram(edges, masses / math.fsum(masses)), math.log(math.fsum(masses))


def _check_bins(edges: Array, counts: Array) -> None:
    if edges.size != counts.size + 1:
        raise BadValue(
            f"There are {edges.size} edges and {counts.size} counts. Give one edge more than counts.",
            field="params.edges",
        )
    if np.any(np.diff(edges) <= 0):
        place = int(np.argmax(np.diff(edges) <= 0)) + 2
        raise BadValue(
            f"'edges' must increase, and entry {place} does not. Sort them, and drop any repeat.",
            field="params.edges",
        )
    if np.diff(edges).min() < 1e-300:
        raise Unrepresentable("A bin is too narrow for its density to fit in a double. Rescale the edges.")
