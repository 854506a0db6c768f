import math

from variates.compiler import inline
from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.forms.standard import RootGammaShaped
from variates.distributions.parameters.scalars import scale
from variates.methods.portable import sqrt
from variates.methods.sampler import Map
from variates.methods.transforms import exponential_quantile


@inline
def quantile(u: float) -> float:
    return sqrt(exponential_quantile(u))


class Rayleigh(RootGammaShaped):
    """The length of a vector of two independent centred normals."""

    name = "rayleigh"
    parameters = (scale("scale", "sigma", description="The sd of each normal, and the mode."),)
    example = {"scale": 2}
    formula = "F(x) = 1 − exp(−x²/(2 scale²)), for x ≥ 0"
    in_r = "rweibull(n, 2, scale * sqrt(2))"
    in_numpy = "rayleigh(scale, n)"
    in_scipy = "rayleigh(scale=scale)"
    adaptive_rejection = ADAPTIVE_REJECTION
    closed_quantile = Map(quantile)

    def __init__(self, scale: float) -> None:
        super().__init__(1.0, scale * math.sqrt(2))
