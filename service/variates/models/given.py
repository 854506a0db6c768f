"""The numbers and the columns that come with a model."""

import math
from typing import Any

import numpy as np

from variates.arrays import Array, Json
from variates.distributions.parameters.scalars import is_number
from variates.errors import quoted, within
from variates.models.expressions import Kind, Scope
from variates.models.lines import BadModel, check_name


def read_constants(constants: Json) -> dict[str, float]:
    for name, value in constants.items():
        with within(f"constants.{name[:60]}"):
            check_name(name)
            if not is_number(value) and not isinstance(value, bool):
                raise BadModel(
                    f"The constant {quoted(name)} must be a finite number, not {quoted(value)}. Put a list "
                    "in 'data', and inf in the text."
                )
    return {name: float(value) for name, value in constants.items()}


def _column(name: str, values: list[Any], scope: Scope) -> tuple[Array, Kind]:
    types = set(map(type, values))
    is_missing = type(None) in types
    if types - {type(None)} == {str}:
        labels = tuple(sorted(set(values) - {None}))
        codes = {None: math.nan} | {label: scope.code_of(label) for label in labels}
        return np.array([codes[each] for each in values], float), Kind(labels, False, is_missing)
    if not types <= {int, float, bool, type(None)} or (
        int in types and any(type(x) is int and abs(x) > 2**53 for x in values)
    ):
        raise BadModel(
            f"{quoted(name)} must hold numbers alone or labels alone, with null for NA. Give long ids as "
            f"text."
        )
    array = np.array(values, float)
    if np.isinf(array).any():
        raise BadModel(f"{quoted(name)} holds an infinity. Give a finite number, or null for NA.")
    return array, Kind((), float not in types, bool(np.isnan(array).any()))


def read_data(data: dict[str, list[Any]], n: int, scope: Scope) -> dict[str, Array]:
    columns = {}
    for name, values in data.items():
        with within(f"data.{name[:60]}"):
            if name in scope or name == "NA" or not name or name[0] == "_":
                raise BadModel(f"{quoted(name)} cannot name a column of data: it is taken. Rename it.")
            if len(values) != n:
                raise BadModel(
                    f"{quoted(name)} has {len(values):,} values, and n is {n:,}. Give one for each row."
                )
            columns[name], scope.kinds[name] = _column(name, values, scope)
    return columns
