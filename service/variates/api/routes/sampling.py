from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Response

from variates import operations
from variates.api.dependencies import Exchange
from variates.api.ranges import Part, part_asked
from variates.api.replies import BATCH_BYTES, Reply, facts_as_headers, json_reply
from variates.api.routing import Name, Posted, Route, documented
from variates.arrays import Fields
from variates.contract.media import STREAM_TYPES
from variates.contract.requests import BatchRequest, ModelRequest, SampleRequest, SimulateRequest
from variates.contract.responses import BatchResult, ModelResult, SampleResult
from variates.runtime import work

router = APIRouter(prefix="/v1", tags=["Sampling"], route_class=Route)
_FORMATS = ("json", *STREAM_TYPES)
_TABLE_TYPES = {format: media for format, media in STREAM_TYPES.items() if format != "npy"}
_AS_JSON: dict[type, Callable[[Any], Fields]] = {
    SampleRequest: operations.sample,
    SimulateRequest: operations.simulate,
    ModelRequest: operations.model,
}
_WHOLE_VALUES = 1 << 14  # a stream this short is sent as one body


@router.post("/sample", **documented(SampleResult, STREAM_TYPES))
async def post_sample(request: Posted[SampleRequest], exchange: Exchange) -> Response:
    """Draw a sample"""
    return await exchange.reply(_sampled, request, request.format or exchange.accepted(_FORMATS))


@router.get("/sample/{name:path}", **documented(SampleResult, STREAM_TYPES, query=SampleRequest))
async def get_sample_by_name(name: Name, exchange: Exchange) -> Response:
    """Draw a sample"""
    return await _got(exchange.query(SampleRequest, name), exchange)


@router.post("/model", **documented(ModelResult, _TABLE_TYPES))
async def post_model(request: Posted[ModelRequest], exchange: Exchange) -> Response:
    """Draw a table of dependent inputs"""
    return await exchange.reply(_sampled, request, request.format or exchange.accepted(_FORMATS))


@router.get("/model", **documented(ModelResult, _TABLE_TYPES, query=ModelRequest))
async def get_model(exchange: Exchange) -> Response:
    """Draw a table of dependent inputs"""
    return await _got(exchange.query(ModelRequest, ""), exchange)


# A generated client reads one media type for each operation, so files have operations of their own.
@router.post("/files/sample", **documented(None, STREAM_TYPES))
async def post_sample_file(request: Posted[SampleRequest], exchange: Exchange) -> Response:
    """Draw a sample as a file, by default of Parquet"""
    return await exchange.reply(_sampled, request, request.format or "parquet")


@router.post("/files/model", **documented(None, _TABLE_TYPES))
async def post_model_file(request: Posted[ModelRequest], exchange: Exchange) -> Response:
    """Draw a table as a file, by default of Parquet"""
    return await exchange.reply(_sampled, request, request.format or "parquet")


@router.post("/simulate", **documented(SampleResult, STREAM_TYPES))
async def post_simulate(request: Posted[SimulateRequest], exchange: Exchange) -> Response:
    """Run a recipe or a script"""
    return await exchange.reply(_sampled, request, request.format or exchange.accepted(_FORMATS))


@router.post("/batch", **documented(BatchResult))
async def post_batch(request: Posted[BatchRequest], exchange: Exchange) -> Response:
    """Draw many samples"""
    return await exchange.json(operations.batch, request)


async def _got(request: SampleRequest | ModelRequest, exchange: Exchange) -> Response:
    """Only a seed makes a file of which parts can be asked for."""
    format = request.format or exchange.accepted(_FORMATS)
    if not request.is_settled:
        return await exchange.reply(_sampled, request, format)
    return await exchange.reply(
        _sampled, request, format, part_asked(exchange.verb, exchange.headers), cache_as=format
    )


def _sampled(
    request: SampleRequest | SimulateRequest | ModelRequest, format: str, part: Part | None = None
) -> Reply:
    if format == "json":
        return json_reply(_AS_JSON[type(request)](request))
    stream = operations.stream(request, format)
    rest, headers = iter(stream), facts_as_headers(stream.facts, f"draws.{format}")
    if part and stream.values <= work.limits().max_json_values:
        return part.of(stream, rest, STREAM_TYPES[format], headers)
    if stream.values <= _WHOLE_VALUES and stream.seconds < 0.1:
        work.expect(stream.seconds + 6e-8 * stream.values, stream.memory)
        pieces = list(rest)
        work.record(*stream.events())
        return Reply(pieces, STREAM_TYPES[format], headers)
    work.heavy()
    work.expect(0, 4 * BATCH_BYTES + stream.memory)
    # Drawing begins before the headers go, so that most failures still get a problem body.
    return Reply([next(rest)], STREAM_TYPES[format], headers, rest=rest, stream=stream)
