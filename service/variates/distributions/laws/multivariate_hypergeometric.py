import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import method
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector, complements, shares_covariance
from variates.distributions.laws.hypergeometric import Hypergeometric
from variates.distributions.parameters.lists import Numbers
from variates.distributions.parameters.scalars import Whole, check_sample_size
from variates.methods.counts import HRUA_REFERENCE, hypergeometric
from variates.methods.portable import floor
from variates.methods.sampler import Rows, Sampler
from variates.numerics.special import log_binomial
from variates.streams.state import Stream, uniform


@inline
def urn(stream: Stream, row: Array, counts: Array, total: float, sample_size: float) -> None:
    for i in range(row.size):
        row[i] = 0.0
    for taken in range(int(sample_size)):
        item = floor(uniform(stream) * (total - taken))
        for i in range(row.size):  # adding 0 or 1 to every kind is quicker than finding the one
            left = counts[i] - row[i]
            row[i] += 1.0 if (item >= 0.0) & (item < left) else 0.0
            item -= left


@inline
def conditional_hypergeometrics(
    stream: Stream, row: Array, counts: Array, total: float, sample_size: float
) -> None:
    for i in range(row.size):
        total -= counts[i]
        row[i] = hypergeometric(stream, counts[i], total, sample_size)
        sample_size -= row[i]


class MultivariateHypergeometric(Vector):
    """How many of each kind are in a sample taken without replacement."""

    name = "multivariate_hypergeometric"
    aliases = ("multivariate_hypergeom", "mvhyper")
    parameters = (
        Numbers(
            "counts", "How many of each kind the population holds.", 0, 1e9, whole=True, aliases=("colors",)
        ),
        Whole("sample_size", "How many are taken.", 0, 1e14, aliases=("nsample", "draws")),
    )
    example = {"counts": [16, 8, 4], "sample_size": 6}
    branches = ({"counts": [300, 0, 500, 40], "sample_size": 600},)
    formula = "P(x) = C(counts₁, x₁) … C(countsₖ, xₖ)/C(Σ counts, sample_size)"
    in_r = "extraDistr::rmvhyper(n, counts, sample_size)"
    in_numpy = "multivariate_hypergeometric(counts, sample_size, n)"
    in_scipy = "multivariate_hypergeom(counts, sample_size)"
    whole_numbers = True

    def __init__(self, counts: Array, sample_size: float) -> None:
        self.counts, self.size, self.total, self.dimension = counts, sample_size, counts.sum(), counts.size
        check_sample_size(sample_size, self.total)
        self._shares = counts / max(self.total, 1)
        self._factor = sample_size * (self.total - sample_size) / max(self.total - 1, 1)
        few = sample_size <= min(8 * (counts.size - 1), 40) and self.total <= 1 << 16
        self.default_method = "urn" if few else "conditional_hypergeometrics"

    def mean(self) -> Array:
        return self.size * self._shares

    def variance(self) -> Array:
        return self._factor * self._shares * complements(self._shares)

    def covariance(self) -> Array:
        return shares_covariance(self._shares, self._factor)

    def _log_pdf(self, rows: Array) -> Array:
        """As independent binomial counts, given their total."""
        left = self.total - self.size
        p, q = self.size / max(self.total, 1), left / max(self.total, 1)
        return np.asarray(
            log_binomial(rows, self.counts - rows, p, q).sum(axis=1) - log_binomial(self.size, left, p, q)
        )

    def law_of_sum(self, coordinates: list[int]) -> Univariate | None:
        good = self.counts[coordinates].sum()
        return Hypergeometric(good, self.total - good, self.size) if 0 < good < self.total else None

    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        wrong = np.any((rows < 0) | (rows > self.counts), axis=1) | (rows.sum(axis=1) != self.size)
        return wrong, f"counts that the population holds, and that sum to {self.size:.0f}"

    @method("transform")
    def urn(self) -> Sampler:
        """Take one item at a time: number ⌊u·remaining⌋ of those that remain, kind by kind."""
        return Rows(urn, self.counts, self.total, self.size).costing(
            self.size, 2 * self.size * self.dimension
        )

    @method("transform", HRUA_REFERENCE)
    def conditional_hypergeometrics(self) -> Sampler:
        """Draw each count as a hypergeometric, from what the earlier kinds left."""
        sampler = Rows(conditional_hypergeometrics, self.counts, self.total, self.size)
        return sampler.costing(5 * self.dimension, 200 * self.dimension)
