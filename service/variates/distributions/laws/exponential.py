from dataclasses import replace

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION, method
from variates.distributions.parameters.scalars import RATE, SCALE_OR_RATE
from variates.methods import ziggurat
from variates.methods.portable import log
from variates.methods.sampler import Inversion, Loop, Map, Sampler
from variates.methods.transforms import exponential_quantile
from variates.methods.ziggurat import standard_exponential
from variates.numerics.moments import Moments


@inline
def negative_log(u: float) -> float:
    return -log(u)


class Exponential(Continuous):
    """The wait for the next event, when events come independently at a steady rate."""

    name = "exponential"
    aliases = ("exp", "expon")
    parameters = (RATE, replace(SCALE_OR_RATE[1], aliases=("mean",)))
    ambiguous = dict.fromkeys(
        ("beta", "theta"), "That name is a rate in some books and a scale in others. Give 'rate' or 'scale'."
    )
    example = {"rate": 2}
    formula = "f(x) = rate · e^(−rate·x), for x ≥ 0"
    in_r = "rexp(n, 1 / scale)"
    in_numpy = "exponential(scale, n)"
    in_scipy = "expon(scale=scale)"
    adaptive_rejection = ADAPTIVE_REJECTION
    standard_support = POSITIVE
    closed_quantile = Map(exponential_quantile)
    default_method = "ziggurat"

    def __init__(self, scale: float) -> None:
        self.scale = scale

    def _log_pdf(self, z: Array) -> Array:
        return -z

    def _cdf(self, z: Array) -> Array:
        return -np.expm1(-z)

    def _sf(self, z: Array) -> Array:
        return np.exp(-z)

    def _moments(self) -> Moments:
        return Moments(1.0, 1.0, 2.0, 6.0)

    @method("inverse")
    def negative_log(self) -> Sampler:
        """−log(u)/rate. It is the inverse of the CDF at 1 − u, which is uniform too."""
        return Inversion(Map(negative_log))

    @method("rejection", ziggurat.REFERENCE)
    def ziggurat(self) -> Sampler:
        """Pick a point in one of 256 layers that cover the density. 98% of draws take one uniform."""
        return Loop(standard_exponential).costing(1.04).counting(ziggurat.COUNTER)
