"""The application: routes, pages and middleware."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi_offline import FastAPIOffline
from prometheus_client import CONTENT_TYPE_LATEST
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.routing import Route

from variates import __version__
from variates.api.access import Keys
from variates.api.endpoint import Endpoint
from variates.api.handlers import STREAM_HEADERS
from variates.api.messages import JSON
from variates.api.openapi import openapi_document
from variates.api.operations import OPERATIONS
from variates.api.pool import Pool
from variates.api.problems import problem_reply
from variates.api.telemetry import Metrics, Telemetry
from variates.contract.encoding import dumps
from variates.errors import NotFound, VariatesError, quoted, suggest
from variates.settings import Settings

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


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or Settings()
    pool, keys = Pool(settings), Keys(settings)
    metrics = Metrics(pool)
    app = FastAPIOffline(
        docs_url=None, redoc_url=None, static_url="/swagger", title="variates", redirect_slashes=False
    )
    app.openapi = openapi_document  # type: ignore[method-assign]
    uncached = {"cache-control": "no-store"}
    # The busiest routes come first, since the router tries them in turn.
    app.router.routes[:0] = [
        *(Route(op.path, Endpoint(op, settings, pool, keys), methods=[op.verb]) for op in OPERATIONS),
        _get("/healthz", lambda: dumps({"status": "ok", "version": __version__}), JSON, uncached),
        _get("/metrics", metrics.exposition, CONTENT_TYPE_LATEST, uncached),
        *_pages(),
    ]
    app.add_exception_handler(HTTPException, _no_such_route)
    if origins := [origin.strip() for origin in settings.cors_origins.split(",") if origin.strip()]:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=origins,
            allow_methods=["GET", "POST"],
            allow_headers=["authorization", "content-type", "if-none-match", "x-request-id"],
            expose_headers=_EXPOSED,
        )
    app.add_middleware(Telemetry, metrics=metrics)
    return app
