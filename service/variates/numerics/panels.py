"""Adaptive polynomial panels: each is halved until a polynomial of degree 16 matches the density.

The match is relative to the panel's own mass, so tails keep their digits. The nodes include the
panel's ends (Gauss–Lobatto), so a jump cannot hide between two panels.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from variates.arrays import Array, ArrayFunction
from variates.numerics.survey import (
    NARROWEST_IN_INTEGERS,
    NARROWEST_IN_ULPS,
    NEGLIGIBLE,
    FaultAt,
    InfiniteMass,
)
from variates.runtime import work

DEGREE = 16
_TOLERANCE = 1e-11
_EPSILON = float(np.finfo(float).eps)
_MOST_PANELS, _MOST_ATOMS, _CROWD = 60_000, 2**21, 4000

_HIGHEST = legendre.Legendre.basis(DEGREE)
_INNER = np.real(_HIGHEST.deriv().roots())  # complex in type from numpy 2.5 on
NODES = np.concatenate([[-1.0], _INNER - _HIGHEST.deriv()(_INNER) / _HIGHEST.deriv(2)(_INNER), [1.0]])
_AT_NODES = legendre.legvander(NODES, DEGREE)
FROM_NODES = np.linalg.inv(_AT_NODES)


def _in_powers(operation: ArrayFunction) -> Array:
    """The matrix that applies `operation` to a Legendre series, and gives the result in powers of t."""
    matrix = np.zeros((DEGREE + 1, DEGREE + 2))
    for row, basis in zip(matrix, np.eye(DEGREE + 1), strict=True):
        powers = legendre.leg2poly(operation(basis))
        row[: powers.size] = powers
    return matrix


def _from_left_end(series: Array) -> Array:
    return np.asarray(legendre.legsub(series, [legendre.legval(-1.0, series)]))


# The sum of f over the integers in (a, x] is ∫f + [f]/2 + [f′]/12 − … (Euler–Maclaurin).
_SUM_TERMS = (
    _in_powers(lambda series: legendre.legint(series, lbnd=-1)),
    _in_powers(_from_left_end) / 2,
    _in_powers(lambda series: _from_left_end(legendre.legder(series))) / 12,
)


class TooRough(FaultAt):
    code = "not_integrable"

    def _words(self, *places: float) -> str:
        return (
            f"The function cannot be integrated accurately near {places[0]:.6g}: it oscillates, decays too "
            "slowly, or varies faster than doubles can follow there. Narrow the bounds or rescale it."
        )


@dataclass
class Panels:
    left: Array
    right: Array
    log_scale: Array  # the log of what an integral over t in [−1, 1] is multiplied by
    series: Array  # Legendre coefficients, one row a panel
    error: Array  # on the scale of `series`
    lattice: bool

    def select(self, chosen: Array) -> "Panels":
        parts = (self.left, self.right, self.log_scale, self.series, self.error)
        left, right, log_scale, series, error = (part[chosen] for part in parts)
        return Panels(left, right, log_scale, series, error, self.lattice)

    @property
    def half_width(self) -> Array:
        return np.asarray(self.right / 2 - self.left / 2)

    def _summed(self, rows: Array, terms: tuple[Array, ...]) -> Array:
        step = 1 / self.half_width[:, None]
        used = terms if self.lattice else terms[:1]
        return np.asarray(sum(rows @ term * step**order for order, term in enumerate(used)))

    def cumulative(self) -> Array:
        """Each panel's mass up to t, as coefficients of powers of t."""
        return self._summed(self.series, _SUM_TERMS)

    def node_masses(self) -> Array:
        """Each panel's mass shared among its nodes, for taking expectations."""
        weights = tuple((FROM_NODES.T @ term.sum(axis=1))[None, :] for term in _SUM_TERMS)
        return np.asarray(self._summed(np.ones((self.left.size, 1)), weights) * (self.series @ _AT_NODES.T))


def refine(
    log_density: ArrayFunction, runs: list[Array], lattice: bool, noise: float
) -> tuple[Panels, Array]:
    """The finished panels and, on a lattice, the integers whose masses must be taken one by one."""
    left, right = np.concatenate([run[:-1] for run in runs]), np.concatenate([run[1:] for run in runs])
    finished: list[Panels] = []
    atoms, top = [np.empty(0)], -np.inf
    while left.size:
        work.checkpoint()
        if lattice:
            narrow = (right - left <= NARROWEST_IN_INTEGERS) & (np.abs(right) < 2.0**53)
            if sum(map(len, atoms)) + np.sum((right - left)[narrow]) > _MOST_ATOMS:
                raise TooRough(left[narrow][-1])
            atoms += [np.arange(a + 1, b + 1) for a, b in zip(left[narrow], right[narrow], strict=True)]
            left, right = left[~narrow], right[~narrow]
        if left.size + sum(panels.left.size for panels in finished) > _MOST_PANELS:
            raise TooRough(np.median(left))
        panels, rough, peaked = _fit(log_density, left, right, lattice, noise)
        top = max(top, panels.log_scale.max(initial=-np.inf))
        if left.size > _CROWD:  # noise or oscillation: settle for accuracy against the whole mass
            rough &= np.log(panels.error) + panels.log_scale > top - 36
        else:
            rough &= peaked | (panels.log_scale > top - NEGLIGIBLE)
        split = rough & (right - left >= NARROWEST_IN_ULPS * np.spacing(np.maximum(-left, right)))
        finished.append(panels.select(~split))
        middle = (left / 2 + right / 2)[split]
        middle = np.floor(middle) if lattice else middle
        left, right = np.concatenate([left[split], middle]), np.concatenate([middle, right[split]])
    names = ("left", "right", "log_scale", "series", "error")
    left, right, log_scale, series, error = (np.concatenate([getattr(p, n) for p in finished]) for n in names)
    return Panels(left, right, log_scale, series, error, lattice), np.concatenate(atoms)


def _fit(
    log_density: ArrayFunction, left: Array, right: Array, lattice: bool, noise: float
) -> tuple[Panels, Array, Array]:
    """Fit each panel; say which fit badly, and which may hide a peak between their nodes."""
    half = (right / 2 - left / 2)[:, None]
    x = np.minimum(left[:, None] + half + half * NODES, right[:, None])
    x[:, 0] = left
    x = np.rint(x) if lattice else x
    logs = log_density(x.ravel()).reshape(x.shape)
    if np.any(logs == np.inf):
        raise InfiniteMass(x.flat[np.argmax(logs)])
    highest = logs.max(axis=1)
    values = np.exp(logs - np.where(np.isfinite(highest), highest, 0.0)[:, None])
    series = values @ FROM_NODES.T
    # Far from 0, a narrow panel's nodes are rounded noticeably. Fit at the places really used.
    t = (x - left[:, None]) / half - 1
    variation = np.ptp(values, axis=1)
    displacement = np.abs(t - NODES).max(axis=1)
    moved = (displacement * variation > 1e-13) & (displacement < 0.01)
    if moved.any():
        series[moved] = np.linalg.solve(legendre.legvander(t[moved], DEGREE), values[moved, :, None])[..., 0]
    error = np.abs(series[:, -2:]).sum(axis=1)
    blur = np.spacing(np.maximum(-left, right)) / half[:, 0] * variation
    rounding = np.minimum(8 * (_EPSILON * np.abs(highest) + blur), 1e-5)
    rough = error > (_TOLERANCE + noise + rounding) * np.abs(series[:, 0])
    peaked = np.maximum(logs[:, 0], logs[:, -1]) < highest - 5
    return Panels(left, right, highest + np.log(half[:, 0]), series, error, lattice), rough, peaked
