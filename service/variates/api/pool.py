"""Where work runs, and how much may be in flight.

A request is tried on the event loop. If it proves slower than a couple of milliseconds it starts
again in the quick lane, and if slower still, in the heavy lane. So small requests never wait for a
thread, and grading never waits behind ten million draws.
"""

import asyncio
import math
import threading
import time
import traceback
from collections.abc import AsyncIterator, Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from functools import partial
from typing import TypeAlias, TypeVar

from variates.api.turns import Turns
from variates.arrays import Json
from variates.local.warming import warm_common_kernels, warm_shared_kernels
from variates.runtime import work
from variates.runtime.lock import seconds_loading
from variates.runtime.memory import Claim, MemoryBudget, busy
from variates.runtime.work import Allowance, TooHeavy
from variates.settings import Settings

T = TypeVar("T")
Done: TypeAlias = tuple[T, list[Json]]
_WARMING_SECONDS, _LOADING_SECONDS = 120.0, 1.0
_STUCK_SECONDS = 10.0  # past a deadline; sound work notices one within a fraction of a second
_LARGEST_INLINE_BODY = 1 << 15
_LARGEST_QUICK_BODY = 1 << 21
# For each lane: the expected seconds that it takes on, and the real seconds that it puts up with.
_INLINE, _QUICK, _HEAVY = (0.002, 0.01), (0.25, 4.0), (math.inf, math.inf)


class Lane:
    """A few threads, and a bounded queue in front of them."""

    def __init__(self, name: str, threads: int, queue: int) -> None:
        self.executor = ThreadPoolExecutor(threads, name)
        self._slots, self._room, self.load = asyncio.Semaphore(threads), threads + queue, 0
        self.on_load: Callable[[int], None] = lambda load: None

    @asynccontextmanager
    async def slot(self, patience: float) -> AsyncIterator[None]:
        if self.load >= self._room:
            raise busy("its queue is full")
        self.load += 1
        self.on_load(self.load)
        try:
            await self._acquire(patience)
            try:
                yield
            finally:
                self._slots.release()
        finally:
            self.load -= 1
            self.on_load(self.load)

    async def _acquire(self, patience: float) -> None:
        while patience > 0:
            loaded = seconds_loading()
            with suppress(TimeoutError):
                async with asyncio.timeout(patience):
                    await self._slots.acquire()
                    return
            patience = seconds_loading() - loaded  # a wait for the compiler is no sign of overload
        raise busy("no thread came free in time")


class Pool:
    def __init__(self, settings: Settings) -> None:
        self._settings, self.memory = settings, MemoryBudget(settings.memory_budget_bytes)
        self.quick, self.heavy = (
            Lane(name, settings.pool_threads, settings.pool_queue) for name in ("quick", "heavy")
        )
        self.stream_threads, self.open_streams = ThreadPoolExecutor(settings.pool_threads, "stream"), 0
        self.turns, self.draining = Turns(), False
        self._warm: Future[None] | None = None
        self._early = asyncio.Semaphore(settings.pool_threads + settings.pool_queue // 2)
        self._running: dict[int, Allowance] = {}  # by thread

    def warm_up(self) -> Future[None]:
        """Begins at start-up; or at the first request, since a mounted app is told of no start-up."""
        if self._warm is None:
            allowance = Allowance(self._settings, deadline=work.now() + _WARMING_SECONDS)
            self._warm = self.heavy.executor.submit(self._watched, allowance, warm_shared_kernels)
            self._warm.add_done_callback(partial(self._after_warming, time.monotonic()))
        return self._warm

    def _after_warming(self, started: float, warm: Future[None]) -> None:
        if error := warm.exception():
            traceback.print_exception(error)
        # Loading these is cheap, but compiling them would hold up the first requests of a new install.
        elif time.monotonic() - started < _LOADING_SECONDS:
            with suppress(RuntimeError):  # the interpreter is already ending
                self.heavy.executor.submit(warm_common_kernels)

    def illness(self) -> str | None:
        """What only a restart can cure."""
        if self.warm_up().done() and self.warm_up().exception():
            return "broken"
        overdue = (work.now() - each.deadline for each in list(self._running.values()))
        return "stuck" if max(overdue, default=0) > _STUCK_SECONDS else None

    def unreadiness(self) -> str | None:
        return (
            "draining" if self.draining else self.illness() or (None if self.warm_up().done() else "starting")
        )

    def try_inline(
        self, task: Callable[[], T], settings: Settings, claim: Claim, size: int
    ) -> Done[T] | None:
        """The result and the work's events, or None if it needs a thread."""
        if size > _LARGEST_INLINE_BODY:
            return None
        allowance, held = _allowance(settings, claim, _INLINE), claim.size
        try:
            with work.under(allowance):
                return task(), allowance.events
        except TooHeavy:
            claim.shrink_to(held)
            return None

    async def run(self, task: Callable[[], T], settings: Settings, claim: Claim, size: int) -> Done[T]:
        if not self.warm_up().done():
            # Those that came early go on a few at a time, or they would overflow the queue together.
            await asyncio.wait([asyncio.wrap_future(self.warm_up())])
            async with self._early:
                return self.try_inline(task, settings, claim, size) or await self.run(
                    task, settings, claim, size
                )
        held, spent = claim.size, 0.0
        if size <= _LARGEST_QUICK_BODY:
            async with self.quick.slot(self._settings.pool_wait_seconds):
                allowance = _allowance(settings, claim, _QUICK)
                with suppress(TooHeavy):
                    return await self.in_thread(self.quick.executor, allowance, task), allowance.events
            spent = max(settings.max_seconds - (allowance.deadline - work.now()), 0.0)
            claim.shrink_to(held)
        async with self.heavy.slot(self._settings.pool_wait_seconds):
            allowance = _allowance(settings, claim, _HEAVY, spent)
            return await self.in_thread(self.heavy.executor, allowance, task), allowance.events

    async def in_thread(self, executor: ThreadPoolExecutor, allowance: Allowance, task: Callable[[], T]) -> T:
        """If cancelled, this tells the work to stop and waits until it has, so that its slot is free."""
        future = asyncio.get_running_loop().run_in_executor(executor, self._watched, allowance, task)
        try:
            return await asyncio.shield(future)
        except asyncio.CancelledError:
            allowance.abandoned = True
            await asyncio.wait(
                [asyncio.gather(future, return_exceptions=True)], timeout=0.1 if self.draining else None
            )
            raise

    def _watched(self, allowance: Allowance, task: Callable[[], T]) -> T:
        self._running[threading.get_ident()] = allowance
        try:
            with work.under(allowance):
                return task()
        finally:
            del self._running[threading.get_ident()]


def _allowance(settings: Settings, claim: Claim, lane: tuple[float, float], spent: float = 0.0) -> Allowance:
    now = work.now()
    return Allowance(
        settings,
        light_only=lane is _INLINE,
        has_workers=True,
        runs_code=settings.run_code,
        lane_seconds=lane[0],
        lane_deadline=now + lane[1],
        deadline=now + settings.max_seconds - spent,
        claim_memory=claim.add,
    )
