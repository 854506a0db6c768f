"""Starts under immediate, mixed traffic, and threads in a new process. Each must be answered in time."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import httpx

from benchmarks.measure import heading, row
from tests.support.servers import free_port, running

STARTS = int(os.environ.get("STARTS", 200))
COLD_EVERY, PATIENCE = int(os.environ.get("COLD_EVERY", 10)), 120
PATHS = (
    "sample/uniform?method=inverse_cdf&generator=r",
    "sample/gamma?shape=2",
    "sample/normal",
    "sample/poisson?mean=3",
    "sample/beta?a=2&b=3&method=accept_reject",
)
THREADS = """
import concurrent.futures, variates
calls = [("uniform", {"generator": "r"}), ("gamma", {"shape": 2}), ("poisson", {"mean": 3})]
calls += [("normal", {}), ("cauchy", {})]
list(concurrent.futures.ThreadPoolExecutor(5).map(lambda call: variates.sample(call[0], **call[1]), calls))
"""


def serve_once(environment: dict[str, str]) -> bool:
    port = free_port()
    with (
        running(
            [sys.executable, "-m", "variates", "serve", "--port", str(port)], port, environment
        ) as server,
        httpx.Client(base_url=f"{server.url}/v1/", timeout=PATIENCE, verify=False) as http,
        ThreadPoolExecutor(len(PATHS)) as threads,
    ):
        return all(answer.is_success for answer in threads.map(http.get, PATHS))


def thread_once(environment: dict[str, str]) -> bool:
    command = [sys.executable, "-c", THREADS]
    return subprocess.run(command, env=os.environ | environment, timeout=PATIENCE).returncode == 0


def attempt(start: Callable[[dict[str, str]], bool], cold: bool) -> float | None:
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        try:
            answered = start({"VARIATES_CACHE_DIR": folder} if cold else {})
        except (httpx.HTTPError, subprocess.TimeoutExpired):
            answered = False
        return time.perf_counter() - started if answered else None


def main() -> None:
    heading("start", "kernel cache", "runs", "hung or failed", "median, s", "slowest, s")
    for name, start in (("server", serve_once), ("five threads", thread_once)):
        for cold, count in ((False, STARTS - STARTS // COLD_EVERY), (True, STARTS // COLD_EVERY)):
            if not count:
                continue
            times = [seconds for _ in range(count) if (seconds := attempt(start, cold)) is not None]
            spread = (f"{statistics.median(times):.1f}", f"{max(times):.1f}") if times else ("", "")
            row(name, "cold" if cold else "warm", count, count - len(times), *spread)
