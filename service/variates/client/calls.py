"""Each operation as a request to send and a way to read its answer. Both clients are made from these."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar
from urllib.parse import quote

import orjson
from pydantic import BaseModel

from variates import results
from variates.arrays import Json
from variates.contract import arguments, assignments, requests, responses
from variates.contract.arguments import law_body, plain
from variates.contract.media import IMAGE_TYPES, JSON, MEDIA_TYPES
from variates.errors import InvalidRequest
from variates.streams.seeds import pick_seed

T = TypeVar("T", covariant=True)
R = TypeVar("R", bound=BaseModel)


@dataclass(frozen=True)
class Call(Generic[T]):
    path: str
    read: Callable[[bytes], T]
    content: bytes | None = None  # None makes it a GET
    query: Mapping[str, str] | None = None
    media_types: Sequence[str] = (JSON,)  # what the answer may be


def seeded(body: Any) -> Any:
    """The seed is picked here, so that a retry asks for the same draws."""
    if not isinstance(body, dict) or any(body.get(key) is not None for key in ("seed", "uniforms", "draws")):
        return body
    generator = str(body.get("generator", "r" if "code" in body else "pcg64"))
    return body | {"seed": pick_seed(generator.strip().lower().replace("-", "_"))}


def encode(body: Json) -> bytes:
    # The standard library's encoder keeps a 128-bit seed whole, and refuses a NaN where orjson would
    # write null.
    try:
        return json.dumps(body, allow_nan=False, separators=(",", ":")).encode()
    except ValueError:
        raise InvalidRequest(
            "The request holds NaN or an infinity. Use None for no bound.", field="body"
        ) from None


def _reader(model: type[R]) -> Callable[[bytes], R]:
    return lambda content: results.read(model, orjson.loads(content))


def _post(path: str, body: Json, model: type[R]) -> Call[R]:
    return Call(path, _reader(model), encode(body))


def sample(distribution: str, params: Json | None = None, **fields: Any) -> Call[results.SampleResult]:
    """Draw a sample: `sample("gamma", shape=10, rate=4, n=7500, seed=1)`. Its `draws` are a numpy array."""
    arguments.refuse_streams(fields)
    body = law_body(requests.SampleRequest, distribution, params, fields)
    return _post("/v1/sample", seeded(body), results.SampleResult)


def sample_means(distribution: str, params: Json | None = None, **fields: Any) -> Call[results.SampleResult]:
    """Draw n means, each of `sample_size` draws."""
    body = law_body(requests.SampleMeansRequest, distribution, params, fields)
    return _post("/v1/sample-means", seeded(body), results.SampleResult)


def simulate(code: str | Path, **fields: Any) -> Call[results.SampleResult]:
    """Run a recipe in R, given as text or a Path: `simulate("x <- rexp(n)", n=1000, seed=1)`."""
    return _post("/v1/simulate", seeded(arguments.recipe_body(code, fields)), results.SampleResult)


def model(model: str | Path | Json, **fields: Any) -> Call[results.ModelResult]:
    """A table of dependent inputs: `model("x ~ normal(0, 1)\\ny = 2 * x", n=1000, seed=1)`."""
    arguments.refuse_streams(fields)
    body = encode(seeded(arguments.model_body(model, fields)))
    return Call("/v1/model", lambda content: results.read_model(orjson.loads(content)), body)


def batch(members: Iterable[Json]) -> Call[list[results.SampleResult | responses.Problem]]:
    """Many sampling requests at once. One that fails gives a `Problem` in its place."""
    body = {"requests": [seeded(plain(member)) for member in members]}
    return Call("/v1/batch", lambda content: results.read_batch(orjson.loads(content)), encode(body))


def catalogue() -> Call[list[responses.LawEntry]]:
    """The laws, with their parameters and methods."""
    return Call("/v1/distributions", lambda content: _reader(responses.Catalogue)(content).distributions)


def describe(distribution: str) -> Call[responses.LawEntry]:
    """One law's entry in the catalogue."""
    return Call(f"/v1/distributions/{quote(distribution, safe='')}", _reader(responses.LawEntry))


def evaluate(distribution: str, params: Json | None = None, **fields: Any) -> Call[responses.Evaluation]:
    """The `pdf`, `cdf`, `sf`, `quantile`, `logpdf`, `logcdf`, `logsf` or `isf` at a list of points."""
    body = law_body(requests.EvaluateRequest, distribution, params, fields)
    return _post("/v1/evaluate", body, responses.Evaluation)


def integrate(function: str, bounds: Sequence[Any], **fields: Any) -> Call[results.Estimate]:
    """Estimate an integral: `integrate("exp(exp(x))", [(0, 1)], technique="sobol")`."""
    return _post("/v1/integrate", seeded(arguments.integral_body(function, bounds, fields)), results.Estimate)


def estimate(distribution: str, params: Json | None = None, **fields: Any) -> Call[results.Estimate]:
    """Estimate the mean of `function`: `estimate("normal", function="x > 2")`."""
    body = law_body(requests.EstimateRequest, distribution, params, fields)
    return _post("/v1/estimate", seeded(body), results.Estimate)


def fit(data: Any, **fields: Any) -> Call[results.Fits]:
    """Laws for some data, the best first: `fit(waits, candidates=["gamma", "weibull(shape = 2)"])`."""
    return _post("/v1/fit", plain({"data": data} | fields), results.Fits)


def fit_file(file: bytes | str | Path, **fields: Any) -> Call[results.Fits]:
    """The same for a saved file, given as its path or its bytes."""
    given = {name: value for name, value in plain(fields).items() if value is not None}
    query = {
        name: ",".join(map(str, value)) if isinstance(value, list) else str(value)
        for name, value in given.items()
    }
    return Call("/v1/fit-file", _reader(results.Fits), arguments.file_content(file), query)


def compare(a: Any, b: Any) -> Call[results.TwoSamples]:
    """Compare two samples, each a request or a sequence of draws."""
    body = {"a": seeded(arguments.side_body(a)), "b": seeded(arguments.side_body(b))}
    return _post("/v1/compare", body, results.TwoSamples)


def grade(distribution: str = "", params: Json | None = None, **fields: Any) -> Call[results.Grade]:
    """Grade `draws`. `alpha` is the level; a law's own alpha goes in `params`."""
    arguments.refuse_platforms(fields)
    return _post("/v1/grade", law_body(requests.GradeRequest, distribution, params, fields), results.Grade)


def _as_query(body: Json) -> dict[str, str]:
    return {key: value if isinstance(value, str) else encode(value).decode() for key, value in body.items()}


def grade_file(
    file: bytes | str | Path, distribution: str = "", params: Json | None = None, **fields: Any
) -> Call[results.Grade]:
    """Grade a saved file, given as its path or its bytes."""
    content = arguments.file_content(file)
    arguments.refuse_platforms(fields)
    body = law_body(requests.GradeFileRequest, distribution, params, fields)
    query = _as_query(body)
    return Call(
        f"/v1/grade/{quote(query.pop('distribution') or 'reference', safe='')}",
        _reader(results.Grade),
        content,
        query,
    )


def grade_estimate(estimate: float, of: Json, **fields: Any) -> Call[responses.EstimateGrade]:
    """Grade an estimate of `of`: an integrate or estimate request, with the student's n."""
    body = arguments.estimate_grade_body(estimate, of, fields)
    return _post("/v1/grade-estimate", body, responses.EstimateGrade)


def mark(assignment: Json | str | Path, files: Json | str | Path, **fields: Any) -> Call[assignments.Marks]:
    """Mark one `student`. `assignment` is a file or a dict; `files` is a folder, or contents by name."""
    body = arguments.mark_body(assignment, files, fields)
    return _post("/v1/mark", body, assignments.Marks)


def plot(distribution: str, params: Json | None = None, **fields: Any) -> Call[bytes]:
    """A figure, as the bytes of an SVG, PNG or PDF file."""
    return plot_request(law_body(requests.PlotRequest, distribution, params, arguments.plot_fields(fields)))


def plot_request(body: Json) -> Call[bytes]:
    """A figure of any request that `POST /v1/plot` takes."""
    body = seeded(plain(body))
    body |= {"against": seeded(body["against"])} if "against" in body else {}
    return Call("/v1/plot", bytes, encode(body), media_types=list(IMAGE_TYPES.values()))


def plot_file(
    file: bytes | str | Path, distribution: str, params: Json | None = None, **fields: Any
) -> Call[bytes]:
    """A figure of the draws in a saved file, given as its path or its bytes, against a law."""
    query = _as_query(law_body(requests.PlotFileRequest, distribution, params, fields))
    path = f"/v1/plot/{quote(query.pop('distribution'), safe='')}"
    return Call(path, bytes, arguments.file_content(file), query, media_types=list(IMAGE_TYPES.values()))


def post(path: str, body: Json) -> Call[Json]:
    """Any JSON operation, with the answer as plain data. A stored `request` can be posted as it is."""
    return Call(path, orjson.loads, encode(plain(body)))


def stream(distribution: str, params: Json | None, fields: Json) -> Call[bytes]:
    return _streamed("/v1/sample", law_body(requests.SampleRequest, distribution, params, fields))


def model_stream(model: str | Path | Json, fields: Json) -> Call[bytes]:
    return _streamed("/v1/model", arguments.model_body(model, fields))


def _streamed(path: str, given: Json) -> Call[bytes]:
    body = seeded({"format": "csv"} | given)
    media_type = MEDIA_TYPES.get(str(body["format"]).strip().lower(), JSON)
    return Call(path, bytes, encode(body), media_types=[media_type])
