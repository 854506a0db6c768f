"""The likelihood of one family for some data, over coordinates that have no bounds and no units."""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, Json
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.base.univariate import Univariate
from variates.distributions.parameters.scalars import BadValue, Real, Whole
from variates.distributions.solving.figures import Figure
from variates.distributions.solving.unknowns import Axis, Form, unknowns_of
from variates.errors import InvalidRequest
from variates.runtime import work

NO_LAW = (InvalidRequest, ArithmeticError, ValueError)
_WIDEST = 1e8
_GRID = {0: 1, 1: 15, 2: 9, 3: 5}  # points along each shape, by their number
_QUARTILES = [0.25, 0.5, 0.75]
_KEPT = {"pert": "shape", "frechet": "location", "generalized_pareto": "location", "levy": "location"}


class Tally(NamedTuple):
    values: Array  # distinct
    counts: Array


class Observations(NamedTuple):
    exact: Tally
    censored: Tally  # the true values are above these
    everything: Array  # sorted

    @classmethod
    def of(cls, data: Array, is_censored: Array) -> "Observations":
        exact, censored = (
            Tally(*np.unique(data[each], return_counts=True)) for each in (~is_censored, is_censored)
        )
        return cls(exact, censored, np.sort(data))


def _free_parameters(family: type[Distribution], fixed: Json) -> list[Real]:
    """Where a law starts stays at 0, as do the added `location` and `scale` of any but a t."""
    plenty = [Figure("mean", 0.0)] * 9
    free = [each for each in unknowns_of(family, fixed, plenty) if each.name != _KEPT.get(family.name)]
    if whole := next((each.name for each in free if isinstance(each, Whole)), None):
        raise BadValue(
            f"'{whole}' is a whole number, which is not estimated. Give it, as in {family.name}({whole} = "
            f"10)."
        )
    return free


class Likelihood:
    """A point holds the shapes' places on their axes, then the shift, then the log of the stretch."""

    def __init__(self, family: type[Distribution], fixed: Json, data: Observations) -> None:
        self.family, self.data, self.free = family, data, _free_parameters(family, fixed)
        form = self._form = Form(family, fixed, self.free)
        self._quartiles = np.quantile(data.everything, _QUARTILES)
        self._unit = float(self._quartiles[2] - self._quartiles[0]) or float(np.ptp(data.everything))
        marks = [Figure("quantile", float(x)) for x in (data.everything[0], data.everything[-1])]
        usual = (
            0.5 if each.maximum == 1 else float(family.example.get(each.name) or 1.0) for each in form.shapes
        )
        self._axes = [
            Axis(each, value, marks, fixed, _WIDEST) for each, value in zip(form.shapes, usual, strict=True)
        ]
        if len(self._axes) not in _GRID:
            raise BadValue(
                f"{family.name} has {len(self._axes)} shapes, and at most 3 are estimated. Give some."
            )
        self.bounds = [(axis.start, axis.stop) for axis in self._axes] + [(-np.inf, np.inf)] * (
            form.shifts + form.stretches
        )

    def _shapes(self, point: Array) -> list[float]:
        return [axis.value(place) for axis, place in zip(self._axes, point.tolist(), strict=False)]

    def params(self, point: Array) -> Json:
        form = self._form
        shift = self._quartiles[1] + self._unit * point[len(self._axes)] if form.shifts else 0.0
        return form.params(
            self._shapes(point), float(shift), self._unit * math.exp(point[-1]) if form.stretches else 1.0
        )

    def _law_of(self, params: Json) -> Univariate:
        work.checkpoint()
        law = catalogue.create_law(self.family, catalogue.canonical_params(self.family, params))
        assert isinstance(law, Univariate)
        if not law.is_proper:
            raise BadValue("Its mass is infinite.")
        return law

    def law(self, point: Array) -> Univariate:
        return self._law_of(self.params(point))

    def loss(self, point: Array) -> float:
        """Minus the log-likelihood. A pole at a datum is no fit, and counts as impossible."""
        with suppress(*NO_LAW):
            law, (exact, censored, _) = self.law(point), self.data
            total = exact.counts @ law.log_pdf(exact.values)
            total += censored.counts @ np.log(law.sf(censored.values)) if censored.values.size else 0.0
            return -float(total) if np.isfinite(total) else math.inf
        return math.inf

    def starts(self) -> Iterator[Array]:
        for places in itertools.product(*(axis.grid(_GRID[len(self._axes)]) for axis in self._axes)):
            with suppress(*NO_LAW):
                yield from self._placed(np.array(places))

    def _placed(self, places: Array) -> Iterator[Array]:
        """So as to meet the data's quartiles, and so as to cover their range, or just to hold it."""
        form, (least, most) = self._form, self.data.everything[[0, -1]]
        if not (form.shifts or form.stretches):
            yield places
            return
        law, beyond = (
            self._law_of(form.params(self._shapes(places), 0.0, 1.0)),
            0.5 / self.data.everything.size,
        )
        first, middle, third, low, high = law.quantile([*_QUARTILES, beyond, 1 - beyond])
        (floor, ceiling), margin = law.support, 1e-13 * max(abs(least), abs(most))
        for own, seen, anchor, target in (
            (ceiling - floor, most - least + 2 * margin, floor, least - margin),
            (third - first, self._unit, middle, self._quartiles[1]),
            (high - low, most - least, low, least),
            (high - low, most - least, high, most),
        ):
            if form.shifts:
                stretch = seen / own if form.stretches else 1.0
                point = [(target - stretch * anchor - self._quartiles[1]) / self._unit]
            else:
                stretch, point = (target - form.origin) / (anchor - form.origin), []
            if 0 < stretch < math.inf:
                yield np.array([*places, *point, *[math.log(stretch / self._unit)] * form.stretches])
