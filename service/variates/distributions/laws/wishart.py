import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import method
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import View, linear_blur
from variates.distributions.forms.scatter import Scatter, bartlett_factor, spread_by
from variates.distributions.laws.gamma import Gamma
from variates.distributions.laws.student_t import StudentT
from variates.distributions.parameters.lists import Matrix
from variates.distributions.parameters.scalars import degrees_of_freedom
from variates.methods.gamma import GAMMA_UNIFORMS
from variates.methods.sampler import Rows, Sampler
from variates.streams.state import Stream


@inline
def bartlett(stream: Stream, row: Array, df: float, root: Array) -> None:
    bartlett_factor(stream, row, root.shape[0], df, -1.0)
    spread_by(row, root)


class Wishart(Scatter):
    """A random scatter matrix: the sum of z·zᵀ over df centred normal vectors z."""

    name = "wishart"
    parameters = (
        degrees_of_freedom(0.01, 1e9),
        Matrix(
            "scale", "The covariance of the normal vectors. The mean is df times it.", aliases=("sigma", "v")
        ),
    )
    example = {"df": 5, "scale": [[2, 0.6], [0.6, 1]]}
    branches = ({"df": 2.5, "scale": [[1, 0, 0.5], [0, 3, -1], [0.5, -1, 2]]},)
    formula = "f(X) ∝ |X|^((df − p − 1)/2) exp(−tr(scale⁻¹X)/2), for p rows and df > p − 1"
    in_r = "t(matrix(rWishart(n, df, scale), ncol = n))"
    in_scipy = "wishart(df, scale).rvs(n)"
    default_method = "bartlett"

    def __init__(self, df: float, scale: Array) -> None:
        super().__init__(df, scale, 0.0)

    def mean(self) -> Array:
        return self.df * self.matrix.ravel()

    def _covariance_factors(self) -> tuple[float, float]:
        return 0.0, self.df

    def _log_pdf(self, rows: Array) -> Array:
        spectra = self._whitened_spectra(rows)
        logs = ((self.df - self.matrix_side - 1) * np.log(spectra) - spectra).sum(axis=1) / 2
        return np.where(spectra[:, 0] > 0, logs + self._log_constant(), -np.inf)

    def _law_of_form(self, size: float) -> Univariate:
        return Gamma(self.df / 2, 2 * size)

    def _law_of_slope(self, centre: float, spread: float) -> Univariate:
        return StudentT(self.df, centre, spread / math.sqrt(self.df))

    def other_views(self) -> list[View]:
        whitening = np.linalg.inv(self.root)
        weights, law = (whitening.T @ whitening).ravel(), Gamma(self.df * self.matrix_side / 2, 2.0)
        return [
            View("tr(scale⁻¹X)", lambda rows: rows @ weights, law, linear_blur(2 * np.abs(weights).sum()))
        ]

    @method("transform", "Smith and Hocking (1972), Algorithm AS 53: Wishart variate generator")
    def bartlett(self) -> Sampler:
        """(L·A)(L·A)ᵀ, where L·Lᵀ = scale. Row i of the triangle A holds normals, then √χ²(df − i + 1)."""
        side = self.matrix_side
        return Rows(bartlett, self.df, self.root).costing(0.52 * side**2 + GAMMA_UNIFORMS * side, side**3)
