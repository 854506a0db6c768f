"""The kinds of exercise whose answer is a saved file. Each marks one, and can make a right one."""

import re
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, Json
from variates.assignments.secrets import without_the_truth
from variates.contract import bodies
from variates.contract.assignments import Exercise
from variates.contract.requests import (
    DrawRequest,
    GradeFileRequest,
    Number,
    Strict,
)
from variates.contract.requests import Recipe as ReplayOptions
from variates.contract.validation import validate
from variates.distributions.base.law import Distribution, Note
from variates.errors import InvalidRequest, quoted, within
from variates.grading.checks.claims import last_place
from variates.grading.checks.findings import exact_check
from variates.grading.checks.submission import Submission
from variates.grading.estimates import Interval, estimator_of, judge_estimate
from variates.grading.files.figures import read_figures
from variates.grading.files.reading import read_file
from variates.grading.grade import USUAL_N, Graded, judge, standard_of
from variates.grading.reference import Reference
from variates.grading.replay.code import run_solution
from variates.grading.replay.method import draw_request
from variates.sampling.job import Job
from variates.sampling.plan import reading_of

_ONLY_THE_REPLAY = (
    "The draws follow the right law, but no usual way of writing the method gives them from your seed. A "
    "person will look."
)
_GENERATORS = ("r", "pcg64", "numpy_legacy", "python")

_TWO_READINGS = "The figure is not right as we read it, but it could be read another way. A person will look."


class Student(NamedTuple):
    name: str
    seed: int | None
    other_seeds: tuple[int, ...] = ()  # from their other ids, under which a key may have been made


class Judged(NamedTuple):
    verdict: bodies.Verdict
    doubt: str = ""  # why a person should decide
    submission: Submission | None = None
    seed: int | None = None  # the student's own, if a replay matched under it
    reference: Reference | None = None  # that the submission was held to


class Task:
    def __init__(self, exercise: Exercise, alpha: float) -> None:
        self.name, self.points, self.alpha = exercise.name, exercise.points, alpha
        self.pattern = exercise.file or f"{exercise.name}.*"
        self.notes: list[Note] = []  # for the instructor, on how the exercise was read


class FileTask(Task, ABC):
    @abstractmethod
    def grade(self, content: bytes, student: Student) -> Judged: ...

    @abstractmethod
    def answer(self, student: Student) -> bytes:
        """A right file."""


class Manual(FileTask):
    """One that a person marks."""

    def grade(self, content: bytes, student: Student) -> Judged:
        return Judged(unmarked(), "A person will mark this.")

    def answer(self, student: Student) -> bytes:
        return b"A person will mark this.\n"


class Withheld(FileTask):
    """In a handout: one whose answer is not in this copy."""

    def grade(self, content: bytes, student: Student) -> Judged:
        return Judged(
            unmarked(), "The file is there. This copy of the assignment cannot say whether it is right."
        )

    def answer(self, student: Student) -> bytes:
        return b""


def unmarked() -> bodies.Verdict:
    return {"passed": False, "score": 0.0, "checks": [], "diagnosis": [], "notes": []}


class Sample(FileTask):
    def __init__(self, exercise: Exercise, fields: Json, alpha: float, has_seeds: bool) -> None:
        super().__init__(exercise, alpha)
        if isinstance(replay := fields.get("replay"), dict):
            fields = fields | {"replay": {"strict": False} | replay}
        self.request = validate(GradeFileRequest, {"alpha": alpha} | fields | {"format": "json"})
        options = self.request.replay
        own_seed = options is not None and (options.seed is not None or options.uniforms is not None)
        self._takes_seed = options is not None and has_seeds and not own_seed
        self.shares_seed = exercise.shared_seed or (options is not None and not self._takes_seed)
        self.law, self.reference = standard_of(self.request)
        self.notes += reading_of(self.request)[1] if self.request.distribution else []

    def _requests(self, student: Student) -> list[GradeFileRequest]:
        """Unless a generator is named, students may write in R or in Python."""
        if (options := self.request.replay) is None:
            return [self.request]
        seeds = (
            [{"seed": seed} for seed in (student.seed, *student.other_seeds)] if self._takes_seed else [{}]
        )
        named = options.model_fields_set & {"generator", "code", "uniforms", "stream", "lcg"}
        generators = [{}] if named else [{"generator": generator} for generator in _GENERATORS]
        return [
            self.request.model_copy(update={"replay": options.model_copy(update=seed | generator)})
            for seed in seeds
            for generator in generators
        ]

    def grade(self, content: bytes, student: Student) -> Judged:
        given, notes = read_file(content, self.law, self.request)
        first, *others = self._requests(student)
        graded, matched = judge(first, self.law, self.reference, given, notes), first
        # Another generator or seed cannot mend a sample of the wrong law.
        for request in (
            others if "replay" in _failed(graded) and not {"fit", "mean"} <= _failed(graded) else ()
        ):
            try:
                other = judge(request, self.law, self.reference, given, notes)
            except InvalidRequest:  # the seed or the method does not suit this generator
                continue
            if "replay" not in _failed(other):
                graded, matched = other, request
                break
            if _is_built_in(other):
                graded = other
        if _failed(graded) == {"replay"} and not _is_built_in(graded):
            return Judged(graded.body, _ONLY_THE_REPLAY, graded.submission, reference=self.reference)
        seed = matched.replay.seed if matched.replay and self._takes_seed else None
        is_known = isinstance(seed, int) and "replay" not in _failed(graded)
        own_seed = int(seed or 0) if is_known else None
        return Judged(graded.body, unless_too_short(graded), graded.submission, own_seed, self.reference)

    def right_draws(self, student: Student) -> Array:
        request = self._requests(student)[0]
        options, n = request.replay, request.expect_n or USUAL_N
        with within("replay" if options else ""):
            if options and options.code:
                return run_solution(options.code[0], options, self.law, n)[0]
            if self.reference:
                return self.reference.draws[:n]
            job = Job(draw_request(request, options or ReplayOptions(seed=student.seed or 1), n))
            job.admit()
            return job.start().draw(n)

    def answer(self, student: Student) -> bytes:
        return _as_text(self.right_draws(student), self.law)


def _failed(graded: Graded) -> set[str]:
    return {check["name"] for check in graded.body["checks"] if not check["passed"]}


def unless_too_short(graded: Graded) -> str:
    """A doubt, for a chain that does move. Some are meant to mix slowly."""
    if _failed(graded) != {"mixing"} or not graded.submission or np.unique(graded.submission.draws).size < 10:
        return ""
    return "The chain moves too slowly for its length to show its law. A person will look."


def _is_built_in(graded: Graded) -> bool:
    return any(note["code"] == "built_in_sampler" for note in graded.body["diagnosis"])


def _as_text(draws: Array, law: Distribution) -> bytes:
    if law.labels:
        cells = ['"' + label.replace('"', '""') + '"' for label in law.labels]
        rows = [[cells[int(k) - 1] for k in np.atleast_1d(row)] for row in draws]
    else:
        rows = [[f"{x:.17g}" for x in row] for row in draws.reshape(len(draws), -1).tolist()]
    heading = [f"x{i + 1}" for i in range(law.dimension)] if law.dimension else ["x"]
    return "".join(",".join(row) + "\n" for row in [heading, *rows]).encode()


class _OfFields(Strict):
    of: dict[str, object]
    claim: str = "estimate"
    alpha: Number | None = None


class Estimate(FileTask):
    """An estimate, its standard error, or the acceptance rate of a run."""

    def __init__(self, exercise: Exercise, fields: Json, alpha: float) -> None:
        given = validate(_OfFields, fields)
        super().__init__(exercise, given.alpha or alpha)
        self._claim, of = given.claim, dict(given.of)
        if self._claim not in ("estimate", "standard_error", "acceptance_rate"):
            raise InvalidRequest(
                f"There is no claim {quoted(self._claim)}. Use estimate, standard_error or acceptance_rate.",
                field="claim",
            )
        if self._claim == "acceptance_rate":
            with within("of"):
                job = Job(validate(DrawRequest, of))
            if (rate := job.sampler.details().get("expected_acceptance_rate")) is None:
                raise InvalidRequest(
                    "This method has no fixed acceptance rate. Name 'accept_reject' or 'ratio_of_uniforms'.",
                    field="of.method",
                )
            # n proposals vary more than n acceptances do, so this allows for either.
            of = {"distribution": "bernoulli", "params": {"p": rate}, "function": "x > 0", "n": job.n}
        self._estimator = estimator_of(of)

    def grade(self, content: bytes, student: Student) -> Judged:
        figures = read_figures(content, self._claim)
        if self._claim == "standard_error":
            verdict = judge_estimate(self._estimator, None, figures.value, self.alpha)
        else:
            interval = figures.interval and Interval(*figures.interval, figures.level)
            verdict = judge_estimate(self._estimator, figures.value, figures.error, self.alpha, interval)
        return Judged(without_the_truth(verdict), "" if figures.is_certain else _TWO_READINGS)

    def answer(self, student: Student) -> bytes:
        estimator = self._estimator
        value = estimator.standard_error if self._claim == "standard_error" else estimator.truth
        return f"{value:.6g}\n".encode()


class _ExactFields(Strict):
    answer: Number
    tolerance: Number = 0.0


class Exact(FileTask):
    """A figure that leaves nothing to chance, such as an envelope's constant."""

    def __init__(self, exercise: Exercise, fields: Json, alpha: float) -> None:
        super().__init__(exercise, alpha)
        self._fields = validate(_ExactFields, fields)

    def grade(self, content: bytes, student: Student) -> Judged:
        figures, right = read_figures(content, "answer"), self._fields.answer
        value, gap = figures.value, abs(figures.value - right)
        # A formula is exact, so it is the instructor's own figure that may have been rounded.
        rounding = (
            min(last_place(right, 1.0), 1e-3 * abs(right))
            if figures.is_formula
            else last_place(value, abs(right))
        )
        if not figures.is_formula and abs(value) < abs(right) and rounding < 1e-3 * abs(right):
            rounding *= 2  # a long figure may have been cut short, and not rounded
        is_right = gap <= max(self._fields.tolerance, rounding + 1e-9 * abs(right))
        complaint = None if is_right else f"{value:.10g} is not the right value."
        check = exact_check("answer", complaint, f"{value:.10g} is right.")
        verdict = unmarked()
        verdict |= {"passed": is_right, "score": float(is_right), "checks": [check.as_section()]}
        if figures.is_formula and not is_right and gap <= 0.01 * abs(right):
            return Judged(verdict, "The formula comes near the right value. A person will look.")
        return Judged(verdict, "" if figures.is_certain else _TWO_READINGS)

    def answer(self, student: Student) -> bytes:
        return f"{self._fields.answer:.15g}\n".encode()


def file_task_of(exercise: Exercise, alpha: float, has_seeds: bool) -> FileTask:
    fields = dict(exercise.model_extra or {})
    if exercise.manual:
        validate(Strict, fields)
        return Manual(exercise, alpha)
    if fields == {"withheld": True}:
        return Withheld(exercise, alpha)
    if "of" in fields:
        return Estimate(exercise, fields, alpha)
    return (
        Exact(exercise, fields, alpha) if "answer" in fields else Sample(exercise, fields, alpha, has_seeds)
    )


def answer_name(task: Task) -> str:
    """A name that the task's pattern matches."""
    name = re.sub(r"\.\*$", ".csv" if isinstance(task, Sample) else ".txt", task.pattern)
    return re.sub(r"\[(.)[^\]]*\]", r"\1", name).replace("*", "").replace("?", "x").rpartition("/")[2]
