import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.forms.standard import powered_exponential_moments
from variates.distributions.parameters.scalars import scale, shape
from variates.methods.portable import power
from variates.methods.sampler import Map
from variates.methods.transforms import exponential_quantile
from variates.numerics.moments import Moments


@inline
def quantile(u: float, exponent: float) -> float:
    return power(exponential_quantile(u), exponent)


class Weibull(Continuous):
    """A lifetime whose hazard is a power of its age."""

    name = "weibull"
    aliases = ("weibull_min",)
    parameters = (shape(0.05, 1e9, "k", "c"), scale())
    example = {"shape": 1.5, "scale": 2}
    branches = ({"shape": 0.4}, {"shape": 40})
    formula = "F(x) = 1 − exp(−(x/scale)^shape), for x ≥ 0"
    in_r = "rweibull(n, shape, scale)"
    in_numpy = "weibull(shape, n) * scale"
    in_scipy = "weibull_min(shape, scale=scale)"
    adaptive_rejection = ADAPTIVE_REJECTION
    standard_support = POSITIVE

    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale = shape, scale
        self.closed_quantile = Map(quantile, 1 / shape)

    def _log_pdf(self, z: Array) -> Array:
        return np.log(self.shape) + special.xlogy(self.shape - 1, z) - z**self.shape

    def _cdf(self, z: Array) -> Array:
        return -np.expm1(-(z**self.shape))

    def _sf(self, z: Array) -> Array:
        return np.exp(-(z**self.shape))

    def _moments(self) -> Moments:
        return powered_exponential_moments(1 / self.shape) or self.table.moments
