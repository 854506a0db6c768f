"""Calling one of scipy's laws: quietly, a little at a time, and within a budget."""

import math
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from variates.arrays import Array, ArrayFunction, Json
from variates.distributions.parameters.scalars import BadValue
from variates.distributions.scipy_laws.shapes import DISCRETE, SHAPES
from variates.errors import InvalidRequest
from variates.runtime import lock, work

SETUP_SECONDS = 3.0  # of processor time
_CALL_SECONDS = 0.03
_MOST_FAILURES = 2000


class BeyondScipy(InvalidRequest):
    code = "beyond_scipy"

    def __init__(self, name: str, fault: str) -> None:
        super().__init__(
            f"With these parameters scipy.stats.{name} {fault}, so its draws could not be trusted. Choose "
            "milder ones, or a law of the main catalogue, or type the density as 'custom'.",
            field="params",
        )


class ScipyCalls:
    def __init__(self, name: str, shapes: Json) -> None:
        work.heavy()
        self.name, self._shapes = name, [shapes[shape] for shape in SHAPES[name]]  # so only listed names pass
        self._law = getattr(lock.load("scipy.stats"), name)
        self._block, self._failures = 4, 0
        lower, upper = map(float, self.call("support"))
        if not lower <= upper:
            raise BadValue(
                f"scipy.stats.{name} does not take these parameters. {self._rules()}", field="params"
            )
        self.support = lower, upper

    def _rules(self) -> str:
        """The ranges come from a private part of scipy, so they are told only while it lasts."""
        ranges = [
            f"'{shape.name}' {'whole and ' * shape.integrality}in {'(['[bool(shape.inclusive[0])]}"
            f"{shape.endpoints[0]:g}, {shape.endpoints[1]:g}{')]'[bool(shape.inclusive[1])]}"
            for shape in getattr(self._law, "_shape_info", list)()
        ]
        needs = f"It needs {', '.join(ranges)}. " if ranges else ""
        return f"{needs}See scipy's page on it for how they must relate."

    @property
    def has_own_logarithm(self) -> bool:
        """If not, scipy takes the logarithm of a density that may have underflowed."""
        hook = "_logpmf" if self.name in DISCRETE else "_logpdf"
        return sum(hook in vars(each) for each in type(self._law).__mro__) > 1

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        work.heavy()
        # The filters of warnings are shared between threads.
        with lock.LOCK, warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            try:
                yield
            except (ArithmeticError, ValueError, RuntimeError, TypeError, MemoryError, SystemError) as error:
                raise BeyondScipy(self.name, f"fails with {type(error).__name__}") from None

    def call(self, function: str, *points: Any) -> Array:
        with self._quietly():
            return np.asarray(getattr(self._law, function)(*points, *self._shapes), float)

    def _where_possible(self, function: str, x: Array) -> Array:
        """A few laws raise an error for the whole array if one far point overflows. That point gets NaN."""
        try:
            return self.call(function, x)
        except BeyondScipy:
            self._failures += 1
            if self._failures > _MOST_FAILURES:
                raise
            if x.size == 1:
                return np.full(1, np.nan)
            return np.concatenate([self._where_possible(function, half) for half in np.array_split(x, 2)])

    def in_blocks(self, function: str, x: Array) -> Array:
        """The blocks grow while they are quick, so that a slow function can be stopped between them."""
        flat, values, done = x.ravel(), np.empty(x.size), 0
        while done < flat.size:
            work.checkpoint()
            started, block = time.thread_time(), flat[done : done + self._block]
            values[done : done + block.size] = self._where_possible(function, block)
            done += block.size
            affordable = block.size * _CALL_SECONDS / max(time.thread_time() - started, 1e-6)
            self._block = math.ceil(min(max(affordable, self._block / 2), 16 * self._block, 1 << 14))
        return values.reshape(x.shape)

    def budgeted(self, function: ArrayFunction) -> ArrayFunction:
        """For set-up. It refuses as soon as the pace shows that the budget will not do."""
        spent = 0.0

        def within_budget(x: Array) -> Array:
            nonlocal spent
            flat, values, done, before = x.ravel(), np.empty(x.size), 0, spent
            # Every stride-th point first, since the cost may depend on the place.
            order = np.argsort(np.arange(flat.size) % 64, kind="stable")
            while done < flat.size:
                started, chosen = time.thread_time(), order[done : done + max(self._block, 4)]
                values[chosen] = function(flat[chosen])
                spent, done = spent + time.thread_time() - started, done + chosen.size
                due = before + (spent - before) * (flat.size / done if spent - before > 0.25 else 1)
                if due > SETUP_SECONDS:
                    raise BeyondScipy(self.name, "is too slow to tabulate")
            return values.reshape(x.shape)

        return within_budget
