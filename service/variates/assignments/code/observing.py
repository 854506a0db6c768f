"""Getting one case's values from a loaded script, and judging them."""

import time
from collections import Counter
from dataclasses import dataclass, field
from itertools import permutations

from variates.arrays import Array, Json
from variates.assignments.code.exercise import Case, Code
from variates.assignments.code.readings import Reading, described
from variates.assignments.code.standards import Standard, verdict_of, wrong
from variates.assignments.exercises import Judged
from variates.grading.checks.findings import exact_check
from variates.scripts.flow import Flow, Trouble, flow_to
from variates.scripts.script import Evaluation, Script, seed_from
from variates.scripts.values import Chance, Value

_SMALLER_BY, _SMALLEST_N = 10, 10
_LONGER_CHAIN = 8
_MOST_REORDERED = 4
_FIRST_BATCH, _GROWTH = 10, 3


@dataclass
class Observed:
    values: list[Value]
    given: Json
    n: int | None  # the number of draws that it was asked for
    flow: Flow
    drawn: Counter[str] = field(default_factory=Counter)  # by the calls, or by what made the variable
    trouble: Trouble | None = None
    unknown: tuple[str, ...] = ()
    output: str = ""
    fixes_its_seed: bool = False

    @property
    def numbers_per_value(self) -> float:
        used = sum(count for law, count in self.drawn.items() if not law.startswith("quantile:"))
        return used / max(len(self.values), 1)


class Asking:
    """One case, put to one script."""

    def __init__(self, script: Script, task: Code, case: Case, standard: Standard | None) -> None:
        self.script, self.task, self.case, self.standard = script, task, case, standard
        language = script.document.language
        self.expression = task.expression(language) or ""
        self.flow = flow_to(task.names(language), script.statements)
        self._takes_n = not task.is_variable and "n" in task.words(language) and case.n_is_size

    def given(self, n: int | None = None) -> Json:
        usual = self.task.fields.expect_n or (self.standard or Standard).n
        return ({"n": n or usual} if self._takes_n else {}) | self.case.given

    def evaluate(self, given: Json, runs: range, chance: Chance, seconds: float | None = None) -> Evaluation:
        seeds = [seed_from(self.script.seed, self.task.name, str(self.case), run) for run in runs]
        limit, is_variable = seconds or self.task.seconds, self.task.is_variable
        return self.script.evaluate(self.expression, given, limit, seeds, chance, is_variable=is_variable)

    def once(self, n: int | None = None, seconds: float | None = None) -> Observed:
        self.script.restore()
        given = self.given(n)
        first = self.evaluate(given, range(1), Chance(), seconds)
        drawn = first.drawn
        if self.task.is_variable:
            drawn = sum((Counter(each.drawn) for each in self.flow.statements), drawn)
        size = given["n"] if self._takes_n and isinstance(given["n"], int) else None
        return Observed(
            first.values, given, size, self.flow, drawn, first.trouble, tuple(first.unknown), first.output
        )

    def observe(self) -> Observed:
        observed = self.once()
        is_ours = self._takes_n and "n" not in self.case.given and self.standard and self.standard.makes_draws
        if observed.trouble and observed.trouble.kind == "time" and is_ours and observed.n:
            return self._smaller(observed.n, observed.trouble)
        if observed.values and self.standard and not self.task.is_variable:
            times = self.standard.times(observed.values[0], self._takes_n)
            return self.repeated(observed, times, self.standard.fewest) if times > 1 else observed
        return observed

    def _smaller(self, n: int, trouble: Trouble) -> Observed:
        """Slow code may be right. A loop that never ends for a handful of draws is not."""
        if (tiny := self.once(_SMALLEST_N, self.task.seconds / 4)).trouble:
            return tiny
        observed = self.once(max(n // _SMALLER_BY, _SMALLEST_N))
        observed.trouble = observed.trouble and trouble._replace(kind="slow")
        return observed

    def repeated(self, first: Observed, times: int, fewest: int) -> Observed:
        """In growing batches, so that slow code is judged on the calls that there was time for."""
        observed = Observed([], first.given, first.n, self.flow, output=first.output)
        size, started = _FIRST_BATCH, time.monotonic()
        while (done := len(observed.values)) < times:
            batch = self.evaluate(first.given, range(1 + done, 1 + min(done + size, times)), Chance(salt=1))
            observed.values += batch.values
            observed.drawn += batch.drawn
            observed.fixes_its_seed |= batch.has_set_seed
            if batch.trouble or batch.unknown:
                is_slow = batch.trouble and batch.trouble.kind == "time"
                observed.trouble = (
                    batch.trouble and batch.trouble._replace(kind="slow") if is_slow else batch.trouble
                )
                break
            spent = time.monotonic() - started
            if spent > self.task.seconds and len(observed.values) >= fewest:
                break
            affordable = int(len(observed.values) * self.task.seconds / 4 / spent) if spent else times
            size = max(min(size * _GROWTH, affordable), 1)
        return observed

    def judged(self, observed: Observed) -> tuple[Judged, Observed]:
        """A chain too short to judge is asked for a longer one, where we chose its length."""
        judged = judge_values(self.case, self.standard, observed)
        if judged.doubt and _failed(judged) == {"mixing"} and observed.n and "n" not in self.case.given:
            longer = self.once(_LONGER_CHAIN * observed.n)
            if longer.values and (again := judge_values(self.case, self.standard, longer)).verdict["passed"]:
                return again, longer
        return judged, observed


def _failed(judged: Judged) -> set[str]:
    return {check["name"] for check in judged.verdict["checks"] if not check["passed"]}


def arrays_of(
    standard: Standard, values: list[Value], like: Reading, is_repeated: bool
) -> list[Array] | None:
    """The same member of each value."""
    found = [
        next((each.array for each in standard.readings(value, is_repeated) if each.name == like.name), None)
        for value in values
    ]
    return None if any(each is None for each in found) else [each for each in found if each is not None]


def _passes_in_another_order(
    standard: Standard, values: list[Value], like: Reading, observed: Observed
) -> bool:
    count = len(standard.layout.names)
    if count > _MOST_REORDERED or standard.layout.is_matched(values[0]) or like.array.shape[-1:] != (count,):
        return False
    arrays = arrays_of(standard, values, like, len(values) > 1) or []
    return any(
        standard.judge([each[..., order] for each in arrays], observed.numbers_per_value, observed.n).verdict[
            "passed"
        ]
        for order in list(permutations(range(count)))[1:]
        if {each.shape[-1:] for each in arrays} == {(count,)}
    )


def judge_values(case: Case, standard: Standard | None, observed: Observed) -> Judged:
    if case.raises or standard is None:
        complaint = None if observed.trouble else "It should stop with an error, and does not."
        return Judged(verdict_of([exact_check("raises", complaint, "It stops with an error, as it should.")]))
    values, is_repeated = [standard.layout.arranged(v) for v in observed.values], len(observed.values) > 1
    outcomes: list[tuple[Reading, Judged]] = []
    for reading in standard.readings(values[0], is_repeated):
        if arrays := arrays_of(standard, values, reading, is_repeated):
            outcomes.append((reading, standard.judge(arrays, observed.numbers_per_value, observed.n)))
            if outcomes[-1][1].verdict["passed"]:
                break
    if not outcomes:
        if standard.readings(values[0], is_repeated):
            odd = next((v for v in values if not standard.readings(v, is_repeated)), values[-1])
            return wrong("answer", f"Most calls give a value, but some give {described(odd)}.")
        doubt = f"It gives {described(values[0])}, in which we could not find the answer."
        return wrong("answer", doubt, f"{doubt} If it only prints the answer, return it too.")
    reading, judged = outcomes[-1] if outcomes[-1][1].verdict["passed"] else outcomes[0]
    if reading.name:
        message = f"Of what it gives, {reading.name[:60]!r} was taken for the answer."
        judged.verdict["notes"].append({"code": "member_taken", "message": message})
    if not judged.verdict["passed"] and _passes_in_another_order(standard, values, reading, observed):
        return judged._replace(doubt="Its values are right in another order, and its names do not say which.")
    if judged.verdict["passed"] and not reading.is_clear:
        return judged._replace(
            doubt=f"{reading.name[:60]!r} is right, but it is not clear that it is the answer."
        )
    return judged
