"""Timing, memory and tables."""

import re
import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np


def seconds(task: Callable[[], object]) -> float:
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def median_seconds(task: Callable[[], object], repeats: int) -> float:
    return statistics.median(seconds(task) for _ in range(repeats))


def in_turns(tasks: Sequence[Callable[[], object]], rounds: int, calls: int = 1) -> np.ndarray:
    """Each task's median processor time for one call. Taking turns shares out the machine's noise."""

    def turn(task: Callable[[], object]) -> float:
        if calls > 1:
            task()  # the turn before may have emptied a cache
        start = time.thread_time()
        for _ in range(calls):
            task()
        return (time.thread_time() - start) / calls

    return np.median([[turn(task) for task in tasks] for _ in range(rounds + 1)][1:], axis=0)


def rounded(value: float) -> str:
    """To two figures, which is all that a shared machine can repeat."""
    value = float(f"{value:.2g}")
    return f"{value:,.0f}" if value >= 10 else f"{value:#.2g}"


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
