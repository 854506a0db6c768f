from fastapi import APIRouter, Response

from variates import operations
from variates.api.dependencies import Exchange
from variates.api.inputs import uploaded_file
from variates.api.routing import Name, Posted, Route, documented
from variates.contract.assignments import MarkRequest, Marks
from variates.contract.requests import GradeEstimateRequest, GradeFileRequest, GradeRequest
from variates.contract.responses import EstimateGrade, Grade, GradescopeResults, PrairieLearnResults

router = APIRouter(prefix="/v1", tags=["Grading"], route_class=Route)
_GRADES = Grade | GradescopeResults | PrairieLearnResults


@router.post("/grade", **documented(_GRADES))
async def post_grade(request: Posted[GradeRequest], exchange: Exchange) -> Response:
    """Grade a student's draws"""
    return await exchange.json(operations.grade, request)


@router.post("/grade/{name:path}", **documented(_GRADES, query=GradeFileRequest))
async def post_grade_by_name(name: Name, exchange: Exchange) -> Response:
    """Grade a saved file"""
    body, kind = await exchange.read_body(), exchange.headers.get("content-type", "")
    content, fields = await exchange.compute(uploaded_file, body, kind)
    return await exchange.json(operations.grade_file, exchange.query(GradeFileRequest, name, fields), content)


@router.post("/grade-estimate", **documented(EstimateGrade | GradescopeResults | PrairieLearnResults))
async def post_grade_estimate(request: Posted[GradeEstimateRequest], exchange: Exchange) -> Response:
    """Grade a Monte Carlo estimate"""
    return await exchange.json(operations.grade_estimate, request)


@router.post("/mark", **documented(Marks | GradescopeResults | PrairieLearnResults))
async def post_mark(request: Posted[MarkRequest], exchange: Exchange) -> Response:
    """Mark one student's assignment"""
    return await exchange.json(operations.mark, request)
