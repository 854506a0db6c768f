import math

import numpy as np
from scipy import special

from variates.arrays import Array, Numeric
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import method
from variates.distributions.forms.standard import LARGE_SHAPE
from variates.distributions.parameters.scalars import degrees_of_freedom
from variates.methods.gamma import GAMMA_UNIFORMS, chi_square
from variates.methods.sampler import Loop, Sampler
from variates.numerics.moments import Moments
from variates.numerics.roots import checked_inverse
from variates.numerics.special import log_beta_density
from variates.streams.state import Stream


@inline
def chi_square_ratio(stream: Stream, df1: float, df2: float) -> float:
    numerator = chi_square(stream, df1) / df1
    return numerator / (chi_square(stream, df2) / df2)


def log_f_density(z: Array, a: Numeric, b: float, stretch: float) -> Array:
    """Of Z, where stretch·Z is the odds of a beta(a, b)."""
    odds = stretch * z
    share, rest = odds / (1 + odds), 1 / (1 + odds)
    return log_beta_density(share, rest, a, b) - 2 * np.log1p(odds) + np.log(stretch)


class F(Continuous):
    """The ratio of two independent variance estimates."""

    name = "f"
    aliases = ("fisher", "snedecor", "fisher_snedecor")
    parameters = (
        degrees_of_freedom(0.2, 1e9, "df1", "dfn", "dfnum", "d1"),
        degrees_of_freedom(0.2, 1e9, "df2", "dfd", "dfden", "d2"),
    )
    example = {"df1": 5, "df2": 12}
    branches = ({"df1": 1, "df2": 2}, {"df1": 0.7, "df2": 30})
    formula = "F = (χ₁²/df1)/(χ₂²/df2)"
    in_r = "rf(n, df1, df2)"
    in_numpy = "f(df1, df2, n)"
    in_scipy = "f(df1, df2)"
    standard_support = POSITIVE
    default_method = "chi_square_ratio"
    quantile_nanoseconds = 5000.0

    def __init__(self, df1: float, df2: float) -> None:
        self.df1, self.df2, self.tail_indices = df1, df2, (math.inf, df2 / 2)
        self.tabulated = min(df1, df2) < 1 or max(df1, df2) > LARGE_SHAPE

    def _log_pdf(self, z: Array) -> Array:
        return log_f_density(z, self.df1 / 2, self.df2 / 2, self.df1 / self.df2)

    def _cdf(self, z: Array) -> Array:
        return special.fdtr(self.df1, self.df2, np.minimum(z, 1e300))

    def _sf(self, z: Array) -> Array:
        return special.fdtrc(self.df1, self.df2, np.minimum(z, 1e300))

    def _quantile(self, p: Array) -> Array:
        return checked_inverse(special.fdtri(self.df1, self.df2, p), p, self._cdf, self._sf, *POSITIVE)

    def _moments(self) -> Moments:
        m, n = self.df1, self.df2
        pooled = m + n - 2
        sd = n / (n - 2) * np.sqrt(2 * pooled / (m * (n - 4)))
        skewness = (m + pooled) / (n - 6) * np.sqrt(8 * (n - 4) / (m * pooled))
        kurtosis = 12 * (5 * n - 22 + (n - 4) * (n - 2) ** 2 / (m * pooled)) / ((n - 6) * (n - 8))
        return Moments(n / (n - 2), sd, skewness, kurtosis)

    def _landmarks(self) -> list[float]:
        return [1.0]

    @method("transform")
    def chi_square_ratio(self) -> Sampler:
        """(χ₁²/df1)/(χ₂²/df2), with the numerator drawn first."""
        return Loop(chi_square_ratio, self.df1, self.df2).costing(2 * GAMMA_UNIFORMS)
