"""The core: one function for each operation, from a validated request to its result.

HTTP, Python and the command are doors onto these. Each runs under the caller's `work` allowance.
"""

from collections.abc import Callable
from functools import partial, wraps
from typing import TYPE_CHECKING, Any, NamedTuple, ParamSpec, TypeVar

from pydantic import BaseModel

from variates.arrays import Fields, Json
from variates.contract import assignments, bodies, requests
from variates.distributions import catalogue as laws
from variates.errors import InvalidRequest
from variates.runtime import work
from variates.runtime.caching import shared
from variates.runtime.lock import LazyModule, load
from variates.sampling import batch as batching
from variates.sampling import evaluate as evaluating
from variates.sampling import listing, respond
from variates.sampling.formats import DrawStream, require_json, stream_of
from variates.sampling.tables import as_asked

# A program that only draws should not wait for the rest to be imported.
if TYPE_CHECKING:
    from variates.fitting import fit as fitting
    from variates.grading import estimates
    from variates.grading import grade as grading
    from variates.models import respond as modelling
    from variates.montecarlo import compare as comparing
    from variates.montecarlo import estimate as estimating
    from variates.montecarlo import integrate as integrating
    from variates.montecarlo import means
    from variates.recipes import simulate as simulating
    from variates.runtime import workers
else:
    estimates, grading = LazyModule("variates.grading.estimates"), LazyModule("variates.grading.grade")
    comparing, estimating = (
        LazyModule("variates.montecarlo.compare"),
        LazyModule("variates.montecarlo.estimate"),
    )
    modelling, fitting = LazyModule("variates.models.respond"), LazyModule("variates.fitting.fit")
    integrating, means = LazyModule("variates.montecarlo.integrate"), LazyModule("variates.montecarlo.means")
    simulating, workers = LazyModule("variates.recipes.simulate"), LazyModule("variates.runtime.workers")

P = ParamSpec("P")
T = TypeVar("T")


class Image(NamedTuple):
    content: bytes
    request: Json  # canonical


def import_all() -> None:
    """For a server, whose event loop must never wait for an import."""
    laws.all_laws()
    for module in list(globals().values()):
        if isinstance(module, LazyModule):
            load(module.__name__)


def _prepare_worker() -> None:
    import_all()
    with work.locally():
        sample(requests.SampleRequest(distribution="uniform"))


@shared
def worker_processes() -> "workers.Workers":
    """One set for the whole process, since each piece of work brings its own settings."""
    return workers.Workers(_prepare_worker)


def _contained(operation: Callable[P, T]) -> Callable[P, T]:
    """If it comes upon a recipe or an upload, and the allowance says so, it starts again in a worker."""

    @wraps(operation)
    def run(*arguments: P.args, **keywords: P.kwargs) -> T:
        try:
            return operation(*arguments, **keywords)
        except work.Uncontained:
            pass
        return worker_processes().run(partial(run, *arguments, **keywords))

    return run


def sample(request: requests.SampleRequest) -> bodies.SampleResult:
    require_json(request)
    return respond.sample(request)


@_contained
def simulate(request: requests.SimulateRequest) -> bodies.SampleResult:
    require_json(request)
    return simulating.simulate(request)


def model(request: requests.ModelRequest) -> bodies.ModelResult:
    require_json(request)
    return modelling.model(request)


@_contained
def stream(
    request: requests.SampleRequest | requests.SimulateRequest | requests.ModelRequest, format: str
) -> DrawStream:
    if request.quantiles is not None:
        raise InvalidRequest(
            "A stream holds the draws alone. For 'quantiles', ask for JSON.", field="quantiles"
        )
    if isinstance(request, requests.ModelRequest):
        return as_asked(modelling.stream(request, format), request)
    return as_asked(
        simulating.stream(request, format)
        if isinstance(request, requests.SimulateRequest)
        else stream_of(request, format),
        request,
    )


def batch(request: requests.BatchRequest) -> bodies.BatchResult:
    return batching.batch(request)


def catalogue() -> bodies.Catalogue:
    return listing.describe_catalogue()


def describe(name: str) -> bodies.LawEntry:
    return listing.describe_law(laws.find_in_path(name))


def evaluate(request: requests.EvaluateRequest) -> bodies.Evaluation:
    return evaluating.evaluate(request)


def integrate(request: requests.IntegrateRequest) -> bodies.Estimate:
    return integrating.integrate(request)


def estimate(request: requests.EstimateRequest) -> bodies.Estimate:
    return estimating.estimate(request)


def sample_means(request: requests.SampleMeansRequest) -> bodies.SampleResult:
    return means.sample_means(request)


def fit(request: requests.FitRequest) -> bodies.Fits:
    return fitting.fit(request)


@_contained
def fit_file(request: requests.FitFileRequest, content: bytes) -> bodies.Fits:
    return fitting.fit_file(request, content)


@_contained
def compare(request: requests.CompareRequest) -> bodies.TwoSamples:
    return comparing.compare(request)


@_contained
def grade(request: requests.GradeRequest) -> bodies.Grade | bodies.PlatformResults:
    return grading.grade(request)


@_contained
def grade_file(request: requests.GradeFileRequest, content: bytes) -> bodies.Grade | bodies.PlatformResults:
    return grading.grade_file(request, content)


def grade_estimate(request: requests.GradeEstimateRequest) -> bodies.EstimateGrade | bodies.PlatformResults:
    return estimates.grade_estimate(request)


@_contained
def mark(request: assignments.MarkRequest) -> bodies.Marks | bodies.PlatformResults:
    work.may_run_code()
    marks: bodies.Marks | bodies.PlatformResults = load("variates.assignments.one_student").mark(request)
    return marks


@_contained
def plot(request: requests.AnyPlotRequest) -> Image:
    work.heavy()
    return Image(*load("variates.plots.plot").plot(request))


@_contained
def plot_file(request: requests.PlotFileRequest, content: bytes) -> Image:
    work.heavy()
    return Image(*load("variates.plots.plot").plot_file(request, content))


# Those that take and give JSON, under the paths that name them in `post`.
BY_PATH: dict[str, tuple[type[BaseModel], Callable[[Any], Fields]]] = {
    "/v1/sample": (requests.SampleRequest, sample),
    "/v1/simulate": (requests.SimulateRequest, simulate),
    "/v1/model": (requests.ModelRequest, model),
    "/v1/fit": (requests.FitRequest, fit),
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
