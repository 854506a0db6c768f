import math

import numpy as np
from scipy import special

from variates.arrays import Array, Numeric
from variates.compiler import inline
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import method
from variates.distributions.parameters.scalars import Choice, probability
from variates.methods.portable import floor, log1p
from variates.methods.sampler import Loop, Map, Sampler
from variates.numerics.moments import Moments
from variates.streams.state import Stream, uniform


@inline
def bernoulli_trials(stream: Stream, p: float, first: float) -> float:
    count = first
    while uniform(stream) >= p:
        count += 1.0
    return count


@inline
def quantile(u: float, log_q: float, first: float) -> float:
    trials = -floor(-(log1p(-u) / log_q) * (1.0 - 4e-16))  # the factor settles ties as the table does
    return max(trials, 1.0) - 1.0 + first


class Geometric(Discrete):
    """The number of trials up to the first success, or of the failures before it."""

    name = "geometric"
    aliases = ("geom",)
    parameters = (
        probability(
            "The probability of success.",
            1e-14,
            "With a smaller p the draws pass 2^53, and soon int64; an exponential of rate p is then as good.",
        ),
        Choice(
            "counts",
            "Count trials from 1, or failures from 0 as R does.",
            ("trials", "failures"),
            default="trials",
        ),
    )
    example = {"p": 0.83}
    branches = ({"p": 0.2, "counts": "failures"}, {"p": 0.004})
    formula = "P(k) = (1 − p)^(k − 1) p, for k = 1, 2, …"
    in_r = 'rgeom(n, p) + (counts == "trials")'
    in_numpy = 'geometric(p, n) - (counts == "failures")'
    in_scipy = 'geom(p, loc=-(counts == "failures"))'
    default_method = "inverse_cdf"

    def __init__(self, p: float, counts: str) -> None:
        self.p, self.peak = p, float(counts == "trials")
        self.support = (self.peak, self.peak if p == 1 else math.inf)
        self.wide_quantile = Map(quantile, log1p(-p), self.peak)

    def _log_pmf(self, k: Array) -> Array:
        return special.xlog1py(k - self.peak, -self.p) + np.log(self.p)

    def _ratio(self, k: Array) -> Array:
        return np.full_like(k, 1 - self.p)

    def _log_sf(self, x: Numeric) -> Array:
        return special.xlog1py(np.maximum(np.floor(x) - self.peak + 1, 0.0), -self.p)

    def cdf(self, x: Numeric) -> Array:
        return 0.0 - np.expm1(self._log_sf(x))

    def sf(self, x: Numeric) -> Array:
        return np.exp(self._log_sf(x))

    def _moments(self) -> Moments:
        p, q = self.p, 1 - self.p
        return Moments(1 / p if self.peak else q / p, np.sqrt(q) / p, (2 - p) / np.sqrt(q), 6 + p * p / q)

    @method("transform")
    def bernoulli_trials(self) -> Sampler:
        """Count the uniforms up to the first u < p."""
        return Loop(bernoulli_trials, self.p, self.peak).costing(1 / self.p)
