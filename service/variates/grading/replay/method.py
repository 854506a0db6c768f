"""Replaying a named method, as the catalogue writes it or in any usual way."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, get_args

import numpy as np

from variates.arrays import Array, Json
from variates.contract.requests import DrawRequest, LawRequest, Recipe, Sampling
from variates.distributions.base.law import ACCEPT_REJECT, Distribution, Note
from variates.errors import InvalidRequest, quoted
from variates.grading.checks.findings import Check
from variates.grading.replay.arrangements import arrangements
from variates.grading.replay.ingredients import with_ingredients
from variates.grading.replay.matching import Matcher, Outcome
from variates.grading.replay.rejection import Loops
from variates.methods.accept_reject import AcceptReject
from variates.sampling.job import Job, labelled
from variates.sampling.origins import canonical_origin
from variates.sampling.run import Run
from variates.sampling.trace import trace_step
from variates.streams.generators import GeneratorName, Origin
from variates.streams.source import Source

_COSTLIEST_SIBLING = 1e5  # uniforms a draw
_NO_ENVELOPE = {"proposal": None, "constant": None}


def draw_request(law: LawRequest, options: Recipe, n: int) -> DrawRequest:
    fields = {name: getattr(law, name) for name in LawRequest.model_fields}
    fields |= {name: getattr(options, name) for name in Sampling.model_fields}
    return DrawRequest.model_construct(None, **fields, n=n)


def _matching_job(matcher: Matcher, request: DrawRequest) -> Job | None:
    with suppress(InvalidRequest):
        job = Job(request)
        if job.sampler.uniforms_per_draw <= _COSTLIEST_SIBLING and matcher.matches(
            lambda count: job.fresh_run().draw(count)
        ):
            return job
    return None


def built_in_sampler(matcher: Matcher, law: LawRequest, options: Recipe) -> list[Note]:
    request = draw_request(law, options, matcher.n).model_copy(update={"method": "native"} | _NO_ENVELOPE)
    if not matcher.is_telling or not _matching_job(matcher, request):
        return []
    message = (
        "Your draws are those of the library's own sampler for this law. The exercise asks you to make "
        "them by its method."
    )
    return [Note("built_in_sampler", message)]


def shown(law: Distribution, draw: Array) -> Any:
    if not law.labels:
        return law.as_drawn(draw).tolist()[0]
    return labelled(law, np.where(np.isin(draw, np.arange(len(law.labels) + 1)), draw, 0).astype(int))[0]


class Replay:
    def __init__(self, matcher: Matcher, law: LawRequest, options: Recipe) -> None:
        if options.seed is None and options.uniforms is None:
            raise InvalidRequest("A replay needs the student's 'seed'. Add it.", field="seed")
        self._matcher, self._law, self._options = matcher, law, options
        self._request = draw_request(law, options, matcher.n)
        self.job = Job(self._request)
        self.job.admit(self.job.seconds)

    def outcome(self) -> Outcome:
        job, matcher = self.job, self._matcher
        expected = matcher.arranged(job.start().draw(matcher.n))
        wrong = matcher.differences(expected)
        section: Json = {"matched": True, "request": job.canonical(), "first_mismatch": None, "sibling": None}
        if not wrong.any():
            message = f"Every draw matches '{job.method.name}' with this seed."
            return Outcome(Check("replay", True, message), section, [])
        if not self._options.strict and matcher.is_telling and (found := self._variant()):
            explanation, count = found
            subject = "Every draw matches" if count == matcher.n else f"The first {count} draws match"
            check = Check("replay", True, f"{subject} {explanation}.")
            return Outcome(check, section | {"variant": explanation}, [], count == matcher.n)
        section["matched"] = False
        section["first_mismatch"], message = self._mismatch(int(np.argmax(wrong)), expected)
        notes = []
        if matcher.is_telling and (sibling := self._sibling()):
            section["sibling"], explanation = sibling
            notes = [Note("sibling_method", explanation)]
        notes = notes or built_in_sampler(matcher, self._law, self._options)
        return Outcome(
            Check("replay", False, " ".join([message, *(n.message for n in notes)])), section, notes
        )

    def _variant(self) -> tuple[str, int] | None:
        job, matcher = self.job, self._matcher
        if job.method is ACCEPT_REJECT and isinstance(job.sampler, AcceptReject):
            loops = Loops(job, job.sampler, matcher)
            if variant := matcher.find(loops.variants()):
                return variant.explanation, matcher.n
            return loops.first_batch(matcher) if matcher.in_order else None
        if job.method.family == "native":
            return None
        if job.method.name.startswith("box_muller"):  # the others are arrangements of this one
            job = Job(self._request.model_copy(update={"method": "box_muller"}))
        variant = matcher.find(with_ingredients(job)) or matcher.find(arrangements(job))
        return (variant.explanation, matcher.n) if variant else None

    def _mismatch(self, index: int, expected: Array) -> tuple[Json, str]:
        job, law = self.job, self.job.law
        traced = self._matcher.in_order and job.method.family != "native"
        uniforms = self._uniforms_of(index) if traced else np.empty(0)
        theirs, ours = (shown(law, draws[index : index + 1]) for draws in (self._matcher.draws, expected))
        listed = ", ".join(f"{u:.7g}" for u in uniforms[:6]) + ", …" * (uniforms.size > 6)
        message = f"Draw {index + 1} is the first that differs: '{job.method.name}' makes "
        message += "another row" if law.dimension else f"{quoted(ours)}, not {quoted(theirs)},"
        message += f" from the uniforms {listed}." if traced else " with this seed."
        return {"index": index, "submitted": theirs, "expected": ours, "uniforms": uniforms}, message

    def _uniforms_of(self, index: int) -> Array:
        run, step = self.job.fresh_run(), self.job.sampler.draws_per_step
        for _ in run.chunks(index - index % step):
            pass
        return trace_step(run, Source(self.job.origin), step)[1]

    def _sibling(self) -> tuple[Json, str] | None:
        for changes, explanation in self._siblings():
            if job := _matching_job(self._matcher, self._request.model_copy(update=changes)):
                recipe = {"method": job.method.name} | canonical_origin(job.origin)
                return recipe, f"Your draws match {explanation}."
        if self._matches_by_column():
            explanation = (
                "Your draws match if each uniform's whole vector is drawn in turn, not one draw's "
                "uniforms at a time."
            )
            return {"method": self.job.method.name, "vectorised": True}, explanation
        return None

    def _siblings(self) -> Iterator[tuple[Json, str]]:
        own, flipped = self.job.method.name, not self._request.antithetic
        # R's own normal is a method of the catalogue too, and has a diagnosis of its own.
        names = [
            name for name in self.job.law.methods if name not in (own, "r_inversion", "adaptive_rejection")
        ]
        others = {name: {"method": name} | _NO_ENVELOPE for name in names}
        yield from ((changes, f"the method '{name}'") for name, changes in others.items())
        yield {"antithetic": flipped}, f"'{own}' with 1 − u in place of u"
        yield from (
            (changes | {"antithetic": flipped}, f"'{name}' with 1 − u in place of u")
            for name, changes in others.items()
        )
        if self._request.uniforms is None:
            for generator in sorted(set(get_args(GeneratorName)) - {self._request.generator, "lcg"}):
                yield {"generator": generator, "lcg": None}, f"the generator '{generator}'"

    def _matches_by_column(self) -> bool:
        """As R's `u1 <- runif(n); u2 <- runif(n)` takes them."""
        job = self.job
        each, steps = (
            job.sampler.uniforms_per_draw * job.sampler.draws_per_step,
            -(-job.n // job.sampler.draws_per_step),
        )
        if job.method.family in ("rejection", "native") or each < 2 or each % 1 or each * steps > 2e6:
            return False
        uniforms = Source(job.origin).take(int(each) * steps).reshape(-1, steps).T.ravel()
        return not self._matcher.differences(
            Run(job.plan, Source(Origin(supplied=uniforms))).draw(job.n)
        ).any()
