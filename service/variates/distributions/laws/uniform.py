import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import Continuous, check_interval
from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.parameters.scalars import Real
from variates.methods.sampler import Map
from variates.numerics.moments import Moments


@inline
def quantile(u: float, lower: float, width: float) -> float:
    return lower + width * u


class Uniform(Continuous):
    """Every value between two bounds is equally likely."""

    name = "uniform"
    aliases = ("unif", "continuous_uniform", "rectangular")
    parameters = (
        Real("lower", "The lower bound.", default=0, aliases=("min", "low", "a")),
        Real("upper", "The upper bound.", default=1, aliases=("max", "high", "b")),
    )
    example = {"lower": -3, "upper": 9}
    formula = "f(x) = 1/(upper − lower)"
    in_r = "runif(n, lower, upper)"
    in_numpy = "uniform(lower, upper, n)"
    in_scipy = "uniform(lower, upper - lower)"
    adaptive_rejection = ADAPTIVE_REJECTION

    def __init__(self, lower: float, upper: float) -> None:
        check_interval(lower, upper)
        self.scale = 1.0 if math.isfinite(upper - lower) else 2.0
        self.lower, self.upper = self.standard_support = (lower / self.scale, upper / self.scale)
        self.width = self.upper - self.lower
        self.closed_quantile = Map(quantile, self.lower, self.width)

    def _log_pdf(self, z: Array) -> Array:
        return np.full_like(z, -np.log(self.width))

    def _cdf(self, z: Array) -> Array:
        return (z - self.lower) / self.width

    def _sf(self, z: Array) -> Array:
        return (self.upper - z) / self.width

    def _moments(self) -> Moments:
        return Moments(self.lower / 2 + self.upper / 2, self.width / math.sqrt(12), 0.0, -1.2)
