"""The pages, which need no key, and the numbers that the playground draws, which do."""

import zlib
from pathlib import Path

from fastapi import APIRouter, Request, Response
from starlette.exceptions import HTTPException

from variates.api import etags
from variates.api.dependencies import Exchange
from variates.api.routing import Posted, Route
from variates.contract.requests import DrawRequest
from variates.playground.own_calls import own_calls
from variates.playground.reading import ReadingRequest, readings
from variates.playground.scene import SceneRequest, scene
from variates.playground.steps import steps
from variates.playground.trial import trial

router = APIRouter(route_class=Route, include_in_schema=False)
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
    ".txt": "text/plain",
}
_FOLDER = Path(__file__).parents[2] / "playground/static"
_PAGES = {file.relative_to(_FOLDER).as_posix(): file for file in _FOLDER.rglob("*") if file.suffix in _TYPES}
_PAGE_HEADERS = {
    "content-security-policy": (
        "default-src 'self'; img-src 'self' blob: data:; object-src 'none'; base-uri 'none'; "
        "form-action 'self'; frame-ancestors 'none'"
    ),
    "referrer-policy": "no-referrer",
    "cache-control": "no-cache",
}


@router.get("/playground/{name:path}")
async def page(name: str, request: Request) -> Response:
    if (file := _PAGES.get(name)) is None:
        raise HTTPException(404)
    content = file.read_bytes()
    headers = _PAGE_HEADERS | {"etag": f'"{zlib.crc32(content):x}-{len(content):x}"'}
    if etags.names(request.headers.get("if-none-match", ""), headers["etag"]):
        return Response(status_code=304, headers=headers)
    return Response(content, 200, headers, _TYPES[file.suffix])


@router.get("/")
async def playground(request: Request) -> Response:
    return await page("index.html", request)


@router.get("/docs")
async def swagger(request: Request) -> Response:
    return await page("docs.html", request)


@router.post("/v1/playground/scene")
async def post_scene(request: Posted[SceneRequest], exchange: Exchange) -> Response:
    return await exchange.json(scene, request)


@router.post("/v1/playground/steps")
async def post_steps(request: Posted[DrawRequest], exchange: Exchange) -> Response:
    return await exchange.json(steps, request)


@router.post("/v1/playground/trial")
async def post_trial(request: Posted[DrawRequest], exchange: Exchange) -> Response:
    return await exchange.json(trial, request)


@router.post("/v1/playground/own-calls")
async def post_own_calls(request: Posted[DrawRequest], exchange: Exchange) -> Response:
    return await exchange.json(own_calls, request)


@router.post("/v1/playground/readings")
async def post_readings(request: Posted[ReadingRequest], exchange: Exchange) -> Response:
    return await exchange.json(readings, request)
