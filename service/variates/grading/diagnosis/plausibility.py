"""Whether draws, once mended, pass the grader's own checks of shape."""

from variates.analysis.kolmogorov import cdf_and_sf, distance
from variates.arrays import Array
from variates.distributions.base.law import Distribution
from variates.grading.checks import shape
from variates.grading.checks.findings import Finding, worst_of
from variates.grading.checks.rounding import Rounding
from variates.grading.checks.submission import Submission
from variates.grading.diagnosis.evidence import PLAUSIBLE, subsample


def plausibility(draws: Array, law: Distribution, rounding: Rounding) -> float:
    """The p-value of the draws under a law, or 0 if they do not fit it."""
    candidate = Submission(subsample(draws), law, rounding)
    findings: list[Finding] = []
    for seen in candidate.fixed_series:
        # Most candidates are far off, and this spares them the cells.
        if cdf_and_sf(seen.n, distance(seen.ordered, seen.cdf_after, seen.cdf_before))[1] < PLAUSIBLE / 100:
            return 0.0
        findings += [test(seen) for test in (shape.fit, shape.mean, shape.variance, shape.tails)]
    p_value = worst_of(findings).p_value
    return p_value if p_value > PLAUSIBLE and candidate.support_check().passed else 0.0
