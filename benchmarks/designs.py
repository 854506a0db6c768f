"""The grader's error rate and power under each design, against a reference, and on estimates."""

import os
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.measure import heading, row
from tests.support.designs import ESTIMATES, SAMPLES, reported
from variates import operations
from variates.contract.requests import GradeEstimateRequest, GradeRequest
from variates.runtime import work

TRIALS, WRONG_TRIALS, SIZES, ALPHA = int(os.environ.get("TRIALS", 1000)), 100, (500, 5000), 0.01


def failures(case: str, right: bool, n: int) -> int:
    request, *makers = (SAMPLES | ESTIMATES)[case]
    make, rng = makers[0] if right else makers[1][1], np.random.default_rng([n, *case.encode()])

    def passes() -> bool:
        if case in ESTIMATES:
            estimate = GradeEstimateRequest(of=request | {"n": n}, alpha=ALPHA, **reported(make(rng, n)))
            return bool(operations.grade_estimate(estimate)["passed"])
        sample = GradeRequest(**request, expect_n=n, alpha=ALPHA, draws=make(rng, n).astype(float))
        return bool(operations.grade(sample)["passed"])

    with work.locally():
        return sum(not passes() for _ in range(TRIALS if right else WRONG_TRIALS))


def cells(case: str) -> list[object]:
    caught = failures(case, False, SIZES[-1]) / WRONG_TRIALS
    return [*(failures(case, True, n) for n in SIZES), (SAMPLES | ESTIMATES)[case][2][0], f"{caught:.0%}"]


def main() -> None:
    print(
        f"Failures in {TRIALS:,} right answers. At alpha = {ALPHA}, {TRIALS * ALPHA:.0f} are allowed on "
        "average.\n"
    )
    heading("answer", *(f"n = {n}" for n in SIZES), "a wrong one", f"caught at n = {SIZES[-1]}")
    cases = [*SAMPLES, *ESTIMATES]
    with ProcessPoolExecutor() as pool:
        for case, measured in zip(cases, pool.map(cells, cases), strict=True):
            row(case, *measured)
