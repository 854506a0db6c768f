"""Parameters that are lists or matrices."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from variates.arrays import Array, Json
from variates.distributions.parameters.scalars import (
    LARGEST,
    BadValue,
    Parameter,
    in_words,
    is_number,
    json_from_text,
    number_from_text,
)
from variates.errors import quoted
from variates.runtime import work

LONGEST_LIST = 100_000
LARGEST_MATRIX = 500
LONGEST_LABEL = 200


def list_from_text(text: str) -> Any:
    if text.lstrip().startswith("["):
        return json_from_text(text)
    return [number_from_text(item.strip()) for item in text.split(",")]


def _as_list(parameter: Parameter, value: Any, shortest: int, longest: int) -> list[Any]:
    items = value if isinstance(value, list) else [value]  # R writes a vector of one as a scalar
    if not shortest <= len(items) <= longest:
        raise BadValue(f"'{parameter.name}' must be {parameter.domain}; it has {len(items)} entries.")
    work.expect(len(items) * 2e-6, field=f"params.{parameter.name}")
    return items


@dataclass(frozen=True)
class Numbers(Parameter):
    minimum: float = -LARGEST
    maximum: float = LARGEST
    whole: bool = field(default=False, kw_only=True)
    shortest: int = field(default=1, kw_only=True)
    longest: int = field(default=LONGEST_LIST, kw_only=True)
    type: ClassVar[str] = "numbers"

    @property
    def domain(self) -> str:
        each = f" {in_words(self.minimum, self.maximum)}" if self.maximum < LARGEST else ""
        return f"a list of {self.shortest} to {self.longest} {'whole ' * self.whole}numbers{each}"

    def check(self, value: Any) -> Any:
        items = _as_list(self, value, self.shortest, self.longest)
        for place, item in enumerate(items, 1):
            if not is_number(item) or not self.minimum <= item <= self.maximum or (self.whole and item % 1):
                raise BadValue(f"'{self.name}' must be {self.domain}; entry {place} is {quoted(item)}.")
        return [item if abs(item) < 2**53 else float(item) for item in items]

    def schema(self) -> Json:
        item: Json = {"type": "integer" if self.whole else "number"}
        if self.maximum < LARGEST:
            item |= {"minimum": self.minimum, "maximum": self.maximum}
        return {"type": "array", "items": item, "minItems": self.shortest, "maxItems": self.longest}

    def from_text(self, text: str) -> Any:
        return list_from_text(text)

    def prepare(self, value: Any) -> Any:
        return np.array(value, float)


def check_total(name: str, shares: list[float]) -> None:
    """Shares must sum to 1, but for what rounding them to four places or more explains."""
    total = math.fsum(shares)
    if abs(total - 1) > min(5e-5 * len(shares), 1e-3):
        raise BadValue(
            f"'{name}' must sum to 1, and these sum to {total:.10g}. Add what is missing, or give them "
            "as 'weights', which are divided by their sum."
        )


@dataclass(frozen=True)
class Probabilities(Numbers):
    minimum: float = 0.0
    maximum: float = 1.0

    @property
    def domain(self) -> str:
        return f"{super().domain} that sum to 1"

    def check(self, value: Any) -> Any:
        try:
            items = super().check(value)
        except BadValue as error:
            raise BadValue(f"{error.detail} Numbers of any other total are given as 'weights'.") from None
        check_total(self.name, items)
        return items

    def prepare(self, value: Any) -> Any:
        return np.array(value, float) / math.fsum(value)


@dataclass(frozen=True)
class Weights(Numbers):
    """Shares of any total. The constructor gets them divided by it."""

    minimum: float = 0.0
    maximum: float = 1e300

    @property
    def domain(self) -> str:
        return f"{super().domain}, not all 0"

    def check(self, value: Any) -> Any:
        items = super().check(value)
        if not any(items):
            raise BadValue(f"Every entry of '{self.name}' is 0. Give at least one above 0.")
        return items

    def prepare(self, value: Any) -> Any:
        return np.array(value, float) / math.fsum(value)


WEIGHTS = Weights("weights", "Any multiple of the probabilities.", of="probs", aliases=("weight", "w"))


@dataclass(frozen=True)
class Values(Parameter):
    """Numbers, or else labels."""

    type: ClassVar[str] = "values"

    @property
    def domain(self) -> str:
        return f"a list of up to {LONGEST_LIST} numbers, or of labels of up to {LONGEST_LABEL} characters"

    def check(self, value: Any) -> Any:
        items = _as_list(self, value, 1, LONGEST_LIST)
        if all(map(is_number, items)):
            if any(isinstance(item, int) and abs(item) > 2**53 for item in items):
                raise BadValue(
                    f"'{self.name}' holds an integer past 2^53. Give such values as labels, in quotes."
                )
            return items
        for place, item in enumerate(items, 1):
            if not isinstance(item, str) or len(item) > LONGEST_LABEL:
                raise BadValue(f"'{self.name}' must be {self.domain}; entry {place} is {quoted(item)}.")
        return items

    def schema(self) -> Json:
        return {
            "type": "array",
            "items": {"type": ["number", "string"]},
            "minItems": 1,
            "maxItems": LONGEST_LIST,
        }

    def from_text(self, text: str) -> Any:
        items = list_from_text(text)
        if text.lstrip().startswith("[") or all(map(is_number, items)):
            return items
        return [item.strip() for item in text.split(",")]


@dataclass(frozen=True)
class Matrix(Parameter):
    type: ClassVar[str] = "matrix"

    @property
    def domain(self) -> str:
        return f"a square matrix of up to {LARGEST_MATRIX} rows of numbers within ±1e+300, as a list of rows"

    def check(self, value: Any) -> Any:
        rows = _as_list(self, value, 1, LARGEST_MATRIX)
        row = Numbers(self.name, "", -1e300, 1e300, shortest=len(rows), longest=len(rows))
        try:
            return [row.check(entries) for entries in rows]
        except BadValue:
            raise BadValue(f"'{self.name}' must be {self.domain}, such as [[1, 0.5], [0.5, 1]].") from None

    def schema(self) -> Json:
        row = {"type": "array", "items": {"type": "number"}}
        return {"type": "array", "items": row, "minItems": 1, "maxItems": LARGEST_MATRIX}

    def from_text(self, text: str) -> Any:
        """JSON, or rows parted by semicolons, or all entries row after row."""
        if text.lstrip().startswith("["):
            return json_from_text(text)
        if ";" in text:
            return [list_from_text(row) for row in text.split(";")]
        entries = list_from_text(text)
        side = math.isqrt(len(entries))
        return [entries[start : start + side] for start in range(0, len(entries), side)]

    def prepare(self, value: Any) -> Any:
        return np.array(value, float)


def numbers_and_labels(values: Sequence[Any] | Array | None, count: int) -> tuple[Array, list[str] | None]:
    """What is drawn for a `Values` parameter: the numbers themselves, or else positions from 1."""
    if values is not None and not isinstance(values[0], str):
        return np.array(values, float), None
    if values is not None and len(set(values)) < count:
        raise BadValue("'values' holds a label twice. List each label once.", field="params.values")
    return np.arange(1.0, count + 1), None if values is None else list(values)


def are_whole(numbers: Array) -> bool:
    return bool(np.all((numbers == np.floor(numbers)) & (np.abs(numbers) <= 2**53)))
