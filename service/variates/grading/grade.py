"""The verdict on a submission."""

from collections.abc import Callable
from typing import Any, NamedTuple

from variates.analysis.summary import RunningCovariance, summarise_sorted
from variates.analysis.theory import as_drawn
from variates.arrays import Array, Json
from variates.contract import bodies
from variates.contract.requests import GradeFileRequest, GradeOptions, GradeRequest
from variates.distributions.base.law import Distribution, Note
from variates.errors import InvalidRequest, Unreadable, within
from variates.grading.checks.battery import Design
from variates.grading.checks.claims import check_claims
from variates.grading.checks.findings import Check
from variates.grading.checks.submission import Submission, as_array
from variates.grading.files.reading import read_file
from variates.grading.platforms import in_format, unreadable_results
from variates.grading.reference import Reference, reference_of
from variates.grading.replay.code import replay_code
from variates.grading.replay.matching import Matcher, Outcome
from variates.grading.replay.method import Replay
from variates.grading.score import failing_score
from variates.grading.standards import ByLaw, ByReference, Standard
from variates.sampling.plan import law_of, reading_of
from variates.sampling.respond import notes_section

Reader = Callable[[Distribution], tuple[Array | list[Any], list[Note]]]
USUAL_N = 1000  # for draws that we make, where the exercise names no size


class Graded(NamedTuple):
    body: bodies.Grade
    submission: Submission | None


def grade(request: GradeRequest) -> bodies.Grade | bodies.PlatformResults:
    return _grade(request, lambda _: (request.draws, []))


def grade_file(request: GradeFileRequest, content: bytes) -> bodies.Grade | bodies.PlatformResults:
    return _grade(request, lambda law: read_file(content, law, request))


def standard_of(request: GradeOptions) -> tuple[Distribution, Reference | None]:
    if bool(request.distribution) == bool(request.reference):
        raise InvalidRequest(
            "The draws are held to a 'distribution' or to a 'reference'. Give one of them.",
            field="distribution",
        )
    if request.reference is None:
        return law_of(request), None
    with within("reference"):
        reference = reference_of(request.reference, request.expect_n or USUAL_N)
        return reference.stand_in, reference


def _grade(request: GradeOptions, read: Reader) -> bodies.Grade | bodies.PlatformResults:
    """A fault in the request is the instructor's, and raises. An unreadable submission is the student's."""
    law, reference = standard_of(request)
    try:
        graded = judge(request, law, reference, *read(law))
    except Unreadable as error:
        if request.format == "json":
            raise
        return unreadable_results(request.format, request.points, error.detail)
    return in_format(request.format, request.points, graded.body)


def _design(
    request: GradeOptions, reference: Reference | None, notes: list[Note]
) -> tuple[Design, list[Note]]:
    design: Design = request.design
    if (
        reference
        and "design" not in request.model_fields_set
        and (reference.dependent or reference.is_sorted)
    ):
        design = "chain" if reference.dependent else "unordered"
        message = f"The reference's own draws depend on one another, so the design '{design}' was used."
        notes = [*notes, Note("design_of_reference", message)]
    if any(note.code == "table_of_counts" for note in notes):
        if design == "chain":
            raise Unreadable("A table of counts has lost the chain's order. Save the states one to a line.")
        design = "counted" if design == "independent" else design
    return design, notes


def _replay(request: GradeOptions, submission: Submission, in_order: bool) -> Outcome | None:
    if not (options := request.replay):
        return None
    matcher, law = Matcher(submission, in_order), request if request.distribution else None
    with within("replay"):
        if options.code is not None:
            return replay_code(matcher, options, law, request.expect_n or submission.n)
        if law is None:
            raise InvalidRequest("A reference has no methods. Give the solution as 'code'.", field="code")
        return Replay(matcher, law, options).outcome()


def judge(
    request: GradeOptions, law: Distribution, reference: Reference | None, draws: Any, notes: list[Note]
) -> Graded:
    submission = Submission(as_array(draws, law), law)
    design, notes = _design(request, reference, notes)
    standard: Standard = (
        ByReference(submission, reference, design, request.alpha)
        if reference
        else ByLaw(submission, request, design)
    )
    checks = [submission.count_check(request.expect_n)] if request.expect_n else []
    checks += standard.checks()
    if request.claims:
        checks.append(check_claims(request.claims, submission.written, submission.rounding))
    if replay := _replay(request, submission, design not in ("counted", "unordered")):
        if replay.check.passed and replay.is_whole and submission.n >= 10:
            checks = [_excused(check) for check in checks]
        checks.append(replay.check)
    failed = {check.name for check in checks if not check.passed}
    diagnosis: list[Note] = []
    advice: list[Note] = []
    score = 1.0
    if failed:
        diagnosis, advice = standard.explain(failed)
        diagnosis += replay.diagnosis if replay else []
        codes = {note.code for note in diagnosis}
        score = failing_score(failed, codes, submission.n, request.expect_n, standard.wrongness())
    body: bodies.Grade = {
        "passed": not failed,
        "score": score,
        "summary": _summary(submission),
        "checks": [check.as_section() for check in checks],
        "diagnosis": notes_section(diagnosis),
        "notes": notes_section([*notes, *_cautions(request, submission), *advice]),
        "replay": replay.section if replay else None,
    }
    return Graded(body, submission)


def _cautions(request: GradeOptions, submission: Submission) -> list[Note]:
    notes = submission.notes + (reading_of(request)[1] if request.distribution else [])
    if submission.n < 30 and not request.expect_n:
        message = "With so few draws only gross mistakes show. Set 'expect_n' to demand more."
        notes = [*notes, Note("few_draws", message)]
    if submission.law.kind == "continuous" and submission.rounding.unit == 1 and submission.spread < 1e6:
        message = "Every draw is a whole number. They were graded as continuous draws that were rounded."
        notes = [*notes, Note("rounded_to_integers", message)]
    return notes


def _excused(check: Check) -> Check:
    """Draws that match the replay are what the exercise asked for, however unlucky the seed."""
    if check.passed or (check.p_value is None and check.name != "mixing"):
        return check
    return check._replace(
        passed=True, message=f"{check.message} As the replay matches, that is no fault of yours."
    )


def _summary(submission: Submission) -> Json:
    law = submission.law
    if law.labels:
        return {"n": submission.n, "mean": None, "variance": None}
    if law.dimension is None:
        return summarise_sorted(submission.series[0].ordered)
    running = RunningCovariance(law.dimension)
    running.add(submission.draws)
    return as_drawn(running.summary(), law)
