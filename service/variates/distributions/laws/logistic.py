import math

from scipy import special

from variates.arrays import Array
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.parameters.scalars import location, scale
from variates.methods.sampler import Map
from variates.methods.transforms import logistic_quantile
from variates.numerics.moments import Moments


class Logistic(Continuous):
    """The log-odds of a uniform: a bell with exponential tails."""

    name = "logistic"
    aliases = ("logis",)
    parameters = (location("location", "mean"), scale("scale", "s"))
    example = {"location": 2, "scale": 0.5}
    formula = "F(x) = 1/(1 + exp(−(x − location)/scale))"
    in_r = "rlogis(n, location, scale)"
    in_numpy = "logistic(location, scale, n)"
    in_scipy = "logistic(location, scale)"
    adaptive_rejection = ADAPTIVE_REJECTION
    closed_quantile = Map(logistic_quantile)

    def __init__(self, location: float, scale: float) -> None:
        self.location, self.scale = location, scale

    def _log_pdf(self, z: Array) -> Array:
        return special.log_expit(z) + special.log_expit(-z)

    def _cdf(self, z: Array) -> Array:
        return special.expit(z)

    def _sf(self, z: Array) -> Array:
        return special.expit(-z)

    def _moments(self) -> Moments:
        return Moments(0.0, math.pi / math.sqrt(3), 0.0, 1.2)
