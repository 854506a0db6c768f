"""The set-up of each `scipy.NAME` at its example's parameters, once scipy.stats has been imported."""

import statistics
import time

import variates
from benchmarks.measure import heading, row
from variates.distributions.scipy_laws.shapes import SHAPES
from variates.runtime.caching import SETUP

GOAL_SECONDS = 0.5


def first_sample_seconds(name: str) -> float:
    """Processor time for the table, 100 draws and their report."""
    SETUP.clear()
    started = time.process_time()
    variates.sample(f"scipy.{name}", SHAPES[name], seed=1)
    return time.process_time() - started


def main() -> None:
    for name in ("norm", "poisson", "binom"):  # loads scipy.stats and the kernels
        first_sample_seconds(name)
    seconds = {name: first_sample_seconds(name) for name in SHAPES}
    quick = sum(each < GOAL_SECONDS for each in seconds.values())
    median = statistics.median(seconds.values())
    print(f"{quick} of {len(seconds)} take under {GOAL_SECONDS} s. The median is {median:.3f} s.\n")
    heading("slowest", "seconds")
    for name in sorted(seconds, key=seconds.__getitem__, reverse=True)[:5]:
        row(name, f"{seconds[name]:.2f}")
