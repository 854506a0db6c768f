"""How long a law takes to find from its percentiles. Each is new, so that no cache answers."""

import statistics

import numpy as np

import variates
from benchmarks.measure import heading, rounded, row, seconds

ROUNDS = 30
LAWS = {
    **{
        name: {"p5": 2, "p95": 9}
        for name in ("normal", "lognormal", "gamma", "weibull", "uniform", "logistic")
    },
    "beta": {"p5": 0.1, "p95": 0.6},
    "exponential": {"p95": 9},
    **{name: {"p5": 2, "p50": 5, "p95": 9} for name in ("triangular", "pert")},
}


def main() -> None:
    rng = np.random.default_rng(0)
    heading("law", "median, ms", "slowest, ms", "times as long as by its parameters")
    for name, figures in LAWS.items():
        solving, plain = [], []
        for _ in range(ROUNDS + 1):
            moved = {key: value * rng.uniform(0.95, 1.05) for key, value in figures.items()}
            solving.append(seconds(lambda name=name, moved=moved: variates.sample(name, moved)))
            params = {
                key: value * 1.001 for key, value in variates.law(name, moved).request["params"].items()
            }
            plain.append(seconds(lambda name=name, params=params: variates.sample(name, params)))
        usual = statistics.median(solving[1:])
        row(name, *map(rounded, (1e3 * usual, 1e3 * max(solving[1:]), usual / statistics.median(plain[1:]))))
