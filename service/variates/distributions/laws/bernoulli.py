import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import ACCEPT_REJECT, method
from variates.distributions.base.univariate import from_cumulants
from variates.distributions.parameters.scalars import probability
from variates.methods.sampler import Inversion, Map, Sampler
from variates.numerics.moments import Moments


@inline
def threshold(u: float, p: float) -> float:
    return 1.0 if u < p else 0.0


class Bernoulli(Discrete):
    """One trial: 1 with probability p, else 0."""

    name = "bernoulli"
    aliases = ("bern", "coin")
    parameters = (probability("The probability of a 1."),)
    example = {"p": 0.83}
    formula = "P(1) = p, P(0) = 1 − p"
    in_r = "rbinom(n, 1, p)"
    in_numpy = "binomial(1, p, n)"
    in_scipy = "bernoulli(p)"
    default_method = "threshold"

    def __init__(self, p: float) -> None:
        self.p, self.peak = p, float(p > 0.5)
        self.support = (float(p == 1), float(p > 0))

    def _log_pmf(self, k: Array) -> Array:
        return np.where(k == 1, np.log(self.p), np.log1p(-self.p))

    def _ratio(self, k: Array) -> Array:
        return np.full_like(k, self.p / (1 - self.p))

    def _moments(self) -> Moments:
        p, variance = self.p, self.p * (1 - self.p)
        return from_cumulants(p, variance, variance * (1 - 2 * p), variance * (1 - 6 * variance))

    @method("transform")
    def threshold(self) -> Sampler:
        """1 if u < p, else 0."""
        return Inversion(Map(threshold, self.p))

    accept_reject = ACCEPT_REJECT
