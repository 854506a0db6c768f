"""A definite integral by Monte Carlo."""

from variates.contract import bodies
from variates.contract.requests import IntegrateRequest
from variates.errors import TooCostly
from variates.montecarlo.box import Box
from variates.montecarlo.integrand import Integrand
from variates.montecarlo.problems import Integral
from variates.montecarlo.techniques import Techniques, canonical_technique
from variates.runtime import work
from variates.sampling.origins import canonical_origin, origin_of
from variates.streams.source import Source

_SETUP_SECONDS, _SETUP_BYTES = 0.05, 2**27


def integrate(request: IntegrateRequest) -> bodies.Estimate:
    box = Box(request.bounds)
    integrand, origin = Integrand(request.function, box.dimension), origin_of(request)
    canonical = request.model_dump(include={"function", "bounds", "n"}) | canonical_technique(request)
    sampler = Techniques(request, Integral(box), integrand, Source(origin))
    _admit(request, box, integrand)
    return sampler.answer(canonical | canonical_origin(origin))


def _admit(request: IntegrateRequest, box: Box, integrand: Integrand) -> None:
    scrambling = request.technique == "sobol"
    uniforms, limit = request.n * box.dimension * (1 + scrambling), work.limits().max_uniforms
    if uniforms > limit:
        raise TooCostly(
            f"This would take {uniforms:,} uniforms, and the limit is {limit:,}. Lower 'n'.", field="n"
        )
    nanoseconds = request.n * (10 + integrand.formula.nanoseconds / 3) + 15 * uniforms
    work.expect(_SETUP_SECONDS + 1e-9 * nanoseconds, _SETUP_BYTES)
