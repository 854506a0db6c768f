"""The application. It is a plain FastAPI: mount it, add middleware, or override its dependencies."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache, partial

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi.routing import APIRoute
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException

from variates import __version__, operations
from variates.api.openapi import document
from variates.api.pool import Pool
from variates.api.problems import on_http_exception
from variates.api.replies import FACTS
from variates.api.routes import figures, fitting, grading, montecarlo, playground, sampling, service, theory
from variates.api.routing import Route
from variates.api.telemetry import Metrics, Telemetry
from variates.settings import Settings, read_settings

_EXPOSED = ["etag", "retry-after", "x-request-id", "content-disposition", *(f"x-variates-{f}" for f in FACTS)]
_KEPT = ("tags", "responses", "response_class", "openapi_extra")


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    app.state.pool.warm_up()
    yield
    await app.state.metrics.quiet(min(app.state.settings.shutdown_seconds / 8, 0.6))
    if app.state.pool.draining:
        operations.worker_processes().close()


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or read_settings()
    operations.import_all()
    app = FastAPIOffline(
        title="variates",
        version=__version__,
        description="Random variates, with the method that made them, their statistics and the theory beside "
        "them. A server that has API keys needs 'Authorization: Bearer KEY' under /v1.",
        docs_url=None,
        redoc_url=None,
        static_url="/swagger",
        redirect_slashes=False,
        separate_input_output_schemas=False,
        lifespan=_lifespan,
        exception_handlers={HTTPException: on_http_exception},
    )
    app.state.settings, app.state.pool = settings, Pool(settings)
    app.state.metrics = Metrics(app.state.pool)
    _add_routes(app)
    app.openapi = cache(partial(document, app.openapi, bool(settings.bearer_tokens)))  # type: ignore[method-assign]
    if origins := [origin.strip() for origin in settings.cors_origins.split(",") if origin.strip()]:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=origins,
            allow_methods=["GET", "POST"],
            allow_headers=["authorization", "content-type", "if-none-match", "x-request-id"],
            expose_headers=_EXPOSED,
        )
    app.add_middleware(Telemetry, metrics=app.state.metrics, prefix=settings.root_path.rstrip("/"))
    return app


def _add_routes(app: FastAPI) -> None:
    """In one flat list, the busiest first: `include_router` matches each request twice, and omits HEAD."""
    given, add = list(app.routes), partial(app.router.add_api_route, route_class_override=Route)
    app.routes.clear()
    subjects = (sampling, theory, fitting, montecarlo, grading, figures, service, playground)
    routes = [route for subject in subjects for route in subject.router.routes if isinstance(route, APIRoute)]
    for route in routes:
        options = {name: getattr(route, name) for name in (*_KEPT, "methods", "include_in_schema")}
        add(route.path, route.endpoint, operation_id=route.name, summary=route.description, **options)
    for route in routes:
        if "GET" in (route.methods or ()):
            add(route.path, route.endpoint, methods=["HEAD"], include_in_schema=False)
    app.routes.extend(given)
