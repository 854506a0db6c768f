"""One method's row in the table of methods: its fit, its cost and its histogram."""

import time

import numpy as np

from variates.analysis.fit import counter_of
from variates.analysis.shape import listed_values
from variates.arrays import Json
from variates.contract.requests import DrawRequest, SampleRequest
from variates.errors import InvalidRequest
from variates.playground.scene import first_coordinate, frame_of, layout
from variates.runtime import work
from variates.sampling.job import Job, check_held
from variates.sampling.respond import sample

_TIMED_SECONDS, _MOST_TIMED_VALUES, _TIMINGS = 0.004, 200_000, 5


def trial(request: DrawRequest) -> Json:
    """That a method does not suit the parameters is a finding here, and no error."""
    work.heavy()
    try:
        return _measured(request)
    except InvalidRequest as refusal:
        return {"refusal": refusal.detail, "code": refusal.code}


def _measured(request: DrawRequest) -> Json:
    job = Job(request)
    check_held(job.values)
    work.expect(3e-8 * job.n, 24 * job.n)
    body: Json = dict(sample(SampleRequest(**dict(request), include=["fit", "draws"])))
    draws = body.pop("draws")
    if law := first_coordinate(job.law):
        firsts = np.asarray(draws).reshape(job.n, -1)[:, 0]
        x = listed_values(job.law.labels, firsts.tolist()) if job.law.labels else firsts.astype(float)
        frame = frame_of(law)
        body |= {"scene": layout(law, frame), "shares": frame.within_bins(counter_of(np.sort(x))) / job.n}
    return body | {"nanoseconds": _nanoseconds(request)}


def _nanoseconds(request: DrawRequest) -> float:
    """For each draw: the best of a few runs, each long enough for its set-up not to count."""
    endless = request.model_copy(update={"uniforms": None})
    one = Job(endless, 1)
    job = Job(endless, max(int(min(_TIMED_SECONDS / one.seconds, _MOST_TIMED_VALUES / one.values)), 1))
    job.admit(_TIMINGS * job.seconds, 8 * job.values)

    def seconds() -> float:
        run, started = job.fresh_run(), time.perf_counter()
        run.draw(job.n)
        return time.perf_counter() - started

    return 1e9 * min(seconds() for _ in range(_TIMINGS)) / job.n
