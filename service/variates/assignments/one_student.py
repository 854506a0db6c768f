"""The operation `mark`, and its results in a platform's format."""

import base64
import binascii
import hashlib
from collections.abc import Hashable
from functools import partial

from variates.assignments.assignment import Assignment
from variates.assignments.exercises import FileTask, Manual
from variates.assignments.feedback import chart_of, feedback_page, next_steps
from variates.assignments.marking import mark_exercise, totalled
from variates.assignments.running.marker import CodeMarker
from variates.assignments.secrets import concealed, has_passed, secrets_of
from variates.contract import bodies
from variates.contract.assignments import Encoded, MarkRequest
from variates.errors import InvalidRequest, quoted, within
from variates.grading.platforms import for_gradescope, plain_text
from variates.runtime.caching import SETUP
from variates.sampling.respond import notes_section
from variates.scripts.sandbox import require_sandbox


def _content(name: str, file: str | Encoded) -> bytes:
    try:
        return file.encode(errors="replace") if isinstance(file, str) else base64.b64decode(file.base64)
    except (binascii.Error, ValueError):
        raise InvalidRequest(f"{quoted(name)} is not valid base64. Encode it again.", field="files") from None


def mark(request: MarkRequest) -> bodies.Marks | bodies.PlatformResults:
    attached = {name: _content(name, file) for name, file in request.assignment_files.items()}
    with within("assignment"):
        key = ("assignment", repr(request.assignment))
        assignment = SETUP.get(key, lambda: Assignment(request.assignment))
        code = _code_marker(assignment, key, attached)
    assignment.require_id(request.student, "Give the 'student' id.")
    files = {name: partial(bytes, _content(name, file)) for name, file in request.files.items()}
    student = assignment.student(request.student)
    of_code = code.mark(student, files)
    marked = [
        mark_exercise(assignment, task, student, files) if isinstance(task, FileTask) else of_code[task]
        for task in assignment.tasks
    ]
    marks = totalled(assignment, student, [each.body for each in marked], [each.seed for each in marked])
    marks = for_the_student(marks, assignment, code, request.reveal)
    if request.format != "json":
        return for_platform(request.format, assignment, marks)
    if request.feedback:
        marks["feedback"] = feedback_page(
            marks, list(map(chart_of, marked)), [each.transcript for each in marked]
        )
    return marks


def _code_marker(assignment: Assignment, key: Hashable, attached: dict[str, bytes]) -> CodeMarker:
    """Kept, since running the solution takes far longer than marking a student."""
    if assignment.of_code:
        require_sandbox()
    digests = tuple((name, hashlib.sha256(content).digest()) for name, content in attached.items())
    return SETUP.get((key, digests, id(assignment)), lambda: CodeMarker(assignment, attached))


def for_the_student(
    marks: bodies.Marks, assignment: Assignment, code: CodeMarker, reveal: bool
) -> bodies.Marks:
    """One student is marked while they can still hand in again, unless the deadline is known to be past."""
    if reveal or ((due := assignment.settings.due) and has_passed(due)):
        return marks | {"notes": notes_section(code.notes)}
    readings = [note for note in code.notes if note.code == "read_as"]
    return concealed(marks) | {"notes": notes_section(readings)}


def lacks(marks: bodies.Marks) -> list[str]:
    """What the grader needs, and does not have."""
    notes = (note for exercise in marks["exercises"] for note in exercise["notes"])
    return list(dict.fromkeys(note["message"] for note in notes if note["code"] == "grader_lacks"))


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
    pairs = [(e, plain_text("\n".join([e["verdict"], *next_steps(e), *secrets_of(e)]))) for e in exercises]
    if format == "prairielearn" and (needs := lacks(marks)):
        message = (
            f"The grader cannot run your code, by no fault of yours. Tell your instructor: {' '.join(needs)}"
        )
        return {"gradable": False, "message": plain_text(message)}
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
