"""The two clients. They differ only in how they wait."""

import asyncio
import inspect
import os
import time
from collections.abc import AsyncIterator, Callable, Coroutine, Iterator
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, Self, TypeVar, get_args

import httpx

from variates.arrays import Array, Json
from variates.client import calls
from variates.client.calls import Call
from variates.client.retries import Attempts
from variates.client.streams import NpyChunks, Reception
from variates.contract.media import EXPLAIN_HEADER
from variates.errors import Unreachable, quoted

P = ParamSpec("P")
T = TypeVar("T")
DEFAULT_URL = "http://127.0.0.1:8000"


def _connection(url: str, api_key: str | None, timeout: float | httpx.Timeout | None, options: Json) -> Json:
    key = os.environ.get("VARIATES_API_KEY") if api_key is None else api_key
    headers = dict(options.get("headers", {})) | (
        {"authorization": f"Bearer {key.strip()}".encode()} if key else {}
    )
    return options | {"base_url": url, "timeout": timeout, "headers": headers}


def _request(call: Call[Any]) -> Json:
    kind = "application/json" if call.query is None else "application/octet-stream"
    if call.content is None:
        return {"method": "GET", "url": call.path}
    return {
        "method": "POST",
        "url": call.path,
        "content": call.content,
        "params": call.query,
        "headers": {"content-type": kind, EXPLAIN_HEADER: "1"},
    }


def _checked(call: Call[Any], response: httpx.Response) -> httpx.Response:
    """A sign-in page, or some other service, may well answer 200."""
    kind = response.raise_for_status().headers.get("content-type", "").partition(";")[0].strip().lower()
    if kind and not any(wanted.partition(";")[0] == kind for wanted in call.media_types):
        raise Unreachable(
            f"The answer is {quoted(kind)}, which is not what a variates server gives. Check the URL, and "
            "whether a proxy wants you to sign in."
        )
    return response


def _read(call: Call[T], response: httpx.Response) -> T:
    try:
        return call.read(_checked(call, response).content)
    except (ValueError, TypeError, KeyError, AttributeError):
        raise Unreachable("The answer is not one that a variates server gives. Check the URL.") from None


def _describe(method: Any, build: Callable[..., Any]) -> None:
    """So that help() and notebooks show the operation's own arguments."""
    signature, owner = inspect.signature(build), inspect.signature(method).parameters["self"]
    method.__name__, method.__doc__ = build.__name__, build.__doc__
    method.__signature__ = inspect.Signature(
        [owner, *signature.parameters.values()], return_annotation=get_args(signature.return_annotation)[0]
    )


def _blocking(build: Callable[P, Call[T]]) -> Callable[Concatenate["Client", P], T]:
    def method(self: "Client", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return self.send(build(*args, **kwargs))

    _describe(method, build)
    return method


def _awaitable(
    build: Callable[P, Call[T]],
) -> Callable[Concatenate["AsyncClient", P], Coroutine[Any, Any, T]]:
    async def method(self: "AsyncClient", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return await self.send(build(*args, **kwargs))

    _describe(method, build)
    return method


class Client:
    """`api_key` defaults to $VARIATES_API_KEY. Other keywords go to `httpx.Client`."""

    def __init__(
        self,
        url: str = DEFAULT_URL,
        *,
        api_key: str | None = None,
        timeout: float | httpx.Timeout | None = 60,
        retries: int = 5,
        **options: Any,
    ) -> None:
        self._http, self._retries = httpx.Client(**_connection(url, api_key, timeout, options)), retries

    sample = _blocking(calls.sample)
    sample_means = _blocking(calls.sample_means)
    simulate = _blocking(calls.simulate)
    model = _blocking(calls.model)
    batch = _blocking(calls.batch)
    catalogue = distributions = _blocking(calls.catalogue)
    describe = _blocking(calls.describe)
    evaluate = _blocking(calls.evaluate)
    integrate = _blocking(calls.integrate)
    estimate = _blocking(calls.estimate)
    fit = _blocking(calls.fit)
    fit_file = _blocking(calls.fit_file)
    compare = _blocking(calls.compare)
    grade = _blocking(calls.grade)
    grade_estimate = _blocking(calls.grade_estimate)
    grade_file = _blocking(calls.grade_file)
    mark = _blocking(calls.mark)
    plot = _blocking(calls.plot)
    plot_file = _blocking(calls.plot_file)
    plot_request = _blocking(calls.plot_request)
    post = _blocking(calls.post)

    def send(self, call: Call[T]) -> T:
        attempts = Attempts(self._retries)
        while True:
            try:
                return _read(call, self._http.request(**_request(call)))
            except httpx.HTTPError as failure:
                time.sleep(attempts.wait_after(failure))

    def stream(self, distribution: str, params: Json | None = None, **fields: Any) -> Iterator[Array]:
        """The draws as a series of arrays, in constant memory."""
        chunks = NpyChunks()
        for piece in self.stream_bytes(distribution, params, **fields | {"format": "npy"}):
            yield from chunks.feed(piece)

    def stream_bytes(self, distribution: str, params: Json | None = None, **fields: Any) -> Iterator[bytes]:
        """The bytes of a file in `format`: csv (the default), ndjson, npy, or json for the whole result."""
        return self._received(calls.stream(distribution, params, fields))

    def model_bytes(self, model: str | Path | Json, **fields: Any) -> Iterator[bytes]:
        """The bytes of a model's table, in any `format` of a sample but npy. The default is csv."""
        return self._received(calls.model_stream(model, fields))

    def _received(self, call: Call[bytes]) -> Iterator[bytes]:
        attempts, reception = Attempts(self._retries), Reception()
        while True:
            try:
                with self._http.stream(**_request(call)) as response:
                    if not response.is_success:
                        response.read()
                    yield from filter(None, map(reception.fresh_part, _checked(call, response).iter_bytes()))
                yield reception.last_part(response.headers)
                return
            except httpx.HTTPError as failure:
                reception.restart()
                time.sleep(attempts.wait_after(failure))

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class AsyncClient:
    """`Client` for asyncio. Other keywords go to `httpx.AsyncClient`."""

    def __init__(
        self,
        url: str = DEFAULT_URL,
        *,
        api_key: str | None = None,
        timeout: float | httpx.Timeout | None = 60,
        retries: int = 5,
        **options: Any,
    ) -> None:
        self._http, self._retries = httpx.AsyncClient(**_connection(url, api_key, timeout, options)), retries

    sample = _awaitable(calls.sample)
    sample_means = _awaitable(calls.sample_means)
    simulate = _awaitable(calls.simulate)
    model = _awaitable(calls.model)
    batch = _awaitable(calls.batch)
    catalogue = distributions = _awaitable(calls.catalogue)
    describe = _awaitable(calls.describe)
    evaluate = _awaitable(calls.evaluate)
    integrate = _awaitable(calls.integrate)
    estimate = _awaitable(calls.estimate)
    fit = _awaitable(calls.fit)
    fit_file = _awaitable(calls.fit_file)
    compare = _awaitable(calls.compare)
    grade = _awaitable(calls.grade)
    grade_estimate = _awaitable(calls.grade_estimate)
    grade_file = _awaitable(calls.grade_file)
    mark = _awaitable(calls.mark)
    plot = _awaitable(calls.plot)
    plot_file = _awaitable(calls.plot_file)
    plot_request = _awaitable(calls.plot_request)
    post = _awaitable(calls.post)

    async def send(self, call: Call[T]) -> T:
        attempts = Attempts(self._retries)
        while True:
            try:
                return _read(call, await self._http.request(**_request(call)))
            except httpx.HTTPError as failure:
                await asyncio.sleep(attempts.wait_after(failure))

    async def stream(
        self, distribution: str, params: Json | None = None, **fields: Any
    ) -> AsyncIterator[Array]:
        chunks = NpyChunks()
        async for piece in self.stream_bytes(distribution, params, **fields | {"format": "npy"}):
            for chunk in chunks.feed(piece):
                yield chunk

    def stream_bytes(
        self, distribution: str, params: Json | None = None, **fields: Any
    ) -> AsyncIterator[bytes]:
        return self._received(calls.stream(distribution, params, fields))

    def model_bytes(self, model: str | Path | Json, **fields: Any) -> AsyncIterator[bytes]:
        """The bytes of a model's table, in any `format` of a sample but npy. The default is csv."""
        return self._received(calls.model_stream(model, fields))

    async def _received(self, call: Call[bytes]) -> AsyncIterator[bytes]:
        attempts, reception = Attempts(self._retries), Reception()
        while True:
            try:
                async with self._http.stream(**_request(call)) as response:
                    if not response.is_success:
                        await response.aread()
                    async for piece in _checked(call, response).aiter_bytes():
                        if fresh := reception.fresh_part(piece):
                            yield fresh
                yield reception.last_part(response.headers)
                return
            except httpx.HTTPError as failure:
                reception.restart()
                await asyncio.sleep(attempts.wait_after(failure))

    async def aclose(self) -> None:
        await self._http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()
