"""Where variables live: scopes, promises, and vectors that are changed in place."""

import sys
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from variates.arrays import Array
from variates.errors import nearest, quoted
from variates.recipes.faults import Fault
from variates.recipes.machine import current
from variates.recipes.syntax.parser import Node
from variates.recipes.values.vectors import (
    Box,
    Structured,
    Value,
    data,
    simple,
)

Code: TypeAlias = Callable[["Scope"], Value]


class Scope(dict[str, Any]):
    __slots__ = ("__weakref__", "call", "function", "given", "parent")
    parent: "Scope | None"
    function: Any  # the closure whose call this is
    call: tuple[Any, Any]  # its arguments and their names
    given: Sequence[str]  # the arguments that the call gave

    def __missing__(self, name: str) -> Any:
        if self.parent is None:
            raise Unknown(name)
        return self.parent[name]

    def own_function(self) -> Any:
        if self.function is None:
            raise Fault("This works only inside a function. Move it into one.")
        return self.function

    def holder(self, name: str) -> "Scope | None":
        scope: Scope | None = self
        while scope is not None and name not in scope:
            scope = scope.parent
        return scope


def scope_under(parent: Scope | None) -> Scope:
    scope = Scope()
    scope.parent, scope.function, scope.given = parent, None, ()
    return scope


class Unknown(Fault):
    def __init__(self, name: str) -> None:
        super().__init__(f"There is no variable {quoted(name)}. Set it first, or pass it in 'constants'.")
        self.name = name

    def offer(self, scope: Scope) -> None:
        if meant := nearest(self.name, [name for name in scope if len(name) > 2]):
            self.message += f" Did you mean '{meant}'?"


def opened(value: Value) -> Value:
    return value.get() if isinstance(value, Box) else value


class Promise(Box):
    """An argument, which is evaluated when it is first needed."""

    __slots__ = ("code", "node", "scope", "value")

    def __init__(self, code: Code, scope: Scope, node: Node) -> None:
        self.code: Code | None = code
        self.scope, self.node = scope, node

    def get(self) -> Value:
        if (code := self.code) is not None:
            self.code = _needs_itself
            try:
                self.value = current().deeper(code, self.scope)
            except BaseException:
                self.code = code
                raise
            self.code = None
            del self.scope
        return self.value


def _needs_itself(_scope: Scope) -> Value:
    raise Fault("An argument's default needs that argument itself. Rename one of them.")


class Owned(Box):
    """A vector that its variable may change, with room to grow.

    Whoever reads it gets a view. A live view holds a reference to the buffer, which a change then copies.
    """

    __slots__ = ("buffer", "code", "shell", "size")

    def __init__(self, value: Value) -> None:
        self.shell: Structured | None = (
            value.holding(data(value)[:0].copy()) if type(value) is Structured else None
        )
        self.size = data(value).size
        self._adopt(data(value).copy())

    def _adopt(self, buffer: Array) -> None:
        self.buffer, self.code = buffer, buffer.dtype.char
        current().track(buffer)

    def get(self) -> Value:
        view = self.buffer[: self.size]
        if self.code == "f" and not (view.size and view[-1] != view[-1]) and not np.isnan(view).any():
            view = view != 0
        return simple(view) if self.shell is None else self.shell.holding(view)

    def writable(self) -> Array:
        if sys.getrefcount(self.buffer) > _UNSHARED:
            self._adopt(self.buffer.copy())
        return self.buffer

    def append(self, values: Value, count: int) -> None:
        """Views end where the vector did, so they see nothing of this."""
        if (size := self.size + count) > self.buffer.size:
            machine = current()
            machine.check_size(size, self.buffer)
            self._adopt(
                np.concatenate([self.buffer[: self.size], np.empty(size // 2 + count + 8, self.code)])
            )
        if count == 1:
            self.buffer[self.size] = values
        else:
            self.buffer[self.size : size] = values
        self.size = size


class _Probe:
    buffer = np.empty(1)


_UNSHARED = sys.getrefcount(_Probe.buffer)
