"""Errors as RFC 9457 problems, which the server writes and the client reads."""

from http import HTTPStatus

from variates.contract import bodies
from variates.errors import (
    BodyTooLarge,
    Busy,
    Forbidden,
    InvalidRequest,
    NotFound,
    Unauthorized,
    VariatesError,
)

STATUSES: dict[type[VariatesError], int] = {
    InvalidRequest: 422,
    NotFound: 404,
    BodyTooLarge: 413,
    Unauthorized: 401,
    Forbidden: 403,
    Busy: 503,
}
_TITLES = {413: "Content Too Large", 422: "Unprocessable Content"}  # Python's names for these vary by version


def as_problem(error: VariatesError, status: int | None = None) -> bodies.Problem:
    status = status or next((code for kind, code in STATUSES.items() if isinstance(error, kind)), 500)
    return {
        "type": "about:blank",
        "title": _TITLES.get(status) or HTTPStatus(status).phrase,
        "status": status,
        "detail": error.detail,
        "code": error.code,
        "errors": error.errors,
    }
