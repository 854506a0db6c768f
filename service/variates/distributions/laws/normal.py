import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import ClassroomEnvelope, Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION, method
from variates.distributions.parameters.scalars import Alternative, location, scale
from variates.methods import ziggurat
from variates.methods.native.r_continuous import r_inversion
from variates.methods.portable import (
    HALF_LOG_TWO_PI,
    cos_pi,
    exp,
    log,
    normal_quantile,
    sin_cos_pi,
    sqrt,
)
from variates.methods.sampler import Inversion, Loop, Map, Pairs, Sampler
from variates.methods.transforms import BOX_MULLER, box_muller
from variates.methods.ziggurat import standard_normal
from variates.numerics.moments import Moments
from variates.streams.state import Stream, uniform


@inline
def box_muller_cosine(stream: Stream) -> float:
    radius = sqrt(-2.0 * log(uniform(stream)))
    return radius * cos_pi(2.0 * uniform(stream))


@inline
def box_muller_angle_first(stream: Stream, pair: Array) -> None:
    sine, cosine = sin_cos_pi(2.0 * uniform(stream))
    radius = sqrt(-2.0 * log(uniform(stream)))
    pair[0], pair[1] = radius * cosine, radius * sine


@inline
def polar(stream: Stream, pair: Array) -> None:
    while True:
        x, y = 2.0 * uniform(stream) - 1.0, 2.0 * uniform(stream) - 1.0
        s = x * x + y * y
        if 0.0 < s < 1.0:
            factor = sqrt(-2.0 * log(s) / s)
            pair[0], pair[1] = x * factor, y * factor
            return
        stream["rejections"] += 1


@inline
def sum_of_twelve(stream: Stream) -> float:
    total = 0.0
    for _ in range(12):
        total += uniform(stream)
    return total - 6.0


@inline
def hastings(u: float) -> float:
    t = sqrt(-2.0 * log(min(u, 1.0 - u)))
    z = t - (2.30753 + 0.27061 * t) / (1.0 + 0.99229 * t + 0.04481 * t * t)
    return -z if u < 0.5 else z


@inline
def ratio_to_cauchy(y: float, mean: float, sd: float, slack: float) -> float:
    z = min(abs((y - mean) / sd), 100.0)
    return slack * 0.5 * (1.0 + z * z) * exp(0.5 - 0.5 * z * z)


class Normal(Continuous):
    """The bell curve."""

    name = "normal"
    aliases = ("norm", "gaussian", "gauss")
    parameters = (
        location("mean"),
        scale("sd", "sigma", "std", "stdev", "scale", description="The standard deviation."),
        Alternative(
            "variance",
            "sd².",
            1e-300,
            1e300,
            optional=True,
            aliases=("var", "sigma2"),
            of="sd",
            convert=np.sqrt,
        ),
    )
    example = {"mean": 0, "sd": 1}
    branches = ({"mean": 170, "variance": 49},)
    formula = "f(x) = exp(−(x − mean)²/(2 sd²))/(sd √(2π))"
    in_r = "rnorm(n, mean, sd)"
    in_numpy = "normal(mean, sd, n)"
    in_scipy = "norm(mean, sd)"
    adaptive_rejection = ADAPTIVE_REJECTION
    closed_quantile = Map(normal_quantile)
    default_method = "ziggurat"

    def __init__(self, mean: float, sd: float) -> None:
        self.location, self.scale = mean, sd

    def _log_pdf(self, z: Array) -> Array:
        return -0.5 * z * z - HALF_LOG_TWO_PI

    def _cdf(self, z: Array) -> Array:
        return special.ndtr(z)

    def _sf(self, z: Array) -> Array:
        return special.ndtr(-z)

    def _moments(self) -> Moments:
        return Moments(0.0, 1.0, 0.0, 0.0)

    def classroom_envelope(self) -> ClassroomEnvelope:
        mean, sd = float(self.location), float(self.scale)
        constant = math.sqrt(2 * math.pi / math.e)
        return ClassroomEnvelope(
            "cauchy", {"location": mean, "scale": sd}, constant, mean + sd, ratio_to_cauchy, (mean, sd)
        )

    @method("transform", BOX_MULLER)
    def box_muller(self) -> Sampler:
        """With r = √(−2 log u₁), the two draws r cos 2πu₂ and r sin 2πu₂."""
        return Pairs(box_muller).costing(1, 20)

    @method("transform", BOX_MULLER)
    def box_muller_cosine(self) -> Sampler:
        """√(−2 log u₁) cos 2πu₂: the first of each Box–Muller pair alone."""
        return Loop(box_muller_cosine).costing(2, 40)

    @method("transform", BOX_MULLER)
    def box_muller_angle_first(self) -> Sampler:
        """With r = √(−2 log u₂), the two draws r cos 2πu₁ and r sin 2πu₁."""
        return Pairs(box_muller_angle_first).costing(1, 20)

    @method("rejection", "Marsaglia and Bray (1964), A convenient method for generating normal variables")
    def polar(self) -> Sampler:
        """Take x = 2u₁ − 1 and y = 2u₂ − 1 until s = x² + y² < 1. The draws are x and y times
        √(−2 log(s)/s).
        """
        return Pairs(polar).costing(4 / math.pi, 20)

    @method("rejection", ziggurat.REFERENCE)
    def ziggurat(self) -> Sampler:
        """Pick a point in one of 256 layers that cover the density. 98% of draws take one uniform."""
        return Loop(standard_normal).costing(1.03).counting(ziggurat.COUNTER)

    @method("inverse", "Wichura (1988), Algorithm AS 241: the percentage points of the normal distribution")
    def r_inversion(self) -> Sampler:
        """R's rnorm: Φ⁻¹((⌊2²⁷u₁⌋ + u₂)/2²⁷)."""
        return Loop(r_inversion).costing(2, 20)

    @method("transform", approximation="its draws never pass 6 sd, and its excess kurtosis is −0.1")
    def sum_of_twelve(self) -> Sampler:
        """The sum of 12 uniforms, less 6."""
        return Loop(sum_of_twelve).costing(12)

    @method(
        "inverse",
        "Hastings (1955), Approximations for Digital Computers",
        approximation="its draws are off by up to 0.0028 sd",
    )
    def hastings(self) -> Sampler:
        """With t = √(−2 log min(u, 1 − u)), z = t − (2.30753 + 0.27061t)/(1 + 0.99229t + 0.04481t²).
        The draw is −z for u < ½, else z.
        """
        return Inversion(Map(hastings))
