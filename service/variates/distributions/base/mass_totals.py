"""Sums over the integers: term by term, or by quadrature where the terms are many and smooth."""

import math
from collections.abc import Iterable

import numpy as np

from variates.arrays import ArrayFunction
from variates.errors import InvalidRequest
from variates.methods.tables import MassTable
from variates.numerics.quadrature import NoMass, Quadrature
from variates.numerics.special import log_sum
from variates.numerics.survey import InfiniteMass
from variates.runtime import work

MOST_LISTED = 2**20
_NEGLIGIBLE_SHARE = math.log(1e-13)
# Runs of successive integers, ever further past the end of a list.
_BEYOND = 2.0 ** np.arange(1, 52)[:, None] + np.arange(1000)


class TooManyTerms(InvalidRequest):
    code = "not_integrable"

    def __init__(self) -> None:
        super().__init__(
            "The masses may jump from one integer to the next, so each must be summed, and more than "
            f"{MOST_LISTED:,} of them matter. Bring the bounds closer together."
        )


def sum_masses(
    log_mass: ArrayFunction,
    lower: float,
    upper: float,
    anchors: Iterable[float],
    listed: int = 2**13,
    *,
    jagged: bool = False,
    noise: float = 0.0,
) -> tuple[MassTable | Quadrature, float]:
    """A table of the masses, and the log of their total. Up to `listed` values are taken one by one."""
    if upper - lower < listed:
        return sum_listed(log_mass, (lower, upper), (lower, upper))
    if jagged:  # quadrature would step over every seventh term without noticing
        return sum_listed(log_mass, listed_window(lower, upper), (lower, upper))
    quadrature = Quadrature(log_mass, lower, upper, anchors, lattice=True, noise=noise)
    return quadrature, quadrature.log_mass


def listed_window(lower: float, upper: float) -> tuple[float, float]:
    """As many integers as can be listed, from the bound or around 0."""
    start = max(lower, min(min(max(0.0, lower), upper) - MOST_LISTED // 2, upper - MOST_LISTED))
    return start, min(start + MOST_LISTED, upper)


def sum_listed(
    log_mass: ArrayFunction, window: tuple[float, float], support: tuple[float, float]
) -> tuple[MassTable, float]:
    """Term by term within the window. Refuses if the rest of the support seems to matter."""
    work.heavy()
    if not window[1] - window[0] <= MOST_LISTED:
        raise TooManyTerms
    values = np.arange(window[0], window[1] + 1)
    logs = work.in_blocks(log_mass, values)
    if np.any(logs == np.inf):
        raise InfiniteMass(values[np.argmax(logs)])
    total = float(log_sum(logs))
    for side, end, bound in zip((-1, 1), window, support, strict=True):
        if end != bound:
            far = _BEYOND[side * (bound - end) >= _BEYOND]
            margin = np.append(logs[::side][-logs.size // 8 :], log_mass(end + side * far) + np.log(far))
            if margin.max() > total + _NEGLIGIBLE_SHARE:
                raise TooManyTerms
    if not math.isfinite(total):
        raise NoMass
    return MassTable(values, np.exp(logs - logs.max())), total
