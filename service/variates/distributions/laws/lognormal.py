import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import method
from variates.distributions.parameters.scalars import Real
from variates.methods.portable import HALF_LOG_TWO_PI, exp, normal_quantile
from variates.methods.sampler import Loop, Map, Pairs, Sampler
from variates.methods.transforms import BOX_MULLER, box_muller
from variates.methods.ziggurat import standard_normal
from variates.numerics.moments import Moments
from variates.numerics.special import log1m_exp


@inline
def exponentiate(z: float, meanlog: float, sdlog: float) -> float:
    return exp(meanlog + sdlog * z)


@inline
def quantile(u: float, meanlog: float, sdlog: float) -> float:
    return exponentiate(normal_quantile(u), meanlog, sdlog)


class Lognormal(Continuous):
    """A number whose logarithm is normal."""

    name = "lognormal"
    aliases = ("lnorm", "lognorm")
    parameters = (
        Real("meanlog", "The mean of the logarithm.", -300, 300, default=0, aliases=("mu",)),
        Real("sdlog", "The standard deviation of the logarithm.", 1e-9, 30, default=1, aliases=("sigma",)),
    )
    ambiguous = dict.fromkeys(
        ("mean", "sd"), "That could describe X or log X. Give 'meanlog' and 'sdlog', which describe log X."
    )
    example = {"meanlog": 0.83, "sdlog": 0.5}
    formula = "X = exp(meanlog + sdlog·Z), for a standard normal Z"
    in_r = "rlnorm(n, meanlog, sdlog)"
    in_numpy = "lognormal(meanlog, sdlog, n)"
    in_scipy = "lognorm(sdlog, scale=exp(meanlog))"
    standard_support = POSITIVE
    placing_caution = "The draws are location + scale·X, as in scipy. 'meanlog' and 'sdlog' describe log X."
    default_method = "exp_of_normal"

    def __init__(self, meanlog: float, sdlog: float) -> None:
        self.meanlog, self.sdlog = meanlog, sdlog
        self.closed_quantile = Map(quantile, meanlog, sdlog)

    def _score(self, z: Array) -> Array:
        return (np.log(z) - self.meanlog) / self.sdlog

    def _log_pdf(self, z: Array) -> Array:
        return -0.5 * self._score(z) ** 2 - np.log(z) - np.log(self.sdlog) - HALF_LOG_TWO_PI

    def _cdf(self, z: Array) -> Array:
        return special.ndtr(self._score(z))

    def _sf(self, z: Array) -> Array:
        return special.ndtr(-self._score(z))

    def _moments(self) -> Moments:
        v = self.sdlog**2
        excess = np.expm1(v)
        sd = float(np.exp(self.meanlog + v + log1m_exp(-v) / 2))
        kurtosis = np.expm1(4 * v) + 2 * np.expm1(3 * v) + 3 * np.expm1(2 * v)
        return Moments(np.exp(self.meanlog + v / 2), sd, (excess + 3) * np.sqrt(excess), kurtosis)

    @method("transform", BOX_MULLER)
    def box_muller(self) -> Sampler:
        """exp(meanlog + sdlog·z), for z from the normal's `box_muller`."""
        return Pairs(box_muller).costing(1, 30).then(exponentiate, self.meanlog, self.sdlog)

    @method("transform")
    def exp_of_normal(self) -> Sampler:
        """exp(meanlog + sdlog·z), for z from the normal's default method."""
        return Loop(standard_normal).costing(1.03, 5).then(exponentiate, self.meanlog, self.sdlog)
