import math

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import method
from variates.distributions.laws.student_t import StudentT, normal_over_chi
from variates.distributions.parameters.scalars import degrees_of_freedom, scale
from variates.methods.gamma import GAMMA_UNIFORMS
from variates.methods.sampler import Loop, Sampler


@inline
def size(x: float) -> float:
    return abs(x)


class HalfT(Continuous):
    """The size of a Student t variate."""

    name = "half_t"
    aliases = ("half_student_t",)
    parameters = (degrees_of_freedom(0.1, 1e15), scale("scale", "sigma"))
    example = {"df": 5, "scale": 2}
    branches = ({"df": 0.8},)
    formula = "X = scale·|T|, for a Student t variate T"
    in_r = "scale * abs(rt(n, df))"
    in_scipy = "f(1, df).rvs(n) ** 0.5 * scale"
    standard_support = POSITIVE
    default_method = "absolute_t"

    def __init__(self, df: float, scale: float) -> None:
        self.df, self.scale, self.tail_indices = df, scale, (math.inf, df)
        self._whole = StudentT(df)

    def _log_pdf(self, z: Array) -> Array:
        return self._whole.standard_log_pdf(z) + math.log(2)

    @method("transform")
    def absolute_t(self) -> Sampler:
        """scale·|Z|/√(χ²/df), with the normal drawn first."""
        return Loop(normal_over_chi, self.df, 0).costing(1 + GAMMA_UNIFORMS).then(size)
