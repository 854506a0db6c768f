"""Every operation under /v1, declared once. Routes and the OpenAPI file both come from this table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from pydantic import BaseModel

from variates.api import handlers
from variates.api.messages import IMAGE_TYPES
from variates.arrays import Json
from variates.contract import requests, responses
from variates.grading.grade import grade
from variates.montecarlo.compare import compare
from variates.montecarlo.estimate import estimate
from variates.montecarlo.integrate import integrate
from variates.montecarlo.means import sample_means
from variates.sampling.evaluate import evaluate
from variates.sampling.formats import MEDIA_TYPES

Models: TypeAlias = tuple[type[BaseModel], ...]
_GRADES = (responses.Grade, responses.GradescopeResults, responses.PrairieLearnResults)


@dataclass(frozen=True)
class Operation:
    verb: str
    path: str
    tag: str
    summary: str
    handler: handlers.Handler
    returns: Models = ()
    body: Models = ()
    query: type[BaseModel] | None = None
    other_media: tuple[str, ...] = ()


def _post(
    path: str,
    tag: str,
    summary: str,
    model: type[BaseModel],
    compute: Callable[[Any], Json],
    *returns: type[BaseModel],
) -> Operation:
    return Operation("POST", path, tag, summary, handlers.json_handler(model, compute), returns, (model,))


_STREAMS, _IMAGES = tuple(MEDIA_TYPES.values()), tuple(IMAGE_TYPES.values())
# fmt: off
OPERATIONS = (
    Operation("POST", "/v1/sample", "Sampling", "Draw a sample", handlers.post_sample,
              (responses.SampleResult,), body=(requests.SampleRequest,), other_media=_STREAMS),
    Operation("GET", "/v1/sample/{name}", "Sampling, by distribution", "Draw a sample", handlers.get_sample,
              (responses.SampleResult,), query=requests.SampleRequest, other_media=_STREAMS),
    Operation("POST", "/v1/batch", "Sampling", "Draw many samples", handlers.post_batch,
              (responses.BatchResult,), body=(requests.BatchRequest,)),
    Operation("GET", "/v1/distributions", "Theory", "List the distributions", handlers.get_catalogue,
              (responses.Catalogue,)),
    Operation("GET", "/v1/distributions/{name}", "Theory", "Describe a distribution", handlers.get_law,
              (responses.LawEntry,)),
    _post("/v1/evaluate", "Theory", "Evaluate a density, CDF or quantile function",
          requests.EvaluateRequest, evaluate, responses.Evaluation),
    _post("/v1/integrate", "Monte Carlo", "Estimate an integral",
          requests.IntegrateRequest, integrate, responses.Estimate),
    _post("/v1/estimate", "Monte Carlo", "Estimate a probability or an expectation",
          requests.EstimateRequest, estimate, responses.Estimate),
    _post("/v1/sample-means", "Monte Carlo", "Draw sample means",
          requests.SampleMeansRequest, sample_means, responses.SampleResult),
    _post("/v1/compare", "Monte Carlo", "Compare two samples",
          requests.CompareRequest, compare, responses.TwoSamples),
    _post("/v1/grade", "Grading", "Grade a student's draws", requests.GradeRequest, grade, *_GRADES),
    Operation("POST", "/v1/grade/{name}", "Grading", "Grade a saved file", handlers.post_grade_file,
              _GRADES, query=requests.GradeFileRequest),
    Operation("POST", "/v1/plot", "Figures", "Draw a figure", handlers.post_plot,
              body=(requests.PlotRequest, requests.IntegralPlotRequest), other_media=_IMAGES),
    Operation("GET", "/v1/plot/{name}", "Figures", "Draw a figure from a URL", handlers.get_plot,
              query=requests.PlotRequest, other_media=_IMAGES),
)
# fmt: on
