import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import method
from variates.distributions.parameters.scalars import Real
from variates.methods.portable import exp, expm1, floor, log, log1p
from variates.methods.sampler import Loop, Sampler
from variates.streams.state import Stream, uniform


@inline
def geometric_mixture(stream: Stream, log_q: float) -> float:
    log_stop = log_q * uniform(stream)
    log_go_on = log1p(-exp(log_stop)) if log_stop < -0.7 else log(-expm1(log_stop))
    return 1.0 + floor(log(uniform(stream)) / log_go_on)


class Logarithmic(Discrete):
    """Fisher's log-series law of species abundance."""

    name = "logarithmic"
    aliases = ("logser", "logseries")
    parameters = (
        Real("p", "How slowly the probabilities fall.", 1e-100, 1 - 1e-12, aliases=("prob", "theta")),
    )
    example = {"p": 0.7}
    branches = ({"p": 0.999},)
    formula = "P(k) = −p^k/(k log(1 − p)), for k = 1, 2, …"
    in_r = "1 + rgeom(n, (1 - p)^runif(n))"
    in_numpy = "logseries(p, n)"
    in_scipy = "logser(p)"
    support = (1.0, math.inf)
    peak = 1.0
    wide_method = "geometric_mixture"

    def __init__(self, p: float) -> None:
        self.p = p

    def _log_pmf(self, k: Array) -> Array:
        return k * np.log(self.p) - np.log(k) - np.log(-np.log1p(-self.p))

    def _ratio(self, k: Array) -> Array:
        return self.p * k / (k + 1)

    @method(
        "transform",
        "Kemp (1981), Efficient generation of logarithmically distributed pseudo-random variables",
    )
    def geometric_mixture(self) -> Sampler:
        """⌊1 + log u₂/log(1 − (1 − p)^u₁)⌋."""
        return Loop(geometric_mixture, log1p(-self.p)).costing(2, 60)
