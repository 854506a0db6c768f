import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import inverse_table, method
from variates.distributions.parameters.scalars import degrees_of_freedom
from variates.methods.gamma import GAMMA_UNIFORMS, chi_square
from variates.methods.portable import sqrt
from variates.methods.quantiles import forms
from variates.methods.quantiles.table import by_table
from variates.methods.sampler import Loop, Sampler
from variates.methods.ziggurat import standard_normal
from variates.numerics.moments import Moments
from variates.numerics.roots import checked_inverse
from variates.numerics.special import log1p_square
from variates.streams.state import Stream


@inline
def normal_over_chi(stream: Stream, df: float, shift: float) -> float:
    z = standard_normal(stream) + shift
    return z / sqrt(chi_square(stream, df) / df)


class StudentT(Continuous):
    """A normal mean, standardised by an estimated standard deviation."""

    name = "student_t"
    aliases = ("t", "student", "students_t")
    parameters = (degrees_of_freedom(0.1, 1e15),)
    example = {"df": 5}
    branches = ({"df": 0.8}, {"df": 2}, {"df": 0.3})
    formula = "T = Z/√(χ²/df)"
    in_r = "rt(n, df)"
    in_numpy = "standard_t(df, n)"
    in_scipy = "t(df)"
    default_method = "normal_over_chi"

    def __init__(self, df: float, location: float = 0.0, scale: float = 1.0) -> None:
        self.df, self.location, self.scale = df, location, scale
        self.tail_indices, self.tabulated = (df, df), df < 0.5

    def _log_pdf(self, z: Array) -> Array:
        df = self.df
        return np.log(special.poch(df / 2, 0.5) / np.sqrt(df * math.pi)) - (df + 1) / 2 * log1p_square(
            z / np.sqrt(df)
        )

    def _cdf(self, z: Array) -> Array:
        return special.stdtr(self.df, z)

    def _sf(self, z: Array) -> Array:
        return special.stdtr(self.df, -z)

    def _quantile(self, p: Array) -> Array:
        return checked_inverse(special.stdtrit(self.df, p), p, self._cdf, self._sf, -math.inf, math.inf)

    def _moments(self) -> Moments:
        return Moments(0.0, np.sqrt(self.df / (self.df - 2)), 0.0, 6 / (self.df - 4))

    def _landmarks(self) -> list[float]:
        return []

    @method("transform")
    def normal_over_chi(self) -> Sampler:
        """Z/√(χ²/df), with the normal drawn first."""
        return Loop(normal_over_chi, self.df, 0).costing(1 + GAMMA_UNIFORMS)

    inverse_table = inverse_table(lambda law: by_table(forms.STUDENT_T, law.df))
