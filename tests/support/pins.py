"""The digests that hold every method's draws still. `python -m tests.support.pins N` prints them."""

import hashlib
import json
import sys

import variates
from tests.support.calls import draws_of, job_of
from tests.support.cases import LAWS, jobs, parameter_sets
from tests.support.servers import ROOT
from variates.distributions.native import CALLS
from variates.runtime import work

PINS = ROOT / "tests/data/digests.json"
NATIVE_PINS = ROOT / "tests/data/native.json"
MODEL_PINS = ROOT / "tests/data/model-digests.json"
RISK = (ROOT / "examples/models/risk.txt").read_text("utf-8")
_PINNED_MODEL = """
v ~ gamma(3, 1)
c ~ categorical(values = ["a", "b"], weights = [v, 1])
g ~ normal(mean = 2, p90 = 3 + v) per c
h ~ normal(0, 1, truncate = [8, inf])
s ~ compound(round(v), beta(v, 2))
y = ifelse(c == "a", NA, v^1.5 + exp(-v) + log10(v) + atan2(v, g) + sin(v) + pnorm(g))
spearman(v, h) = 0.3
""" + "".join(
    f"x{place} ~ {law}\nw{place} ~ {law[:-1]}, truncate = [v / 100, 1 + v])\n"
    for place, law in enumerate([
        "gamma(v / 9, 1)", "gamma(v * 500, v * 500)", "pert(0, v, 30)", "student_t(v)",
        "inverse_gamma(v + 1, 1)", "lognormal(mean = v, sd = 1)", "weibull(v + 0.1, 1)", "logistic(v, 1)",
        "triangular(0, v, 30)", "poisson(v^2)", "binomial(9, v / 30)", "negative_binomial(v, 0.02)",
        "discrete_uniform(0, 1 + round(v))",
    ])
)  # fmt: skip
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


def model_pins():
    fields = {"n": 60, "seed": 2024, "include": ["digest"]}
    designs = ("random", "antithetic", "latin_hypercube", "sobol")
    return {design: variates.model(_PINNED_MODEL, design=design, **fields).digest for design in designs}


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
