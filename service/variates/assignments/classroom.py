"""Marking a class, into a folder of results."""

import csv
import multiprocessing
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from variates.arrays import Array
from variates.assignments.assignment import Assignment, Files
from variates.assignments.copies import Fingerprint, fingerprint, grids_of, similar_pairs
from variates.assignments.exercises import Sample, answer_name
from variates.assignments.feedback import feedback_page
from variates.runtime import work

_FEW_STUDENTS = 20  # these are marked before other processes could start
_Job = tuple[str, Files, Path]


class Row(NamedTuple):
    student: str
    scores: list[float]
    prints: list[Fingerprint | None]


class _Marker:
    def __init__(self, source: str) -> None:
        self.assignment = Assignment(source)
        anyone = self.assignment.student("")
        self._grids: list[list[Array] | None] = [
            grids_of(task.right_draws(anyone)) if isinstance(task, Sample) and not task.shares_seed else None
            for task in self.assignment.tasks
        ]

    def __call__(self, job: _Job) -> Row:
        student, files, page = job
        marked = self.assignment.mark(student, files)
        page.write_bytes(feedback_page(self.assignment, marked).encode(errors="replace"))
        prints = [
            fingerprint(submission, grids) if submission and grids else None
            for submission, grids in zip(marked.submissions, self._grids, strict=True)
        ]
        return Row(student, [exercise["score"] for exercise in marked.body["exercises"]], prints)


_markers: dict[str, _Marker] = {}


def _mark_one(source: str, job: _Job) -> Row:
    with work.locally():
        if source not in _markers:
            _markers.clear()
            _markers[source] = _Marker(source)
        return _markers[source](job)


def _rows(source: str, jobs: list[_Job]) -> Iterator[Row]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if cores == 1 or len(jobs) <= _FEW_STUDENTS:
        yield from (_mark_one(source, job) for job in jobs)
        return
    with ProcessPoolExecutor(cores, multiprocessing.get_context("spawn")) as pool:
        yield from pool.map(_mark_one, [source] * len(jobs), jobs, chunksize=4)


def file_names(students: Iterable[str]) -> dict[str, str]:
    """Safe on every system, and distinct even where case is ignored."""
    names, taken = {}, set()
    for student in students:
        name = stem = re.sub(r"[^\w .,@+'()-]|^[. ]|[. ]$", "_", student)[:60] or "_"
        copy = 1
        while name.casefold() in taken:
            copy += 1
            name = f"{stem}~{copy}"
        taken.add(name.casefold())
        names[student] = name
    return names


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Text that a spreadsheet would take for a formula gets an apostrophe."""

    def cell(value: object) -> str:
        return re.sub(r"^(?=\s*[=+@-]|[\t\r])", "'", value) if isinstance(value, str) else f"{value:.12g}"

    cells = [list(map(cell, row)) for row in rows]
    # Without the mark, Excel garbles accents. With it, some programs garble the first heading.
    encoding = "utf-8" if all(text.isascii() for row in cells for text in row) else "utf-8-sig"
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        csv.writer(file).writerows(cells)


def mark_class(
    source: str,
    assignment: Assignment,
    students: Mapping[str, Files],
    folder: Path,
    advance: Callable[[int], None],
) -> list[str]:
    """`source` is the assignment's text, for other processes to read. Gives a report in a few lines."""
    (pages := folder / "feedback").mkdir(parents=True, exist_ok=True)
    names, rows = file_names(students), []
    for row in _rows(source, [(s, files, pages / f"{names[s]}.html") for s, files in students.items()]):
        rows.append(row)
        advance(1)
    heading = ["student", *(task.name for task in assignment.tasks), "total"]
    write_csv(folder / "gradebook.csv", [heading, *([r.student, *r.scores, sum(r.scores)] for r in rows)])
    report, similar = [f"Marked {len(rows)} students."], [("exercise", "a", "b")]
    for place, task in enumerate(assignment.tasks):
        full = sum(row.scores[place] == task.points for row in rows)
        report.append(f"{task.name}: {full} with full marks.")
        held = [(row.student, own) for row in rows if (own := row.prints[place])]
        by_counts = isinstance(task, Sample) and task.request.design != "balanced"
        pairs, crowds = similar_pairs([own for _, own in held], by_counts)
        similar += [(task.name, held[a][0], held[b][0]) for a, b in pairs]
        for size in crowds:
            report[-1] += (
                f" {size} have the same sample, as from a common seed, and are not listed as similar."
            )
    write_csv(folder / "similar.csv", similar)
    return [*report, f"Similar pairs: {len(similar) - 1}."]


def write_key(assignment: Assignment, roster: list[str], folder: Path) -> None:
    """`seeds.csv`, and under `answers` a folder of right files for each student."""
    students = [assignment.student(name) for name in roster]
    for student, name in zip(students, file_names(roster).values(), strict=True):
        (own := folder / "answers" / name).mkdir(parents=True, exist_ok=True)
        for task in assignment.tasks:
            (own / answer_name(task)).write_bytes(task.answer(student))
    if assignment.settings.seed is not None:
        write_csv(folder / "seeds.csv", [("student", "seed"), *students])
