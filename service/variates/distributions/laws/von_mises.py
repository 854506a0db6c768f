import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import method
from variates.distributions.parameters.scalars import Real
from variates.methods.portable import arctan, exp, sin_cos_pi, sqrt
from variates.methods.sampler import Loop, Sampler
from variates.numerics.moments import Moments
from variates.streams.state import Stream, uniform


@inline
def best_fisher(stream: Stream, kappa: float) -> float:
    """Returns tan(θ/2). The paper's cos θ rounds to 1 for a large kappa; its ρ cancels for a small one."""
    least = 0.5 + 0.5 / (sqrt(1.0 + 4.0 * kappa * kappa) + 2.0 * kappa)
    width = sqrt(least / (least + 2.0 * kappa))
    while True:
        sine, cosine = sin_cos_pi(uniform(stream))
        t = -width * cosine / max(sine, 1e-100)
        c = least + 2.0 * kappa * (t * t / (1.0 + t * t))
        u = uniform(stream)
        if u < c * (2.0 - c) or u <= c * exp(1.0 - c):
            return t
        stream["rejections"] += 1


@inline
def angle(half_tangent: float) -> float:
    return 2.0 * arctan(half_tangent)


class VonMises(Continuous):
    """An angle that clusters about a direction. Draws lie within π of the mean, and are not wrapped."""

    name = "von_mises"
    aliases = ("circular_normal",)
    parameters = (
        Real(
            "mean", "The mean direction, in radians.", -1e6, 1e6, default=0, aliases=("mu", "location", "loc")
        ),
        Real("kappa", "The concentration; 0 is uniform.", 0, 1e15, aliases=("concentration",)),
    )
    example = {"mean": 0, "kappa": 2}
    branches = ({"mean": 0, "kappa": 0.01}, {"mean": 1, "kappa": 40})
    formula = "f(x) = exp(kappa·cos(x − mean))/(2π I₀(kappa)), for |x − mean| ≤ π"
    in_r = "(as.numeric(circular::rvonmises(n, 0, kappa)) + pi) %% (2 * pi) - pi + mean"
    in_numpy = "vonmises(0, kappa, n) + mean"
    in_scipy = "vonmises_line(kappa, mean)"
    standard_support = (-math.pi, math.pi)
    period = 2 * math.pi
    default_method = "best_fisher"

    def __init__(self, mean: float, kappa: float) -> None:
        self.location, self.kappa = mean, kappa

    def _log_pdf(self, z: Array) -> Array:
        return -2 * self.kappa * np.sin(z / 2) ** 2 - np.log(2 * math.pi * special.i0e(self.kappa))

    def _moments(self) -> Moments:
        return self.table.moments._replace(mean=0.0, skewness=0.0)

    @method("rejection", "Best and Fisher (1979), Efficient simulation of the von Mises distribution")
    def best_fisher(self) -> Sampler:
        """Rejection from a wrapped Cauchy. Two uniforms a proposal."""
        return Loop(best_fisher, self.kappa).costing(3.1, 50).then(angle)
