from variates.distributions.forms.standard import ParetoShaped
from variates.distributions.parameters.scalars import scale, shape


class Lomax(ParetoShaped):
    """A Pareto law moved to start at 0. numpy calls this one `pareto`."""

    name = "lomax"
    aliases = ("pareto_2",)
    parameters = (shape(0.1, 1e6, "alpha", "a", "c"), scale())
    example = {"shape": 5, "scale": 2}
    branches = ({"shape": 0.6},)
    formula = "F(x) = 1 − (1 + x/scale)^(−shape), for x ≥ 0"
    in_r = "scale * expm1(rexp(n, shape))"
    in_numpy = "pareto(shape, n) * scale"
    in_scipy = "lomax(shape, scale=scale)"

    def __init__(self, shape: float, scale: float) -> None:
        super().__init__(1 / shape, 0.0, scale / shape, shape)
