import math

from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.forms.standard import RootGammaShaped
from variates.distributions.parameters.scalars import degrees_of_freedom


class Chi(RootGammaShaped):
    """The length of a vector of independent standard normals."""

    name = "chi"
    parameters = (degrees_of_freedom(0.1, 1e12, "df", "nu", "dof", "k"),)
    example = {"df": 5}
    branches = ({"df": 0.5}, {"df": 100})
    formula = "X = √χ², with df degrees of freedom"
    in_r = "sqrt(rchisq(n, df))"
    in_scipy = "chi(df)"
    adaptive_rejection = ADAPTIVE_REJECTION

    def __init__(self, df: float) -> None:
        super().__init__(df / 2, math.sqrt(2))
