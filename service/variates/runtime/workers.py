"""Processes for work that may not stop when asked: recipes, and other people's parsers on users' files.

The caller's thread watches the worker's time and memory from outside, and kills it if need be. Each worker
is a pool of one, since loky gives up a whole pool when any of its processes dies.
"""

import faulthandler
import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import suppress
from typing import Any, Generic, NamedTuple, TypeVar

import loky
import psutil

from variates.arrays import Json
from variates.errors import Busy, Halt, TooCostly
from variates.runtime import lock, work
from variates.runtime.memory import Claim, MemoryBudget
from variates.runtime.work import Allowance

T = TypeVar("T")
_WATCH_SECONDS = 0.01
_GRACE_SECONDS = 0.5  # work that ends by itself spares its worker, and can name the line that it was at
_START_SECONDS = 300.0
_MOST_GROWTH = 256 * 2**20  # less than loky's own limit, at which it would swap the process unseen
_ATTEMPTS = 2
# The second keeps the current folder, which may hold a student's random.py, out of the module path.
_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "PYTHONSAFEPATH": "1"}


class _Done(NamedTuple, Generic[T]):
    result: T
    events: list[Json]
    estimated_bytes: int


class _Died(Exception):
    pass


def _settle_in(parent: int, loading: Any) -> None:
    def leave_with_parent() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    threading.Thread(target=leave_with_parent, daemon=True).start()
    lock.hold_while_loading(loading)


def _perform(function: Callable[..., T], arguments: tuple[Any, ...], allowance: Allowance) -> _Done[T]:
    """In the worker. The allowance arrives with its deadlines counted from 0."""
    claim = Claim(MemoryBudget(allowance.settings.memory_budget_bytes))
    allowance.claim_memory = claim.add
    # An orphan that never lets go of the GIL could not see that its parent has gone.
    faulthandler.dump_traceback_later(min(allowance.deadline, 1e6) + _START_SECONDS, exit=True)
    allowance.postpone(work.now())
    try:
        with work.under(allowance):
            return _Done(function(*arguments), allowance.events, claim.size)
    finally:
        faulthandler.cancel_dump_traceback_later()


class _Worker:
    def __init__(self, prepare: Callable[[], object]) -> None:
        with lock.LOCK:
            # Some servers run us in a daemon, which may have no children. Ours leave when we do.
            multiprocessing.current_process().daemon = False
            added = _ENVIRONMENT.keys() - os.environ.keys()  # loky's helper process takes no `env`
            os.environ.update({name: _ENVIRONMENT[name] for name in added})
            try:
                self._loading = loky.backend.get_context("loky").Lock()
                self._pool = loky.ProcessPoolExecutor(
                    1, initializer=_settle_in, initargs=(os.getpid(), self._loading)
                )
                self._process_id = self._pool.submit(os.getpid)
                self._prepared = self._pool.submit(prepare)
            finally:
                for name in added:
                    del os.environ[name]
        self._process: psutil.Process | None = None
        self._first_bytes = 0
        self.is_alive = True

    def run(self, function: Callable[..., T], arguments: tuple[Any, ...], allowance: Allowance) -> T:
        try:
            process = self._process or self._started(allowance)
            before = process.memory_info().rss
            future = self._pool.submit(_perform, function, arguments, allowance.remainder())
            try:
                claimed = self._watch(future, process, before, allowance)
            except BaseException:
                self.kill()
                raise
            if process.memory_info().rss > self._first_bytes + _MOST_GROWTH:
                self.kill()
            done: _Done[T] = future.result()
        except (BrokenExecutor, psutil.NoSuchProcess) as error:
            self.kill()
            raise _Died from error
        except MemoryError:
            self.kill()
            raise _too_large(allowance) from None
        work.expect(0, max(done.estimated_bytes - claimed, 0))
        work.record(*done.events)
        return done.result

    def _started(self, allowance: Allowance) -> psutil.Process:
        until = time.monotonic() + _START_SECONDS
        while not self._prepared.done():
            last = time.monotonic()
            wait([self._prepared], _WATCH_SECONDS)
            allowance.postpone(time.monotonic() - last)
            if allowance.abandoned:
                raise work.Abandoned
            if last > until:
                raise BrokenExecutor
        if self._prepared.exception():
            raise BrokenExecutor from self._prepared.exception()
        self._process = psutil.Process(self._process_id.result())
        self._first_bytes = self._process.memory_info().rss
        return self._process

    def _watch(self, future: Future[Any], process: psutil.Process, before: int, allowance: Allowance) -> int:
        """Returns the bytes that were claimed for the work. Raises what should end it."""
        claimed, last_time, last_bytes, wanted_at = 0, work.now(), before, work.now()
        while not wait([future], _WATCH_SECONDS).done:
            now, size = work.now(), process.memory_info().rss
            if process.status() == psutil.STATUS_ZOMBIE:  # loky misses one that dies while it answers
                raise BrokenExecutor
            if self._is_loading():  # no request is charged for imports and compiling
                allowance.postpone(now - last_time)
                before += size - last_bytes
            last_time, last_bytes = now, size
            if size - before > claimed:
                _claim(size - before - claimed, allowance)
                claimed = size - before
            wanted_at = wanted_at if allowance.abandoned else now
            if now - _GRACE_SECONDS > min(allowance.deadline, allowance.lane_deadline, wanted_at):
                work.checkpoint()
        return claimed

    def _is_loading(self) -> bool:
        if free := self._loading.acquire(False):
            self._loading.release()
        return not free

    def kill(self, *, waits: bool = False) -> None:
        if self.is_alive:
            self.is_alive = False
            if self._process:
                with suppress(psutil.NoSuchProcess):
                    self._process.kill()
            self._pool.shutdown(wait=waits, kill_workers=True)


def _claim(size: int, allowance: Allowance) -> None:
    try:
        work.expect(0, size)
    except Halt as halt:
        raise Halt(_too_large(allowance)) if isinstance(halt.error, TooCostly) else halt from None


def _too_large(allowance: Allowance) -> TooCostly:
    return TooCostly(
        f"The work was stopped for its memory, whose limit is "
        f"{allowance.settings.memory_budget_bytes / 2**20:,.0f} MiB. Keep less at a time, or send less.",
        field="body",
        code="memory_exceeded",
    )


class Workers:
    """As many as are in use at once, so the callers' threads bound their number."""

    def __init__(self, prepare: Callable[[], object]) -> None:
        """`prepare` runs first in each, to import and load what its work will need."""
        self._prepare = prepare
        self._idle: list[_Worker] = []

    def start_one(self) -> None:
        """Ahead of need, since a start takes seconds."""
        if not self._idle:
            self._idle.append(_Worker(self._prepare))

    def run(self, function: Callable[..., T], *arguments: Any) -> T:
        """Under the current allowance. Work is pure, so if its process dies it is tried once more."""
        for _ in range(_ATTEMPTS):
            try:
                worker = self._idle.pop()
            except IndexError:
                worker = _Worker(self._prepare)
            try:
                with suppress(_Died):
                    return worker.run(function, arguments, work.current())
            finally:
                if worker.is_alive:
                    self._idle.append(worker)
                else:
                    self.start_one()
        message = "The process for this work ended before the work did, twice. Try again shortly."
        raise Halt(Busy(message, code="worker_died"))

    def close(self) -> None:
        while self._idle:
            self._idle.pop().kill(waits=True)
        gc.collect()  # frees their semaphores, which a server that ends by its signal would leave behind
