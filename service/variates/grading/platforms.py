"""A grade as the results.json of Gradescope or PrairieLearn."""

from typing import NamedTuple, TypeVar

from variates.arrays import Json
from variates.contract import bodies
from variates.grading.score import BEST_FAILING

V = TypeVar("V", bound=bodies.Verdict)
_VERDICT_SHARE = 1 - BEST_FAILING  # of the score, for passing every check; the checks share the rest equally
# Platforms differ in which fields they render as HTML, so a student's text may never hold markup.
_DEFUSED = str.maketrans({"<": "‹", ">": "›", "&": "＆", "`": "ʼ"})


class _Test(NamedTuple):
    name: str
    earned: float
    share: float
    passed: bool
    message: str


def plain_text(text: str) -> str:
    return text.translate(_DEFUSED)


def for_gradescope(score: float, output: str, tests: list[Json]) -> bodies.GradescopeResults:
    return {
        "score": score,
        "output": output,
        "tests": tests,
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
    }


def _of(points: float, share: float) -> float:
    return float(f"{points * share:.12g}")


def _tests(grade: bodies.Verdict) -> list[_Test]:
    checks, passed = grade["checks"], grade["passed"]
    share, passes = BEST_FAILING / len(checks), sum(check["passed"] for check in checks)
    # The checks that passed are paid first, and those that failed share what is left of the score.
    earned = share if passed else min(grade["score"] / max(passes, 1), share)
    left = max(grade["score"] - passes * earned, 0.0) / max(len(checks) - passes, 1)
    tests = [
        _Test(
            check["name"].replace("_", " ").capitalize(),
            earned if check["passed"] else left,
            share,
            check["passed"],
            plain_text(check["message"]),
        )
        for check in checks
    ]
    return [*tests, _Test("All checks", _VERDICT_SHARE * passed, _VERDICT_SHARE, passed, _headline(grade))]


def _headline(grade: bodies.Verdict) -> str:
    failed = [check["name"].replace("_", " ") for check in grade["checks"] if not check["passed"]]
    subject = "sample" if "summary" in grade else "estimate"
    return (
        f"Your {subject} fails these checks: {', '.join(failed)}."
        if failed
        else f"Your {subject} passes every check."
    )


def in_format(format: str, points: float, grade: V) -> V | bodies.PlatformResults:
    if format == "json":
        return grade
    remarks = [remark["message"] for remark in (*grade["diagnosis"], *grade["notes"])]
    text = plain_text("\n".join([_headline(grade), *remarks]))
    if format == "gradescope":
        tests = [
            {
                "name": name,
                "score": _of(points, earned),
                "max_score": _of(points, share),
                "status": "passed" if passed else "failed",
                "output": message,
            }
            for name, earned, share, passed, message in _tests(grade)
        ]
        return for_gradescope(points * grade["score"], text, tests)
    tests = [
        {"name": name, "points": _of(points, earned), "max_points": _of(points, share), "message": message}
        for name, earned, share, _, message in _tests(grade)
    ]
    return {"gradable": True, "score": grade["score"], "message": text, "tests": tests}


def unreadable_results(format: str, points: float, reason: str) -> bodies.PlatformResults:
    text = plain_text(reason)
    if format == "prairielearn":
        return {"gradable": False, "message": text, "format_errors": [text]}
    test = {"name": "Readable file", "score": 0.0, "max_score": points, "status": "failed", "output": text}
    return for_gradescope(0.0, text, [test])
