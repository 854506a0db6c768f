"""Bytes in and out: bounded bodies, back-pressure, and clients that stall or leave."""

import asyncio
from collections.abc import Awaitable, Mapping
from typing import Any, TypeVar

from starlette.types import Receive, Send

from variates.api.messages import Reply
from variates.api.pool import Claim
from variates.errors import BodyTooLarge, InvalidRequest
from variates.settings import Settings

T = TypeVar("T")
_SENT_AT_ONCE = 1 << 18


class ClientLeft(Exception):
    """The client closed the connection, or stalled for too long."""


async def stop(task: asyncio.Future[Any]) -> None:
    task.cancel()
    await asyncio.gather(task, return_exceptions=True)


class Wire:
    def __init__(self, receive: Receive, send: Send, settings: Settings) -> None:
        self._receive, self._send, self._settings = receive, send, settings

    async def read_body(self, headers: Mapping[str, str], claim: Claim) -> bytes:
        limit, stated = self._settings.max_body_bytes, headers.get("content-length", "0")
        too_large = not stated.isdecimal() or len(stated) > 18 or int(stated) > limit
        chunks, size = [], 0
        # One deadline for the whole body, so that a trickle cannot hold its memory for ever.
        patience = self._settings.client_timeout_seconds
        started = asyncio.get_running_loop().time()
        while not too_large:
            try:
                async with asyncio.timeout_at(started + patience * (1 + size / 2**20)):
                    message = await self._receive()
            except TimeoutError:
                raise InvalidRequest(
                    "The body stopped arriving. Send it again, whole.", field="body", code="body_stalled"
                ) from None
            if message["type"] == "http.disconnect":
                raise ClientLeft
            chunks.append(message.get("body", b""))
            size += len(chunks[-1])
            too_large = size > limit
            if not too_large:
                claim.add(2 * len(chunks[-1]))
                if not message.get("more_body"):
                    return b"".join(chunks)
        raise BodyTooLarge(
            f"The body is over the limit of {limit:,} bytes. Send fewer draws, or fewer digits.", field="body"
        )

    async def unless_client_leaves(self, job: Awaitable[T]) -> T:
        async def departure() -> None:
            while (await self._receive())["type"] != "http.disconnect":
                pass

        working, watching = asyncio.ensure_future(job), asyncio.ensure_future(departure())
        try:
            await asyncio.wait((working, watching), return_when=asyncio.FIRST_COMPLETED)
            if not working.done():
                raise ClientLeft
            return working.result()
        finally:
            watching.cancel()
            await stop(working)

    async def start(self, reply: Reply, length: int | None) -> None:
        headers = dict(reply.headers)
        if reply.status != 304:
            headers["content-type"] = reply.media_type
            if length is not None:
                headers["content-length"] = str(length)
        encoded = [(name.encode(), value.encode()) for name, value in headers.items()]
        await self._send({"type": "http.response.start", "status": reply.status, "headers": encoded})

    async def write(self, pieces: list[bytes], last: bool) -> None:
        """Empties the list as it goes, so that memory is freed at the client's pace."""
        if last and len(pieces) == 1 and len(pieces[0]) < _SENT_AT_ONCE:  # too little to be worth a timer
            return await self._send({"type": "http.response.body", "body": pieces.pop()})
        pieces.reverse()
        while True:
            batch, size = [], 0
            while pieces and size < _SENT_AT_ONCE:
                batch.append(pieces.pop())
                size += len(batch[-1])
            more = bool(pieces) or not last
            try:
                async with asyncio.timeout(self._settings.client_timeout_seconds):
                    await self._send(
                        {"type": "http.response.body", "body": b"".join(batch), "more_body": more}
                    )
            except (TimeoutError, OSError):
                raise ClientLeft from None
            if not pieces:
                return
            await asyncio.sleep(0)  # a fast reader must not keep the loop from other requests
