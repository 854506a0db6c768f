import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.parameters.scalars import scale, shape
from variates.methods.portable import log1p
from variates.methods.sampler import Map
from variates.methods.transforms import exponential_quantile


@inline
def quantile(u: float, shape: float) -> float:
    return log1p(exponential_quantile(u) / shape)


class Gompertz(Continuous):
    """A lifetime whose hazard grows exponentially with its age."""

    name = "gompertz"
    parameters = (shape(1e-50, 1e50, "eta", "c"), scale())
    example = {"shape": 0.5, "scale": 2}
    formula = "F(x) = 1 − exp(−shape·(e^(x/scale) − 1)), for x ≥ 0"
    in_r = "scale * log1p(rexp(n, shape))"
    in_scipy = "gompertz(shape, scale=scale)"
    adaptive_rejection = ADAPTIVE_REJECTION
    standard_support = POSITIVE

    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale = shape, scale
        self.closed_quantile = Map(quantile, shape)

    def _log_pdf(self, z: Array) -> Array:
        return np.log(self.shape) + z - self.shape * np.expm1(z)

    def _cdf(self, z: Array) -> Array:
        return -np.expm1(-self.shape * np.expm1(z))

    def _sf(self, z: Array) -> Array:
        return np.exp(-self.shape * np.expm1(z))
