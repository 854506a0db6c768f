from fastapi import APIRouter, Response

from variates import operations
from variates.api.dependencies import Exchange
from variates.api.routing import Name, Posted, Route, documented
from variates.contract.requests import EvaluateRequest
from variates.contract.responses import Catalogue, Evaluation, LawEntry

router = APIRouter(prefix="/v1", tags=["Theory"], route_class=Route)


@router.get("/distributions", **documented(Catalogue))
async def get_distributions(exchange: Exchange) -> Response:
    """List the distributions"""
    exchange.refuse_query("Leave it out.")
    return await exchange.json(operations.catalogue, cache_as="json")


@router.get("/distributions/{name}", **documented(LawEntry))
async def get_distributions_by_name(name: Name, exchange: Exchange) -> Response:
    """Describe a distribution"""
    exchange.refuse_query("Leave it out.")
    return await exchange.json(operations.describe, name, cache_as="json")


@router.post("/evaluate", **documented(Evaluation))
async def post_evaluate(request: Posted[EvaluateRequest], exchange: Exchange) -> Response:
    """Evaluate a density, CDF or quantile function"""
    return await exchange.json(operations.evaluate, request)


@router.get("/evaluate/{name:path}", **documented(Evaluation, query=EvaluateRequest))
async def get_evaluate_by_name(name: Name, exchange: Exchange) -> Response:
    """Evaluate a law from a URL"""
    return await exchange.json(operations.evaluate, exchange.query(EvaluateRequest, name), cache_as="json")
