"""Reading a stream of draws, across broken connections."""

import hashlib
import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.lib import format as npy

from variates.arrays import Array
from variates.errors import Unreachable


def _changed() -> Unreachable:
    return Unreachable("The stream broke, and began differently when it was asked for again. Start afresh.")


class Resumption:
    """A seed gives the same bytes again, so a retry skips what was already handed on."""

    def __init__(self) -> None:
        self._delivered, self._digest = 0, hashlib.sha256()
        self.restart()

    def restart(self) -> None:
        self._to_skip, self._skipped = self._delivered, hashlib.sha256()

    def finish(self) -> None:
        if self._to_skip:
            raise _changed()

    def fresh_part(self, piece: bytes) -> bytes:
        if self._to_skip:
            old, piece = piece[: self._to_skip], piece[self._to_skip :]
            self._skipped.update(old)
            self._to_skip -= len(old)
            if not self._to_skip and self._skipped.digest() != self._digest.digest():
                raise _changed()
        self._delivered += len(piece)
        self._digest.update(piece)
        return piece


class NpyChunks:
    """Turns the bytes of an NPY stream into arrays of whole draws."""

    def __init__(self) -> None:
        self._pending = bytearray()
        self._draw: np.dtype[Any] | None = None

    def feed(self, piece: bytes) -> Iterator[Array]:
        pending = self._pending
        pending += piece
        if self._draw is None:
            if len(pending) < (start := 10 + int.from_bytes(pending[8:10], "little")):
                return
            shape, _, dtype = npy.read_array_header_1_0(io.BytesIO(pending[8:start]))
            self._draw = np.dtype((dtype, shape[1:]))
            del pending[:start]
        if whole := len(pending) // self._draw.itemsize * self._draw.itemsize:
            chunk = np.frombuffer(pending[:whole], self._draw)
            del pending[:whole]
            yield chunk
