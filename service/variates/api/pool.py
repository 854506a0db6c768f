"""Where work runs, and how much may be in flight.

A request is tried on the event loop. If it proves slower than a couple of milliseconds it starts
again in the quick lane, and if slower still, in the heavy lane. So small requests never wait for a
thread, and grading never waits behind ten million draws.
"""

import asyncio
import math
import threading
import time
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from typing import TypeVar

from variates import work
from variates.arrays import Json
from variates.errors import Busy, TooCostly
from variates.settings import Settings
from variates.work import Allowance, TooHeavy

T = TypeVar("T")
_LARGEST_INLINE_BODY = 1 << 15
_LARGEST_QUICK_BODY = 1 << 21
# For each lane: the expected seconds that it takes on, and the real seconds that it puts up with.
_INLINE, _QUICK, _HEAVY = (0.002, 0.01), (0.25, 4.0), (math.inf, math.inf)


def busy(reason: str) -> Busy:
    return Busy(f"The server is busy: {reason}. Send the same request again shortly.")


class MemoryBudget:
    def __init__(self, total: int) -> None:
        self.total, self.used, self.lock = total, 0, threading.Lock()


class Claim:
    """One request's part of the budget."""

    def __init__(self, budget: MemoryBudget) -> None:
        self._budget, self.size = budget, 0

    def add(self, size: int) -> None:
        budget = self._budget
        if self.size + size > budget.total:
            raise TooCostly(
                f"This would take about {(self.size + size) / 2**20:,.0f} MiB of memory, and the limit is "
                f"{budget.total / 2**20:,.0f} MiB. Ask for less at a time, or stream the draws.",
                field="n",
            )
        # Large claims leave a tenth free, so that they cannot starve the small ones.
        spare = budget.total // 10 if self.size + size > budget.total // 100 else 0
        with budget.lock:
            if budget.used > self.size and budget.used + size > budget.total - spare:
                raise busy("its memory is taken")
            budget.used += size
        self.size += size

    def shrink_to(self, size: int) -> None:
        with self._budget.lock:
            self._budget.used -= max(self.size - size, 0)
        self.size = min(self.size, size)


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
            try:
                async with asyncio.timeout(patience):
                    await self._slots.acquire()
            except TimeoutError:
                raise busy("no thread came free in time") from None
            try:
                yield
            finally:
                self._slots.release()
        finally:
            self.load -= 1
            self.on_load(self.load)


async def in_thread(executor: ThreadPoolExecutor, allowance: Allowance, task: Callable[[], T]) -> T:
    """If cancelled, this tells the work to stop and waits until it has, so that its slot is truly free."""

    def run() -> T:
        with work.under(allowance):
            return task()

    future = asyncio.get_running_loop().run_in_executor(executor, run)
    try:
        return await asyncio.shield(future)
    except asyncio.CancelledError:
        allowance.abandoned = True
        await asyncio.gather(future, return_exceptions=True)
        raise


class Pool:
    def __init__(self, settings: Settings) -> None:
        self._settings, self.memory = settings, MemoryBudget(settings.memory_budget_bytes)
        self.quick, self.heavy = (
            Lane(name, settings.pool_threads, settings.pool_queue) for name in ("quick", "heavy")
        )
        self.stream_threads, self.open_streams = ThreadPoolExecutor(settings.pool_threads, "stream"), 0

    def _allowance(self, claim: Claim, lane: tuple[float, float]) -> Allowance:
        now = time.monotonic()
        return Allowance(
            self._settings,
            light_only=lane is _INLINE,
            lane_seconds=lane[0],
            lane_deadline=now + lane[1],
            deadline=now + self._settings.max_seconds,
            claim_memory=claim.add,
        )

    def try_inline(self, task: Callable[[], T], claim: Claim, input_size: int) -> tuple[T, list[Json]] | None:
        """The result and the work's events, or None if it needs a thread."""
        if input_size > _LARGEST_INLINE_BODY:
            return None
        allowance, held = self._allowance(claim, _INLINE), claim.size
        try:
            with work.under(allowance):
                return task(), allowance.events
        except TooHeavy:
            claim.shrink_to(held)
            return None

    async def run(self, task: Callable[[], T], claim: Claim, input_size: int) -> tuple[T, list[Json]]:
        held = claim.size
        if input_size <= _LARGEST_QUICK_BODY:
            with suppress(TooHeavy):
                return await self._run_in(self.quick, _QUICK, task, claim)
            claim.shrink_to(held)
        return await self._run_in(self.heavy, _HEAVY, task, claim)

    async def _run_in(
        self, lane: Lane, terms: tuple[float, float], task: Callable[[], T], claim: Claim
    ) -> tuple[T, list[Json]]:
        async with lane.slot(self._settings.pool_wait_seconds):
            allowance = self._allowance(claim, terms)
            return await in_thread(lane.executor, allowance, task), allowance.events
