"""One operation over HTTP: admit the caller, read, compute, answer."""

import asyncio
import time
import traceback
from collections.abc import Iterator
from functools import partial

from starlette.types import Receive, Scope, Send

from variates.api.access import Keys, etag_of, is_fresh
from variates.api.inputs import query_pairs
from variates.api.messages import Call, Reply, next_pieces
from variates.api.operations import Operation
from variates.api.pool import Claim, Pool, busy, in_thread
from variates.api.problems import problem_reply
from variates.api.telemetry import Visit, log
from variates.api.wire import ClientLeft, Wire, stop
from variates.errors import VariatesError
from variates.settings import Settings
from variates.work import Allowance


class Endpoint:
    """A plain ASGI app, since FastAPI's dependency machinery would cost more than a small request does."""

    def __init__(self, operation: Operation, settings: Settings, pool: Pool, keys: Keys) -> None:
        self._operation, self._settings, self._pool, self._keys = operation, settings, pool, keys

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        visit: Visit = scope["visit"]
        visit.route = self._operation.path
        wire, claim = Wire(receive, send, self._settings), Claim(self._pool.memory)
        try:
            reply = await self._reply(scope, visit, wire, claim)
            reply.headers.setdefault("cache-control", "no-store")
            if reply.rest:
                await self._send_as_made(reply, reply.rest, visit, wire, scope["method"] == "HEAD")
            else:
                length = sum(map(len, reply.pieces))
                claim.shrink_to(length)
                await wire.start(reply, length)
                await wire.write(reply.pieces, last=True)
        except ClientLeft:
            visit.code = "client_left"
        finally:
            claim.shrink_to(0)

    async def _reply(self, scope: Scope, visit: Visit, wire: Wire, claim: Claim) -> Reply:
        try:
            return await self._answer(scope, visit, wire, claim)
        except ClientLeft:
            raise
        except Exception as error:
            failure = _explained(error, visit)
        visit.code = failure.code
        return problem_reply(failure)

    async def _answer(self, scope: Scope, visit: Visit, wire: Wire, claim: Claim) -> Reply:
        self._keys.check(visit.headers)
        call, caching = Call(scope["path_params"].get("name", ""), scope["query_string"], visit.headers), {}
        call.pairs = query_pairs(call.query)
        if self._operation.verb == "POST":
            call.body = await wire.read_body(call.headers, claim)
        elif etag := etag_of(call, scope["path"], self._settings):
            caching = {
                "etag": etag,
                "cache-control": "private, no-cache" if self._keys.required else "no-cache",
                "vary": "Accept",
            }
            if is_fresh(call.headers, etag):
                return Reply([], status=304, headers=caching)
        task, size = partial(self._operation.handler, call), len(call.body) + len(call.query)
        done = self._pool.try_inline(task, claim, size) or await wire.unless_client_leaves(
            self._pool.run(task, claim, size)
        )
        reply, visit.events = done
        if reply.stream and self._pool.open_streams >= self._settings.max_streams:
            raise busy("it has too many streams open")
        reply.headers |= caching
        return reply

    async def _send_as_made(
        self, reply: Reply, rest: Iterator[bytes], visit: Visit, wire: Wire, headers_only: bool
    ) -> None:
        stream, seconds = reply.stream, self._settings.max_stream_seconds
        allowance = Allowance(
            self._settings.model_copy(update={"max_seconds": seconds}), deadline=time.monotonic() + seconds
        )

        async def pump() -> None:
            pieces, make = reply.pieces, partial(next_pieces, rest)
            while pieces:
                # The next batch is made while this one is sent.
                making = asyncio.ensure_future(in_thread(self._pool.stream_threads, allowance, make))
                try:
                    await wire.write(pieces, last=False)
                    pieces = await making
                finally:
                    await stop(making)

        self._pool.open_streams += bool(stream)
        try:
            await wire.start(reply, stream.size if stream else None)
            if not headers_only:
                await wire.unless_client_leaves(pump())
            await wire.write([], last=True)
        except ClientLeft:
            raise
        except Exception as error:
            # Returning without the last chunk makes the server cut the connection, which every
            # client notices.
            failure = _explained(error, visit)
            visit.code = failure.code
            await wire.write([stream.failure(failure.detail)] if stream else [], last=False)
        finally:
            self._pool.open_streams -= bool(stream)
            visit.events = [stream.plan.event(stream.run)] if stream else visit.events


def _explained(error: Exception, visit: Visit) -> VariatesError:
    if isinstance(error, VariatesError):
        return error
    if isinstance(error, MemoryError):
        return busy("its memory is taken")
    log({"request_id": visit.id, "traceback": traceback.format_exception(error)})
    return VariatesError(
        "The server failed on this request, and that is its own fault. Report the X-Request-ID header.",
        code="internal_error",
    )
