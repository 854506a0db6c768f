"""A student's draws as an array, and the rules that every single draw must keep."""

import itertools
from contextlib import suppress
from functools import partial
from typing import Any, cast

import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import Distribution, Note
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector, View
from variates.distributions.laws.permutation import Permutation
from variates.distributions.parameters.scalars import is_number
from variates.errors import Unreadable, quoted
from variates.grading.checks.findings import Check, exact_check
from variates.grading.checks.observed import Observed
from variates.grading.checks.rounding import Rounding, infer_rounding
from variates.runtime import work
from variates.runtime.caching import lazy
from variates.sampling.job import check_held


def as_array(draws: Any, law: Distribution) -> Array:
    """From JSON or an array. A label becomes its position from 1, and an unknown one becomes 0."""
    if not isinstance(draws, list | np.ndarray) or not len(draws):
        raise Unreadable("'draws' must be a list that holds at least one draw.", field="draws")
    width = law.dimension or 1
    check_held(len(draws) * width)
    work.expect(0.004 + 7e-7 * len(draws) * min(width, 30), 130 * len(draws) * width, field="draws")
    if isinstance(draws, np.ndarray):
        return law.as_rows(draws) if isinstance(law, Vector) else draws
    if isinstance(law, Vector) and law.matrix_side:
        with suppress(TypeError, ValueError, OverflowError):  # anything amiss is told below, of its own draw
            draws = law.as_rows(np.array(draws, float)).tolist()
    if law.dimension or isinstance(draws[0], list):
        for position, row in enumerate(draws, 1):
            if not isinstance(row, list) or len(row) != width:
                wanted = f"a row of {width} values" if law.dimension else "a single value"
                wanted += f", or a matrix of {law.matrix_side} rows" * bool(law.matrix_side)
                raise Unreadable(f"Draw {position} must be {wanted}. Give one for each draw.", field="draws")
        draws = list(itertools.chain.from_iterable(draws))
    shape = (-1, width) if law.dimension else (-1,)
    if law.labels:
        places = {label: place for place, label in enumerate(law.labels, 1)}
        return np.array([places.get(str(label), 0) for label in draws], float).reshape(shape)
    if set(map(type, draws)) <= {float, int, bool}:
        with suppress(OverflowError):
            if np.isfinite(values := np.array(draws, float)).all():
                return values.reshape(shape)
    position = next(i for i, x in enumerate(draws) if not is_number(x) and not isinstance(x, bool))
    shown = "missing" if draws[position] is None else quoted(draws[position])
    raise Unreadable(
        f"Draw {position // width + 1} is {shown}, which is not a finite number. Find why your code made it.",
        field="draws",
    )


def _smooth_parts(law: Univariate) -> list[Univariate]:
    if law.kind == "mixed":
        return [each for _, part in law.components() for each in _smooth_parts(part)]
    return [law] if law.kind == "continuous" else []


class Submission:
    def __init__(self, draws: Array, law: Distribution, rounding: Rounding | None = None) -> None:
        self.law, self.n = law, len(draws)
        self.rounding = rounding or (Rounding() if law.whole_numbers else infer_rounding(draws, self.spread))
        listed = (
            law.listed_values()
            if isinstance(law, Univariate)
            else law.items
            if isinstance(law, Permutation)
            else None
        )
        self.written = draws
        self.draws = self.rounding.completed(draws)
        if listed is not None and not law.whole_numbers and law.kind != "mixed":
            self.draws = self._snapped(draws, np.unique(listed))
        self.notes: list[Note] = []
        if isinstance(law, Univariate) and law.period:
            self._turn_into_window(law)

    def _turn_into_window(self, law: Univariate) -> None:
        (lower, upper), unit = law.support, self.rounding.unit
        turns = np.floor((self.draws - lower) / law.period)
        outside = (self.draws < lower - unit) | (self.draws > upper + unit)
        if outside.any() and np.ptp(self.draws) <= law.period * (1 + 1e-6) + unit:
            shifts = (
                np.rint(turns * law.period / unit) * unit if unit else turns * law.period
            )  # stays on the grid
            self.draws = np.clip(self.draws - shifts, lower, upper)
            self.notes = [
                Note("angles_wrapped", f"The angles were turned to lie in [{lower:.6g}, {upper:.6g}].")
            ]

    @lazy
    def spread(self) -> float:
        """The law's own scale: an interquartile range, or the least among a vector's coordinates."""
        law = self.law
        parts = (
            [view.law for view in law.views if view.exact]
            if isinstance(law, Vector)
            else [cast(Univariate, law)]
        )
        # Atoms may leave no room between the quartiles, and say nothing of how finely the rest is written.
        parts = [each for part in parts for each in _smooth_parts(part)] or parts
        return min((part.quartiles[2] - part.quartiles[0] for part in parts), default=0.0)

    def _snapped(self, draws: Array, atoms: Array) -> Array:
        """0.3333 stands for the listed value ⅓."""
        nearest = atoms[np.searchsorted(atoms[:-1] / 2 + atoms[1:] / 2, draws)]
        reach = self.rounding.step(draws) / 2 + 1e-14 * np.abs(draws)
        return np.where(np.abs(nearest - draws) <= reach, nearest, draws)

    @lazy
    def fixed_series(self) -> list[Observed]:
        """The draws themselves, or the views of a vector law."""
        if isinstance(self.law, Univariate):
            return [Observed(self.draws, self.law, self.rounding)]
        return self._through(cast(Vector, self.law).views_for(self.rounding.boundary_near))

    @lazy
    def series(self) -> list[Observed]:
        """With the views that these draws make suspect."""
        if isinstance(self.law, Vector):
            return self.fixed_series + self._through(
                self.law.suspect_views(self.draws, self.rounding.boundary_near)
            )
        return self.fixed_series

    def _through(self, views: list[View]) -> list[Observed]:
        error, series = float(np.quantile(self._row_errors, 0.9)), []
        for view in views:
            work.checkpoint()
            values = np.nan_to_num(view.project(self.draws))
            if (
                view.exact
                and view.law.kind == "discrete"
                and (listed := view.law.listed_values()) is not None
            ):
                values = self._snapped(values, np.unique(listed))
            blur = None if view.exact else partial(view.blur, error=error)
            rounding = self.rounding if view.exact else Rounding()
            own = None if view.exact else view.blur(values, error=self._row_errors)
            series.append(Observed(values, view.law, rounding, view.name, blur, view.chosen_among, own))
        return series

    @lazy
    def _row_errors(self) -> Array:
        largest = np.abs(self.draws).max(axis=1)
        # In float32 the arithmetic errs too, and not only the last rounding.
        return self.rounding.step(largest) * (4 if self.rounding.single else 0.5) + np.spacing(largest)

    def _offence(self, wrong: Array, fault: str) -> str | None:
        if not wrong.any():
            return None
        first, count = int(np.argmax(wrong)), int(wrong.sum())
        shown = ", ".join(f"{x:.10g}" for x in np.atleast_1d(self.draws[first])[:8])
        value = "" if self.law.labels else f": {shown}"
        return (
            f"{count} of {self.n} draws {'is' if count == 1 else 'are'} {fault}. The first is draw "
            f"{first + 1}{value}."
        )

    def count_check(self, expected: int) -> Check:
        complaint = (
            None if self.n == expected else f"There are {self.n} draws, and the exercise asks for {expected}."
        )
        return exact_check("count", complaint, f"There are {expected} draws, as asked.")

    def whole_numbers_check(self) -> Check:
        broken = (self.draws != np.floor(self.draws)).reshape(self.n, -1).any(axis=1)
        return exact_check(
            "whole_numbers", self._offence(broken, "not whole"), "Every draw is a whole number."
        )

    def support_check(self) -> Check:
        law = self.law
        if isinstance(law, Vector):
            wrong, rule = law.violations(self.draws, self._row_errors)
            fault = f"impossible, as every row must have {rule}"
        else:
            wrong, (lower, upper) = self._impossible(self.series[0]), law.support
            fault = (
                "not among the labels"
                if law.labels
                else f"impossible for this law, which runs from {lower:.6g} to {upper:.6g}"
            )
        return exact_check("support", self._offence(wrong, fault), "Every draw is a possible value.")

    def _impossible(self, seen: Observed) -> Array:
        law, x = seen.law, seen.values
        if law.kind == "discrete":
            values, places = np.unique(x, return_inverse=True)
            return (work.in_blocks(law.log_pdf, values) == -np.inf)[places]
        before, after = seen.span(x)
        wrong = (after < law.support[0]) | (before > law.support[1])
        if law.may_have_gaps:
            empty = np.flatnonzero(work.in_blocks(law.log_pdf, x) == -np.inf)
            wrong[empty] |= law.cdf(after[empty]) == law.cdf(before[empty])
        return wrong

    def precision_check(self) -> Check | None:
        """Only where rounding has left nothing to judge by."""
        for seen in self.series:
            if seen.law.kind == "continuous" and not seen.is_derived:
                middle = np.array([seen.ordered[self.n // 2]])
                slack = seen.law.rounding(middle)
                unavoidable = seen.law.cdf(middle + slack) - seen.law.cdf(middle - slack)
                if (seen.cdf_after(middle) - seen.cdf_before(middle))[0] > 0.999 and unavoidable[0] < 0.5:
                    return Check(
                        "precision", False, "The draws are rounded to a single value. Save more digits."
                    )
        return None
