from fastapi import APIRouter, Response

from variates import operations
from variates.api.dependencies import Exchange
from variates.api.inputs import uploaded_file
from variates.api.routing import Posted, Route, documented
from variates.contract.requests import FitFileRequest, FitRequest
from variates.contract.responses import Fits

router = APIRouter(prefix="/v1", tags=["Fitting"], route_class=Route)


@router.post("/fit", **documented(Fits))
async def post_fit(request: Posted[FitRequest], exchange: Exchange) -> Response:
    """Fit laws to data"""
    return await exchange.json(operations.fit, request)


@router.post("/fit-file", **documented(Fits, query=FitFileRequest))
async def post_fit_file(exchange: Exchange) -> Response:
    """Fit laws to a saved file"""
    body, kind = await exchange.read_body(), exchange.headers.get("content-type", "")
    content, fields = await exchange.compute(uploaded_file, body, kind)
    return await exchange.json(operations.fit_file, exchange.query(FitFileRequest, "", fields), content)
