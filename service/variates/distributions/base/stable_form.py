"""The theory of a stable law in the form S1, which `stable` and `scipy.levy_stable` share."""

import math

from variates.arrays import Array
from variates.caching import lazy
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.parameters import BadValue
from variates.methods.portable import log, sin_cos_pi
from variates.numerics.moments import Moments
from variates.numerics.stable import DEEPEST, StableDensity

SMALLEST_ALPHA = 0.1


class StableForm(Continuous):
    least_log_mass = 100 - DEEPEST
    setup_work = 200.0
    pdf_nanoseconds = 300.0

    def __init__(self, alpha: float, beta: float) -> None:
        if alpha < SMALLEST_ALPHA or 0 < abs(alpha - 1) < 0.9999e-4:
            raise BadValue(
                f"'alpha' is {alpha:.15g}, where the density cannot be found accurately. Give one from "
                f"{SMALLEST_ALPHA} to 2 that is 1, or at least 0.0001 away from 1.",
                field="params.alpha",
            )
        self.alpha, self.beta = float(alpha), float(beta)
        sine, cosine = sin_cos_pi(self.alpha / 2)
        self.centre = 0.0 if alpha == 1 else self.beta * sine / cosine  # the form S0 moves it to 0
        if alpha < 1 and abs(beta) == 1:
            self.standard_support = (0.0, math.inf) if beta > 0 else (-math.inf, 0.0)
        left, right = (math.inf if alpha == 2 or beta == -side else self.alpha for side in (-1, 1))
        self.tail_indices = left, right

    def drift(self, scale: float) -> float:
        return 2 / math.pi * self.beta * log(scale) * scale if self.alpha == 1 else 0.0

    @lazy
    def _density(self) -> StableDensity:
        return StableDensity(self.alpha, self.beta)

    def _log_pdf(self, z: Array) -> Array:
        return -z * z / 4 - math.log(4 * math.pi) / 2 if self.alpha == 2 else self._density(z)

    def _landmarks(self) -> list[float]:
        return [self.centre]

    def _moments(self) -> Moments:
        return Moments(0.0, math.sqrt(2), 0.0, 0.0)
