"""A stored request gives the same draws for ever, on every machine."""

import json
import os
import platform
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.support.calls import call, job_of, report
from tests.support.cases import LAWS, jobs, methods_for_example
from tests.support.pins import PINS, pins_of, portable_only
from tests.support.servers import ROOT
from variates.compiler.cache import cache_directory
from variates.sampling.run import Run
from variates.streams.source import Source

PINNED = json.loads(PINS.read_text())
R_LOOPS = json.loads((ROOT / "tests/data/r-loops.json").read_text())
seeded = settings(
    max_examples=4, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)


@pytest.mark.parametrize(
    "case", R_LOOPS, ids=lambda case: "{distribution}-{method}".format(**case["request"])
)
def test_loops_written_in_r_are_replayed(case):
    result = call("sample", **case["request"])
    assert result["method"]["uniforms_used"] == case["uniforms_used"]
    np.testing.assert_allclose(result["draws"][-len(case["last_draws"]) :], case["last_draws"], rtol=1e-12)


@pytest.mark.parametrize("name", LAWS)
def test_pinned_draws(name):
    made = pins_of(name)
    assert made.keys() == PINNED[name].keys(), "scripts/generate adds the pins of a new law or method"
    for key, pin in PINNED[name].items():
        if isinstance(pin, dict):
            assert made[key]["draws"] == pytest.approx(pin["draws"], rel=1e-8), key
        else:
            assert made[key] == pin, key


MASKED = {
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX",
    "NPY_DISABLE_CPU_FEATURES": "X86_V3" if platform.machine() == "x86_64" else "",
    "NUMBA_CPU_NAME": "generic",
    "VARIATES_CACHE_DIR": str(cache_directory() / "generic"),
}


@pytest.mark.parametrize(
    ("environment", "sizes"),
    [pytest.param(MASKED, 2, marks=pytest.mark.slow), ({"NUMBA_DISABLE_JIT": "1"}, 1)],
    ids=["masked", "interpreted"],
)
def test_digests_hold_on_another_machine(environment, sizes):
    command = [sys.executable, "-m", "tests.support.pins", str(sizes)]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {name: portable_only(pins, sizes) for name, pins in PINNED.items()}


@pytest.mark.parametrize("name", LAWS)
@seeded
@given(
    st.integers(0, 2**31 - 1),
    st.integers(1, 60),
    st.integers(1, 300),
    st.sampled_from(["pcg64", "r", "python"]),
)
def test_the_first_draws_depend_on_neither_n_nor_the_buffer(name, seed, k, buffer_size, generator):
    for label, job in jobs(name, seed=seed, generator=generator):
        if job.sampler.nanoseconds < 20_000:
            many = job.start().draw(k + 77)
            few = Run(job.plan, Source(job.origin, buffer_size)).draw(k)
            assert np.array_equal(few, many[:k]), label
            assert job.law.support[0] <= many.min() <= many.max() <= job.law.support[1], label


@pytest.mark.parametrize("name", LAWS)
@seeded
@given(
    st.none() | st.text(min_size=1, alphabet="abc/-7é") | st.integers(0, 2**128 - 1), st.booleans(), st.data()
)
def test_posting_the_request_again_gives_the_same_answer(name, seed, antithetic, data):
    method = data.draw(st.sampled_from(["auto", *methods_for_example(name)]))
    seed = f"s{seed}" if isinstance(seed, str) else seed
    first = report(name, LAWS[name].example, seed=seed, method=method, antithetic=antithetic, n=9)
    assert call("sample", **first["request"]) == first


@pytest.mark.parametrize("name", LAWS)
def test_the_traced_uniforms_make_the_draws(name):
    for method in methods_for_example(name):
        result = report(name, LAWS[name].example, method=method, n=6, include=["draws", "trace"])
        step = job_of(name, LAWS[name].example, method=method).sampler.draws_per_step
        uniforms = [u for entry in result["trace"][::step] for u in entry["uniforms"]]
        assert len(uniforms) == result["method"]["uniforms_used"]
        assert [entry["draw"] for entry in result["trace"]] == result["draws"]
        assert (
            report(name, LAWS[name].example, method=method, n=6, uniforms=uniforms)["draws"]
            == result["draws"]
        )
