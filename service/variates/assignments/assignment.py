"""Reading an assignment."""

import tomllib
from collections.abc import Sequence
from typing import Any

from variates.assignments.code.exercise import Code
from variates.assignments.exercises import FileTask, Manual, Student, Task, file_task_of
from variates.assignments.patterns import matching_files
from variates.contract import assignments as contract
from variates.contract.validation import validate
from variates.errors import InvalidRequest, VariatesError, quoted, within
from variates.scripts.documents import is_code
from variates.streams.seeds import resolve_seed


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
        self.tasks: list[FileTask | Code] = []
        for place, entry in enumerate(self.settings.exercise):
            try:
                with within(f"exercise.{place}"):
                    self.tasks.append(self._task(entry))
            except VariatesError as error:
                name = quoted(entry["name"]) if isinstance(entry, dict) and "name" in entry else place + 1
                error.detail = f"Exercise {name}: {error.detail}"
                error.args = (error.detail,)
                raise
        self.of_code = [task for task in self.tasks if isinstance(task, Code)]
        self.points = sum(task.points for task in self.tasks)

    def _task(self, entry: Any) -> FileTask | Code:
        exercise = validate(contract.Exercise, entry)
        if exercise.name.lower() in ("student", "total", *(task.name.lower() for task in self.tasks)):
            raise InvalidRequest("The gradebook has this name already. Choose another.", field="name")
        alpha = max(self.settings.alpha / len(self.settings.exercise), 1e-9)
        if {"call", "variable"} & set(exercise.model_extra or ()):
            return Code(exercise, alpha, self.settings)
        task, anyone = file_task_of(exercise, alpha, self.settings.seed is not None), self.student("")
        task.grade(task.answer(anyone), anyone)
        return task

    def student(self, name: str, other_ids: Sequence[str] = ()) -> Student:
        if (salt := self.settings.seed) is None:
            return Student(name, None)
        first, *others = (
            abs(resolve_seed(f"{each}/{salt}", "r")) for each in dict.fromkeys((name, *other_ids))
        )
        return Student(name, first, tuple(others))

    def require_id(self, name: str, cure: str) -> None:
        """An empty id has a seed too, under which every right answer would fail."""
        if self.settings.seed is not None and not name.strip():
            raise InvalidRequest(f"Each student has a seed of their own. {cure}", field="student")

    def files_for(self, task: Task, paths: Sequence[str]) -> list[str]:
        if isinstance(task, Code):
            return [path for path in matching_files(task.pattern, paths, any_kind=True) if is_code(path)]
        rivals = [other.pattern for other in self.tasks if other is not task and other not in self.of_code]
        return matching_files(task.pattern, paths, rivals, any_kind=isinstance(task, Manual))

    def asks_for(self, path: str) -> bool:
        return any(self.files_for(task, [path]) for task in self.tasks)
