"""The operation `mark`, and its results in a platform's format."""

import base64
import binascii
from functools import partial

from variates.assignments.assignment import Assignment
from variates.assignments.exercises import Manual
from variates.assignments.feedback import chart_of, feedback_page, next_steps
from variates.assignments.marking import mark_exercise, totalled
from variates.contract import bodies
from variates.contract.assignments import Encoded, MarkRequest
from variates.errors import InvalidRequest, quoted, within
from variates.grading.platforms import for_gradescope, plain_text
from variates.runtime.caching import SETUP


def _content(name: str, file: str | Encoded) -> bytes:
    try:
        return file.encode(errors="replace") if isinstance(file, str) else base64.b64decode(file.base64)
    except (binascii.Error, ValueError):
        raise InvalidRequest(f"{quoted(name)} is not valid base64. Encode it again.", field="files") from None


def mark(request: MarkRequest) -> bodies.Marks | bodies.PlatformResults:
    with within("assignment"):
        key = ("assignment", repr(request.assignment))
        assignment = SETUP.get(key, lambda: Assignment(request.assignment))
    assignment.require_id(request.student, "Give the 'student' id.")
    files = {name: partial(bytes, _content(name, file)) for name, file in request.files.items()}
    student = assignment.student(request.student)
    marked = [mark_exercise(assignment, task, student, files) for task in assignment.tasks]
    marks = totalled(assignment, student, [each.body for each in marked], [each.seed for each in marked])
    if request.format != "json":
        return for_platform(request.format, assignment, marks)
    if request.feedback:
        marks["feedback"] = feedback_page(marks, list(map(chart_of, assignment.tasks, marked)))
    return marks


def by_machine(assignment: Assignment, marks: bodies.Marks) -> list[bodies.ExerciseMarks]:
    pairs = zip(assignment.tasks, marks["exercises"], strict=True)
    return [exercise for task, exercise in pairs if not isinstance(task, Manual)]


def for_platform(format: str, assignment: Assignment, marks: bodies.Marks) -> bodies.PlatformResults:
    """Manual exercises are left out, as each platform has its own place for them."""
    exercises = by_machine(assignment, marks)
    points = sum(exercise["points"] for exercise in exercises)
    headline = f"{marks['score']:g} of {points:g} points."
    if waiting := [exercise["name"] for exercise in exercises if exercise["status"] == "review"]:
        headline += plain_text(f" Ask your instructor to look at: {', '.join(waiting)}.")
    pairs = [(e, plain_text("\n".join([e["verdict"], *next_steps(e)]))) for e in exercises]
    if format == "prairielearn":
        tests = [
            {"name": plain_text(e["name"]), "points": e["score"], "max_points": e["points"], "message": text}
            for e, text in pairs
        ]
        share = min(marks["score"] / points, 1.0) if points else 0.0
        return {"gradable": True, "score": share, "message": headline, "tests": tests}
    tests = [
        {"name": e["name"], "score": e["score"], "max_score": e["points"], "output": text}
        | {"status": "passed" if e["passed"] else "failed"}
        for e, text in pairs
    ]
    return for_gradescope(marks["score"], headline, tests)
