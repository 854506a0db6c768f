"""One student's files, marked an exercise at a time."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from variates.assignments.assignment import Assignment
from variates.assignments.exercises import FileTask, Judged, Manual, Student, Task
from variates.contract import bodies
from variates.errors import BodyTooLarge, TooCostly, Unreadable, quoted
from variates.grading.checks.submission import Submission
from variates.grading.files.figures import Unclear
from variates.grading.reference import Reference
from variates.grading.score import BEST_FAILING

Files = Mapping[str, Callable[[], bytes]]  # by path, each read only if it is needed
_MOST_TRIED = 5


class Transcript(NamedTuple):
    """What a program did when it was run from the top."""

    file: str
    output: str
    figures: list[bytes]  # as PNG
    errors: list[str]


class Marked(NamedTuple):
    body: bodies.ExerciseMarks
    submission: Submission | None = None  # of a sample that was read
    seed: int | None = None  # the one that a replay matched
    reference: Reference | None = None
    transcript: Transcript | None = None
    failed: frozenset[str] = frozenset()  # the names of checks, a hidden case's too


def without_a_grade(
    task: Task, status: bodies.Status, verdict: str, file: str | None = None
) -> bodies.ExerciseMarks:
    return {
        "name": task.name,
        "points": task.points,
        "passed": False,
        "score": 0.0,
        "checks": [],
        "diagnosis": [],
        "notes": [],
        "status": status,
        "file": file,
        "verdict": verdict,
    }


def mark_exercise(assignment: Assignment, task: FileTask, student: Student, files: Files) -> Marked:
    """Only a fault of the file becomes a mark. Any trouble of ours is raised."""
    paths = assignment.files_for(task, list(files))
    if isinstance(task, Manual) and files:
        return Marked(
            without_a_grade(task, "review", task.grade(b"", student).doubt, next(iter(paths), None))
        )
    faults: list[bodies.ExerciseMarks] = []
    for path in paths[:_MOST_TRIED]:
        try:
            return _scored(task, task.grade(files[path](), student), path, len(paths))
        except (Unreadable, BodyTooLarge, TooCostly) as fault:
            status: bodies.Status = "review" if isinstance(fault, Unclear | TooCostly) else "error"
            faults.append(without_a_grade(task, status, f"The file could not be read. {fault.detail}", path))
    verdict = f"No file of results is named like {task.pattern}. Save it under that name."
    return Marked(
        faults[0]
        if faults
        else without_a_grade(task, "missing", verdict if files else "Nothing was handed in.")
    )


def _scored(task: Task, judged: Judged, path: str, alike: int) -> Marked:
    grade = judged.verdict
    if grade["passed"]:
        body, score = without_a_grade(task, "passed", "Right: it passes every check.", path), task.points
    else:
        complaints = (check["message"] for check in grade["checks"] if not check["passed"])
        body = without_a_grade(
            task, "review" if judged.doubt else "failed", judged.doubt or next(complaints), path
        )
        score = min(
            round(task.points * grade["score"], 2), BEST_FAILING * task.points
        )  # never rounded up to full
    body |= {"passed": grade["passed"], "score": score, "checks": grade["checks"]}
    body |= {"diagnosis": grade["diagnosis"], "notes": [*grade["notes"]]}
    if alike > 1:
        message = f"Several files are named like {task.pattern}, and {quoted(path)} was marked."
        body["notes"].append({"code": "several_files", "message": message})
    return Marked(body, judged.submission, judged.seed, judged.reference)


def totalled(
    assignment: Assignment,
    student: Student,
    exercises: list[bodies.ExerciseMarks],
    seeds: Sequence[int | None],
) -> bodies.Marks:
    return {
        "title": assignment.title,
        "student": student.name,
        "seed": next((seed for seed in seeds if seed is not None), student.seed),
        "points": assignment.points,
        "score": round(sum(exercise["score"] for exercise in exercises), 10),
        "exercises": exercises,
    }
