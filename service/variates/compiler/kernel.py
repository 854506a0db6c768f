"""Compiled functions, each loaded from disk or compiled on its first use, under the one lock."""

from collections.abc import Callable
from typing import Any

import numpy as np

from variates.compiler.cache import KernelCache, name_of
from variates.compiler.forms import Form, classes_of, form_of
from variates.compiler.linking import Entry, link
from variates.compiler.processor import COMPILING
from variates.runtime import work
from variates.runtime.caching import lazy
from variates.runtime.lock import load

_MOST_INTERPRETED = 20_000
_linked: dict[str, Entry] = {}


def _entry(function: Callable[..., Any], form: Form, *, for_python: bool) -> Entry:
    with work.loading():
        name = name_of(function, form, for_python)
        if name not in _linked:
            if (code := KernelCache.load(name)) is None:
                code = load("variates.compiler.translation").translate(function, form, name, for_python)
                KernelCache.save(name, code)
            _linked[name] = link(code, name)
        return _linked[name]


class Kernel:
    """A function that Python calls with numbers, arrays, records and tuples. It releases the GIL.

    One that is `optional` uses no library's mathematics, and so gives the same bits as plain Python. That is
    how hurried work runs it on small arrays, while it is not loaded.
    """

    def __init__(self, function: Callable[..., Any], *, optional: bool = False) -> None:
        self._function, self._optional = function, optional
        self.compiled: dict[Form, Entry] = {}
        self._as_last_called = (lambda *_: NotImplemented) if COMPILING else function

    def __call__(self, *arguments: Any) -> Any:
        result = self._as_last_called(*arguments)
        return self._suited_to(arguments)(*arguments) if result is NotImplemented else result

    def _suited_to(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        if (form := form_of(arguments)) not in self.compiled:
            if self._optional and work.is_hurried() and max(map(np.size, arguments)) <= _MOST_INTERPRETED:
                return self._function
            self.compiled[form] = _entry(self._function, form, for_python=True)
        builtin = self._as_last_called = self.compiled[form].as_builtin(*classes_of(arguments))
        return builtin


class Callback:
    """A compiled function of one record, which kernels reach by address without compiling it in."""

    def __init__(self, function: Callable[[Any], None], record: np.dtype[Any]) -> None:
        self._function, self._record = function, record

    @lazy
    def address(self) -> int:
        return int(_entry(self._function, (self._record,), for_python=False).address)
