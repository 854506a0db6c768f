"""A formula in one or more variables, as Monte Carlo evaluates it."""

import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import ambiguity_notes
from variates.errors import InvalidRequest, within
from variates.formulas.operations import LOGICAL
from variates.formulas.parser import parse

MOST_VARIABLES = 1000


def variable_names(dimension: int) -> dict[str, int]:
    """The first are the ones that an error suggests."""
    numbered = {f"x{i + 1}": i for i in range(dimension)}
    if dimension == 1:
        return {"x": 0, "k": 0} | numbered
    return numbered | (dict(zip("xyz", range(dimension), strict=False)) if dimension <= 3 else {})


class Integrand:
    def __init__(self, text: str, dimension: int, field: str = "function") -> None:
        if dimension > MOST_VARIABLES:
            raise InvalidRequest(
                f"A function takes up to {MOST_VARIABLES} variables, and these draws have "
                f"{dimension}. Use fewer.",
                field="function",
            )
        with within(field):
            self.formula = parse(text, variable_names(dimension), any_name=True)
        self.notes = ambiguity_notes(self.formula.ambiguities)
        self._names = ["x"] if dimension == 1 else list(variable_names(dimension))[:dimension]

    @property
    def is_event(self) -> bool:
        return self.formula.steps[-1].operation in LOGICAL

    def __call__(self, points: Array) -> Array:
        """The value at each row of `points`. Where there is none, it is refused, never skipped."""
        values = self.formula(*points.T)
        if not np.isfinite(values).all():
            first = int(np.argmin(np.isfinite(values)))
            place = ", ".join(
                f"{name} = {x:.6g}" for name, x in zip(self._names[:6], points[first], strict=False)
            )
            fault = "undefined" if np.isnan(values[first]) else "infinite, or too large for a double,"
            raise InvalidRequest(
                f"The function is {fault} at {place}. Narrow the range to where it holds, or guard "
                "it with ifelse.",
                field="function",
                code="undefined_function",
            )
        return values
