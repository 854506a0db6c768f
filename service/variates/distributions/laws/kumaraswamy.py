import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import UNIT_INTERVAL, Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.parameters.scalars import beta_shapes
from variates.methods.portable import expm1, log1p, power
from variates.methods.sampler import Map
from variates.numerics.special import log1m_exp


@inline
def quantile(u: float, a: float, b: float) -> float:
    return power(-expm1(log1p(-u) / b), 1.0 / a)


class Kumaraswamy(Continuous):
    """A proportion much like the beta, with a CDF in closed form."""

    name = "kumaraswamy"
    parameters = beta_shapes(0.05, 1e4)
    example = {"a": 2, "b": 5}
    branches = ({"a": 0.5, "b": 0.7},)
    formula = "F(x) = 1 − (1 − x^a)^b, for 0 < x < 1"
    in_r = "rbeta(n, 1, b)^(1 / a)"
    in_scipy = "beta(1, b).rvs(n) ** (1 / a)"
    adaptive_rejection = ADAPTIVE_REJECTION
    standard_support = UNIT_INTERVAL

    def __init__(self, a: float, b: float) -> None:
        self.a, self.b = a, b
        self.closed_quantile = Map(quantile, a, b)

    def _log_rest(self, z: Array) -> Array:
        return log1m_exp(self.a * np.log(z))

    def _log_pdf(self, z: Array) -> Array:
        falling = 0.0 if self.b == 1 else (self.b - 1) * self._log_rest(z)
        return np.log(self.a * self.b) + special.xlogy(self.a - 1, z) + falling

    def _cdf(self, z: Array) -> Array:
        return -np.expm1(self.b * self._log_rest(z))

    def _sf(self, z: Array) -> Array:
        return np.exp(self.b * self._log_rest(z))
