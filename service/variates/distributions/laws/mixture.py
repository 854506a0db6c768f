import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from variates.arrays import Array, Json
from variates.distributions import catalogue
from variates.distributions.base.law import ACCEPT_REJECT, Kind, Law, Note, method
from variates.distributions.base.parameters import BadValue, Parameter, Real, json_from_text
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.weighted import Weighted
from variates.errors import quoted, suggest, within
from variates.methods.composition import Composition
from variates.methods.sampler import Sampler
from variates.methods.transforms import place

MOST_COMPONENTS = 100
_KEYS = ("weight", "distribution", "params", "truncate")
_WEIGHT = Real("weight", "", 0, 1e300)
_BOUNDS = {name: Real(name, "") for name in ("lower", "upper")}


@dataclass(frozen=True)
class Components(Parameter):
    type: ClassVar[str] = "components"

    @property
    def domain(self) -> str:
        return (
            f"a list of 1 to {MOST_COMPONENTS} objects with 'weight', 'distribution', 'params' and, if "
            "wanted, 'truncate'"
        )

    def check(self, value: Any) -> Any:
        if not isinstance(value, list) or not 1 <= len(value) <= MOST_COMPONENTS:
            raise self.refuse(value)
        checked = []
        for position, entry in enumerate(value):
            with within(str(position)):
                checked.append(self._check_entry(entry))
        return checked

    def _check_entry(self, entry: Any) -> Json:
        if not isinstance(entry, dict):
            raise self.refuse(entry)
        params, window = entry.get("params") or {}, entry.get("truncate") or {}
        if not (
            isinstance(entry.get("distribution"), str)
            and isinstance(params, dict)
            and isinstance(window, dict)
        ):
            raise BadValue(
                "A component needs the name of a 'distribution'; 'params' and 'truncate' are objects."
            )
        for keys, valid in ((entry, _KEYS), (window, _BOUNDS)):
            for key in keys:
                if key not in valid:
                    raise BadValue(f"A component has no field {quoted(key)}. {suggest(key, valid)}")
        law = catalogue.find(entry["distribution"])
        if law is Mixture:
            raise BadValue(
                "A component cannot be a mixture. List its components here, with their weights multiplied."
            )
        window = {key: _BOUNDS[key].check(end) for key, end in window.items() if end is not None}
        checked = {"weight": _WEIGHT.check(entry.get("weight", 1)), "distribution": law.name}
        return (
            checked
            | {"params": catalogue.canonical_params(law, params)}
            | ({"truncate": window} if window else {})
        )

    def schema(self) -> Json:
        window = {"type": "object", "properties": {name: end.schema() for name, end in _BOUNDS.items()}}
        fields = dict(
            zip(_KEYS, (_WEIGHT.schema(), {"type": "string"}, {"type": "object"}, window), strict=True)
        )
        item = {
            "type": "object",
            "properties": fields,
            "required": ["distribution"],
            "additionalProperties": False,
        }
        return {"type": "array", "items": item, "minItems": 1, "maxItems": MOST_COMPONENTS}

    def from_text(self, text: str) -> Any:
        return json_from_text(text)


class Mixture(Weighted):
    """One of several univariate laws, picked by weight. Some may be discrete and some continuous."""

    name = "mixture"
    aliases = ("mix",)
    kind: Kind = "continuous"
    parameters = (Components("components", "The laws and their weights, which are divided by their sum."),)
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
    def create(cls, **values: Any) -> Law:
        weights, parts = [], []
        for position, entry in enumerate(values["components"]):
            with within(f"params.components.{position}"):
                window = entry.get("truncate", {})
                whole = catalogue.build(entry["distribution"], entry["params"])
                part = catalogue.restrict(whole, window.get("lower"), window.get("upper"))
                parts.append(catalogue.as_univariate(part, "A mixture"))
                weights.append(float(entry["weight"]))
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
        """Pick a component by inversion with one uniform, then draw from it by its default method."""
        samplers = [
            part.sampler(part.default_method).then(place, part.location, part.scale, *part.support)
            for part in self.parts
        ]
        return Composition(self.weights, samplers)

    accept_reject = ACCEPT_REJECT
