"""One student's code, marked on every exercise that runs it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from variates.assignments.code.audit import Audited, Auditor
from variates.assignments.code.excuses import Cause, cause_of, told
from variates.assignments.code.exercise import Case, Code
from variates.assignments.code.observing import Asking, Observed
from variates.assignments.code.standards import Standard, wrong
from variates.assignments.exercises import Judged
from variates.assignments.marking import Marked, Transcript, without_a_grade
from variates.assignments.running.programs import Folder
from variates.assignments.secrets import secret
from variates.contract import bodies
from variates.grading.score import BEST_FAILING
from variates.scripts.interpreters import NAMES, CannotRun
from variates.scripts.process import Stopped
from variates.scripts.script import Script

Standards = Mapping[Case, Standard]  # those that the solution supplies
_FOR_A_SHORT_CUT = {"allow": 0.2, "family": 0.5}
_HIDDEN = "At a case that is hidden until the deadline, "
_SHOWN_OUTPUT = 20_000


class _Result(NamedTuple):
    asking: Asking
    observed: Observed
    judged: Judged
    cause: Cause | None = None

    @property
    def is_right(self) -> bool:
        return self.judged.verdict["passed"] and not self.judged.doubt and not self.cause

    @property
    def status(self) -> bodies.Status:
        if self.cause:
            return self.cause.status
        return "review" if self.judged.doubt else "passed" if self.is_right else "failed"


def mark_code(
    tasks: Sequence[Code], standards: Standards, folder: Folder, seed: int, private: Sequence[Path]
) -> dict[Code, Marked]:
    """The likeliest program is marked. Where it fails and another passes, a person decides."""
    candidates = {task: folder.programs_for(task, tasks) for task in tasks}
    marked = {task: _without_a_program(task, folder) for task in tasks if not candidates[task]}
    for rank in range(3):
        by_program: dict[str, list[Code]] = defaultdict(list)
        for task, paths in candidates.items():
            if paths[rank:] and not (rank and marked[task].body["status"] in ("passed", "review")):
                by_program[paths[rank]].append(task)
        for path, own in by_program.items():
            for task, result in _mark_program(own, standards, folder, path, seed, private).items():
                if not rank or marked[task].body["status"] == "missing":
                    marked[task] = result
                elif result.body["passed"]:
                    verdict = f"{path} passes, and {marked[task].body['file']} does not. Which is meant?"
                    marked[task].body.update({"status": "review", "verdict": verdict})
    return marked


def _without_a_program(task: Code, folder: Folder) -> Marked:
    for path, fault in folder.faults.items():
        return Marked(without_a_grade(task, "error", f"The file could not be read. {fault}", path))
    return Marked(without_a_grade(task, "missing", "There is no .R, .Rmd, .qmd, .py or .ipynb file."))


def _mark_program(
    tasks: Sequence[Code], standards: Standards, folder: Folder, path: str, seed: int, private: Sequence[Path]
) -> dict[Code, Marked]:
    document, files = folder.staged(path)
    language = document.language
    foreign = f"The assignment has no call for {NAMES[language]}."
    marked = {
        t: Marked(without_a_grade(t, "review", foreign, path)) for t in tasks if not t.expression(language)
    }
    hidden = "Every case is hidden, so this copy of the assignment cannot try it."
    marked |= {
        task: Marked(without_a_grade(task, "review", hidden, path)) for task in tasks if not task.cases
    }
    tasks = [task for task in tasks if task not in marked]
    try:
        with Script(document, files, seed, private) as script:
            script.read()
            names = [name for task in tasks for name in task.names(language)]
            script.load(max((task.seconds for task in tasks), default=1), names)
            return marked | mark_loaded(tasks, standards, script)
    except CannotRun as error:
        for task in tasks:
            marked[task] = Marked(
                without_a_grade(task, "review", f"The grader cannot run {NAMES[language]}.", path)
            )
            marked[task].body["notes"].append({"code": "grader_lacks", "message": error.detail})
        return marked
    except Stopped:
        verdict = "The code ended its own process, or left it unable to answer."
        return marked | {task: Marked(without_a_grade(task, "review", verdict, path)) for task in tasks}


def mark_loaded(tasks: Sequence[Code], standards: Standards, script: Script) -> dict[Code, Marked]:
    """All that a student will be shown is taken before any hidden case is put, so it carries none."""
    troubles = [told(each.trouble, script) for each in script.statements if each.trouble]
    transcript = Transcript(
        script.document.name, script.output[:_SHOWN_OUTPUT], script.figures, troubles[:20]
    )
    results: dict[Code, list[_Result]] = {task: [] for task in tasks}
    for is_hidden in (False, True):
        for task in sorted(tasks, key=lambda task: not task.is_variable):  # a call may change a variable
            for case in (case for case in task.cases if case.is_hidden == is_hidden):
                # One loop that never ends is enough to wait for.
                if not any(
                    each.observed.trouble and each.observed.trouble.was_stopped for each in results[task]
                ):
                    results[task].append(
                        _result(Asking(script, task, case, case.standard or standards.get(case)))
                    )
    marked = {}
    for task, own in results.items():
        audits = [_audit(each, tells_family=not place) for place, each in enumerate(own)]
        own = [_with_audit(each, audit) for each, audit in zip(own, audits, strict=True)]
        marked[task] = _marked(task, own, audits[0])._replace(transcript=transcript)
    return marked


def _result(asking: Asking) -> _Result:
    try:
        observed = asking.observe()
        has_raised = asking.case.raises and observed.trouble and observed.trouble.kind in ("error", "exit")
        if has_raised or not (observed.trouble or observed.unknown):
            judged, observed = asking.judged(observed)
        else:
            judged = wrong("runs", "It gives no value.")
    except Stopped:
        lost = Cause("review", "The script could not be loaded a second time.")
        return _Result(asking, Observed([], {}, None, asking.flow), wrong("runs", "It gives no value."), lost)
    if observed.fixes_its_seed:
        message = "It sets a seed of its own, so that every call would give the same. We varied that seed."
        judged.verdict["notes"].append({"code": "seed_in_function", "message": message})
    return _Result(
        asking, observed, judged, None if judged.verdict["passed"] else cause_of(observed, asking.script)
    )


def _audit(result: _Result, tells_family: bool) -> Audited | None:
    observed, standard = result.observed, result.asking.standard
    if standard and observed.values and not observed.trouble:
        with suppress(IndexError):  # its value holds no answer
            return Auditor(result.asking, observed).audit(tells_family)
    return None


def _with_audit(result: _Result, audited: Audited | None) -> _Result:
    if not audited:
        return result
    verdict, doubt = result.judged.verdict.copy(), result.judged.doubt
    broken = [check for check in audited.checks if not check.passed]
    doubt = doubt or (audited.doubt if verdict["passed"] else "")
    verdict["checks"] = [*(check.as_section() for check in audited.checks), *verdict["checks"]]
    verdict["notes"] += [{"code": "family_not_checked", "message": audited.note}] if audited.note else []
    cause = result.cause
    if broken:
        verdict |= {"passed": False, "score": verdict["score"] * _FOR_A_SHORT_CUT[broken[0].name]}
        cause = cause or cause_of(result.observed, result.asking.script)
    return result._replace(judged=result.judged._replace(verdict=verdict, doubt=doubt), cause=cause)


def _complaint(result: _Result) -> str:
    failed = (check["message"] for check in result.judged.verdict["checks"] if not check["passed"])
    complaint = next(failed, "")
    if result.cause:
        has_both = result.cause.status == "review" and result.observed.values and not result.observed.trouble
        return f"{result.cause.verdict} {complaint}" if has_both else result.cause.verdict
    return result.judged.doubt or complaint


def _marked(task: Code, results: list[_Result], audited: Audited | None) -> Marked:
    """A sure fault outweighs a doubt, and a case that is shown explains more than a hidden one."""
    faulty = [each for each in results if not each.is_right]
    telling = min(faulty, key=lambda each: each.status == "review", default=results[0])
    case, verdict = telling.asking.case, telling.judged.verdict
    complaint = (
        f"With {case}: {_complaint(telling)}"
        if case.given and telling.status != "missing"
        else _complaint(telling)
    )
    body = without_a_grade(task, telling.status, complaint, telling.asking.script.document.name)
    if not faulty:
        body |= {"passed": True, "score": task.points, "verdict": "Right: it passes every check."}
    else:
        shares = [
            each.judged.verdict["score"] if each.is_right or not each.asking.case.is_hidden else 0
            for each in results
        ]
        share = sum(shares) / len(task.cases)
        body["score"] = min(round(task.points * BEST_FAILING * share, 2), BEST_FAILING * task.points)
    if audited and not results[0].asking.case.is_hidden:
        body["audit"] = audited.section
    elif audited:
        body["audit"] = audited.section | {"uniforms_per_draw": None}
    failed = frozenset(check["name"] for check in verdict["checks"] if not check["passed"])
    packages = telling.cause.packages if telling.cause else ()
    if case.is_hidden and telling.status != "missing":
        told_later = [complaint, *(note["message"] for note in (*verdict["diagnosis"], *verdict["notes"]))]
        outcome = "a person must decide." if telling.status == "review" else "it does not pass."
        body |= {"verdict": _HIDDEN + outcome, "notes": [secret(" ".join(told_later))]} if faulty else {}
        return Marked(body, failed=failed)
    body |= {"checks": verdict["checks"], "diagnosis": verdict["diagnosis"], "notes": [*verdict["notes"]]}
    language = NAMES[telling.asking.script.document.language]
    body["notes"] += [
        {"code": "grader_lacks", "message": f"Install {name} for {language}."} for name in packages
    ]
    if faulty and telling.observed.output.strip() and not task.is_variable:
        body["notes"].append(
            {"code": "printed", "message": f"It printed: {telling.observed.output.strip()[:500]}"}
        )
    return Marked(body, telling.judged.submission, reference=telling.judged.reference, failed=failed)
