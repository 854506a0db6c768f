"""What an operation receives and returns, apart from the mechanics of HTTP."""

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from variates import work
from variates.arrays import Json
from variates.contract.encoding import dumps, json_pieces
from variates.sampling.formats import DrawStream

BATCH_BYTES = 1 << 20
JSON = "application/json"
PROBLEM = "application/problem+json"
IMAGE_TYPES = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf"}


@dataclass
class Call:
    name: str  # the distribution in the path, if there is one
    query: bytes
    headers: Mapping[str, str]
    body: bytes = b""
    pairs: Sequence[tuple[str, str]] = ()  # the query, parsed


@dataclass
class Reply:
    pieces: list[bytes]
    media_type: str = JSON
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)
    rest: Iterator[bytes] | None = None  # what is still to be made after `pieces`
    stream: DrawStream | None = None


def next_pieces(rest: Iterator[bytes]) -> list[bytes]:
    """Enough to be worth the trip to a thread; nothing once it has ended."""
    pieces, size, until = [], 0, time.monotonic() + 0.05
    for piece in rest:
        pieces.append(piece)
        size += len(piece)
        if size >= BATCH_BYTES or time.monotonic() > until:
            break
    return pieces


def json_reply(body: Json) -> Reply:
    """A large body is encoded as it is sent, so its text is never held whole."""
    if work.is_light():
        return Reply([dumps(body)])
    rest = json_pieces(body)
    pieces = next_pieces(rest)
    following = next(rest, None)
    return Reply(pieces) if following is None else Reply([*pieces, following], rest=rest)
