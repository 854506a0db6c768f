"""The verdict on a Monte Carlo estimate: could a right program with this n have given it?"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from scipy import special

from variates.contract import bodies
from variates.contract.requests import EstimateRequest, GradeEstimateRequest, IntegrateRequest
from variates.contract.validation import validate_any
from variates.distributions.base.law import Note
from variates.errors import within
from variates.grading.checks.claims import last_place
from variates.grading.checks.estimator import Estimator
from variates.grading.checks.findings import Check
from variates.grading.platforms import in_format
from variates.grading.score import failing_estimate_score
from variates.runtime.caching import SETUP
from variates.sampling.respond import notes_section

_PLAUSIBLE = 0.01
_USUAL_LEVELS = (0.9, 0.99)  # the range, for an interval that states none
_WIDTH_SLACK = 0.1  # for 2 in place of 1.96, Student's t, and a bootstrap's percentiles


class Interval(NamedTuple):
    lower: float
    upper: float
    confidence: float | None


def grade_estimate(request: GradeEstimateRequest) -> bodies.EstimateGrade | bodies.PlatformResults:
    grade = judge_estimate(estimator_of(request.of), request.estimate, request.standard_error, request.alpha)
    return in_format(request.format, request.points, grade)


def estimator_of(fields: object) -> Estimator:
    with within("of"):
        of = validate_any(EstimateRequest | IntegrateRequest, fields)
        return SETUP.get(("estimator", repr(of.model_dump(exclude={"seed"}))), lambda: Estimator(of))


def judge_estimate(
    estimator: Estimator,
    estimate: float | None,
    error: float | None,
    alpha: float,
    interval: Interval | None = None,
) -> bodies.EstimateGrade:
    level = alpha / sum(claim is not None for claim in (estimate, error, interval))
    gap = 0.0 if estimate is None else estimate - estimator.truth
    verdicts = [] if estimate is None else [_of_estimate(estimator, estimate, level)]
    verdicts += [] if error is None else [_of_error(estimator, error, gap, level)]
    if interval and estimate is not None:
        verdicts.append((_of_interval(estimator, estimate, interval, level), []))
    failed = {check.name for check, _ in verdicts if not check.passed}
    miss = abs(gap) / (abs(estimator.truth) + 10 * estimator.standard_error or 1.0)
    share = failing_estimate_score(failed, min(miss, 1.0)) * (estimate is not None)
    return {
        "passed": not failed,
        "score": share if failed else 1.0,
        "reference": estimator.truth,
        "standard_error": estimator.standard_error,
        "checks": [check.as_section() for check, _ in verdicts],
        "diagnosis": notes_section(next((slips[:1] for check, slips in verdicts if not check.passed), [])),
        "notes": notes_section(estimator.notes),
    }


def _of_estimate(estimator: Estimator, estimate: float, level: float) -> tuple[Check, list[Note]]:
    reach = last_place(estimate, estimator.standard_error)
    p_value = estimator.p_of_estimate(estimate, reach)
    if p_value > level:
        return Check("estimate", True, f"{estimate:.10g} is as close as chance allows.", p_value), []
    message = (
        f"{estimate:.10g} is too far off: the true value is {estimator.truth:.6g}, and a right program errs "
        f"by about {estimator.standard_error:.2g}."
    )
    return Check("estimate", False, message, p_value), [
        note
        for factor, shift, note in _slips_of_estimate(estimator, estimator.n)
        if estimator.p_of_estimate(shift + factor * estimate, abs(factor) * reach) > _PLAUSIBLE
        # Where an estimate of 0 would pass too, a factor that shrinks it proves nothing.
        and (abs(factor) >= 1 or estimator.p_of_estimate(0.0, 0.0) < _PLAUSIBLE)
    ]


def _of_error(estimator: Estimator, error: float, gap: float, level: float) -> tuple[Check, list[Note]]:
    p_value = estimator.p_of_error(error, last_place(error, estimator.standard_error), gap)
    if p_value > level:
        return Check("standard_error", True, "The standard error is about right.", p_value), []
    message = f"The standard error is {error:.6g}, and should be near {estimator.standard_error:.3g}."
    return Check("standard_error", False, message, p_value), [
        note
        for meant, note in _slips_of_error(error, estimator.n)
        if estimator.p_of_error(meant, 0.03 * meant, 0.0) > _PLAUSIBLE
    ]


def _of_interval(estimator: Estimator, estimate: float, interval: Interval, level: float) -> Check:
    """It must hold the estimate, and imply a standard error that a right program could have found."""
    lower, upper, confidence = interval
    rounding = max(last_place(end, estimator.standard_error) for end in (lower, upper))
    shown, reach = f"The interval from {lower:.6g} to {upper:.6g}", last_place(estimate, 1.0) + rounding
    if not lower - reach <= estimate <= upper + reach:
        return Check("interval", False, f"{shown} does not hold your own estimate.")
    tails = [(1 - each) / 2 for each in ((confidence,) * 2 if confidence else _USUAL_LEVELS)]
    least_z, most_z = (
        -float(special.stdtrit(n, p)) for n, p in zip((1e9, max(estimator.n - 1, 1)), tails, strict=True)
    )
    # Wilson's and the exact interval of a rare event are wider by a few hits.
    half, hits = upper / 2 - lower / 2, 4 / estimator.n if estimator.is_event else 0.0
    least = max(half - rounding - hits, 0.0) / most_z * (1 - _WIDTH_SLACK)
    most = (half + rounding + hits) / least_z * (1 + _WIDTH_SLACK)
    p_value = estimator.p_of_error(least / 2 + most / 2, most / 2 - least / 2, estimate - estimator.truth)
    if p_value > level:
        return Check("interval", True, "The interval has about the right width.", p_value)
    due = 1.96 * estimator.standard_error
    return Check("interval", False, f"{shown} has the wrong width: a 95% one is near ± {due:.2g}.", p_value)


def _slips_of_estimate(estimator: Estimator, n: int) -> Iterator[tuple[float, float, Note]]:
    """The factor and the shift that would mend the estimate."""
    if 0 < (volume := estimator.volume) < math.inf:
        yield volume, 0, Note("volume_left_out", f"Multiply the mean by the region's size, {volume:.6g}.")
    yield 1 / n, 0, Note("sum_for_mean", "This is the sum of the values. Divide it by n.")
    yield -1, 0, Note("wrong_sign", "The size is right, and the sign is wrong.")
    if estimator.is_event:
        yield -1, 1, Note("complement", "This is the probability of the opposite event. Reverse the test.")
        yield 0.01, 0, Note("percentage", "This is a percentage. Give a probability between 0 and 1.")


def _slips_of_error(error: float, n: int) -> Iterator[tuple[float, Note]]:
    """What the standard error would be, had the student meant something else."""
    yield error / math.sqrt(n), Note("sd_for_standard_error", "This is the values' sd. Divide it by √n.")
    yield math.sqrt(error), Note("variance_for_standard_error", "This is a variance. Take its square root.")
    yield error * math.sqrt(n), Note("n_for_root_n", "The sd was divided by n. Divide it by √n.")
    yield (
        error / 1.96,
        Note("margin_for_standard_error", "This is half of a 95% interval. Leave out the 1.96."),
    )
