"""A probability or an expectation, by averaging a function of the draws."""

from variates import work
from variates.arrays import Json
from variates.contract.requests import EstimateRequest
from variates.errors import InvalidRequest
from variates.montecarlo.averages import average, doubts, wilson_interval
from variates.montecarlo.integrand import Integrand
from variates.montecarlo.reference import expectation_reference
from variates.sampling.plan import Plan
from variates.sampling.respond import notes_section


def estimate(request: EstimateRequest) -> Json:
    plan = Plan(request)
    if plan.law.labels:
        raise InvalidRequest(
            "A function needs numbers, and this law gives labels. Leave 'values' out to draw "
            "1, 2, … instead.",
            field="params.values",
        )
    integrand = Integrand(request.function, plan.law.dimension or 1)
    plan.check_long_run()
    work.expect(0.02 + plan.seconds + 1e-9 * plan.n * (8 + integrand.formula.nanoseconds / 3), 2**26)
    run = plan.start()
    values = (integrand(chunk.reshape(len(chunk), -1)) for chunk in run.chunks(plan.n))
    result = average(values, plan.n)
    if integrand.is_event:
        share = round(result["estimate"] * plan.n) / plan.n
        result |= {"estimate": share, "interval": wilson_interval(share, plan.n)}
    reference, notes = expectation_reference(integrand.formula, plan.law)
    plan.record(run)
    return {
        "request": plan.canonical() | {"function": request.function},
        "method": plan.describe(run),
        "notes": notes_section([*plan.notes(), *notes, *doubts(result, reference)]),
        "reference": reference,
    } | result
