import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.discrete import COUNTING, Discrete
from variates.distributions.base.law import method, require
from variates.distributions.base.univariate import from_cumulants
from variates.distributions.parameters.scalars import LARGEST_COUNT, Real
from variates.methods import counts
from variates.methods.portable import exp, log
from variates.methods.sampler import Loop, Sampler
from variates.numerics.moments import Moments
from variates.numerics.special import log_poisson
from variates.streams.state import Stream, uniform


@inline
def exponential_arrivals(stream: Stream, mean: float) -> float:
    # Comparing Σ −log u with the mean is comparing Σ −log(u)/mean with 1, and allows a mean of 0.
    arrivals, clock = 0.0, -log(uniform(stream))
    while clock <= mean:
        arrivals += 1.0
        clock -= log(uniform(stream))
    return arrivals


@inline
def product_of_uniforms(stream: Stream, limit: float) -> float:
    count, product = 0.0, uniform(stream)
    while product >= limit:
        count += 1.0
        product *= uniform(stream)
    return count


class Poisson(Discrete):
    """The number of events in a span of time, when they come independently at a steady rate."""

    name = "poisson"
    aliases = ("pois",)
    parameters = (
        Real(
            "mean",
            "The expected number of events.",
            0,
            LARGEST_COUNT,
            aliases=("lambda", "lam", "mu", "rate"),
            hint="Past that, doubles skip integers; a normal of the same mean and variance is then as good.",
        ),
    )
    example = {"mean": 12}
    branches = ({"mean": 2.1}, {"mean": 2100}, {"mean": 1e9})
    formula = "P(k) = mean^k e^(−mean)/k!"
    in_r = "rpois(n, mean)"
    in_numpy = "poisson(mean, n)"
    in_scipy = "poisson(mean)"
    wide_method = "ptrs"

    def __init__(self, mean: float) -> None:
        self.mean, self.peak = mean, np.floor(mean)
        self.support = COUNTING if mean > 0 else (0.0, 0.0)

    def _log_pmf(self, k: Array) -> Array:
        return log_poisson(k, self.mean)

    def _ratio(self, k: Array) -> Array:
        return self.mean / (k + 1)

    def _moments(self) -> Moments:
        return from_cumulants(self.mean, self.mean, self.mean, self.mean)

    @method("transform")
    def exponential_arrivals(self) -> Sampler:
        """Add −log(u)/mean until the sum passes 1. The draw is the number of terms, less one."""
        return Loop(exponential_arrivals, self.mean).costing(self.mean + 1, 10 * self.mean)

    @method("transform", "Knuth (1969), The Art of Computer Programming, volume 2")
    def product_of_uniforms(self) -> Sampler:
        """Multiply uniforms until the product is below e^−mean. The draw is the number of
        factors, less one.
        """
        require(self.mean <= 700, "needs a mean of at most 700, since e^−mean underflows beyond that")
        return Loop(product_of_uniforms, exp(-self.mean)).costing(self.mean + 1)

    @method("rejection", counts.PTRS_REFERENCE)
    def ptrs(self) -> Sampler:
        """Hörmann's transformed rejection, in constant time. Two uniforms a proposal."""
        require(self.mean >= counts.SMALLEST_REJECTION_MEAN, "needs a mean of at least 10")
        return Loop(counts.poisson_rejection, self.mean).costing(3, 20)
