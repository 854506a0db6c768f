from fastapi import APIRouter, Response

from variates import operations
from variates.api.dependencies import Exchange
from variates.api.replies import BATCH_BYTES, Reply, facts_as_headers, json_reply
from variates.api.routing import Name, Posted, Route, documented
from variates.contract.media import STREAM_TYPES
from variates.contract.requests import BatchRequest, SampleRequest, SimulateRequest
from variates.contract.responses import BatchResult, SampleResult
from variates.runtime import work

router = APIRouter(prefix="/v1", tags=["Sampling"], route_class=Route)
_FORMATS = ("json", *STREAM_TYPES)
_WHOLE_VALUES = 1 << 14  # a stream this short is sent as one body


@router.post("/sample", **documented(SampleResult, STREAM_TYPES))
async def post_sample(request: Posted[SampleRequest], exchange: Exchange) -> Response:
    """Draw a sample"""
    return await exchange.reply(_sampled, request, request.format or exchange.accepted(_FORMATS))


@router.get("/sample/{name:path}", **documented(SampleResult, STREAM_TYPES, query=SampleRequest))
async def get_sample_by_name(name: Name, exchange: Exchange) -> Response:
    """Draw a sample"""
    request = exchange.query(SampleRequest, name)
    format = request.format or exchange.accepted(_FORMATS)
    return await exchange.reply(_sampled, request, format, cache_as=format if request.is_settled else None)


@router.post("/simulate", **documented(SampleResult, STREAM_TYPES))
async def post_simulate(request: Posted[SimulateRequest], exchange: Exchange) -> Response:
    """Run a recipe or a script"""
    return await exchange.reply(_sampled, request, request.format or exchange.accepted(_FORMATS))


@router.post("/batch", **documented(BatchResult))
async def post_batch(request: Posted[BatchRequest], exchange: Exchange) -> Response:
    """Draw many samples"""
    return await exchange.json(operations.batch, request)


def _sampled(request: SampleRequest | SimulateRequest, format: str) -> Reply:
    if format == "json":
        result = (
            operations.sample(request) if isinstance(request, SampleRequest) else operations.simulate(request)
        )
        return json_reply(result)
    stream = operations.stream(request, format)
    rest, headers = iter(stream), facts_as_headers(stream.facts, f"draws.{format}")
    if stream.values <= _WHOLE_VALUES and stream.seconds < 0.1:
        work.expect(stream.seconds + 6e-8 * stream.values, stream.memory)
        pieces = list(rest)
        work.record(*stream.events())
        return Reply(pieces, STREAM_TYPES[format], headers)
    work.heavy()
    work.expect(0, 4 * BATCH_BYTES + stream.memory)
    # Drawing begins before the headers go, so that most failures still get a problem body.
    return Reply([next(rest)], STREAM_TYPES[format], headers, rest=rest, stream=stream)
