"""How often grading fails a right answer on the laws of later courses."""

import numpy as np

from benchmarks.measure import heading, row
from tests.support.course_laws import LAWS, RIGHT, SAVINGS
from variates.contract.requests import GradeRequest
from variates.grading.grade import grade

ALPHA, TRIALS, SIZES = 0.05, 25, (30, 1000)


def failures(case: str, saving: str, n: int, trials: int) -> int:
    (name, params), rng = LAWS[case], np.random.default_rng([n, *f"{case} {saving}".encode()])
    samples = (SAVINGS[saving](RIGHT[case](rng, n).astype(float)) for _ in range(trials))
    return sum(
        not grade(GradeRequest(distribution=name, params=params, draws=x, alpha=ALPHA))["passed"]
        for x in samples
    )


def main() -> None:
    count = TRIALS * len(SIZES)
    print(f"Failures in {count} right submissions. At alpha = {ALPHA}, {ALPHA * count:g} are allowed.\n")
    heading("law", *SAVINGS)
    for case in LAWS:
        row(case, *(sum(failures(case, saving, n, TRIALS) for n in SIZES) for saving in SAVINGS))
