import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline, subroutine
from variates.distributions.base.law import method
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector, complements, later_sums, shares_covariance
from variates.distributions.laws.beta import Beta
from variates.distributions.parameters.lists import Numbers
from variates.methods.gamma import GAMMA_UNIFORMS, log_standard_gamma, standard_gamma
from variates.methods.portable import exp
from variates.methods.sampler import Rows, Sampler
from variates.numerics.special import log_beta_density
from variates.streams.state import Stream


@inline
def normalized_gammas(stream: Stream, row: Array, alpha: Array, in_logs: float) -> None:
    if in_logs:
        _gammas_over_largest(stream, row, alpha)
    else:
        for i in range(row.size):
            row[i] = standard_gamma(stream, alpha[i])
    total = 0.0
    for i in range(row.size):
        total += row[i]
    for i in range(row.size):
        row[i] = row[i] / total if total > 0.0 else 1.0 / row.size


@subroutine
def _gammas_over_largest(stream: Stream, row: Array, alpha: Array) -> None:
    largest = -1e300
    for i in range(row.size):
        row[i] = log_standard_gamma(stream, alpha[i])
        largest = max(largest, row[i])
    for i in range(row.size):
        row[i] = exp(row[i] - largest)


class Dirichlet(Vector):
    """Proportions that sum to 1."""

    name = "dirichlet"
    parameters = (
        Numbers("alpha", "The weight of each part.", 1e-6, 1e7, shortest=2, aliases=("a", "concentration")),
    )
    example = {"alpha": [2, 3, 5]}
    branches = ({"alpha": [0.05, 0.6, 1, 2]},)
    formula = "f(x) ∝ x₁^(α₁ − 1) … xₖ^(αₖ − 1), where Σ xᵢ = 1"
    in_r = "prop.table(sapply(alpha, function(a) rgamma(n, a)), 1)"
    in_numpy = "dirichlet(alpha, n)"
    in_scipy = "dirichlet(alpha)"
    typing_slack = 1e-6
    default_method = "normalized_gammas"

    def __init__(self, alpha: Array) -> None:
        self.alpha, self.dimension = alpha, alpha.size

    def mean(self) -> Array:
        return self.alpha / self.alpha.sum()

    def variance(self) -> Array:
        return self.mean() * complements(self.mean()) / (self.alpha.sum() + 1)

    def covariance(self) -> Array:
        return shares_covariance(self.mean(), 1 / (self.alpha.sum() + 1))

    def _log_pdf(self, rows: Array) -> Array:
        """Of all parts but the last. Each part's share of what is left is a beta, which keeps the digits."""
        parts, later = rows[:, :-1], later_sums(rows)[:, :-1]
        left = parts + later
        shares = log_beta_density(parts / left, later / left, self.alpha[:-1], later_sums(self.alpha)[:-1])
        plain = special.xlogy(self.alpha - 1, rows).sum(axis=1) - special.gammaln(self.alpha).sum()
        at_an_edge = plain + special.gammaln(self.alpha.sum())
        return np.where(rows.all(axis=1), (shares - np.log(left)).sum(axis=1), at_an_edge)

    def law_of_sum(self, coordinates: list[int]) -> Univariate | None:
        others = np.delete(self.alpha, coordinates).sum()
        return Beta(self.alpha[coordinates].sum(), others) if others else None

    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        wrong = np.any(rows < 0, axis=1) | (np.abs(rows.sum(axis=1) - 1) > self.dimension * (slack + 1e-15))
        return wrong, "parts of at least 0 that sum to 1"

    @method("transform")
    def normalized_gammas(self) -> Sampler:
        """One gamma for each part, divided by their sum. Tiny shapes are drawn in logs."""
        sampler = Rows(normalized_gammas, self.alpha, self.alpha.min() < 0.1)
        return sampler.costing(GAMMA_UNIFORMS * self.dimension, 30 * self.dimension)
