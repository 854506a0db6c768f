"""The right shape in the wrong place: shifted, rescaled, reflected, or left under a transform."""

import math
from collections.abc import Iterator

import numpy as np

from variates.arrays import Array
from variates.grading.diagnosis.evidence import GUESS, NUMBER, PATTERN, SLIP, Cause, Evidence
from variates.grading.diagnosis.exercise import Exercise, shown
from variates.grading.diagnosis.fitting import fit_numbers

# What the draws must be multiplied by, and the slip that this suggests.
_LOGARITHMS = {math.log(10): "log10 for ln?", math.log(2): "log2 for ln?"}
_BOX_MULLER = {
    math.sqrt(2): "is the 2 missing from √(−2 ln u)?",
    math.sqrt(math.log(10)): "log10 for ln under the root?",
}
_UNITS = {math.pi / 180: "degrees for radians?", 0.01: "percentages for shares?"}
_FROM_NORMALS = ("normal", "half_normal", "rayleigh", "maxwell", "chi")


def _centres(exercise: Exercise) -> list[float]:
    """The points about which a formula scales its draws."""
    return list(dict.fromkeys([0.0, float(exercise.untruncated.location)]))


def _rescaled(factor: float, centre: float, about: str = "about ") -> str:
    what = f"their distances from {centre:.6g} are" if centre else "they are"
    return f"The draws fit once {what} multiplied by {about}{factor:#.3g}".removesuffix(".")


def _added(amount: float) -> str:
    return f"{shown(abs(amount))} is {'added' if amount > 0 else 'subtracted'}"


def exact_moves(exercise: Exercise, evidence: Evidence) -> Iterator[Cause]:
    law, x = exercise.law, evidence.edges
    yield from _reflections(exercise, evidence)
    if law.whole_numbers:
        yield from _miscounts(exercise, x)
    if evidence.discrete:
        return
    yield from _transforms(exercise, evidence)
    hints = _UNITS | (_BOX_MULLER if exercise.family.name in _FROM_NORMALS else {})
    # Draws on a bounded range seldom come from a logarithm.
    if math.isinf(law.support[1] - law.support[0]) and exercise.family.name not in _FROM_NORMALS:
        hints |= _LOGARITHMS
    if exercise.family.name == "chi_square":
        hints[2.0] = "a chi-square is a gamma of scale 2."
    for centre in _centres(exercise):
        for factor, hint in hints.items():
            below = law.cdf(centre + (x - centre) * factor)
            yield Cause("rescaled", f"{_rescaled(factor, centre, about='')}: {hint}", below, GUESS)
        if centre:
            message = f"The draws fit once {_added(centre)}: was the location left out?"
            yield Cause("shifted", message, law.cdf(x + centre), GUESS - 1)


def _miscounts(exercise: Exercise, x: Array) -> Iterator[Cause]:
    law, params = exercise.law, exercise.params
    advice = "Check where the count starts, and whether the last step is counted."
    for shift, side in ((1, "high"), (-1, "low")):
        yield Cause("off_by_one", f"Every draw seems 1 too {side}. {advice}", law.cdf(x - shift), SLIP)
    if "successes" in params and params.keys() & {"p", "mu"} and params["successes"] != 1:
        message = "The draws count trials, and this law counts failures. Subtract the successes."
        yield Cause("trials_for_failures", message, law.cdf(x - params["successes"]), SLIP)


def _reflections(exercise: Exercise, evidence: Evidence) -> Iterator[Cause]:
    law, x = exercise.law, evidence.edges
    lower, upper = law.support
    for centre in _centres(exercise):
        about = f" about {centre:.6g}" if centre else ""
        message = f"The draws fit once their signs are changed{about}. Look for a minus sign too few or many."
        yield Cause("reflected", message, law.sf(2 * centre - x), PATTERN)
        if lower < centre < upper and (evidence.least >= centre or evidence.most <= centre):
            distance = np.abs(x - centre)
            inside = law.cdf(centre + distance) - law.cdf(centre - distance)
            upward = evidence.least >= centre
            below = inside * (x > centre) if upward else 1 - inside * (x < centre)
            message = (
                f"The draws fit the law folded at {centre:.6g}: none is {'below' if upward else 'above'} it. "
                "Was the random sign left out, or an absolute value taken?"
            )
            yield Cause("sign_lost", message, below, PATTERN)
    if math.isfinite(total := lower + upper) and total:
        message = f"The draws are mirrored: they fit once each x is replaced by {total:.6g} − x."
        yield Cause("reflected", message, law.sf(total - x), PATTERN)


def _transforms(exercise: Exercise, evidence: Evidence) -> Iterator[Cause]:
    law, x = exercise.law, evidence.edges
    cures = {"exp(x)": law.cdf(np.exp(np.minimum(x, 700)))}
    if evidence.least >= 0:
        x = np.clip(x, 1e-150, 1e150)
        cures["ln(x)"] = law.cdf(np.log(x))
        if law.support[0] >= 0:
            cures |= {"√x": law.cdf(np.sqrt(x)), "x²": law.cdf(x * x), "1/x": law.sf(1 / x)}
    for cure, below in cures.items():
        message = f"The draws fit once each x is replaced by {cure}. Check the last step of the formula."
        yield Cause("wrong_transform", message, below, PATTERN + 1)


def moves_by_one_number(exercise: Exercise, evidence: Evidence) -> Iterator[Cause]:
    law, x, seen = exercise.law, evidence.edges, evidence.landmarks
    due = exercise.law.quantile(evidence.levels)
    if evidence.discrete:
        yield from _whole_moves(exercise, evidence, due)
        return
    spread = due[3] - due[1]
    (shift,), below = fit_numbers(
        evidence, lambda t: law.cdf(x + t[0] * spread), [[gap] for gap in (due - seen)[::2] / spread], 0.1
    )
    yield Cause("shifted", f"The draws fit once about {_added(shift * spread)}.", below, NUMBER, 1)
    for centre in _centres(exercise):
        yield _scaling(exercise, evidence, due, centre)
    if evidence.least > 0 and law.support[0] >= 0:
        powers = np.log(due[1:4]) / np.log(seen[1:4])
        (power,), below = fit_numbers(
            evidence,
            lambda t: law.cdf(np.clip(np.maximum(x, 0) ** np.exp(t[0]), 0, 1e300)),
            [[0.0], *np.log(powers[(powers > 0) & np.isfinite(powers)])[:, None]],
            0.1,
        )
        message = f"The draws fit once raised to the power {shown(np.exp(power))}. Check the exponent."
        yield Cause("wrong_transform", message, below, NUMBER + PATTERN, 1)


def _scaling(exercise: Exercise, evidence: Evidence, due: Array, centre: float) -> Cause:
    law, x, seen = exercise.law, evidence.edges - centre, evidence.landmarks
    sign = (
        -1.0 if (due[1] - centre) * (seen[3] - centre) < 0 < (due[1] - centre) * (centre - seen[1]) else 1.0
    )
    tail = law.cdf if sign > 0 else law.sf
    ratios = np.abs(
        np.append(
            (due - centre)[::2] / (seen[:: int(sign)] - centre)[::2], np.ptp(due[1:4]) / np.ptp(seen[1:4])
        )
    )
    (size,), below = fit_numbers(
        evidence,
        lambda t: tail(centre + x * sign * np.exp(t[0])),
        [[0.0], *np.log(ratios[(ratios > 0) & np.isfinite(ratios)])[:, None]],
        0.1,
    )
    message = f"{_rescaled(sign * np.exp(size), centre)}."
    return Cause("rescaled" if sign > 0 else "reflected", message, below, NUMBER, 1)


def _whole_moves(exercise: Exercise, evidence: Evidence, due: Array) -> Iterator[Cause]:
    law, x, seen = exercise.law, evidence.edges, evidence.landmarks
    if not law.whole_numbers:
        return
    gap = float(np.rint(np.mean((due - seen)[1:4])))
    for shift in (gap - 1, gap, gap + 1):
        if abs(shift) > 1:
            yield Cause("shifted", f"The draws fit once {_added(shift)}.", law.cdf(x + shift), NUMBER, 1)
    ratio = evidence.ordered.mean() / law.moments.mean
    if 1.5 < 1 / ratio < math.inf:
        factor = exercise.params.get("trials") or np.rint(1 / ratio)
        message = f"The draws fit once multiplied by {factor:.0f}: a mean for a sum?"
        yield Cause("rescaled", message, law.cdf(x * factor), NUMBER, 1)
    if 1 < (factor := np.rint(ratio)) < math.inf:
        yield Cause(
            "rescaled", f"The draws fit once divided by {factor:.0f}.", law.cdf(x / factor), NUMBER, 1
        )


def moves_by_two_numbers(exercise: Exercise, evidence: Evidence) -> Iterator[Cause]:
    if not evidence.discrete and evidence.landmarks[3] > evidence.landmarks[1]:
        due = exercise.law.quantile(evidence.levels)
        yield _straight_line(exercise, evidence, due, 1)
        yield _straight_line(exercise, evidence, due, -1)


def _straight_line(exercise: Exercise, evidence: Evidence, due: Array, sign: int) -> Cause:
    law, seen, spread = exercise.law, sign * evidence.landmarks[::sign], due[3] - due[1]
    tail = law.cdf if sign > 0 else law.sf
    # The line turns about a finite end of the support, so that a new slope leaves that end in place.
    pivot = 0 if math.isfinite(law.support[0]) else 4 if math.isfinite(law.support[1]) else 2
    x = sign * evidence.edges - seen[pivot]
    slopes = [(due[j] - due[i]) / (seen[j] - seen[i]) for i, j in ((1, 3), (0, 3), (1, 4), (0, 4))]
    (size, shift), below = fit_numbers(
        evidence,
        lambda t: tail(due[pivot] + x * np.exp(t[0]) + t[1] * spread),
        [[np.log(slope), 0.0] for slope in slopes],
        0.1,
    )
    offset = due[pivot] + shift * spread - seen[pivot] * np.exp(size)
    message = f"{_rescaled(sign * np.exp(size), 0.0)} and then about {_added(offset)}."
    # A symmetric law fits either way round, and then nothing speaks for a reflection.
    return Cause(
        "rescaled" if sign > 0 else "reflected", message, below, 2 * NUMBER + (1 if sign > 0 else GUESS), 2
    )
