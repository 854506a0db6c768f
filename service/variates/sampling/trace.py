"""Which uniforms made which draw. The sampler is run again, one draw at a time."""

import numpy as np

from variates.arrays import Array, Json
from variates.distributions.base.law import Note
from variates.methods.accept_reject import AcceptReject
from variates.methods.adaptive_rejection import AdaptiveRejection, Proposals
from variates.methods.ratio_of_uniforms import RatioOfUniforms
from variates.runtime import work
from variates.sampling.job import Job, labelled
from variates.sampling.run import Run
from variates.streams.source import Source

TRACED_DRAWS = 20
MOST_TRACED_UNIFORMS = 10_000  # for each draw


def trace_step(run: Run, echo: Source, size: int) -> tuple[Array, Array, int]:
    """The run's next draws, their uniforms as read from `echo`, and how many those were."""
    start = run.source.used
    draws = run.draw(size)
    while echo.used < start:
        work.checkpoint()
        echo.take(min(start - echo.used, 1 << 16))
    used = run.source.used - start
    return draws, echo.take(min(used, MOST_TRACED_UNIFORMS)), used


def _listed(job: Job, proposals: Proposals) -> list[Json]:
    law, candidates = job.law, proposals.candidates
    if not job.sampler.is_placed:
        candidates = law.location + law.scale * candidates
    shown = labelled(law, candidates.astype(job.plan.dtype)) if law.labels else candidates
    rows = zip(*(np.asarray(column).tolist() for column in (shown, *proposals[1:])), strict=True)
    return [dict(zip(("candidate", "u", "ratio", "accepted"), row, strict=True)) for row in rows]


def trace(job: Job, count: int = TRACED_DRAWS) -> tuple[list[Json], list[Note]]:
    if job.method.name == "native" and job.origin.generator != "r":
        return [], [
            Note("no_trace", "The library takes its uniforms out of our sight, so the trace is empty.")
        ]
    run, echo, sampler = job.fresh_run(), Source(job.origin), job.sampler
    entries: list[Json] = []
    hull = None
    while len(entries) < min(count, job.n):
        made, uniforms, used = trace_step(run, echo, sampler.draws_per_step)
        draws = labelled(job.law, made)
        entry: Json = {"uniforms": uniforms, "uniforms_used": used}
        if isinstance(sampler, AdaptiveRejection):
            proposals, hull = sampler.replay(hull or sampler.start, uniforms, 1)
            entry["proposals"] = _listed(job, proposals)
        elif isinstance(sampler, AcceptReject):
            candidates, ratios, verdicts = sampler.examine(uniforms)
            tests = sampler.points(uniforms)[0] if isinstance(sampler, RatioOfUniforms) else uniforms[1::2]
            entry["proposals"] = _listed(job, Proposals(candidates, tests, ratios, verdicts))
        entries += [{"draw": draw} | entry for draw in (draws if isinstance(draws, list) else draws.tolist())]
    notes = []
    if any(entry["uniforms_used"] > MOST_TRACED_UNIFORMS for entry in entries):
        notes.append(
            Note(
                "trace_shortened",
                f"The trace lists the first {MOST_TRACED_UNIFORMS:,} uniforms of each draw.",
            )
        )
    return entries[: min(count, job.n)], notes
