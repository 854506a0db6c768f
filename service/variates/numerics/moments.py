"""The first four moments of a law given as weighted points and power-law caps."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from variates.arrays import Array
from variates.numerics.survey import CRITICAL_EXPONENT, Cap


class Moments(NamedTuple):
    """Infinity stands for an infinite or overflowing moment, and NaN for an undefined one."""

    mean: float
    sd: float
    skewness: float
    excess_kurtosis: float


NO_MOMENTS = Moments(math.nan, math.nan, math.nan, math.nan)


def tail_indices(caps: Sequence[Cap]) -> tuple[float, float]:
    """For the left and the right tail, the lowest order of moment that diverges there."""
    indices = [math.inf, math.inf]
    for cap in caps:
        if cap.exponent < 0:
            indices[int(cap.edge > cap.origin)] = -cap.exponent - CRITICAL_EXPONENT
    return indices[0], indices[1]


def weighted_moments(
    offsets: Array, weights: Array, origin: float = 0.0, caps: Sequence[Cap] = (), log_total: float = 0.0
) -> Moments:
    """Of the points origin + offsets. Sums run in logs, since fourth powers overflow long before x does."""
    log_weights, index = np.log(np.abs(weights)), min(tail_indices(caps))
    # A tail that is not quite a power law, close to divergence, leaves too much beyond the largest double.
    unsure = min((-cap.exponent - 0.1 for cap in caps if cap.exponent < 0 and cap.doubt > 1e-9), default=5)

    @cache
    def about(centre: float) -> tuple[Array, Array]:
        return np.log(np.abs(offsets - centre)), np.sign(weights) * np.sign(offsets - centre)

    def moment(order: int, centre: float) -> tuple[float, float]:
        """The sign and the log of E(X − origin − centre)^order."""
        if order >= min(index, unsure):
            return math.nan, math.nan
        log_distances, odd_signs = about(centre)
        logs, signs = [log_weights + order * log_distances], [odd_signs if order % 2 else np.sign(weights)]
        for cap in caps:
            if cap.log_mass > -math.inf:
                cap_logs, cap_signs = _cap_terms(cap, order, cap.origin - origin - centre)
                logs.append(cap_logs + cap.log_mass - log_total)
                signs.append(cap_signs)
        joined = np.concatenate(logs)
        top = joined.max()
        terms = np.exp(joined - top) if top > -math.inf else np.zeros(joined.size)
        total, size = np.sum(np.concatenate(signs) * terms), np.sum(terms)
        # What is left when terms cancel to rounding is zero, as in a symmetric law.
        return (0.0, -math.inf) if abs(total) <= 1e-13 * size else (np.sign(total), top + np.log(abs(total)))

    sign, log_size = moment(1, 0.0)
    shift = sign * np.exp(log_size)
    log_variance = moment(2, shift)[1]
    sign, log_third = moment(3, shift)
    sd, mean = np.exp(log_variance / 2), origin + shift
    return Moments(
        0.0 if abs(mean) < 1e-13 * abs(shift) else mean,
        sd,
        sign * np.exp(log_third - 1.5 * log_variance),
        np.exp(moment(4, shift)[1] - 2 * log_variance) - 3,
    )


def _cap_terms(cap: Cap, order: int, offset: float) -> tuple[Array, Array]:
    """E(offset + D)^order term by term, where E Dʲ = reachʲ·exponent/(exponent + j)."""
    j, reach = np.arange(order + 1), cap.edge - cap.origin
    factors = [math.comb(order, i) * cap.exponent / (cap.exponent + i) for i in range(order + 1)]
    powers = j * np.log(abs(reach)) + np.where(j < order, (order - j) * np.log(abs(offset)), 0.0)
    return np.log(factors) + powers, np.sign(reach) ** j * np.sign(offset) ** (order - j)
