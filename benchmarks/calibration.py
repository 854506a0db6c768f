"""How often grading fails a right answer, and how often it catches and names a wrong one."""

from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks import designs
from benchmarks.measure import heading, row
from tests.support.calls import codes
from tests.support.submissions import RIGHT, WRONG
from variates.arrays import Array, Json
from variates.contract.requests import GradeRequest
from variates.grading.grade import grade
from variates.runtime import work

TRIALS, WRONG_TRIALS, SIZES = 10_000, 500, (30, 1000, 7500)


def grades(law: tuple[str, Json], make: Callable[..., Array], n: int, trials: int) -> Iterator[Json]:
    rng = np.random.default_rng([n, *repr(law).encode()])
    with work.locally():
        for _ in range(trials):
            yield grade(GradeRequest(distribution=law[0], params=law[1], draws=make(rng, n).astype(float)))


def false_failures(case: str) -> list[int]:
    return [sum(not result["passed"] for result in grades(*RIGHT[case], n, TRIALS)) for n in SIZES]


def catches(case: str) -> list[str]:
    law, make, code = WRONG[case]
    outcomes = [
        (not result["passed"], codes(result["diagnosis"]) == [code] * bool(code))
        for result in grades(law, make, 7500, WRONG_TRIALS)
    ]
    return [f"`{code}`" if code else "none", *(f"{100 * share:.1f}%" for share in np.mean(outcomes, axis=0))]


def main() -> None:
    with ProcessPoolExecutor() as pool:
        print(
            f"Failures in {TRIALS:,} right submissions. At alpha = 0.001, {TRIALS // 1000} are "
            "allowed on average.\n"
        )
        heading("law", *(f"n = {n}" for n in SIZES))
        for case, counts in zip(RIGHT, pool.map(false_failures, RIGHT), strict=True):
            row(case, *counts)
        print(f"\n{WRONG_TRIALS} submissions of 7500 draws for each mistake.\n")
        heading("mistake", "diagnosis due", "caught", "exactly that diagnosis")
        for case, cells in zip(WRONG, pool.map(catches, WRONG), strict=True):
            row(case, *cells)
    print()
    designs.main()
