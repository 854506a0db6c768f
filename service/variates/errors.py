"""The exception tree. Every message names the cause and the cure."""

from collections.abc import Collection, Iterable
from contextlib import AbstractContextManager
from difflib import get_close_matches
from typing import Any

# Habits from other libraries, which no likeness of spelling would mend.
_USUALLY_MEANT = {
    **dict.fromkeys(("size", "count", "samples", "num", "n_samples", "nsim", "draws"), "n"),
    **dict.fromkeys(("rng", "random_state", "random_seed", "set_seed"), "seed"),
    **dict.fromkeys(("lower", "upper", "low", "high", "min", "max", "bounds", "truncated"), "truncate"),
    **{name: f"replay.{name}" for name in ("seed", "generator", "method")},
    **dict.fromkeys(("ppf", "icdf"), "quantile"),
    "n": "expect_n",
    "pmf": "pdf",
    "loc": "location",
}


class VariatesError(Exception):
    """The base of every error that this package raises on purpose."""

    code = "error"
    status: int | None = None  # set by the client, on errors that came from a server

    def __init__(self, detail: str, *, field: str | None = None, code: str | None = None) -> None:
        super().__init__(detail)
        self.detail = detail
        self.code = code or self.code
        self.errors: list[dict[str, Any]] = [] if field is None else [{"field": field, "message": detail}]

    def __reduce__(self) -> tuple[Any, ...]:
        """For its way back from a worker process, whatever a subclass's constructor takes."""
        return type(self).__new__, (type(self), *self.args), self.__dict__


class InvalidRequest(VariatesError):
    """The request cannot be answered as it stands."""

    code = "invalid_request"


class TooCostly(InvalidRequest):
    """The request is sound, but passes a limit."""

    code = "too_costly"


class Unreadable(InvalidRequest):
    """A student's submission holds no draws that can be read with certainty."""

    code = "unreadable_submission"

    def __init__(self, detail: str, *, field: str = "body", code: str | None = None) -> None:
        super().__init__(detail, field=field, code=code)


class NotFound(VariatesError):
    """A path names something that does not exist."""

    code = "not_found"


class BodyTooLarge(VariatesError):
    """A request body, or the file packed in it, passes the size limit."""

    code = "body_too_large"


class Unauthorized(VariatesError):
    """The API key is missing or wrong."""

    code = "unauthorized"


class Forbidden(VariatesError):
    """The server takes no such request from where this one came."""

    code = "forbidden"


class Busy(VariatesError):
    """There is no room for the work now; the same request may succeed shortly."""

    code = "busy"


class Unreachable(VariatesError):
    """The client got no whole answer from the server, even after its retries."""

    code = "unreachable"


class Halt(BaseException):
    """Carries an error of the allowance past every handler in the work, to be raised where the work began.

    A handler that took a deadline or a busy server for a fault of its input would give a wrong answer.
    """

    def __init__(self, error: VariatesError) -> None:
        super().__init__(error)
        self.error = error


class within(AbstractContextManager[None]):
    """Report the fields of errors raised inside as members of `parent`."""

    def __init__(self, parent: str) -> None:
        self._parent = parent

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        error = error.error if isinstance(error, Halt) else error
        if isinstance(error, VariatesError):
            inner = error.errors or [{"field": "", "message": error.detail}]
            error.errors = [
                {**entry, "field": f"{self._parent}.{entry['field']}".rstrip(".")} for entry in inner
            ]

    def __enter__(self) -> None:
        pass


def quoted(value: object, limit: int = 60) -> str:
    """A caller's value, escaped and short enough to stand in a message."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    text = repr(value[: limit + 1] if isinstance(value, str) else value)
    return text if len(text) <= limit else text[:limit] + "…"


def nearest(name: str, choices: Collection[str]) -> str | None:
    """What was probably meant; None where nothing is near."""
    name = name[:60].lower()
    if (meant := _USUALLY_MEANT.get(name, "")).partition(".")[0] in choices:
        return meant
    if swapped := [choice for choice in choices if sorted(choice) == sorted(name) and choice[0] == name[0]]:
        return swapped[0]
    # Among many names, one is always a little alike by chance.
    cutoff = 0.6 if len(choices) <= 20 and len(name) > 3 else 0.75
    return next(iter(get_close_matches(name, choices, n=1, cutoff=cutoff)), None)


def suggest(name: str, choices: Iterable[str], unlisted: Iterable[str] = ()) -> str:
    """A sentence that offers the nearest valid name, and lists them all when they are few."""
    valid = list(dict.fromkeys(choices))
    meant = nearest(name, [*valid, *unlisted])
    offer = f"Did you mean '{meant}'? " if meant else ""
    return (offer + (f"Valid names: {', '.join(valid)}." if len(valid) <= 20 else "")).strip()
