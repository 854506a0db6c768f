"""Mistakes at the ends of the range: clipping, cutting short, a mishandled truncation, round for floor."""

import math
from collections.abc import Iterator

import numpy as np

from variates.arrays import Array
from variates.grading.diagnosis.evidence import NUMBER, PATTERN, SLIP, Cause, Evidence, between
from variates.grading.diagnosis.exercise import Exercise
from variates.grading.diagnosis.trials import within_window

_LEAST_KEPT = 0.1


def _clipped(below: Array, x: Array, lower: float, upper: float) -> Array:
    return np.where(x < lower, 0.0, np.where(x >= upper, 1.0, below))


def exact_ends(exercise: Exercise, evidence: Evidence) -> Iterator[Cause]:
    if exercise.window and exercise.untruncated is not exercise.law:
        yield from _truncation_slips(exercise, evidence.edges, *exercise.window)
    law, x = exercise.law, evidence.edges
    if law.kind == "continuous" and law.support == (0, math.inf) and law.pdf(0.0) > law.density_at_median:
        message = "Half of the draws are 0 and the rest fit, as when negative values are set to 0. Take |x|."
        yield Cause("clipped", message, np.where(x < 0, 0.0, (1 + law.cdf(x)) / 2), PATTERN)
    if law.whole_numbers:
        yield from _ends_left_out(exercise, evidence.edges)
        yield from _rounding_slips(exercise, evidence.edges)


def _truncation_slips(exercise: Exercise, x: Array, lower: float, upper: float) -> Iterator[Cause]:
    whole = exercise.untruncated
    below = whole.cdf(x)
    message = "Draws outside the bounds were moved onto them. To truncate, discard them and draw again."
    yield Cause("clipped", message, _clipped(below, x, *exercise.law.support), SLIP)
    yield Cause("truncation_ignored", "The draws fit the whole law, without its bounds.", below, SLIP)
    if math.isfinite(upper - lower):
        for side, window in (("upper", (lower, math.inf)), ("lower", (-math.inf, upper))):
            message = f"The draws fit the law without its {side} bound."
            yield Cause("truncation_ignored", message, within_window(whole, x, *window), PATTERN)
    if whole.kind == "continuous" and math.isfinite(lower):
        message = (
            f"Draws below {lower:.6g} were mirrored upwards, as by |x|. To truncate, draw again instead."
        )
        yield Cause("sign_lost", message, np.maximum(below - whole.cdf(2 * lower - x), 0.0), PATTERN)
    if math.isfinite(lower - whole.support[0]):
        message = "The draws fit the whole law moved up to the bound. To truncate, discard those below it."
        yield Cause("shifted", message, whole.cdf(x - lower + whole.support[0]), PATTERN)
    if whole.kind == "continuous":
        start, stop = (whole.location + whole.scale * bound for bound in (lower, upper))
        message = (
            f"The draws fit the law truncated from {start:.6g} to {stop:.6g}: the bounds were read in "
            "standard units, as scipy's truncnorm reads them. Pass (bound − location)/scale."
        )
        yield Cause("bounds_not_standardised", message, within_window(whole, x, start, stop), SLIP)


def _ends_left_out(exercise: Exercise, x: Array) -> Iterator[Cause]:
    lower, upper = exercise.law.support
    for low, high in ((1, 0), (0, 1), (1, 1)):
        lost = [end for end, gone in ((lower, low), (upper, high)) if gone]
        if all(map(math.isfinite, lost)) and lower + low <= upper - high:
            message = (
                f"The draws never take the value {' or '.join(f'{end:.15g}' for end in lost)}, and otherwise "
                "fit. Check whether your range includes its ends."
            )
            below = within_window(exercise.law, x, lower + low, upper - high)
            yield Cause("end_left_out", message, below, PATTERN)


def _rounding_slips(exercise: Exercise, x: Array) -> Iterator[Cause]:
    lower, upper = exercise.law.support
    if exercise.family.name == "geometric" and not exercise.window:
        message = "The draws fit ln u / ln(1 − p) rounded to the nearest whole number. Use floor or ceiling."
        for start in (0.0, 1.0):
            below = 1 - (1 - exercise.params["p"]) ** np.maximum(x - start, 0.0)
            yield Cause("round_for_floor", message, below, SLIP)
    elif 1 < upper - lower < math.inf and np.ptp(exercise.law.pdf([lower, lower + 1, upper])) < 1e-12:
        message = "The two end values have half the chance of the rest, as when round stands in for floor."
        for start, stop in ((lower, upper), (lower, upper + 1), (lower - 1, upper)):
            yield Cause("round_for_floor", message, np.clip((x - start) / (stop - start), 0, 1), SLIP)


def fitted_ends(exercise: Exercise, evidence: Evidence) -> Iterator[Cause]:
    """The least and the greatest draw are the best guesses at where the law was clipped or cut."""
    law, x = exercise.law, evidence.edges
    least, most, below = evidence.least, evidence.most, law.cdf(evidence.edges)
    for low, high in ((True, False), (False, True), (True, True)):
        ends = [end for end, used in ((least, low), (most, high)) if used]
        places = " and ".join([f"below {least:.4g}"] * low + [f"above {most:.4g}"] * high)
        cost = NUMBER * len(ends)
        if all(evidence.share_at(end) * evidence.n > 2 for end in ends):
            message = f"The draws are clipped: values {places} were moved onto the limit, and the rest fit."
            clipped = _clipped(below, x, least if low else -math.inf, most if high else math.inf)
            yield Cause("clipped", message, clipped, cost, len(ends))
        message = (
            f"The draws are cut short: values {places} are missing, and the rest fit. Look for a filter, "
            "a proposal or table that ends too soon, or a wrong normalising constant."
        )
        cut = between(law.cdf, law.sf, x, x[0] if low else -math.inf, x[-1] if high else math.inf)
        # A narrow slice of any law looks uniform, and says nothing of where it came from.
        if (below[-1] if high else 1.0) - (below[0] if low else 0.0) > _LEAST_KEPT:
            yield Cause("cut_short", message, cut, cost + PATTERN, len(ends))
