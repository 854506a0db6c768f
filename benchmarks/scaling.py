"""How time grows with n, and the memory that a long stream takes."""

import os
import subprocess
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import heading, mebibytes, row, seconds
from tests.support.servers import running_server

GAMMA = "/v1/sample/gamma?shape=10&rate=4&seed=1"


def fetch(url: str) -> None:
    subprocess.run(["curl", "-sSf", "-o", os.devnull, url], check=True)


def main() -> None:
    with running_server() as server:
        url, process = server.url + GAMMA, server.process.pid
        fetch(f"{url}&n=100")
        heading("10^8 draws as", "seconds", "extra peak memory, MiB")
        for label, query in (
            ("npy", "format=npy"),
            ("csv", "format=csv"),
            ("a summary alone", "include=summary"),
        ):
            before = mebibytes(process)
            Path(f"/proc/{process}/clear_refs").write_text("5")  # resets the peak
            taken = seconds(partial(fetch, f"{url}&n=100000000&{query}"))
            row(label, f"{taken:.1f}", f"{mebibytes(process, 'VmHWM') - before:.1f}")
        print()
        heading("n", "default report, s", "per n log n, against the first")
        sizes = (10**5, 10**6, 10**7)
        command = ["curl", "-sSf", "-o", os.devnull, "-w", "%{time_total}"]
        times = np.median(
            [[float(subprocess.check_output([*command, f"{url}&n={n}"])) for n in sizes] for _ in range(5)],
            axis=0,
        )
        costs = times / (np.array(sizes) * np.log(sizes))
        for n, taken, cost in zip(sizes, times, costs / costs[0], strict=True):
            row(f"{n:,}", f"{taken:.3f}", f"{cost:.2f}")
