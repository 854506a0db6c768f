"""The default candidates on 1,000 values, and paths beside numpy by hand, in processor time."""

from functools import partial

import numpy as np

import variates
from benchmarks.measure import heading, in_turns, rounded, row

_PATHS, _STEPS = 10_000, 252


def _walks() -> np.ndarray:
    return np.random.default_rng(1).normal(0.05 / _STEPS, 0.2 / _STEPS**0.5, (_PATHS, _STEPS)).cumsum(axis=1)


def main() -> None:
    heading("1,000 values from", "seconds to fit")
    for law in ("gamma(2, 1)", "beta(2, 5)", "student_t(4)", "poisson(3)"):
        row(law, rounded(in_turns([partial(variates.fit, variates.sample(law, n=1000, seed=1).draws)], 3)[0]))
    print()
    heading("10^4 paths of 252 steps", "ms", "times as fast as numpy")
    for name, rival in {
        "brownian_motion": _walks,
        "geometric_brownian_motion": lambda: np.exp(_walks()),
    }.items():
        fields = {
            "drift": 0.05,
            "volatility": 0.2,
            "steps": _STEPS,
            "n": _PATHS,
            "seed": 1,
            "include": ["draws"],
        }
        ours, theirs = in_turns([partial(variates.sample, name, **fields), rival], 7)
        row(name, rounded(ours * 1000), rounded(theirs / ours))
