"""Kinderman and Monahan's ratio of uniforms, for any density whose region fits in a rectangle."""

from typing import NamedTuple

import numpy as np

from variates.arrays import Array, ArrayFunction, Json
from variates.errors import InvalidRequest
from variates.methods.accept_reject import AcceptReject

_ROUNDING = 1e-6


class Rectangle(NamedTuple):
    """For the density over its peak, so that u runs from 0 to 1."""

    centre: float
    log_peak: float
    v_min: float
    v_max: float


class RatioOfUniforms(AcceptReject):
    """A proposal takes two uniforms, as in von Neumann's method. Here the first is the one that is tested."""

    is_placed = False

    def __init__(self, log_density: ArrayFunction, rectangle: Rectangle, description: Json) -> None:
        def root(x: Array) -> Array:
            return np.exp((log_density(x) - rectangle.log_peak) / 2)

        super().__init__(np.asarray, root, description)
        self.rectangle = rectangle

    def points(self, uniforms: Array) -> tuple[Array, Array]:
        """u and v, for each pair of uniforms."""
        _, _, low, high = self.rectangle
        return uniforms[0::2], low * (1 - uniforms[1::2]) + high * uniforms[1::2]

    def examine(self, uniforms: Array) -> tuple[Array, Array, Array]:
        u, v = self.points(uniforms)
        candidates = self.rectangle.centre + v / u
        ratios = self.ratio(candidates)
        return candidates, ratios, u <= ratios

    def _check(self, candidates: Array, ratios: Array) -> None:
        centre, _, low, high = self.rectangle
        v, slack = np.where(ratios > 0, (candidates - centre) * ratios, 0.0), _ROUNDING * (high - low)
        if not np.all((ratios <= 1 + _ROUNDING) & (v >= low - slack) & (v <= high + slack)):
            raise InvalidRequest(
                "The density has a peak that was too narrow to find, and it rises out of the rectangle, so "
                "the draws would be wrong. Use the method 'inverse_cdf'.",
                field="method",
                code="envelope_too_low",
            )
