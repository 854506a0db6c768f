"""A stand-in for a function that is slow to compute: polynomials on pieces, each halved until it fits."""

import numpy as np
from numpy.polynomial import chebyshev

from variates.arrays import Array, ArrayFunction
from variates.numerics.panels import TooRough
from variates.runtime import work

_DEGREE = 16
# The ends are among the nodes, so neighbouring pieces meet.
_NODES = -np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)
_FROM_NODES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_MOST_PIECES = 400


class Interpolant:
    """It starts from the pieces between `edges`. The error allowed is tolerance·(1 + |value|)."""

    def __init__(self, function: ArrayFunction, edges: Array, tolerance: float) -> None:
        work.heavy()
        left, right, count = edges[:-1], edges[1:], 0
        starts, series = [], []
        while left.size:
            work.checkpoint()
            if (count := count + left.size) > _MOST_PIECES:
                raise TooRough(left[0])
            x = (left + right)[:, None] / 2 + (right - left)[:, None] / 2 * _NODES
            values = function(x.ravel()).reshape(x.shape)
            fitted = values @ _FROM_NODES.T
            good = np.abs(fitted[:, -3:]).max(axis=1) <= tolerance * (1 + np.abs(values).min(axis=1))
            starts.append(left[good])
            series.append(fitted[good])
            middle = (left + right)[~good] / 2
            left, right = np.concatenate([left[~good], middle]), np.concatenate([middle, right[~good]])
        order = np.argsort(np.concatenate(starts))
        self.edges = np.append(np.concatenate(starts)[order], edges[-1])
        self._series = np.concatenate(series)[order].T
        self._slopes = chebyshev.chebder(self._series) / (np.diff(self.edges) / 2)

    def __call__(self, x: Array) -> Array:
        """Beyond the ends it is constant."""
        return self._sum(self._series, x)

    def slope(self, x: Array) -> Array:
        return self._sum(self._slopes, x)

    def _sum(self, series: Array, x: Array) -> Array:
        """Clenshaw's recurrence."""
        x = np.clip(x, self.edges[0], self.edges[-1])
        pieces = np.minimum(np.searchsorted(self.edges, x, "right"), self.edges.size - 1) - 1
        left, right = self.edges[pieces], self.edges[pieces + 1]
        t, last, earlier = (2 * x - left - right) / (right - left), 0.0, 0.0
        for row in series[:0:-1]:
            last, earlier = row[pieces] + 2 * t * last - earlier, last
        return np.asarray(series[0][pieces] + t * last - earlier)
