"""From what the caller wrote under `method` to a method that suits the parameters."""

from collections.abc import Callable
from contextlib import suppress

from variates.arrays import Json
from variates.contract.requests import DrawRequest
from variates.distributions.base.law import (
    ACCEPT_REJECT,
    ADAPTIVE_REJECTION,
    GENERAL_METHODS,
    RATIO_OF_UNIFORMS,
    Distribution,
    Method,
    Unsuitable,
)
from variates.distributions.base.univariate import Univariate
from variates.distributions.catalogue import normalise
from variates.distributions.native import NATIVE, Native
from variates.distributions.rejection.conditions import adaptive_rejection, ratio_of_uniforms
from variates.distributions.rejection.setup import accept_reject
from variates.errors import InvalidRequest, quoted, suggest
from variates.methods.sampler import Sampler
from variates.runtime.caching import SETUP

_FAMILIES = {
    "inverse": "inverse", "inversion": "inverse", "inverse_transform": "inverse",
    "rejection": "rejection", "transform": "transform", "transformation": "transform",
}  # fmt: skip
_SYNONYMS = dict.fromkeys(("acceptance_rejection", "rejection_sampling"), "accept_reject") | {
    "ars": ADAPTIVE_REJECTION.name,
    "adaptive_rejection_sampling": ADAPTIVE_REJECTION.name,
    "rou": RATIO_OF_UNIFORMS.name,
}
_FROM_THE_DENSITY: dict[Method, Callable[[Univariate], Sampler]] = {
    RATIO_OF_UNIFORMS: ratio_of_uniforms,
    ADAPTIVE_REJECTION: adaptive_rejection,
}


def choose(
    law: Distribution, request: DrawRequest, law_name: str, proposal: Json | None
) -> tuple[Method, Sampler]:
    name = normalise(request.method)
    name = _SYNONYMS.get(name, name)
    enveloped = request.proposal is not None or request.constant is not None
    if enveloped and name in ("auto", "rejection"):
        name = "accept_reject"
    candidates = _candidates(law, law.default_method if name == "auto" else name, request.method)
    if enveloped and candidates[0] is not ACCEPT_REJECT:
        raise InvalidRequest(
            "'proposal' and 'constant' belong to the method 'accept_reject'. Choose that, or leave them out.",
            field="proposal" if request.proposal else "constant",
        )
    failures = []
    for candidate in candidates:
        try:
            if candidate is NATIVE:
                return candidate, Native(law_name, law, request.generator)
            return candidate, _sampler(law, candidate, proposal, request.constant)
        except Unsuitable as error:
            failures.append((f"The method '{candidate.name}' {error.detail}.", error.code))
    usable = ", ".join(f"'{name}'" for name in usable_samplers(law))
    cause, code = failures[0]
    raise Unsuitable(f"{cause} With these parameters, use {usable} or 'auto'.", field="method", code=code)


def _candidates(law: Distribution, name: str, typed: str) -> list[Method]:
    if name == NATIVE.name:
        return [NATIVE]
    if name in law.methods:
        return [law.methods[name]]
    if name in GENERAL_METHODS and isinstance(law, Univariate):
        return [GENERAL_METHODS[name]]
    family = _FAMILIES.get(name)
    members = [method for method in law.methods.values() if method.family == family and method.exact]
    if members:
        return members
    if family:
        problem = f"This distribution has no {family} method. Its methods: {', '.join(law.methods)}."
    elif name in (*GENERAL_METHODS, "inverse_cdf"):
        problem = (
            f"This distribution has no method '{name}', nor the figure that shows it. Its methods: "
            f"{', '.join(law.methods)}."
        )
    else:
        offer = suggest(name, [*law.methods, "auto", "native", "inverse", "rejection", "transform"])
        problem = f"This distribution, as given, has no method {quoted(typed)}. {offer}"
    raise InvalidRequest(problem, field="method", code="unknown_method")


def _sampler(law: Distribution, method: Method, proposal: Json | None, constant: float | None) -> Sampler:
    if method.build is not None:
        return law.sampler(method.name)
    assert isinstance(law, Univariate)
    if set_up := _FROM_THE_DENSITY.get(method):
        return SETUP.get((law, method), lambda: set_up(law))
    return accept_reject(law, proposal, constant)


def usable_samplers(law: Distribution) -> dict[str, Sampler]:
    """The exact methods that suit the parameters and need no envelope."""
    usable = {}
    for name, method in law.methods.items():
        if method.build is not None and method.exact:
            with suppress(Unsuitable):
                usable[name] = law.sampler(name)
    return usable
