import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import ACCEPT_REJECT, method
from variates.distributions.parameters.scalars import Whole, check_sample_size
from variates.methods import counts
from variates.methods.sampler import Loop, Sampler
from variates.numerics.moments import Moments
from variates.numerics.special import log_binomial
from variates.streams.state import Stream, uniform


@inline
def urn(stream: Stream, successes: float, failures: float, sample_size: float) -> float:
    found = 0.0
    for taken in range(int(sample_size)):
        found += 1.0 if uniform(stream) * (successes + failures - taken) < successes - found else 0.0
    return found


class Hypergeometric(Discrete):
    """The number of successes in a sample taken without replacement."""

    name = "hypergeometric"
    aliases = ("hyper", "hypergeom")
    parameters = (
        Whole("successes", "The successes in the population.", 0, 1e14, aliases=("ngood", "good")),
        Whole("failures", "The failures in the population.", 0, 1e14, aliases=("nbad", "bad")),
        Whole("sample_size", "How many are taken.", 0, 2e14, aliases=("nsample", "draws")),
    )
    ambiguous = dict.fromkeys(
        "mnk", "R and scipy use m, n and k differently. Give 'successes', 'failures' and 'sample_size'."
    )
    example = {"successes": 30, "failures": 70, "sample_size": 20}
    branches = (
        {"successes": 9, "failures": 4, "sample_size": 10},
        {"successes": 9000, "failures": 5000, "sample_size": 3000},
    )
    formula = "P(k) = C(successes, k) C(failures, sample_size − k)/C(successes + failures, sample_size)"
    in_r = "rhyper(n, successes, failures, sample_size)"
    in_numpy = "hypergeometric(successes, failures, sample_size, n)"
    in_scipy = "hypergeom(successes + failures, successes, sample_size)"
    wide_method = "ratio_of_uniforms"

    def __init__(self, successes: float, failures: float, sample_size: float) -> None:
        self.good, self.bad, self.size, self.total = successes, failures, sample_size, successes + failures
        check_sample_size(sample_size, self.total)
        self.support = (float(max(sample_size - failures, 0)), float(min(sample_size, successes)))
        self.peak = np.floor((sample_size + 1) * (successes + 1) / (self.total + 2))

    def _log_pmf(self, k: Array) -> Array:
        left = self.total - self.size
        p, q = self.size / self.total, left / self.total
        return (
            log_binomial(k, self.good - k, p, q)
            + log_binomial(self.size - k, self.bad - self.size + k, p, q)
            - log_binomial(self.size, left, p, q)
        )

    def _ratio(self, k: Array) -> Array:
        return (self.good - k) * (self.size - k) / ((k + 1) * (self.bad - self.size + k + 1))

    def _moments(self) -> Moments:
        if self.support[0] == self.support[1]:
            return super()._moments()
        mean = self.size * self.good / self.total
        variance = mean * (self.bad / self.total) * (self.total - self.size) / (self.total - 1)
        return super()._moments()._replace(mean=mean, sd=np.sqrt(variance))

    @method("transform")
    def urn(self) -> Sampler:
        """Take one item at a time: a success if u is below the share of successes that remain."""
        return Loop(urn, self.good, self.bad, self.size).costing(self.size)

    @method("rejection", counts.HRUA_REFERENCE)
    def ratio_of_uniforms(self) -> Sampler:
        """Stadlober's ratio of uniforms, in bounded time. Two uniforms a proposal."""
        return Loop(counts.hypergeometric, self.good, self.bad, self.size).costing(5, 250)

    accept_reject = ACCEPT_REJECT
