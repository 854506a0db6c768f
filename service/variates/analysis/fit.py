"""Tests of fit: Kolmogorov–Smirnov, chi-square, and either of them through a vector law's views."""

from functools import partial
from typing import TypeAlias

import numpy as np
from scipy import special

from variates.analysis.kolmogorov import cdf_and_sf, distance
from variates.analysis.selection import Selection
from variates.arrays import Array, ArrayFunction, Json
from variates.compiler import Kernel
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector
from variates.runtime import work
from variates.runtime.caching import SETUP

SMALLEST_EXPECTED = 5.0
Counter: TypeAlias = ArrayFunction  # how many draws are at or below each point


def counter_of(ordered: Array) -> Counter:
    return lambda points: ordered.searchsorted(points, "right")


def _is_coarse(ordered: Array, lower: float, upper: float) -> bool:
    ties = 0
    for i in range(ordered.size - 1):
        ties += ordered[i] == ordered[i + 1]
    return bool(ties > 0 or ordered[0] <= lower or ordered[ordered.size - 1] >= upper)


_is_coarse_kernel = Kernel(_is_coarse)


def selected_fit(selection: Selection, law: Univariate) -> Json | None:
    """None where rounding plays a part, which needs the whole sample."""
    if _is_coarse_kernel(selection.values, *map(float, law.support)):
        return None
    n = selection.n
    return _kolmogorov_result(n, distance(selection.values, law.cdf_of_sorted, among=(selection.ranks, n)))


def kolmogorov_smirnov(ordered: Array, law: Univariate, blur: ArrayFunction | None = None) -> Json:
    if blur or law.kind == "mixed" or _is_coarse_kernel(ordered, *map(float, law.support)):
        # Draws that round to one double, as tiny gammas do to 0, are no fault of the sample.
        def reach(x: Array) -> Array:
            return law.rounding(x) + (blur(x) if blur else 0.0)

        statistic = distance(ordered, lambda x: law.cdf(x + reach(x)), lambda x: law.cdf(x - reach(x)))
    else:
        statistic = distance(ordered, law.cdf_of_sorted)
    return _kolmogorov_result(ordered.size, statistic)


def _kolmogorov_result(n: int, statistic: float) -> Json:
    return {"test": "kolmogorov_smirnov", "statistic": statistic, "p_value": cdf_and_sf(n, statistic)[1]}


def pooled_cells(law: Univariate, n: int) -> tuple[Array, Array]:
    """Where each cell but the last ends, and the probability of each. None expects under five draws."""
    return SETUP.get((law, "cells", n), lambda: _pool(law, n))


def _pool(law: Univariate, n: int) -> tuple[Array, Array]:
    least = SMALLEST_EXPECTED / n
    if least > 0.5:
        return np.empty(0), np.ones(1)
    tails = np.geomspace(least, 0.5, 12)
    even = np.linspace(0, 1, int(min(max(2 * n**0.4, 20), 500)) + 1)[1:-1]
    ends = np.unique(law.quantile(np.concatenate([tails, even, 1 - tails])))
    atoms = law.atoms()
    if atoms is not None and atoms.size <= 500:
        ends = atoms
    elif law.whole_numbers and ends[-1] - ends[0] <= 200:
        ends = np.arange(ends[0], ends[-1] + 1)
    else:
        ends = np.union1d(ends, ends[-1] - 1)
    kept, masses, reached = [], [], 0.0
    for end, below, above in zip(ends.tolist(), law.cdf(ends).tolist(), law.sf(ends).tolist(), strict=True):
        if below - reached >= least * (1 - 1e-12) and above >= least * (1 - 1e-12):
            kept.append(end)
            masses.append(below - reached)
            reached = below
    return np.array(kept), np.array([*masses, 1 - reached])


def _pearson(at_most: Array, n: int, masses: Array) -> float:
    total, before = 0.0, 0
    for i in range(masses.size):
        reached = at_most[i] if i < at_most.size else n
        gap = reached - before - n * masses[i]
        total, before = total + gap * gap / (n * masses[i]), reached
    return total


_pearson_kernel = Kernel(_pearson)


def chi_square_test(at_most: Counter, n: int, law: Univariate) -> Json | None:
    ends, masses = pooled_cells(law, n)
    if not ends.size:
        return None
    statistic = float(_pearson_kernel(at_most(ends), n, masses))
    p_value = float(special.chdtrc(ends.size, statistic))
    return {"test": "chi_square", "statistic": statistic, "p_value": p_value, "degrees_of_freedom": ends.size}


def univariate_fit(ordered: Array, law: Univariate, blur: ArrayFunction | None = None) -> Json | None:
    if law.kind == "discrete":
        return chi_square_test(counter_of(ordered), ordered.size, law)
    return kolmogorov_smirnov(ordered, law, blur) if ordered.size > 1 else None


def vector_fit(rows: Array, law: Vector) -> Json | None:
    """The worst view's test, with its p-value multiplied by the number of views (Bonferroni)."""
    results = []
    # Heavy tails make the largest rows no guide to the rounding of ordinary ones.
    error = np.spacing(np.median(np.abs(rows[:100]).max(axis=1)))
    for view in law.views:
        work.checkpoint()
        blur = None if view.exact else partial(view.blur, error=error)
        if result := univariate_fit(np.sort(view.project(rows)), view.law, blur):
            results.append((result, view.name))
    if not results:
        return None
    worst, name = min(results, key=lambda pair: pair[0]["p_value"])
    return worst | {
        "test": f"{worst['test']}_bonferroni",
        "p_value": min(worst["p_value"] * len(results), 1.0),
        "views": len(results),
        "worst_view": name,
    }
