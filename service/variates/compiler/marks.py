"""Functions that kernels call.

One marked `inline` or `subroutine` stays plain Python when Python calls it, and is compiled into any
kernel that calls it. Both ways give the same bits, as nothing here allows `fastmath`.
"""

from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

# Each with its attribute in LLVM, until `translation` tells numba of it.
UNANNOUNCED: list[tuple[Callable[..., Any], str]] = []


def inline(function: F) -> F:
    """Compile `function` into the body of each caller, so that the caller's loop can vectorise."""
    UNANNOUNCED.append((function, "alwaysinline"))
    return function


def subroutine(function: F) -> F:
    """Compile `function` once in each kernel. For long or rarely taken paths."""
    UNANNOUNCED.append((function, "noinline"))
    return function
