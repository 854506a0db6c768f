"""What path operations depend on. Each may be replaced through `app.dependency_overrides`."""

import hashlib
import hmac
from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Request, Response

from variates.api import etags
from variates.api.inputs import parse_body, preferred_format, query_pairs, read_body, request_from_query
from variates.api.origins import refuse_strangers
from variates.api.pool import Pool
from variates.api.replies import Reply, json_reply, unless_client_leaves
from variates.api.telemetry import Visit
from variates.arrays import Fields
from variates.contract.validation import M
from variates.errors import InvalidRequest, NotFound, Unauthorized, quoted
from variates.runtime.memory import Claim, busy
from variates.sampling.query import Pairs
from variates.settings import Settings

T = TypeVar("T")


async def get_settings(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


async def get_pool(request: Request) -> Pool:
    pool: Pool = request.app.state.pool
    return pool


async def require_key(request: Request, settings: Annotated[Settings, Depends(get_settings)]) -> None:
    if settings.run_code and request.method == "POST":
        refuse_strangers(request, settings)
    if not settings.bearer_tokens:
        return
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    # Hashes are all one length, so the comparison's time tells nothing of a key.
    offered = hashlib.sha256(token.strip().encode("latin-1")).digest()
    matches = sum(
        hmac.compare_digest(offered, hashlib.sha256(key.encode()).digest()) for key in settings.bearer_tokens
    )
    if scheme.lower() != "bearer" or not matches:
        raise Unauthorized("This server needs a valid API key. Send it as 'Authorization: Bearer KEY'.")


class _Exchange:
    """One admitted request: its inputs, its share of the memory, and the way to compute its reply."""

    def __init__(self, request: Request, settings: Settings, pool: Pool) -> None:
        self._request, self._settings, self._pool = request, settings, pool
        self._visit: Visit = request.scope["variates.visit"]
        self._claim = self._visit.claim = Claim(pool.memory)
        self.headers, self._query = self._visit.headers, request.scope["query_string"]
        self.verb, self._size = request.method, len(self._query)

    def query(self, model: type[M], name: str, more: Pairs = ()) -> M:
        try:
            return request_from_query(model, name, self._query, more)
        except InvalidRequest as error:
            if error.code == "unknown_distribution" and error.errors[0]["field"] == "distribution":
                raise NotFound(error.detail, field="distribution", code=error.code) from None
            raise

    def refuse_query(self, cure: str) -> None:
        for key, _ in query_pairs(self._query):
            raise InvalidRequest(
                f"This route takes no query key {quoted(key)}. {cure}", field=key[:60], code="unknown_field"
            )

    def accepted(self, offered: Sequence[str]) -> str:
        return preferred_format(self.headers.get("accept", "*/*"), offered)

    async def read_body(self) -> bytes:
        body = await read_body(self._request, self._settings, self._claim)
        self._size += len(body)
        return body

    async def compute(self, function: Callable[..., T], *arguments: Any) -> T:
        job = (partial(function, *arguments), self._settings, self._claim, self._size)
        result, self._visit.events = self._pool.try_inline(*job) or await unless_client_leaves(
            self._request.receive, self._pool.run(*job)
        )
        return result

    async def json(
        self, operation: Callable[..., Fields], *arguments: Any, cache_as: str | None = None
    ) -> Response:
        return await self.reply(lambda: json_reply(operation(*arguments)), cache_as=cache_as)

    async def reply(
        self, make: Callable[..., Reply], *arguments: Any, cache_as: str | None = None
    ) -> Response:
        """`cache_as` is the format of a reply that the URL settles. Its ETag then needs no drawing."""
        caching = etags.caching_headers(self._request.scope, self._settings, cache_as)
        held = self.headers.get("if-none-match", "") if self._request.method != "POST" else ""
        if held and etags.names(held, caching.get("etag")):
            return Response(status_code=304, headers=caching)
        reply = await self.compute(make, *arguments)
        if held.strip() == "*":  # any representation will do, and there has proved to be one
            return Response(status_code=304, headers=caching)
        if reply.stream and self._pool.open_streams >= self._settings.max_streams:
            raise busy("it has too many streams open")
        return reply.ready(caching, self._settings, self._pool)


async def open_exchange(
    request: Request,
    _admitted: Annotated[None, Depends(require_key)],
    pool: Annotated[Pool, Depends(get_pool)],
    settings: Annotated[Settings, Depends(get_settings)],
) -> _Exchange:
    exchange = _Exchange(request, settings, pool)
    awaited = request.scope.get("variates.body")
    body = await exchange.read_body() if awaited else b""
    await pool.turns.take()
    if awaited:
        exchange.refuse_query("Put every field in the JSON body.")
        awaited.request = await exchange.compute(parse_body, awaited.models, body)
    return exchange


Exchange = Annotated[_Exchange, Depends(open_exchange)]
