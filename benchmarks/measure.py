"""Timing, memory and tables."""

import re
import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path


def seconds(task: Callable[[], object]) -> float:
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def median_seconds(task: Callable[[], object], repeats: int) -> float:
    return statistics.median(seconds(task) for _ in range(repeats))


def with_spread(values: Sequence[float]) -> str:
    return f"{statistics.median(values):.2f} ({min(values):.2f}–{max(values):.2f})"


def mebibytes(process: int, measure: str = "VmRSS") -> float:
    """VmRSS is the memory in use, and VmHWM its peak."""
    return int(re.findall(rf"{measure}:\s+(\d+)", Path(f"/proc/{process}/status").read_text())[0]) / 1024


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def heading(*names: str) -> None:
    row(*names)
    print("|---" * len(names) + "|")
