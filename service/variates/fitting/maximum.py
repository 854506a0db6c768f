"""The likelihood's highest point, and the standard errors that its curvature gives."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy import optimize

from variates.arrays import Array
from variates.fitting.likelihood import Likelihood

_STARTS, _RESTARTS, _SETTLED = 2, 4, 1e-7
_NEAR, _FAR = 0.01, 0.5  # losses of log-likelihood over which the curvature is measured


class Maximum(NamedTuple):
    point: Array
    log_likelihood: float
    has_converged: bool


def _descended(
    likelihood: Likelihood, start: Array, size: float, tolerance: float
) -> optimize.OptimizeResult:
    """Nelder and Mead's method needs no slope, so the edge of a law's support does not stop it."""
    start = start.clip(*np.array(likelihood.bounds).T)
    inward = np.where(start + size < np.array(likelihood.bounds)[:, 1], size, -size)
    options = {
        "initial_simplex": np.vstack([start, start + np.diag(inward)]),
        "xatol": tolerance,
        "fatol": tolerance / 100,
    }
    return optimize.minimize(
        likelihood.loss,
        start,
        method="Nelder-Mead",
        bounds=likelihood.bounds,
        options=options | {"maxfev": 400 * start.size},
    )


def maximum_of(likelihood: Likelihood) -> Maximum | None:
    """None if no law of the family can give the data."""
    tried = sorted(
        ((likelihood.loss(start), start) for start in likelihood.starts()), key=lambda pair: pair[0]
    )
    starts = [start for loss, start in tried[:_STARTS] if loss < math.inf]
    if not starts or not starts[0].size:
        return Maximum(starts[0], -tried[0][0], True) if starts else None
    best = min((_descended(likelihood, start, 0.3, 1e-2) for start in starts), key=lambda found: found.fun)
    for _ in range(
        _RESTARTS
    ):  # a simplex can collapse short of the top, so it must come back to the same place
        before, best = best.fun, _descended(likelihood, best.x, 0.02, 1e-7)
        if before - best.fun < _SETTLED * max(1, likelihood.data.everything.size / 1e3):
            return Maximum(best.x, -best.fun, True)
    return Maximum(best.x, -best.fun, False)


def _step_losing(likelihood: Likelihood, top: Maximum, direction: Array, wanted: float) -> Array:
    step = 1e-3 * direction
    for _ in range(12):
        lost = (
            likelihood.loss(top.point + step) + likelihood.loss(top.point - step)
        ) / 2 + top.log_likelihood
        if wanted / 2 < lost < 2 * wanted:
            return step
        step = step * (min(math.sqrt(wanted / lost), 30) if 0 < lost < math.inf else 30 if lost <= 0 else 0.1)
    return step * math.nan


def _covariance(likelihood: Likelihood, top: Maximum, directions: Array, wanted: float) -> Array:
    steps = np.array([_step_losing(likelihood, top, each, wanted) for each in directions])
    if np.isnan(steps).any():
        return np.full(steps.shape, np.nan)

    def bend(step: Array) -> float:
        return likelihood.loss(top.point + step) + likelihood.loss(top.point - step) + 2 * top.log_likelihood

    curvature = np.diag([bend(step) for step in steps])
    for i, j in itertools.combinations(range(len(steps)), 2):
        curvature[i, j] = curvature[j, i] = (bend(steps[i] + steps[j]) - bend(steps[i] - steps[j])) / 4
    if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature)[0] <= 1e-9 * wanted:
        return np.full(steps.shape, np.nan)
    return np.asarray(steps.T @ np.linalg.solve(curvature, steps))


def standard_errors(likelihood: Likelihood, top: Maximum) -> dict[str, float] | None:
    """From the observed information. None where the top is at an edge, or is flat."""
    names, size = [each.name for each in likelihood.free], top.point.size
    if not size:
        return {}
    near = _covariance(likelihood, top, np.eye(size), _NEAR)
    if not np.isfinite(near).all():
        return None
    # Along the ridge of two tied parameters, that is too rough; and at a kink, such as a Laplace's, it
    # is wrong.
    axes = np.linalg.cholesky(near).T
    near, far = (_covariance(likelihood, top, axes, wanted) for wanted in (_NEAR, _FAR))
    covariance = far if np.isnan(near).any() or np.any(np.diag(far) > 1.5 * np.diag(near)) else near
    if np.isnan(covariance).any():
        return None

    def values(point: Array) -> Array:
        params = likelihood.params(point)
        return np.array([params[name] for name in names])

    slopes = (
        np.array([values(top.point + step) - values(top.point - step) for step in 1e-5 * np.eye(size)]) / 2e-5
    )
    return {
        name: math.hypot(*row)
        for name, row in zip(names, slopes.T @ np.linalg.cholesky(covariance), strict=True)
    }
