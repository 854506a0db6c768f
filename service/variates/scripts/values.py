"""What a driver sends back. It comes from the script's own process, so all of it is checked."""

import math
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, Field, model_validator

from variates.arrays import Array

Count = Annotated[int, Field(ge=0, le=10**15)]
Name = Annotated[str, Field(max_length=200)]
# The driver counts a quantile function's values under "quantile:" and the law's name.
LawName = Annotated[str, Field(pattern=r"^(quantile:)?\w{1,40}$")]


class Value(BaseModel):
    """Numbers or labels, in rows; or the members of a list, dict or table; or something else."""

    numbers: list[float] | None = None
    labels: list[str] | None = None
    shape: list[Count] = Field([], max_length=32)
    is_whole: bool = False  # by its type
    members: list[tuple[str, "Value"]] | None = None
    is_table: bool = False
    is_vector: bool = False  # a short one, whose names are given as members
    other: Name = ""  # "nothing", "a function", or the name of its class

    @model_validator(mode="after")
    def _fills_its_shape(self) -> "Value":
        cells = self.labels if self.numbers is None else self.numbers
        if cells is not None and len(cells) != math.prod(self.shape):
            raise ValueError("the cells do not fill the shape")
        return self

    @property
    def array(self) -> Array | None:
        if self.numbers is not None:
            return np.array(self.numbers, float).reshape(self.shape)
        return None if self.labels is None else np.array(self.labels, object).reshape(self.shape)


class Failure(BaseModel):
    """`name` is the package that is not installed, where that is the kind."""

    kind: Literal["error", "syntax", "package", "file", "memory", "exit"] = "error"
    message: str
    line: Count = 0
    name: Name = ""
    is_soft: bool = False  # whether the script would have gone on, or ended well


class Parsed(BaseModel):
    """A top-level statement."""

    line: Count
    reads: list[Name] = []  # the global names that it uses before it sets them
    assigns: list[Name] = []  # those that it may change
    defines: list[Name] = []  # those whose earlier value it replaces
    is_function: bool = False  # whether its names are read only when it is called
    prepares: bool = False  # whether it loads a package or a file, or sets an option


class Parsing(BaseModel):
    statements: list[Parsed] = []
    failure: Failure | None = None


class Variable(BaseModel):
    name: Name
    shape: list[Count]


class Done(BaseModel):
    failure: Failure | None = None
    values: list[Value] = []
    drawn: dict[LawName, Count] = {}
    changed: list[Name] = []
    has_set_seed: bool = False
    unknown: list[Name] = []  # names that nothing defines
    figures: list[Annotated[str, Field(pattern=r"^89504e47([0-9a-f]{2})*$")]] = []  # PNG, in hexadecimal
    variables: list[Variable] = []


class Chance(NamedTuple):
    """How the random numbers are tampered with."""

    salt: int = 0  # unless 0, it is mixed into each seed that the script sets
    shifted: tuple[str, ...] = ()  # these laws give other values, and leave the rest as they were
    is_nudged: bool = False  # every continuous draw shrinks a little
