import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.univariate import from_raw_moments
from variates.distributions.parameters.scalars import scale, shape
from variates.methods.portable import power
from variates.methods.sampler import Map
from variates.numerics.moments import Moments


@inline
def quantile(u: float, exponent: float) -> float:
    return power(u / (1.0 - u), exponent)


class LogLogistic(Continuous):
    """A number whose logarithm is logistic."""

    name = "log_logistic"
    aliases = ("fisk", "llogis")
    parameters = (shape(0.1, 1e9, "c"), scale(description="The median."))
    example = {"shape": 6, "scale": 2}
    branches = ({"shape": 0.8}, {"shape": 50})
    formula = "F(x) = 1/(1 + (x/scale)^(−shape)), for x > 0"
    in_r = "exp(rlogis(n, log(scale), 1 / shape))"
    in_scipy = "fisk(shape, scale=scale)"
    standard_support = POSITIVE

    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale, self.tail_indices = shape, scale, (math.inf, shape)
        self.closed_quantile = Map(quantile, 1 / shape)

    def _log_pdf(self, z: Array) -> Array:
        log_sf = special.log_expit(-self.shape * np.log(z))
        return np.log(self.shape) + special.xlogy(self.shape - 1, z) + 2 * log_sf

    def _cdf(self, z: Array) -> Array:
        return special.expit(self.shape * np.log(z))

    def _sf(self, z: Array) -> Array:
        return special.expit(-self.shape * np.log(z))

    def _moments(self) -> Moments:
        if self.shape > 10:
            return self.table.moments
        return from_raw_moments(*(1 / np.sinc(np.arange(1, 5) / self.shape)))
