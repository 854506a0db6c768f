"""Names that R has and we do not compute, such as a data frame's row names after a subset.

They travel as a marked text, and reading one is refused.
"""

import numpy as np

from variates.arrays import Array
from variates.recipes.faults import Skipped, Unsupported
from variates.recipes.values.vectors import (
    Structured,
    Value,
    attribute,
    length,
)

_MARK = "\0"
_REASON = (
    "These names are not kept: they come from a data frame's rows or a formula's terms. Go by position, "
    "or put the names in a column."
)


def unknown_names(size: int) -> Array:
    names = np.empty(size, object)
    names.fill(_MARK)
    return names


def are_known(names: list[str]) -> bool:
    return _MARK not in "".join(filter(None, names))


def known(names: Array) -> Array:
    if not are_known(names.tolist()):
        raise Unsupported(_REASON)
    return names


def has_row_names(frame: Value) -> bool:
    """Others than the automatic 1, 2, 3, …"""
    return attribute(frame, "row.names") is not None


def with_row_names(frame: Structured, named: bool = True) -> Structured:
    if not named and not has_row_names(frame):
        return frame
    marked = frame.holding(frame.data)
    marked.extra = (frame.extra or {}) | {"row.names": Skipped(_REASON, None) if named else None}
    return marked


def row_labels(frame: Structured) -> Array | None:
    """As the frame's matrix has them."""
    return unknown_names(length(frame.data[0])) if has_row_names(frame) and frame.data.size else None
