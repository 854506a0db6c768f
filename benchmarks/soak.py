"""Whether memory creeps up over ten minutes of ever-changing parameters and formulas."""

import os

import uvloop

from benchmarks.load import changing, crowd, statuses
from benchmarks.measure import heading, mebibytes, row
from tests.support.servers import running_server


def main() -> None:
    with running_server() as server:
        heading("minute", "requests", "memory, MiB")
        for minute in range(1, int(os.environ.get("MINUTES", 10)) + 1):
            results = uvloop.run(crowd(server.port, changing, 4, 60 + minute / 1000))  # the duration seeds it
            row(minute, statuses(results), f"{mebibytes(server.process.pid):.0f}")
