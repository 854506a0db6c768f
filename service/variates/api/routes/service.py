"""What needs no key: health and metrics."""

from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST

from variates import __version__
from variates.api.routing import Route
from variates.contract.media import JSON
from variates.contract.responses import Health
from variates.encoding.json_text import dumps

router = APIRouter(tags=["Service"], route_class=Route)
_UNCACHED = {"cache-control": "no-store"}
_PROBED: dict[int | str, dict[str, Any]] = {200: {"model": Health}, 503: {"model": Health}}


def _verdict(trouble: str | None) -> Response:
    body = dumps({"status": trouble or "ok", "version": __version__})
    return Response(body, 503 if trouble else 200, _UNCACHED, JSON)


@router.get("/healthz", responses=_PROBED)
async def healthz(request: Request) -> Response:
    """Whether the server works, or needs a restart"""
    return _verdict(request.app.state.pool.illness())


@router.get("/readyz", responses=_PROBED)
async def readyz(request: Request) -> Response:
    """Whether to send it requests"""
    return _verdict(request.app.state.pool.unreadiness())


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics(request: Request) -> Response:
    """Prometheus metrics"""
    return Response(request.app.state.metrics.exposition(), 200, _UNCACHED, CONTENT_TYPE_LATEST)
