"""What processes on a grid of times share. A row holds the values after each step."""

from abc import abstractmethod

from variates.arrays import Array
from variates.distributions.base.vector import Vector
from variates.distributions.parameters.scalars import Real, Whole

STEPS = Whole("steps", "The number of steps, and so of values in a row.", 1, 10**6, default=100)
UNTIL = Real("until", "The time of the last step.", 1e-9, 1e9, default=1, aliases=("t", "horizon", "time"))


class Process(Vector):
    times: Array

    @abstractmethod
    def quantile_path(self, p: float) -> Array:
        """Each step's own quantile."""
