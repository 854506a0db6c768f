"""Many sampling requests in one call. The limits apply to their total."""

from collections.abc import Callable
from typing import Any

from variates import work
from variates.arrays import Json
from variates.contract.requests import BatchRequest, SampleRequest
from variates.contract.validation import validate
from variates.errors import InvalidRequest, TooCostly, VariatesError
from variates.sampling.formats import require_json
from variates.sampling.plan import Plan
from variates.sampling.respond import check_size, estimate_cost, respond, returned_values

_SECONDS_PER_REQUEST = 4e-4


def batch(request: BatchRequest, as_problem: Callable[[VariatesError], Json]) -> Json:
    limits, count = work.limits(), len(request.requests)
    if count > limits.max_batch_requests:
        raise TooCostly(
            f"The batch has {count:,} requests, and the limit is {limits.max_batch_requests:,}. Split it.",
            field="requests",
        )
    work.expect(count * _SECONDS_PER_REQUEST, count * 4096, field="requests")
    planned: list[tuple[Plan, SampleRequest] | Json] = []
    for entry in request.requests:
        work.checkpoint()
        try:
            planned.append(_plan(entry))
        except InvalidRequest as error:
            planned.append(as_problem(error))
    sound = [entry for entry in planned if isinstance(entry, tuple)]
    values = sum(
        plan.values * ("draws" in member.sections) or returned_values(plan, member) for plan, member in sound
    )
    uniforms = sum(plan.expected_uniforms for plan, _ in sound)
    for total, limit, noun in (
        (values, limits.max_json_values, "values"),
        (uniforms, limits.max_uniforms, "uniforms"),
    ):
        if total > limit:
            raise TooCostly(
                f"The batch comes to {total:,.0f} {noun}, and the limit is {limit:,}. Split it.",
                field="requests",
            )
    costs = [estimate_cost(*entry) for entry in sound]
    seconds = sum(plan.seconds for plan, _ in sound) + sum(cost[0] for cost in costs)
    # What is returned adds up, while what is only held is freed after each request.
    memory = sum(
        cost[1] for cost, (_, member) in zip(costs, sound, strict=True) if "draws" in member.sections
    )
    work.expect(seconds, max(memory, max((cost[1] for cost in costs), default=0)), field="requests")
    results = []
    for entry in planned:
        work.checkpoint()
        try:
            results.append(respond(*entry) if isinstance(entry, tuple) else entry)
        except InvalidRequest as error:
            results.append(as_problem(error))
    return {"results": results}


def _plan(entry: Any) -> tuple[Plan, SampleRequest]:
    request = validate(SampleRequest, entry)
    require_json(request)
    plan = Plan(request)
    check_size(plan, request)
    return plan, request
