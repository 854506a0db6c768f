"""The times of a series. R aligns series by them, so they are kept in order to refuse that."""

from collections.abc import Iterable

import numpy as np

from variates.arrays import Array
from variates.recipes.faults import Unsupported
from variates.recipes.values.vectors import (
    Structured,
    Value,
    attribute,
    data,
    dim_of,
    length,
)


def times_of(value: Value) -> Array | None:
    """The start, the end and the frequency."""
    return attribute(value, "tsp")


def as_series(value: Value, start: float = 1.0, frequency: float = 1.0) -> Structured:
    series = value.holding(value.data) if type(value) is Structured else Structured(data(value))
    steps = (dim_of(value) or (length(value),))[0] - 1
    series.extra = {"class": "ts", "tsp": np.array([start, start + steps / frequency, frequency])}
    return series


def timed(value: Value, times: Array | None, later: int = 0) -> Value:
    """A series that starts some steps after these times, if there are any."""
    if times is None or not length(value):
        return value
    return as_series(value, times[0] + later / times[2], times[2])


def shared_times(values: Iterable[Value]) -> Array | None:
    spans = [times for value in values if (times := times_of(value)) is not None]
    if any(np.abs(times - spans[0]).max() > 1e-9 for times in spans[1:]):
        raise Unsupported(
            "These series cover different times, and R would align them. Use as.numeric on each, and "
            "take the parts that belong together."
        )
    return spans[0] if spans else None
