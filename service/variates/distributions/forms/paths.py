"""What processes on a grid of times share. A row holds the values after each step."""

from abc import abstractmethod

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import method
from variates.distributions.base.vector import Vector, View
from variates.distributions.laws.chi_square import ChiSquare
from variates.distributions.laws.normal import Normal
from variates.distributions.parameters.scalars import Real, Whole
from variates.methods.portable import HALF_LOG_TWO_PI, normal_quantile
from variates.methods.sampler import Rows, Sampler
from variates.methods.ziggurat import standard_normal
from variates.streams.state import Stream, uniform

STEPS = Whole("steps", "The number of steps, and so of values in a row.", 1, 10**6, default=100)
UNTIL = Real("until", "The time of the last step.", 1e-9, 1e9, default=1, aliases=("t", "horizon", "time"))


class Process(Vector):
    times: Array

    @abstractmethod
    def quantile_path(self, p: float) -> Array:
        """Each step's own quantile."""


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
