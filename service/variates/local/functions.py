"""Every operation in this process, with the signature and the result that it has on `Client`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from variates import operations, results
from variates.arrays import Array, Fields, Json
from variates.contract import arguments, assignments, requests, responses
from variates.contract.arguments import law_body, plain
from variates.contract.validation import validate, validate_any
from variates.encoding.pieces import json_pieces
from variates.errors import NotFound, quoted, suggest
from variates.runtime import work
from variates.sampling.job import labelled

T = TypeVar("T")


def _run(operation: Callable[..., Fields], model: Any, body: Any, *more: Any) -> Fields:
    with work.locally():
        return operation(validate(model, body), *more)


def _as_made(items: Iterator[T]) -> Iterator[T]:
    """The allowance holds while an item is made, and not while the caller uses it."""
    while True:
        with work.locally():
            item = next(items, None)
        if item is None:
            return
        yield item


def sample(distribution: str, params: Json | None = None, **fields: Any) -> results.SampleResult:
    """Draw a sample: `sample("gamma", shape=10, rate=4, n=7500, seed=1)`. Its `draws` are a numpy array."""
    arguments.refuse_streams(fields)
    body = law_body(requests.SampleRequest, distribution, params, fields)
    return results.read(results.SampleResult, _run(operations.sample, requests.SampleRequest, body))


def sample_means(distribution: str, params: Json | None = None, **fields: Any) -> results.SampleResult:
    """Draw n means, each of `sample_size` draws."""
    body = law_body(requests.SampleMeansRequest, distribution, params, fields)
    return results.read(
        results.SampleResult, _run(operations.sample_means, requests.SampleMeansRequest, body)
    )


def simulate(code: str | Path, **fields: Any) -> results.SampleResult:
    """Run a recipe in R, given as text or a Path: `simulate("x <- rexp(n)", n=1000, seed=1)`."""
    body = arguments.recipe_body(code, fields)
    return results.read(results.SampleResult, _run(operations.simulate, requests.SimulateRequest, body))


def model(model: str | Path | Json, **fields: Any) -> results.ModelResult:
    """A table of dependent inputs: `model("x ~ normal(0, 1)\\ny = 2 * x", n=1000, seed=1)`."""
    arguments.refuse_streams(fields)
    return results.read_model(
        _run(operations.model, requests.ModelRequest, arguments.model_body(model, fields))
    )


def batch(members: Iterable[Json]) -> list[results.SampleResult | responses.Problem]:
    """Many sampling requests at once. One that fails gives a `Problem` in its place."""
    return results.read_batch(
        _run(operations.batch, requests.BatchRequest, {"requests": plain(list(members))})
    )


def catalogue() -> list[responses.LawEntry]:
    """The laws, with their parameters and methods."""
    with work.locally():
        return results.read(responses.Catalogue, operations.catalogue()).distributions


def describe(distribution: str) -> responses.LawEntry:
    """One law's entry in the catalogue."""
    with work.locally():
        return results.read(responses.LawEntry, operations.describe(distribution))


def evaluate(distribution: str, params: Json | None = None, **fields: Any) -> responses.Evaluation:
    """The `pdf`, `cdf`, `sf`, `quantile`, `logpdf`, `logcdf`, `logsf` or `isf` at a list of points."""
    body = law_body(requests.EvaluateRequest, distribution, params, fields)
    return results.read(responses.Evaluation, _run(operations.evaluate, requests.EvaluateRequest, body))


def integrate(function: str, bounds: Sequence[Any], **fields: Any) -> results.Estimate:
    """Estimate an integral: `integrate("exp(exp(x))", [(0, 1)], technique="sobol")`."""
    body = arguments.integral_body(function, bounds, fields)
    return results.read(results.Estimate, _run(operations.integrate, requests.IntegrateRequest, body))


def estimate(distribution: str, params: Json | None = None, **fields: Any) -> results.Estimate:
    """Estimate the mean of `function`: `estimate("normal", function="x > 2")`."""
    body = law_body(requests.EstimateRequest, distribution, params, fields)
    return results.read(results.Estimate, _run(operations.estimate, requests.EstimateRequest, body))


def fit(data: Any, **fields: Any) -> results.Fits:
    """Laws for some data, the best first: `fit(waits, candidates=["gamma", "weibull(shape = 2)"])`."""
    return results.read(
        results.Fits, _run(operations.fit, requests.FitRequest, plain({"data": data} | fields))
    )


def fit_file(file: bytes | str | Path, **fields: Any) -> results.Fits:
    """The same for a saved file, given as its path or its bytes."""
    content = arguments.file_content(file)
    return results.read(
        results.Fits, _run(operations.fit_file, requests.FitFileRequest, plain(fields), content)
    )


def compare(a: Any, b: Any) -> results.TwoSamples:
    """Compare two samples, each a request or a sequence of draws."""
    body = {"a": arguments.side_body(a), "b": arguments.side_body(b)}
    return results.read(results.TwoSamples, _run(operations.compare, requests.CompareRequest, body))


def grade(distribution: str = "", params: Json | None = None, **fields: Any) -> results.Grade:
    """Grade `draws`. `alpha` is the level; a law's own alpha goes in `params`."""
    arguments.refuse_platforms(fields)
    body = law_body(requests.GradeRequest, distribution, params, fields)
    return results.read(results.Grade, _run(operations.grade, requests.GradeRequest, body))


def grade_file(
    file: bytes | str | Path, distribution: str = "", params: Json | None = None, **fields: Any
) -> results.Grade:
    """Grade a saved file, given as its path or its bytes."""
    content = arguments.file_content(file)
    arguments.refuse_platforms(fields)
    body = law_body(requests.GradeFileRequest, distribution, params, fields)
    return results.read(results.Grade, _run(operations.grade_file, requests.GradeFileRequest, body, content))


def grade_estimate(estimate: float, of: Json, **fields: Any) -> responses.EstimateGrade:
    """Grade an estimate of `of`: an integrate or estimate request, with the student's n."""
    body = arguments.estimate_grade_body(estimate, of, fields)
    graded = _run(operations.grade_estimate, requests.GradeEstimateRequest, body)
    return results.read(responses.EstimateGrade, graded)


def mark(assignment: Json | str | Path, files: Json | str | Path, **fields: Any) -> assignments.Marks:
    """Mark one `student`. `assignment` is a file or a dict; `files` is a folder, or contents by name."""
    body = arguments.mark_body(assignment, files, fields)
    return results.read(assignments.Marks, _run(operations.mark, assignments.MarkRequest, body))


def plot(distribution: str, params: Json | None = None, **fields: Any) -> bytes:
    """A figure, as the bytes of an SVG, PNG or PDF file."""
    body = law_body(requests.PlotRequest, distribution, params, arguments.plot_fields(fields))
    return plot_request(body)


def plot_request(body: Json) -> bytes:
    """A figure of any request that `POST /v1/plot` takes."""
    with work.locally():
        return operations.plot(validate_any(requests.AnyPlotRequest, plain(body))).content


def plot_file(
    file: bytes | str | Path, distribution: str, params: Json | None = None, **fields: Any
) -> bytes:
    """A figure of the draws in a saved file, given as its path or its bytes, against a law."""
    body = law_body(requests.PlotFileRequest, distribution, params, fields)
    with work.locally():
        request = validate(requests.PlotFileRequest, body)
        return operations.plot_file(request, arguments.file_content(file)).content


def post(path: str, body: Json) -> Json:
    """Any JSON operation, with the answer as plain data. A stored `request` can be posted as it is."""
    if path not in operations.BY_PATH:
        raise NotFound(f"There is no JSON operation at {quoted(path)}. {suggest(path, operations.BY_PATH)}")
    model, operation = operations.BY_PATH[path]
    return dict(results.as_data(_run(operation, model, plain(body))))


def stream(distribution: str, params: Json | None = None, **fields: Any) -> Iterator[Array]:
    """The draws as a series of arrays, in constant memory."""

    def chunks() -> Iterator[Array]:
        body = law_body(requests.SampleRequest, distribution, params, fields)
        draws = operations.stream(validate(requests.SampleRequest, body), "npy")
        for chunk in draws.chunks:
            yield np.asarray(labelled(draws, chunk))

    return _as_made(chunks())


def stream_bytes(distribution: str, params: Json | None = None, **fields: Any) -> Iterator[bytes]:
    """The bytes of a file in `format`: csv (the default), ndjson, npy, or json for the whole result."""
    return _bytes(
        operations.sample,
        lambda: validate(
            requests.SampleRequest, law_body(requests.SampleRequest, distribution, params, fields)
        ),
    )


def model_bytes(model: str | Path | Json, **fields: Any) -> Iterator[bytes]:
    """The bytes of a model's table, in any `format` of a sample but npy. The default is csv."""
    return _bytes(
        operations.model, lambda: validate(requests.ModelRequest, arguments.model_body(model, fields))
    )


def _bytes(
    as_json: Callable[[Any], Fields], read: Callable[[], requests.SampleRequest | requests.ModelRequest]
) -> Iterator[bytes]:
    def pieces() -> Iterator[bytes]:
        if (request := read()).format == "json":
            yield from map(bytes, json_pieces(as_json(request)))
        else:
            yield from operations.stream(request, request.format or "csv")

    return _as_made(pieces())
