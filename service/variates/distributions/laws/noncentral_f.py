import math

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import method
from variates.distributions.laws.f import log_f_density
from variates.distributions.parameters.scalars import degrees_of_freedom, noncentrality
from variates.methods.gamma import GAMMA_UNIFORMS, chi_square
from variates.methods.noncentral import normal_plus_chi_square, poisson_mixture
from variates.methods.sampler import Loop, Sampler
from variates.numerics.series import log_series
from variates.numerics.special import log_poisson
from variates.streams.state import Stream


@inline
def chi_square_ratio(stream: Stream, df1: float, df2: float, noncentrality: float) -> float:
    if df1 >= 1.0:
        numerator = normal_plus_chi_square(stream, df1, noncentrality)
    else:
        numerator = poisson_mixture(stream, df1, noncentrality)
    return numerator / df1 / (chi_square(stream, df2) / df2)


class NoncentralF(Continuous):
    """The F statistic when the group means are not all equal."""

    name = "noncentral_f"
    aliases = ("ncf",)
    parameters = (
        degrees_of_freedom(0.2, 1e6, "df1", "dfn", "dfnum", "d1"),
        degrees_of_freedom(0.2, 1e6, "df2", "dfd", "dfden", "d2"),
        noncentrality(0, 1e6),
    )
    example = {"df1": 4, "df2": 20, "noncentrality": 3}
    branches = ({"df1": 0.8, "df2": 3, "noncentrality": 30},)
    formula = "F = (χ₁²/df1)/(χ₂²/df2), where χ₁² is noncentral"
    in_r = "rf(n, df1, df2, noncentrality)"
    in_numpy = "noncentral_f(df1, df2, noncentrality, n)"
    in_scipy = "ncf(df1, df2, noncentrality)"
    standard_support = POSITIVE
    default_method = "chi_square_ratio"
    pdf_nanoseconds = 3000.0

    def __init__(self, df1: float, df2: float, noncentrality: float) -> None:
        self.df1, self.df2, self.noncentrality = df1, df2, noncentrality
        self.tail_indices = (math.inf, df2 / 2)

    def _log_pdf(self, z: Array) -> Array:
        a, b, mean, stretch = self.df1 / 2, self.df2 / 2, self.noncentrality / 2, self.df1 / self.df2
        pull = mean / (1 + 1 / (stretch * z))

        def log_term(x: Array, j: Array) -> Array:
            return log_poisson(j, mean) + log_f_density(x, a + j, b, stretch)

        return log_series(log_term, z, pull * (a + b), pull, a)

    def _landmarks(self) -> list[float]:
        return [1 + self.noncentrality / self.df1]

    @method("transform")
    def chi_square_ratio(self) -> Sampler:
        """(χ₁²/df1)/(χ₂²/df2), with the noncentral numerator drawn first."""
        return Loop(chi_square_ratio, self.df1, self.df2, self.noncentrality).costing(3 + 2 * GAMMA_UNIFORMS)
