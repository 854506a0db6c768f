import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import method
from variates.distributions.base.univariate import from_cumulants
from variates.distributions.parameters.scalars import Real
from variates.methods import counts
from variates.methods.sampler import Loop, Sampler
from variates.numerics.moments import Moments
from variates.numerics.series import log_series
from variates.numerics.special import log_poisson
from variates.streams.state import Stream


@inline
def poisson_difference(stream: Stream, mean1: float, mean2: float) -> float:
    first = counts.poisson(stream, mean1)
    return first - counts.poisson(stream, mean2)


class Skellam(Discrete):
    """The difference of two independent Poisson counts."""

    name = "skellam"
    parameters = (
        Real("mean1", "The mean of the first count.", 0, 1e12, aliases=("mu1", "lambda1")),
        Real("mean2", "The mean of the count taken away.", 0, 1e12, aliases=("mu2", "lambda2")),
    )
    example = {"mean1": 4, "mean2": 2.5}
    branches = ({"mean1": 12, "mean2": 300},)
    formula = "X = N₁ − N₂, for Poisson counts with means mean1 and mean2"
    in_r = "rpois(n, mean1) - rpois(n, mean2)"
    in_scipy = "skellam(mean1, mean2)"
    wide_method = "poisson_difference"
    pdf_nanoseconds = 3000.0

    def __init__(self, mean1: float, mean2: float) -> None:
        self.mean1, self.mean2, self.peak = mean1, mean2, np.rint(mean1 - mean2)
        self.support = (-math.inf if mean2 else 0.0, math.inf if mean1 else 0.0)

    def _log_pmf(self, k: Array) -> Array:
        def log_term(gap: Array, lesser: Array) -> Array:
            first, second = lesser + np.maximum(gap, 0), lesser + np.maximum(-gap, 0)
            return log_poisson(first, self.mean1) + log_poisson(second, self.mean2)

        return log_series(log_term, k, self.mean1 * self.mean2, 0.0, np.abs(k) + 1)

    def _moments(self) -> Moments:
        difference, total = self.mean1 - self.mean2, self.mean1 + self.mean2
        return from_cumulants(difference, total, difference, total)

    @method("transform")
    def poisson_difference(self) -> Sampler:
        """N₁ − N₂. Each is drawn by inversion below a mean of 10, and by the Poisson's `ptrs` from there."""
        return Loop(poisson_difference, self.mean1, self.mean2).costing(6, 50)
