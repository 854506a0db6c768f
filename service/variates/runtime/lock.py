"""The one lock around all that libraries share between threads: compiling, importing late, and drawing.

numba, the import system and matplotlib each have locks or globals of their own, taken in no fixed
order. Only the thread that holds this lock ever reaches them, so no two threads can wait for each other.
"""

import gc
import os
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from importlib import import_module
from types import ModuleType
from typing import Any

LOCK = threading.RLock()
_modules: dict[str, ModuleType] = {}
_depth, _seconds = 0, 0.0
_sign: AbstractContextManager[object] = nullcontext()

if hasattr(os, "register_at_fork"):  # a child must not inherit a compiler that is halfway through
    os.register_at_fork(before=LOCK.acquire, after_in_parent=LOCK.release, after_in_child=LOCK.release)


@contextmanager
def loading() -> Iterator[None]:
    """Hold the lock for work that is done once in a process."""
    global _depth, _seconds
    with LOCK, nullcontext() if _depth else _sign:
        started, _depth, collecting = time.monotonic(), _depth + 1, gc.isenabled()
        gc.disable()  # most of what loading makes is kept, and searching it for garbage adds a fifth
        try:
            yield
        finally:
            if collecting:
                gc.enable()
            _depth -= 1
            _seconds += 0 if _depth else time.monotonic() - started


def hold_while_loading(sign: AbstractContextManager[object]) -> None:
    """A lock that another process shares, so that it can see when this one is loading."""
    global _sign
    _sign = sign


def seconds_loading() -> float:
    """The time that finished loading has taken so far. No request is charged for it."""
    return _seconds


def load(name: str) -> ModuleType:
    """Import a module that is too slow to import at the start."""
    if name not in _modules:
        with loading():
            _modules[name] = import_module(name)
    return _modules[name]


class LazyModule:
    """Stands in for a module, and imports it when it is first used."""

    def __init__(self, name: str) -> None:
        self.__name__ = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(load(self.__name__), attribute)
