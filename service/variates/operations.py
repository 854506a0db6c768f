"""The core: one function for each operation, from a validated request to its result.

HTTP, Python and the command are doors onto these. Each runs under the caller's `work` allowance.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from pydantic import BaseModel

from variates.arrays import Json
from variates.contract import assignments, requests, responses
from variates.distributions import catalogue as laws
from variates.runtime import work
from variates.runtime.lock import LazyModule, load
from variates.sampling import batch as batching
from variates.sampling import evaluate as evaluating
from variates.sampling import listing, respond
from variates.sampling.formats import DrawStream, require_json, stream_of

# A program that only draws should not wait for the rest to be imported.
if TYPE_CHECKING:
    from variates.grading import estimates
    from variates.grading import grade as grading
    from variates.montecarlo import compare as comparing
    from variates.montecarlo import estimate as estimating
    from variates.montecarlo import integrate as integrating
    from variates.montecarlo import means
    from variates.recipes import simulate as simulating
else:
    estimates, grading = LazyModule("variates.grading.estimates"), LazyModule("variates.grading.grade")
    comparing, estimating = (
        LazyModule("variates.montecarlo.compare"),
        LazyModule("variates.montecarlo.estimate"),
    )
    integrating, means = LazyModule("variates.montecarlo.integrate"), LazyModule("variates.montecarlo.means")
    simulating = LazyModule("variates.recipes.simulate")

M = TypeVar("M", bound=BaseModel)


class Result(NamedTuple, Generic[M]):
    """The fields of the response model M, with numbers still in arrays, for a door to encode."""

    body: Json


class Image(NamedTuple):
    content: bytes
    request: Json  # canonical


def import_all() -> None:
    """For a server, whose event loop must never wait for an import."""
    laws.all_laws()
    for module in list(globals().values()):
        if isinstance(module, LazyModule):
            load(module.__name__)


def sample(request: requests.SampleRequest) -> Result[responses.SampleResult]:
    require_json(request)
    return Result(respond.sample(request))


def simulate(request: requests.SimulateRequest) -> Result[responses.SampleResult]:
    require_json(request)
    return Result(simulating.simulate(request))


def stream(request: requests.SampleRequest | requests.SimulateRequest, format: str) -> DrawStream:
    if isinstance(request, requests.SimulateRequest):
        return simulating.stream(request, format)
    return stream_of(request, format)


def batch(request: requests.BatchRequest) -> Result[responses.BatchResult]:
    return Result(batching.batch(request))


def catalogue() -> Result[responses.Catalogue]:
    return Result(listing.describe_catalogue())


def describe(name: str) -> Result[responses.LawEntry]:
    return Result(listing.describe_law(laws.find_in_path(name)))


def evaluate(request: requests.EvaluateRequest) -> Result[responses.Evaluation]:
    return Result(evaluating.evaluate(request))


def integrate(request: requests.IntegrateRequest) -> Result[responses.Estimate]:
    return Result(integrating.integrate(request))


def estimate(request: requests.EstimateRequest) -> Result[responses.Estimate]:
    return Result(estimating.estimate(request))


def sample_means(request: requests.SampleMeansRequest) -> Result[responses.SampleResult]:
    return Result(means.sample_means(request))


def compare(request: requests.CompareRequest) -> Result[responses.TwoSamples]:
    return Result(comparing.compare(request))


def grade(request: requests.GradeRequest) -> Result[responses.Grade]:
    return Result(grading.grade(request))


def grade_file(request: requests.GradeFileRequest, content: bytes) -> Result[responses.Grade]:
    return Result(grading.grade_file(request, content))


def grade_estimate(request: requests.GradeEstimateRequest) -> Result[responses.EstimateGrade]:
    return Result(estimates.grade_estimate(request))


def mark(request: assignments.MarkRequest) -> Result[assignments.Marks]:
    work.heavy()
    return Result(load("variates.assignments.one_student").mark(request))


def plot(request: requests.AnyPlotRequest) -> Image:
    work.heavy()
    return Image(*load("variates.plots.plot").plot(request))


def plot_file(request: requests.PlotFileRequest, content: bytes) -> Image:
    work.heavy()
    return Image(*load("variates.plots.plot").plot_file(request, content))


# Those that take and give JSON, under the paths that name them in `post`.
BY_PATH: dict[str, tuple[type[BaseModel], Callable[[Any], Result[Any]]]] = {
    "/v1/sample": (requests.SampleRequest, sample),
    "/v1/simulate": (requests.SimulateRequest, simulate),
    "/v1/batch": (requests.BatchRequest, batch),
    "/v1/evaluate": (requests.EvaluateRequest, evaluate),
    "/v1/integrate": (requests.IntegrateRequest, integrate),
    "/v1/estimate": (requests.EstimateRequest, estimate),
    "/v1/sample-means": (requests.SampleMeansRequest, sample_means),
    "/v1/compare": (requests.CompareRequest, compare),
    "/v1/grade": (requests.GradeRequest, grade),
    "/v1/grade-estimate": (requests.GradeEstimateRequest, grade_estimate),
    "/v1/mark": (assignments.MarkRequest, mark),
}
