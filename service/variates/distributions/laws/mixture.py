import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import ACCEPT_REJECT, RATIO_OF_UNIFORMS, Distribution, Kind, Note, method
from variates.distributions.base.univariate import Univariate
from variates.distributions.derived.weighted import Weighted
from variates.distributions.parameters.scalars import BadValue
from variates.distributions.parts import Laws
from variates.methods.composition import Composition
from variates.methods.sampler import Sampler
from variates.methods.transforms import place

_COMPONENTS = Laws(
    "components",
    "The laws and their weights, which are divided by their sum.",
    noun="component",
    shortest=1,
    longest=100,
    weighted=True,
)


def _as_component(part: Univariate) -> Sampler:
    """A component's loop is handed a few numbers, and no table."""
    sampler = part.sampler(part.default_method)
    loop = sampler.split()[0]
    return part.inversion if loop and any(map(np.ndim, loop.constants)) else sampler


class Mixture(Weighted):
    """One of several univariate laws, picked by weight. Some may be discrete and some continuous."""

    name = "mixture"
    aliases = ("mix",)
    kind: Kind = "continuous"
    parameters = (_COMPONENTS,)
    example = {
        "components": [
            {"weight": 0.3, "distribution": "normal", "params": {"mean": -2, "sd": 0.5}},
            {"weight": 0.7, "distribution": "gamma", "params": {"shape": 4, "rate": 2}},
        ]
    }
    branches = (
        {
            "components": [
                {"weight": 1, "distribution": "bernoulli", "params": {"p": 0}},
                {"weight": 3, "distribution": "poisson", "params": {"mean": 6}},
            ]
        },
    )
    formula = "f(x) = Σ weightᵢ fᵢ(x)"
    default_method = "composition"

    @classmethod
    def create(cls, **values: Any) -> Distribution:
        parts = _COMPONENTS.build(values["components"], "A mixture")
        weights = [float(entry["weight"]) for entry in values["components"]]
        if not any(weights):
            raise BadValue("Every weight is 0. Give at least one above 0.", field="params.components")
        return Mixture(np.array(weights), parts)

    def __init__(self, weights: Array, parts: Sequence[Univariate]) -> None:
        super().__init__(weights, parts)
        self._given_total = math.fsum(weights)

    def _reweighted(self, weights: Array, parts: Sequence[Univariate]) -> Univariate:
        law = Mixture(weights, parts)
        law.portable, law._given_total = False, self._given_total
        return law

    def notes(self) -> list[Note]:
        notes = [
            Note(note.code, f"Component {position}: {note.message}")
            for position, part in enumerate(self.parts, 1)
            for note in part.notes()
        ]
        if abs(self._given_total - 1) > 1e-4:
            notes.append(
                Note(
                    "weights_normalised",
                    f"The weights sum to {self._given_total:.6g}, and were divided by that.",
                )
            )
        return notes

    @method("transform")
    def composition(self) -> Sampler:
        """Pick a component by inversion with one uniform, then draw from it by its default method; a
        kde, by inversion.
        """
        samplers = [
            _as_component(part).then(place, part.location, part.scale, *part.support) for part in self.parts
        ]
        return Composition(self.weights, samplers)

    accept_reject = ACCEPT_REJECT
    ratio_of_uniforms = RATIO_OF_UNIFORMS
