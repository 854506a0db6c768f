"""Eigenvectors of a symmetric matrix. Rounding often decides their signs, so we copy R's rounding."""

import math
from functools import lru_cache

import numpy as np

from variates.arrays import Array
from variates.runtime.lock import load

_LARGEST_UNBLOCKED = 32  # beyond it LAPACK works in blocks


def quick_spectrum(cells: Array) -> tuple[Array, Array]:
    """From the largest value down, by the lower triangle."""
    values, vectors = load("scipy.linalg").eigh(cells, driver="evr")
    return values[::-1].copy(), vectors[:, ::-1]


def spectrum(cells: Array) -> tuple[Array, Array]:
    if 2 < len(cells) <= _LARGEST_UNBLOCKED and 1e-60 < np.abs(cells).max() < 1e60:
        values, vectors = _small_spectrum(cells.tobytes(), len(cells))
        return values.copy(), vectors.copy()
    return quick_spectrum(cells)


@lru_cache(16)
def _small_spectrum(content: bytes, order: int) -> tuple[Array, Array]:
    """Householder's reduction to three diagonals, with each sum taken in the reference BLAS's order."""
    cells, reflections = np.tril(np.frombuffer(content).reshape(order, order)), []
    for j in range(order - 2):
        column, rest = cells[j + 1 :, j], cells[j + 1 :, j + 1 :]
        if not (below := math.sqrt(_sum(column[1:] * column[1:]))):
            continue
        small, large = sorted((abs(head := column[0]), below))
        norm = -math.copysign(large * math.sqrt(1 + (small / large) * (small / large)), head)
        weight, mirror = (norm - head) / norm, np.append(1.0, column[1:] * (1 / (head - norm)))
        image = _sum((rest * (weight * mirror)).T) + weight * _sum(np.tril(rest, -1) * mirror[:, None])
        image += -0.5 * weight * _sum(image * mirror) * mirror
        rest[:] = np.tril(rest - np.outer(mirror, image) - np.outer(image, mirror))
        column[0], column[1:] = norm, 0
        reflections.append((weight, mirror))
    values, vectors = quick_spectrum(cells)
    for weight, mirror in reversed(reflections):
        vectors[-mirror.size :] -= weight * np.outer(mirror, mirror @ vectors[-mirror.size :])
    return values, vectors


def _sum(terms: Array) -> Array:
    return np.cumsum(terms, axis=0)[-1]
