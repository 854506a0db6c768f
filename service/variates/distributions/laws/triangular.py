import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import Continuous, check_three_points
from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.parameters.scalars import THREE_POINTS
from variates.methods.portable import sqrt
from variates.methods.sampler import Map
from variates.numerics.moments import Moments


@inline
def quantile(u: float, lower: float, mode: float, upper: float) -> float:
    rising, falling = (mode - lower) / (upper - lower), (upper - mode) / (upper - lower)
    left = u < rising
    end, side = (lower if left else upper), (rising if left else falling)
    # The draw lies this fraction of the way from its end to the mode; measure from whichever is nearer.
    fraction = sqrt((u if left else 1.0 - u) / side)
    from_mode = (end - mode) * (abs(u - rising) / side) / (1.0 + fraction)
    return end + (mode - end) * fraction if fraction < 0.5 else mode + from_mode


def _mass_before(x: Array, start: float, mode: float, stop: float) -> Array:
    width = stop - start
    rising = (x - start) / width * ((x - start) / (mode - start))
    falling = (mode - start) / width + (x - mode) / width * (1 + (stop - x) / (stop - mode))
    return np.where(x < mode, rising, falling)


class Triangular(Continuous):
    """A density that rises in a straight line to its mode, and falls in another."""

    name = "triangular"
    aliases = ("triang", "triangle")
    parameters = THREE_POINTS
    example = {"lower": 1, "mode": 2, "upper": 5}
    branches = ({"lower": 0, "mode": 0, "upper": 1}, {"lower": -2, "mode": 3, "upper": 3})
    formula = "f(x) rises linearly from 0 at lower to 2/(upper − lower) at mode, and falls to 0 at upper"
    in_r = "extraDistr::rtriang(n, lower, upper, mode)"
    in_numpy = "triangular(lower, mode, upper, n)"
    in_scipy = "triang((mode - lower) / (upper - lower), lower, upper - lower)"
    adaptive_rejection = ADAPTIVE_REJECTION

    def __init__(self, lower: float, mode: float, upper: float) -> None:
        check_three_points(lower, mode, upper)
        self.lower, self.upper = self.standard_support = (lower, upper)
        self.mode = mode
        self.closed_quantile = Map(quantile, lower, mode, upper)

    def _log_pdf(self, z: Array) -> Array:
        end = np.where(z < self.mode, self.lower, self.upper)
        height = np.where(z == self.mode, 1.0, (z - end) / (self.mode - end))
        return np.log(2 * height) - np.log(self.upper - self.lower)

    def _cdf(self, z: Array) -> Array:
        return _mass_before(z, self.lower, self.mode, self.upper)

    def _sf(self, z: Array) -> Array:
        return _mass_before(-z, -self.upper, -self.mode, -self.lower)

    def _moments(self) -> Moments:
        width = self.upper - self.lower
        c = (self.mode - self.lower) / width
        spread = 1 - c + c * c
        skewness = math.sqrt(2) * (1 - 2 * c) * (1 + c) * (2 - c) / (5 * spread**1.5)
        return Moments(
            (self.lower + self.mode + self.upper) / 3, width * np.sqrt(spread / 18), skewness, -0.6
        )

    def _landmarks(self) -> list[float]:
        return [self.mode]
