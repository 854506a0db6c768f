import math

from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION, method
from variates.distributions.base.univariate import from_raw_moments
from variates.distributions.parameters.scalars import scale
from variates.methods.sampler import Loop, Map, Sampler
from variates.methods.transforms import half_normal_quantile
from variates.methods.ziggurat import standard_normal
from variates.numerics.moments import Moments
from variates.streams.state import Stream


@inline
def quantile(u: float) -> float:
    return half_normal_quantile(u, 1.0 - u)


@inline
def absolute_normal(stream: Stream) -> float:
    return abs(standard_normal(stream))


class HalfNormal(Continuous):
    """The size of a centred normal."""

    name = "half_normal"
    aliases = ("halfnorm",)
    parameters = (scale("scale", "sigma", description="The sd of the normal."),)
    example = {"scale": 2}
    formula = "X = scale·|Z|, for a standard normal Z"
    in_r = "abs(rnorm(n, 0, scale))"
    in_scipy = "halfnorm(scale=scale)"
    adaptive_rejection = ADAPTIVE_REJECTION
    standard_support = POSITIVE
    closed_quantile = Map(quantile)
    default_method = "absolute_normal"

    def __init__(self, scale: float) -> None:
        self.scale = scale

    def _log_pdf(self, z: Array) -> Array:
        return -0.5 * z * z + 0.5 * math.log(2 / math.pi)

    def _cdf(self, z: Array) -> Array:
        return special.erf(z / math.sqrt(2))

    def _sf(self, z: Array) -> Array:
        return special.erfc(z / math.sqrt(2))

    def _moments(self) -> Moments:
        mean = math.sqrt(2 / math.pi)
        return from_raw_moments(mean, 1.0, 2 * mean, 3.0)

    @method("transform")
    def absolute_normal(self) -> Sampler:
        """scale·|Z|, for Z from the normal's default method."""
        return Loop(absolute_normal).costing(1.03)
