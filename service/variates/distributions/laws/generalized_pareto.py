import math

from variates.distributions.forms.standard import ParetoShaped
from variates.distributions.parameters.scalars import location, scale, shape


class GeneralizedPareto(ParetoShaped):
    """The limit of the excess over a high threshold."""

    name = "generalized_pareto"
    aliases = ("gpd", "genpareto")
    parameters = (
        shape(-5, 10, "xi", "c", description="ξ: above 0 the tail is heavy, and below 0 it ends."),
        location(),
        scale("scale", "sigma"),
    )
    example = {"shape": 0.2, "location": 0, "scale": 1}
    branches = ({"shape": 0}, {"shape": -0.4, "location": 3, "scale": 2}, {"shape": 2})
    formula = "F(x) = 1 − (1 + shape·z)^(−1/shape), where z = (x − location)/scale ≥ 0"
    in_r = "evd::rgpd(n, location, scale, shape)"
    in_scipy = "genpareto(shape, location, scale)"

    def __init__(self, shape: float, location: float, scale: float) -> None:
        super().__init__(shape, location, scale, 1 / shape if shape > 0 else math.inf)
