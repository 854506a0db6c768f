"""Choosing among the mistakes that a univariate sample might show."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from variates.distributions.base.law import Note
from variates.grading.diagnosis import ends, moves, other_laws
from variates.grading.diagnosis.evidence import (
    FEWEST_TO_TELL_SHAPES,
    GUESS,
    NUMBER,
    PATTERN,
    PLAUSIBLE,
    SLIP,
    Cause,
    Evidence,
)
from variates.grading.diagnosis.exercise import Exercise
from variates.grading.diagnosis.method_slips import method_slips
from variates.grading.diagnosis.parameter_slips import parameter_slips
from variates.grading.diagnosis.rejection_loops import likely_loops
from variates.runtime import work

_CONVINCING = 0.1  # a p-value at which no more numbers are tried
_LEAST_P_VALUES = (PLAUSIBLE, 0.01, 0.02, 0.05)  # by the number of things chosen to suit the draws
_PLAIN = ("rescaled", "shifted", "reflected", "wrong_parameters")
_FEWEST_FOR_PATTERNS, _FEWEST_TO_FIT = 20, 50  # draws
_LEAD = 3.0  # in score, that a cause needs over one that would give other draws
_SAME_DRAWS = 1.5  # a deviance between two causes below which no sample this size tells them apart


class Weighed(NamedTuple):
    score: float
    p_value: float
    cause: Cause


def _stages(exercise: Exercise, evidence: Evidence) -> Iterator[Iterator[Cause]]:
    """The causes with no fitted number, then with one, then with two."""
    if exercise.law.labels:
        yield parameter_slips(exercise)
        return
    loops = likely_loops(exercise, evidence)
    yield chain(
        parameter_slips(exercise),
        moves.exact_moves(exercise, evidence),
        ends.exact_ends(exercise, evidence),
        method_slips(exercise, evidence),
        *(loop.exact_faults(likeliest=loop is loops[0]) for loop in loops),
        other_laws.exact_other_laws(exercise, evidence),
    )
    if evidence.n < _FEWEST_TO_FIT:
        return
    yield chain(
        moves.moves_by_one_number(exercise, evidence),
        ends.fitted_ends(exercise, evidence),
        other_laws.other_parameters(exercise, evidence, 1),
        other_laws.other_weights(exercise, evidence),
        other_laws.fitted_other_laws(exercise, evidence, 1),
        *(loop.fitted_faults() for loop in loops),
    )
    yield chain(
        moves.moves_by_two_numbers(exercise, evidence),
        other_laws.other_parameters(exercise, evidence, 2),
        other_laws.fitted_other_laws(exercise, evidence, 2),
    )


def _weigh(exercise: Exercise, evidence: Evidence) -> list[Weighed]:
    """The causes that account for the draws clearly better than the law does, the best first."""
    as_asked = evidence.deviance(exercise.law.cdf(evidence.edges))
    weighed: list[Weighed] = []
    for stage in _stages(exercise, evidence):
        for cause in stage:
            work.checkpoint()
            if evidence.is_near(cause.below) and _is_testable(cause, exercise, evidence):
                score = evidence.deviance(cause.below) + cause.cost
                if score + NUMBER < as_asked:
                    weighed.append(Weighed(score, evidence.p_value(cause.below, cause.fitted), cause))
        weighed.sort(key=lambda entry: entry.score)
        if weighed and weighed[0].p_value > _CONVINCING:
            best = weighed[0].cause
            if not best.fitted and not _rests_on_a_guess(best, exercise):
                break
    return weighed


def _rests_on_a_guess(cause: Cause, exercise: Exercise) -> bool:
    """A faulty loop can give a plain rescaling or reflection, and the student may have run no loop at all."""
    return cause.code in ("test_reversed", "ratio_without_proposal") and not exercise.by_rejection


def _is_testable(cause: Cause, exercise: Exercise, evidence: Evidence) -> bool:
    """With few distinct values, free numbers fit anything. Yet any law on two values is a Bernoulli law."""
    if evidence.n < _FEWEST_FOR_PATTERNS:
        return cause.cost < PATTERN
    if not cause.fitted or (exercise.family.name == "bernoulli" and cause.code == "wrong_parameters"):
        return True
    return evidence.filled >= cause.fitted + 3


def _same_draws(first: Cause, second: Cause, n: int) -> bool:
    roots = [np.sqrt(np.abs(np.diff(cause.below, prepend=0.0, append=1.0))) for cause in (first, second)]
    # Among many cells the outermost are left out, where a draw or two of expected count is no difference.
    gaps = roots[0] - roots[1]
    apart = 4 * n * math.fsum((gaps[2:-2] if gaps.size > 12 else gaps) ** 2)
    # A fitted number strays by chance from the value that would make the two the same.
    return apart < _SAME_DRAWS + GUESS * abs(first.fitted - second.fitted)


def _fits(entry: Weighed, n: int) -> bool:
    """Free numbers can bend a wrong story until it nearly fits, and so can a choice among many laws."""
    freedoms = entry.cause.fitted + (entry.cause.code == "other_law")
    if freedoms > 1 and n < FEWEST_TO_TELL_SHAPES:
        return False
    return entry.p_value > _LEAST_P_VALUES[min(freedoms, len(_LEAST_P_VALUES) - 1)]


def _with_alternative(cause: Cause, twin: Cause) -> Note:
    lead = "" if twin.code == "wrong_parameters" else "Another slip would give the same law. "
    return Note(cause.code, f"{cause.message} {lead}{twin.message.replace('draws fit', 'draws also fit', 1)}")


def likely_causes(exercise: Exercise, evidence: Evidence) -> list[Note]:
    weighed = _weigh(exercise, evidence)
    if not weighed or not _fits(weighed[0], evidence.n):
        return []
    (score, _, best), twins, rivals = weighed[0], [], []
    for other in weighed[1:]:
        if other.cause.code != best.code and _same_draws(best, other.cause, evidence.n):
            twins.append(other.cause)
        elif other.cause.code != best.code and other.score < score + _LEAD:
            rivals.append(other.cause)
    if rivals:
        both_slips = max(best.cost, rivals[0].cost) <= SLIP and len(rivals) == 1
        return [Note(cause.code, cause.message) for cause in (best, *rivals)] if both_slips else []
    for twin in twins:
        if _rests_on_a_guess(best, exercise) and twin.code in _PLAIN and twin.fitted < 2:
            return [_with_alternative(twin, best)]
    for twin in twins:
        if twin.cost < PATTERN or (twin.code == "wrong_parameters" and twin.fitted == best.fitted == 1):
            return [_with_alternative(best, twin)]
    return [Note(best.code, best.message)]
