"""The theory of a stable law in the form S1, which `stable` and `scipy.levy_stable` share."""

import math

from variates.arrays import Array, ArrayFunction
from variates.distributions.base.continuous import Continuous
from variates.distributions.parameters.scalars import BadValue
from variates.methods.portable import log
from variates.numerics.moments import Moments
from variates.numerics.stable import DEEPEST, NEAR_ONE, NearOneDensity, StableDensity, s1_centre
from variates.runtime.caching import lazy

SMALLEST_ALPHA = 0.1


class StableForm(Continuous):
    least_log_mass = 100 - DEEPEST
    setup_work = 200.0
    pdf_nanoseconds = 300.0

    def __init__(self, alpha: float, beta: float) -> None:
        if alpha < SMALLEST_ALPHA:
            raise BadValue(
                f"'alpha' is {alpha:.15g}, where the density cannot be found accurately. Give one from "
                f"{SMALLEST_ALPHA} to 2.",
                field="params.alpha",
            )
        self.alpha, self.beta = float(alpha), float(beta)
        self.is_near_one = 0 < abs(alpha - 1) < 0.9999 * NEAR_ONE
        # As α nears 1, S1's centre runs off and takes the digits with it. The standard form is then S0.
        centre = s1_centre(self.alpha, self.beta)
        self.centre, self._taken_out = (0.0, centre) if self.is_near_one else (centre, 0.0)
        if alpha < 1 and abs(beta) == 1:
            end = 0.0 - self._taken_out
            self.standard_support = (end, math.inf) if beta > 0 else (-math.inf, end)
        left, right = (math.inf if alpha == 2 or beta == -side else self.alpha for side in (-1, 1))
        self.tail_indices = left, right

    def drift(self, scale: float) -> float:
        return 2 / math.pi * self.beta * log(scale) * scale if self.alpha == 1 else scale * self._taken_out

    @lazy
    def _density(self) -> ArrayFunction:
        return (NearOneDensity if self.is_near_one else StableDensity)(self.alpha, self.beta)

    def _log_pdf(self, z: Array) -> Array:
        return -z * z / 4 - math.log(4 * math.pi) / 2 if self.alpha == 2 else self._density(z)

    def _landmarks(self) -> list[float]:
        return [self.centre]

    def _moments(self) -> Moments:
        return Moments(0.0 - self._taken_out, math.sqrt(2), 0.0, 0.0)
