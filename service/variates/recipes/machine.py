"""One run of a recipe: its generator, its notes, and the limits of time, memory and depth."""

import contextvars
import threading
import time
import weakref
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from variates.arrays import Array
from variates.methods.native.libraries import Library, open_library
from variates.recipes.faults import OverLimit, Unsupported
from variates.runtime import work
from variates.streams.generators import Origin
from variates.streams.source import Source

DEEPEST_CALLS, MOST_OBJECTS, MOST_CHARACTERS = 2000, 10**6, 10**7
_CALLS_ON_A_STACK = 30
_OBJECT_BYTES, _TRACKED_FROM = 200, 32
_MOST_OUTPUT, _MOST_DOUBTS = 2**20, 10
_QUICK_SECONDS = 0.25
CURRENT: contextvars.ContextVar["Machine"] = contextvars.ContextVar("machine")
current = CURRENT.get


class _Holding(weakref.ref[Any]):
    """One object for each value held: a closure for each kept the garbage collector busy."""

    __slots__ = ("key", "size")
    key: int
    size: int


class Options(NamedTuple):
    """Those of R's that we follow."""

    digits: int = 7
    scipen: int = 0
    width: int = 80


class Machine:
    def __init__(
        self, origin: Origin, obeys_seeds: bool, preset: dict[str, Any], keeps_output: bool = False
    ) -> None:
        self.origin, self.obeys_seeds, self.preset = origin, obeys_seeds, preset
        self.library: Library = open_library(Source(origin))
        self.used_before = 0
        self.own_seed: int | None = None
        self.skipped: dict[str, int] = {}  # functions, and the first line of each
        self.densities: set[float] = set()  # recent values of d and p functions, whose last bits are not R's
        self.unsettled: set[str] = set()  # functions whose vectors were decided by rounding
        self.settled: set[tuple[str, bytes]] = set()  # small matrices found sound, which loops repeat
        self.matrices_tried = 0
        self.unseeded_at: int | None = None  # the uniforms used when RNGversion left the state unknown
        self.classes: set[str] = set()  # those that the recipe has given to its values
        self.methods: dict[str, dict[str, Any]] = {}  # the recipe's own, by class and by R's generic
        self.options, self.is_visible = Options(), True
        self.output: list[str] = []
        self.output_room = _MOST_OUTPUT if keeps_output else 0
        self.sinks = 0  # how many files the output is diverted to
        self.doubts: dict[str, None] = {}  # reasons why R's result may be another
        self.not_computed = 0  # calls that R would have made, and that might have failed there
        self.has_blurred_integers = False  # whether integers became doubles, in order to hold NA
        self.nudges = 0
        self.depth, self.next_check = 0, 0.0
        self._limits, self._started = work.limits(), work.now()
        self._held, self._claimed, self._has_moved = 0, 0, False
        self._watched: dict[int, _Holding] = {}

    def check(self) -> None:
        """Called whenever `time.monotonic()` has passed `next_check`."""
        self.next_check, elapsed = time.monotonic() + 0.01, work.now() - self._started
        if elapsed > min(self._limits.max_seconds, work.current().deadline - self._started) - 0.01:
            raise OverLimit(
                f"The recipe was stopped here at the limit of {self._limits.max_seconds:g} s. Check that "
                "this loop can end, or ask for less."
            )
        work.checkpoint()
        if elapsed > _QUICK_SECONDS and not self._has_moved:
            self._has_moved = True
            work.leave_quick_lane()

    @property
    def is_printing(self) -> bool:
        return self.output_room > 0 and not self.sinks

    def write(self, text: str) -> None:
        if self.is_printing:
            self.output.append(text[: self.output_room])
            self.output_room -= len(text)

    def doubt(self, reason: str) -> None:
        if len(self.doubts) < _MOST_DOUBTS:
            self.doubts[reason] = None

    def check_size(self, size: float, like: Array | None = None) -> None:
        if like is not None and like.dtype.char == "O":
            self.check_objects(size)
        if not size <= self._limits.max_json_values:
            raise OverLimit(
                f"This makes {size:,.0f} values, and a vector may have {self._limits.max_json_values:,}. "
                "Work in smaller pieces."
            )

    def check_objects(self, size: float) -> None:
        if size > MOST_OBJECTS:
            raise OverLimit(
                f"This makes {size:,.0f} items, and a list or text may have {MOST_OBJECTS:,}. Use "
                "numeric vectors."
            )

    def track(self, array: Array) -> None:
        """Count an array against the memory until it is freed."""
        owner = array.base if type(array.base) is np.ndarray else array
        if owner.size > _TRACKED_FROM or owner.dtype.char == "O":
            self.hold(owner, _OBJECT_BYTES * (owner.size + 2) if owner.dtype.char == "O" else owner.nbytes)

    def hold(self, owner: object, size: int) -> None:
        if (key := id(owner)) in self._watched:
            return
        holding = self._watched[key] = _Holding(owner, self._release)
        holding.key, holding.size = key, size
        self.charge(size)

    def _release(self, holding: "_Holding") -> None:
        self._held -= holding.size
        self._watched.pop(holding.key, None)

    def charge(self, size: int) -> None:
        self._held += size
        if self._held > self._claimed:
            limit = self._limits.max_recipe_bytes
            if self._held > limit:
                raise OverLimit(f"The recipe holds more than {limit / 2**20:,.0f} MiB. Keep less at a time.")
            work.expect(0, self._held + 2**20 - self._claimed, field="code")
            self._claimed = self._held + 2**20
        if time.monotonic() > self.next_check:
            self.check()

    def deeper(self, run: Callable[[Any], Any], scope: Any) -> Any:
        """Python's stack holds only some dozens of R's calls, so deep recursion goes on in a new thread's."""
        self.depth += 1
        try:
            if self.depth % _CALLS_ON_A_STACK:
                return run(scope)
            if self.depth > DEEPEST_CALLS:
                raise OverLimit(
                    f"Calls are nested more than {DEEPEST_CALLS:,} deep. Check that the recursion ends."
                )
            return _on_a_new_stack(run, scope)
        finally:
            self.depth -= 1

    def check_seeded(self) -> None:
        if self.unseeded_at is not None and self.unseeded_at != self.uniforms_used:
            raise Unsupported(
                "RNGversion seeds the generator afresh. Call set.seed after it, before any draw."
            )

    def reseed(self, seed: int) -> None:
        if not self.obeys_seeds:
            return
        used = self.library.used
        self.used_before, self.own_seed, rounding = (
            self.used_before + (used or 0),
            seed,
            self.library.rounding,
        )
        self.library = open_library(Source(self.origin._replace(seed=seed, skip=0)))
        self.library.rounding = rounding

    @property
    def uniforms_used(self) -> int | None:
        return None if self.library.used is None else self.used_before + self.library.used

    def close(self) -> None:
        self._watched.clear()
        self.methods.clear()


def _on_a_new_stack(run: Callable[[Any], Any], scope: Any) -> Any:
    results, errors = [], []

    def attempt() -> None:
        try:
            results.append(run(scope))
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=contextvars.copy_context().run, args=(attempt,), daemon=True)
    thread.start()
    thread.join()
    if errors:
        raise errors.pop().with_traceback(None)
    return results[0]
