"""The digests that hold every method's draws still. `python -m tests.support.pins N` prints them."""

import hashlib
import json
import sys

from tests.support.calls import draws_of, job_of
from tests.support.cases import LAWS, jobs, parameter_sets
from tests.support.servers import ROOT
from variates.distributions.native import CALLS
from variates.runtime import work

PINS = ROOT / "tests/data/digests.json"
NATIVE_PINS = ROOT / "tests/data/native.json"
LONG, SHORT = 3000, 12
_MOST_UNIFORMS = 3000  # a draw; the short run must be bearable in plain Python


def pins_of(name, sizes=(SHORT, LONG)):
    """For portable methods a digest at each size; for the others a few draws. Also what `auto` means."""
    pins = {
        f"{branch} auto": job_of(name, params).method.name
        for branch, params in enumerate(parameter_sets(name))
    }
    for label, job in jobs(name, seed=2024):
        key = label.partition(" ")[2]
        if job.sampler.uniforms_per_draw > _MOST_UNIFORMS:
            continue
        if job.plan.portable:
            pins[key] = [_digest(job, n) for n in sizes]
        elif LONG in sizes:
            pins[key] = {"draws": [float(f"{x:.10g}") for x in job.start().draw(3).ravel()]}
    return pins


def native_pins():
    """The last few of many draws, so that a change on any branch shows."""
    return {
        f"{generator} {name}": [
            float(f"{x:.11g}")
            for x in draws_of(name, LAWS[name].example, method="native", generator=generator, n=LONG).ravel()[
                -3:
            ]
        ]
        for generator, calls in CALLS.items()
        for name in calls
    }


def _digest(job, n):
    run = job.start()
    return f"{hashlib.sha256(run.draw(n).tobytes()).hexdigest()[:12]}/{run.source.used}"


def portable_only(pins, count=2):
    return {key: value[:count] for key, value in pins.items() if isinstance(value, list)}


def _portable_pins(name, sizes):
    wanted = portable_only(json.loads(PINS.read_text())[name])
    made = {}
    for key in wanted:
        branch, method = key.split()
        job = job_of(name, parameter_sets(name)[int(branch)], method=method, seed=2024)
        made[key] = [_digest(job, n) for n in sizes]
    return made


if __name__ == "__main__":
    with work.locally():
        print(json.dumps({name: _portable_pins(name, (SHORT, LONG)[: int(sys.argv[1])]) for name in LAWS}))
