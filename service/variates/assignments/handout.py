"""The students' copy of an assignment."""

import tomllib

import tomli_w

from variates.arrays import Json
from variates.assignments.assignment import Assignment
from variates.assignments.code.exercise import Code
from variates.assignments.exercises import Manual, Sample, Task

_AT_THE_TOP = ("title", "alpha", "time_limit", "due", "code", "data")
_OF_ANY = ("name", "points", "file", "manual")
_TELLING = ("answer", "tolerance", "reference", "of", "variance_ratio", "replay", "claims")


def handout_of(source: str, assignment: Assignment) -> str:
    """It is written anew, so that no comment of the instructor's comes along."""
    written = tomllib.loads(source.lstrip("\ufeff"))
    copy: Json = {key: written[key] for key in _AT_THE_TOP if key in written} | {"handout": True}
    copy["exercise"] = [_exercise(*pair) for pair in zip(written["exercise"], assignment.tasks, strict=True)]
    return tomli_w.dumps(copy)


def _exercise(written: Json, task: Task) -> Json:
    """A law stays, as the sheet states it anyway. Whatever could be handed in as the answer goes."""
    public = {key: value for key, value in written.items() if key not in _TELLING}
    if isinstance(task, Manual) or (isinstance(task, Sample) and not task.reference):
        return public
    if not isinstance(task, Code):
        return {key: written[key] for key in _OF_ANY if key in written} | {"withheld": True}
    if "cases" in written:
        public["cases"] = [case for case in written["cases"] if not case.get("hidden")]
    if not public.get("cases", True):
        kept = {key: written[key] for key in (*_OF_ANY, "code", "call") if key in written}
        return kept | {"cases": [], "withheld": True}
    if "of" in written and not task.is_variable:  # the true value is no answer, as a constant fails
        return public | {key: written[key] for key in ("of", "variance_ratio") if key in written}
    return public if public.keys() & {"law", "distribution"} else public | {"withheld": True}
