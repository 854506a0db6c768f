import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import ACCEPT_REJECT, method, require
from variates.distributions.base.univariate import from_cumulants
from variates.distributions.parameters.scalars import probability, trials
from variates.methods import counts
from variates.methods.sampler import Loop, Sampler
from variates.numerics.moments import Moments
from variates.numerics.special import log_binomial
from variates.streams.state import Stream, uniform


@inline
def sum_of_bernoullis(stream: Stream, trials: float, p: float) -> float:
    successes = 0
    for _ in range(int(trials)):
        successes += 1 if uniform(stream) < p else 0
    return float(successes)


class Binomial(Discrete):
    """The number of successes in independent trials."""

    name = "binomial"
    aliases = ("binom", "bin")
    parameters = (trials(), probability("The probability of success."))
    example = {"trials": 200, "p": 0.11}
    branches = ({"trials": 5, "p": 0.9}, {"trials": 30, "p": 0.64}, {"trials": 10**9, "p": 0.7})
    formula = "P(k) = C(trials, k) p^k (1 − p)^(trials − k)"
    in_r = "rbinom(n, trials, p)"
    in_numpy = "binomial(trials, p, n)"
    in_scipy = "binom(trials, p)"
    wide_method = "btrs"

    def __init__(self, trials: float, p: float) -> None:
        self.trials, self.p, self.peak = trials, p, np.floor((trials + 1) * p)
        self.support = (float(trials * (p == 1)), float(trials * (p > 0)))

    def _log_pmf(self, k: Array) -> Array:
        return log_binomial(k, self.trials - k, self.p, 1 - self.p)

    def _ratio(self, k: Array) -> Array:
        return (self.trials - k) * self.p / ((k + 1) * (1 - self.p))

    def _moments(self) -> Moments:
        p, q = self.p, 1 - self.p
        variance = self.trials * p * q
        return from_cumulants(self.trials * p, variance, variance * (q - p), variance * (1 - 6 * p * q))

    @method("transform")
    def sum_of_bernoullis(self) -> Sampler:
        """Take one uniform for each trial, and count those below p."""
        return Loop(sum_of_bernoullis, self.trials, self.p).costing(self.trials)

    @method("rejection", counts.BTRS_REFERENCE)
    def btrs(self) -> Sampler:
        """Hörmann's transformed rejection, in constant time. Two uniforms a proposal."""
        rarer = self.trials * min(self.p, 1 - self.p)
        require(rarer >= counts.SMALLEST_REJECTION_MEAN, "needs trials·min(p, 1 − p) of at least 10")
        return Loop(counts.binomial, self.trials, self.p).costing(3, 30)

    accept_reject = ACCEPT_REJECT
