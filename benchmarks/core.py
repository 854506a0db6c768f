"""A million draws of each law's example, beside numpy, or scipy where numpy lacks the law.

Our time includes validation, the law's tables and seeding. The two sides take turns.
"""

import statistics
from functools import partial

import numpy as np

from benchmarks.measure import heading, row, seconds, with_spread
from tests.support.calls import draws_of
from tests.support.cases import LAWS, outside_sampler
from variates.arrays import Json
from variates.caching import SETUP

N, ROUNDS = 10**6, 7


def ours(name: str, params: Json) -> None:
    SETUP.clear()
    draws_of(name, params, n=N)


def main() -> None:
    heading("law", "against", "ours, ns", "theirs, ns", "speed-up (range)")
    beside_numpy = {}
    for name, law in LAWS.items():
        theirs, library = outside_sampler(name, law.example, np.random.default_rng(1))
        tasks = [partial(ours, name, law.example), partial(theirs or int, N)]
        own, other = np.array([[seconds(task) for task in tasks] for _ in range(ROUNDS + 1)][1:]).T
        figures = (f"{1e9 * np.median(other) / N:.1f}", with_spread(other / own)) if theirs else ("", "")
        row(name, library or "", f"{1e9 * np.median(own) / N:.1f}", *figures)
        if library == "numpy":
            beside_numpy[name] = np.median(other / own)
    slowest = min(beside_numpy, key=beside_numpy.__getitem__)
    print(
        f"\nOver the {len(beside_numpy)} laws shared with numpy, the geometric mean is "
        f"{statistics.geometric_mean(beside_numpy.values()):.2f}."
    )
    print(f"The lowest is {slowest}, at {beside_numpy[slowest]:.2f}.")
