"""What laws of directions share: the theory of the density exp(κ·direction·x) on the unit sphere."""

import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector, View, linear_blur
from variates.methods.portable import sqrt
from variates.methods.ziggurat import standard_normal
from variates.numerics.bessel import log_mean_exp_cosine
from variates.numerics.moments import Moments
from variates.numerics.quadrature import Quadrature
from variates.runtime.caching import lazy
from variates.streams.state import Stream

LARGEST_DIMENSION = 10_000


@inline
def scaled_direction(stream: Stream, row: Array, first: int, length: float) -> None:
    """Fill the row from `first` on with normals, and scale them to this length."""
    total = 0.0
    while total == 0.0:
        for i in range(first, row.size):
            row[i] = standard_normal(stream)
            total += row[i] * row[i]
    for i in range(first, row.size):
        row[i] = length * (row[i] / sqrt(total))


class Spherical(Vector):
    support = (-1.0, 1.0)
    typing_slack = 1e-6

    def __init__(self, direction: Array, kappa: float) -> None:
        self.direction, self.kappa, self.dimension = direction, float(kappa), direction.size
        self._projections: dict[tuple[float, float], Projection] = {}

    @lazy
    def parts(self) -> tuple[float, float, float]:
        """The mean and the variance along the direction, and the variance across it."""
        size, kappa = self.dimension, self.kappa
        if kappa < 1e-6:
            return kappa / size, 1 / size, 1 / size
        # As 1 − cos θ, since the cosine itself crowds against 1.
        mean, sd, _, _ = Quadrature(
            lambda y: special.xlogy((size - 3) / 2, y * (2 - y)) - kappa * y,
            0.0,
            2.0,
            [size / (size + 2 * kappa)],
        ).moments
        return 1 - mean, sd * sd, (mean * (2 - mean) - sd * sd) / (size - 1)

    def mean(self) -> Array:
        return self.parts[0] * self.direction

    def variance(self) -> Array:
        _, along, across = self.parts
        return along * self.direction**2 + across * (1 - self.direction**2)

    def covariance(self) -> Array:
        _, along, across = self.parts
        square = np.outer(self.direction, self.direction)
        return along * square + across * (np.eye(self.dimension) - square)

    def _log_pdf(self, rows: Array) -> Array:
        """With respect to area on the sphere."""
        half = self.dimension / 2
        log_area = math.log(2) + half * math.log(math.pi) - math.lgamma(half)
        gaps = np.square(rows / np.linalg.norm(rows, axis=1, keepdims=True) - self.direction).sum(axis=1) / 2
        return np.asarray(
            -self.kappa * gaps - log_mean_exp_cosine(np.array(self.kappa), self.dimension) - log_area
        )

    def _along(self, cosine: float, length: float) -> "Projection":
        key = (min(max(cosine, -1.0), 1.0) if self.kappa else 0.0, length)
        return self._projections.setdefault(key, Projection(self, *key))

    def law_of_sum(self, coordinates: list[int]) -> Univariate:
        length = math.sqrt(len(coordinates))
        return self._along(self.direction[coordinates].sum() / length, length)

    def other_views(self) -> list[View]:
        if not self.kappa:
            return []
        blur = linear_blur(np.abs(self.direction).sum())
        return [
            View("the part along the direction", lambda rows: rows @ self.direction, self._along(1, 1), blur)
        ]

    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        allowed = math.sqrt(self.dimension) * (slack + 1e-14)
        return np.abs(np.linalg.norm(rows, axis=1) - 1) > allowed, "a length of 1"


class Projection(Continuous):
    """The law of a·X, for a vector a of this length and at this cosine to the direction.

    It is integrated as the angle between a and X, whose density has no poles.
    """

    standard_support = (-1.0, 1.0)

    def __init__(self, whole: Spherical, cosine: float, length: float) -> None:
        self._whole, self._cosine, self._angle, self.scale = whole, cosine, math.acos(cosine), length

    def _log_angle_density(self, angle: Array) -> Array:
        kappa, size, sine = self._whole.kappa, self._whole.dimension, np.sin(angle)
        around = log_mean_exp_cosine(kappa * math.sin(self._angle) * sine, size - 1)
        return special.xlogy(size - 2, sine) - 2 * kappa * np.sin((angle - self._angle) / 2) ** 2 + around

    @lazy
    def _angles(self) -> Quadrature:
        centre = math.acos(self._cosine * self._whole.parts[0])
        return Quadrature(self._log_angle_density, 0.0, math.pi, [centre])

    def _log_pdf(self, z: Array) -> Array:
        angle = np.clip(np.arccos(z), 1e-100, None)
        return np.asarray(self._log_angle_density(angle) - self._angles.log_mass - np.log(np.sin(angle)))

    def _cdf(self, z: Array) -> Array:
        return self._angles.sf(np.arccos(z))

    def _sf(self, z: Array) -> Array:
        return self._angles.cdf(np.arccos(z))

    def _quantile(self, p: Array) -> Array:
        return np.cos(self._angles.quantile(np.minimum(1 - p, 1 - 2.0**-53)))

    def _moments(self) -> Moments:
        (mean, along, across), square = self._whole.parts, self._cosine**2
        return Moments(
            self._cosine * mean, math.sqrt(along * square + across * (1 - square)), math.nan, math.nan
        )

    def rounding(self, x: Array) -> Array:
        # A coordinate comes of sums of numbers near 1, however small it is.
        return np.full(np.shape(x), 1e-15 * self.scale)
