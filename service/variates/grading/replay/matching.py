"""Whether draws are the student's own, but for rounding."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, Json, Numeric
from variates.distributions.base.law import Note
from variates.errors import InvalidRequest, TooCostly
from variates.grading.checks.findings import Check
from variates.grading.checks.submission import Submission
from variates.runtime import work

_AGREEMENT = 1e-9  # two sound evaluations of one formula differ by less
PROBE = 24


class Variant(NamedTuple):
    """A way of writing a method. `first(k)` gives at least its first k draws."""

    explanation: str  # completes "Your draws match …"
    first: Callable[[int], Array]


class Outcome(NamedTuple):
    check: Check
    section: Json
    diagnosis: list[Note]
    is_whole: bool = True  # false where only the first draws could be replayed


class Matcher:
    """`in_order` is false where the student's order says nothing, and both sides are then sorted."""

    def __init__(self, submission: Submission, in_order: bool) -> None:
        self.submission, self.n, self.in_order = submission, submission.n, in_order
        self.draws = self.arranged(submission.draws)
        self._centre = np.median(self.draws[:99] if in_order else self.draws, axis=0)

    def arranged(self, draws: Array) -> Array:
        if self.in_order:
            return draws
        return np.sort(draws) if draws.ndim == 1 else draws[np.lexsort(draws.T[::-1])]

    def differ(self, submitted: Array, expected: Array) -> Array:
        submission = self.submission
        slack: Numeric = 0.0
        if submission.law.kind == "continuous" or not submission.law.whole_numbers:
            slack = submission.rounding.step(submitted) / 2 + 1e-14 * np.abs(expected)
            slack += _AGREEMENT * (submission.spread + np.abs(expected - self._centre))
        return ~(np.abs(submitted - expected) <= slack).reshape(len(expected), -1).all(axis=1)

    def differences(self, expected: Array) -> Array:
        """For each of the first draws that both have."""
        expected = self.arranged(expected[: self.n])
        return self.differ(self.draws[: len(expected)], expected)

    def matches(self, first: Callable[[int], Array]) -> bool:
        for count in sorted({min(self.n, PROBE) if self.in_order else self.n, self.n}):
            work.checkpoint()
            expected = first(count)[:count]
            if len(expected) < count or self.differences(expected).any():
                return False
        return True

    def find(self, variants: Iterable[Variant]) -> Variant | None:
        for variant in variants:
            try:
                if self.matches(variant.first):
                    return variant
            except TooCostly:
                raise
            except InvalidRequest:  # this law or generator has no such variant
                continue
        return None

    @property
    def is_telling(self) -> bool:
        """A few coarse draws could match one of many variants by chance."""
        return self.n >= 30 or np.unique(self.draws).size >= 3
