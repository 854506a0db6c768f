"""The instructor's own code: what it gives under many seeds, and whether it passes its own assignment."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from variates.arrays import Array
from variates.assignments.code.excuses import cause_of
from variates.assignments.code.exercise import Case, Code
from variates.assignments.code.likeness import standard_like
from variates.assignments.code.observing import Asking, Observed
from variates.assignments.code.readings import as_anything, described
from variates.assignments.code.records import Layout
from variates.assignments.code.standards import Standard
from variates.assignments.running.marking import mark_loaded
from variates.assignments.running.programs import Folder
from variates.assignments.secrets import secrets_of
from variates.distributions.base.law import Note
from variates.errors import InvalidRequest, quoted
from variates.scripts.flow import Statement
from variates.scripts.process import Stopped
from variates.scripts.script import Script
from variates.scripts.values import Chance, Value

_SEED = 900_000_001
# Counted and not timed, so that every machine makes the same runs.
_NUMBERS, _FEWEST_RUNS, _MOST_RERUNS, _MOST_CALLS = 2_000_000, 60, 200, 4000
_OF_THE_AUDIT = {"allow", "family"}


def _fault(task: Code, problem: str) -> InvalidRequest:
    return InvalidRequest(f"Exercise {quoted(task.name)}, in the solution: {problem}", field="solution")


def _runs_for(numbers: float, most: int) -> int:
    return int(min(max(_NUMBERS // max(numbers, 1), _FEWEST_RUNS), most))


def solve(
    tasks: Sequence[Code],
    name: str,
    content: bytes,
    data: Mapping[str, bytes],
    private: Sequence[Path],
    seed: int = _SEED,
    *,
    is_tried: bool = True,
) -> tuple[dict[Case, Standard], list[Note]]:
    folder = Folder({name: lambda: content}, data)
    if not folder.programs:
        reason = next(iter(folder.faults.values()), "Give an .R, .Rmd, .qmd, .py or .ipynb file.")
        raise InvalidRequest(f"The solution {quoted(name)} cannot be read. {reason}", field="solution")
    document, files = folder.staged(next(iter(folder.programs)))
    with Script(document, files, seed, private) as script:
        try:
            script.read()
            seconds = max(task.seconds for task in tasks)
            script.load(seconds, [each for task in tasks for each in task.names(document.language)])
            standards = dict(_standards(tasks, script))
            script.restore()
            return standards, list(_trial(tasks, standards, script)) if is_tried else []
        except Stopped as stop:
            message = f"The solution was stopped ({stop.limit}). Make it lighter, or raise 'time_limit'."
            raise InvalidRequest(message, field="solution") from None


def _standards(tasks: Sequence[Code], script: Script) -> Iterator[tuple[Case, Standard]]:
    askings = [
        Asking(script, task, case, None)
        for task in tasks
        for case in task.cases
        if not (case.standard or case.raises)
    ]
    firsts = {asking: _checked(asking, asking.once()) for asking in askings}
    runs = {asking: _by_calls(asking, firsts[asking]) for asking in askings if not asking.task.is_variable}
    for group in _sharing_statements([asking for asking in askings if asking.task.is_variable]):
        runs |= _by_reruns(script, group, firsts)
    for asking, first in firsts.items():
        task, case = asking.task, asking.case
        try:
            values = [first.values[0], *runs[asking]]
            layout, may_be_empty = Layout.of(values), any(value.numbers for value in values)
            own, *others = (_array(layout.arranged(value), may_be_empty) for value in values)
            draws = bool(first.numbers_per_value)
            standard = standard_like(others or [own], own, case.request, task.fields.tolerance, draws)
            standard.layout = layout
            yield case, standard
        except InvalidRequest as error:
            raise _fault(task, error.detail) from None


def _checked(asking: Asking, observed: Observed) -> Observed:
    if not asking.expression:
        raise _fault(asking.task, "There is no call for its language. Add one.")
    has_broken = any(each.trouble for each in observed.flow.statements)
    if (observed.trouble or observed.unknown or has_broken) and (cause := cause_of(observed, asking.script)):
        raise _fault(asking.task, cause.verdict)
    return observed


def _array(value: Value, may_be_empty: bool) -> Array:
    """Of a result with diagnostics beside it, the largest part."""
    if may_be_empty and value.other == "nothing":  # R's c() is NULL
        return np.zeros(0)
    if not (found := as_anything(value)) or not found[0].is_clear:
        raise InvalidRequest(f"It gives {described(value)}. Pick the numbers to compare, as in f(n)$draws.")
    return found[0].array


def _by_calls(asking: Asking, first: Observed) -> list[Value]:
    size = sum(reading.array.size for reading in as_anything(first.values[0]))
    times = _runs_for(max(first.numbers_per_value, 5 * size), _MOST_CALLS) if first.drawn else 3
    return _checked(asking, asking.repeated(first, times, times)).values


def _sharing_statements(askings: list[Asking]) -> list[list[Asking]]:
    """Variables that come from the same draws are run again together."""
    groups: list[tuple[set[Statement], list[Asking]]] = []
    for asking in askings:
        drawing, members = {each for each in asking.flow.statements if each.drawn}, [asking]
        for other in [group for group in groups if group[0] & drawing]:
            groups.remove(other)
            drawing, members = drawing | other[0], other[1] + members
        groups.append((drawing, members))
    return [members for _, members in groups]


def _by_reruns(
    script: Script, askings: list[Asking], firsts: Mapping[Asking, Observed]
) -> dict[Asking, list[Value]]:
    def values(statements: Sequence[Statement], salt: int, in_step: bool = False) -> list[list[Value]]:
        script.again(statements, Chance(salt), in_step=in_step)
        return [asking.evaluate({}, range(salt, salt + 1), Chance(salt)).values for asking in askings]

    needed = list({each: None for asking in askings for each in asking.flow.statements})
    if repr(values(needed, 1, True)) != repr(values(script.statements, 1, True)):
        needed = script.statements
    numbers = sum(count for each in needed for law, count in each.drawn.items() if ":" not in law)
    salts = np.random.default_rng(script.seed).integers(
        1, 2**31 - 1, _runs_for(numbers, _MOST_RERUNS) if numbers else 2
    )
    runs = [values(needed, salt) for salt in salts.tolist()]
    for place, asking in enumerate(askings):
        if not all(run[place] for run in runs):
            raise _fault(asking.task, "Under some seeds it stops with an error. Mend it.")
    return {asking: [run[place][0] for run in runs] for place, asking in enumerate(askings)}


def _trial(tasks: Sequence[Code], standards: Mapping[Case, Standard], script: Script) -> Iterator[Note]:
    """A solution may leave an exercise out, and may use the library. It may not give a wrong answer."""
    tasks = [task for task in tasks if task.expression(script.document.language)]
    for task, marked in mark_loaded(tasks, standards, script).items():
        body = marked.body
        problem = " ".join([body["verdict"], *secrets_of(body)])
        if body["status"] == "error" or (body["status"] == "failed" and marked.failed - _OF_THE_AUDIT):
            hints = [note["message"] for note in body["notes"] if note["code"] == "other_design"]
            cure = "Mend the solution or the exercise. If both are right, the seed was unlucky: change it."
            raise _fault(task, " ".join([problem, *hints, cure]))
        if not body["passed"]:
            yield Note("solution_not_passed", f"{task.name}: the solution does not pass. {problem}")
