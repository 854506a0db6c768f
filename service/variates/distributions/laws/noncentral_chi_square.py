import math

import numpy as np

from variates.arrays import Array
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION, method, require, require_whole
from variates.distributions.base.univariate import from_cumulants
from variates.distributions.parameters.scalars import degrees_of_freedom, noncentrality
from variates.methods.gamma import GAMMA_UNIFORMS
from variates.methods.noncentral import normal_plus_chi_square, poisson_mixture, shifted_normal_squares
from variates.methods.sampler import Loop, Sampler
from variates.numerics.moments import Moments
from variates.numerics.series import log_series
from variates.numerics.special import log_gamma_density, log_poisson


class NoncentralChiSquare(Continuous):
    """A sum of squared normals whose means are not all zero."""

    name = "noncentral_chi_square"
    aliases = ("ncx2", "ncchisq", "noncentral_chisq", "noncentral_chi_squared")
    parameters = (degrees_of_freedom(1e-3, 1e9), noncentrality(0, 1e9))
    example = {"df": 3, "noncentrality": 2}
    branches = ({"df": 0.5, "noncentrality": 2}, {"df": 1, "noncentrality": 40})
    formula = "chi_square(df + 2J), for J Poisson with mean noncentrality/2"
    in_r = "rchisq(n, df, noncentrality)"
    in_numpy = "noncentral_chisquare(df, noncentrality, n)"
    in_scipy = "ncx2(df, noncentrality)"
    adaptive_rejection = ADAPTIVE_REJECTION
    standard_support = POSITIVE
    pdf_nanoseconds = 3000.0

    def __init__(self, df: float, noncentrality: float) -> None:
        self.df, self.noncentrality = df, noncentrality
        self.default_method = "normal_plus_chi_square" if df >= 1 else "poisson_mixture"

    def _log_pdf(self, z: Array) -> Array:
        shape, mean = self.df / 2, self.noncentrality / 2

        def log_term(x: Array, j: Array) -> Array:
            return log_poisson(j, mean) + log_gamma_density(x / 2, shape + j)

        return log_series(log_term, z, mean * z / 2, 0.0, shape) - math.log(2)

    def _moments(self) -> Moments:
        df, shift = self.df, self.noncentrality
        return from_cumulants(df + shift, 2 * (df + 2 * shift), 8 * (df + 3 * shift), 48 * (df + 4 * shift))

    def _landmarks(self) -> list[float]:
        return [self.df + self.noncentrality]

    @method("transform")
    def shifted_normal_squares(self) -> Sampler:
        """(Z₁ + √noncentrality)² + Z₂² + …, with `df` terms."""
        require_whole(self.df, "df")
        return Loop(shifted_normal_squares, self.df, np.sqrt(self.noncentrality)).costing(1.03 * self.df)

    @method("transform")
    def poisson_mixture(self) -> Sampler:
        """A chi-square with df + 2J degrees of freedom, for J Poisson with mean noncentrality/2."""
        return Loop(poisson_mixture, self.df, self.noncentrality).costing(3 + GAMMA_UNIFORMS, 50)

    @method("transform")
    def normal_plus_chi_square(self) -> Sampler:
        """(Z + √noncentrality)² plus a chi-square with df − 1 degrees of freedom."""
        require(self.df >= 1, "needs df of at least 1")
        return Loop(normal_plus_chi_square, self.df, self.noncentrality).costing(1 + GAMMA_UNIFORMS)
