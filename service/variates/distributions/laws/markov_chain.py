import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import method
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import View
from variates.distributions.derived.listed import Listed
from variates.distributions.forms.paths import STEPS, Process
from variates.distributions.parameters.lists import Matrix, Values, are_whole, numbers_and_labels
from variates.distributions.parameters.scalars import BadValue, is_number
from variates.errors import quoted
from variates.methods.sampler import Rows, Sampler
from variates.runtime import work
from variates.runtime.caching import SETUP, lazy
from variates.streams.state import Stream, uniform

_SUM_TOLERANCE, _MOST_CELLS = 1e-6, 4 * 10**6


@inline
def _following(u: float, cumulative: Array, state: int) -> int:
    low, high = 0, cumulative.shape[1] - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if cumulative[state, middle] < u else (low, middle)
    return low


@inline
def stepwise_inversion(stream: Stream, row: Array, cumulative: Array, values: Array, first: float) -> None:
    """The last row of `cumulative` is the start's, which is used if `first` is negative."""
    state = int(first) if first >= 0.0 else _following(uniform(stream), cumulative, values.size)
    for i in range(row.size):
        state = _following(uniform(stream), cumulative, state)
        row[i] = values[state]


def _probabilities(row: Array, name: str, field: str, cure: str = "") -> Array:
    if row.min() < 0 or abs((total := math.fsum(row)) - 1) > _SUM_TOLERANCE:
        problem = "has a negative entry" if row.min() < 0 else f"sums to {math.fsum(row):.9g}"
        raise BadValue(f"{name} {problem}. Give probabilities that sum to 1.{cure}", field=f"params.{field}")
    return row / total


class MarkovChain(Process):
    """A path among finitely many states, in which each step depends on the last state alone."""

    name = "markov_chain"
    aliases = ("markov", "dtmc")
    parameters = (
        Matrix(
            "transitions",
            "Row i has the probabilities of each next state, from state i.",
            aliases=("p", "matrix"),
        ),
        Values(
            "start",
            "The state at time 0, which a row leaves out, or each one's probability. Omitted: the first.",
            optional=True,
            aliases=("initial",),
        ),
        STEPS,
        Values(
            "values",
            "The states' numbers or labels. Omitted: 1, 2, …, k.",
            optional=True,
            aliases=("states", "labels"),
        ),
    )
    example = {"transitions": [[0.9, 0.1], [0.5, 0.5]], "steps": 5}
    branches = (
        {
            "transitions": [[0, 1, 0], [0.3, 0.3, 0.4], [0.2, 0, 0.8]],
            "start": [0.5, 0, 0.5],
            "steps": 14,
            "values": [7, -1, 2],
        },
    )
    formula = "P(Xₜ₊₁ = values[j] | Xₜ = values[i]) = transitions[i][j]"
    default_method = "stepwise_inversion"

    def __init__(
        self,
        transitions: Array,
        steps: float,
        start: Sequence[Any] | None = None,
        values: Sequence[Any] | None = None,
    ) -> None:
        count, self.dimension, self.times = len(transitions), int(steps), np.arange(1.0, steps + 1)
        if values is not None and not len(values) == len(set(values)) == count:
            raise BadValue(f"'values' must name each of the {count} states once.", field="params.values")
        if count * steps > _MOST_CELLS:
            raise BadValue(
                f"With {count} states, a path has at most {_MOST_CELLS // count:,} steps. Ask for fewer.",
                field="params.steps",
            )
        is_transposed = np.allclose(transitions.sum(axis=0), 1, 0, _SUM_TOLERANCE)
        cure = " Its columns do, so transpose it." * is_transposed
        self.transitions = np.array(
            [
                _probabilities(row, f"Row {i} of 'transitions'", "transitions", cure)
                for i, row in enumerate(transitions, 1)
            ]
        )
        self.items, self.labels = numbers_and_labels(values, count)
        self.whole_numbers, self._order = are_whole(self.items), np.argsort(self.items)
        self.initial = self._initial(start, self.labels or self.items.tolist())

    def _initial(self, start: Sequence[Any] | None, states: list[Any]) -> Array:
        if start is not None and len(start) == len(states) > 1 and all(map(is_number, start)):
            return _probabilities(np.array(start, float), "'start'", "start")
        if start is not None and (len(start) > 1 or start[0] not in states):
            raise BadValue(
                f"'start' must be a state, such as {quoted(states[0])}, or {len(states)} probabilities.",
                field="params.start",
            )
        return np.eye(len(states))[0 if start is None else states.index(start[0])]

    @lazy
    def marginals(self) -> Array:
        """The law of the state at time 0, and after each step."""
        work.expect(self.dimension * (2e-6 + 1e-9 * self.transitions.size), field="params.steps")
        laws = np.empty((self.dimension + 1, self.initial.size))
        laws[0] = self.initial
        for step in range(self.dimension):
            laws[step + 1] = laws[step] @ self.transitions
        SETUP.add_weight(laws.nbytes)
        return laws

    def mean(self) -> Array:
        return np.asarray(self.marginals[1:] @ self.items)

    def _deviations(self) -> Array:
        return np.asarray(self.items - self.mean()[:, None])

    def variance(self) -> Array:
        return np.asarray((self.marginals[1:] * np.square(self._deviations())).sum(axis=1))

    def covariance(self) -> Array:
        deviations, found = self._deviations(), np.zeros((self.dimension, self.dimension))
        carried = self.marginals[1:] * deviations
        for lag in range(self.dimension):
            early = np.arange(self.dimension - lag)
            found[early, early + lag] = found[early + lag, early] = (carried * deviations[lag:]).sum(axis=1)
            carried = carried[:-1] @ self.transitions
        return found

    def quantile_path(self, p: float) -> Array:
        short = (self.marginals[1:, self._order].cumsum(axis=1)[:, :-1] < p).sum(axis=1)
        return np.asarray(self.items[self._order][short])

    def _joint(self, early: int, late: int) -> Array:
        return np.asarray(
            self.marginals[early + 1][:, None] * np.linalg.matrix_power(self.transitions, late - early)
        ).ravel()

    def law_of_sum(self, coordinates: list[int]) -> Univariate | None:
        if len(coordinates) == 1:
            return _varying(self.items, self.marginals[coordinates[0] + 1])
        if len(coordinates) > 2 or not self.whole_numbers:
            return None
        return _varying(np.add.outer(self.items, self.items).ravel(), self._joint(*sorted(coordinates)))

    def _states(self, rows: Array) -> Array:
        """The nearest to each value."""
        ordered = self.items[self._order]
        return np.asarray(self._order[np.searchsorted(ordered[:-1] / 2 + ordered[1:] / 2, rows)])

    def other_views(self) -> list[View]:
        """A sum cannot tell a move from its reverse."""
        count, last = self.items.size, self.dimension - 1
        law = _varying(np.arange(float(count * count)), self._joint(last - 1, last)) if last else None
        if law is None:
            return []
        return [
            View(
                "the last move",
                lambda rows: self._states(rows[:, -2:]) @ np.array([count, 1.0]),
                law,
                lambda _, error: 0 * error,
                True,
            )
        ]

    def _chances(self, rows: Array) -> Array:
        states = self._states(rows)
        return np.column_stack(
            [self.marginals[1][states[:, 0]], self.transitions[states[:, :-1], states[:, 1:]]]
        )

    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        is_off = np.abs(rows - self.items[self._states(rows)]).max(axis=1) > slack
        return is_off | ~self._chances(rows).all(
            axis=1
        ), "every value must be a state, and every move possible"

    def _log_pdf(self, rows: Array) -> Array:
        return np.asarray(np.log(self._chances(rows)).sum(axis=1))

    @method("inverse")
    def stepwise_inversion(self) -> Sampler:
        """One uniform for each step picks from the last state's row, in its order.

        A random start takes one first.
        """
        cumulative = np.vstack([self.transitions, self.initial]).cumsum(axis=1)
        first = int(self.initial.argmax()) if self.initial.max() == 1 else -1
        sampler = Rows(stepwise_inversion, cumulative / cumulative[:, -1:], self.items, first)
        return sampler.costing(self.dimension + (first < 0), 10 * self.dimension)


def _varying(values: Array, masses: Array) -> Listed | None:
    law = Listed(values, masses)
    return law if law.support[0] < law.support[1] else None
