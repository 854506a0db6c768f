import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import Unrepresentable
from variates.distributions.base.univariate import Univariate
from variates.distributions.forms.paths import STEPS, UNTIL
from variates.distributions.laws.brownian_motion import Diffusion
from variates.distributions.laws.lognormal import Lognormal
from variates.distributions.parameters.scalars import Real
from variates.methods.portable import exp
from variates.methods.sampler import Sampler


@inline
def grown(log_growth: float, start: float) -> float:
    return start * exp(log_growth)


class GeometricBrownianMotion(Diffusion):
    """A positive path whose logarithm is a Brownian motion, as a share's price is in Black and Scholes."""

    name = "geometric_brownian_motion"
    aliases = ("gbm",)
    parameters = (
        Real(
            "start", "The value at time 0, which a row leaves out.", 1e-50, 1e50, default=1, aliases=("s0",)
        ),
        Real("drift", "The rate at which the mean grows.", -1e9, 1e9, default=0, aliases=("mu",)),
        Real(
            "volatility",
            "The sd of the logarithm's change in a unit of time.",
            1e-9,
            1e6,
            default=1,
            aliases=("sigma",),
        ),
        STEPS,
        UNTIL,
    )
    example = {"start": 100, "drift": 0.05, "volatility": 0.2, "steps": 4}
    branches = ({"drift": -0.1, "volatility": 0.3, "steps": 14, "until": 3},)
    formula = "S(t) = start·exp((drift − volatility²/2)·t + volatility·W(t)), at t = until/steps, …, until"

    def __init__(self, start: float, drift: float, volatility: float, steps: float, until: float) -> None:
        super().__init__(0.0, drift - volatility * volatility / 2, volatility, steps, until)
        self.start, self.drift = start, drift
        if abs(self.centres[-1]) + 10 * self.sds[-1] > 150 or self.step_sd < 1e-9:
            raise Unrepresentable(
                "Its values would grow, shrink or stand still past what doubles hold. Draw their "
                "logarithm, a brownian_motion."
            )

    def mean(self) -> Array:
        return np.asarray(self.start * np.exp(self.drift * self.times))

    def variance(self) -> Array:
        return np.asarray(np.square(self.mean()) * np.expm1(np.square(self.sds)))

    def covariance(self) -> Array:
        return np.asarray(
            np.outer(self.mean(), self.mean()) * np.expm1(np.square(np.minimum.outer(self.sds, self.sds)))
        )

    def law_of_sum(self, coordinates: list[int]) -> Univariate | None:
        step = coordinates[0]
        return None if coordinates[1:] else Lognormal(np.log(self.start) + self.centres[step], self.sds[step])

    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        return rows.min(axis=1) + slack <= 0, "every value must be above 0"

    def straightened(self, rows: Array) -> Array:
        return np.asarray(np.log(np.maximum(rows / self.start, 1e-300)))

    def straightened_error(self, error: Array) -> Array:
        return np.asarray(error / self.quantile_path(1e-9).min())

    def finished(self, sampler: Sampler) -> Sampler:
        return sampler.then(grown, self.start)

    def _log_pdf(self, rows: Array) -> Array:
        return np.asarray(super()._log_pdf(rows) - np.log(rows).sum(axis=1))

    def quantile_path(self, p: float) -> Array:
        return np.asarray(self.start * np.exp(super().quantile_path(p)))
