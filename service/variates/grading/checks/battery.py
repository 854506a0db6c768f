"""Which statistical checks a design allows, and each one's share of alpha."""

import math
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

import numpy as np

from variates.grading.checks import independence, shape
from variates.grading.checks.chain import Chain
from variates.grading.checks.findings import Check, Finding, worst_of
from variates.grading.checks.independence import Ranked
from variates.grading.checks.observed import Observed
from variates.grading.checks.submission import Submission
from variates.runtime import work

# A table of counts has lost its order, but its draws were independent.
Design: TypeAlias = Literal["independent", "counted", "unordered", "balanced", "chain"]
Findings: TypeAlias = Iterable[tuple[Observed, Finding]]

# Each check's share of alpha, and what it says when it passes.
_STATISTICAL = {
    "fit": (0.30, "The draws follow the law's shape."),
    "too_good": (0.05, "The draws vary as random ones do."),
    "mean": (0.15, "The draws are centred where they should be."),
    "variance": (0.20, "The draws spread as they should."),
    "tails": (0.12, "The extremes are as far out as they should be."),
    "order": (0.04, "The draws show no trend."),
    "serial_correlation": (0.09, "Neighbouring draws are unrelated."),
    "repeats": (0.05, "No values or blocks repeat beyond chance."),
}
_SHAPE_TESTS = {
    "fit": shape.fit,
    "too_good": shape.too_good,
    "mean": shape.mean,
    "variance": shape.variance,
    "tails": shape.tails,
}
_BLOCKS_ALLOWANCE = 1e4  # fixed counts in each block fit better than chance, though far worse than a grid


def judged(name: str, findings: Findings, alpha: float) -> Check:
    named = [
        Finding(p * seen.chosen_among, f"In {seen.name}: {complaint}" if seen.name else complaint)
        for seen, (p, complaint) in findings
    ]
    (p_value, complaint), (share, praise) = worst_of(named), _STATISTICAL[name]
    work.checkpoint()
    passed = p_value > share * alpha
    return Check(name, passed, praise if passed else complaint, p_value)


def allowing_for(design: Design, name: str, finding: Finding) -> Finding:
    if design == "balanced":
        # At worst the draws come in pairs that say the same, which halves the exponent of every bound.
        return finding._replace(p_value=min(math.sqrt(2 * finding.p_value), 1.0))
    if design == "unordered" and name == "too_good":
        return finding._replace(p_value=min(finding.p_value * _BLOCKS_ALLOWANCE, 1.0))
    return finding


def ranked_series(submission: Submission) -> list[Ranked]:
    return [Ranked(seen) for seen in submission.series if not seen.is_derived]


def shuffled(submission: Submission) -> Submission:
    order = np.random.default_rng(0).permutation(submission.n)
    return Submission(submission.written[order], submission.law, submission.rounding)


def order_checks(ranked: list[Ranked], alpha: float) -> list[Check]:
    return [
        judged(test.__name__, ((draws.seen, test(draws)) for draws in ranked), alpha)
        for test in (independence.order, independence.serial_correlation)
    ]


def chain_checks(chains: Mapping[Observed, Chain], names: Iterable[str], alpha: float) -> list[Check]:
    checks = [
        judged(name, ((seen, chain.finding(name)) for seen, chain in chains.items()), alpha) for name in names
    ]
    return [*checks, min(chains.values(), key=lambda chain: chain.effective_size).mixing_check()]


def statistical_checks(
    submission: Submission, ranked: list[Ranked], design: Design, alpha: float
) -> list[Check]:
    names = [name for name in _SHAPE_TESTS if not submission.law.labels or name in ("fit", "too_good")]
    if design in ("balanced", "chain"):
        names.remove("too_good")
    if design == "chain":
        return chain_checks({seen: Chain.under_law(seen) for seen in submission.fixed_series}, names, alpha)
    checks = [
        judged(
            name, ((s, allowing_for(design, name, _SHAPE_TESTS[name](s))) for s in submission.series), alpha
        )
        for name in names
    ]
    if design == "balanced":
        return checks
    repeats = [independence.no_repeats]
    # What rounding explains is judged by the law, so under another law rounded ties would look like repeats.
    if checks[0].passed or submission.rounding.unit < 1e-6:
        repeats.append(independence.repeated_values)
    if design == "independent":
        checks += order_checks(ranked, alpha)
        repeats.insert(0, independence.repeated_block)
    return [*checks, judged("repeats", ((d.seen, test(d)) for d in ranked for test in repeats), alpha)]
