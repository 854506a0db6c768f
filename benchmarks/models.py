"""A model beside numpy by hand and its peers, in processor time.

chaospy and probabilit join in if installed.
"""

import subprocess
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
from scipy import stats
from scipy.stats import qmc, sampling

import variates
from benchmarks.measure import heading, in_turns, rounded, row
from variates.runtime.caching import SETUP

N = 10**6
MODEL = """
a ~ normal(10, 2)
b ~ lognormal(1, 0.5)
c ~ gamma(3, 0.5)
d ~ pert(100, 200, 500)
f ~ triangular(1, 2, 5)
g ~ poisson(4)
y = a * b + c * g - d / f
spearman(a, b) = 0.6
"""
R = 2 * np.sin(np.pi * 0.6 / 6)
LAWS = [
    stats.norm(10, 2),
    stats.lognorm(0.5, scale=np.e),
    stats.gamma(3, scale=2),
    stats.beta(2, 4, 100, 400),
    stats.triang(0.25, 1, 4),
    stats.poisson(4),
]
_TO_PARQUET = """
import os, sys, time, variates
from benchmarks.measure import mebibytes
def write(n):
    with open(os.devnull, "wb") as file:
        file.writelines(variates.model_bytes(sys.argv[1], n=n, seed=1, format="parquet"))
write(1000)
start = time.process_time()
write(int(sys.argv[2]))
print(time.process_time() - start, mebibytes(os.getpid(), "VmHWM"))
"""


def _figure(a: Any, b: Any, c: Any, d: Any, f: Any, g: Any) -> Any:
    return a * b + c * g - d / f


def _ours(text: str = MODEL, **fields: Any) -> object:
    SETUP.clear()  # so that tables and ranks are built within the time
    return variates.model(text, n=N, seed=1, include=["draws"], **fields)


def _by_hand() -> object:
    random = np.random.default_rng(1)
    z = random.standard_normal((2, N))
    b = np.exp(1 + 0.5 * (R * z[0] + np.sqrt(1 - R * R) * z[1]))
    return _figure(
        10 + 2 * z[0],
        b,
        random.gamma(3, 2, N),
        100 + 400 * random.beta(2, 4, N),
        random.triangular(1, 2, 5, N),
        random.poisson(4, N),
    )


def _hypercube_by_scipy() -> object:
    """It is spared the correlation, and its Poisson is a table too."""
    u = qmc.LatinHypercube(6, rng=1).random(N).T
    tables = [sampling.NumericalInversePolynomial(law, center=law.median()) for law in LAWS[:5]]
    tables.append(sampling.DiscreteGuideTable(LAWS[5].pmf(np.arange(60))))
    return _figure(*(table.ppf(column) for table, column in zip(tables, u, strict=True)))


def _chaospy() -> object:
    peer = import_module("chaospy")
    pair = peer.Nataf(peer.J(peer.Normal(10, 2), peer.LogNormal(1, 0.5)), [[1, R], [R, 1]])
    rest = peer.J(peer.Gamma(3, 2), peer.PERT(100, 200, 500), peer.Triangle(1, 2, 5))
    return _figure(
        *pair.sample(N), *rest.sample(N), np.random.default_rng(1).poisson(4, N)
    )  # it has no Poisson


def _probabilit() -> object:
    law = import_module("probabilit.modeling").Distribution
    columns = [law(each.dist.name, *each.args, **each.kwds) for each in LAWS]
    figure = _figure(*columns)
    figure.correlate(*columns[:2], corr_mat=np.array([[1, 0.6], [0.6, 1]]))
    return figure.sample(N, random_state=1)


def _by_row() -> None:
    random = np.random.default_rng(1)
    u, v = random.random(N), random.uniform(1, 10, N)
    rivals: dict[str, Callable[[], object]] = {
        "gamma(v, 1)": lambda: stats.gamma.ppf(u, v),
        "beta(v, 3)": lambda: stats.beta.ppf(u, v, 3),
        "pert(0, v, 11)": lambda: stats.beta.ppf(u, 1 + 4 * v / 11, 5 - 4 * v / 11, 0, 11),
        "student_t(v)": lambda: stats.t.ppf(u, v),
        "poisson(v)": lambda: stats.poisson.ppf(u, v),
        "binomial(20, v / 11)": lambda: stats.binom.ppf(u, 20, v / 11),
        "normal(v, 2)": lambda: stats.norm.ppf(u, v, 2),
    }
    heading(
        "by row, for v from 1 to 10", "ns a row, with v and the uniforms", "times as fast as scipy's `ppf`"
    )
    for law, rival in rivals.items():
        ours, theirs = in_turns([lambda law=law: _ours(f"v ~ uniform(1, 10)\nx ~ {law}"), rival], 3)
        row(f"`{law}`", rounded(ours * 1e9 / N), rounded(theirs / ours))


def main() -> None:
    tasks = {"variates": _ours, "numpy by hand": _by_hand}
    tasks |= {
        name: task
        for name, task in {"chaospy": _chaospy, "probabilit": _probabilit}.items()
        if find_spec(name)
    }
    tasks |= {
        "variates, Latin hypercube": lambda: _ours(design="latin_hypercube"),
        "scipy's `qmc` and tables": _hypercube_by_scipy,
    }
    tasks["variates, Sobol"] = lambda: _ours(design="sobol")
    times = in_turns(list(tasks.values()), 3)
    heading("10^6 rows", "ms", "times as fast as numpy")
    for name, time in zip(tasks, times, strict=True):
        row(name, rounded(time * 1000), rounded(times[1] / time))
    print()
    _by_row()
    print()
    heading("rows to Parquet", "seconds", "peak MiB")
    for power in (7, 8):
        output = subprocess.check_output(
            [sys.executable, "-c", _TO_PARQUET, MODEL, str(10**power)], text=True
        )
        row(f"10^{power}", *(rounded(float(each)) for each in output.split()))
