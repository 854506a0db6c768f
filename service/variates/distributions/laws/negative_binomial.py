import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.discrete import COUNTING, Discrete, check_countable
from variates.distributions.base.law import method, require_whole
from variates.distributions.parameters.scalars import Real, Rival, probability
from variates.methods import counts
from variates.methods.gamma import GAMMA_UNIFORMS, standard_gamma
from variates.methods.portable import floor, log, log1p
from variates.methods.sampler import Loop, Sampler
from variates.numerics.moments import Moments
from variates.numerics.special import log_binomial
from variates.streams.state import Stream, uniform


@inline
def sum_of_geometrics(stream: Stream, successes: float, log_q: float) -> float:
    failures = 0.0
    for _ in range(int(successes)):
        failures += floor(log(uniform(stream)) / log_q)
    return failures


@inline
def gamma_poisson(stream: Stream, successes: float, odds: float) -> float:
    return counts.poisson(stream, odds * standard_gamma(stream, successes))


class NegativeBinomial(Discrete):
    """The number of failures before a given number of successes."""

    name = "negative_binomial"
    aliases = ("nbinom", "negbin", "neg_binomial", "pascal", "polya")
    parameters = (
        Real(
            "successes", "The number of successes; need not be whole.", 1e-6, 1e12, aliases=("size", "r", "n")
        ),
        probability("The probability of success.", 1e-12),
        Rival("mu", "The mean, successes·(1 − p)/p.", 0, 1e14, of="p", aliases=("mean",)),
    )
    example = {"successes": 10, "p": 0.11}
    branches = ({"successes": 0.4, "p": 0.3}, {"successes": 3, "p": 1e-4})
    formula = "P(k) = Γ(k + successes)/(k! Γ(successes)) p^successes (1 − p)^k"
    in_r = "rnbinom(n, successes, p)"
    in_numpy = "negative_binomial(successes, p, n)"
    in_scipy = "nbinom(successes, p)"
    wide_method = "gamma_poisson"

    def __init__(self, successes: float, p: float = 1.0, mu: float | None = None) -> None:
        self.successes = successes
        if mu is None:
            self.p, self.q, self.odds, self._log_q = p, 1 - p, (1 - p) / p, log1p(-p)
        else:  # 1 − p would round away a mean that is small beside the successes
            self.p, self.q, self.odds = successes / (successes + mu), mu / (successes + mu), mu / successes
            self._log_q = log1p(-self.p) if self.p < 0.5 else log(self.q)
        self.implied_values = {"p": self.p, "odds": self.odds}
        check_countable((successes + 10 * np.sqrt(successes) + 40) * self.odds)
        self.peak = np.floor(max(successes - 1, 0) * self.odds)
        self.support = COUNTING if self.q > 0 else (0.0, 0.0)

    def _log_pmf(self, k: Array) -> Array:
        r = self.successes
        return log_binomial(r, k, self.p, self.q) + np.log(r / (r + k))

    def _ratio(self, k: Array) -> Array:
        return (k + self.successes) * self.q / (k + 1)

    def _moments(self) -> Moments:
        r, p, q = self.successes, self.p, self.q
        return Moments(r * q / p, np.sqrt(r * q) / p, (2 - p) / np.sqrt(r * q), 6 / r + p * p / (r * q))

    @method("transform")
    def sum_of_geometrics(self) -> Sampler:
        """Σ ⌊log u/log(1 − p)⌋, with one uniform for each success."""
        require_whole(self.successes, "successes")
        return Loop(sum_of_geometrics, self.successes, self._log_q).costing(
            self.successes, 12 * self.successes
        )

    @method("transform")
    def gamma_poisson(self) -> Sampler:
        """A Poisson variate whose mean is a gamma of shape `successes` and scale (1 − p)/p."""
        return Loop(gamma_poisson, self.successes, self.odds).costing(GAMMA_UNIFORMS + 3, 60)
