"""The application: routes, pages and middleware."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from fastapi import Request, Response
from fastapi_offline import FastAPIOffline
from prometheus_client import CONTENT_TYPE_LATEST
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from variates import __version__
from variates.api.access import Keys
from variates.api.endpoint import Endpoint
from variates.api.handlers import STREAM_HEADERS
from variates.api.messages import JSON
from variates.api.openapi import openapi_document
from variates.api.operations import OPERATIONS, Operation
from variates.api.pool import Pool
from variates.api.problems import problem_reply
from variates.api.telemetry import Metrics, Telemetry
from variates.contract.encoding import dumps
from variates.errors import NotFound, VariatesError, quoted, suggest
from variates.settings import Settings, read_settings

_PAGES = Path(__file__).parent / "playground"
_PAGE_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".json": JSON,
    ".svg": "image/svg+xml",
}
_PAGE_HEADERS = {
    "content-security-policy": (
        "default-src 'self'; img-src 'self' blob: data:; object-src 'none'; base-uri 'none'; "
        "form-action 'self'; frame-ancestors 'none'"
    ),
    "referrer-policy": "no-referrer",
    "cache-control": "no-cache",
}
_EXPOSED = [
    "etag",
    "retry-after",
    "x-request-id",
    "content-disposition",
    *(f"x-variates-{name}" for name in STREAM_HEADERS),
]


def _get(path: str, content: Callable[[], bytes], media_type: str, headers: Mapping[str, str]) -> Route:
    async def endpoint(request: Request) -> Response:
        request.scope["visit"].route = path
        return Response(content(), media_type=media_type, headers=headers)

    return Route(path, endpoint)


def _pages() -> Iterator[Route]:
    for file in sorted(_PAGES.iterdir()):
        path = {"index.html": "/", "docs.html": "/docs"}.get(file.name, f"/playground/{file.name}")
        if file.suffix in _PAGE_TYPES:
            yield _get(path, file.read_bytes, _PAGE_TYPES[file.suffix], _PAGE_HEADERS)


async def _no_such_route(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    if error.status_code == 405:
        allowed = ", ".join(sorted((error.headers or {}).get("Allow", "GET").split(", ")))
        failure = VariatesError(
            f"This path does not take that method. Use {allowed}.", code="method_not_allowed"
        )
    else:
        offer = suggest(request.url.path, (operation.path for operation in OPERATIONS))
        failure = NotFound(f"There is nothing at {quoted(request.url.path)}. {offer}")
    reply = problem_reply(failure, error.status_code)
    return Response(reply.pieces[0], reply.status, error.headers, reply.media_type)


class _Dispatch:
    """Finds an operation with one look-up, and leaves every other path to FastAPI."""

    def __init__(self, endpoints: Mapping[Operation, Endpoint], rest: ASGIApp) -> None:
        self._endpoints = {(op.verb, op.path): endpoint for op, endpoint in endpoints.items()}
        self._rest = rest

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        verb, path = scope.get("method", ""), scope.get("path", "")
        parent, _, name = path.rpartition("/")
        endpoint = self._endpoints.get((verb, f"{parent}/{{name}}")) if name else None
        scope["path_params"] = {"name": name} if endpoint else {}
        app: ASGIApp = endpoint or self._endpoints.get((verb, path)) or self._rest
        await app(scope, receive, send)


def create_app(settings: Settings | None = None) -> ASGIApp:
    settings = settings or read_settings()
    pool, keys = Pool(settings), Keys(settings)
    metrics, endpoints = Metrics(pool), {op: Endpoint(op, settings, pool, keys) for op in OPERATIONS}
    site = FastAPIOffline(docs_url=None, redoc_url=None, static_url="/swagger", redirect_slashes=False)
    site.openapi = openapi_document  # type: ignore[method-assign]
    site.add_exception_handler(HTTPException, _no_such_route)
    uncached = {"cache-control": "no-store"}
    site.router.routes += [
        _get("/healthz", lambda: dumps({"status": "ok", "version": __version__}), JSON, uncached),
        _get("/metrics", metrics.exposition, CONTENT_TYPE_LATEST, uncached),
        *_pages(),
        # For HEAD, and for the 405 that another method deserves.
        *(Route(op.path, endpoint, methods=[op.verb]) for op, endpoint in endpoints.items()),
    ]
    app: ASGIApp = _Dispatch(endpoints, site)
    if origins := [origin.strip() for origin in settings.cors_origins.split(",") if origin.strip()]:
        headers = ["authorization", "content-type", "if-none-match", "x-request-id"]
        app = CORSMiddleware(app, origins, ["GET", "POST"], headers, expose_headers=_EXPOSED)
    return Telemetry(app, metrics)
