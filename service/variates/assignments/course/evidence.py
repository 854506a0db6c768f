"""What a person needs to see of a student's files in order to decide."""

import base64
import re
from contextlib import suppress
from pathlib import PurePosixPath
from typing import NamedTuple

from variates.assignments.assignment import Assignment
from variates.assignments.code.exercise import Code
from variates.assignments.exercises import Manual, Task
from variates.assignments.marking import Files
from variates.assignments.patterns import could_be_results
from variates.contract import bodies
from variates.errors import BodyTooLarge, Unreadable
from variates.grading.files.text import decode

_PICTURES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpeg", b"GIF8": "gif"}
_LARGEST_PICTURE = 2**20
_LINES, _LINES_OF_AN_ANSWER, _LINE_LENGTH = 6, 60, 200
_MOST_FILES = 3
_TYPED_ON_THE_SITE = re.compile(r"(?:^|/)(?:onlinetext|text|link)\.html$")


class Shown(NamedTuple):
    path: str
    text: str = ""
    picture: str = ""  # as a data URL


class Evidence(NamedTuple):
    shown: tuple[Shown, ...] = ()
    other_files: tuple[str, ...] = ()  # that no exercise asks for


def evidence_of(assignment: Assignment, task: Task, body: bodies.ExerciseMarks, files: Files) -> Evidence:
    if body["status"] == "passed":
        return Evidence()
    others = [path for path in files if not assignment.asks_for(path) and not path.lower().endswith(".zip")]
    if isinstance(task, Code):
        others = [] if body["file"] else others  # with no code at all, it may be in a PDF or a text
        paths, lines = others, _LINES
    elif isinstance(task, Manual):
        paths, lines = assignment.files_for(task, list(files)) or others, _LINES_OF_AN_ANSWER
    else:
        others = [path for path in others if _may_hold_the_answer(path, body)]
        if body["status"] == "failed" and not others:
            return Evidence()
        paths, lines = [body["file"], *others] if body["file"] else others, _LINES
    shown = tuple(_shown(path, files, lines) for path in paths[:_MOST_FILES])
    return Evidence(shown, tuple(others[:20]))


def _may_hold_the_answer(path: str, body: bodies.ExerciseMarks) -> bool:
    """Anything, if the exercise has no file. If it failed, another version, such as gamma_fixed.csv."""
    if body["status"] == "missing":
        return could_be_results(path) or bool(_TYPED_ON_THE_SITE.search(path))
    own, other = PurePosixPath((body["file"] or "").lower()), PurePosixPath(path.lower())
    return body["status"] == "failed" and other.suffix == own.suffix and own.stem in other.stem


def _shown(path: str, files: Files, count: int) -> Shown:
    with suppress(Unreadable, BodyTooLarge):
        content = files[path]()
        for start, kind in _PICTURES.items():
            if content.startswith(start) and len(content) <= _LARGEST_PICTURE:
                return Shown(path, picture=f"data:image/{kind};base64,{base64.b64encode(content).decode()}")
        lines = decode(content).rstrip().split("\n")
        if len(lines) > count + 3:
            lines = [*lines[:count], f"… {len(lines) - count - 2:,} more lines …", *lines[-2:]]
        return Shown(path, "\n".join(line[:_LINE_LENGTH] for line in lines) or "(empty)")
    return Shown(path)
