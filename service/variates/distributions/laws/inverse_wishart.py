import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import method
from variates.distributions.base.univariate import Univariate
from variates.distributions.forms.scatter import Scatter, bartlett_factor, spread_by
from variates.distributions.laws.inverse_gamma import InverseGamma
from variates.distributions.laws.student_t import StudentT
from variates.distributions.parameters.lists import Matrix
from variates.distributions.parameters.scalars import degrees_of_freedom
from variates.methods.gamma import GAMMA_UNIFORMS
from variates.methods.sampler import Rows, Sampler
from variates.streams.state import Stream


@inline
def inverse_bartlett(stream: Stream, row: Array, df: float, root: Array) -> None:
    side = root.shape[0]
    bartlett_factor(stream, row, side, df - side + 1.0, 1.0)
    for i in range(side):  # the triangle's inverse, in place
        pivot = 1.0 / row[i * side + i]
        for j in range(i):
            total = 0.0
            for k in range(j, i):
                total += row[i * side + k] * row[k * side + j]
            row[i * side + j] = -total * pivot
        row[i * side + i] = pivot
    spread_by(row, root)


class InverseWishart(Scatter):
    """The inverse of a Wishart matrix; the usual prior for a covariance matrix."""

    name = "inverse_wishart"
    aliases = ("invwishart",)
    parameters = (
        degrees_of_freedom(0.25, 1e9),
        Matrix("scale", "The mean is this over df − p − 1, for p rows.", aliases=("psi", "s")),
    )
    example = {"df": 12, "scale": [[2, 0.6], [0.6, 1]]}
    branches = ({"df": 3.5, "scale": [[1, 0, 0.5], [0, 3, -1], [0.5, -1, 2]]},)
    formula = "X⁻¹ ~ wishart(df, scale⁻¹), for p rows and df > p − 0.8"
    in_r = "t(apply(rWishart(n, df, solve(scale)), 3, solve))"
    in_scipy = "invwishart(df, scale).rvs(n)"
    default_method = "inverse_bartlett"

    def __init__(self, df: float, scale: Array) -> None:
        super().__init__(df, scale, 0.2)  # any nearer, and draws could overflow
        self._spare = df - self.matrix_side
        self.tail_index = (self._spare + 1) / 2

    def mean(self) -> Array:
        return np.asarray(self.matrix.ravel() / (self._spare - 1))

    def _covariance_factors(self) -> tuple[float, float]:
        crossed = 1 / (self._spare * (self._spare - 1) * (self._spare - 3))
        return 2 * crossed / (self._spare - 1), crossed

    def _log_pdf(self, rows: Array) -> Array:
        spectra = self._whitened_spectra(rows)
        logs = -((self.df + self.matrix_side + 1) * np.log(spectra) + 1 / spectra).sum(axis=1) / 2
        return np.where(spectra[:, 0] > 0, logs + self._log_constant(), -np.inf)

    def _law_of_form(self, size: float) -> Univariate:
        return InverseGamma(self.tail_index, size / 2)

    def _law_of_slope(self, centre: float, spread: float) -> Univariate:
        return StudentT(self._spare + 2, centre, spread / math.sqrt(self._spare + 2))

    @method("transform", "Smith and Hocking (1972), Algorithm AS 53: Wishart variate generator")
    def inverse_bartlett(self) -> Sampler:
        """(L·A⁻¹)(L·A⁻¹)ᵀ, where L·Lᵀ = scale. Row i of triangle A holds normals, then √χ²(df − p + i)."""
        side = self.matrix_side
        sampler = Rows(inverse_bartlett, self.df, self.root)
        return sampler.costing(0.52 * side**2 + GAMMA_UNIFORMS * side, 1.5 * side**3)
