import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.parameters.scalars import scale
from variates.methods.portable import sin_cos_pi
from variates.methods.sampler import Map
from variates.numerics.moments import NO_MOMENTS, Moments
from variates.numerics.special import log1p_square


@inline
def quantile(u: float) -> float:
    sine, cosine = sin_cos_pi(0.5 * u)
    return sine / cosine


class HalfCauchy(Continuous):
    """The size of a centred Cauchy variate; a usual prior for a standard deviation."""

    name = "half_cauchy"
    parameters = (scale("scale", "sigma", "gamma", description="The median."),)
    example = {"scale": 2.5}
    formula = "F⁻¹(u) = scale · tan(πu/2)"
    in_r = "abs(rcauchy(n, 0, scale))"
    in_scipy = "halfcauchy(scale=scale)"
    standard_support = POSITIVE
    closed_quantile = Map(quantile)
    tail_indices = (math.inf, 1.0)

    def __init__(self, scale: float) -> None:
        self.scale = scale

    def _log_pdf(self, z: Array) -> Array:
        return math.log(2 / math.pi) - log1p_square(z)

    def _cdf(self, z: Array) -> Array:
        return np.arctan(z) / (math.pi / 2)

    def _sf(self, z: Array) -> Array:
        return np.arctan2(1.0, z) / (math.pi / 2)

    def _moments(self) -> Moments:
        return NO_MOMENTS
