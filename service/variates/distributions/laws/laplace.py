import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION, method
from variates.distributions.parameters.scalars import location, scale
from variates.methods.portable import log
from variates.methods.sampler import Loop, Map, Sampler
from variates.numerics.moments import Moments
from variates.streams.state import Stream, uniform


@inline
def quantile(u: float) -> float:
    z = log(2.0 * min(u, 1.0 - u))
    return z if u < 0.5 else -z


@inline
def signed_exponential(stream: Stream) -> float:
    z = -log(uniform(stream))
    return z if uniform(stream) < 0.5 else -z


class Laplace(Continuous):
    """Two exponential tails, back to back."""

    name = "laplace"
    aliases = ("double_exponential",)
    parameters = (location("location", "mean"), scale("scale", "b"))
    example = {"location": 3, "scale": 4}
    formula = "f(x) = exp(−|x − location|/scale)/(2 scale)"
    in_r = "location + scale * (rexp(n) - rexp(n))"
    in_numpy = "laplace(location, scale, n)"
    in_scipy = "laplace(location, scale)"
    adaptive_rejection = ADAPTIVE_REJECTION
    closed_quantile = Map(quantile)

    def __init__(self, location: float, scale: float) -> None:
        self.location, self.scale = location, scale

    def _log_pdf(self, z: Array) -> Array:
        return -np.abs(z) - math.log(2)

    def _cdf(self, z: Array) -> Array:
        tail = np.exp(-np.abs(z)) / 2
        return np.where(z < 0, tail, 1 - tail)

    def _sf(self, z: Array) -> Array:
        return self._cdf(-z)

    def _moments(self) -> Moments:
        return Moments(0.0, math.sqrt(2), 0.0, 3.0)

    @method("transform")
    def signed_exponential(self) -> Sampler:
        """With z = −scale·log u₁: location + z if u₂ < ½, else location − z."""
        return Loop(signed_exponential).costing(2, 10)
