"""Compiled look-ups in a `Quadrature`: the mass on either side of a point, and the inverse.

Piece i runs from edges[i] to edges[i + 1]. rows[i] points into `shapes`, or is −1 where the piece
is empty or a single integer. A row of `shapes` holds the coefficients of the share of the piece's
mass below t in [−1, 1], or, for a cap, NaN followed by its origin, edge and exponent.
"""

import math

from variates.arrays import Array
from variates.compiler import inline
from variates.methods.portable import exp, expm1, floor, log


@inline
def _first_reaching(values: Array, target: float, sign: float) -> int:
    """The first piece i with sign·values[i + 1] ≥ sign·target, or else the last."""
    first, count = 0, values.size - 1
    while count > 1:
        half = count >> 1
        first = first + half if sign * values[first + half] < sign * target else first
        count -= half
    return first


@inline
def _share_and_slope(shape: Array, t: float) -> tuple[float, float]:
    square, even, odd, even_slope, odd_slope = t * t, 0.0, 0.0, 0.0, 0.0
    for j in range(16, -1, -2):
        even_slope, odd_slope = even_slope * square + even, odd_slope * square + odd
        even, odd = even * square + shape[j], odd * square + shape[j + 1]
    return even + t * odd, odd + 2.0 * t * (even_slope + t * odd_slope)


@inline
def _solve(shape: Array, share: float) -> float:
    """Newton's method, kept inside a shrinking bracket."""
    low, high, t = -1.0, 1.0, 2.0 * share - 1.0
    for _ in range(80):
        value, slope = _share_and_slope(shape, t)
        low, high = (t if value < share else low), (high if value < share else t)
        step = (share - value) / slope if slope > 0.0 else math.inf
        if abs(step) < 1e-8:
            return min(max(t + step, -1.0), 1.0)
        t = t + step if low < t + step < high else 0.5 * (low + high)
    return t


@inline
def tail_mass(
    x: float, side: float, edges: Array, beyond: Array, masses: Array, rows: Array, shapes: Array
) -> float:
    """The mass at or below x if side > 0, else above x. `beyond` is that mass at each edge."""
    i = _first_reaching(edges, x, 1.0)
    if x >= edges[i + 1] or x <= edges[i] or rows[i] < 0:
        return float(beyond[i + 1] if x >= edges[i + 1] else beyond[i])
    shape = shapes[rows[i]]
    if math.isnan(shape[0]):
        origin, reach, exponent = shape[1], shape[2] - shape[1], shape[3]
        log_share = exponent * (log(abs(x - origin)) - log(abs(reach)))
        share = exp(log_share) if ((reach > 0.0) == (exponent > 0.0)) == (side > 0.0) else -expm1(log_share)
    else:
        half = 0.5 * edges[i + 1] - 0.5 * edges[i]
        below = min(max(_share_and_slope(shape, (x - edges[i]) / half - 1.0)[0], 0.0), 1.0)
        share = below if side > 0.0 else 1.0 - below
    return float((beyond[i] if side > 0.0 else beyond[i + 1]) + masses[i] * share)


@inline
def quantile(
    p: float,
    lattice: float,
    edges: Array,
    below: Array,
    above: Array,
    masses: Array,
    rows: Array,
    shapes: Array,
) -> float:
    benefit = 1e-14 * lattice  # for ties, as in a `MassTable`
    if p <= 0.5:
        i = _first_reaching(below, p * (1.0 - benefit), 1.0)
        lower_share = min((p * (1.0 - benefit) - below[i]) / masses[i], 1.0)
        upper_share = 1.0 - lower_share
    else:
        i = _first_reaching(above, (1.0 - p) * (1.0 + benefit), -1.0)
        upper_share = min(((1.0 - p) * (1.0 + benefit) - above[i + 1]) / masses[i], 1.0)
        lower_share = 1.0 - upper_share
    if rows[i] < 0:
        return float(edges[i + 1])
    shape = shapes[rows[i]]
    if math.isnan(shape[0]):
        origin, reach, exponent = shape[1], shape[2] - shape[1], shape[3]
        share = lower_share if (reach > 0.0) == (exponent > 0.0) else upper_share
        x = origin + math.copysign(exp(log(share) / exponent + log(abs(reach))), reach)
    else:
        x = edges[i] + (0.5 * edges[i + 1] - 0.5 * edges[i]) * (1.0 + _solve(shape, lower_share))
    return float(min(max(-floor(-x), edges[i] + 1.0) if lattice else x, edges[i + 1]))
