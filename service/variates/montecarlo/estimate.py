"""A probability or an expectation, by averaging a function of the draws."""

from variates.contract import bodies
from variates.contract.requests import EstimateRequest
from variates.distributions import catalogue
from variates.errors import InvalidRequest
from variates.montecarlo.averages import average, doubts, wilson_interval
from variates.montecarlo.integrand import Integrand
from variates.montecarlo.problems import Expectation
from variates.montecarlo.reference import expectation_reference
from variates.montecarlo.techniques import Techniques, canonical_technique
from variates.montecarlo.weights import Weights
from variates.runtime import work
from variates.sampling.job import Job, check_streamed
from variates.sampling.origins import canonical_origin, origin_of_draws
from variates.sampling.plan import canonical_law, law_of, reading_of
from variates.sampling.respond import notes_section
from variates.streams.source import Source


def estimate(request: EstimateRequest) -> bodies.Estimate:
    if request.technique != "plain" or (request.control, request.control_mean) != (None, None):
        return _by_technique(request)
    job = Job(request)
    if job.law.labels:
        raise InvalidRequest(
            "A function needs numbers, and this law gives labels. Leave 'values' out to draw "
            "1, 2, … instead.",
            field="params.values",
        )
    integrand = Integrand(request.function, job.law.dimension or 1)
    job.check_long_run()
    work.expect(0.02 + job.seconds + 1e-9 * job.n * (8 + integrand.formula.nanoseconds / 3), 2**26)
    run, weights = job.start(), Weights()
    values = (weights.watch(integrand(chunk.reshape(len(chunk), -1))) for chunk in run.chunks(job.n))
    result = average(values, job.n)
    if integrand.is_event:
        share = round(result["estimate"] * job.n) / job.n
        result |= {"estimate": share, "interval": wilson_interval(share, job.n)}
    reference, notes = expectation_reference(integrand.formula, job.law)
    notes = [*notes, *doubts(result, reference, None if integrand.is_event else weights, notes)]
    job.record(run)
    return {
        "request": job.canonical() | {"function": request.function},
        "read_as": integrand.formula.read_as,
        "method": job.describe(run),
        "notes": notes_section([*job.notes, *integrand.notes, *notes]),
        "reference": reference,
        **result,
    }


def _by_technique(request: EstimateRequest) -> bodies.Estimate:
    """These work on uniforms, so the draws come by inversion."""
    law = catalogue.as_univariate(law_of(request), f"The technique '{request.technique}'")
    if request.method not in ("auto", "inverse", "inverse_cdf") or request.constant or request.uniforms:
        raise InvalidRequest(
            "This technique inverts uniforms of its own. Leave 'method', 'constant' and 'uniforms' out.",
            field="method",
        )
    integrand, origin = Integrand(request.function, 1), origin_of_draws(request)
    canonical = canonical_law(request) | {"function": request.function, "n": request.n}
    canonical |= canonical_technique(request) | canonical_origin(origin)
    check_streamed(request.n)
    work.expect(0.05 + 1e-9 * request.n * (200 + integrand.formula.nanoseconds / 3), 2**26)
    answer = Techniques(request, Expectation(law), integrand, Source(origin)).answer(canonical)
    return answer | {"notes": notes_section(reading_of(request)[1]) + answer["notes"]}
