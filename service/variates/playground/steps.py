"""A method's first draws from its real trace, each with its place in the scene."""

import numpy as np

from variates.analysis.shape import listed_values
from variates.arrays import Json
from variates.contract.requests import DrawRequest
from variates.errors import InvalidRequest
from variates.playground.proposals import place_proposals
from variates.playground.scene import first_coordinate, frame_of, layout, places
from variates.plots.frame import frame_for_sample, labelled_bars
from variates.runtime import work
from variates.sampling.job import Job
from variates.sampling.trace import trace

_MOST_DRAWS, _MOST_UNIFORMS, _MOST_VALUES = 1000, 12_000, 100_000
_LISTED_UNIFORMS, _LISTED_COORDINATES = 60, 13


def steps(request: DrawRequest) -> Json:
    work.heavy()
    one = Job(request, 1)
    affordable = min(_MOST_UNIFORMS / max(one.expected_uniforms, 1), _MOST_VALUES / one.values)
    job = Job(request, min(request.n, _MOST_DRAWS, max(int(affordable), 3)))
    job.admit(1e-4 * job.n, 2**24)
    job.start()  # refuses too few supplied uniforms
    entries, notes = trace(job, job.n)
    if not entries:
        raise InvalidRequest(f"{notes[0].message} Choose another method, or R's generator.", field="method")
    law, labels = first_coordinate(job.law), job.law.labels
    rows = np.array([entry["draw"] for entry in entries], object).reshape(job.n, -1)[:, :_LISTED_COORDINATES]
    x = listed_values(labels, rows[:, 0].tolist())
    frame = labelled_bars(labels) if labels else frame_of(law) if law else frame_for_sample(np.sort(x))
    scene = layout(law, frame)
    if law and "proposals" in entries[0]:
        scene |= place_proposals(job.sampler, law, frame, entries)
    for entry, row, at in zip(entries, rows.tolist(), places(frame, x), strict=True):
        shortened = {
            "draw": row if job.law.dimension else row[0],
            "uniforms": entry["uniforms"][:_LISTED_UNIFORMS],
        }
        entry |= shortened | {"at": at}
    return job.plan.reading | {
        "request": job.canonical(),
        "scene": scene,
        "steps": entries,
        "together": job.sampler.draws_per_step,
        "expected_acceptance_rate": job.sampler.details().get("expected_acceptance_rate"),
    }
