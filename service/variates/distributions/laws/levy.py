import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import method
from variates.distributions.parameters.scalars import location, scale
from variates.methods.portable import HALF_LOG_TWO_PI
from variates.methods.sampler import Loop, Map, Sampler
from variates.methods.transforms import half_normal_quantile
from variates.methods.ziggurat import standard_normal
from variates.numerics.moments import NO_MOMENTS, Moments


@inline
def inverse_square(z: float) -> float:
    return 1.0 / max(z * z, 1e-200)  # the ziggurat can return an exact 0


@inline
def quantile(u: float) -> float:
    return inverse_square(half_normal_quantile(1.0 - u, u))


class Levy(Continuous):
    """The time that Brownian motion without drift takes to reach a level."""

    name = "levy"
    aliases = ("lévy",)
    parameters = (location(), scale("scale", "c"))
    example = {"location": 0, "scale": 1}
    formula = "X = location + scale/Z², for a standard normal Z"
    in_r = "location + scale / rnorm(n)^2"
    ratio_of_uniforms = None  # x²·f(x) is unbounded
    in_scipy = "levy(location, scale)"
    standard_support = POSITIVE
    closed_quantile = Map(quantile)
    tail_indices = (math.inf, 0.5)
    default_method = "inverse_squared_normal"

    def __init__(self, location: float, scale: float) -> None:
        self.location, self.scale = location, scale

    def _log_pdf(self, z: Array) -> Array:
        return -0.5 / z - 1.5 * np.log(z) - HALF_LOG_TWO_PI

    def _cdf(self, z: Array) -> Array:
        return special.erfc(np.sqrt(0.5 / z))

    def _sf(self, z: Array) -> Array:
        return special.erf(np.sqrt(0.5 / z))

    def _moments(self) -> Moments:
        return NO_MOMENTS

    @method("transform")
    def inverse_squared_normal(self) -> Sampler:
        """location + scale/Z²."""
        return Loop(standard_normal).costing(1.03).then(inverse_square)
