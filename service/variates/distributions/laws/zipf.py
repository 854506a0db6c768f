import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import method
from variates.distributions.base.univariate import from_raw_moments
from variates.distributions.parameters.scalars import Real
from variates.methods.portable import exp, expm1, floor, log, log1p
from variates.methods.sampler import Loop, Sampler
from variates.methods.ziggurat import standard_exponential
from variates.numerics.moments import Moments
from variates.streams.state import Stream, uniform


@inline
def pareto_rejection(stream: Stream, tail: float, log_two: float, mass_of_one: float) -> float:
    while True:
        log_x = standard_exponential(stream) / tail
        if log_x < log_two:  # the envelope touches the law at 1
            return 1.0
        k, u = max(floor(exp(log_x)), 2.0), uniform(stream)
        if u * tail <= mass_of_one or u * k * -expm1(-tail * log1p(1.0 / k)) <= mass_of_one:
            return k
        stream["rejections"] += 1


class Zipf(Discrete):
    """A power law on the positive integers."""

    name = "zipf"
    aliases = ("zeta",)
    parameters = (
        Real(
            "exponent",
            "How fast the probabilities fall. Below 1.5, give an upper bound with 'truncate'.",
            0,
            1e6,
            aliases=("a", "s", "alpha"),
        ),
    )
    example = {"exponent": 2.5}
    branches = ({"exponent": 7},)
    formula = "P(k) = k^(−exponent)/ζ(exponent), for k = 1, 2, …"
    in_r = "VGAM::rzeta(n, exponent - 1)"
    in_numpy = "zipf(exponent, n)"
    in_scipy = "zipf(exponent)"
    support = (1.0, math.inf)
    peak = 1.0
    wide_method = "pareto_rejection"

    def __init__(self, exponent: float) -> None:
        self.exponent, self.tail_indices = exponent, (math.inf, exponent - 1)
        # Any nearer to 1, and all but a thousandth of the mass lies beyond the doubles.
        self.is_proper, self.may_overflow = exponent > 1 + 1e-6, exponent < 1.5
        self._log_total = np.log1p(special.zetac(exponent)) if self.is_proper else 0.0

    def _log_pmf(self, k: Array) -> Array:
        return -self.exponent * np.log(k) - self._log_total

    def _moments(self) -> Moments:
        if self.exponent > 8:
            return super()._moments()
        return from_raw_moments(
            *(special.zeta(self.exponent - np.arange(1, 5)) / special.zeta(self.exponent))
        )

    @method("rejection")
    def pareto_rejection(self) -> Sampler:
        """Propose the whole part of a Pareto variate; any but 1 is tested against one more uniform."""
        tail = self.exponent - 1
        return Loop(pareto_rejection, tail, log(2.0), -expm1(-tail * log(2.0))).costing(3, 60)
