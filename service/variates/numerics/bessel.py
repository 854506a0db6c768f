"""The mean of exp(z·cos θ) over a sphere, which is a Bessel function that under- and overflows readily."""

import math

import numpy as np
from scipy import special

from variates.arrays import Array

_LARGE_ORDER = 60
# Debye's polynomials u₁ to u₄, each over pᵏ and in powers of p² (Abramowitz and Stegun, 9.3.9 and 9.3.10).
_DEBYE = (
    np.array([3, -5]) / 24,
    np.array([81, -462, 385]) / 1152,
    np.array([30375, -369603, 765765, -425425]) / 414720,
    np.array([4465125, -94121676, 349922430, -446185740, 185910725]) / 39813120,
)


def log_mean_exp_cosine(z: Array, dimension: int) -> Array:
    """log E exp(z·(x₁ − 1)), for z ≥ 0 and x uniform on the unit sphere in this many dimensions."""
    order = dimension / 2 - 1
    if order >= _LARGE_ORDER:
        return _by_debye(z / order, order)
    square = z * z / 4
    series = np.log1p(square / (order + 1) * (1 + square / (2 * order + 4))) - z
    bessel = np.log(special.ive(order, z)) + math.lgamma(order + 1) - order * np.log(z / 2)
    return np.where(z < 5e-3, series, bessel)


def _by_debye(w: Array, order: float) -> Array:
    """Divided by its own value at 0, so that nothing large cancels."""

    def corrections(p: Array) -> Array:
        terms = (np.polyval(u[::-1], p * p) * (p / order) ** k for k, u in enumerate(_DEBYE, 1))
        return np.asarray(np.log1p(sum(terms)))

    root = np.hypot(1.0, w)
    excess = w * w / (1 + root)  # root − 1
    exponent = -(w + excess) / (root + w) - np.log1p(excess / 2)
    return np.asarray(
        order * exponent - np.log(root) / 2 + corrections(1 / root) - corrections(np.array(1.0))
    )
