"""The public Python calls beside `default_rng(seed).LAW(…)`, on one thread. Both sides seed at each call."""

import itertools
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean

import numpy as np
from numpy.random import default_rng

import variates
from benchmarks.measure import heading, in_turns, rounded, row
from tests.support.cases import LAWS, outside_sampler
from variates.arrays import Json
from variates.runtime.caching import SETUP

SIZES = (100, 1000, 7500, 10**6)
# Our parameters, and numpy's method with its arguments.
COMMON = {
    "beta": ({"a": 2, "b": 5}, "beta", (2, 5)),
    "binomial": ({"trials": 20, "p": 0.3}, "binomial", (20, 0.3)),
    "chi_square": ({"df": 5}, "chisquare", (5,)),
    "discrete_uniform": ({"lower": 1, "upper": 6}, "integers", (1, 7)),
    "exponential": ({"rate": 2}, "exponential", (0.5,)),
    "gamma": ({"shape": 10, "rate": 4}, "gamma", (10, 0.25)),
    "lognormal": ({"meanlog": 0, "sdlog": 1}, "lognormal", (0, 1)),
    "normal": ({"mean": 0, "sd": 1}, "normal", (0, 1)),
    "poisson": ({"mean": 12}, "poisson", (12,)),
    "student_t": ({"df": 5}, "standard_t", (5,)),
    "uniform": ({"lower": -3, "upper": 9}, "uniform", (-3, 9)),
    "weibull": ({"shape": 1.5}, "weibull", (1.5,)),
}
CALLS = ("`variates.sample`", "The same, with new parameters", "`law.sample`")
_SEEDS = itertools.count()


def sample(name: str, params: Json, n: int) -> None:
    variates.sample(name, params, n=n, seed=next(_SEEDS), include=["draws"])


def sample_anew(name: str, params: Json, n: int) -> None:
    SETUP.clear()
    sample(name, params, n)


def common_times(name: str, n: int) -> np.ndarray:
    """Seconds for each of `CALLS`, and last for numpy."""
    params, method, arguments = COMMON[name]
    law, theirs = variates.law(name, params), getattr(np.random.Generator, method)
    tasks: list[Callable[[], object]] = [
        partial(sample, name, params, n),
        partial(sample_anew, name, params, n),
        lambda: law.sample(n, next(_SEEDS)),
        lambda: theirs(default_rng(next(_SEEDS)), *arguments, n),
    ]
    return in_turns(tasks, rounds=7 if n == 10**6 else 15, calls=max(10**5 // (n + 4000), 1))


def show_common() -> None:
    times = np.array([[common_times(name, n) for n in SIZES] for name in COMMON])
    gains, sizes = times[..., -1:] / times[..., :-1], [f"n = {n:,}" for n in SIZES]
    heading("speed-up: geometric mean (slowest law)", *sizes)
    for call, by_size in zip(CALLS, gains.T, strict=True):
        row(call, *(f"{geometric_mean(laws):.2f} ({laws.min():.2f})" for laws in by_size))
    print()
    heading("`variates.sample`", *sizes, "ns a draw, of 10^6", "numpy's")
    for name, gain, (*_, million) in zip(COMMON, gains[..., 0], times, strict=True):
        row(name, *map(rounded, gain), *map(rounded, 1e3 * million[[0, -1]]))


def show_all() -> None:
    """A million values of each law's example. scipy is slow enough to be judged on a tenth of that."""
    gains: dict[str, dict[str, float]] = {"numpy": {}, "scipy": {}}
    for name, law in LAWS.items():
        theirs, library = outside_sampler(name, law.example, default_rng(1))
        if theirs:
            width = variates.law(name, law.example).sample(1).size
            n = (10**6 if library == "numpy" else 10**5) // width
            own, other = in_turns([partial(sample, name, law.example, n), partial(theirs, n)], rounds=3)
            gains[library][name] = other / own
    heading("every law, beside", "laws", "geometric mean", "the slowest three")
    for library, gain in gains.items():
        slowest = ", ".join(f"{name} {gain[name]:.1f}" for name in sorted(gain, key=gain.__getitem__)[:3])
        row(library, len(gain), f"{geometric_mean(gain.values()):.1f}", slowest)


def main() -> None:
    show_common()
    print()
    show_all()
