import math

import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import Unrepresentable
from variates.distributions.base.univariate import Univariate
from variates.distributions.forms.paths import STEPS, UNTIL, Diffusion
from variates.distributions.laws.normal import Normal
from variates.distributions.parameters.scalars import Real


class BrownianMotion(Diffusion):
    """A path that moves by independent normal steps."""

    name = "brownian_motion"
    aliases = ("brownian", "wiener", "wiener_process")
    parameters = (
        Real(
            "start", "The value at time 0, which a row leaves out.", -1e50, 1e50, default=0, aliases=("x0",)
        ),
        Real("drift", "The mean change in a unit of time.", -1e50, 1e50, default=0, aliases=("mu",)),
        Real("volatility", "The sd of that change.", 1e-50, 1e50, default=1, aliases=("sigma",)),
        STEPS,
        UNTIL,
    )
    example = {"drift": 0.5, "volatility": 2, "steps": 5}
    branches = ({"start": -3, "steps": 14, "until": 7},)
    formula = "X(t) = start + drift·t + volatility·W(t), at t = until/steps, 2·until/steps, …, until"

    def __init__(self, start: float, drift: float, volatility: float, steps: float, until: float) -> None:
        super().__init__(start, drift, volatility, steps, until)

    def check_drawable(self) -> None:
        if math.ulp(max(abs(self.origin), abs(self.centres[-1]))) > 1e-6 * self.step_sd:
            raise Unrepresentable(
                "Its steps are too small beside its values for doubles to hold. Start at 0, with no "
                "drift, and add those yourself."
            )

    def mean(self) -> Array:
        return self.centres

    def variance(self) -> Array:
        return np.square(self.sds)

    def covariance(self) -> Array:
        return np.minimum.outer(self.variance(), self.variance())

    def law_of_sum(self, coordinates: list[int]) -> Univariate:
        variances = np.square(self.sds[coordinates])
        return Normal(self.centres[coordinates].sum(), np.sqrt(np.minimum.outer(variances, variances).sum()))

    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        return np.zeros(len(rows), bool), ""

    def straightened_error(self, error: Array) -> Array:
        return error
