"""The length of a seeded stream, and ranges of it, which polars and DuckDB ask for as of any file."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from variates.api.replies import Reply
from variates.runtime import work
from variates.sampling.formats import DrawStream

_RANGE = re.compile(r"bytes=(?:(\d{1,18})-(\d{0,18})|-(\d{1,18}))")
_BYTES_A_VALUE = 25


class Part(NamedTuple):
    """As the ends of a slice. With neither, only the length is wanted."""

    start: int | None = None
    stop: int | None = None

    def of(
        self, stream: DrawStream, pieces: Iterator[bytes], media_type: str, headers: dict[str, str]
    ) -> Reply:
        """Nothing is kept between requests, so the whole file is made again for each."""
        work.heavy()
        work.expect(
            stream.seconds + 6e-8 * stream.values,
            stream.memory + 2 * _BYTES_A_VALUE * stream.values * (self.start is not None),
        )
        kept, skipped, size = [], 0, 0
        for piece in pieces:
            size += len(piece)
            if self.start is None or size <= self.start:
                skipped = size
            elif self.stop is None or size - len(piece) < self.stop:
                kept.append(piece)
        work.record(*stream.events())
        headers = headers | {"accept-ranges": "bytes"}
        if self.start is None:
            return Reply([b""], media_type, headers | {"content-length": str(size)})
        start, stop, _ = slice(*self).indices(size)
        span = f"{start}-{stop - 1}" if start < stop else "*"
        content = b"".join(kept)[start - skipped : stop - skipped]
        reply = Reply([content], media_type, headers | {"content-range": f"bytes {span}/{size}"})
        reply.status_code = 206 if start < stop else 416
        return reply


def part_asked(verb: str, headers: Mapping[str, str]) -> Part | None:
    """RFC 9110 lets a server ignore several ranges, or one under a condition, and send the whole."""
    if verb == "HEAD":
        return Part()
    if "if-range" in headers or not (found := _RANGE.fullmatch(headers.get("range", ""))):
        return None
    if found[3]:
        return Part(-int(found[3])) if int(found[3]) else None
    start, stop = int(found[1]), int(found[2]) + 1 if found[2] else None
    return Part(start, stop) if stop is None or start < stop else None
