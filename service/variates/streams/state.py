"""The record through which compiled loops read uniforms, one at a time and in order."""

from typing import Any, TypeAlias

import numpy as np

from variates.compiler import inline
from variates.compiler.primitives import call_address

BUFFER_CAPACITY = 2048
SMALLEST_UNIFORM = 1 / (1 << 54)
LARGEST_UNIFORM = 1 - 1 / (1 << 53)

STREAM = np.dtype(
    [
        ("position", "u8"),
        ("size", "u8"),
        ("largest_size", "u8"),
        ("fetched", "i8"),  # uniforms asked of the generator
        ("delivered", "i8"),  # falls behind `fetched` if a Python refill was interrupted
        ("refill", "i8"),  # the address of the function that fills the buffer
        # The ziggurat counts apart, since other rejection methods draw their normals from it.
        ("rejections", "i8"),
        ("ziggurat_rejections", "i8"),
        ("mailbox", "f8", 4),  # constants in and a draw out, for methods that are called by address
        ("pcg64", "u8", 4),
        ("entropy", "<u4", 6),
        ("entropy_words", "i8"),
        ("buffer", "f8", BUFFER_CAPACITY),
    ],
    align=True,
)
Stream: TypeAlias = Any
Boxed: TypeAlias = Any  # an array of one stream, which numba takes from Python ten times as fast as a record


class Interrupted(Exception):
    """Ends a kernel whose refill failed. `Source.check` raises the cause."""


@inline
def uniform(stream: Stream) -> float:
    """The next uniform, strictly between 0 and 1."""
    position = stream["position"]
    if position == stream["size"]:
        # The buffer grows as it is used, so that a small request pays for few uniforms.
        stream["size"] = min(position + position + np.uint64(256), stream["largest_size"])
        stream["fetched"] += np.int64(stream["size"])
        call_address(stream["refill"], stream)
        if stream["fetched"] != stream["delivered"]:
            raise Interrupted
        position = np.uint64(0)
    stream["position"] = position + np.uint64(1)
    u: float = stream["buffer"][position]
    return u
