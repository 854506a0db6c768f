from dataclasses import replace

import numpy as np

from variates.arrays import Array, Numeric
from variates.compiler import inline
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import ACCEPT_REJECT, method
from variates.distributions.parameters.scalars import beta_shapes, trials
from variates.methods import counts
from variates.methods.gamma import GAMMA_UNIFORMS, standard_beta
from variates.methods.sampler import Loop, Sampler
from variates.numerics.moments import Moments
from variates.numerics.special import log_beta_density, log_binomial
from variates.streams.state import Stream


@inline
def beta_then_binomial(stream: Stream, trials: float, a: float, b: float) -> float:
    return counts.binomial(stream, trials, standard_beta(stream, a, b))


def log_beta_binomial(successes: Array, failures: Array, a: Numeric, b: Numeric) -> Array:
    # Bayes' rule gives P(k) = P(k | p)·prior(p)/posterior(p) at any p; the posterior mean is stable.
    for_, against = successes + a, failures + b
    p, q = for_ / (for_ + against), against / (for_ + against)
    prior, posterior = log_beta_density(p, q, a, b), log_beta_density(p, q, for_, against)
    return np.asarray(log_binomial(successes, failures, p, q) + prior - posterior)


class BetaBinomial(Discrete):
    """A binomial whose probability of success is itself drawn from a beta."""

    name = "beta_binomial"
    aliases = ("betabinom", "bbinom")
    parameters = (replace(trials(), maximum=1e12), *beta_shapes(1e-6, 1e9))
    example = {"trials": 20, "a": 2, "b": 3}
    branches = ({"trials": 50, "a": 0.3, "b": 0.2}, {"trials": 200_000, "a": 2, "b": 0.7})
    formula = "P(k) = C(trials, k) B(k + a, trials − k + b)/B(a, b)"
    in_r = "rbinom(n, trials, rbeta(n, a, b))"
    in_scipy = "betabinom(trials, a, b)"
    wide_method = "beta_then_binomial"

    def __init__(self, trials: float, a: float, b: float) -> None:
        self.trials, self.a, self.b, self.support = trials, a, b, (0.0, float(trials))
        self.peak = np.floor((trials + 1) * (a - 1) / (a + b - 2)) if min(a, b) > 1 else trials * (a > b)

    def _log_pmf(self, k: Array) -> Array:
        return log_beta_binomial(k, self.trials - k, self.a, self.b)

    def _ratio(self, k: Array) -> Array:
        return (self.trials - k) * (k + self.a) / ((k + 1) * (self.trials - k - 1 + self.b))

    def _moments(self) -> Moments:
        n, total = self.trials, self.a + self.b
        variance = n * self.a * self.b * (total + n) / (total * total * (total + 1))
        return super()._moments()._replace(mean=n * self.a / total, sd=np.sqrt(variance))

    @method("transform")
    def beta_then_binomial(self) -> Sampler:
        """Draw p from the beta, then a binomial with that p."""
        return Loop(beta_then_binomial, self.trials, self.a, self.b).costing(2 * GAMMA_UNIFORMS + 3, 100)

    accept_reject = ACCEPT_REJECT
