import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import method
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector, complements, shares_covariance
from variates.distributions.laws.binomial import Binomial
from variates.distributions.parameters.lists import WEIGHTS, Probabilities
from variates.distributions.parameters.scalars import trials
from variates.methods import counts
from variates.methods.sampler import Rows, Sampler
from variates.methods.tables import MassTable, guided_search
from variates.numerics.special import log_poisson
from variates.streams.state import Stream, uniform


@inline
def tally(stream: Stream, row: Array, trials: float, cumulative: Array, guide: Array, cells: Array) -> None:
    for i in range(row.size):
        row[i] = 0.0
    for _ in range(int(trials)):
        row[cells[guided_search(uniform(stream), cumulative, guide)]] += 1.0


@inline
def conditional_binomials(stream: Stream, row: Array, trials: float, shares: Array, others: Array) -> None:
    for i in range(row.size):
        if trials == 0.0 or others[i] == 0.0:
            row[i] = trials
        elif shares[i] <= 0.5:
            row[i] = counts.binomial(stream, trials, shares[i])
        else:  # 1 − share would round away a rare remainder
            row[i] = trials - counts.binomial(stream, trials, others[i])
        trials -= row[i]


class Multinomial(Vector):
    """How many of a number of independent trials fall in each category."""

    name = "multinomial"
    aliases = ("multinom",)
    parameters = (
        trials(),
        Probabilities(
            "probs", "The probability of each category.", aliases=("p", "prob", "pvals", "probabilities")
        ),
        WEIGHTS,
    )
    example = {"trials": 200, "probs": [0.25, 0.125, 0.625]}
    branches = ({"trials": 6, "probs": [0.7, 0, 0.1, 0.2, 0]},)
    formula = "P(x) = trials!/(x₁!…xₖ!) · p₁^x₁ … pₖ^xₖ"
    in_r = "t(rmultinom(n, trials, probs))"
    in_numpy = "multinomial(trials, probs, n)"
    in_scipy = "multinomial(trials, probs)"
    whole_numbers = True

    def __init__(self, trials: float, probs: Array) -> None:
        self.trials, self.probs, self.dimension = trials, probs, probs.size
        self.default_method = "tally" if trials <= 10 * (probs.size - 1) else "conditional_binomials"

    def mean(self) -> Array:
        return self.trials * self.probs

    def variance(self) -> Array:
        return self.trials * self.probs * complements(self.probs)

    def covariance(self) -> Array:
        return shares_covariance(self.probs, self.trials)

    def _log_pdf(self, rows: Array) -> Array:
        """As independent Poisson counts, given their total."""
        each = log_poisson(rows, self.trials * self.probs).sum(axis=1)
        return np.asarray(each - log_poisson(self.trials, self.trials))

    def law_of_sum(self, coordinates: list[int]) -> Univariate | None:
        share = self.probs[coordinates].sum()
        return Binomial(self.trials, share) if 0 < share < 1 - 1e-6 and self.trials else None

    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        wrong = np.any((rows < 0) | ((rows > 0) & (self.probs == 0)), axis=1) | (
            rows.sum(axis=1) != self.trials
        )
        return wrong, f"counts of possible categories that sum to {self.trials:.0f}"

    @method("transform")
    def tally(self) -> Sampler:
        """Pick a category by inversion for each trial, and count the picks."""
        table = MassTable(np.arange(self.dimension), self.probs)
        return Rows(tally, self.trials, *table.search_tables, table.values).costing(self.trials)

    @method("transform")
    def conditional_binomials(self) -> Sampler:
        """Draw each count as a binomial of the trials that the earlier categories left."""
        onward = np.cumsum(self.probs[::-1])[::-1]
        total = np.where(onward > 0, onward, 1.0)
        sampler = Rows(
            conditional_binomials, self.trials, self.probs / total, np.append(onward[1:], 0.0) / total
        )
        return sampler.costing(3 * self.dimension, 60 * self.dimension)
