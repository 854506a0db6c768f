import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.parameters.scalars import location, scale
from variates.methods.portable import log
from variates.methods.sampler import Map
from variates.numerics.moments import Moments


@inline
def gumbel_quantile(u: float) -> float:
    return -log(-log(u))


GUMBEL_MOMENTS = Moments(
    np.euler_gamma, math.pi / math.sqrt(6), 12 * math.sqrt(6) * special.zeta(3) / math.pi**3, 2.4
)


class Gumbel(Continuous):
    """The limit of the largest of many variates with light tails."""

    name = "gumbel"
    aliases = ("gumbel_r",)
    parameters = (location(), scale("scale", "beta"))
    example = {"location": 1, "scale": 2}
    formula = "F(x) = exp(−exp(−(x − location)/scale))"
    in_r = "location - scale * log(rexp(n))"
    in_numpy = "gumbel(location, scale, n)"
    in_scipy = "gumbel_r(location, scale)"
    adaptive_rejection = ADAPTIVE_REJECTION
    closed_quantile = Map(gumbel_quantile)

    def __init__(self, location: float, scale: float) -> None:
        self.location, self.scale = location, scale

    def _log_pdf(self, z: Array) -> Array:
        return -z - np.exp(-z)

    def _cdf(self, z: Array) -> Array:
        return np.exp(-np.exp(-z))

    def _sf(self, z: Array) -> Array:
        return -np.expm1(-np.exp(-z))

    def _moments(self) -> Moments:
        return GUMBEL_MOMENTS
