import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import Continuous
from variates.distributions.parameters.scalars import location, scale
from variates.methods.portable import sin_cos_pi
from variates.methods.sampler import Map
from variates.numerics.moments import NO_MOMENTS, Moments
from variates.numerics.special import log1p_square


@inline
def quantile(u: float) -> float:
    """tan π(u − ½) as −cot πu, since u − ½ would round away a small u."""
    sine, cosine = sin_cos_pi(u)
    return -cosine / sine


class Cauchy(Continuous):
    """A bell with tails so heavy that it has no mean."""

    name = "cauchy"
    aliases = ("lorentz", "lorentzian")
    parameters = (location("location", "x0", "median"), scale("scale", "gamma"))
    example = {"location": 0, "scale": 1}
    formula = "F⁻¹(u) = location + scale · tan π(u − ½)"
    in_r = "rcauchy(n, location, scale)"
    in_numpy = "standard_cauchy(n) * scale + location"
    in_scipy = "cauchy(location, scale)"
    closed_quantile = Map(quantile)
    tail_indices = (1.0, 1.0)

    def __init__(self, location: float, scale: float) -> None:
        self.location, self.scale = location, scale

    def _log_pdf(self, z: Array) -> Array:
        return -log1p_square(z) - math.log(math.pi)

    def _cdf(self, z: Array) -> Array:
        return np.arctan2(1.0, -z) / math.pi

    def _sf(self, z: Array) -> Array:
        return self._cdf(-z)

    def _moments(self) -> Moments:
        return NO_MOMENTS
