"""Our default report beside three other endpoints, one worker each, taking turns.

Small requests are counted by wrk, with a new seed in each; a million draws are timed by curl.
"""

import itertools
import os
import re
import statistics
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import httpx
import numpy as np

from benchmarks.measure import heading, row, with_spread
from tests.support.servers import ROOT, free_port, running, running_server

QUERIES = {"gamma": "shape=10&rate=4", "normal": "mean=0&sd=1", "poisson": "mean=12"}
ROUNDS = 5
_SEEDING = """
seed = 0
request = function() seed = seed + 1; return wrk.format(nil, wrk.path .. "&seed=" .. seed) end
"""


def per_second(url: str, n: int, script: Path) -> float:
    if n >= 10**6:
        command = ["curl", "-sSf", "-o", os.devnull, "-w", "%{time_total}", f"{url}n={n}&seed=1"]
        first = float(subprocess.check_output(command))
        return 1 / statistics.median(
            [first, *(float(subprocess.check_output(command)) for _ in range(4 * (first < 1)))]
        )
    output = subprocess.check_output(
        ["wrk", "-t1", "-c4", "-d2s", "-s", str(script), f"{url}n={n}"], text=True
    )
    assert "Non-2xx" not in output, output
    return float(re.findall(r"Requests/sec:\s+([\d.]+)", output)[0])


def main() -> None:
    python, r = free_port(), free_port()
    rivals = [
        sys.executable,
        "-m",
        "uvicorn",
        "benchmarks.rivals:app",
        "--port",
        str(python),
        "--no-access-log",
    ]
    with ExitStack() as stack:
        server, script = (
            stack.enter_context(running_server()),
            Path(stack.enter_context(tempfile.TemporaryDirectory()), "seeds.lua"),
        )
        script.write_text(_SEEDING)
        stack.enter_context(running(rivals, python, cwd=ROOT))
        stack.enter_context(running(["Rscript", str(ROOT / "benchmarks/rival.R"), str(r)], r))
        heading("law", "n", "against", "ours, req/s", "theirs, req/s", "ratio (range)")
        for (name, query), n in itertools.product(QUERIES.items(), (100, 7500, 10**6)):
            urls = {
                "ours": f"{server.url}/v1/sample/{name}?{query}&",
                "bare": f"http://127.0.0.1:{python}/bare/{name}?",
            }
            if name == "gamma":
                urls |= {
                    "usual": f"http://127.0.0.1:{python}/usual/gamma?",
                    "plumber": f"http://127.0.0.1:{r}/gamma?",
                }
            for url in urls.values():
                httpx.get(f"{url}n=100&seed=1", timeout=60).raise_for_status()
            rates = np.array([[per_second(url, n, script) for url in urls.values()] for _ in range(ROUNDS)]).T
            for rival, theirs in zip(list(urls)[1:], rates[1:], strict=True):
                row(
                    name,
                    f"{n:,}",
                    rival,
                    f"{np.median(rates[0]):,.1f}",
                    f"{np.median(theirs):,.1f}",
                    with_spread(rates[0] / theirs),
                )
