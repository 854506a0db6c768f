from fastapi import APIRouter, Response

from variates import operations
from variates.api.dependencies import Exchange
from variates.api.inputs import uploaded_file
from variates.api.replies import Reply, facts_as_headers
from variates.api.routing import Name, Posted, Route, documented
from variates.contract.media import IMAGE_TYPES
from variates.contract.requests import AnyPlotRequest, PlotFileRequest, PlotRequest

router = APIRouter(prefix="/v1", tags=["Figures"], route_class=Route)


@router.post("/plot", **documented(None, IMAGE_TYPES))
async def post_plot(request: Posted[AnyPlotRequest], exchange: Exchange) -> Response:
    """Draw a figure"""
    return await exchange.reply(_drawn, request, _format(request, exchange))


@router.get("/plot/{name:path}", **documented(None, IMAGE_TYPES, query=PlotRequest))
async def get_plot_by_name(name: Name, exchange: Exchange) -> Response:
    """Draw a figure from a URL"""
    request = exchange.query(PlotRequest, name)
    format = _format(request, exchange)
    return await exchange.reply(_drawn, request, format, cache_as=format if request.is_settled else None)


@router.post("/plot/{name:path}", **documented(None, IMAGE_TYPES, query=PlotFileRequest))
async def post_plot_by_name(name: Name, exchange: Exchange) -> Response:
    """Draw a saved file against a law"""
    body, kind = await exchange.read_body(), exchange.headers.get("content-type", "")
    content, fields = await exchange.compute(uploaded_file, body, kind)
    request = exchange.query(PlotFileRequest, name, fields)
    return await exchange.reply(_drawn, request, _format(request, exchange), content)


def _format(request: AnyPlotRequest | PlotFileRequest, exchange: Exchange) -> str:
    return request.format if "format" in request.model_fields_set else exchange.accepted(tuple(IMAGE_TYPES))


def _drawn(request: AnyPlotRequest | PlotFileRequest, format: str, content: bytes = b"") -> Reply:
    request = request.model_copy(update={"format": format})
    image = (
        operations.plot_file(request, content)
        if isinstance(request, PlotFileRequest)
        else operations.plot(request)
    )
    headers = facts_as_headers(image.request, f"{request.kind}.{format}")
    if format == "svg":  # opened by itself, it is a page
        headers["content-security-policy"] = "default-src 'none'; style-src 'unsafe-inline'"
    return Reply([image.content], IMAGE_TYPES[format], headers)
