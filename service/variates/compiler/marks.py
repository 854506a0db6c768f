"""Functions that kernels call. Each stays plain Python when Python calls it, with the same bits."""

from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

UNREGISTERED: list[tuple[Callable[..., Any], bool]] = []  # with whether to inline it, until numba is told


def inline(function: F) -> F:
    """Compile `function` into the body of each caller, so that the caller's loop can vectorise."""
    UNREGISTERED.append((function, True))
    return function


def subroutine(function: F) -> F:
    """Leave it to LLVM whether to inline `function`. For long or rarely taken paths."""
    UNREGISTERED.append((function, False))
    return function
