"""What a student may not see before the deadline. It stands only in notes of one code."""

from datetime import datetime

from variates.contract import bodies

_CODE = "revealed"
_WITHOUT_FIGURES = {
    "estimate": "The estimate is further from the true value than chance allows.",
    "standard_error": "The standard error is not one that a right program would find.",
    "interval": "The interval does not hold your estimate, or has the wrong width.",
}


def secret(message: str) -> bodies.Remark:
    return {"code": _CODE, "message": message}


def without_the_truth(verdict: bodies.Verdict) -> bodies.Verdict:
    """An estimate's verdict. A p-value too would tell how far off it is."""
    failed = [check for check in verdict["checks"] if not check["passed"]]
    return {
        "passed": verdict["passed"],
        "score": verdict["score"],
        "checks": [
            check | {"message": _WITHOUT_FIGURES[check["name"]], "p_value": None}
            if check in failed
            else check
            for check in verdict["checks"]
        ],
        "diagnosis": verdict["diagnosis"],
        "notes": [*verdict["notes"], *(secret(check["message"]) for check in failed)],
    }


def concealed(marks: bodies.Marks) -> bodies.Marks:
    return marks | {
        "exercises": [
            exercise | {"notes": [note for note in exercise["notes"] if note["code"] != _CODE]}
            for exercise in marks["exercises"]
        ]
    }


def secrets_of(exercise: bodies.ExerciseMarks) -> list[str]:
    return [note["message"] for note in exercise["notes"] if note["code"] == _CODE]


def has_passed(due: datetime) -> bool:
    return datetime.now(due.tzinfo) > due
