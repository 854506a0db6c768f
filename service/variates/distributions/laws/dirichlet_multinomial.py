from dataclasses import replace

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import method
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector, complements, later_sums, shares_covariance
from variates.distributions.laws.beta_binomial import BetaBinomial, beta_then_binomial, log_beta_binomial
from variates.distributions.parameters.lists import Numbers
from variates.distributions.parameters.scalars import trials
from variates.methods.gamma import GAMMA_UNIFORMS
from variates.methods.sampler import Rows, Sampler
from variates.streams.state import Stream


@inline
def conditional_beta_binomials(stream: Stream, row: Array, trials: float, alpha: Array, later: Array) -> None:
    for i in range(row.size):
        if trials == 0.0 or later[i] == 0.0:
            row[i] = trials
        else:  # the lighter side is drawn, since a share near 1 would round away a rare remainder
            count = beta_then_binomial(stream, trials, min(alpha[i], later[i]), max(alpha[i], later[i]))
            row[i] = count if alpha[i] <= later[i] else trials - count
        trials -= row[i]


class DirichletMultinomial(Vector):
    """A multinomial whose probabilities are themselves drawn from a Dirichlet."""

    name = "dirichlet_multinomial"
    parameters = (
        replace(trials(), maximum=1e12),
        Numbers(
            "alpha", "The weight of each category.", 1e-6, 1e7, shortest=2, aliases=("a", "concentration")
        ),
    )
    example = {"trials": 20, "alpha": [2, 3, 5]}
    branches = ({"trials": 500, "alpha": [4, 0.05, 0.6, 1]},)
    formula = "X ~ multinomial(trials, P), where P ~ dirichlet(alpha)"
    in_r = "t(replicate(n, rmultinom(1, trials, rgamma(length(alpha), alpha))[, 1]))"
    in_numpy = "multinomial(trials, rng.dirichlet(alpha, n))"
    whole_numbers = True
    default_method = "conditional_beta_binomials"

    def __init__(self, trials: float, alpha: Array) -> None:
        self.trials, self.alpha, self.dimension = trials, alpha, alpha.size
        total = alpha.sum()
        self._later, self._shares = later_sums(alpha), alpha / total
        self._factor = trials * (trials + total) / (1 + total)

    def mean(self) -> Array:
        return np.asarray(self.trials * self._shares)

    def variance(self) -> Array:
        return np.asarray(self._factor * self._shares * complements(self._shares))

    def covariance(self) -> Array:
        return shares_covariance(self._shares, self._factor)

    def _log_pdf(self, rows: Array) -> Array:
        later = later_sums(rows)[:, :-1]
        return np.asarray(
            log_beta_binomial(rows[:, :-1], later, self.alpha[:-1], self._later[:-1]).sum(axis=1)
        )

    def law_of_sum(self, coordinates: list[int]) -> Univariate | None:
        others = np.delete(self.alpha, coordinates).sum()
        return (
            BetaBinomial(self.trials, self.alpha[coordinates].sum(), others)
            if others and self.trials
            else None
        )

    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        wrong = np.any(rows < 0, axis=1) | (rows.sum(axis=1) != self.trials)
        return wrong, f"counts of at least 0 that sum to {self.trials:.0f}"

    @method("transform")
    def conditional_beta_binomials(self) -> Sampler:
        """Draw each count as a beta-binomial of the trials that the earlier categories left."""
        sampler = Rows(conditional_beta_binomials, self.trials, self.alpha, self._later)
        return sampler.costing((2 * GAMMA_UNIFORMS + 3) * self.dimension, 100 * self.dimension)
