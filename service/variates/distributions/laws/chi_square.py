from variates.compiler import inline
from variates.distributions.base.law import ADAPTIVE_REJECTION, method, require_whole
from variates.distributions.forms.standard import GammaShaped
from variates.distributions.parameters.scalars import degrees_of_freedom
from variates.methods.gamma import GAMMA_UNIFORMS, standard_gamma
from variates.methods.noncentral import shifted_normal_squares
from variates.methods.sampler import Loop, Sampler
from variates.streams.state import Stream


class ChiSquare(GammaShaped):
    """A sum of squared standard normals."""

    name = "chi_square"
    aliases = ("chisq", "chi2", "chi_squared")
    parameters = (degrees_of_freedom(2e-6, 1e15, "df", "nu", "dof", "k"),)
    example = {"df": 5}
    branches = ({"df": 1}, {"df": 2})
    formula = "gamma(shape df/2, rate ½)"
    in_r = "rchisq(n, df)"
    in_numpy = "chisquare(df, n)"
    in_scipy = "chi2(df)"
    adaptive_rejection = ADAPTIVE_REJECTION
    default_method = "via_gamma"

    def __init__(self, df: float) -> None:
        super().__init__(df / 2, 2.0)
        self.df = df

    @method("transform")
    def sum_of_squared_normals(self) -> Sampler:
        """Z₁² + Z₂² + …, with `df` terms."""
        require_whole(self.df, "df")
        return Loop(_half_sum_of_squares, self.df).costing(1.03 * self.df)

    @method("transform")
    def via_gamma(self) -> Sampler:
        """A gamma variate of shape df/2 and rate ½."""
        return Loop(standard_gamma, self.shape).costing(GAMMA_UNIFORMS)


@inline
def _half_sum_of_squares(stream: Stream, df: float) -> float:
    """Half, because this law's standard form is a gamma, to which the scale of 2 is applied."""
    return 0.5 * shifted_normal_squares(stream, df, 0.0)
