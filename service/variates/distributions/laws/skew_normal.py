import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION, method
from variates.distributions.base.univariate import from_cumulants
from variates.distributions.parameters.scalars import Real, scale, shape
from variates.methods.portable import HALF_LOG_TWO_PI, sqrt
from variates.methods.sampler import Loop, Sampler
from variates.methods.ziggurat import standard_normal
from variates.numerics.moments import Moments
from variates.streams.state import Stream


@inline
def half_normal_plus_normal(stream: Stream, shape: float) -> float:
    lean = shape * abs(standard_normal(stream))
    return (lean + standard_normal(stream)) / sqrt(1.0 + shape * shape)


class SkewNormal(Continuous):
    """A normal that leans to one side."""

    name = "skew_normal"
    aliases = ("skewnorm",)
    parameters = (
        shape(-1e9, 1e9, "alpha", "a", description="Above 0 it leans right; 0 is the normal."),
        Real("location", "Shifts the law.", default=0, aliases=("loc", "xi")),
        scale("scale", "omega"),
    )
    example = {"shape": 4, "location": 0, "scale": 1}
    branches = ({"shape": -1.5, "location": 2, "scale": 3},)
    formula = "f(x) = 2 φ(z) Φ(shape·z)/scale, where z = (x − location)/scale"
    in_r = "sn::rsn(n, location, scale, shape)"
    in_scipy = "skewnorm(shape, location, scale)"
    adaptive_rejection = ADAPTIVE_REJECTION
    default_method = "half_normal_plus_normal"

    def __init__(self, shape: float, location: float, scale: float) -> None:
        self.shape, self.location, self.scale = shape, location, scale

    def _log_pdf(self, z: Array) -> Array:
        return math.log(2) - HALF_LOG_TWO_PI - 0.5 * z * z + special.log_ndtr(self.shape * z)

    def _moments(self) -> Moments:
        mean = math.sqrt(2 / math.pi) * self.shape / np.hypot(1, self.shape)
        return from_cumulants(mean, 1 - mean**2, (2 - math.pi / 2) * mean**3, 2 * (math.pi - 3) * mean**4)

    @method("transform", "Henze (1986), A probabilistic representation of the skew-normal distribution")
    def half_normal_plus_normal(self) -> Sampler:
        """location + scale·(shape·|Z₁| + Z₂)/√(1 + shape²)."""
        return Loop(half_normal_plus_normal, self.shape).costing(2.06)
