"""The catalogue's class for each `scipy.NAME`, made when it is first asked for."""

import math
import re
from dataclasses import dataclass
from typing import Any

from variates.arrays import Json
from variates.distributions.base.law import Distribution
from variates.distributions.parameters.lists import Numbers
from variates.distributions.parameters.scalars import LARGEST_COUNT, Parameter, Placing, Real, Whole, in_words
from variates.distributions.scipy_laws.adapter import ScipyContinuous, ScipyDiscrete
from variates.distributions.scipy_laws.shapes import (
    CONTINUOUS,
    LARGEST_SHAPE,
    LARGEST_SHAPES,
    LONGEST_LIST,
    SHAPES,
)
from variates.errors import nearest
from variates.runtime.caching import shared

_PREFIX = re.compile(r"scipy\.(stats\.)?")
_BY_LETTERS = {name.replace("_", ""): name for name in SHAPES}
_INFINITIES = {"inf": math.inf, "+inf": math.inf, "-inf": -math.inf}
_PLACINGS = (
    Placing("loc", "Shifts the law.", role="location", default=0, aliases=("location",)),
    Placing("scale", "Stretches the law.", 1e-300, 1e307, role="scale", default=1),
)
_WHOLE_SHIFT = Whole(
    "loc", "Shifts the law.", -LARGEST_COUNT, LARGEST_COUNT, default=0, aliases=("location",)
)


@dataclass(frozen=True)
class Shape(Real):
    """scipy decides which values are valid. A few laws take an infinite one, which JSON carries as text."""

    @property
    def domain(self) -> str:
        return f"a number {in_words(self.minimum, self.maximum)} that scipy allows"

    def check(self, value: Any) -> Any:
        number = _INFINITIES.get(value.lower()) if isinstance(value, str) else value
        is_endless = self.maximum == LARGEST_SHAPE or self.name == "df"
        return str(number) if is_endless and number in (math.inf, -math.inf) else super().check(value)


def scipy_family(name: str) -> type[Distribution] | None:
    prefix = _PREFIX.match(name)
    known = prefix and _BY_LETTERS.get(name[prefix.end() :].replace("_", ""))
    return _family(known) if known else None


def scipy_spelling(letters: str, roughly: bool = False) -> str | None:
    """scipy's name for a law, from that name without its underscores."""
    return _BY_LETTERS.get(letters) or (
        _BY_LETTERS.get(nearest(letters, _BY_LETTERS) or "") if roughly else None
    )


def _shape(law: str, name: str, example: Json) -> Parameter:
    if isinstance(example[name], list):
        return Numbers(name, "As in scipy.", 0, 1, longest=LONGEST_LIST)
    largest, plain = LARGEST_SHAPES.get(law, LARGEST_SHAPE), name.lower().rstrip("_")
    return Shape(name, "As in scipy.", -largest, largest, aliases=() if plain in example else (plain,))


@shared
def _family(name: str) -> type[Distribution]:
    example, continuous = SHAPES[name], name in CONTINUOUS
    shapes = [_shape(name, shape, example) for shape in example]
    call = f"{name}({', '.join([*example, 'loc', *['scale'] * continuous])})"
    members = {
        "__doc__": f"scipy.stats.{name}, drawn by our own inversion. It is not portable.",
        "name": f"scipy.{name}",
        "scipy_name": name,
        "parameters": (*shapes, *(_PLACINGS if continuous else [_WHOLE_SHIFT])),
        "ambiguous": {"shape": f"scipy has its own names: {call}. Give those."},
        "example": example,
        "formula": f"As for scipy.stats.{call}",
        "in_scipy": call,
    }
    return type(f"scipy_{name}", (ScipyContinuous if continuous else ScipyDiscrete,), members)
