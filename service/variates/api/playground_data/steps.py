"""A method's first draws from its real trace, each with its place in the scene."""

import numpy as np

from variates import work
from variates.analysis.shape import listed_values
from variates.api.playground_data.scene import density_points, first_coordinate, frame_of, layout, places
from variates.arrays import Array, Json
from variates.contract.requests import DrawRequest
from variates.distributions.base.univariate import Univariate
from variates.errors import InvalidRequest
from variates.methods.accept_reject import AcceptReject
from variates.plots.curves import envelope_of
from variates.plots.frame import Frame, frame_for_sample, labelled_bars
from variates.sampling.job import Job
from variates.sampling.trace import MOST_TRACED_UNIFORMS, trace

_MOST_DRAWS, _MOST_UNIFORMS, _MOST_VALUES = 1000, 12_000, 100_000
_LISTED_UNIFORMS, _LISTED_COORDINATES = 60, 12


def steps(request: DrawRequest) -> Json:
    work.heavy()
    one = Job(request, 1)
    budgets = _MOST_UNIFORMS / max(one.expected_uniforms, 1), _MOST_VALUES / one.values
    job = Job(request, min(request.n, _MOST_DRAWS, max(int(min(budgets)), 3)))
    job.admit(1e-4 * job.n, 2**24)
    job.start()  # refuses too few supplied uniforms
    entries, notes = trace(job, job.n)
    if not entries:
        raise InvalidRequest(f"{notes[0].message} Choose another method, or R's generator.", field="method")
    firsts = [entry["draw"][0] if job.law.dimension else entry["draw"] for entry in entries]
    x, law = (
        listed_values(job.law.labels, np.asarray(firsts, object).ravel().tolist()),
        first_coordinate(job.law),
    )
    frame = (
        labelled_bars(job.law.labels)
        if job.law.labels
        else frame_of(law)
        if law
        else frame_for_sample(np.sort(x))
    )
    scene = layout(law, frame)
    made = [_step(entry, at) for entry, at in zip(entries, places(frame, x).tolist(), strict=True)]
    if isinstance(job.sampler, AcceptReject) and law:
        scene["envelope"] = _height(job.sampler, law, frame, density_points(law, frame)[0])
        for step, entry in zip(made, entries, strict=True):
            step["proposals"] = entry["proposals"]
        _place_proposals(job.sampler, law, frame, entries)
    return job.plan.reading | {
        "request": job.canonical(),
        "scene": scene,
        "steps": made,
        "together": job.sampler.draws_per_step,
        "expected_acceptance_rate": job.sampler.details().get("expected_acceptance_rate"),
    }


def _step(entry: Json, at: float) -> Json:
    draw, used = entry["draw"], entry["uniforms_used"]
    shown = (
        np.ravel(np.asarray(draw, object))[: _LISTED_COORDINATES + 1].tolist()
        if isinstance(draw, list)
        else draw
    )
    return {"draw": shown, "at": at, "uniforms": entry["uniforms"][:_LISTED_UNIFORMS], "uniforms_used": used}


def _height(sampler: AcceptReject, law: Univariate, frame: Frame, x: Array) -> Array:
    """c·g, on the scale of the scene's density."""
    return np.asarray(envelope_of(sampler, frame.axis)(x) * frame.widths.sum() / np.exp(law.typed_log_mass))


def _place_proposals(sampler: AcceptReject, law: Univariate, frame: Frame, entries: list[Json]) -> None:
    if any(entry["uniforms_used"] > MOST_TRACED_UNIFORMS for entry in entries):
        raise InvalidRequest(
            "One draw takes thousands of proposals, too many to watch. Give a closer proposal.",
            field="proposal",
        )
    candidates = sampler.examine(np.concatenate([entry["uniforms"] for entry in entries]))[0].astype(float)
    proposals = [proposal for entry in entries for proposal in entry["proposals"]]
    ceilings = _height(sampler, law, frame, candidates)
    for proposal, at, ceiling in zip(proposals, places(frame, candidates), ceilings, strict=True):
        proposal |= {"at": at, "envelope": ceiling}
