"""The operation `mark`, and its results in a platform's format."""

import base64
import binascii
from functools import partial

import orjson

from variates.arrays import Json
from variates.assignments.assignment import Assignment
from variates.assignments.feedback import feedback_page, next_steps
from variates.contract.assignments import Encoded, MarkRequest
from variates.errors import InvalidRequest, quoted, within
from variates.grading.platforms import for_gradescope, plain_text
from variates.runtime.caching import SETUP


def _content(name: str, file: str | Encoded) -> bytes:
    try:
        return file.encode(errors="replace") if isinstance(file, str) else base64.b64decode(file.base64)
    except (binascii.Error, ValueError):
        raise InvalidRequest(f"{quoted(name)} is not valid base64. Encode it again.", field="files") from None


def mark(request: MarkRequest) -> Json:
    with within("assignment"):
        key = ("assignment", orjson.dumps(request.assignment, default=str))
        assignment = SETUP.get(key, lambda: Assignment(request.assignment))
    if assignment.settings.seed is not None and not request.student:
        raise InvalidRequest("Each student has a seed of their own. Give the 'student' id.", field="student")
    files = {name: partial(bytes, _content(name, file)) for name, file in request.files.items()}
    marked = assignment.mark(request.student, files)
    if request.format != "json":
        return for_platform(request.format, marked.body)
    return marked.body | ({"feedback": feedback_page(assignment, marked)} if request.feedback else {})


def for_platform(format: str, marks: Json) -> Json:
    headline = f"{marks['score']:g} of {marks['points']:g} points."
    texts = [plain_text("\n".join([e["verdict"], *next_steps(e)])) for e in marks["exercises"]]
    pairs = list(zip(marks["exercises"], texts, strict=True))
    if format == "prairielearn":
        tests = [
            {"name": plain_text(e["name"]), "points": e["score"], "max_points": e["points"], "message": text}
            for e, text in pairs
        ]
        return {
            "gradable": True,
            "score": min(marks["score"] / marks["points"], 1.0),
            "message": headline,
            "tests": tests,
        }
    tests = [
        {"name": e["name"], "score": e["score"], "max_score": e["points"], "output": text}
        | {"status": "passed" if e["passed"] else "failed"}
        for e, text in pairs
    ]
    return for_gradescope(marks["score"], headline, tests)
