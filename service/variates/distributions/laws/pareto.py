from variates.distributions.forms.standard import ParetoShaped
from variates.distributions.parameters.scalars import scale, shape


class Pareto(ParetoShaped):
    """A power law above a minimum."""

    name = "pareto"
    aliases = ("pareto_1",)
    parameters = (
        shape(0.1, 1e6, "alpha", "a"),
        scale("scale", "xm", "minimum", description="The smallest value."),
    )
    example = {"shape": 5, "scale": 2}
    branches = ({"shape": 1.16},)
    formula = "F(x) = 1 − (scale/x)^shape, for x ≥ scale"
    in_r = "scale * runif(n)^(-1 / shape)"
    in_numpy = "pareto(shape, n) * scale + scale"
    in_scipy = "pareto(shape, scale=scale)"

    def __init__(self, shape: float, scale: float) -> None:
        super().__init__(1 / shape, scale, scale / shape, shape)
