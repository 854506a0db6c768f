"""What the instructor is told: a few lines, and the content of review.html."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from variates.arrays import Json
from variates.assignments.assignment import Assignment
from variates.assignments.course.exports import Export
from variates.assignments.course.gradebook import Row, Table
from variates.assignments.exercises import Manual
from variates.assignments.feedback import transcripts_of
from variates.assignments.one_student import lacks
from variates.assignments.secrets import secrets_of
from variates.contract.bodies import Status
from variates.errors import quoted
from variates.scripts.sandbox import DESCRIPTIONS

_STATUSES: dict[Status, str] = {
    "passed": "passed",
    "failed": "failed",
    "missing": "missing",
    "error": "unreadable",
    "review": "to review",
}
_OF_CODE: dict[Status, str] = {**_STATUSES, "error": "with an error"}


def _some(names: Sequence[str]) -> str:
    shown = ", ".join(quoted(name) for name in names[:3])
    return shown if len(names) <= 3 else f"{shown} and {len(names) - 3} more"


def summary(
    assignment: Assignment,
    export: Export,
    rows: Sequence[Row],
    crowds: Mapping[str, list[int]],
    pairs: int,
    sandbox: str,
) -> list[str]:
    present = [row for row in rows if row.entry.handed]
    origin = f", from a {export.site} export" if export.site else ""
    lines = [f"Marked {len(present)} student{'' if len(present) == 1 else 's'}{origin}."]
    lines += [f"Their code ran {DESCRIPTIONS[sandbox]}."] if sandbox else []
    for place, task in enumerate(assignment.tasks):
        words = _OF_CODE if task in assignment.of_code else _STATUSES
        counts = Counter(row.marks["exercises"][place]["status"] for row in present)
        told = ", ".join(f"{counts[status]} {word}" for status, word in words.items() if counts[status])
        lines.append(f"  {task.name}: {told}.")
        for size in crowds[task.name]:
            lines[-1] += (
                f" {size} have the same sample, as from a common seed, and are not listed as similar."
            )
    lists = {
        "Late": [row.title for row in rows if row.entry.late],
        "Handed in nothing": [row.title for row in rows if not row.entry.handed],
        "Not matched to the roster": [row.title for row in rows if row.entry.doubt],
        "Files that seem to be nobody's": export.strays,
    }
    lines += [f"{title}: {len(names)} ({_some(names)})." for title, names in lists.items() if names]
    needs = Counter(need for row in present for need in lacks(row.marks))
    lines += [
        f"{need} Then mark again: {count} of the class need it." for need, count in needs.most_common(20)
    ]
    return [*lines, f"Similar pairs: {pairs}."]


def what_next(rows: Sequence[Row], export: Export, output: Path, overrides: Path | None) -> str:
    count = sum(len(row.awaiting) + bool(row.entry.doubt) for row in rows) + len(export.strays)
    if not count:
        return "Nothing awaits you."
    return (
        f"Awaiting you: {count}, in {output / 'review.html'}. Write your marks in "
        f"{overrides or output / 'overrides.csv'}, and run this again."
    )


def review(assignment: Assignment, export: Export, rows: Sequence[Row], pairs: Table) -> Json:
    """An exercise at a time, as people mark, with a group's members together."""
    exercises: list[Json] = []
    for place, task in enumerate(assignment.tasks):
        cases: dict[int, Json] = {}
        for row in rows:
            if any(row.outcomes[place] is each for each in row.awaiting):
                case = cases.setdefault(id(row.entry.handed), {"outcome": row.outcomes[place], "rows": []})
                case["rows"].append(row)
                case["transcripts"] = transcripts_of(each.transcript for each in row.outcomes)
        ordered = sorted(cases.values(), key=lambda case: case["outcome"].body["status"], reverse=True)
        exercises += (
            [
                {
                    "name": task.name,
                    "points": task.points,
                    "cases": ordered,
                    "is_manual": isinstance(task, Manual),
                }
            ]
            if cases
            else []
        )
    # First those whose cases keep a mark out of the upload.
    exercises.sort(key=lambda each: all(case["outcome"].body["status"] == "error" for case in each["cases"]))
    return {
        "title": assignment.title,
        "exercises": exercises,
        "unplaced": [row for row in rows if row.entry.doubt],
        "absent": [row for row in rows if not row.entry.handed],
        "late": [row for row in rows if row.entry.late],
        "strays": export.strays,
        "pairs": pairs[1:],
        "secrets_of": secrets_of,
        "link": lambda row: f"feedback/{quote(row.page)}",
    }
