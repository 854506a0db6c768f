"""What the Wishart law and its inverse share. A draw is a symmetric matrix, held row after row."""

import itertools
import math
from abc import abstractmethod

import numpy as np
from scipy import special

from variates.arrays import Array, ArrayFunction
from variates.compiler import inline
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector, View, linear_blur
from variates.distributions.forms.elliptical import check_symmetric, cholesky
from variates.distributions.parameters.scalars import BadValue
from variates.methods.gamma import chi_square
from variates.methods.portable import sqrt
from variates.methods.ziggurat import standard_normal
from variates.runtime import work
from variates.runtime.caching import lazy
from variates.streams.state import Stream

LARGEST_SIDE = 100
_MOST_VIEWED = 12


@inline
def bartlett_factor(stream: Stream, row: Array, side: int, first_df: float, step: float) -> None:
    """A lower triangle, row by row: normals, and on the diagonal chis whose df change by `step`."""
    for i in range(side):
        for j in range(i):
            row[i * side + j] = standard_normal(stream)
        row[i * side + i] = sqrt(max(chi_square(stream, first_df + step * i), 1e-300))


@inline
def spread_by(row: Array, root: Array) -> None:
    """Turn a lower triangle T into (L·T)(L·T)ᵀ in place. No entry is overwritten before its last use."""
    side = root.shape[0]
    for i in range(side - 1, -1, -1):
        for j in range(i + 1):
            total = 0.0
            for k in range(j, i + 1):
                total += root[i, k] * row[k * side + j]
            row[i * side + j] = total
    for i in range(side - 1, -1, -1):
        for j in range(i, -1, -1):
            total = 0.0
            for k in range(j + 1):
                total += row[i * side + k] * row[j * side + k]
            row[i * side + j] = row[j * side + i] = total


class Scatter(Vector):
    def __init__(self, df: float, scale: Array, spare_df: float) -> None:
        """`df` must pass the side less 1 by more than `spare_df`."""
        side = self.matrix_side = len(scale)
        if side > LARGEST_SIDE:
            raise BadValue(f"'scale' has {side} rows. Give at most {LARGEST_SIDE}.", field="params.scale")
        if not df > side - 1 + spare_df:
            raise BadValue(
                f"For a matrix of {side} rows 'df' must be above {side - 1 + spare_df:g}, not "
                f"{df:.15g}. Raise it.",
                field="params.df",
            )
        check_symmetric(scale, "scale")
        work.expect(1e-8 * side**3, field="params.scale")
        self.df, self.matrix, self.dimension = df, scale / 2 + scale.T / 2, side * side
        factors = cholesky(self.matrix, pivoting=False)
        if factors is None:
            raise BadValue(
                "'scale' must be positive definite. Check that its diagonal is above 0, and that no row "
                "follows from the others.",
                field="params.scale",
            )
        if not np.all(np.abs(np.log10(np.diag(scale))) <= 100):
            raise BadValue(
                "The diagonal of 'scale' must lie from 1e-100 to 1e100. Rescale it.", field="params.scale"
            )
        self.root = factors[0]

    @abstractmethod
    def _law_of_form(self, size: float) -> Univariate:
        """That of aᵀXa, where aᵀ·scale·a has this size."""

    @abstractmethod
    def _law_of_slope(self, centre: float, spread: float) -> Univariate:
        """That of Xᵢⱼ/Xᵢᵢ, from the slope and the residual's spread in the same regression on `scale`."""

    @abstractmethod
    def _covariance_factors(self) -> tuple[float, float]:
        """Cov(Xᵢⱼ, Xₖₗ) is the first times sᵢⱼsₖₗ, plus the second times sᵢₖsⱼₗ + sᵢₗsⱼₖ."""

    def variance(self) -> Array:
        (joint, crossed), diagonal = self._covariance_factors(), np.diag(self.matrix)
        return np.ravel((joint + crossed) * self.matrix**2 + crossed * np.outer(diagonal, diagonal))

    def covariance(self) -> Array:
        (joint, crossed), pairs = self._covariance_factors(), np.multiply.outer(self.matrix, self.matrix)
        whole = joint * pairs + crossed * (pairs.transpose(0, 2, 1, 3) + pairs.transpose(0, 2, 3, 1))
        return np.asarray(whole.reshape(self.dimension, self.dimension))

    def _whitened_spectra(self, rows: Array) -> Array:
        """The eigenvalues of L⁻¹XL⁻ᵀ, in terms of which either density is simple."""
        inverse = np.linalg.inv(self.root)
        whitened = inverse @ self.as_drawn(rows) @ inverse.T
        return np.asarray(np.linalg.eigvalsh(np.nan_to_num(whitened, posinf=1e300, neginf=-1e300)))

    def _log_constant(self) -> float:
        side = self.matrix_side
        log_gamma = special.multigammaln(self.df / 2, side)
        return float(
            -self.df * side / 2 * math.log(2) - log_gamma - (side + 1) * np.log(np.diag(self.root)).sum()
        )

    def law_of_sum(self, coordinates: list[int]) -> Univariate | None:
        i, j = divmod(coordinates[0], self.matrix_side)
        return self._law_of_form(self.matrix[i, i]) if len(coordinates) == 1 and i == j else None

    @lazy
    def views(self) -> list[View]:
        side = self.matrix_side
        chosen = np.linspace(0, side - 1, min(side, _MOST_VIEWED)).round().astype(int).tolist()
        pairs = list(itertools.combinations(chosen, 2) if side <= 4 else itertools.pairwise([*chosen, 0]))
        views = [self._entry_view(i) for i in chosen]
        return views + [view for i, j in pairs for view in self._pair_views(i, j)] + self.other_views()

    def _entry_view(self, i: int, chosen_among: int = 1) -> View:
        place, law = i * (self.matrix_side + 1), self._law_of_form(self.matrix[i, i])
        return View(
            f"entry ({i + 1}, {i + 1})", lambda rows: rows[:, place], law, linear_blur(1), True, chosen_among
        )

    def _pair_views(self, i: int, j: int) -> list[View]:
        side, own, shared = self.matrix_side, self.matrix[i, i], self.matrix[i, j]
        slope = shared / own
        residual = self.matrix[j, j] - slope * shared
        least = float(self._law_of_form(own).quantile(1e-4))
        entries = [i * (side + 1), i * side + j, j * (side + 1)]
        weights = np.array([slope * slope, -2 * slope, 1.0])
        return [
            View(
                f"entry ({i + 1}, {j + 1}) over entry ({i + 1}, {i + 1})",
                lambda rows: rows[:, entries[1]] / rows[:, entries[0]],
                self._law_of_slope(slope, math.sqrt(residual / own)),
                lambda values, error: (1 + np.abs(values)) * error / np.maximum(least - error, 1e-300),
            ),
            View(
                f"the spread of x{j + 1} that x{i + 1} does not explain",
                lambda rows: rows[:, entries] @ weights,
                self._law_of_form(residual),
                linear_blur(np.abs(weights).sum()),
            ),
        ]

    def suspect_views(self, rows: Array, boundary_near: ArrayFunction) -> list[View]:
        side = self.matrix_side
        if side <= _MOST_VIEWED:
            return []
        sizes = np.log(np.abs(np.median(rows[:, :: side + 1], axis=0)) / np.diag(self.matrix))
        return [self._entry_view(int(np.argmax(np.abs(sizes - np.median(sizes)))), side)]

    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        matrices, side = self.as_drawn(rows), self.matrix_side
        # An inverse found by elimination is symmetric only to the digits that its condition leaves.
        roots = np.sqrt(np.abs(rows[:, :: side + 1]) + slack[:, None] + 1e-300)
        units = roots[:, :, None] * roots[:, None, :]
        lopsided = np.abs(matrices - matrices.swapaxes(1, 2)) > 2 * slack[:, None, None] + 1e-6 * units
        eased = (matrices + side * slack[:, None, None] * np.eye(side)) / units
        least = np.linalg.eigvalsh(np.clip(np.nan_to_num(eased), -1e100, 1e100))[:, 0]
        return lopsided.any(axis=(1, 2)) | (
            least < -1e-6
        ), "the entries of a symmetric, positive definite matrix"
