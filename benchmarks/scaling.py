"""What a second core adds: as a second worker, and as a second process for a job split by `stream`."""

import multiprocessing
import os
import time
from concurrent.futures import Executor, ProcessPoolExecutor

import numpy as np

import variates
from benchmarks.measure import heading, rounded, row, with_spread
from benchmarks.traffic import QUERIES, crowd_rate
from tests.support.servers import running_server

ROUNDS, PARTS, DRAWS_IN_PART = 5, 8, 2 * 10**7


def show(what: str, rates: list[list[float]]) -> None:
    one, two = np.array(rates).T
    row(what, rounded(np.median(one)), rounded(np.median(two)), with_spread(two / one))


def show_workers() -> None:
    """The reports leave out the draws, so that the client takes little of the cores that it shares."""
    first, second, *_ = map(str, sorted(os.sched_getaffinity(0)))
    with (
        running_server(1, ("taskset", "-c", first)) as one,
        running_server(2, ("taskset", "-c", f"{first},{second}")) as two,
    ):
        path = f"/v1/sample/gamma?{QUERIES['gamma']}&n=7500&include=summary,theory,comparison,fit"
        rates = [[crowd_rate(server.url + path, 32, 2) for server in (one, two)] for _ in range(ROUNDS + 1)]
    show("Workers: reports of 7,500 draws a second", rates[1:])


def mean_of_part(part: int) -> float:
    fields = {"n": DRAWS_IN_PART, "seed": 42, "stream": part, "include": ["summary"]}
    return variates.sample("gamma", shape=10, rate=4, **fields).summary.mean


def show_split_job() -> None:
    answers = set()

    def millions_a_second(processes: Executor) -> float:
        start = time.perf_counter()
        answers.add(tuple(processes.map(mean_of_part, range(PARTS))))
        return 1e-6 * PARTS * DRAWS_IN_PART / (time.perf_counter() - start)

    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn) as one, ProcessPoolExecutor(2, spawn) as two:
        rates = [[millions_a_second(one), millions_a_second(two)] for _ in range(ROUNDS + 1)]
    assert len(answers) == 1, "A part's answer depended on the process that made it."
    show("A job split by `stream`: millions of draws a second", rates[1:])


def main() -> None:
    heading("processes, with a core each", "one", "two", "ratio (range)")
    show_workers()
    show_split_job()
