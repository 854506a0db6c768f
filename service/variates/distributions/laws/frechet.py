import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.forms.standard import powered_exponential_moments
from variates.distributions.parameters.scalars import location, scale, shape
from variates.methods.portable import log, power
from variates.methods.sampler import Map
from variates.numerics.moments import Moments


@inline
def quantile(u: float, exponent: float) -> float:
    return power(-log(u), exponent)


class Frechet(Continuous):
    """The limit of the largest of many variates with heavy tails."""

    name = "frechet"
    aliases = ("fréchet", "invweibull", "inverse_weibull")
    parameters = (shape(0.1, 1e9, "alpha", "c"), location(), scale())
    example = {"shape": 5, "location": 0, "scale": 2}
    branches = ({"shape": 0.7, "location": 3}, {"shape": 30})
    formula = "F(x) = exp(−((x − location)/scale)^(−shape)), for x > location"
    in_r = "location + scale * rexp(n)^(-1 / shape)"
    in_scipy = "invweibull(shape, location, scale)"
    standard_support = POSITIVE

    def __init__(self, shape: float, location: float, scale: float) -> None:
        self.shape, self.location, self.scale = shape, location, scale
        self.tail_indices = (math.inf, shape)
        self.closed_quantile = Map(quantile, -1 / shape)

    def _log_pdf(self, z: Array) -> Array:
        return np.log(self.shape) - (self.shape + 1) * np.log(z) - z**-self.shape

    def _cdf(self, z: Array) -> Array:
        return np.exp(-(z**-self.shape))

    def _sf(self, z: Array) -> Array:
        return -np.expm1(-(z**-self.shape))

    def _moments(self) -> Moments:
        return powered_exponential_moments(-1 / self.shape) or self.table.moments
