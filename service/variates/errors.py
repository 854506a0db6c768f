"""The exception tree. Every message names the cause and the cure."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

# Slips that no likeness of spelling would mend.
_USUALLY_MEANT = {
    **dict.fromkeys(("size", "count", "samples", "num"), "n"),
    **{name: f"replay.{name}" for name in ("seed", "generator", "method")},
    "n": "expect_n",
    "random_state": "seed",
}


class VariatesError(Exception):
    """The base of every error that this package raises on purpose."""

    code = "error"
    status: int | None = None  # set by the client, on errors that came from a server

    def __init__(self, detail: str, *, field: str | None = None, code: str | None = None) -> None:
        super().__init__(detail)
        self.detail = detail
        self.code = code or self.code
        self.errors = [] if field is None else [{"field": field, "message": detail}]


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


class Busy(VariatesError):
    """There is no room for the work now; the same request may succeed shortly."""

    code = "busy"


class Unreachable(VariatesError):
    """The client got no whole answer from the server, even after its retries."""

    code = "unreachable"


@contextmanager
def within(parent: str) -> Iterator[None]:
    """Report the fields of errors raised inside as members of `parent`."""
    try:
        yield
    except VariatesError as error:
        inner = error.errors or [{"field": "", "message": error.detail}]
        error.errors = [{**entry, "field": f"{parent}.{entry['field']}".rstrip(".")} for entry in inner]
        raise


def quoted(value: object, limit: int = 60) -> str:
    """A caller's value, escaped and short enough to stand in a message."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    text = repr(value[: limit + 1] if isinstance(value, str) else value)
    return text if len(text) <= limit else text[:limit] + "…"


def suggest(name: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, and lists them all when they are few."""
    valid = list(dict.fromkeys(choices))
    few = len(valid) <= 20
    nearest = get_close_matches(name[:60].lower(), valid, n=1, cutoff=0.5 if few else 0.0)
    meant = _USUALLY_MEANT.get(name.lower(), "")
    nearest = [meant] if meant and meant.partition(".")[0] in valid else nearest
    offer = f"Did you mean '{nearest[0]}'? " if nearest else ""
    return (offer + (f"Valid names: {', '.join(valid)}." if few else "")).strip()
