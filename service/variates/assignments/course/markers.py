"""Marking in worker processes, an exercise at a time, so that one file can cost only its own mark."""

import os
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from variates.arrays import Array
from variates.assignments.assignment import Assignment
from variates.assignments.copies import Fingerprint, fingerprint, grids_of
from variates.assignments.course.evidence import Evidence, evidence_of
from variates.assignments.course.stored import DamagedExport, Stored, listing, with_zips_opened
from variates.assignments.exercises import Sample, Student
from variates.assignments.feedback import Chart, chart_of
from variates.assignments.marking import mark_exercise, totalled, without_a_grade
from variates.contract import bodies
from variates.errors import TooCostly, VariatesError
from variates.runtime import lock, work
from variates.runtime.memory import Claim, MemoryBudget
from variates.runtime.workers import Workers

_FILES_FOR_A_WORKER = 60  # fewer are marked before another process could start


class Paper(NamedTuple):
    student: Student
    files: Mapping[str, Stored]
    earlier: Mapping[str, Stored] = {}


class Outcome(NamedTuple):
    body: bodies.ExerciseMarks
    seed: int | None = None
    chart: Chart | None = None
    fingerprint: Fingerprint | None = None
    evidence: Evidence = Evidence()


@lru_cache(1)
def _prepared(source: str) -> tuple[Assignment, list[list[Array] | None]]:
    with lock.loading(), work.locally():  # no student's time goes on this
        assignment = Assignment(source)
        anyone = assignment.student("")
        return assignment, [
            grids_of(task.right_draws(anyone)) if isinstance(task, Sample) and not task.shares_seed else None
            for task in assignment.tasks
        ]


def _mark(source: str, place: int, paper: Paper) -> Outcome:
    """In a worker."""
    assignment, grids = _prepared(source)
    task, (files, closed) = assignment.tasks[place], with_zips_opened(paper.files)
    marked = mark_exercise(assignment, task, paper.student, files)
    if marked.body["status"] == "missing" and closed:
        marked.body.update(
            {"status": "error", "file": closed[0], "verdict": f"The file could not be read. {closed[1]}"}
        )
    elif marked.body["status"] == "missing" and assignment.files_for(
        task, list(earlier := with_zips_opened(paper.earlier)[0])
    ):
        files, marked = earlier, mark_exercise(assignment, task, paper.student, earlier)
        verdict = (
            f"Only an earlier attempt has this file, so a person will look. There: {marked.body['verdict']}"
        )
        marked.body.update({"status": "review", "passed": False, "verdict": verdict})
    own = fingerprint(marked.submission, grid) if marked.submission and (grid := grids[place]) else None
    evidence = evidence_of(assignment, task, marked.body, files)
    return Outcome(marked.body, marked.seed, chart_of(task, marked), own, evidence)


def _import_all() -> None:
    """A worker runs this first, and so imports this module."""


def mark_one(
    source: str, assignment: Assignment, name: str, folder: Path
) -> tuple[bodies.Marks, list[Outcome]]:
    student = assignment.student(name)
    with Markers(source) as markers:
        (outcomes,) = markers.mark(assignment, [Paper(student, listing(folder))])
    return totalled(assignment, student, [each.body for each in outcomes], []), outcomes


class Markers:
    """Use it in a `with` block, which ends its processes."""

    def __init__(self, source: str) -> None:
        self._source, self._workers, self._settings = source, Workers(_import_all), work.limits()
        self._running: dict[int, work.Allowance] = {}
        self._has_ended = False

    def __enter__(self) -> "Markers":
        self._workers.start_one()
        return self

    def __exit__(self, *_: object) -> None:
        self._workers.close()

    def mark(self, assignment: Assignment, papers: Sequence[Paper]) -> Generator[list[Outcome], None, None]:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        threads = ThreadPoolExecutor(
            min(cores, 1 + len(papers) * len(assignment.tasks) // _FILES_FOR_A_WORKER)
        )
        try:
            places = range(len(assignment.tasks))
            yield from threads.map(
                lambda paper: [self._outcome(assignment, i, paper) for i in places], papers
            )
        finally:
            self._has_ended = True
            for allowance in list(self._running.values()):
                allowance.abandoned = True
            with suppress(KeyboardInterrupt):
                threads.shutdown(cancel_futures=True)

    def _outcome(self, assignment: Assignment, place: int, paper: Paper) -> Outcome:
        settings, task = self._settings, assignment.tasks[place]
        claim = Claim(MemoryBudget(settings.memory_budget_bytes))
        allowance = work.Allowance(
            settings, deadline=work.now() + settings.max_seconds, claim_memory=claim.add
        )
        self._running[id(allowance)] = allowance
        try:
            if self._has_ended:
                raise work.Abandoned
            with work.under(allowance):
                return self._workers.run(_mark, self._source, place, paper)
        except (DamagedExport, OSError):
            raise
        except TooCostly as error:
            limit = "memory" if "memory" in error.detail else "time"
            trouble = f"The file needs more {limit} than the grader allows."
        except Exception as error:  # ours, so it is nobody's mark; the rest of the class is still marked
            cause = error.detail if isinstance(error, VariatesError) else f"{type(error).__name__}: {error}"
            trouble = f"The grader failed here, by no fault of yours ({cause[:200]})."
        finally:
            del self._running[id(allowance)]
        path = next(iter(assignment.files_for(task, list(paper.files))), None)
        return Outcome(without_a_grade(task, "review", f"{trouble} A person will look.", path))
