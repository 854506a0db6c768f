"""Reading a stream of draws, across broken connections."""

import hashlib
import io
import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.lib import format as npy

from variates.arrays import Array
from variates.client.retries import error_for_code
from variates.contract.media import ARROW_ENDINGS, STREAM_TYPES
from variates.errors import Busy, Unreachable, VariatesError

_HELD_BACK = 2048
_FAILURE = re.compile(rb'(\{"error":)?"INCOMPLETE after \d+ of \d+ draws\. [^\n]*"(?(1)\})\n\Z')


def _changed() -> Unreachable:
    return Unreachable("The stream broke, and began differently when it was asked for again. Start afresh.")


def _reported_failure(tail: bytes) -> tuple[int, VariatesError] | None:
    """Where the last line of a broken stream starts, and the error that it tells of."""
    if not (line := _FAILURE.search(tail)):
        return None
    text = line[0].decode(errors="replace")
    message = json.loads(text)["error"] if text.startswith("{") else text[1:-2].replace('""', '"')
    parts = re.fullmatch(r"(.*?)(?: \[(\w+)\])?", message, re.DOTALL)
    assert parts
    return line.start(), error_for_code(parts[2] or "error", parts[1])


class Reception:
    """Hands on a stream's bytes once each, and never a line that tells of its failure.

    A seed gives the same bytes again, so a retry skips what has already come.
    """

    def __init__(self) -> None:
        self._received, self._digest = 0, hashlib.sha256()
        self._lines, self._head, self._end = 0, b"", b""
        self._tail = b""  # held back, since it may prove to be that line
        self._owed = b""  # received before a break, and not yet handed on
        self.restart()

    def restart(self) -> None:
        """After a break. Raises its cause, if the server gave one that a retry would meet again."""
        failure = _reported_failure(self._tail)
        if failure and not isinstance(failure[1], Busy):
            raise failure[1] from None
        self._owed += self._accept(self._tail[: failure[0] if failure else None])
        self._tail, self._to_skip, self._skipped = b"", self._received, hashlib.sha256()

    def fresh_part(self, piece: bytes) -> bytes:
        if self._to_skip:
            old, piece = piece[: self._to_skip], piece[self._to_skip :]
            self._skipped.update(old)
            self._to_skip -= len(old)
            if not self._to_skip and self._skipped.digest() != self._digest.digest():
                raise _changed()
        piece = self._tail + piece
        ready, self._tail = piece[:-_HELD_BACK], piece[-_HELD_BACK:]
        return self._release(ready) if ready else b""

    def last_part(self, headers: Mapping[str, str]) -> bytes:
        """A proxy may end a broken stream as if it were whole, so its length is checked."""
        if failure := _reported_failure(self._tail):
            raise failure[1]
        if self._to_skip:
            raise _changed()
        rest = self._release(self._tail)
        if self._is_short(headers):
            raise Unreachable("The stream ended before its last draw. Ask for it again.")
        return rest

    def _is_short(self, headers: Mapping[str, str]) -> bool:
        kind, draws = headers.get("content-type", ""), int(headers.get("x-variates-n", 0))
        for format, ending in ARROW_ENDINGS.items():
            if kind == STREAM_TYPES[format]:
                return not self._end.endswith(ending)
        if kind != STREAM_TYPES["npy"]:
            return bool(draws) and self._lines < draws + kind.startswith("text/csv")
        layout = _npy_layout(self._head)
        return layout is None or self._received != layout[0] + layout[1] * layout[2].itemsize

    def _release(self, data: bytes) -> bytes:
        owed, self._owed = self._owed, b""
        return owed + self._accept(data)

    def _accept(self, data: bytes) -> bytes:
        self._received, self._lines = self._received + len(data), self._lines + data.count(b"\n")
        self._head += data[: _HELD_BACK - len(self._head)]
        self._end = (self._end + data[-8:])[-8:]
        self._digest.update(data)
        return data


def _npy_layout(head: bytes | bytearray) -> tuple[int, int, np.dtype[Any]] | None:
    """Where the draws start, their number and the type of one. None until the header is whole."""
    if not npy.MAGIC_PREFIX.startswith(head[:6]):
        raise Unreachable("The answer is not the NPY stream that a variates server gives. Check the URL.")
    if len(head) < (start := 10 + int.from_bytes(head[8:10], "little")):
        return None
    shape, _, dtype = npy.read_array_header_1_0(io.BytesIO(head[8:start]))
    return start, shape[0], np.dtype((dtype, shape[1:]))


class NpyChunks:
    """Turns the bytes of an NPY stream into arrays of whole draws."""

    def __init__(self) -> None:
        self._pending = bytearray()
        self._draw: np.dtype[Any] | None = None

    def feed(self, piece: bytes) -> Iterator[Array]:
        pending = self._pending
        pending += piece
        if self._draw is None:
            if (layout := _npy_layout(pending)) is None:
                return
            start, _, self._draw = layout
            del pending[:start]
        if whole := len(pending) // self._draw.itemsize * self._draw.itemsize:
            chunk = np.frombuffer(pending[:whole], self._draw)
            del pending[:whole]
            yield chunk
