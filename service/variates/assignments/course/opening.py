"""An assignment's file, with the solution and the data that stand beside it."""

import sys
from collections.abc import Sequence
from pathlib import Path

from variates.assignments.assignment import Assignment
from variates.assignments.running.marker import CodeMarker
from variates.contract.arguments import file_content, script_text


def read_assignment(file: Path) -> tuple[str, Assignment]:
    source = script_text(sys.stdin.buffer.read() if str(file) == "-" else file_content(file))
    return source, Assignment(source)


def attached_to(file: Path, assignment: Assignment) -> dict[str, bytes]:
    return {name: file_content(file.parent / name) for name in assignment.settings.attached}


def own_files(file: Path, assignment: Assignment) -> list[Path]:
    """The assignment and its solution, which no student's code may see, nor be taken for."""
    return [file, *([file.parent / assignment.settings.solution] if assignment.settings.solution else [])]


def code_marker(file: Path, assignment: Assignment, private: Sequence[Path] = ()) -> CodeMarker:
    return CodeMarker(assignment, attached_to(file, assignment), [*own_files(file, assignment), *private])
