"""Reading an assignment, and marking one student's files by it."""

import fnmatch
import re
import tomllib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from variates.arrays import Json
from variates.assignments.exercises import Student, Task, task_of
from variates.contract import assignments as contract
from variates.contract.validation import validate
from variates.errors import InvalidRequest, Unreadable, VariatesError, quoted, within
from variates.grading.checks.submission import Submission
from variates.grading.grade import Graded
from variates.streams.seeds import resolve_seed

Files = Mapping[str, Callable[[], bytes]]  # by path, each read only if it is needed
_NOT_ANSWERS = re.compile(r"\.(r|rmd|qmd|rproj|rhistory|py|ipynb|m|png|jpe?g|svg|pdf|html?|docx?|tex)$")
_COPY_NUMBER = re.compile(r"(?:-(\d{1,2})| ?\((\d{1,2})\))(?=\.\w+$)")  # a site or a browser adds these


class Marked(NamedTuple):
    body: Json
    submissions: list[Submission | None]  # for each exercise that is a sample, and was read


def matching_files(pattern: str, paths: list[str]) -> list[str]:
    """The likeliest first: the least nested, and the latest copy."""
    pattern, ranked = pattern.lower().rpartition("/")[2], []
    for path in paths:
        name = path.lower().rpartition("/")[2]
        copy = _COPY_NUMBER.search(name)
        fits = any(fnmatch.fnmatchcase(spelling, pattern) for spelling in (name, _COPY_NUMBER.sub("", name)))
        if fits and not _NOT_ANSWERS.search(name):
            ranked.append((path.count("/"), -int(copy[1] or copy[2]) if copy else 0, path))
    return [path for *_, path in sorted(ranked)]


class Assignment:
    def __init__(self, source: Any) -> None:
        """From TOML text or an object. Every exercise is tried, so that its faults show now."""
        try:
            data = tomllib.loads(source.lstrip("\ufeff")) if isinstance(source, str) else source
        except tomllib.TOMLDecodeError as error:
            raise InvalidRequest(
                f"The assignment is not valid TOML: {error}. Mend that line.", field=""
            ) from None
        except (RecursionError, ValueError):
            raise InvalidRequest(
                "The assignment is nested too deeply, or has a number of thousands of digits. Simplify it.",
                field="",
            ) from None
        self.settings = validate(contract.Assignment, data)
        self.title = self.settings.title
        self.tasks: list[Task] = []
        for place, entry in enumerate(self.settings.exercise):
            try:
                with within(f"exercise.{place}"):
                    self.tasks.append(self._task(entry))
            except VariatesError as error:
                name = quoted(entry["name"]) if isinstance(entry, dict) and "name" in entry else place + 1
                error.detail = f"Exercise {name}: {error.detail}"
                error.args = (error.detail,)
                raise
        self.points = sum(task.points for task in self.tasks)

    def _task(self, entry: Any) -> Task:
        exercise = validate(contract.Exercise, entry)
        if exercise.name.lower() in ("student", "total", *(task.name.lower() for task in self.tasks)):
            raise InvalidRequest("The gradebook has this name already. Choose another.", field="name")
        alpha = max(self.settings.alpha / len(self.settings.exercise), 1e-9)
        task, anyone = task_of(exercise, alpha, self.settings.seed is not None), self.student("")
        task.grade(task.answer(anyone), anyone)
        return task

    def student(self, name: str) -> Student:
        salt = self.settings.seed
        return Student(name, None if salt is None else abs(resolve_seed(f"{name}/{salt}", "r")))

    def mark(self, name: str, files: Files) -> Marked:
        student = self.student(name)
        marked = [_mark(task, student, files) for task in self.tasks]
        exercises = [body for body, _ in marked]
        body: Json = {"title": self.title, "student": name, "seed": student.seed, "points": self.points}
        body |= {"score": round(sum(exercise["score"] for exercise in exercises), 10), "exercises": exercises}
        return Marked(body, [submission for _, submission in marked])


def _mark(task: Task, student: Student, files: Files) -> Graded:
    paths = matching_files(task.pattern, list(files))
    body: Json = {"name": task.name, "points": task.points, "score": 0.0, "passed": False, "file": None}
    body |= {"checks": [], "diagnosis": [], "notes": []}
    body["verdict"] = f"No file of results is named like {task.pattern}. Save it under that name."
    for path in paths[:5]:
        try:
            grade, submission = task.grade(files[path](), student)
        except Exception as error:  # whatever one file does, the others are still marked
            fault = error if isinstance(error, VariatesError) else Unreadable("It is damaged. Save it again.")
            if body["file"] is None:
                body |= {"file": path, "verdict": f"The file could not be read. {fault.detail}"}
            continue
        notes = grade["notes"]
        if len(paths) > 1:
            message = f"Several files are named like {task.pattern}, and {quoted(path)} was marked."
            notes = [*notes, {"code": "several_files", "message": message}]
        # A failed answer never rounds up to full marks.
        score = (
            task.points if grade["passed"] else min(round(task.points * grade["score"], 2), 0.9 * task.points)
        )
        body |= {key: grade[key] for key in ("passed", "checks", "diagnosis")}
        return Graded(
            body | {"score": score, "file": path, "verdict": _verdict(grade), "notes": notes}, submission
        )
    return Graded(body, None)


def _verdict(grade: Json) -> str:
    if grade["passed"]:
        return "Right: it passes every check."
    return next(str(check["message"]) for check in grade["checks"] if not check["passed"])
