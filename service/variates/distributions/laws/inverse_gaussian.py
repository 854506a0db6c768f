import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import Unrepresentable, method
from variates.distributions.parameters.scalars import Real, shape
from variates.methods.portable import HALF_LOG_TWO_PI, sqrt
from variates.methods.sampler import Loop, Sampler
from variates.methods.ziggurat import standard_normal
from variates.numerics.moments import Moments
from variates.streams.state import Stream, uniform


@inline
def michael_schucany_haas(stream: Stream, concentration: float) -> float:
    z = standard_normal(stream)
    y = 0.5 * z * z / concentration
    # The smaller root, 1 + y − √(y² + 2y), would cancel to nothing; it is the reciprocal of the larger.
    larger = 1.0 + y + sqrt(y * (y + 2.0))
    return 1.0 / larger if uniform(stream) * (1.0 + larger) <= larger else larger


class InverseGaussian(Continuous):
    """The time that Brownian motion with drift takes to reach a level."""

    name = "inverse_gaussian"
    aliases = ("wald", "invgauss")
    parameters = (Real("mean", "The mean.", 1e-50, 1e50, aliases=("mu",)), shape(1e-50, 1e50, "lambda"))
    example = {"mean": 2, "shape": 3}
    branches = ({"mean": 50, "shape": 0.5},)
    formula = "f(x) = √(shape/(2πx³)) exp(−shape (x − mean)²/(2 mean² x)), for x > 0"
    in_r = "statmod::rinvgauss(n, mean, shape)"
    in_numpy = "wald(mean, shape, n)"
    in_scipy = "invgauss(mean / shape, scale=shape)"
    standard_support = POSITIVE
    default_method = "michael_schucany_haas"

    def __init__(self, mean: float, shape: float) -> None:
        self.scale, self.concentration = mean, shape / mean
        if self.concentration > 1e18:
            raise Unrepresentable(
                "With shape/mean above 1e+18 the law is narrower than doubles can follow. Use a smaller "
                "shape, or a normal with variance mean³/shape."
            )

    def _log_pdf(self, z: Array) -> Array:
        exponent = self.concentration * (z - 1) * ((z - 1) / z) / 2
        return 0.5 * np.log(self.concentration) - HALF_LOG_TWO_PI - 1.5 * np.log(z) - exponent

    def _moments(self) -> Moments:
        sd = 1 / np.sqrt(self.concentration)
        return Moments(1.0, sd, 3 * sd, 15 / self.concentration)

    def _landmarks(self) -> list[float]:
        lean = 1.5 / self.concentration
        return [1 / (np.hypot(1, lean) + lean)]

    @method(
        "transform",
        "Michael, Schucany and Haas (1976), Generating random variates using transformations with "
        "multiple roots",
    )
    def michael_schucany_haas(self) -> Sampler:
        """Solve shape·(x − mean)²/(mean²·x) = Z², and take the smaller root x if u ≤ mean/(mean + x)."""
        return Loop(michael_schucany_haas, self.concentration).costing(2.03, 10)
