"""The integral of a function of either sign."""

from collections.abc import Callable, Sequence

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.errors import InvalidRequest
from variates.numerics.panels import TooRough
from variates.numerics.quadrature import NoMass, Quadrature

_BELOW_ALL_DOUBLES = -1500.0  # the log of a height that comes to 0 over any width


def signed_integral(
    log_size: ArrayFunction, lower: float, upper: float, anchors: Sequence[float], noise: float = 0.0
) -> float:
    """`log_size` gives two rows, as `Formula.log_size` does. Raises if either sign's part diverges."""
    return signed_total(
        log_size, lambda logs: Quadrature(logs, lower, upper, anchors, detail=2, noise=noise).log_mass
    )


def signed_total(log_size: ArrayFunction, log_total: Callable[[ArrayFunction], float]) -> float:
    """The positive part less the negative part, each totalled in logs."""

    def part(sign: float) -> float:
        highest = -np.inf

        def logs(x: Array) -> Array:
            nonlocal highest
            signs, sizes = log_size(x)
            check_defined(sizes, x, "x")
            highest = np.max(sizes, where=signs == sign, initial=highest)
            return np.where(signs == sign, sizes, -np.inf)

        try:
            return float(np.exp(log_total(logs)))
        except NoMass:
            return 0.0
        except TooRough:
            if highest < _BELOW_ALL_DOUBLES:
                return 0.0
            raise

    above, below = part(1.0), part(-1.0)
    return 0.0 if abs(above - below) < 1e-13 * above else above - below


def check_defined(values: Array, points: Array, variable: str) -> None:
    if np.isnan(values).any():
        raise InvalidRequest(
            f"The formula is undefined at {variable} = {example_among(points[np.isnan(values)])}. Set the "
            "bounds to where it holds, or guard it with ifelse.",
            code="undefined_function",
        )


def example_among(points: Array) -> str:
    """The offending point that reads best: the one nearest to 1 in size."""
    return f"{points[np.argmin(np.abs(np.log(np.abs(points) + 1e-300)))]:.6g}"
