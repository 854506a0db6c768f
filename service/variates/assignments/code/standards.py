"""What the values of one case are held to: a law, an exact answer, or a true value to be estimated."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from variates.arrays import Array
from variates.assignments.code.readings import Reading, as_figure, as_sample
from variates.assignments.code.records import Layout
from variates.assignments.exercises import Judged, unless_too_short
from variates.assignments.secrets import secret, without_the_truth
from variates.contract import bodies
from variates.contract.requests import GradeOptions
from variates.distributions.base.law import Distribution, Note
from variates.errors import Unreadable
from variates.grading.checks.claims import last_place
from variates.grading.checks.estimator import Estimator
from variates.grading.checks.findings import Check, exact_check
from variates.grading.checks.repeated import p_of_bias, p_of_variance
from variates.grading.estimates import judge_estimate
from variates.grading.grade import judge
from variates.grading.reference import Reference
from variates.sampling.respond import notes_section
from variates.scripts.values import Value

USUAL_N = 4800  # even, and no round figure that a function might have built in
_FOR_A_CHAIN = 5 * USUAL_N
_NUMERICAL = 1.3e-4  # the default tolerance of R's optimize, integrate and uniroot
_NEAR = 0.01
_MOST_ESTIMATES, _FEWEST_ESTIMATES, _VALUES_FOR_ESTIMATES = 200, 30, 2_000_000
_HARMLESS_BIAS = 0.25  # in the estimator's own sd. An estimated coefficient brings less than this.
_WITHOUT_THE_SAVING = 0.4


def verdict_of(checks: Sequence[Check], score: float = 0.0, diagnosis: Sequence[Note] = ()) -> bodies.Verdict:
    """`score` is for a failure. It never depends on the size of the miss, which would tell the answer."""
    passed = all(check.passed for check in checks)
    return {
        "passed": passed,
        "score": 1.0 if passed else score,
        "checks": [check.as_section() for check in checks],
        "diagnosis": [] if passed else notes_section(list(diagnosis)),
        "notes": [],
    }


def wrong(name: str, complaint: str, doubt: str = "") -> Judged:
    return Judged(verdict_of([Check(name, False, complaint)]), doubt)


def telling(judged: Judged, truth: str) -> Judged:
    if not judged.verdict["passed"]:
        judged.verdict["notes"].append(secret(truth))
    return judged


def shown(array: Array) -> str:
    cells = [f"{x:.8g}" if isinstance(x, float) else repr(x)[:40] for x in array.ravel()[:9].tolist()]
    return ", ".join(cells[:8]) + (", …" if cells[8:] else "")


class Standard(ABC):
    n = USUAL_N  # what `n` stands for in a call, unless the case says
    fewest = 1  # repeated calls to judge by, should the time run out
    makes_draws = False
    layout = Layout()

    @abstractmethod
    def readings(self, value: Value, is_repeated: bool) -> list[Reading]: ...

    @abstractmethod
    def judge(self, arrays: list[Array], drawn: float, n: int | None) -> Judged:
        """One array for each call, which drew `drawn` random numbers on average, and was asked for `n`."""

    def times(self, first: Value, is_sized: bool) -> int:
        """How often to call, having seen one value. `is_sized` is whether the call was told n."""
        return 1


class Anything(Standard):
    """For a case whose answer a handout withholds."""

    def readings(self, value: Value, is_repeated: bool) -> list[Reading]:
        return [] if value.other else [Reading("", np.zeros(0))]

    def judge(self, arrays: list[Array], drawn: float, n: int | None) -> Judged:
        doubt = "It runs, and gives a value. This copy of the assignment cannot say whether that is right."
        return Judged(verdict_of([Check("answer", False, doubt)]), doubt)


class Drawn(Standard):
    """A sample from one call, or one draw from each of many."""

    makes_draws = True
    fewest = 300

    def __init__(self, request: GradeOptions, law: Distribution, reference: Reference | None) -> None:
        self.request, self.law, self.reference = request, law, reference
        self.n = request.expect_n or (_FOR_A_CHAIN if request.design == "chain" else USUAL_N)

    def times(self, first: Value, is_sized: bool) -> int:
        found = as_sample(first, self.n, self.law.dimension)
        is_sample = is_sized or (bool(found) and len(found[0].array) >= 20)
        return 1 if is_sample or not self.readings(first, True) else self.n

    def readings(self, value: Value, is_repeated: bool) -> list[Reading]:
        width = self.law.dimension
        return as_figure(value, width or 1) if is_repeated else as_sample(value, self.n, width)

    def judge(self, arrays: list[Array], drawn: float, n: int | None) -> Judged:
        draws = arrays[0] if len(arrays) == 1 else np.array([each.ravel() for each in arrays])
        draws = draws if self.law.dimension else draws.ravel()
        n = None if len(arrays) > 1 else n or self.request.expect_n
        # A chain may keep its start and its burn-in, or drop them.
        if n and self.request.design == "chain" and len(draws) >= n / 2:
            n = None
        is_plain = draws.dtype != object and not self.law.labels and np.isfinite(draws).all() and draws.size
        request = self.request.model_copy(update={"expect_n": n})
        is_sorted = (
            is_plain
            and draws.ndim == 1
            and abs(np.sign(np.diff(draws)).sum()) == np.count_nonzero(np.diff(draws))
        )
        if is_sorted and request.design == "independent":  # as for a Q-Q plot
            request = request.model_copy(update={"design": "unordered"})
        try:
            graded = judge(request, self.law, self.reference, draws if is_plain else draws.tolist(), [])
        except Unreadable as error:
            return wrong("support", error.detail if len(draws) else "It gives no draws at all.")
        failed = {check["name"] for check in graded.body["checks"] if not check["passed"]}
        if n and failed == {"count"} and 0.05 * n < len(draws) < n - 1:
            message = (
                "The draws are right, but too few. Go on until n are accepted, not until n are proposed."
            )
            graded.body["diagnosis"].append({"code": "proposals_counted", "message": message})
        graded.body["notes"] = [note for note in graded.body["notes"] if note["code"] != "read_as"]
        if not failed and not n and len(draws) < self.fewest:
            return Judged(graded.body, f"There are only {len(draws)} draws, which are too few to judge by.")
        doubt = unless_too_short(graded)
        is_arranged = failed & {"order", "too_good"} and failed <= {"order", "too_good", "serial_correlation"}
        if is_arranged and drawn and any(note["code"] == "other_design" for note in graded.body["notes"]):
            doubt = "The draws have the right law, but seem to be stratified, or made in blocks."
        return Judged(graded.body, doubt, graded.submission, reference=self.reference)


class Exactly(Standard):
    def __init__(self, right: Array, tolerance: float | None, may_vary: bool = False) -> None:
        self._right, self._tolerance, self._may_vary = right.squeeze(), tolerance, may_vary

    def readings(self, value: Value, is_repeated: bool) -> list[Reading]:
        array = value.array
        whole = [Reading("", array)] if array is not None and self._right.size > 1 else []
        return as_figure(value, self._right.size) or whole

    def judge(self, arrays: list[Array], drawn: float, n: int | None) -> Judged:
        own, right = arrays[0], self._right
        if own.size != right.size:
            return wrong("answer", f"It gives {own.size} values, where {right.size} were asked for.")
        own = own.T if own.shape != right.shape and own.T.shape == right.shape else own.reshape(right.shape)
        if own.dtype == object or right.dtype == object:
            is_right, is_near = bool(np.all(own == right)), own.dtype != right.dtype
        else:
            gaps = np.where(own == right, 0.0, np.abs(own - right))
            is_right = bool(np.all(gaps <= self._allowed(own)))
            is_near = self._tolerance is None and bool(
                np.all(gaps <= _NEAR * np.abs(right) + self._allowed(own))
            )
            is_near = is_near and not np.all((own % 1 == 0) & (right % 1 == 0))
        check = exact_check(
            "answer", None if is_right else f"{shown(own)} is not right.", "The value is right."
        )
        doubt = "The value is near the right one, as if rounded or found roughly." if is_near else ""
        if self._may_vary:
            doubt = "The solution draws random numbers, yet always gave one value, and this is another."
        return telling(
            Judged(verdict_of([check]), "" if is_right else doubt), f"It should be {shown(right)}."
        )

    def _allowed(self, own: Array) -> Array:
        """Right to the digits given, and to at least two. Whole numbers must be equal."""
        right = np.where(np.isfinite(self._right), self._right, 0.0)
        size = np.abs(right)
        places = [
            last_place(x, s) if np.isfinite(x) else 0.0 for x, s in zip(own.flat, size.flat, strict=True)
        ]
        rounding = np.reshape(places, own.shape) * (right % 1 != 0)
        numerical = (
            _NUMERICAL * size * ((own % 1 != 0) | (right % 1 != 0)) if self._tolerance is None else 0.0
        )
        noise = 1e-9 * (size.max() or 1.0)
        return np.maximum(np.maximum(rounding, numerical), self._tolerance or 0.0) + noise


class Estimating(Standard):
    fewest = _FEWEST_ESTIMATES

    def __init__(self, estimator: Estimator, plain: Estimator, ratio: float | None, alpha: float) -> None:
        self._estimator, self._plain, self._ratio, self._alpha = estimator, plain, ratio, alpha
        self.n = estimator.n

    def times(self, first: Value, is_sized: bool) -> int:
        return min(max(_VALUES_FOR_ESTIMATES // self.n, _FEWEST_ESTIMATES), _MOST_ESTIMATES)

    def readings(self, value: Value, is_repeated: bool) -> list[Reading]:
        return [each for each in as_figure(value, 1) if each.array.dtype != object]

    def judge(self, arrays: list[Array], drawn: float, n: int | None) -> Judged:
        runs = np.array([float(each) for each in arrays])
        if not np.isfinite(runs).all():
            return wrong("estimate", "It gives NA, NaN or an infinity. Find which step makes it.")
        if not drawn and not np.ptp(runs):
            complaint = "It draws no random numbers, so it is a constant and no Monte Carlo estimate."
            is_lone = len(runs) == 1  # it may have a generator of its own
            return wrong(
                "estimate", complaint, complaint if is_lone and self._once(runs[0]).verdict["passed"] else ""
            )
        return self._once(runs[0]) if len(runs) == 1 else self._repeatedly(runs, drawn)

    def _once(self, estimate: float) -> Judged:
        verdict = without_the_truth(judge_estimate(self._estimator, float(estimate), None, self._alpha))
        return Judged(verdict | {"score": float(verdict["passed"])})

    def _repeatedly(self, runs: Array, drawn: float) -> Judged:
        truth, level, sd = self._estimator.truth, self._alpha / 2, float(runs.std(ddof=1))
        rounding = min(last_place(x, self._plain.standard_error) for x in runs.tolist())
        p_value = p_of_bias(runs, truth, _HARMLESS_BIAS * sd + rounding + self._estimator.doubt)
        if sd > self._plain.standard_error / 2 or not runs.any():
            # Where a rare value carries the mean, Student's test would not hold.
            p_value = max(p_value, self._plain.p_of_estimate(float(runs.mean()), rounding, len(runs)))
        side = "high" if runs.mean() > truth else "low"
        bias = f"It is biased: over {len(runs)} calls, the estimates run too {side}."
        checks = [exact_check("bias", bias if p_value <= level else None, "The estimates show no bias.")]
        if not np.ptp(runs) and (self._ratio or self._plain.p_of_estimate(0.0, 0.0, len(runs)) <= level):
            checks.append(
                Check("estimate", False, "It gives the same value under every seed, so it is a constant.")
            )
        elif self._ratio:
            checks.append(self._saving(runs, drawn or self._plain.numbers, self._ratio, level))
        score = _WITHOUT_THE_SAVING if [c.name for c in checks if not c.passed] == ["variance_ratio"] else 0.0
        slips = self._once(float(runs.mean())).verdict["diagnosis"]
        judged = Judged(verdict_of(checks, score, [Note(**slip) for slip in slips]))
        if judged.verdict["passed"] and self._ratio and 0 < drawn < self._plain.n / 10:
            judged = judged._replace(
                doubt=f"It draws only {drawn:,.0f} random numbers, for an n of {self.n:,}."
            )
        return telling(judged, f"The true value is {truth:.6g}, and the estimates average {runs.mean():.6g}.")

    def _saving(self, runs: Array, drawn: float, ratio: float, level: float) -> Check:
        plain = self._plain.standard_error**2 * self._plain.numbers / drawn
        message = (
            f"Plain Monte Carlo has {plain / runs.var(ddof=1):.3g} times its variance, for as many random "
            f"numbers. The exercise asks for {ratio:g}."
        )
        return Check("variance_ratio", p_of_variance(runs, plain / ratio) > level, message)
