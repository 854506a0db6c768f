"""Our default report of a gamma beside endpoints that give a report too, with one worker each."""

import numpy as np

from benchmarks.measure import heading, rounded, row
from benchmarks.traffic import QUERIES, SIZE_HEADINGS, SIZES, python_rivals, rates
from tests.support.servers import ROOT, free_port, running, running_server


def main() -> None:
    port = free_port()
    with (
        running_server() as server,
        python_rivals() as python,
        running(["Rscript", str(ROOT / "benchmarks/rival.R"), str(port)], port) as r,
    ):
        urls = (
            f"{server.url}/v1/sample/gamma?{QUERIES['gamma']}&",
            f"{python}/usual/gamma?",
            f"{r.url}/gamma?",
        )
        by_size = np.array([rates(urls, n, rounds=3) for n in SIZES])
    heading("speed against", *SIZE_HEADINGS)
    for place, rival in enumerate(("FastAPI and scipy", "R and plumber"), 1):
        row(rival, *map(rounded, np.median(by_size[:, 0] / by_size[:, place], axis=1)))
