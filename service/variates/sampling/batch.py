"""Many sampling requests in one call. The limits apply to their total."""

from typing import Any, NamedTuple

from variates.contract import bodies
from variates.contract.problems import as_problem
from variates.contract.requests import BatchRequest, SampleRequest
from variates.contract.validation import validate
from variates.errors import InvalidRequest, TooCostly
from variates.runtime import work
from variates.sampling.formats import require_json
from variates.sampling.job import Job
from variates.sampling.respond import admit, respond, returned_values

_SECONDS_PER_REQUEST = 4e-4


class Prepared(NamedTuple):
    request: SampleRequest
    job: Job
    seconds: float
    memory: float


def batch(request: BatchRequest) -> bodies.BatchResult:
    limits, count = work.limits(), len(request.requests)
    if count > limits.max_batch_requests:
        raise TooCostly(
            f"The batch has {count:,} requests, and the limit is {limits.max_batch_requests:,}. Split it.",
            field="requests",
        )
    work.expect(count * _SECONDS_PER_REQUEST, count * 4096, field="requests")
    planned: list[Prepared | bodies.Problem] = []
    for entry in request.requests:
        work.checkpoint()
        try:
            planned.append(_prepare(entry))
        except InvalidRequest as error:
            planned.append(as_problem(error))
    sound = [entry for entry in planned if isinstance(entry, Prepared)]
    values = sum(
        entry.job.values * ("draws" in entry.request.sections)
        or returned_values(entry.job, entry.request.sections)
        for entry in sound
    )
    uniforms = sum(entry.job.expected_uniforms for entry in sound)
    for total, limit, noun in (
        (values, limits.max_json_values, "values"),
        (uniforms, limits.max_uniforms, "uniforms"),
    ):
        if total > limit:
            raise TooCostly(
                f"The batch comes to {total:,.0f} {noun}, and the limit is {limit:,}. Split it.",
                field="requests",
            )
    # What is returned adds up, while what is only held is freed after each request.
    memory = 24 * values + max((entry.memory for entry in sound), default=0)
    work.expect(sum(entry.seconds for entry in sound), memory, field="requests")
    results: list[bodies.SampleResult | bodies.Problem] = []
    for entry in planned:
        work.checkpoint()
        try:
            results.append(respond(entry.job, entry.request) if isinstance(entry, Prepared) else entry)
        except InvalidRequest as error:
            results.append(as_problem(error))
    return {"results": results}


def _prepare(entry: Any) -> Prepared:
    request = validate(SampleRequest, entry)
    require_json(request)
    job = Job(request)
    return Prepared(request, job, *admit(job, request))
