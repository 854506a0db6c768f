"""Each student's seed, and right answers for it."""

from pathlib import Path

from variates.assignments.assignment import Assignment
from variates.assignments.course.folders import file_names, replacing
from variates.assignments.course.roster import Roster
from variates.assignments.course.sheets import csv_bytes
from variates.assignments.exercises import FileTask, Manual, answer_name
from variates.errors import InvalidRequest


def write_key(assignment: Assignment, roster: Roster, folder: Path) -> None:
    """`seeds.csv`, and under `answers` a folder of right files for each student."""
    if assignment.settings.handout:
        raise InvalidRequest("This is the students' copy, which holds no answers. Use the assignment itself.")
    students = [assignment.student(person.id) for person in roster.people]
    with replacing(folder, stale=["seeds.csv"]) as draft:
        for student, name in zip(students, file_names(each.name for each in students), strict=True):
            (own := draft / "answers" / name).mkdir(parents=True)
            for task in assignment.tasks:
                if isinstance(task, FileTask) and not isinstance(task, Manual):
                    (own / answer_name(task)).write_bytes(task.answer(student))
        if assignment.settings.seed is not None:
            pairs = zip(students, roster.people, strict=True)
            rows = [(student.name, student.seed, person.name) for student, person in pairs]
            (draft / "seeds.csv").write_bytes(csv_bytes([("student", "seed", "name"), *rows]))
