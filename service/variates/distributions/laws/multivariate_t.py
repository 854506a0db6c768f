import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import method
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import View
from variates.distributions.forms.elliptical import Elliptical, correlate
from variates.distributions.laws.f import F
from variates.distributions.laws.student_t import StudentT
from variates.distributions.parameters.lists import LARGEST_MATRIX, Matrix, Numbers
from variates.distributions.parameters.scalars import degrees_of_freedom
from variates.methods.gamma import GAMMA_UNIFORMS, chi_square
from variates.methods.portable import sqrt
from variates.methods.sampler import Rows, Sampler
from variates.methods.ziggurat import standard_normal
from variates.numerics.special import log1p_square
from variates.streams.state import Stream


@inline
def normal_over_chi(
    stream: Stream, row: Array, df: float, location: Array, root: Array, order: Array
) -> None:
    for i in range(row.size):
        row[order[i]] = standard_normal(stream)
    stretch = sqrt(df / chi_square(stream, df))
    for i in range(row.size):
        row[i] *= stretch
    correlate(row, location, root, order)


class MultivariateT(Elliptical):
    """Correlated t variables, whose extremes come together."""

    name = "multivariate_t"
    aliases = ("mvt", "multivariate_student_t")
    parameters = (
        degrees_of_freedom(0.3, 1e9),
        Numbers(
            "location", "The centre.", -1e300, 1e300, longest=LARGEST_MATRIX, aliases=("mean", "mu", "loc")
        ),
        Matrix(
            "scale", "The scale matrix. The covariance is df/(df − 2) times it.", aliases=("shape", "sigma")
        ),
    )
    ambiguous = dict.fromkeys(
        ("covariance", "cov"),
        "A multivariate t's matrix is not its covariance. Give 'scale' = covariance·(df − 2)/df.",
    )
    example = {"df": 8, "location": [1, -2], "scale": [[4, 1.2], [1.2, 1]]}
    branches = ({"df": 1.5, "location": [0, 0, 0], "scale": [[1, 0, 0.5], [0, 1, 0], [0.5, 0, 2]]},)
    formula = "X = location + L·Z/√(χ²/df), where L·Lᵀ = scale"
    in_r = "mvtnorm::rmvt(n, scale, df, location)"
    in_scipy = "multivariate_t(location, scale, df)"
    default_method = "normal_over_chi"

    def __init__(self, df: float, location: Array, scale: Array) -> None:
        super().__init__(location, scale, ("location", "scale"))
        self.df = self.tail_index = df

    def variance(self) -> Array:
        return np.diag(self.covariance()).copy()

    def covariance(self) -> Array:
        return self.matrix * (self.df / (self.df - 2))

    def _log_pdf(self, rows: Array) -> Array:
        (distances, log_volume), df = self._distances(rows), self.df
        constant = np.log(special.poch((df + np.arange(self.rank)) / 2, 0.5) / np.sqrt(df * np.pi)).sum()
        return np.asarray(
            constant - log_volume - (df + self.rank) / 2 * log1p_square(distances / np.sqrt(df))
        )

    def law_of_sum(self, coordinates: list[int]) -> Univariate | None:
        placed = self.centre_and_spread(coordinates)
        return StudentT(self.df, *placed) if placed else None

    def other_views(self) -> list[View]:
        return [self.distance_view(F(np.float64(self.rank), self.df), self.rank)] if self.rank else []

    @method("transform")
    def normal_over_chi(self) -> Sampler:
        """location + L·Z/√(χ²/df), with the normals drawn first."""
        sampler = Rows(normal_over_chi, self.df, self.centre, self.root, self.order)
        return sampler.costing(1.03 * self.dimension + GAMMA_UNIFORMS, self.dimension**2)
