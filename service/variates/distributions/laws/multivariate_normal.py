import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import ROSENBLATT, method
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import View
from variates.distributions.copulas.elliptical import Gaussian
from variates.distributions.copulas.pairs import joint_cdf
from variates.distributions.forms.elliptical import Elliptical, correlate
from variates.distributions.laws.chi_square import ChiSquare
from variates.distributions.laws.normal import Normal
from variates.distributions.parameters.lists import LARGEST_MATRIX, Matrix, Numbers
from variates.methods.portable import HALF_LOG_TWO_PI, normal_quantile
from variates.methods.sampler import Rows, Sampler
from variates.methods.ziggurat import standard_normal
from variates.streams.state import Stream, uniform


@inline
def cholesky(stream: Stream, row: Array, mean: Array, root: Array, order: Array) -> None:
    for i in range(row.size):
        row[order[i]] = standard_normal(stream)
    correlate(row, mean, root, order)


@inline
def conditional_inversion(stream: Stream, row: Array, mean: Array, root: Array, order: Array) -> None:
    for i in range(row.size):
        row[order[i]] = normal_quantile(uniform(stream))
    correlate(row, mean, root, order)


class MultivariateNormal(Elliptical):
    """Correlated normal variables."""

    name = "multivariate_normal"
    aliases = ("mvn", "mvnorm", "mvrnorm", "multinormal", "multivariate_gaussian")
    parameters = (
        Numbers(
            "mean", "The mean of each coordinate.", -1e300, 1e300, longest=LARGEST_MATRIX, aliases=("mu",)
        ),
        Matrix("covariance", "The covariance matrix; it may be singular.", aliases=("cov", "sigma")),
    )
    example = {"mean": [1, -2], "covariance": [[4, 1.2], [1.2, 1]]}
    branches = ({"mean": [0, 0, 5], "covariance": [[1, 1, 0.5], [1, 1, 0.5], [0.5, 0.5, 2]]},)
    formula = "X = mean + L·Z, where L·Lᵀ = covariance"
    in_r = "MASS::mvrnorm(n, mean, covariance)"
    in_numpy = "multivariate_normal(mean, covariance, n)"
    in_scipy = "multivariate_normal(mean, covariance, allow_singular=True)"
    default_method = "cholesky"

    def __init__(self, mean: Array, covariance: Array) -> None:
        super().__init__(mean, covariance, ("mean", "covariance"))

    def variance(self) -> Array:
        return np.diag(self.matrix).copy()

    def covariance(self) -> Array:
        return self.matrix

    def _log_pdf(self, rows: Array) -> Array:
        distances, log_volume = self._distances(rows)
        return -(distances**2) / 2 - self.rank * HALF_LOG_TWO_PI - log_volume

    def cdf(self, rows: Array) -> Array:
        if self.dimension > 2:
            return super().cdf(rows)
        spreads, gaps = np.sqrt(self.variance()), rows - self.centre
        u = np.where(spreads > 0, special.ndtr(gaps / spreads), gaps >= 0)
        if self.dimension == 1 or not spreads.all():
            return np.asarray(u.prod(axis=1))
        rho = np.clip(self.matrix[0, 1] / spreads[0] / spreads[1], -1, 1)
        return joint_cdf(Gaussian(np.array([[1, rho], [rho, 1]])), (0, 1), u[:, 0], u[:, 1])

    def law_of_sum(self, coordinates: list[int]) -> Univariate | None:
        placed = self.centre_and_spread(coordinates)
        return Normal(*placed) if placed else None

    def other_views(self) -> list[View]:
        return [self.distance_view(ChiSquare(np.float64(self.rank)), 1.0)] if self.rank else []

    @method("transform")
    def cholesky(self) -> Sampler:
        """mean + L·Z, where L is the Cholesky factor and Z holds one standard normal for each coordinate."""
        sampler = Rows(cholesky, self.centre, self.root, self.order)
        return sampler.costing(1.03 * self.dimension, self.dimension**2)

    @method("inverse", ROSENBLATT)
    def conditional_inversion(self) -> Sampler:
        """As `cholesky`, with each normal inverted from one uniform, in the coordinates' order."""
        sampler = Rows(conditional_inversion, self.centre, self.root, self.order)
        return sampler.costing(self.dimension, self.dimension * (20 + self.dimension))
