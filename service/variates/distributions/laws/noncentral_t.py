import numpy as np

from variates.arrays import Array
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import method
from variates.distributions.laws.student_t import StudentT, normal_over_chi
from variates.distributions.parameters.scalars import degrees_of_freedom, noncentrality
from variates.methods.gamma import GAMMA_UNIFORMS
from variates.methods.sampler import Loop, Sampler
from variates.numerics.special import log_sum

# The trapezoid rule in τ, where log r = log r₀ + width·sinh τ: fine at the peak, and far-reaching.
_STEP = 1 / 16
_TAU = np.arange(-7.5, 3.25, _STEP)


def _log_moment(order: float, m: Array) -> Array:
    """log ∫₀^∞ r^order exp(−(r − m)²/2) dr, less a constant that would swamp its digits."""
    log_shift = np.arcsinh(m / (2 * np.sqrt(order + 1)))  # of the peak, from where it is at m = 0
    peak = (np.sqrt(order + 1) * np.exp(log_shift))[:, None]
    width = 1 / np.sqrt(peak * peak + order + 1)
    y, gap = width * np.sinh(_TAU), (order + 1) / peak  # the gap is peak − m
    rise = peak * np.expm1(y)
    total = log_sum((order + 1) * y - rise * (gap + rise / 2) + np.log(width * _STEP * np.cosh(_TAU)))
    return total + (order + 1) * (log_shift - np.expm1(-2 * log_shift) / 2)


class NoncentralT(Continuous):
    """The t statistic when the true mean is not the one tested."""

    name = "noncentral_t"
    aliases = ("nct",)
    parameters = (degrees_of_freedom(0.1, 1e5), noncentrality(-100, 100))
    example = {"df": 8, "noncentrality": 1.5}
    branches = ({"df": 1.5, "noncentrality": -2},)
    formula = "T = (Z + noncentrality)/√(χ²/df)"
    in_r = "rt(n, df, noncentrality)"
    in_scipy = "nct(df, noncentrality)"
    default_method = "normal_over_chi"
    pdf_nanoseconds = 6_000.0

    def __init__(self, df: float, noncentrality: float) -> None:
        self.df, self.shift, self.tail_indices = df, noncentrality, (df, df)

    def _log_pdf(self, z: Array) -> Array:
        """The central t's density, times the effect of the shift on the integral over the chi variate."""
        df, length = self.df, np.hypot(np.sqrt(self.df), z)
        pulls = np.append(0.0, self.shift * (z / length))
        moments = np.concatenate([_log_moment(df, part) for part in np.array_split(pulls, 1 + z.size // 512)])
        effect = (moments[1:] - moments[0]).reshape(z.shape) - df * (self.shift / length) ** 2 / 2
        return StudentT(df).standard_log_pdf(z) + effect

    def _landmarks(self) -> list[float]:
        return [self.shift]

    @method("transform")
    def normal_over_chi(self) -> Sampler:
        """(Z + noncentrality)/√(χ²/df), with the normal drawn first."""
        return Loop(normal_over_chi, self.df, self.shift).costing(1 + GAMMA_UNIFORMS)
