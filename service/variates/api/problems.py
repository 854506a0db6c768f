"""Errors as RFC 9457 problems."""

from http import HTTPStatus

from variates.api.messages import PROBLEM, Reply
from variates.arrays import Json
from variates.contract.encoding import dumps
from variates.contract.statuses import STATUSES
from variates.errors import VariatesError

RETRY_AFTER_SECONDS = 1
_HEADERS = {401: {"www-authenticate": "Bearer"}, 503: {"retry-after": str(RETRY_AFTER_SECONDS)}}
_TITLES = {413: "Content Too Large", 422: "Unprocessable Content"}  # Python's names for these vary by version


def as_problem(error: VariatesError, status: int | None = None) -> Json:
    status = status or next((code for kind, code in STATUSES.items() if isinstance(error, kind)), 500)
    return {
        "type": "about:blank",
        "title": _TITLES.get(status) or HTTPStatus(status).phrase,
        "status": status,
        "detail": error.detail,
        "code": error.code,
        "errors": error.errors,
    }


def problem_reply(error: VariatesError, status: int | None = None) -> Reply:
    problem = as_problem(error, status)
    return Reply([dumps(problem)], PROBLEM, problem["status"], dict(_HEADERS.get(problem["status"], {})))
