"""n draws of a plan from one origin: what they cost, whether that is allowed, and how to tell of them."""

import bisect
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from variates.arrays import Array, Json
from variates.contract import bodies
from variates.contract.requests import DrawRequest
from variates.distributions.base.law import Note
from variates.errors import InvalidRequest, TooCostly
from variates.runtime import work
from variates.sampling.method_choice import usable_samplers
from variates.sampling.origins import canonical_origin, notes_on_uniforms, origin_of_draws
from variates.sampling.plan import plan_for
from variates.sampling.run import Run
from variates.streams.seeds import echo_seed

_UNIFORM_NANOSECONDS = (10.0, 150.0)  # what a uniform costs extra when it comes through Python; and an lcg's


class Job:
    """`n` is the number of draws, where that is not the request's own `n`."""

    def __init__(self, request: DrawRequest, n: int | None = None) -> None:
        self.request, self.n = request, n or request.n
        plan = self.plan = plan_for(request)
        self.law, self.method, self.sampler = plan.law, plan.method, plan.sampler
        origin = self.origin = origin_of_draws(request)
        self.values = self.n * (self.law.dimension or 1)
        self.expected_uniforms = self.n * self.sampler.uniforms_per_draw
        self.seconds = 1e-9 * self.n * plan.nanoseconds
        if not origin.is_compiled:
            skipped = origin.skip * (request.generator not in ("pcg64", "lcg"))  # those two jump ahead
            slowness = _UNIFORM_NANOSECONDS[request.generator == "lcg"]
            self.seconds += 1e-9 * (self.expected_uniforms + skipped) * slowness

    @property
    def notes(self) -> Sequence[Note]:
        origin = self.origin
        if origin.antithetic or origin.skip or origin.supplied is not None:
            return [*self.plan.notes, *notes_on_uniforms(origin, self.law, self.method)]
        return self.plan.notes

    def check_uniforms(self, limit: int) -> None:
        if self.expected_uniforms <= limit:
            return
        costs = {name: sampler.uniforms_per_draw for name, sampler in usable_samplers(self.law).items()}
        cheaper = next(
            (name for name in (self.law.default_method, *costs) if costs[name] * self.n <= limit), None
        )
        cure = f"Use the method '{cheaper}' (or 'auto'), or ask" if cheaper else "Ask"
        raise TooCostly(
            f"{self.n:,} draws by '{self.method.name}' would take about {self.expected_uniforms:.3g} "
            f"uniforms, and the limit is {limit:,}. {cure} for fewer draws.",
            field="method" if cheaper else "n",
        )

    def check_long_run(self) -> None:
        """For work that keeps no draws. The default has no cheaper rival, so it gets a stream's limit."""
        check_streamed(self.values)
        limits, cheapest = work.limits(), self.method.name == self.law.default_method
        self.check_uniforms(max(limits.max_stream_uniforms * cheapest, limits.max_uniforms))

    def admit(self, seconds: float = 0.0, memory: float = 0.0) -> None:
        """Refuse now if drawing, and what the caller adds, would pass the limits of one JSON request."""
        self.check_uniforms(work.limits().max_uniforms)
        work.expect(self.seconds + seconds, memory)

    def start(self) -> Run:
        if self.origin.supplied is not None:
            self._check_supply(max(self.origin.supplied.size - self.origin.skip, 0))
        return self.fresh_run()

    def fresh_run(self) -> Run:
        return Run.from_origin(self.plan, self.origin)

    def _check_supply(self, supplied: int) -> None:
        def exceeds(n: int) -> bool:
            run = self.fresh_run()
            return any(run.source.used > supplied for _ in run.chunks(n))

        if exceeds(self.n):
            made = bisect.bisect_left(range(1, min(self.n, 2 * supplied + 2) + 1), True, key=exceeds)
            cure = f"or set 'n' to {made}" if made else f"about {self.sampler.uniforms_per_draw:.3g} a draw"
            raise InvalidRequest(
                f"The {supplied} uniforms made {made} of the {self.n} draws asked for. Supply more, {cure}.",
                field="uniforms",
                code="too_few_uniforms",
            )

    def canonical(self) -> Json:
        """The request with nothing left to chance or to defaults."""
        plan = self.plan
        return {
            **plan.canonical_law,
            "n": self.request.n,
            **plan.canonical_method,
            **canonical_origin(self.origin),
        }

    def describe(self, run: Run) -> bodies.MethodUsed:
        """The `method` section, once the run is over."""
        method = self.method
        section: bodies.MethodUsed = {
            "name": method.name,
            "family": method.family,
            "exact": method.exact,
            "portable": self.plan.portable,
            "uniforms_used": run.uniforms_used,
        }
        if method.family == "rejection":
            proposals = run.proposals
            counts = {"proposals": proposals, "acceptance_rate": run.steps / proposals}
            section["rejection"] = counts | self.sampler.details()
        elif (error := self.law.inversion_error()) is not None:
            section["u_error"] = error
        return section

    def event(self, run: Run) -> Json:
        """What the server logs and counts."""
        seeded = self.origin.supplied is None
        return {
            "distribution": self.plan.canonical_law["distribution"],
            "method": self.method.name,
            "family": self.method.family,
            "n": self.n,
            "generator": self.origin.generator if seeded else "supplied",
            "seed": echo_seed(self.origin.seed) if seeded else None,
            "uniforms_used": run.uniforms_used,
        }

    def record(self, run: Run) -> None:
        work.record(self.event(run))


def check_held(values: int, advice: str = "Ask for fewer.") -> None:
    limit = work.limits().max_json_values
    if values > limit:
        raise TooCostly(f"That is {values:,} values, and the limit here is {limit:,}. {advice}", field="n")


def check_streamed(values: int) -> None:
    limit = work.limits().max_stream_values
    if values > limit:
        raise TooCostly(
            f"That is {values:,} values, and the limit for one request is {limit:,}. Split the job over "
            "several requests, with one seed and a different 'stream' in each.",
            field="n",
        )


class Labelled(Protocol):
    labels: list[str] | None
    matrix_side: int


def labelled(law: Labelled, draws: Array) -> Any:
    if law.matrix_side:
        return draws.reshape(-1, law.matrix_side, law.matrix_side)
    return np.array([None, *law.labels], object)[draws].tolist() if law.labels else draws
