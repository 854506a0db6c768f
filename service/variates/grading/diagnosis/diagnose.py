"""Naming the likely mistake, where the draws fit what that mistake would give."""

import math

import numpy as np

from variates.arrays import Array
from variates.contract.requests import GradeOptions
from variates.distributions.base.law import Note
from variates.distributions.base.univariate import Univariate
from variates.grading.checks.independence import Ranked
from variates.grading.checks.rounding import infer_rounding
from variates.grading.checks.submission import Submission
from variates.grading.diagnosis.evidence import Evidence, subsample
from variates.grading.diagnosis.exercise import Exercise
from variates.grading.diagnosis.plausibility import plausibility
from variates.grading.diagnosis.ranking import likely_causes
from variates.grading.diagnosis.rows import row_mistakes
from variates.grading.diagnosis.trials import Trials

_SHAPE_CHECKS = {"support", "fit", "mean", "variance", "tails", "whole_numbers"}
_SEED_ADVICE = "Set the seed once, before the loop."


def diagnose(
    submission: Submission, request: GradeOptions, failed: set[str], ranked: list[Ranked]
) -> list[Note]:
    draws = submission.draws
    if submission.n > 1 and failed & {"fit", "repeats"} and np.all(draws == draws[0]):
        return [
            Note(
                "seed_reset",
                f"Every draw is the same, as when the seed is set inside the loop. {_SEED_ADVICE}",
            )
        ]
    notes = []
    if "order" in failed and any(series.is_sorted for series in ranked):
        notes.append(
            Note("sorted_output", "The draws were sorted before they were saved. Save them as drawn.")
        )
    elif "repeats" in failed and (period := _period(draws)):
        message = (
            f"The draws start again every {period}, as when the seed is reset, or a short vector is recycled."
        )
        return [Note("seed_reset", f"{message} {_SEED_ADVICE}")]
    elif failed & {"repeats", "serial_correlation", "fit"} and (note := _placeholder(submission)):
        # Clipping at 0 leaves zeros too, but just as many as the law would have put below 0.
        return [other for other in _wrong_law(submission, request) if other.code == "clipped"] or [note]
    if "too_good" in failed:
        notes.append(
            Note("quantile_grid", "The values look like evenly spaced quantiles. Invert random uniforms.")
        )
    if failed & _SHAPE_CHECKS:
        notes += _wrong_law(submission, request)
    return notes


def _period(draws: Array) -> int | None:
    rows = draws.reshape(len(draws), -1)
    starts = np.flatnonzero((rows[1:] == rows[0]).all(axis=1)) + 1
    for offset in range(1, 64):  # thins the candidates cheaply
        starts = starts[
            (rows[np.minimum(starts + offset, len(rows) - 1)] == rows[offset % len(rows)]).all(axis=1)
            | (starts + offset >= len(rows))
        ]
    return next(
        (
            int(lag)
            for lag in starts[:20]
            if lag <= 0.9 * len(rows) and np.array_equal(rows[lag:], rows[:-lag])
        ),
        None,
    )


def _placeholder(submission: Submission) -> Note | None:
    """A loop that fills a slot whether or not it accepts leaves a zero there, or the draw before."""
    draws = submission.draws
    if submission.law.kind != "continuous":
        return None
    for left, what in (
        (draws == 0, "zeros"),
        (np.append(False, draws[1:] == draws[:-1]), "repeats of the draw before"),
    ):
        rest = draws[~left]
        if left.mean() > 0.05 and rest.size >= 20 and np.unique(rest).size > 5:
            repeats_by_chance = np.mean(rest[2:] == rest[:-2]) > left.mean() / 3
            if not repeats_by_chance and plausibility(rest, submission.law, submission.rounding):
                message = (
                    f"Without {int(left.sum())} {what}, the draws fit: each rejected proposal "
                    "still took a place."
                )
                return Note("rejected_proposals_kept", f"{message} Move on only when one is accepted.")
    return None


# Most supposed mistakes are absurd for a given sample, and overflow on the way to being ruled out.
@np.errstate(all="ignore")
def _wrong_law(submission: Submission, request: GradeOptions) -> list[Note]:
    law, draws, rounding = submission.law, subsample(submission.draws), submission.rounding
    if law.whole_numbers and np.unique(draws % 1).size > min(len(draws) / 2, 20):
        for word, mend in (("down", np.floor), ("up", np.ceil)):
            if plausibility(mend(draws), law, rounding):
                return [Note("not_rounded", f"The draws fit once they are rounded {word} to whole numbers.")]
    as_written = rounding if law.whole_numbers else infer_rounding(submission.written, math.inf)
    if as_written != rounding and plausibility(draws, law, as_written):
        message = "The draws may be right, but are rounded too coarsely to tell. Save more digits."
        return [Note("coarse_rounding", message)]
    if not isinstance(law, Univariate):
        return row_mistakes(draws, law, rounding, request)
    if law.kind == "mixed":  # the known mistakes are those of a density or of a mass function
        return []
    evidence = Evidence(draws, rounding, law.kind == "discrete")
    return likely_causes(Exercise(law, request, Trials(evidence)), evidence)
