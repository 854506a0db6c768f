"""The HTTP status of each kind of error, which the server writes and the client reads."""

from variates.errors import BodyTooLarge, Busy, InvalidRequest, NotFound, Unauthorized, VariatesError

STATUSES: dict[type[VariatesError], int] = {
    InvalidRequest: 422,
    NotFound: 404,
    BodyTooLarge: 413,
    Unauthorized: 401,
    Busy: 503,
}
