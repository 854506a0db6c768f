"""Keeping set-up for later requests, in bounded memory.

Nothing is built under a lock. Threads may build the same thing at once, and all then get the first
that was finished, so nobody is left holding a copy that is thrown away.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Generic, TypeVar, cast

T = TypeVar("T")


def shared(build: Callable[..., T]) -> Callable[..., T]:
    """`functools.cache`, for objects whose identity matters."""
    built: dict[Hashable, T] = {}

    @wraps(build)
    def find(*key: Hashable) -> T:
        return built[key] if key in built else built.setdefault(key, build(*key))

    return find


class lazy(Generic[T]):
    """`functools.cached_property` without its lock, which in Python 3.11 spans all instances."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:
            return cast(T, self)
        return cast(T, instance.__dict__.setdefault(self._name, self._compute(instance)))


class SetupCache:
    """Holds the most recently used objects, up to a count and a weight in bytes.

    Laws build their tables long after they are cached, so tables report their own weight, and the
    cache starts afresh when the total passes the limit.
    """

    def __init__(self, entries: int, weight: int) -> None:
        self._entries, self._weight_limit = entries, weight
        self._items: OrderedDict[Hashable, Any] = OrderedDict()
        self._weight = 0
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._items)

    def find(self, key: Hashable) -> Any:
        """The object kept under the key, or None."""
        with self._lock:
            if (value := self._items.get(key)) is not None:
                self._items.move_to_end(key)
        return value

    def get(self, key: Hashable, build: Callable[[], T]) -> T:
        if (kept := self.find(key)) is not None:
            return cast(T, kept)
        value = build()
        with self._lock:
            value = self._items.setdefault(key, value)
            if len(self._items) > self._entries:
                self._items.popitem(last=False)
        return value

    def add_weight(self, size: int) -> None:
        with self._lock:
            self._weight += size
            if self._weight > self._weight_limit:
                self._items.clear()
                self._weight = size

    def clear(self) -> None:
        with self._lock:
            self._items.clear()
            self._weight = 0


SETUP = SetupCache(entries=1024, weight=64 * 2**20)
