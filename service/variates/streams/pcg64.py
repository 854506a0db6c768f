"""PCG64 (O'Neill 2014, XSL-RR 128/64), giving the uniforms of numpy's `default_rng`.

It is compiled here because numpy's step costs a function call for each number and its seeding a tenth
of a small request, and because kernels can then refill their buffer without taking the GIL.
"""

from typing import Any

import numpy as np

from variates.arrays import Array
from variates.compiler import Callback, Kernel, inline
from variates.compiler.primitives import multiply_add_128
from variates.streams.state import SMALLEST_UNIFORM, STREAM, Stream

_MULTIPLIER = (np.uint64(0x2360ED051FC65DA4), np.uint64(0x4385DF649FCCF645))
_ZERO, _ONE, _TWO = ((np.uint64(0), np.uint64(low)) for low in range(3))
_WORD = 0xFFFFFFFF
_UNIT = 1 / (1 << 53)


def seed_state(stream: Stream, seed: int, substream: int | None) -> None:
    """As `PCG64(SeedSequence(seed, spawn_key=(substream,)))` starts."""
    words = seed.to_bytes(16, "little")
    if substream is not None:
        words += substream.to_bytes(4 if substream < 2**32 else 8, "little")
    _seed_kernel(stream, np.frombuffer(words, "<u4"), refill.address)


@inline
def _hashed(word: Any, key: int, step: int) -> tuple[int, int]:
    """O'Neill's seed_seq hash of a 32-bit word, and the next key."""
    following = key * step & _WORD
    product = (word ^ key) * following & _WORD
    return product ^ product >> 16, following


def _seed(stream: Stream, words: Array, refill_address: int) -> None:
    pool, key = stream["seed_pool"], 0x43B0D7E5
    for i in range(4):
        pool[i], key = _hashed(np.int64(words[i]), key, 0x931E8875)
    for source in range(words.size):
        for i in range(4):
            if i != source:
                word, key = _hashed(pool[source] if source < 4 else np.int64(words[source]), key, 0x931E8875)
                mixed = (0xCA01F9DD * pool[i] - 0x4973F715 * word) & _WORD
                pool[i] = mixed ^ mixed >> 16
    state, key = stream["pcg64"], 0x8B51F9DD
    for i in range(4):
        low, key = _hashed(pool[2 * i % 4], key, 0x58F38DED)
        high, key = _hashed(pool[(2 * i + 1) % 4], key, 0x58F38DED)
        state[i] = np.uint64(high << 32 | low)
    increment = multiply_add_128((state[2], state[3]), _TWO, _ONE)
    start = multiply_add_128((state[0], state[1]), _ONE, increment)
    state[0], state[1] = multiply_add_128(start, _MULTIPLIER, increment)
    state[2], state[3] = increment
    stream["refill"] = refill_address


@inline
def _output(state: tuple[Any, Any]) -> float:
    folded, turn = state[0] ^ state[1], state[0] >> np.uint64(58)
    word = (folded >> turn) | (folded << (-turn & np.uint64(63)))
    return float(np.int64(word >> np.uint64(11)))


@inline
def _fill(stream: Stream, out: Array) -> None:
    words = stream["pcg64"]
    state, increment = (words[0], words[1]), (words[2], words[3])
    # Stepping twice at once halves the chain of multiplications that wait for one another.
    double_multiplier = multiply_add_128(_MULTIPLIER, _MULTIPLIER, _ZERO)
    double_increment = multiply_add_128(increment, _MULTIPLIER, increment)
    for pair in range(out.size // 2):
        out[2 * pair] = _output(multiply_add_128(state, _MULTIPLIER, increment))
        state = multiply_add_128(state, double_multiplier, double_increment)
        out[2 * pair + 1] = _output(state)
    if out.size % 2:
        state = multiply_add_128(state, _MULTIPLIER, increment)
        out[out.size - 1] = _output(state)
    words[0], words[1] = state
    for i in range(out.size):
        out[i] = max(out[i] * _UNIT, SMALLEST_UNIFORM)


def _refill(stream: Stream) -> None:
    _fill(stream, stream["buffer"][: stream["size"]])
    stream["delivered"] += np.int64(stream["size"])


fill, _seed_kernel = Kernel(_fill), Kernel(_seed)
refill = Callback(_refill, STREAM)
