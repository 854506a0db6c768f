"""Tests of fit that allow for the estimates.

The data are counted in cells. Whatever part of the counts' departure a small change of the parameters
could explain is
projected out (Dzhaparidze and Nikulin, 1974), so what is left does not depend on how they were estimated.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy import special

from variates.arrays import Array, Json
from variates.distributions.base.univariate import Univariate
from variates.fitting.likelihood import NO_LAW, Likelihood

_SIMULATIONS, _MOST_CELLS, _FEWEST_VALUES = 1999, 60, 8
_FEW_VALUES, _TRIES_FOR_FEW = 100, 10
_EVENTS_IN_A_CELL = 10


def _unexplained(likelihood: Likelihood, point: Array, expected: Callable[[Univariate], Array]) -> Array:
    """An orthonormal basis of the scaled departures that no change of the parameters gives."""
    own, slopes = expected(likelihood.law(point)), []
    for step in 1e-5 * np.eye(point.size):
        for moved in (point + step, point - step):
            with suppress(*NO_LAW):
                if (slope := (expected(likelihood.law(moved)) - own) / np.sqrt(own)).any() and np.isfinite(
                    slope
                ).all():
                    slopes.append(slope / np.linalg.norm(slope))
                    break
    return np.linalg.svd(np.reshape(slopes, (-1, own.size)))[2][len(slopes) :]


def _of_whole_data(likelihood: Likelihood, point: Array) -> Json | None:
    law, data = likelihood.law(point), likelihood.data.everything
    count = int(np.clip(data.size // 2, 10, _MOST_CELLS))
    ends = np.unique(law.quantile(np.sin(np.pi / 2 * np.arange(1, count) / count) ** 2))
    ends = ends[law.sf(ends) > 1e-9]
    ends = ends[np.diff(law.cdf(ends), prepend=0) > 1e-9]

    def masses(law: Univariate) -> Array:
        return np.diff(law.cdf(ends), prepend=0, append=1)

    own, basis = masses(law), _unexplained(likelihood, point, masses)
    if len(basis) < 2:
        return None
    seen = np.diff(data.searchsorted(ends, "right"), prepend=0, append=data.size)
    tries = _SIMULATIONS * (_TRIES_FOR_FEW if data.size < _FEW_VALUES else 1)
    counts = np.vstack([seen, np.random.default_rng(0).multinomial(data.size, own, tries)])
    scaled = (counts - data.size * own) / np.sqrt(data.size * own)
    explained = scaled - (left := scaled @ basis.T @ basis)
    # In a small sample the two parts are not independent, so those that would give the same estimates
    # are kept.
    alike = np.argsort(np.square(explained - explained[0]).sum(axis=1), kind="stable")[: _SIMULATIONS + 1]
    departures = left[alike] * np.sqrt(own)
    below = own.cumsum()[:-1]
    statistics = np.square(departures.cumsum(axis=1)[:, :-1]) @ (
        (own[:-1] + own[1:]) / 2 / (below * (1 - below))
    )
    p_value = np.mean(statistics >= statistics[0] * (1 - 1e-9))
    return {"test": "anderson_darling", "statistic": float(statistics[0]), "p_value": float(p_value)}


def _of_censored_data(likelihood: Likelihood, point: Array) -> Json | None:
    """Events beside the hazard that was run in each stretch of time (Hjort, 1990)."""
    law, (exact, _, everything) = likelihood.law(point), likelihood.data
    count = int(min(exact.counts.sum() // _EVENTS_IN_A_CELL, 20))
    if count <= point.size:
        return None

    def hazard_run(law: Univariate, ends: Array) -> Array:
        """By all the data together, up to each end."""
        ended = everything.searchsorted(ends, "right")
        totals = np.append(0, -np.log(law.sf(everything)).cumsum())
        return np.asarray(totals[ended] - (everything.size - ended) * np.log(law.sf(ends)))

    run = hazard_run(law, everything)
    ends = np.unique(np.interp(run[-1] * np.arange(1, count + 1) / count, run, everything))
    ends[-1] = everything[-1]

    def expected(law: Univariate) -> Array:
        return np.diff(hazard_run(law, ends), prepend=0)

    own = expected(law)
    if not np.all((own > 0) & (own < np.inf)) or not len(basis := _unexplained(likelihood, point, expected)):
        return None
    seen = np.bincount(ends.searchsorted(exact.values), exact.counts, ends.size)
    statistic = float(np.square(basis @ ((seen - own) / np.sqrt(own))).sum())
    return {
        "test": "chi_square",
        "statistic": statistic,
        "p_value": float(special.chdtrc(len(basis), statistic)),
        "degrees_of_freedom": len(basis),
    }


def goodness_of(likelihood: Likelihood, point: Array) -> Json | None:
    """None where there are too few data, or too few likely values."""
    if likelihood.data.everything.size < _FEWEST_VALUES:
        return None
    if not likelihood.data.censored.values.size:
        return _of_whole_data(likelihood, point)
    return _of_censored_data(likelihood, point) if likelihood.family.kind == "continuous" else None
