import math
from abc import abstractmethod

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import Unrepresentable, method
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import View
from variates.distributions.forms.paths import STEPS, UNTIL, Process
from variates.distributions.laws.chi_square import ChiSquare
from variates.distributions.laws.normal import Normal
from variates.distributions.parameters.scalars import Real
from variates.methods.portable import HALF_LOG_TWO_PI, normal_quantile
from variates.methods.sampler import Rows, Sampler
from variates.methods.ziggurat import standard_normal
from variates.streams.state import Stream, uniform


@inline
def _increments(stream: Stream, row: Array, start: float, rise: float, sd: float) -> None:
    noise = 0.0  # summed apart from the trend, which would round it away
    for i in range(row.size):
        noise += standard_normal(stream)
        row[i] = start + (rise * (i + 1.0) + sd * noise)


@inline
def _inverted_increments(stream: Stream, row: Array, start: float, rise: float, sd: float) -> None:
    noise = 0.0
    for i in range(row.size):
        noise += normal_quantile(uniform(stream))
        row[i] = start + (rise * (i + 1.0) + sd * noise)


class Diffusion(Process):
    """A Brownian motion, on the scale that `straightened` gives."""

    default_method = "increments"

    def __init__(self, origin: float, drift: float, volatility: float, steps: float, until: float) -> None:
        self.dimension, self.origin = int(steps), origin
        self.times = np.arange(1, steps + 1) * until / steps
        self.rise, self.step_sd = drift * until / steps, volatility * np.sqrt(until / steps)
        self.centres, self.sds = origin + drift * self.times, volatility * np.sqrt(self.times)

    def straightened(self, rows: Array) -> Array:
        return rows

    def finished(self, sampler: Sampler) -> Sampler:
        return sampler

    @abstractmethod
    def straightened_error(self, error: Array) -> Array:
        """The most that an error in a likely value comes to on that scale."""

    def _scores(self, rows: Array) -> Array:
        return np.asarray((np.diff(self.straightened(rows), prepend=self.origin) - self.rise) / self.step_sd)

    def _log_pdf(self, rows: Array) -> Array:
        return np.asarray(
            -np.square(self._scores(rows)).sum(axis=1) / 2
            - self.dimension * (HALF_LOG_TWO_PI + np.log(self.step_sd))
        )

    def quantile_path(self, p: float) -> Array:
        return np.asarray(self.centres + self.sds * special.ndtri(p))

    def other_views(self) -> list[View]:
        """Right values at every time may yet be joined by the wrong steps."""
        size = self.dimension

        def in_scores(error: Array) -> Array:
            return np.asarray(2 * self.straightened_error(error) / self.step_sd)

        def of_squares(values: Array, error: Array) -> Array:
            reach = np.sqrt(size) * in_scores(error)
            return np.asarray(reach * (2 * np.sqrt(np.abs(values)) + reach))

        return [
            View(
                "the last step",
                lambda rows: self._scores(rows)[:, -1],
                Normal(0.0, 1.0),
                lambda _, error: in_scores(error),
            ),
            View(
                "the sum of squared steps",
                lambda rows: np.square(self._scores(rows)).sum(axis=1),
                ChiSquare(np.float64(size)),
                of_squares,
            ),
        ]

    @method("transform")
    def increments(self) -> Sampler:
        """Add up one normal for each step, which is exact at the grid's times."""
        return self.finished(
            Rows(_increments, self.origin, self.rise, self.step_sd).costing(1.03 * self.dimension)
        )

    @method("inverse")
    def inverted_increments(self) -> Sampler:
        """As `increments`, with each normal inverted from one uniform."""
        sampler = Rows(_inverted_increments, self.origin, self.rise, self.step_sd)
        return self.finished(sampler.costing(self.dimension, 10 * self.dimension))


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
