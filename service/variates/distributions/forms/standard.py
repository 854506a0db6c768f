"""Theory that several laws share, because each is a rescaling of one standard form."""

import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, UNIT_INTERVAL, Continuous
from variates.distributions.base.law import inverse_table, method
from variates.distributions.base.univariate import from_raw_moments
from variates.methods.gamma import GAMMA_UNIFORMS, standard_beta, standard_gamma
from variates.methods.portable import sqrt
from variates.methods.quantiles import forms
from variates.methods.quantiles.table import by_table
from variates.methods.sampler import Loop, Map, Sampler
from variates.methods.transforms import box_cox, exponential_quantile
from variates.numerics.moments import Moments
from variates.numerics.roots import checked_inverse
from variates.numerics.special import log_beta_density, log_gamma_density, product_error

# Past this, scipy's incomplete gamma and beta functions lose digits in the tails, or take long.
LARGE_SHAPE = 1e4


class GammaShaped(Continuous):
    standard_support = POSITIVE

    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale, self.tabulated = shape, scale, shape > LARGE_SHAPE

    def _log_pdf(self, z: Array) -> Array:
        return log_gamma_density(z, self.shape)

    def _cdf(self, z: Array) -> Array:
        return special.gammainc(self.shape, z)

    def _sf(self, z: Array) -> Array:
        return special.gammaincc(self.shape, z)

    def _quantile(self, p: Array) -> Array:
        return special.gammaincinv(self.shape, p)

    def _moments(self) -> Moments:
        return Moments(self.shape, np.sqrt(self.shape), 2 / np.sqrt(self.shape), 6 / self.shape)

    def _landmarks(self) -> list[float]:
        return [self.shape]

    inverse_table = inverse_table(lambda law: by_table(forms.GAMMA, law.shape))


class RootGammaShaped(Continuous):
    """The square root of a gamma variate."""

    standard_support = POSITIVE
    default_method = "root_of_gamma"

    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale, self.tabulated = shape, scale, not 0.5 <= shape <= LARGE_SHAPE

    def _log_pdf(self, z: Array) -> Array:
        near_zero = special.xlogy(2 * self.shape - 1, z) - special.gammaln(self.shape)
        return np.where(z < 1e-20, near_zero, log_gamma_density(z * z, self.shape) + np.log(z)) + math.log(2)

    def _cdf(self, z: Array) -> Array:
        return special.gammainc(self.shape, z * z)

    def _sf(self, z: Array) -> Array:
        return special.gammaincc(self.shape, z * z)

    def _quantile(self, p: Array) -> Array:
        return np.sqrt(special.gammaincinv(self.shape, p))

    def _moments(self) -> Moments:
        if self.shape > 20:
            return self.table.moments
        a, mean = self.shape, special.poch(self.shape, 0.5)
        return from_raw_moments(mean, a, mean * (a + 0.5), a * (a + 1))

    def _landmarks(self) -> list[float]:
        return [np.sqrt(self.shape)]

    @method("transform")
    def root_of_gamma(self) -> Sampler:
        """The square root of a gamma variate, scaled."""
        return Loop(standard_gamma, self.shape).costing(GAMMA_UNIFORMS).then(_root)


@inline
def _root(x: float) -> float:
    return sqrt(x)


class BetaShaped(Continuous):
    standard_support = UNIT_INTERVAL
    default_method = "gamma_ratio"
    quantile_nanoseconds = 5000.0
    cdf_nanoseconds = 600.0

    def __init__(self, a: float, b: float) -> None:
        self.a, self.b, self.tabulated = a, b, min(a, b) > LARGE_SHAPE

    def _log_pdf(self, z: Array) -> Array:
        return log_beta_density(z, 1 - z, self.a, self.b)

    def _cdf(self, z: Array) -> Array:
        return special.betainc(self.a, self.b, z)

    def _sf(self, z: Array) -> Array:
        return special.betaincc(self.a, self.b, z)

    def _quantile(self, p: Array) -> Array:
        return checked_inverse(special.betaincinv(self.a, self.b, p), p, self._cdf, self._sf, 0.0, 1.0)

    def _moments(self) -> Moments:
        return beta_moments(self.a, self.b)

    def _landmarks(self) -> list[float]:
        return [self.a / (self.a + self.b)]

    @method("transform")
    def gamma_ratio(self) -> Sampler:
        """X/(X + Y), for gammas X of shape a and then Y of shape b. Tiny shapes are drawn in logs."""
        return Loop(standard_beta, self.a, self.b).costing(2 * GAMMA_UNIFORMS)

    inverse_table = inverse_table(lambda law: by_table(forms.BETA, law.a, law.b))


def beta_moments(a: float, b: float) -> Moments:
    total = a + b
    skewness = 2 * (b - a) * np.sqrt(total + 1) / ((total + 2) * np.sqrt(a * b))
    kurtosis = 6 * ((a - b) ** 2 * (total + 1) / (a * b) - (total + 2)) / ((total + 2) * (total + 3))
    return Moments(a / total, np.sqrt(a * b / (total + 1)) / total, skewness, kurtosis)


class ParetoShaped(Continuous):
    """P(Z > z) = (1 + ξz)^(−1/ξ)."""

    def __init__(self, xi: float, location: float, scale: float, tail_index: float) -> None:
        self.xi, self.location, self.scale = xi, location, scale
        self.standard_support = (0.0, -1 / xi if xi < -1e-100 else math.inf)
        self.tail_indices = (math.inf, tail_index)
        self.closed_quantile = Map(_pareto_quantile, xi)

    def _log_pdf(self, z: Array) -> Array:
        return np.zeros_like(z) if self.xi == -1 else -(1 + self.xi) * inverse_box_cox(z, self.xi)

    def _cdf(self, z: Array) -> Array:
        return -np.expm1(-inverse_box_cox(z, self.xi))

    def _sf(self, z: Array) -> Array:
        return np.exp(-inverse_box_cox(z, self.xi))

    def _moments(self) -> Moments:
        xi = self.xi
        root = np.sqrt(1 - 2 * xi)
        kurtosis = 3 * (1 - 2 * xi) * (2 * xi * xi + xi + 3) / ((1 - 3 * xi) * (1 - 4 * xi)) - 3
        return Moments(1 / (1 - xi), 1 / ((1 - xi) * root), 2 * (1 + xi) * root / (1 - 3 * xi), kurtosis)


@inline
def _pareto_quantile(u: float, xi: float) -> float:
    return box_cox(exponential_quantile(u), xi)


def inverse_box_cox(z: Array, shape: float) -> Array:
    """log(1 + shape·z)/shape. Near the end of the support the sum cancels, so the product is
    taken exactly.
    """
    if abs(shape) < 1e-100:
        return z
    product = shape * z
    near_end = np.log(np.maximum((1 + product) + product_error(shape, z), 0.0))
    return np.where(product <= -1, -np.inf, np.where(product < -0.5, near_end, np.log1p(product))) / shape


def powered_exponential_moments(exponent: float) -> Moments | None:
    """Of E^exponent for a standard exponential E. None near 0, where the closed form cancels."""
    if abs(exponent) < 0.1:
        return None
    return from_raw_moments(*special.gamma(1 + exponent * np.arange(1, 5)))
