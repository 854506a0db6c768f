"""Counting how many requests a server on loopback answers, with a new seed in each."""

import os
import re
import statistics
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import httpx
import numpy as np

from tests.support.servers import ROOT, free_port, running

SIZES = (100, 7500, 10**6)
SIZE_HEADINGS = [f"n = {n:,}" for n in SIZES]
QUERIES = {"gamma": "shape=10&rate=4", "normal": "mean=0&sd=1", "poisson": "mean=12"}


@contextmanager
def python_rivals() -> Iterator[str]:
    port = free_port()
    command = [
        sys.executable,
        "-m",
        "uvicorn",
        "benchmarks.rivals:app",
        "--no-access-log",
        "--port",
        str(port),
    ]
    with running(command, port, cwd=ROOT) as server:
        yield server.url


def fetching_seconds(url: str) -> float:
    return float(subprocess.check_output(["curl", "-sSf", "-o", os.devnull, "-w", "%{time_total}", url]))


def crowd_rate(url: str, connections: int = 4, seconds: int = 1) -> float:
    script = Path(__file__).with_name("seeds.lua")
    command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "-s", str(script), url]
    output = subprocess.check_output(command, text=True)
    assert "Non-2xx" not in output, output
    return float(re.findall(r"Requests/sec:\s+([\d.]+)", output)[0])


def lone_rate(url: str) -> float:
    """One request after another, for half a second."""
    times: list[float] = []
    while sum(times) < 0.5:
        times.append(fetching_seconds(f"{url}&seed={len(times)}"))
    return 1 / statistics.median(times)


def rates(urls: Sequence[str], n: int, rounds: int) -> np.ndarray:
    """Requests a second, with a row for each URL and a column for each round. The URLs take turns."""
    for url in urls:
        httpx.get(f"{url}n={min(n, 7500)}&seed=1", timeout=60, trust_env=False).raise_for_status()
    rate = lone_rate if n >= 10**6 else crowd_rate
    return np.array([[rate(f"{url}n={n}") for url in urls] for _ in range(rounds)]).T
