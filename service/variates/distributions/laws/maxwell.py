import math

from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.forms.standard import RootGammaShaped
from variates.distributions.parameters.scalars import scale


class Maxwell(RootGammaShaped):
    """The length of a vector of three independent centred normals: a molecule's speed."""

    name = "maxwell"
    aliases = ("maxwell_boltzmann",)
    parameters = (scale("scale", "sigma", "a", description="The sd of each normal."),)
    example = {"scale": 2}
    formula = "f(x) = √(2/π) x² exp(−x²/(2 scale²))/scale³, for x ≥ 0"
    in_r = "scale * sqrt(rchisq(n, 3))"
    in_scipy = "maxwell(scale=scale)"
    adaptive_rejection = ADAPTIVE_REJECTION

    def __init__(self, scale: float) -> None:
        super().__init__(1.5, scale * math.sqrt(2))
