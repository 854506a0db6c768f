"""What the multivariate normal and t share: a matrix's square root, and distances measured by it."""

import numpy as np
from scipy import linalg

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import Unrepresentable
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector, View
from variates.distributions.parameters.scalars import BadValue
from variates.runtime import work
from variates.runtime.caching import lazy

_ROUNDING = 1e-10  # of a variance: what may be lost or left over before a matrix counts as indefinite


@inline
def correlate(row: Array, centre: Array, root: Array, order: Array) -> None:
    """Turn independent z into centre + L·z in place. Going upward, no z is overwritten before its use."""
    for i in range(order.size - 1, -1, -1):
        total = 0.0
        for j in range(i + 1):
            total += root[i, j] * row[order[j]]
        row[order[i]] = centre[order[i]] + total


class Elliptical(Vector):
    def __init__(self, centre: Array, matrix: Array, names: tuple[str, str]) -> None:
        field = f"params.{names[1]}"
        if len(matrix) != centre.size:
            raise BadValue(
                f"'{names[0]}' has {centre.size} entries and '{names[1]}' has {len(matrix)} rows. "
                "Make them equal.",
                field=field,
            )
        work.expect(1e-8 * centre.size**3, field=field)
        spreads = np.sqrt(np.abs(np.diag(matrix)))
        check_symmetric(matrix, names[1])
        if np.any((spreads > 0) & (np.spacing(np.abs(centre)) > spreads / 8)):
            raise Unrepresentable(
                f"Doubles near '{names[0]}' are too coarse for so small a spread. Draw around 0 and "
                "add it yourself."
            )
        self.centre, self.matrix, self.dimension = centre, matrix / 2 + matrix.T / 2, centre.size
        self.root, self.order = square_root(self.matrix, names[1])
        self.rank = int(np.count_nonzero(np.diag(self.root)))

    def mean(self) -> Array:
        return self.centre

    def centre_and_spread(self, coordinates: list[int]) -> tuple[float, float] | None:
        block = self.matrix[np.ix_(coordinates, coordinates)]
        if block.sum() <= 1e-6 * np.trace(block):
            return None
        return self.centre[coordinates].sum(), np.sqrt(block.sum())

    @lazy
    def _whitening(self) -> Array:
        return linalg.solve_triangular(self.root[: self.rank, : self.rank], np.eye(self.rank), lower=True)

    def _whiten(self, rows: Array) -> Array:
        return (rows - self.centre)[:, self.order[: self.rank]] @ self._whitening.T

    def _distances(self, rows: Array) -> tuple[Array, float]:
        """Mahalanobis distances, and the log of the volume that the root gives a unit cube.

        For a singular matrix, that is volume within the plane that holds the draws.
        """
        columns = self.root[:, : self.rank]
        factor = columns if self.rank == self.dimension else np.linalg.qr(columns, "r")
        return np.hypot.reduce(self._whiten(rows), axis=1, initial=0.0), float(
            np.log(np.abs(np.diag(factor))).sum()
        )

    def distance_view(self, law: Univariate, divisor: float) -> View:
        """The squared Mahalanobis distance over `divisor`, which follows `law`."""
        gain = np.linalg.norm(np.abs(self._whitening).sum(axis=1)) / np.sqrt(divisor)
        return View(
            "Mahalanobis distance",
            lambda rows: np.square(self._whiten(rows)).sum(axis=1) / divisor,
            law,
            lambda values, error: gain * error * (2 * np.sqrt(values) + gain * error),
        )

    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        tied, loadings = self.order[self.rank :], self.root[self.rank :, : self.rank]
        gaps = np.abs((rows - self.centre)[:, tied] - self._whiten(rows) @ loadings.T)
        gain = 1 + np.abs(loadings @ self._whitening).sum(axis=1)
        allowed = gain * slack[:, None] + 1e-4 * np.sqrt(np.diag(self.matrix)[tied])
        return np.any(gaps > allowed, axis=1), "the linear relations that a singular matrix imposes"


def check_symmetric(matrix: Array, name: str) -> None:
    spreads = np.sqrt(np.abs(np.diag(matrix)))
    if np.any(np.abs(matrix - matrix.T) > 1e-9 * np.outer(spreads, spreads)):
        raise BadValue(
            f"'{name}' must be symmetric. Make entry (i, j) equal entry (j, i).", field=f"params.{name}"
        )


def square_root(matrix: Array, name: str) -> tuple[Array, Array]:
    factors = cholesky(matrix, pivoting=False) or cholesky(matrix, pivoting=True)
    if factors is None:
        raise BadValue(
            f"'{name}' is not positive semi-definite, so no random vector has it. Check that no "
            "variance is negative, and that the correlations lie in [−1, 1] and agree with one another.",
            field=f"params.{name}",
        )
    return factors


def cholesky(matrix: Array, pivoting: bool) -> tuple[Array, Array] | None:
    """A triangular L, and the order of coordinates for which L·Lᵀ is the matrix.

    Without pivoting it is the textbook factor, and fails on a nearly singular matrix. Every step is
    element by element, so the bits do not depend on a BLAS.
    """
    size = len(matrix)
    variances = np.where(np.diag(matrix) > 0, np.diag(matrix), 1e-300)
    rest, columns, order = matrix.copy(), np.zeros((size, size)), []
    for step in range(size):
        shares = np.diag(rest) / variances
        pivot = int(np.argmax(shares)) if pivoting else step
        if not shares[pivot] > (4e-16 * size if pivoting else _ROUNDING):
            allowed = _ROUNDING * np.outer(np.sqrt(variances), np.sqrt(variances))
            if not (pivoting and np.all(np.abs(rest) <= allowed)):
                return None
            break
        columns[:, step] = rest[:, pivot] / np.sqrt(rest[pivot, pivot])
        rest -= np.outer(columns[:, step], columns[:, step])
        rest[pivot, :] = rest[:, pivot] = 0.0
        order.append(pivot)
    order += sorted(set(range(size)) - set(order))
    return columns[order], np.array(order)
