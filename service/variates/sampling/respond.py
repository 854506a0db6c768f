"""The JSON answer to a sampling request."""

import hashlib
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from variates.analysis.report import STATISTICS, Report
from variates.analysis.summary import LARGEST_COVARIANCE
from variates.arrays import Array, Json
from variates.contract import bodies
from variates.contract.requests import Reported, SampleRequest, Section
from variates.distributions.base.law import Note
from variates.runtime import work
from variates.sampling.job import Job, check_held, labelled
from variates.sampling.run import Run
from variates.sampling.trace import MOST_TRACED_UNIFORMS, TRACED_DRAWS, trace

# Rough costs for each value, used to refuse or queue a request before it starts.
_ANALYSIS_NANOSECONDS, _STREAM_ANALYSIS_NANOSECONDS, _ENCODING_NANOSECONDS = 25, 5, 60


def notes_section(notes: Iterable[Note]) -> list[bodies.Remark]:
    return [{"code": code, "message": message} for code, message in notes]


def canonical_sections(request: Reported) -> Json:
    section: Json = {"include": request.sections}
    if request.at is not None:
        section["at"] = request.at
    if request.quantiles is not None:
        section["quantiles"] = request.quantiles
    if request.bins is not None:
        section["bins"] = request.bins
    return section


def returned_values(job: Job, sections: list[Section]) -> int:
    """About how many values the response will hold."""
    count, width = job.values * ("draws" in sections), job.law.dimension or 1
    if "trace" in sections:
        uniforms = min(job.sampler.uniforms_per_draw, MOST_TRACED_UNIFORMS)
        count += int(min(job.n, TRACED_DRAWS) * (width + 5 * uniforms))
    if width > 1 and {"summary", "theory", "comparison"} & set(sections):
        count += 7 * width + 2 * width * width * (width <= LARGEST_COVARIANCE)
    return count


def admit(job: Job, request: SampleRequest) -> tuple[float, float]:
    """Refuse a request that is too large. Otherwise, the seconds and the bytes that it will take."""
    sections, limits = request.sections, work.limits()
    held, returned = job.values <= limits.max_json_values, returned_values(job, sections)
    if draws := job.values * ("draws" in sections):
        check_held(
            draws, "Stream them with format 'csv', 'ndjson' or 'npy', or leave 'draws' out of 'include'."
        )
        job.check_uniforms(limits.max_uniforms)
    job.check_long_run()
    check_held(returned - draws, "Leave 'trace' out of 'include'.")
    each = 3 * ("digest" in sections)
    if request.quantiles or not STATISTICS.isdisjoint(sections):
        each += _ANALYSIS_NANOSECONDS if held else _STREAM_ANALYSIS_NANOSECONDS
        if job.law.dimension:
            each += min(job.law.dimension, LARGEST_COVARIANCE) // 4 + held * ("fit" in sections) * 60
    seconds = job.seconds + 1e-9 * (job.values * each + returned * _ENCODING_NANOSECONDS)
    return seconds, 16 * job.values * held + 8 * returned


def sample(request: SampleRequest) -> bodies.SampleResult:
    job = Job(request)
    work.expect(*admit(job, request))
    return respond(job, request)


def respond(job: Job, request: SampleRequest) -> bodies.SampleResult:
    run = job.start()
    held = job.values <= work.limits().max_json_values
    draws = run.draw(job.n) if held else run.chunks(job.n)
    return assemble(job, run, request, Report(job.law, job.n, request), draws)


def assemble(
    job: Job, run: Run, request: SampleRequest, report: Report, draws: Array | Iterator[Array]
) -> bodies.SampleResult:
    """The response for a whole sample, or for chunks that are yet to be drawn."""
    asked = canonical_sections(request)
    sections = asked["include"]
    digest = hashlib.sha256() if "digest" in sections else None
    if isinstance(draws, np.ndarray):
        report.read_whole(_digested(digest, draws))
    else:
        report.read_stream(map(partial(_digested, digest), draws))
    notes = [*job.notes, *report.notes]
    tail: bodies.Sections = {"digest": digest.hexdigest()} if digest else {}
    if "trace" in sections:
        tail["trace"], trace_notes = trace(job)
        notes += trace_notes
    if "draws" in sections:
        tail["draws"] = labelled(job.law, draws)
    job.record(run)
    return {
        "request": job.canonical() | asked,
        "method": job.describe(run),
        **job.plan.reading,
        "notes": notes_section(notes),
        **report.sections,
        **tail,
    }


def _digested(digest: "hashlib._Hash | None", chunk: Array) -> Array:
    if digest:
        digest.update(chunk.data)
    return chunk
