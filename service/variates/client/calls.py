"""Each operation as a request to send and a way to read its answer. Both clients are made from these."""

import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar
from urllib.parse import quote

import numpy as np
import orjson
from pydantic import BaseModel

from variates.arrays import Json
from variates.contract import requests, responses
from variates.errors import InvalidRequest, Unreadable, quoted
from variates.streams.seeds import pick_seed

T = TypeVar("T", covariant=True)
R = TypeVar("R", bound=BaseModel)


@dataclass(frozen=True)
class Call(Generic[T]):
    path: str
    read: Callable[[bytes], T]
    content: bytes | None = None  # None makes it a GET
    query: Mapping[str, str] | None = None


def plain(value: Any) -> Any:
    """With numpy's values and tuples as JSON would carry them."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, dict):
        return {key: plain(member) for key, member in value.items()}
    return [plain(member) for member in value] if isinstance(value, list | tuple | range) else value


def law_body(model: type[BaseModel], distribution: str, params: Json | None, fields: Json) -> Json:
    """A keyword that is no field of the request is a parameter of the law."""
    if not isinstance(params, dict | None):
        raise InvalidRequest(
            "The argument after the distribution is a dict of its parameters. Pass all else by keyword, as "
            "in draws=… or function=….",
            field="params",
        )
    given = {name.removesuffix("_"): plain(value) for name, value in fields.items() if value is not None}
    own = {name: given.pop(name) for name in list(given) if name in model.model_fields}
    if isinstance(own.get("alpha"), list):  # a Dirichlet's, since a level is one number
        given["alpha"] = own.pop("alpha")
    if twice := given.keys() & (params or {}).keys():
        raise InvalidRequest(f"{quoted(min(twice))} is given twice. Give it once.", field="params")
    return {"distribution": distribution, "params": plain(params or {}) | given} | own


def seeded(body: Any) -> Any:
    """The seed is picked here, so that a retry asks for the same draws."""
    if not isinstance(body, dict) or any(body.get(key) is not None for key in ("seed", "uniforms", "draws")):
        return body
    return body | {"seed": pick_seed(str(body.get("generator")).lower())}


def encode(body: Json) -> bytes:
    # The standard library's encoder keeps a 128-bit seed whole, and refuses a NaN where orjson would
    # write null.
    try:
        return json.dumps(body, allow_nan=False, separators=(",", ":"), default=_unknown).encode()
    except ValueError:
        raise InvalidRequest(
            "The request holds NaN or an infinity. Use None for no bound.", field="body"
        ) from None


def _unknown(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise InvalidRequest(
        f"A {type(value).__name__} cannot be sent as JSON. Give numbers, text or lists.", field="body"
    )


def sample_result(body: Json) -> responses.SampleResult:
    draws = {"draws": np.asarray(body["draws"])} if "draws" in body else {}
    return responses.SampleResult.model_validate(body | draws)


def _read_sample(content: bytes) -> responses.SampleResult:
    return sample_result(orjson.loads(content))


def _post(path: str, body: Json, result: type[R]) -> Call[R]:
    return Call(path, result.model_validate_json, encode(body))


def sample(distribution: str, params: Json | None = None, **fields: Any) -> Call[responses.SampleResult]:
    """Draw a sample: `sample("gamma", shape=10, rate=4, n=7500, seed=1)`. Its `draws` are a numpy array."""
    if fields.get("format", "json") != "json":
        raise InvalidRequest(
            "`sample` reads JSON. Use `stream` or `stream_bytes` for other formats.", field="format"
        )
    return Call(
        "/v1/sample",
        _read_sample,
        encode(seeded(law_body(requests.SampleRequest, distribution, params, fields))),
    )


def sample_means(
    distribution: str, params: Json | None = None, **fields: Any
) -> Call[responses.SampleResult]:
    """Draw n means, each of `sample_size` draws."""
    body = seeded(law_body(requests.SampleMeansRequest, distribution, params, fields))
    return Call("/v1/sample-means", _read_sample, encode(body))


def batch(members: Iterable[Json]) -> Call[list[responses.SampleResult | responses.Problem]]:
    """Many sampling requests at once. One that fails gives a `Problem` in its place."""

    def read(content: bytes) -> list[responses.SampleResult | responses.Problem]:
        results = orjson.loads(content)["results"]
        return [responses.Problem.model_validate(r) if "status" in r else sample_result(r) for r in results]

    return Call("/v1/batch", read, encode({"requests": [seeded(plain(member)) for member in members]}))


def distributions() -> Call[list[responses.LawEntry]]:
    """The catalogue."""
    return Call(
        "/v1/distributions", lambda content: responses.Catalogue.model_validate_json(content).distributions
    )


def evaluate(distribution: str, params: Json | None = None, **fields: Any) -> Call[responses.Evaluation]:
    """The `pdf`, `cdf`, `sf` or `quantile` at a list of points. A custom law's formula goes in `params`."""
    return _post(
        "/v1/evaluate", law_body(requests.EvaluateRequest, distribution, params, fields), responses.Evaluation
    )


def integrate(function: str, bounds: Sequence[Any], **fields: Any) -> Call[responses.Estimate]:
    """Estimate an integral: `integrate("exp(exp(x))", [(0, 1)], technique="sobol")`."""
    pairs = plain(bounds)
    pairs = pairs if all(isinstance(pair, list) for pair in pairs) else [pairs]
    sides = [[str(end) if end in (math.inf, -math.inf) else end for end in side] for side in pairs]
    return _post(
        "/v1/integrate", seeded({"function": function, "bounds": sides} | plain(fields)), responses.Estimate
    )


def estimate(distribution: str, params: Json | None = None, **fields: Any) -> Call[responses.Estimate]:
    """Estimate the mean of `function`: `estimate("normal", function="x > 2")`."""
    return _post(
        "/v1/estimate",
        seeded(law_body(requests.EstimateRequest, distribution, params, fields)),
        responses.Estimate,
    )


def compare(a: Any, b: Any) -> Call[responses.TwoSamples]:
    """Compare two samples, each a sampling request or a sequence of draws."""
    sides = {
        name: seeded(plain(side)) if isinstance(side, dict) else {"draws": plain(side)}
        for name, side in (("a", a), ("b", b))
    }
    return _post("/v1/compare", sides, responses.TwoSamples)


def grade(distribution: str, params: Json | None = None, **fields: Any) -> Call[responses.Grade]:
    """Grade `draws`. `alpha` is the level; a law's own alpha goes in `params`."""
    _refuse_platforms(fields)
    return _post("/v1/grade", law_body(requests.GradeRequest, distribution, params, fields), responses.Grade)


def grade_file(
    file: bytes | str | Path, distribution: str, params: Json | None = None, **fields: Any
) -> Call[responses.Grade]:
    """Grade a saved file, given as its path or its bytes."""
    try:
        content = file if isinstance(file, bytes) else Path(file).read_bytes()
    except OSError as error:
        raise Unreadable(f"Cannot read {quoted(str(file))}: {error.strerror}. Check the path.") from None
    _refuse_platforms(fields)
    body = law_body(requests.GradeFileRequest, distribution, params, fields)
    return file_call(body, content, responses.Grade.model_validate_json)


def file_call(body: Json, content: bytes, read: Callable[[bytes], T]) -> Call[T]:
    query = {key: value if isinstance(value, str) else encode(value).decode() for key, value in body.items()}
    return Call(f"/v1/grade/{quote(query.pop('distribution'), safe='')}", read, content, query)


def _refuse_platforms(fields: Json) -> None:
    if fields.get("format", "json") != "json":
        raise InvalidRequest(
            'For a platform\'s results.json, call `post("/v1/grade", body)`.', field="format"
        )


def plot(distribution: str, params: Json | None = None, **fields: Any) -> Call[bytes]:
    """A figure, as the bytes of an SVG, PNG or PDF file."""
    body = seeded(law_body(requests.PlotRequest, distribution, params, fields))
    return Call(
        "/v1/plot", bytes, encode(body | ({"against": seeded(body["against"])} if "against" in body else {}))
    )


def post(path: str, body: Json) -> Call[Json]:
    """Any JSON operation, with the answer as plain data. A stored `request` can be posted as it is."""
    return Call(path, orjson.loads, encode(plain(body)))


def stream(distribution: str, params: Json | None, fields: Json) -> Call[bytes]:
    return Call(
        "/v1/sample", bytes, encode(seeded(law_body(requests.SampleRequest, distribution, params, fields)))
    )
