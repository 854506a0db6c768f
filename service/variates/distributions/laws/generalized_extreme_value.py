import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import Continuous
from variates.distributions.forms.standard import inverse_box_cox, powered_exponential_moments
from variates.distributions.laws.gumbel import GUMBEL_MOMENTS, gumbel_quantile
from variates.distributions.parameters.scalars import location, scale, shape
from variates.methods.sampler import Map
from variates.methods.transforms import box_cox
from variates.numerics.moments import Moments


@inline
def quantile(u: float, shape: float) -> float:
    return box_cox(gumbel_quantile(u), shape)


class GeneralizedExtremeValue(Continuous):
    """The limit of the largest of many variates: Fréchet, Gumbel or reversed Weibull, by the shape's sign."""

    name = "generalized_extreme_value"
    aliases = ("gev", "genextreme")
    parameters = (
        shape(-5, 10, "xi", description="ξ: above 0 the upper tail is heavy."),
        location(),
        scale("scale", "sigma"),
    )
    ambiguous = {"c": "scipy's 'c' has the opposite sign to the usual ξ. Give 'shape' = ξ = −c."}
    example = {"shape": 0.2, "location": 0, "scale": 1}
    branches = ({"shape": 0}, {"shape": -0.4, "location": 3, "scale": 2}, {"shape": 0.05}, {"shape": -1.5})
    formula = "F(x) = exp(−(1 + shape·z)^(−1/shape)), where z = (x − location)/scale"
    in_r = "evd::rgev(n, location, scale, shape)"
    in_scipy = "genextreme(-shape, location, scale)"

    def __init__(self, shape: float, location: float, scale: float) -> None:
        self.shape, self.location, self.scale = shape, location, scale
        if shape > 1e-100:
            self.standard_support, self.tail_indices = (-1 / shape, math.inf), (math.inf, 1 / shape)
        elif shape < -1e-100:
            self.standard_support = (-math.inf, -1 / shape)
        self.closed_quantile = Map(quantile, shape)

    def _log_pdf(self, z: Array) -> Array:
        gumbel = inverse_box_cox(z, self.shape)
        return -np.exp(-gumbel) - (0.0 if self.shape == -1 else (1 + self.shape) * gumbel)

    def _cdf(self, z: Array) -> Array:
        return np.exp(-np.exp(-inverse_box_cox(z, self.shape)))

    def _sf(self, z: Array) -> Array:
        return -np.expm1(-np.exp(-inverse_box_cox(z, self.shape)))

    def _moments(self) -> Moments:
        xi, powered = self.shape, powered_exponential_moments(-self.shape)
        if powered is None:
            return self.table.moments if xi else GUMBEL_MOMENTS
        mean, sd, skewness, kurtosis = powered
        return Moments((mean - 1) / xi, sd / abs(xi), skewness * np.sign(xi), kurtosis)
