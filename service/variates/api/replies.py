"""Responses that are sent as they are made, at the pace of a client that may stall or leave."""

import asyncio
import time
from collections.abc import Awaitable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, Self, TypeVar

from fastapi import Response
from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from variates.api.pool import Pool
from variates.api.problems import explained
from variates.arrays import Fields, Json
from variates.contract.media import EXPLAIN_HEADER, JSON
from variates.encoding.pieces import json_pieces, json_whole
from variates.runtime import work
from variates.runtime.memory import busy
from variates.sampling.formats import DrawStream
from variates.settings import Settings

T = TypeVar("T")
BATCH_BYTES, _SENT_AT_ONCE = 1 << 20, 1 << 18
FACTS = ("distribution", "method", "family", "portable", "n", "seed", "generator", "stream")


def facts_as_headers(facts: Json, filename: str) -> dict[str, str]:
    """These are numbers and our own names, never a caller's text."""
    headers = {f"x-variates-{name}": str(facts[name]) for name in FACTS if facts.get(name) is not None}
    return headers | {"content-disposition": f'inline; filename="{filename}"'}


async def _stop(task: asyncio.Future[Any]) -> None:
    task.cancel()
    await asyncio.gather(task, return_exceptions=True)


async def unless_client_leaves(receive: Receive, job: Awaitable[T]) -> T:
    async def departure() -> None:
        while (await receive())["type"] != "http.disconnect":
            pass

    working, watching = asyncio.ensure_future(job), asyncio.ensure_future(departure())
    try:
        await asyncio.wait((working, watching), return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        watching.cancel()
        await _stop(working)


def _next_pieces(rest: Iterator[bytes]) -> list[bytes]:
    """Enough to be worth the trip to a thread; nothing once it has ended."""
    pieces, size, until = [], 0, time.monotonic() + 0.05
    for piece in rest:
        pieces.append(piece)
        size += len(piece)
        if size >= BATCH_BYTES or time.monotonic() > until:
            break
    return pieces


def json_reply(body: Fields) -> "Reply":
    """A large body is encoded as it is sent, so its text is never held whole."""
    if work.is_light():
        return Reply([json_whole(body)], JSON, {})
    rest = json_pieces(body)
    pieces, following = _next_pieces(rest), next(rest, None)
    return Reply(pieces, JSON, {}) if following is None else Reply([*pieces, following], JSON, {}, rest=rest)


class Reply(Response):
    """`pieces` are ready, and `rest` is still to be made."""

    def __init__(
        self,
        pieces: list[bytes],
        media_type: str,
        headers: dict[str, str],
        *,
        rest: Iterator[bytes] | None = None,
        stream: DrawStream | None = None,
    ) -> None:
        self._pieces, self._rest, self.stream, self._sent = pieces, rest, stream, 0
        self._length = sum(map(len, pieces)) if rest is None else stream and stream.size
        self._facts = headers | {"content-type": media_type}
        self.status_code, self.background = 200, None

    def ready(self, caching: dict[str, str], settings: Settings, pool: Pool) -> Self:
        self._settings, self._pool = settings, pool
        headers = self._facts | caching | ({"content-length": str(self._length)} if self._length else {})
        self.raw_headers = [(name.encode(), value.encode()) for name, value in headers.items()]
        return self

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        visit, pieces = scope["variates.visit"], self._pieces
        await send({"type": "http.response.start", "status": self.status_code, "headers": self.raw_headers})
        if self._rest is None and len(pieces) == 1 and len(pieces[0]) < _SENT_AT_ONCE:
            return await send({"type": "http.response.body", "body": pieces[0]})
        if self._rest is None:
            visit.claim.shrink_to(self._length)
        self._pool.open_streams += bool(self.stream)
        try:
            if scope["method"] != "HEAD":
                await unless_client_leaves(receive, self._pump(send))
            await send({"type": "http.response.body"})
        except (Exception, asyncio.CancelledError) as error:
            # Without the last chunk the server cuts the connection, which every client notices.
            failure = explained(error if isinstance(error, Exception) else busy("it is shutting down"), visit)
            if self.stream and not isinstance(error, ClientDisconnect):
                with suppress(ClientDisconnect):
                    line = self.stream.failure(failure, self._sent, EXPLAIN_HEADER in visit.headers)
                    await self._write(send, [line])
            if not isinstance(error, Exception) and not self._pool.draining:
                raise
        finally:
            self._pool.open_streams -= bool(self.stream)
            visit.events = visit.events + self.stream.events() if self.stream else visit.events

    async def _pump(self, send: Send) -> None:
        seconds, pieces = self._settings.max_stream_seconds, self._pieces
        limits = self._settings.model_copy(update={"max_seconds": seconds})
        allowance = work.Allowance(limits, deadline=work.now() + seconds)
        make = partial(_next_pieces, self._rest or iter(()))
        while pieces:
            # The next batch is made while this one is sent.
            making = asyncio.ensure_future(self._pool.in_thread(self._pool.stream_threads, allowance, make))
            try:
                await self._write(send, pieces)
                pieces = await making
            finally:
                await _stop(making)

    async def _write(self, send: Send, pieces: list[bytes]) -> None:
        """Empties the list as it goes, so that memory is freed at the client's pace."""
        pieces.reverse()
        while pieces:
            batch, size = [], 0
            while pieces and size < _SENT_AT_ONCE:
                batch.append(pieces.pop())
                size += len(batch[-1])
            try:
                async with asyncio.timeout(self._settings.client_timeout_seconds):
                    await send({"type": "http.response.body", "body": b"".join(batch), "more_body": True})
            except (TimeoutError, OSError):
                raise ClientDisconnect from None
            self._sent += len(batch)
            await asyncio.sleep(0)  # a fast reader must not keep the loop from other requests
