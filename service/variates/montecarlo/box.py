"""The region of integration, and the map that carries the unit cube onto it."""

import math
from collections.abc import Sequence

import numpy as np

from variates.arrays import Array
from variates.errors import InvalidRequest, within
from variates.formulas.parser import constant


class Box:
    def __init__(self, bounds: Sequence[Sequence[float | str | None]]) -> None:
        self.sides: list[tuple[float, float]] = []
        for position, (start, stop) in enumerate(bounds):
            with within(f"bounds.{position}"):
                lower = -math.inf if start is None else constant(start)
                upper = math.inf if stop is None else constant(stop)
                if not lower < upper:
                    raise InvalidRequest(
                        f"The lower bound ({lower:.15g}) must be below the upper ({upper:.15g}). Swap "
                        "or widen them."
                    )
                if any(1e300 < abs(end) < math.inf for end in (lower, upper)):
                    raise InvalidRequest("Bounds must lie within ±1e+300. Write null for no bound.")
            self.sides.append((lower, upper))
        self.dimension = len(self.sides)

    def place(self, uniforms: Array) -> tuple[Array, Array]:
        """The points for these rows of uniforms, and the Jacobian at each."""
        points, jacobian = np.empty(uniforms.shape, order="F"), np.ones(len(uniforms))
        for axis, (lower, upper) in enumerate(self.sides):
            u = uniforms[:, axis]
            if math.isfinite(upper - lower):
                points[:, axis], slope = lower + (upper - lower) * u, upper - lower
            elif math.isinf(lower) and math.isinf(upper):
                x = np.tan(np.pi * (u - 0.5))
                points[:, axis], slope = x, np.pi * (1 + x * x)
            else:
                distance = 1 / u - 1
                points[:, axis] = lower + distance if math.isinf(upper) else upper - distance
                slope = 1 / (u * u)
            jacobian *= slope
        return points, jacobian
