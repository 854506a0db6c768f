import numpy as np
from scipy import special

from variates.arrays import Array, Numeric
from variates.distributions.base.continuous import check_three_points
from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.forms.standard import BetaShaped
from variates.distributions.parameters.scalars import THREE_POINTS, Real


class Pert(BetaShaped):
    """A beta law fitted to a lowest, a likeliest and a highest estimate."""

    name = "pert"
    aliases = ("beta_pert",)
    parameters = (
        *THREE_POINTS,
        Real("shape", "The weight of the mode.", 0, 1e6, default=4, aliases=("lambda", "gamma")),
    )
    example = {"lower": 1, "mode": 2, "upper": 5}
    branches = ({"lower": 0, "mode": 0, "upper": 1, "shape": 6},)
    formula = (
        "lower + (upper − lower)·beta(1 + shape·c, 1 + shape·(1 − c)), where c = (mode − "
        "lower)/(upper − lower)"
    )
    in_r = "mc2d::rpert(n, lower, mode, upper, shape)"
    in_scipy = (
        "beta(1 + shape * (mode - lower) / (upper - lower), 1 + shape * (upper - mode) / (upper - lower), "
        "lower, upper - lower)"
    )
    adaptive_rejection = ADAPTIVE_REJECTION

    def __init__(self, lower: float, mode: float, upper: float, shape: float) -> None:
        check_three_points(lower, mode, upper)
        self.location, self.scale, self.support = lower, upper - lower, (float(lower), float(upper))
        super().__init__(1 + shape * ((mode - lower) / self.scale), 1 + shape * ((upper - mode) / self.scale))

    def sf(self, x: Numeric) -> Array:
        if self.tabulated:
            return super().sf(x)
        # Measured from the upper end, a small distance keeps its digits.
        return special.betainc(self.b, self.a, np.clip((self.support[1] - np.asarray(x)) / self.scale, 0, 1))
