"""A law and a method with their set-up done. A plan has no seed and no size, so all callers share it."""

import math
from collections.abc import Hashable

import numpy as np

from variates.arrays import Json
from variates.contract import bodies
from variates.contract.requests import DrawRequest, LawRequest
from variates.distributions import catalogue
from variates.distributions.base.law import ACCEPT_REJECT, Distribution, Note
from variates.distributions.base.univariate import Univariate
from variates.distributions.naming import Named, named
from variates.distributions.native import NATIVE, library_notes
from variates.distributions.parts import canonical_part
from variates.errors import within
from variates.methods.accept_reject import POOR_RATE
from variates.runtime.caching import SETUP, lazy
from variates.sampling.method_choice import choose

_CHUNK_VALUES = 1 << 15  # stays in the processor's cache between a method's passes
_CHUNK_NANOSECONDS = 2e7  # so that a deadline or a departed client is noticed soon


def naming_of(request: LawRequest) -> Named:
    window = request.truncate
    return named(request.distribution, request.params, window.model_dump(exclude_none=True) if window else {})


def law_of(request: LawRequest) -> Distribution:
    name, params, window, _ = naming_of(request)
    return catalogue.restrict(catalogue.build(name, params), **window)


def canonical_law(request: LawRequest) -> Json:
    law = naming_of(request)
    return canonical_part(law.as_part()) | ({"truncate": law.truncate} if request.truncate else {})


def reading_of(request: LawRequest) -> tuple[bodies.Reading, list[Note]]:
    """How a law was understood: the reply's `read_as`, and notes on it and on a mixture's parts."""
    name, params, _, own = naming_of(request)
    law = catalogue.build(name, params)
    parts = [part for _, part in law.components()] if isinstance(law, Univariate) else []
    notes = [note for each in (law, *parts) for note in each.reading_notes]
    return {"read_as": law.read_as} if law.read_as else {}, [*own, *notes]


class Plan:
    def __init__(self, request: DrawRequest) -> None:
        law = self.law = law_of(request)
        law.check_drawable()
        self.canonical_law = canonical_law(request)
        self.reading, self._reading_notes = reading_of(request)
        proposal = None
        if request.proposal:
            proposed = naming_of(request.proposal)
            proposal = proposed.as_part()
            self._reading_notes += proposed.notes
        self.method, self.sampler = choose(law, request, self.canonical_law["distribution"], proposal)
        self.portable = self.sampler.portable and law.portable
        self._library_notes = library_notes(request.generator) if self.method is NATIVE else []
        details = self.sampler.details()
        envelope = {key: details[key] for key in ("proposal", "constant") if details.get(key)}
        self.canonical_method = {"method": self.method.name} | envelope

        self.row = () if law.dimension is None else (law.dimension,)
        self.dtype = np.dtype("<i8" if law.whole_numbers else "<f8")
        placing = (0.0, 1.0) if self.sampler.is_placed else (law.location, law.scale)
        ends = law.support if law.kind == "continuous" else (-math.inf, math.inf)
        self.placing = tuple(map(float, (*placing, *ends)))
        self.nanoseconds, step = self.sampler.nanoseconds, self.sampler.draws_per_step
        draws = min(_CHUNK_VALUES // (law.dimension or 1), _CHUNK_NANOSECONDS / self.nanoseconds)
        self.chunk = max(int(draws) // step, 1) * step
        self.has_long_draws = self.nanoseconds > _CHUNK_NANOSECONDS

    @lazy
    def notes(self) -> tuple[Note, ...]:
        notes = self._reading_notes + self.law.notes() + self._library_notes
        if not self.method.exact:
            message = f"The method '{self.method.name}' is approximate: {self.method.approximation}."
            notes.insert(0, Note("approximate_method", message))
        if (rate := self.sampler.details().get("expected_acceptance_rate", 1)) < POOR_RATE:
            cure = "Give a closer 'proposal', or use" if self.method is ACCEPT_REJECT else "Use"
            message = (
                f"The envelope is poor: about one proposal in {1 / rate:,.0f} is accepted. The draws are "
                f"right, but slow. {cure} the method 'auto'."
            )
            notes.append(Note("poor_envelope", message))
        return tuple(notes)


def _key(request: LawRequest) -> Hashable:
    name, params, window, notes = naming_of(request)
    return catalogue.build(name, params), *window.items(), notes, request.truncate is None


def plan_for(request: DrawRequest) -> Plan:
    """The plan for a request's law and method, from the cache if anyone has asked for them before."""
    params = request.params
    kinds = tuple(map(type, params.values()))  # since 1, 1.0 and True are equal
    if request.truncate or request.proposal or not catalogue.SCALARS.issuperset(kinds):
        return _plan_by_meaning(request)
    spelling = (
        kinds,
        request.distribution,
        request.method,
        request.constant,
        request.generator,
        *params.items(),
    )
    return SETUP.find(spelling) or SETUP.get(spelling, lambda: _plan_by_meaning(request))


def _plan_by_meaning(request: DrawRequest) -> Plan:
    proposal = None
    if request.proposal:
        with within("proposal"):
            proposal = _key(request.proposal)
    key = (_key(request), request.method, proposal, request.constant, request.generator)
    return SETUP.find(key) or SETUP.get(key, lambda: Plan(request))
