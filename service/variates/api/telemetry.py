"""A request's id, its log line and its metrics."""

import asyncio
import collections
import os
import random
import re
import time
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache, partial
from pathlib import Path

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest, multiprocess
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from variates.api.pool import Pool
from variates.arrays import Json
from variates.encoding.json_text import dumps
from variates.runtime.memory import Claim

SHARED_METRICS = "PROMETHEUS_MULTIPROC_DIR"
_SAFE_ID = re.compile(r"[A-Za-z0-9._-]{1,64}")
_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 2.5, 10, 30)
_COUNTING_SECONDS = 0.02
CLIENT_LEFT = 499  # nginx's status for it


@dataclass
class Visit:
    id: str
    headers: dict[str, str]
    route: str = "other"  # never as typed, so that labels stay bounded and logs hold no caller's text
    claim: Claim | None = None
    status: int = CLIENT_LEFT
    code: str | None = None
    seconds: float = 0.0
    ended: float = 0.0
    events: list[Json] = field(default_factory=list)


class Metrics:
    """Visits are logged and counted in batches, which keeps that out of a small request's way."""

    def __init__(self, pool: Pool) -> None:
        registry = self._registry = CollectorRegistry()
        self._pool, self.in_flight = pool, 0
        self._finished: list[Visit] = []
        self._timer_on: asyncio.AbstractEventLoop | None = None
        level = partial(Gauge, registry=registry, multiprocess_mode="livesum")
        self._in_flight = level("variates_requests_in_flight", "Requests under way.")
        lanes = level("variates_lane_load", "Requests running or waiting in each lane.", ("lane",))
        pool.quick.on_load, pool.heavy.on_load = lanes.labels("quick").set, lanes.labels("heavy").set
        self._memory = level("variates_memory_claimed_bytes", "The part of the memory budget in use.")
        count, timed = (
            partial(Counter, registry=registry),
            partial(Histogram, buckets=_BUCKETS, registry=registry),
        )
        # labels() is slow, and the labels are few.
        self._requests = cache(count("variates_requests", "Requests answered.", ("route", "status")).labels)
        self._seconds = cache(timed("variates_request_seconds", "Time to the last byte.", ("route",)).labels)
        self._draws = cache(count("variates_draws", "Draws asked for.", ("distribution", "method")).labels)

    def arrive(self) -> None:
        self.in_flight += 1
        self._count_soon()

    def leave(self, visit: Visit) -> None:
        self.in_flight -= 1
        self._finished.append(visit)
        self._count_soon()

    async def quiet(self, seconds: float) -> None:
        """At shutdown, gives the requests that were cut short a moment to say so."""
        until = time.monotonic() + seconds
        while self.in_flight and time.monotonic() < until:
            await asyncio.sleep(seconds / 4)
        self._count()

    def _count_soon(self) -> None:
        if self._timer_on is None or self._timer_on.is_closed():
            self._timer_on = asyncio.get_running_loop()
            self._timer_on.call_later(_COUNTING_SECONDS, self._count)

    def _count(self) -> None:
        finished, self._finished, self._timer_on = self._finished, [], None
        self._in_flight.set(self.in_flight)
        self._memory.set(self._pool.memory.used)
        log(*[line for visit in finished for line in _log_lines(visit)])
        draws: collections.Counter[tuple[str, str]] = collections.Counter()
        for visit in finished:
            self._seconds(visit.route).observe(visit.seconds)
            for event in visit.events:
                draws[event["distribution"], event["method"]] += event["n"]
        for labels, count in draws.items():
            self._draws(*labels).inc(count)
        for (route, status), count in collections.Counter((v.route, v.status) for v in finished).items():
            self._requests(route, str(status)).inc(count)

    def exposition(self) -> bytes:
        self._count()
        if SHARED_METRICS not in os.environ:
            return generate_latest(self._registry)
        for gauge in Path(os.environ[SHARED_METRICS]).glob("gauge_livesum_*.db"):
            worker = int(gauge.stem.rpartition("_")[2])
            if os.name == "posix" and not _is_alive(worker):
                multiprocess.mark_process_dead(worker)
        registry = CollectorRegistry()
        multiprocess.MultiProcessCollector(registry)
        return generate_latest(registry)


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except OSError:
        return False
    return True


class Telemetry:
    """Gives every response an id, counts it, and frees its memory."""

    def __init__(self, app: ASGIApp, metrics: Metrics, prefix: str) -> None:
        self._app, self._metrics, self._prefix = app, metrics, prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, prefix = time.perf_counter(), scope.get("root_path") or self._prefix
        scope["root_path"] = prefix
        if prefix and not f"{scope['path']}/".startswith(f"{prefix}/"):  # a proxy took it off
            scope["path"] = prefix + scope["path"]
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}
        offered = headers.get("x-request-id", "")
        visit = scope["variates.visit"] = Visit(
            offered if _SAFE_ID.fullmatch(offered) else f"{random.getrandbits(128):032x}", headers
        )

        async def stamped(message: Message) -> None:
            if message["type"] == "http.response.start":
                visit.status = message["status"]
                message["headers"] = [
                    *message["headers"],
                    (b"x-request-id", visit.id.encode()),
                    (b"x-content-type-options", b"nosniff"),
                ]
            await send(message)

        self._metrics.arrive()
        try:
            await self._app(scope, receive, stamped)
        finally:
            visit.seconds, visit.ended = time.perf_counter() - started, time.time()
            if visit.claim:
                visit.claim.shrink_to(0)
            self._metrics.leave(visit)


def log(*entries: Json) -> None:
    """Lines of JSON on standard error. The logging module would take a tenth of a small request's time."""
    with suppress(OSError):
        # A pipe keeps a write of this size in one piece, though several workers share it.
        for start in range(0, len(entries), 8):
            os.write(2, b"".join([dumps(entry) + b"\n" for entry in entries[start : start + 8]]))


def _log_lines(visit: Visit) -> list[Json]:
    """One line, or one for each sample of a batch. Never the draws, the query or the key."""
    line = {
        "time": datetime.fromtimestamp(visit.ended, UTC),
        "request_id": visit.id,
        "route": visit.route,
        "status": visit.status,
        "duration_ms": round(1e3 * visit.seconds, 3),
    } | ({"code": visit.code} if visit.code else {})
    logged = visit.route.startswith("/v1") or visit.status >= 400
    return [line | event for event in visit.events or [{}]] if logged else []
