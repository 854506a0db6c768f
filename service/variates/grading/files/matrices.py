"""Symmetric matrices that were saved in some other way than whole, one to a row."""

import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import Distribution
from variates.distributions.base.vector import Vector


def matrices_in(values: Array, law: Distribution) -> Array | None:
    """A row for each matrix, or None unless just one reading gives matrices that the law could."""
    if not (isinstance(law, Vector) and law.matrix_side > 1):
        return None
    possible = [
        rows
        for rows in _readings(values, law.matrix_side)
        if law.violations(rows, np.full(len(rows), 5e-3))[0].mean() < 0.1
    ]
    return possible[0] if possible and all(np.array_equal(rows, possible[0]) for rows in possible) else None


def _readings(values: Array, side: int) -> list[Array]:
    readings = [
        blocks.reshape(-1, side * side)  # one under another, as by vstack, or side by side, as by write.csv
        for blocks in (values, values.T)
        if blocks.shape[1] == side and len(blocks) % side == 0
    ]
    if values.shape[1] == side * (side + 1) // 2:
        diagonal_first = np.hstack([np.diag_indices(side), np.triu_indices(side, 1)])
        for i, j in (np.triu_indices(side), np.tril_indices(side), diagonal_first):
            columns = np.empty((side, side), int)
            columns[i, j] = columns[j, i] = np.arange(len(i))
            readings.append(values[:, columns.ravel()])
    return readings
