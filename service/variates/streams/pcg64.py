"""PCG64 (O'Neill 2014, XSL-RR 128/64), giving the uniforms of numpy's `default_rng`.

It is compiled here because numpy makes one number at a time and takes longer to seed than we take over
a small sample, and because kernels can then refill their buffer without taking the GIL.
"""

from itertools import accumulate
from typing import Any, TypeAlias

import numpy as np

from variates.arrays import Array
from variates.compiler import Callback, Kernel, inline, subroutine
from variates.streams.state import SMALLEST_UNIFORM, STREAM, Boxed, Stream

Wide: TypeAlias = tuple[Any, Any]  # 128 bits, as a high and a low word

_A = 0x2360ED051FC65DA44385DF649FCCF645  # the state steps by s → As + c, modulo 2^128
_BLOCK = 256
_HALF_BITS, _HALF = np.uint64(32), np.uint64(0xFFFFFFFF)
_WORD = 0xFFFFFFFF
_UNIT = 1 / (1 << 53)


def _wide(number: int) -> Wide:
    return np.uint64(number % 2**128 >> 64), np.uint64(number % 2**64)


_ONE, _TWO, _MULTIPLIER, _MULTIPLIER_LESS_ONE = map(_wide, (1, 2, _A, _A - 1))
# 1, 1 + A, 1 + A + A², and so on.
_SUMS = accumulate(pow(_A, k, 2**128) for k in range(_BLOCK))
_SUMS_HIGH, _SUMS_LOW = map(np.array, zip(*map(_wide, _SUMS), strict=True))


@inline
def _multiply_add(a: Wide, b: Wide, c: Wide) -> Wide:
    """a·b + c. The low words are multiplied by halves, since vector units have no wider product."""
    a0, a1, b0, b1 = a[1] & _HALF, a[1] >> _HALF_BITS, b[1] & _HALF, b[1] >> _HALF_BITS
    first = a0 * b0 + (c[1] & _HALF)
    second = a1 * b0 + (c[1] >> _HALF_BITS) + (first >> _HALF_BITS)
    third = a0 * b1 + (second & _HALF)
    carried = a1 * b1 + (second >> _HALF_BITS) + (third >> _HALF_BITS)
    return a[0] * b[1] + a[1] * b[0] + c[0] + carried, third << _HALF_BITS | first & _HALF


@inline
def _hashed(word: Any, key: int, step: int) -> tuple[int, int]:
    """O'Neill's seed_seq hash of a 32-bit word, and the next key."""
    following = key * step & _WORD
    product = (word ^ key) * following & _WORD
    return product ^ product >> 16, following


@subroutine
def _seed(stream: Stream) -> None:
    """As `PCG64(SeedSequence(…))` starts, from the record's entropy."""
    pool, key = stream["entropy"], 0x43B0D7E5
    for i in range(4):
        pool[i], key = _hashed(np.int64(pool[i]), key, 0x931E8875)
    for source in range(stream["entropy_words"]):
        for i in range(4):
            if i != source:
                word, key = _hashed(np.int64(pool[source]), key, 0x931E8875)
                mixed = (0xCA01F9DD * np.int64(pool[i]) - 0x4973F715 * word) & _WORD
                pool[i] = mixed ^ mixed >> 16
    state, key = stream["pcg64"], 0x8B51F9DD
    for i in range(8):
        word, key = _hashed(np.int64(pool[i & 3]), key, 0x58F38DED)
        state[i >> 1] |= np.uint64(word << 32 * (i & 1))
    increment = _multiply_add((state[2], state[3]), _TWO, _ONE)
    start = _multiply_add((state[0], state[1]), _ONE, increment)
    state[0], state[1] = _multiply_add(start, _MULTIPLIER, increment)
    state[2], state[3] = increment


@inline
def _output(state: Wide) -> float:
    folded, turn = state[0] ^ state[1], state[0] >> np.uint64(58)
    word = (folded >> turn) | (folded << (-turn & np.uint64(63)))
    u = float(np.int64(word >> np.uint64(11))) * _UNIT
    return u if u > SMALLEST_UNIFORM else SMALLEST_UNIFORM


@inline
def _fill(stream: Stream, out: Array) -> None:
    """If the next step adds d to the state, k steps add d·(1 + A + … + Aᵏ⁻¹).

    So no state of a block waits for the one before it, and the inner loop vectorises.
    """
    words = stream["pcg64"]
    if not words[3]:  # a seeded increment is odd
        _seed(stream)
    state, increment = (words[0], words[1]), (words[2], words[3])
    for start in range(0, out.size, _BLOCK):
        block, d = out[start : start + _BLOCK], _multiply_add(state, _MULTIPLIER_LESS_ONE, increment)
        for k in range(block.size):
            block[k] = _output(_multiply_add((_SUMS_HIGH[k], _SUMS_LOW[k]), d, state))
        state = _multiply_add((_SUMS_HIGH[block.size - 1], _SUMS_LOW[block.size - 1]), d, state)
    words[0], words[1] = state


def _fill_boxed(boxed: Boxed, out: Array) -> None:
    _fill(boxed[0], out)


def _refill(stream: Stream) -> None:
    _fill(stream, stream["buffer"][: stream["size"]])
    stream["delivered"] += np.int64(stream["size"])


def entropy(seed: int, substream: int | None) -> bytes:
    """The 32-bit words of `SeedSequence(seed, spawn_key=(substream,))`."""
    words = seed.to_bytes(16, "little")
    return words if substream is None else words + substream.to_bytes(4 if substream < 2**32 else 8, "little")


fill = Kernel(_fill_boxed)
refill = Callback(_refill, STREAM)
