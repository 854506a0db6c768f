"""From starting a process to having a first sample, with the kernels on disk and without."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.measure import heading, rounded, row
from benchmarks.traffic import fetching_seconds
from tests.support.servers import free_port, running

ROUNDS, COLD_ROUNDS = 5, 2
_KEEPING_BYTECODE = {"PYTHONDONTWRITEBYTECODE": ""}  # as an install does


def program(code: str, environment: dict[str, str]) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", code], env=os.environ | environment, check=True)
    return time.perf_counter() - start


def server(environment: dict[str, str]) -> float:
    port, start = free_port(), time.perf_counter()
    with running(
        [sys.executable, "-m", "variates", "serve", "--port", str(port)], port, environment
    ) as started:
        fetching_seconds(f"{started.url}/v1/sample/gamma?shape=10&rate=4&n=7500")
        return time.perf_counter() - start


def with_empty_cache(start: Callable[[dict[str, str]], float]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return start(_KEEPING_BYTECODE | {"VARIATES_CACHE_DIR": folder})


def main() -> None:
    ours = {
        "A program that calls `variates.sample`": partial(
            program, "import variates; variates.sample('gamma', shape=2)"
        ),
        "`variates serve`, until its first report of 7,500 gammas": server,
    }
    theirs = {
        "A program that calls `scipy.stats`": partial(program, "from scipy import stats; stats.gamma.rvs(2)"),
        "A program that calls `numpy.random`": partial(program, "import numpy; numpy.random.gamma(2)"),
    }
    starts = ours | theirs
    rounds = [[start(_KEEPING_BYTECODE) for start in starts.values()] for _ in range(ROUNDS + 1)]
    heading("seconds from the start", "usually", "with no kernel compiled yet")
    for (name, start), usual in zip(starts.items(), np.median(rounds[1:], axis=0), strict=True):
        cold = [with_empty_cache(start) for _ in range(COLD_ROUNDS)] if name in ours else []
        row(name, rounded(usual), rounded(np.median(cold)) if cold else "")
