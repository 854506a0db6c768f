"""Where to look at a density, and how to close in on the highest value of a function of it."""

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.univariate import Univariate

_STEPS = 2.0 ** np.concatenate([np.arange(-900, -64, 4), np.arange(-64, 64), np.arange(64, 900, 4)])
_MOST_ANCHORS = 1000  # only a histogram has more, and it is flat between them
_TAILS = np.geomspace(1e-15, 1e-3, 100)
_PROBABILITIES = np.concatenate([_TAILS, np.linspace(0.001, 0.999, 999), 1 - _TAILS])


def special_points(law: Univariate) -> Array:
    points = np.array([*law.support, *law.landmarks()])
    return np.unique(points[np.isfinite(points) & (points >= law.support[0]) & (points <= law.support[1])])


def density_grid(law: Univariate) -> Array:
    """Points through the bulk, and at every scale from each end, mode, pole and kink."""
    anchors, quantiles = special_points(law), law.quantile(_PROBABILITIES)
    anchors = np.append(anchors, law.quartiles[1])
    offsets = np.append(_STEPS, -_STEPS)
    parts = [
        anchors,
        quantiles,
        np.linspace(quantiles[0], quantiles[-1], 2001),
        (anchors[:: 1 + anchors.size // _MOST_ANCHORS, None] + offsets).ravel(),
    ]
    if isinstance(law, Continuous):
        parts.append(law.location + law.scale * law.breakpoints())
    grid, (lower, upper) = np.concatenate(parts), law.support
    grid = np.unique(np.rint(grid[np.abs(grid) < 2**53]) if law.whole_numbers else grid)
    grid = grid[(grid >= lower) & (grid <= upper) & np.isfinite(grid)]
    # Where a log-density is huge, its rounding swamps a ratio; and no draw ever falls there.
    return np.asarray(grid[law.log_pdf(grid) > -1e6])


def highest(function: ArrayFunction, grid: Array, values: Array, whole: bool = False) -> tuple[float, float]:
    """The function's greatest value and its place, by zooming in on the highest local maxima of the grid."""
    padded = np.concatenate([[-np.inf], values, [-np.inf]])
    peaks = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
    peaks = peaks[np.argsort(-values[peaks], kind="stable")[:32]]
    # Neighbours on the grid may be one double apart, so the bracket is never narrower than the gaps nearby.
    left, right = grid[np.maximum(peaks - 64, 0)], grid[np.minimum(peaks + 64, grid.size - 1)]
    left, right = (
        np.append(left, grid[np.maximum(peaks - 1, 0)]),
        np.append(right, grid[np.minimum(peaks + 1, grid.size - 1)]),
    )
    best, place = float(values[peaks[0]]), float(grid[peaks[0]])
    rows, fractions = np.arange(left.size), np.linspace(0, 1, 17)
    for _ in range(14):
        x = np.clip(
            left[:, None] * (1 - fractions) + right[:, None] * fractions, left[:, None], right[:, None]
        )
        x = np.rint(x) if whole else x
        found = np.fmax(function(x.ravel()), -np.inf).reshape(x.shape)
        if found.max() > best + 1e-15:
            best, place = float(found.max()), float(x.flat[np.argmax(found)])
        at = np.argmax(found, axis=1)
        left, right = x[rows, np.maximum(at - 1, 0)], x[rows, np.minimum(at + 1, 16)]
    return best, place
