"""Marking in worker processes, an exercise at a time, so that one file can cost only its own mark."""

import math
import os
from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from variates.arrays import Array
from variates.assignments.assignment import Assignment
from variates.assignments.copies import Fingerprint, fingerprint, grids_of
from variates.assignments.course.evidence import Evidence, evidence_of
from variates.assignments.course.stored import DamagedExport, Stored, listing, with_zips_opened
from variates.assignments.exercises import FileTask, Sample, Student, Task
from variates.assignments.feedback import Chart, chart_of
from variates.assignments.marking import Transcript, mark_exercise, totalled, without_a_grade
from variates.assignments.running.marker import CodeMarker
from variates.contract import bodies
from variates.errors import TooCostly, VariatesError
from variates.runtime import lock, work
from variates.runtime.memory import Claim, MemoryBudget
from variates.runtime.workers import Workers
from variates.scripts.documents import is_code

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
    transcript: Transcript | None = None
    shingles: frozenset[int] = frozenset()  # of all the student's code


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
    assert isinstance(task, FileTask)
    marked = mark_exercise(assignment, task, paper.student, files)
    if marked.body["status"] == "missing" and closed:
        _from_closed_zip(marked.body, *closed)
    elif marked.body["status"] == "missing" and assignment.files_for(
        task, list(earlier := with_zips_opened(paper.earlier)[0])
    ):
        files, marked = earlier, mark_exercise(assignment, task, paper.student, earlier)
        _from_earlier(marked.body)
    own = fingerprint(marked.submission, grid) if marked.submission and (grid := grids[place]) else None
    evidence = evidence_of(assignment, task, marked.body, files)
    return Outcome(marked.body, marked.seed, chart_of(marked), own, evidence)


def _from_closed_zip(body: bodies.ExerciseMarks, name: str, reason: str) -> None:
    body |= {"status": "error", "file": name, "verdict": f"The file could not be read. {reason}"}


def _from_earlier(body: bodies.ExerciseMarks) -> None:
    verdict = f"Only an earlier attempt has this file, so a person will look. There: {body['verdict']}"
    body |= {"status": "review", "passed": False, "verdict": verdict}


def _import_all() -> None:
    """A worker runs this first, and so imports this module."""


def mark_one(
    source: str,
    assignment: Assignment,
    code: CodeMarker,
    name: str,
    folder: Path,
    without: Sequence[Path] = (),
) -> tuple[bodies.Marks, list[Outcome]]:
    student = assignment.student(name)
    left_out = {path.resolve() for path in without} - {folder.resolve()}
    files = {
        name: stored for name, stored in listing(folder).items() if stored.path.resolve() not in left_out
    }
    with Markers(source) as markers:
        (outcomes,) = markers.mark(assignment, code, [Paper(student, files)])
    return totalled(assignment, student, [each.body for each in outcomes], []), outcomes


class Markers:
    """Use it in a `with` block, which ends its processes."""

    def __init__(self, source: str) -> None:
        self._source, self._workers, self._settings = source, Workers(_import_all), work.limits()
        self._running: dict[int, work.Allowance] = {}
        self._has_ended = False

    def __enter__(self) -> "Markers":
        return self

    def __exit__(self, *_: object) -> None:
        self._workers.close()

    def mark(
        self, assignment: Assignment, code: CodeMarker, papers: Sequence[Paper]
    ) -> Generator[list[Outcome], None, None]:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        files = len(papers) * len(assignment.tasks)
        threads = ThreadPoolExecutor(
            cores if assignment.of_code else min(cores, 1 + files // _FILES_FOR_A_WORKER)
        )

        def outcomes(paper: Paper) -> list[Outcome]:
            of_code = self._of_code(assignment, code, paper) if assignment.of_code else {}
            return [
                of_code.get(task) or self._outcome(assignment, i, paper)
                for i, task in enumerate(assignment.tasks)
            ]

        try:
            yield from threads.map(outcomes, papers)
        finally:
            self._has_ended = True
            for allowance in list(self._running.values()):
                allowance.abandoned = True
            with suppress(KeyboardInterrupt):
                threads.shutdown(cancel_futures=True)

    @contextmanager
    def _allowed(self, seconds: float) -> Iterator[None]:
        claim = Claim(MemoryBudget(self._settings.memory_budget_bytes))
        allowance = work.Allowance(self._settings, deadline=work.now() + seconds, claim_memory=claim.add)
        self._running[id(allowance)] = allowance
        try:
            if self._has_ended:
                raise work.Abandoned
            with work.under(allowance):
                yield
        finally:
            del self._running[id(allowance)]

    def _of_code(self, assignment: Assignment, code: CodeMarker, paper: Paper) -> dict[Task, Outcome]:
        """The sandbox is a process of its own already, so this needs no worker."""
        try:
            with self._allowed(math.inf):
                files, closed = with_zips_opened(paper.files)
                earlier = {} if any(map(is_code, files)) else with_zips_opened(paper.earlier)[0]
                is_earlier = any(map(is_code, earlier))
                files = earlier if is_earlier else files
                outcomes, shingles = dict[Task, Outcome](), code.shingles(files)
                for task, marked in code.mark(paper.student, files).items():
                    if is_earlier:
                        _from_earlier(marked.body)
                    elif closed and marked.body["status"] == "missing":
                        _from_closed_zip(marked.body, *closed)
                    evidence = evidence_of(assignment, task, marked.body, files)
                    outcomes[task] = Outcome(
                        marked.body, None, chart_of(marked), None, evidence, marked.transcript, shingles
                    )
                return outcomes
        except (DamagedExport, OSError):
            raise
        except Exception as error:
            return {task: _our_trouble(assignment, task, paper, error) for task in assignment.of_code}

    def _outcome(self, assignment: Assignment, place: int, paper: Paper) -> Outcome:
        try:
            with self._allowed(self._settings.max_seconds):
                return self._workers.run(_mark, self._source, place, paper)
        except (DamagedExport, OSError):
            raise
        except Exception as error:
            return _our_trouble(assignment, assignment.tasks[place], paper, error)


def _our_trouble(assignment: Assignment, task: Task, paper: Paper, error: Exception) -> Outcome:
    """It is nobody's mark, and the rest of the class is still marked."""
    if isinstance(error, TooCostly):
        trouble = (
            f"The file needs more {'memory' if 'memory' in error.detail else 'time'} than the grader allows."
        )
    else:
        cause = error.detail if isinstance(error, VariatesError) else f"{type(error).__name__}: {error}"
        trouble = f"The grader failed here, by no fault of yours ({cause[:200]})."
    path = next(iter(assignment.files_for(task, list(paper.files))), None)
    return Outcome(without_a_grade(task, "review", f"{trouble} A person will look.", path))
