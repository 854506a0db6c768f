"""A parameter's domain, declared once. Validation, OpenAPI, forms, docs and test inputs derive from it."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

import numpy as np
import orjson

from variates.arrays import Json
from variates.errors import InvalidRequest, quoted, suggest

LARGEST = float(np.finfo(float).max)
LARGEST_COUNT = 1e15  # leaves room below 2^53, past which doubles skip integers


def in_words(minimum: float, maximum: float) -> str:
    """A range, with 1e12 in place of a row of zeros."""

    def shown(bound: float) -> str:
        short = f"{bound:.6g}"
        return re.sub(r"e\+?(-?)0*", r"e\1", short if float(short) == bound else repr(float(bound)))

    return f"from {shown(minimum)} to {shown(maximum)}"


class BadValue(InvalidRequest):
    code = "invalid_parameter"


@dataclass(frozen=True)
class Parameter(ABC):
    name: str
    description: str
    default: Any = field(default=None, kw_only=True)
    optional: bool = field(default=False, kw_only=True)
    aliases: tuple[str, ...] = field(default=(), kw_only=True)
    of: str = field(default="", kw_only=True)  # the parameter that this one is given in place of
    type: ClassVar[str]

    @property
    def keyword(self) -> str:
        """The name under which the law's constructor takes it."""
        return self.of or self.name

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional and not self.of

    @property
    @abstractmethod
    def domain(self) -> str:
        """The valid values, in words that complete "must be"."""

    @abstractmethod
    def check(self, value: Any) -> Any:
        """The value in canonical JSON form."""

    @abstractmethod
    def schema(self) -> Json: ...

    def from_text(self, text: str) -> Any:
        """Read the value from a query string or a command line. What is unreadable is left to `check`."""
        return text

    def prepare(self, value: Any) -> Any:
        """The checked value as a law's constructor takes it."""
        return value

    def refuse(self, value: Any, cure: str = "") -> BadValue:
        return BadValue(f"'{self.name}' must be {self.domain}, not {quoted(value)}. {cure}".strip())


def number_from_text(text: str) -> Any:
    for kind in (int, float):
        try:
            return kind(text) if "_" not in text else text
        except ValueError:
            continue
    return text


def json_from_text(text: str) -> Any:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError:
        return text


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= LARGEST


@dataclass(frozen=True)
class Real(Parameter):
    minimum: float = -LARGEST
    maximum: float = LARGEST
    hint: str = field(default="", kw_only=True)  # the cure for a value out of range
    type: ClassVar[str] = "number"

    @property
    def domain(self) -> str:
        if (self.minimum, self.maximum) == (-LARGEST, LARGEST):
            return "a finite number"
        noun = "a number" if self.type == "number" else "a whole number"
        return f"{noun} {in_words(self.minimum, self.maximum)}"

    def check(self, value: Any) -> Any:
        if isinstance(value, list) and len(value) == 1:
            raise self.refuse(value, "In R, pass auto_unbox = TRUE to toJSON.")
        if not is_number(value):
            raise self.refuse(value)
        if not self.minimum <= value <= self.maximum:
            raise self.refuse(value, self.hint)
        return value if abs(value) < 2**53 else float(value)

    def schema(self) -> Json:
        bounds = {"minimum": self.minimum, "maximum": self.maximum}
        return {"type": self.type} | {key: end for key, end in bounds.items() if abs(end) < LARGEST}

    def from_text(self, text: str) -> Any:
        return number_from_text(text)

    def prepare(self, value: Any) -> Any:
        # numpy's scalars overflow to infinity where Python's floats raise.
        return np.float64(value)


@dataclass(frozen=True)
class Whole(Real):
    type: ClassVar[str] = "integer"

    def check(self, value: Any) -> Any:
        if super().check(value) != math.floor(value):
            raise self.refuse(value)
        return int(value)


@dataclass(frozen=True)
class Alternative(Real):
    """Another way to give the parameter `of`, such as a rate for a scale."""

    convert: Callable[[float], float] = field(kw_only=True)

    def prepare(self, value: Any) -> Any:
        return self.convert(super().prepare(value))


@dataclass(frozen=True)
class Rival(Real):
    """Given in place of the parameter `of`, which only the constructor can work out from it."""

    @property
    def keyword(self) -> str:
        return self.name


@dataclass(frozen=True)
class Placing(Real):
    """It moves or stretches the finished law, whose constructor never sees it."""

    role: Literal["location", "scale", "lower", "upper"] = field(kw_only=True)


@dataclass(frozen=True)
class Choice(Parameter):
    choices: tuple[str, ...] = ()
    type: ClassVar[str] = "choice"

    @property
    def domain(self) -> str:
        return " or ".join(f"'{choice}'" for choice in self.choices)

    def check(self, value: Any) -> Any:
        if not isinstance(value, str) or value.lower() not in self.choices:
            raise self.refuse(value, suggest(str(value), self.choices))
        return value.lower()

    def schema(self) -> Json:
        return {"type": "string", "enum": list(self.choices)}


def location(name: str = "location", *aliases: str) -> Real:
    usual = tuple(alias for alias in ("location", "loc", "mu") if alias != name)
    return Real(name, "Shifts the law.", default=0, aliases=usual + aliases)


def scale(name: str = "scale", *aliases: str, description: str = "Stretches the law.") -> Real:
    return Real(name, description, 1e-300, 1e307, default=1, aliases=aliases)


def placings(declared: Sequence[Parameter], on_unit_interval: bool) -> Iterator[Placing]:
    """The ways to shift and stretch a continuous law that its own parameters do not offer."""
    taken = {name for parameter in declared for name in (parameter.name, *parameter.aliases)}
    if "location" not in taken:
        words = "Added to every draw. Omitted: 0."
        yield Placing("location", words, role="location", optional=True, aliases=("loc", "shift"))
    if "scale" not in taken:
        yield Placing("scale", "Stretches the law. Omitted: 1.", 1e-300, 1e307, role="scale", optional=True)
    if on_unit_interval and not taken & {"lower", "scale"}:
        words = "The {} end, in place of location and scale. Omitted: {}."
        yield Placing(
            "lower", words.format("lower", 0), -1e307, 1e307, role="lower", optional=True, aliases=("min",)
        )
        yield Placing(
            "upper", words.format("upper", 1), -1e307, 1e307, role="upper", optional=True, aliases=("max",)
        )


def probability(description: str, minimum: float = 0.0, hint: str = "") -> Real:
    return Real("p", description, minimum, 1.0, aliases=("prob", "probability"), hint=hint)


def trials(*aliases: str) -> Whole:
    return Whole("trials", "The number of trials.", 0, LARGEST_COUNT, aliases=("n", "size", *aliases))


def degrees_of_freedom(minimum: float, maximum: float, name: str = "df", *aliases: str) -> Real:
    return Real(name, "Degrees of freedom.", minimum, maximum, aliases=aliases or ("nu", "dof"))


def noncentrality(minimum: float, maximum: float) -> Real:
    return Real(
        "noncentrality",
        "The noncentrality.",
        minimum,
        maximum,
        aliases=("ncp", "nc", "nonc", "lambda", "delta"),
    )


def beta_shapes(minimum: float, maximum: float) -> tuple[Real, Real]:
    return (
        Real(
            "a",
            "The first shape; it pulls towards the upper end.",
            minimum,
            maximum,
            aliases=("alpha", "shape1"),
        ),
        Real(
            "b",
            "The second shape; it pulls towards the lower end.",
            minimum,
            maximum,
            aliases=("beta", "shape2"),
        ),
    )


def shape(minimum: float, maximum: float, *aliases: str, description: str = "The shape.") -> Real:
    return Real("shape", description, minimum, maximum, aliases=aliases)


def bounds(minimum: float, maximum: float) -> tuple[Real, Real]:
    return (
        Real("lower", "The lower bound.", minimum, maximum, aliases=("min", "low")),
        Real("upper", "The upper bound.", minimum, maximum, aliases=("max", "high")),
    )


def check_sample_size(sample_size: float, population: float) -> None:
    if sample_size > population:
        raise BadValue(
            f"'sample_size' is {sample_size:.0f}, but the population holds {population:.0f}. Take no "
            "more than that.",
            field="params.sample_size",
        )


THREE_POINTS = (
    Real("lower", "The lower bound.", -1e307, 1e307, aliases=("min", "low", "left")),
    Real("mode", "The likeliest value.", -1e307, 1e307, aliases=("peak", "likely")),
    Real("upper", "The upper bound.", -1e307, 1e307, aliases=("max", "high", "right")),
)
RATE = Alternative(
    "rate",
    "1/scale.",
    1e-307,
    1e300,
    default=1,
    aliases=("lambda",),
    of="scale",
    convert=lambda rate: 1 / rate,
)
SCALE_OR_RATE = (RATE, Real("scale", "1/rate.", 1e-300, 1e307, optional=True))
