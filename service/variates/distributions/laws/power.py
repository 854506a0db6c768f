import numpy as np
from scipy import special

from variates.arrays import Array, Numeric
from variates.distributions.base.continuous import UNIT_INTERVAL, Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.forms.standard import beta_moments
from variates.distributions.parameters.scalars import scale, shape
from variates.methods.portable import power
from variates.methods.sampler import Map
from variates.numerics.moments import Moments


class Power(Continuous):
    """A density that is a power of x, between 0 and the scale."""

    name = "power"
    aliases = ("powerlaw", "power_function")
    parameters = (shape(1e-6, 1e9, "a", "alpha"), scale(description="The largest value."))
    example = {"shape": 3, "scale": 1}
    branches = ({"shape": 0.3, "scale": 7},)
    formula = "F(x) = (x/scale)^shape, for 0 ≤ x ≤ scale"
    in_r = "scale * rbeta(n, shape, 1)"
    in_numpy = "power(shape, n) * scale"
    in_scipy = "powerlaw(shape, scale=scale)"
    adaptive_rejection = ADAPTIVE_REJECTION
    standard_support = UNIT_INTERVAL

    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale = shape, scale
        self.closed_quantile = Map(power, 1 / shape)

    def _log_pdf(self, z: Array) -> Array:
        return np.log(self.shape) + special.xlogy(self.shape - 1, z)

    def _cdf(self, z: Array) -> Array:
        return z**self.shape

    def sf(self, x: Numeric) -> Array:
        # x/scale would round away a small distance from the upper end.
        x = np.clip(x, 0.0, self.scale)
        logs = np.where(x > self.scale / 2, np.log1p((x - self.scale) / self.scale), np.log(x / self.scale))
        return 0.0 - np.expm1(self.shape * logs)

    def _moments(self) -> Moments:
        return beta_moments(self.shape, 1.0)
