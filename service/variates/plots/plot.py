"""From a request to a figure's bytes."""

from dataclasses import replace
from typing import Any

from variates.arrays import Array, Json
from variates.contract.requests import (
    AnyPlotRequest,
    EstimateRequest,
    FileOptions,
    GradeFileRequest,
    IntegralPlotRequest,
    PlotFileRequest,
    PlotRequest,
    RecipePlotRequest,
)
from variates.contract.validation import validate
from variates.distributions import catalogue
from variates.encoding.law_text import rounded_text
from variates.errors import InvalidRequest
from variates.grading.checks.submission import as_array
from variates.grading.files.reading import read_file
from variates.montecarlo.estimate import estimate
from variates.montecarlo.integrate import integrate
from variates.montecarlo.means import MeansJob
from variates.plots.convergence import convergence_drawing
from variates.plots.kinds import check_options, drawing_of
from variates.plots.mechanisms import inversion_drawing, rejection_drawing
from variates.plots.sketch import Sketch
from variates.plots.svg import as_svg
from variates.recipes.simulate import Simulation
from variates.runtime import work
from variates.runtime.lock import load
from variates.sampling.job import Job, check_held
from variates.sampling.plan import canonical_law, law_of

_SKETCHING_SECONDS, _PAINTING_SECONDS = 0.02, 0.1
_PAINTER = "variates.plots.painter"  # matplotlib is slow to import
_SHOWN_METHODS = {"rejection": "accept_reject", "inversion": "inverse_cdf"}


def plot(request: AnyPlotRequest) -> tuple[bytes, Json]:
    """The file, and the request in canonical form."""
    sketch, canonical = sketch_of(request)
    if request.format == "svg":
        return as_svg(sketch, request), canonical
    work.expect(_PAINTING_SECONDS, 2**25)
    return load(_PAINTER).as_file(sketch, request), canonical


def figure(request: AnyPlotRequest) -> Any:
    """A matplotlib figure."""
    return load(_PAINTER).as_figure(sketch_of(request)[0], request)


def plot_file(request: PlotFileRequest, content: bytes) -> tuple[bytes, Json]:
    """The file is read as the grader reads it."""
    fields = dict(request)
    reading = {name: fields.pop(name) for name in FileOptions.model_fields}
    draws = read_file(content, law_of(request), GradeFileRequest(**canonical_law(request), **reading))[0]
    return plot(PlotRequest(**fields, draws=draws))


def sketch_of(request: AnyPlotRequest) -> tuple[Sketch, Json]:
    work.expect(_SKETCHING_SECONDS, 2**23)
    if isinstance(request, IntegralPlotRequest):
        result = integrate(request)
        canonical, drawing = result["request"], convergence_drawing(result)
        return _titled(f"∫ {request.function}", drawing, canonical, request.technique), canonical
    check_options(request)
    if isinstance(request, RecipePlotRequest):
        return _of_recipe(request)
    if request.draws is not None:
        return _of_given_draws(request)
    if request.kind == "convergence":
        return _of_estimate(request)
    return _of_mechanism(request) if request.kind in _SHOWN_METHODS else _of_law(request)


def _titled(title: str, sketch: Sketch, made: Json, source: str, draws: Array | None = None) -> Sketch:
    n = made["n"] if draws is None else len(draws)
    seed = f"seed {made['seed']}" if "seed" in made else "supplied uniforms" * ("uniforms" in made)
    return replace(sketch, title=title, facts=[*filter(None, (f"n = {n:,}", source, sketch.remark, seed))])


def _of_estimate(request: PlotRequest) -> tuple[Sketch, Json]:
    fields = request.model_dump(
        include=set(EstimateRequest.model_fields), exclude_unset=True, exclude_none=True
    )
    result = estimate(validate(EstimateRequest, fields | {"n": request.n}))
    made = result["request"]
    title = f"E[{request.function}] for {rounded_text(made)}"
    return _titled(title, convergence_drawing(result), made, made.get("technique") or made["method"]), made


def _of_mechanism(request: PlotRequest) -> tuple[Sketch, Json]:
    method = _SHOWN_METHODS[request.kind] if request.method == "auto" else request.method
    law = catalogue.as_univariate(law_of(request), f"A figure of kind '{request.kind}'")
    job = Job(request.model_copy(update={"method": method}))
    if job.origin.supplied is not None:
        job.admit()
    drawing = (rejection_drawing if request.kind == "rejection" else inversion_drawing)(
        job, law, request.axis
    )
    made = job.canonical()
    return _titled(rounded_text(made), drawing, made, made["method"]), made


def _of_law(request: PlotRequest) -> tuple[Sketch, Json]:
    means = MeansJob(request, request.sample_size) if request.sample_size else None
    job = means.job if means else Job(request)
    if not means:
        check_held(job.values)
        job.admit(3e-8 * job.values, 24 * job.values)
    run = job.start()
    draws = means.draw(run) if means else run.draw(job.n)
    job.record(run)
    made = job.canonical()
    drawing = drawing_of(request, draws, means.limit if means else job.law, job.law.labels, made["method"])
    title = f"Means of {request.sample_size:,} draws from " if means else ""
    return _titled(title + rounded_text(made), drawing, made, made["method"], draws), made


def _of_given_draws(request: PlotRequest) -> tuple[Sketch, Json]:
    if request.sample_size:
        raise InvalidRequest(
            "Given draws are shown as they are. Leave 'sample_size' out.", field="sample_size"
        )
    law, made = law_of(request), canonical_law(request)
    draws = as_array(request.draws, law)
    drawing = drawing_of(request, draws, law, law.labels)
    return _titled(f"Your draws, against {rounded_text(made)}", drawing, made, "", draws), made


def _of_recipe(request: RecipePlotRequest) -> tuple[Sketch, Json]:
    run = Simulation(request)
    made, title = run.canonical, f"{request.result or 'The result'} of a recipe"
    title += f", against {rounded_text(made['target'])}" if run.law else ""
    return _titled(title, drawing_of(request, run.draws, run.law, run.labels), made, "", run.draws), made
