import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import ADAPTIVE_REJECTION, Unrepresentable, method
from variates.distributions.parameters.scalars import Real, scale
from variates.methods.portable import sqrt
from variates.methods.sampler import Loop, Sampler
from variates.methods.ziggurat import standard_normal
from variates.streams.state import Stream


@inline
def length_of_normals(stream: Stream, shift: float) -> float:
    x = standard_normal(stream) + shift
    y = standard_normal(stream)
    return sqrt(x * x + y * y)


class Rice(Continuous):
    """The length of a vector of two independent normals whose centre is off the origin."""

    name = "rice"
    aliases = ("rician", "ricean")
    parameters = (
        Real("distance", "From the origin to the centre.", 0, 1e300, aliases=("nu", "v")),
        scale("scale", "sigma", description="The sd of each normal."),
    )
    example = {"distance": 2, "scale": 1}
    branches = ({"distance": 0, "scale": 3},)
    formula = "X = √((distance + scale·Z₁)² + (scale·Z₂)²)"
    in_r = "scale * sqrt(rchisq(n, 2, (distance / scale)^2))"
    in_scipy = "rice(distance / scale, scale=scale)"
    adaptive_rejection = ADAPTIVE_REJECTION
    standard_support = POSITIVE
    default_method = "length_of_normals"

    def __init__(self, distance: float, scale: float) -> None:
        self.scale, self.shift = scale, distance / scale
        if self.shift > 1e9:
            raise Unrepresentable(
                "With distance/scale above 1e+9 the law is narrower than doubles can follow. Use a normal "
                "with mean 'distance' and sd 'scale'."
            )

    def _log_pdf(self, z: Array) -> Array:
        return np.log(z) - 0.5 * (z - self.shift) ** 2 + np.log(special.i0e(z * self.shift))

    def _landmarks(self) -> list[float]:
        return [np.hypot(self.shift, 1)]

    @method("transform")
    def length_of_normals(self) -> Sampler:
        """√((distance + scale·Z₁)² + (scale·Z₂)²)."""
        return Loop(length_of_normals, self.shift).costing(2.06)
