"""The time and the memory that very large samples take over HTTP."""

import statistics
from pathlib import Path

from benchmarks.measure import heading, mebibytes, rounded, row
from benchmarks.traffic import QUERIES, fetching_seconds
from tests.support.servers import running_server

# The streams go first, since they could hide in the memory that a large report leaves behind.
REQUESTS = (
    ("npy", 8, "format=npy"),
    ("csv", 8, "format=csv"),
    ("A summary alone", 8, "include=summary"),
    *(("The default report", power, "") for power in (5, 6, 7)),
)


def main() -> None:
    with running_server() as server:
        url, process = f"{server.url}/v1/sample/gamma?{QUERIES['gamma']}&seed=1", server.process.pid
        fetching_seconds(f"{url}&n=7500")
        heading("gamma draws as", "n", "seconds", "ns a draw", "extra peak memory, MiB")
        for label, power, query in REQUESTS:
            before, request = mebibytes(process), f"{url}&n={10**power}&{query}"
            Path(f"/proc/{process}/clear_refs").write_text("5")  # resets the peak
            taken = statistics.median(fetching_seconds(request) for _ in range(1 if power == 8 else 3))
            memory = mebibytes(process, "VmHWM") - before
            row(label, f"10^{power}", rounded(taken), rounded(taken * 10 ** (9 - power)), f"{memory:.0f}")
