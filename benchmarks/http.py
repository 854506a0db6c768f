"""Our default report beside the quickest endpoint that gives the draws alone, with one worker each."""

import numpy as np

from benchmarks.measure import heading, rounded, row, with_spread
from benchmarks.traffic import QUERIES, SIZE_HEADINGS, SIZES, python_rivals, rates
from tests.support.servers import running_server


def main() -> None:
    with running_server() as server, python_rivals() as rivals:
        heading("speed against the bare endpoint (range)", *SIZE_HEADINGS)
        for name, query in QUERIES.items():
            urls = (f"{server.url}/v1/sample/{name}?{query}&", f"{rivals}/bare/{name}?")
            by_size = [rates(urls, n, rounds=5 if name == "gamma" else 3) for n in SIZES]
            row(name, *(with_spread(ours / theirs) for ours, theirs in by_size))
            if name == "gamma":
                own_rates = [rounded(np.median(ours)) for ours, _ in by_size]
        row("Our gamma requests a second", *own_rates)
