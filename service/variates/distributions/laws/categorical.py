from collections.abc import Sequence
from typing import Any

from variates.arrays import Array
from variates.distributions.base.law import ACCEPT_REJECT, method
from variates.distributions.derived.listed import Listed
from variates.distributions.parameters.lists import WEIGHTS, Probabilities, Values, numbers_and_labels
from variates.distributions.parameters.scalars import BadValue
from variates.methods.sampler import Inversion, Sampler
from variates.methods.tables import alias_map


class Categorical(Listed):
    """A choice among listed values, each with its own probability."""

    name = "categorical"
    aliases = ("discrete", "choice", "finite", "multinoulli")
    parameters = (
        Probabilities("probs", "The probability of each value.", aliases=("p", "prob", "probabilities")),
        WEIGHTS,
        Values("values", "Numbers or labels. Omitted: 1, 2, …, k.", optional=True, aliases=("labels", "x")),
    )
    example = {"probs": [0.25, 0.125, 0.625]}
    branches = ({"probs": [0.3, 0, 0.2, 0.4, 0.1], "values": [7, 1, -2, 40, 3]},)
    formula = "P(values[i]) = probs[i]"
    in_r = "sample(values, n, replace = TRUE, prob = probs)"
    in_numpy = "choice(values, n, p=probs)"
    in_scipy = "rv_discrete(values=(values, probs))"

    def __init__(self, probs: Array, values: Sequence[Any] | Array | None = None) -> None:
        if values is not None and len(values) != probs.size:
            raise BadValue(
                f"'values' has {len(values)} entries, for {probs.size} probabilities. Give one for each.",
                field="params.values",
            )
        numbers, self.labels = numbers_and_labels(values, probs.size)
        self.items = numbers
        super().__init__(numbers, probs)

    def _kept(self, values: Array, masses: Array) -> Listed:
        return Categorical(masses, values)

    @method("transform", "Walker (1977), An efficient method for generating discrete random variables")
    def alias(self) -> Sampler:
        """Walker's alias method: u·k picks a column by its whole part, and one of two values by the rest."""
        return Inversion(alias_map(self.masses))

    accept_reject = ACCEPT_REJECT
