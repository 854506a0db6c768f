"""A law that is named inside a request for another: a component, a marginal or a proposal."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from variates.arrays import Json
from variates.distributions import catalogue
from variates.distributions.base.univariate import Univariate
from variates.distributions.parameters.scalars import BadValue, Parameter, Real, json_from_text
from variates.errors import quoted, suggest, within

_WEIGHT = Real("weight", "", 0, 1e300)
_BOUNDS = {name: Real(name, "") for name in ("lower", "upper")}


def build_part(part: Json, purpose: str) -> Univariate:
    """From `distribution`, `params` and perhaps `truncate`."""
    window = part.get("truncate") or {}
    whole = catalogue.build(part["distribution"], part["params"])
    return catalogue.as_univariate(
        catalogue.restrict(whole, window.get("lower"), window.get("upper")), purpose
    )


def canonical_part(part: Json) -> Json:
    name, params = part["distribution"], part["params"]
    window = {side: end for side, end in (part.get("truncate") or {}).items() if end is not None}
    section = {"distribution": catalogue.find(name).name, "params": catalogue.build(name, params).params}
    return section | ({"truncate": window} if window else {})


@dataclass(frozen=True)
class Laws(Parameter):
    """A list of univariate laws. `noun` is what one of them is called."""

    noun: str = field(kw_only=True)
    shortest: int = field(kw_only=True)
    longest: int = field(kw_only=True)
    weighted: bool = field(default=False, kw_only=True)
    type: ClassVar[str] = "components"

    @property
    def _keys(self) -> tuple[str, ...]:
        return ("weight",) * self.weighted + ("distribution", "params", "truncate")

    @property
    def domain(self) -> str:
        keys = ", ".join(f"'{key}'" for key in self._keys[:-1])
        return f"a list of {self.shortest} to {self.longest} laws: texts, or objects with {keys}"

    def check(self, value: Any) -> Any:
        if not isinstance(value, list):
            raise self.refuse(value)
        if not self.shortest <= len(value) <= self.longest:
            raise BadValue(
                f"'{self.name}' must hold {self.shortest} to {self.longest} laws, and it has {len(value)}."
            )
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
                f"A {self.noun} needs the name of a 'distribution'; 'params' and 'truncate' are objects."
            )
        for keys, valid in ((entry, self._keys), (window, _BOUNDS)):
            for key in keys:
                if key not in valid:
                    raise BadValue(f"A {self.noun} has no field {quoted(key)}. {suggest(key, valid)}")
        law = catalogue.find(entry["distribution"])
        if self in law.parameters and self.weighted:
            raise BadValue(
                "A component cannot be a mixture. List its components here, with their weights multiplied."
            )
        if law.kind == "vector":
            raise BadValue(f"A {self.noun} must give single numbers, and this gives vectors. Choose another.")
        window = {key: _BOUNDS[key].check(end) for key, end in window.items() if end is not None}
        checked = {"weight": _WEIGHT.check(entry.get("weight", 1))} if self.weighted else {}
        checked |= {"distribution": law.name, "params": catalogue.canonical_params(law, params)}
        return checked | ({"truncate": window} if window else {})

    def schema(self) -> Json:
        window = {"type": "object", "properties": {name: end.schema() for name, end in _BOUNDS.items()}}
        fields = {
            "weight": _WEIGHT.schema(),
            "distribution": {"type": "string"},
            "params": {"type": "object"},
            "truncate": window,
        }
        item = {
            "type": "object",
            "properties": {key: fields[key] for key in self._keys},
            "required": ["distribution"],
            "additionalProperties": False,
        }
        items = {"anyOf": [item, {"type": "string"}]}
        return {"type": "array", "items": items, "minItems": self.shortest, "maxItems": self.longest}

    def from_text(self, text: str) -> Any:
        return json_from_text(text)

    def build(self, entries: list[Json], purpose: str) -> list[Univariate]:
        laws = []
        for position, entry in enumerate(entries):
            with within(f"params.{self.name}.{position}"):
                laws.append(build_part(entry, purpose))
        return laws
