"""What marks the code of every student: the assignment, once it has been tried on its solution."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from variates.assignments.assignment import Assignment
from variates.assignments.code.exercise import Case, Code
from variates.assignments.code.standards import Standard
from variates.assignments.exercises import Student
from variates.assignments.marking import Files, Marked, without_a_grade
from variates.assignments.running.copies import shingles_of
from variates.assignments.running.marking import mark_code
from variates.assignments.running.programs import Folder
from variates.assignments.running.solution import solve
from variates.distributions.base.law import Note
from variates.errors import InvalidRequest, TooCostly, quoted
from variates.runtime import work
from variates.scripts.sandbox import require_sandbox
from variates.scripts.script import seed_from


class CodeMarker:
    def __init__(
        self, assignment: Assignment, attached: Mapping[str, bytes], private: Sequence[Path] = ()
    ) -> None:
        """`attached` has the solution and the data. No student's code may see `private`."""
        self._tasks, self._private = assignment.of_code, private
        self.sandbox = ""
        self._standards: dict[Case, Standard] = {}
        self.notes = [
            Note(n.code, f"{task.name}: {n.message}") for task in assignment.tasks for n in task.notes
        ]
        if not self._tasks:
            return
        self.sandbox = require_sandbox(private)
        for name in assignment.settings.attached:
            if name not in attached:
                raise InvalidRequest(
                    f"The assignment names {quoted(name)}. Send it under 'assignment_files'.",
                    field="assignment_files",
                )
        self._data = {name: attached[name] for name in assignment.settings.data}
        if solution := assignment.settings.solution:
            if solution in self._data:
                raise InvalidRequest(
                    "Students' code can read 'data'. Take the solution out of it.", field="data"
                )
            self._standards, notes = solve(self._tasks, solution, attached[solution], self._data, private)
            self.notes += notes

    def shingles(self, files: Files) -> frozenset[int]:
        return shingles_of(Folder(files, self._data).programs.values()) if self._tasks else frozenset()

    def mark(self, student: Student, files: Files) -> dict[Code, Marked]:
        if not self._tasks or not files:
            return {
                task: Marked(without_a_grade(task, "missing", "Nothing was handed in."))
                for task in self._tasks
            }
        outer, seconds = work.current(), work.limits().max_code_seconds
        folder, seed = Folder(files, self._data), seed_from(student.name, student.seed)
        deadline, outer.deadline = outer.deadline, min(outer.deadline, work.now() + seconds)
        try:
            with work.under(outer):
                return mark_code(self._tasks, self._standards, folder, seed, self._private)
        except TooCostly:
            verdict = f"The code needs more than the grader allows one student: {seconds:g} seconds in all."
            return {task: Marked(without_a_grade(task, "review", verdict)) for task in self._tasks}
        finally:
            outer.deadline = deadline
