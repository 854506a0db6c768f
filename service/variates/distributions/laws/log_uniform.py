import numpy as np

from variates.arrays import Array, Numeric
from variates.compiler import inline
from variates.distributions.base.continuous import Continuous, check_interval
from variates.distributions.base.law import Unrepresentable
from variates.distributions.base.univariate import from_raw_moments
from variates.distributions.parameters.scalars import bounds
from variates.methods.portable import exp, log, log1p
from variates.methods.sampler import Map
from variates.numerics.moments import Moments


@inline
def quantile(u: float, lower: float, log_width: float) -> float:
    root = exp(0.5 * u * log_width)  # its square alone could overflow
    return lower * root * root


def _log_ratio(a: Numeric, b: Numeric) -> Array:
    return np.where(a / b < 2, np.log1p((a - b) / b), np.log(a) - np.log(b))


class LogUniform(Continuous):
    """Every order of magnitude between two bounds is equally likely."""

    name = "log_uniform"
    aliases = ("reciprocal",)
    parameters = bounds(1e-250, 1e250)
    example = {"lower": 1, "upper": 10000}
    branches = ({"lower": 3, "upper": 4},)
    formula = "f(x) = 1/(x log(upper/lower)), for lower ≤ x ≤ upper"
    in_r = "exp(runif(n, log(lower), log(upper)))"
    in_scipy = "loguniform(lower, upper)"

    def __init__(self, lower: float, upper: float) -> None:
        check_interval(lower, upper)
        if upper < lower * (1 + 1e-9):
            raise Unrepresentable("'lower' and 'upper' agree to nine digits. Widen them, or use a uniform.")
        self.lower, self.upper = self.standard_support = (lower, upper)
        self.log_width = log1p((upper - lower) / lower) if upper < 1e30 * lower else log(upper) - log(lower)
        self.closed_quantile = Map(quantile, lower, self.log_width)

    def _log_pdf(self, z: Array) -> Array:
        return -np.log(z) - np.log(self.log_width)

    def _cdf(self, z: Array) -> Array:
        return _log_ratio(z, self.lower) / self.log_width

    def _sf(self, z: Array) -> Array:
        return _log_ratio(self.upper, z) / self.log_width

    def _moments(self) -> Moments:
        if self.log_width < 1:
            return self.table.moments
        spans = np.arange(1, 5) * self.log_width
        mean, sd, skewness, kurtosis = from_raw_moments(*(-np.expm1(-spans) / spans))
        return Moments(mean * self.upper, sd * self.upper, skewness, kurtosis)
