"""The allowance under which a computation runs: its limits, its deadline and its memory.

Computations are pure, so a server may try one where quick work belongs, and start it again in a
slower lane when it turns out to be heavy.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.errors import Halt, TooCostly, VariatesError
from variates.runtime import lock
from variates.settings import Settings, read_settings


class TooHeavy(BaseException):
    """The work belongs in a slower lane. Not an `Exception`, so no handler swallows it."""


class Abandoned(BaseException):
    """Nobody waits for the result any longer."""


class Uncontained(BaseException):
    """The work must start again in a process that can be killed."""


def now() -> float:
    """The clock of deadlines, which stands still while the process loads code."""
    return time.monotonic() - lock.seconds_loading()


@dataclass
class Allowance:
    settings: Settings
    light_only: bool = False  # on the event loop
    has_workers: bool = False  # whether recipes and uploads go to processes that can be killed
    runs_code: bool = True  # real R and Python. A server does only if it was started to.
    lane_seconds: float = math.inf  # the most that work in this lane may be expected to take
    lane_deadline: float = math.inf  # when work that was underestimated must move on
    deadline: float = math.inf
    abandoned: bool = False
    claim_memory: Callable[[int], None] | None = None
    expected_seconds: float = 0.0
    events: list[dict[str, Any]] = field(default_factory=list)

    def postpone(self, seconds: float) -> None:
        self.deadline += seconds
        self.lane_deadline += seconds

    def remainder(self) -> "Allowance":
        """What is left for a worker process, with the deadlines counted from 0."""
        left = replace(self, has_workers=False, claim_memory=None, expected_seconds=0.0, events=[])
        left.postpone(-now())
        return left


_current: ContextVar[Allowance | None] = ContextVar("allowance", default=None)
_default_settings = cache(read_settings)


class under(AbstractContextManager[None]):
    """Run a block under this allowance. numpy's warnings are off, as infinities are handled in place."""

    def __init__(self, allowance: Allowance) -> None:
        self._allowance, self._quiet = allowance, np.errstate(all="ignore")

    def __enter__(self) -> None:
        self._token = _current.set(self._allowance)
        self._quiet.__enter__()

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        self._quiet.__exit__(None, None, None)
        _current.reset(self._token)
        if isinstance(error, Halt):
            raise error.error from None


def locally(**settings: Any) -> AbstractContextManager[None]:
    """For work in the caller's own process: the size limits hold, and there is no deadline."""
    return under(Allowance(limits().model_copy(update=settings) if settings else limits()))


def current() -> Allowance:
    return _current.get() or Allowance(limits())


def limits() -> Settings:
    allowance = _current.get()
    return allowance.settings if allowance else _default_settings()


def is_light() -> bool:
    """Whether this runs on the event loop, where all is small."""
    allowance = _current.get()
    return allowance is not None and allowance.light_only


def heavy() -> None:
    """Declare that what follows is slow: compiling, quadrature, drawing a figure."""
    if is_light():
        raise TooHeavy


def untrusted() -> None:
    """Declare that what follows may take any time or memory without a checkpoint: a recipe, or an upload."""
    heavy()
    if current().has_workers:
        raise Uncontained


def may_run_code() -> None:
    """Like `untrusted`, for work that may run a script. Such work has a longer deadline."""
    leave_quick_lane()
    allowance = current()
    if allowance.has_workers and allowance.runs_code:
        allowance.postpone(allowance.settings.max_code_seconds)
    untrusted()


@contextmanager
def loading() -> Iterator[None]:
    """Compile under the one lock. That is slow, and the request that happens to need it is not to blame."""
    heavy()
    with lock.loading():
        yield


def leave_quick_lane() -> None:
    """For work whose cost could not be foretold, once it has proved slow."""
    allowance = _current.get()
    if allowance and allowance.lane_seconds < math.inf:
        raise TooHeavy


def expect(seconds: float, memory: float = 0, *, field: str = "n") -> None:
    """Declare the estimated cost of what follows, before any of it is spent."""
    allowance = _current.get()
    if allowance is None:
        return
    allowance.expected_seconds += seconds
    limit = allowance.settings.max_seconds
    if allowance.expected_seconds > limit and allowance.deadline < math.inf:
        message = (
            f"This would take about {allowance.expected_seconds:.3g} s to compute, and the limit is "
            f"{limit:g} s. Ask for less at a time, or use a cheaper method such as 'auto'."
        )
        raise Halt(TooCostly(message, field=field))
    if allowance.expected_seconds > allowance.lane_seconds:
        raise TooHeavy
    if memory and allowance.claim_memory:
        try:
            allowance.claim_memory(int(memory))
        except VariatesError as refusal:
            raise Halt(refusal) from None


def checkpoint() -> None:
    """Stop here if the caller has left or the deadline has passed."""
    allowance = _current.get()
    if allowance is None:
        return
    if allowance.abandoned:
        raise Abandoned
    if (moment := now()) > allowance.deadline:
        message = (
            f"The work was stopped at the limit of {allowance.settings.max_seconds:g} s. Ask for less "
            "at a time, or use a cheaper method such as 'auto'."
        )
        raise Halt(TooCostly(message, field="n", code="deadline_exceeded"))
    if moment > allowance.lane_deadline:
        raise TooHeavy


def record(*events: dict[str, Any]) -> None:
    """Leave facts about finished work for the server's log and metrics."""
    allowance = _current.get()
    if allowance:
        allowance.events.extend(events)


def in_blocks(function: ArrayFunction, values: Array) -> Array:
    """Apply a function of many values in pieces, so that it can be stopped and its temporaries stay small."""
    pieces = []
    for start in range(0, max(len(values), 1), 1 << 14):
        checkpoint()
        pieces.append(function(values[start : start + (1 << 14)]))
    return np.concatenate(pieces)
