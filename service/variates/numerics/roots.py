"""Bisection that needs no tolerance: it halves the count of doubles between its two ends."""

from collections.abc import Callable

import numpy as np

from variates.arrays import Array, ArrayFunction
from variates.runtime import work

_SIGNLESS = np.int64(2**63 - 1)


def _flip_negatives(bits: Array) -> Array:
    """Maps a double's bits to an integer of the same order, and back."""
    return np.asarray(bits ^ ((bits >> 63) & _SIGNLESS))


def _middle(below: Array, above: Array) -> Array:
    return np.asarray((below >> 1) + (above >> 1) + ((below | above) & 1))


def halfway(low: Array, high: Array) -> Array:
    """With as many doubles on either side."""
    return _flip_negatives(_middle(*(_flip_negatives(end.view(np.int64)) for end in (low, high)))).view(float)


def first_true(holds: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """The smallest double in (low, high] at which `holds` does, given that it does at `high`."""
    below, above = (_flip_negatives(np.array(end, float, ndmin=1).view(np.int64)) for end in (low, high))
    while np.any(below + 1 < above):
        work.checkpoint()
        middle = _middle(below, above)
        reached = holds(_flip_negatives(middle).view(float))
        below, above = np.where(reached, below, middle), np.where(reached, middle, above)
    return np.asarray(_flip_negatives(above).view(float) + 0.0)


def checked_inverse(
    x: Array, p: Array, cdf: ArrayFunction, sf: ArrayFunction, low: float, high: float
) -> Array:
    """A library's quantiles x at p, with any that the CDF does not confirm found again by bisection.

    scipy's beta, F and t quantiles return NaN, an end of the range, or few digits at extreme inputs.
    """

    def excess(at: Array, target: Array) -> Array:
        upper, result = target > 0.5, np.empty_like(at)
        result[upper] = 1 - sf(at[upper]) / (1 - target[upper])
        result[~upper] = cdf(at[~upper]) / target[~upper] - 1
        return result

    doubtful = np.flatnonzero(~(np.abs(excess(x, p)) < 1e-11))
    if doubtful.size:
        # A steep CDF may step over p from one double to the next, and then x is as good as can be.
        near, target = x[doubtful], p[doubtful]
        step = 2 * np.spacing(np.abs(near))
        under, over = (excess(np.clip(near + side, low, high), target) for side in (-step, step))
        wrong = doubtful[~((under <= 0) & (over >= 0))]
        ends = np.full(wrong.size, low), np.full(wrong.size, high)
        x[wrong] = first_true(lambda at: excess(at, p[wrong]) >= 0, *ends)
    return x
