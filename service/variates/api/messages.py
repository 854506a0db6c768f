"""What an operation receives and returns, apart from the mechanics of HTTP."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from variates.arrays import Json
from variates.contract.encoding import json_pieces
from variates.sampling.formats import DrawStream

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
    # For a stream: what is still to come after `pieces`.
    stream: DrawStream | None = None
    rest: Iterator[bytes] = field(default_factory=lambda: iter(()))


def json_reply(body: Json) -> Reply:
    return Reply(list(json_pieces(body)))
