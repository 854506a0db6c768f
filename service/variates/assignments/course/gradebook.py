"""A class's marks, with the overrides applied, and the tables that are written from them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from variates.assignments.assignment import Assignment
from variates.assignments.copies import similar_pairs
from variates.assignments.course.enrolment import Entry
from variates.assignments.course.markers import Outcome
from variates.assignments.course.overrides import TOTAL, Override
from variates.assignments.exercises import Sample, Student
from variates.assignments.marking import totalled
from variates.assignments.running.copies import similar_programs
from variates.contract import bodies

Table = list[Sequence[object]]


@dataclass
class Row:
    entry: Entry
    marks: bodies.Marks
    outcomes: list[Outcome]
    decided: set[str]  # the exercises that a person has marked, and perhaps the total
    remarks: list[str]
    title: str = ""  # the name, with the id if another has that name too
    page: str = ""

    def _open(self) -> Iterator[Outcome]:
        if TOTAL not in self.decided:
            yield from (outcome for outcome in self.outcomes if outcome.body["name"] not in self.decided)

    @property
    def is_provisional(self) -> bool:
        return any(each.body["status"] == "review" or each.evidence.other_files for each in self._open())

    @property
    def awaiting(self) -> list[Outcome]:
        """What must be decided, what could not be read, and what may be there under another name."""
        return [
            outcome
            for outcome in self._open()
            if outcome.body["status"] in ("review", "error") or outcome.evidence.other_files
        ]


def row_of(
    assignment: Assignment,
    entry: Entry,
    student: Student,
    outcomes: Sequence[Outcome],
    given: Mapping[str, Override],
) -> Row:
    outcomes = [each._replace(body=_overridden(each.body, given.get(each.body["name"]))) for each in outcomes]
    marks = totalled(assignment, student, [each.body for each in outcomes], [each.seed for each in outcomes])
    marks["student"], remarks = entry.name, []
    if student.other_seeds and all(each.seed is None for each in outcomes) and not entry.person:
        marks["seed"] = None  # it is not known which of their ids it came from
    if entry.handed and entry.handed.attempts > 1:
        remarks.append(f"The latest of {entry.handed.attempts} attempts was marked.")
    if total := given.get(TOTAL):
        marks["score"] = marks["score"] if total.points is None else total.points
        remarks.append(total.comment or "Your instructor set the total.")
    decided = {name for name, override in given.items() if override.points is not None}
    return Row(entry, marks, outcomes, decided, remarks)


def _overridden(body: bodies.ExerciseMarks, override: Override | None) -> bodies.ExerciseMarks:
    if override is None:
        return body
    body = body.copy()
    if override.points is None:
        body["notes"] = [
            *body["notes"],
            {"code": "comment", "message": f"Your instructor: {override.comment}"},
        ]
        return body
    passed = override.points == body["points"]
    verdict = f"Marked by your instructor. {override.comment}".strip()
    body |= {
        "score": override.points,
        "passed": passed,
        "status": "passed" if passed else "failed",
        "verdict": verdict,
    }
    return body


def gradebook(assignment: Assignment, rows: Sequence[Row]) -> Table:
    names = [task.name for task in assignment.tasks]
    taken = {name.lower() for name in names}  # an assignment may be older than these columns
    added = [f"{name} (class)" if name in taken else name for name in ("id", "late", "review")]
    table: Table = [["student", *names, "total", *added]]
    for row in rows:
        entry, scores = row.entry, [exercise["score"] for exercise in row.marks["exercises"]]
        waiting = [outcome.body["name"] for outcome in row.awaiting] + (["roster"] if entry.doubt else [])
        table.append(
            [
                entry.name,
                *scores,
                row.marks["score"],
                entry.id,
                "yes" if entry.late else "",
                "; ".join(waiting),
            ]
        )
    return table


def statuses(rows: Sequence[Row]) -> Table:
    table: Table = [["id", "student", "exercise", "status", "score", "points", "overridden", "verdict"]]
    for row in rows:
        table += [
            [
                row.entry.id,
                row.entry.name,
                e["name"],
                e["status"],
                e["score"],
                e["points"],
                "yes" if e["name"] in row.decided else "",
                e["verdict"],
            ]
            for e in row.marks["exercises"]
        ]
    return table


def blank_overrides(rows: Sequence[Row]) -> Table:
    waiting = [(row.entry, outcome.body["name"]) for row in rows for outcome in row.awaiting]
    return [
        ["id", "exercise", "points", "comment", "name"],
        *([e.id, name, "", "", e.name] for e, name in waiting),
    ]


def similar(assignment: Assignment, rows: Sequence[Row]) -> tuple[Table, dict[str, list[int]]]:
    """The likely copies; and by exercise, the sizes of the crowds that are not listed."""
    papers = list({id(row.entry.handed): row for row in reversed(rows)}.values())[::-1]  # a group counts once
    table: Table = [("exercise", "a", "b")]
    crowds = {}
    for place, task in enumerate(assignment.tasks):
        held = [(row.title, own) for row in papers if (own := row.outcomes[place].fingerprint)]
        by_counts = isinstance(task, Sample) and task.request.design != "balanced"
        pairs, crowds[task.name] = similar_pairs([own for _, own in held], by_counts)
        table += [(task.name, held[a][0], held[b][0]) for a, b in pairs]
    if assignment.of_code:
        place = assignment.tasks.index(assignment.of_code[0])
        pairs = similar_programs([row.outcomes[place].shingles for row in papers])
        table += [("code", papers[a].title, papers[b].title) for a, b in pairs]
    return table, crowds
