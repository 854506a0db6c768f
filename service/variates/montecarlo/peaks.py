"""Peaks of an integrand in several variables that are too narrow for points, or for a grid, to meet.

In logs even a distant peak leaves a slope to follow, so each term of the formula's sums is climbed by itself.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.formulas.features import terms_of
from variates.formulas.formula import Formula
from variates.montecarlo.box import Box

_MOST_TERMS = 12
_MOST_NANOSECONDS = 2e8
_REACH = 30.0  # of the logit of a coordinate in the unit cube
_ACROSS = np.linspace(-1, 1, 17)
_SWEEPS, _ZOOMS = 3, 9
_DISTANCES = 2.0 ** np.arange(-44, 0.1, 0.5)
_SHAPED = {"exp", "dnorm", "sech", "/", "^", "*", "ifelse"}


class Peak(NamedTuple):
    place: Array
    mass: float  # rough, and above its surroundings
    share: float  # of the uniform points that it gets, counted by their effective number


def peaks(formula: Formula, box: Box) -> list[Peak]:
    steps = formula.steps
    terms = [
        place
        for place in terms_of(formula)
        if steps[place].operation in _SHAPED and not _is_polynomial(formula, place)
    ]
    terms = list(dict.fromkeys([*terms[-_MOST_TERMS:], len(steps) - 1]))
    points = len(terms) * box.dimension * (_SWEEPS * _ZOOMS * _ACROSS.size + 2 * _DISTANCES.size)
    if not formula.varies[-1] or points * (formula.nanoseconds + 30 * box.dimension) > _MOST_NANOSECONDS:
        return []
    climb = _Climb(formula, box, terms)
    return climb.measure(climb.summits())


def _is_polynomial(formula: Formula, place: int) -> bool:
    """Those have no narrow peaks."""
    pending, varies, seen = [place], formula.varies, set()
    while pending:
        name, arguments, _ = formula.steps[place := pending.pop()]
        if place in seen or not varies[place] or name == "variable":
            continue
        if name not in ("+", "-", "*", "negate") and (
            name not in ("^", "/")
            or varies[arguments[1]]
            or formula.steps[arguments[1]].operation != "number"
        ):
            return False
        seen.add(place)
        pending += arguments
    return True


class _Climb:
    """All terms at once. Arrays have one row for each term, and points lie in the unit cube."""

    def __init__(self, formula: Formula, box: Box, terms: list[int]) -> None:
        self._formula, self._box, self._terms = formula, box, terms
        self._each, self._axes = np.arange(len(terms)), np.eye(box.dimension, dtype=bool)

    def _heights(self, u: Array) -> Array:
        points = self._box.place(u.reshape(-1, self._box.dimension))[0]
        logs = self._formula.step_logs(list(points.T), self._terms).reshape(len(self._terms), *u.shape[:-1])
        return np.nan_to_num(logs[self._each, self._each], nan=-np.inf, posinf=-np.inf, neginf=-np.inf)

    def _on_axes(self, u: Array, moved: Array) -> Array:
        """Points that differ from u in one coordinate: by term, axis, place on that axis, and coordinate."""
        return np.where(self._axes[None, :, None, :], moved[..., None], u[:, None, None, :])

    def summits(self) -> Array:
        u = np.full((len(self._terms), self._box.dimension), 0.4)
        for _ in range(_SWEEPS):
            best, reach = np.zeros_like(u), _REACH
            for _ in range(_ZOOMS):
                tried = np.clip(best[..., None] + reach * _ACROSS, -_REACH, _REACH)
                heights = self._heights(self._on_axes(u, special.expit(tried)))
                best = np.take_along_axis(tried, np.argmax(heights, axis=2)[..., None], axis=2)[..., 0]
                reach /= 8
            # On a ridge, moving along all axes at once overshoots.
            moved = special.expit(best)
            choices = np.concatenate(
                [np.stack([u, moved, (u + moved) / 2], axis=1), self._on_axes(u, moved[..., None])[:, :, 0]],
                axis=1,
            )
            u = choices[self._each, np.argmax(self._heights(choices), axis=1)]
        return u

    def measure(self, u: Array) -> list[Peak]:
        lines = np.clip(
            u[..., None] + np.append(-_DISTANCES[::-1], _DISTANCES), *special.expit([-_REACH, _REACH])
        )
        points = self._on_axes(u, lines)
        shapes = np.exp(self._heights(points) - self._heights(u)[:, None, None])
        widths, squares = (np.trapezoid(shapes**power, lines) for power in (1, 2))
        # What the whole integrand loses where the term has died away, along the axis on which it is
        # narrowest.
        narrowest = np.argmin(widths, axis=1)
        gone = np.abs(lines - u[..., None]) + (shapes > 0.01)
        feet = points[self._each, narrowest, np.argmin(gone[self._each, narrowest], axis=1)]
        (summits, jacobian), (around, _) = self._box.place(u), self._box.place(feet)
        masses = np.abs(self._formula(*summits.T) - self._formula(*around.T)) * jacobian * widths.prod(axis=1)
        found = zip(summits, masses, (widths * widths / squares).prod(axis=1), strict=True)
        return [Peak(place, mass, share) for place, mass, share in found if np.isfinite(mass * share)]
