"""Uniforms that are functions of a key and a row, so that any row can be made without the others."""

import hashlib
from functools import cache
from importlib import resources

import numpy as np

from variates.arrays import Array
from variates.compiler import Kernel, inline
from variates.compiler.primitives import from_bits, to_bits

U = np.uint64
SOBOL_BITS, SOBOL_COLUMNS = 32, 500
LAST_UNIFORM = 1 - 2.0**-53
_ONE, _STEP = to_bits(1.0), U(0x9E3779B97F4A7C15)
_FIRST, _SECOND = U(0xBF58476D1CE4E5B9), U(0x94D049BB133111EB)  # Stafford's "Mix13", as in SplitMix64
_FEW_ROWS = 1 << 16  # so short a permutation needs more rounds


def key_of(*words: object) -> Array:
    """Four 64-bit words."""
    text = "\0".join(map(str, words)).encode("utf-8", "surrogatepass")
    return np.frombuffer(hashlib.sha256(text).digest(), "<u8").astype(U)


@inline
def _mixed(x: U) -> U:
    x = (x ^ x >> U(30)) * _FIRST
    x = (x ^ x >> U(27)) * _SECOND
    return x ^ x >> U(31)


@inline
def _hashed(counter: U, first: U, second: U) -> U:
    """With one round, two keys would give one sequence at two offsets."""
    return _mixed(_mixed(counter * _STEP + first) ^ second)


@inline
def _uniform(word: U) -> float:
    """An odd multiple of 2^−53, so that 1 − u is exact, and neither is 0."""
    return from_bits(int(np.int64(word >> U(12))) | _ONE) - LAST_UNIFORM


def _of_counters(key: Array, counters: Array, out: Array) -> None:
    first, second = key[0], key[1]
    for i in range(out.size):
        out[i] = _uniform(_hashed(counters[i], first, second))


def _of_terms(key: Array, counters: Array, terms: Array, out: Array) -> None:
    first, second, third, fourth = key[0], key[1], key[2], key[3]
    for i in range(out.size):
        out[i] = _uniform(
            _hashed(terms[i], _hashed(counters[i], first, second), _hashed(counters[i], third, fourth))
        )


def _permute(key: Array, total: U, bits: U, rounds: int, places: Array) -> None:
    """A Feistel network on a grid of 2^bits columns, which `total` nearly fills."""
    mask, height = (U(1) << bits) - U(1), ((total - U(1)) >> bits) + U(1)
    for turn in range(rounds):
        first, second = _hashed(U(turn), key[2], key[3]), _hashed(U(turn), key[3], key[2])
        for i in range(places.size):
            high = places[i] >> bits
            low = (places[i] + _mixed(high + first)) & mask
            high += (_mixed(low + second) >> U(32)) * height >> U(32)
            places[i] = (high - height if high >= height else high) << bits | low


@inline
def _swapped(x: U, mask: U, width: U) -> U:
    return (x & mask) << width | (x >> width) & mask


def _of_sobol(key: Array, directions: Array, start: int, out: Array) -> None:
    """Digits are held last first, where a product or a sum lets each depend on the earlier ones alone.

    That is Owen's scrambling as Laine and Karras (2011) hash it.
    """
    point, gray = U(0), start ^ start >> 1
    for bit in range(SOBOL_BITS):
        point ^= directions[bit] if gray >> bit & 1 else U(0)
    for i in range(out.size):
        x = point + key[0]
        x ^= x * (key[1] << U(1))
        x = (x + (key[0] >> U(32))) * (key[2] | U(1))
        x ^= x * (key[3] << U(1))
        x ^= x * (_FIRST << U(1))
        x = _swapped(_swapped(x, U(0x55555555), U(1)), U(0x33333333), U(2))
        x = _swapped(_swapped(_swapped(x, U(0x0F0F0F0F), U(4)), U(0x00FF00FF), U(8)), U(0xFFFF), U(16))
        out[i] = _uniform(x << U(32) | _hashed(point, key[2], key[3]) >> U(32))
        bit = 0
        while (start + i) >> bit & 1:
            bit += 1
        point ^= directions[min(bit, SOBOL_BITS - 1)]


_counted, _termed = Kernel(_of_counters), Kernel(_of_terms)
_permuted, _sobol = Kernel(_permute), Kernel(_of_sobol)


def uniforms(key: Array, counters: Array, terms: Array | None = None) -> Array:
    """One for each counter, or for each pair of a counter and a term. Both are unsigned."""
    out = np.empty(counters.size)
    with np.errstate(over="ignore"):
        _counted(key, counters, out) if terms is None else _termed(key, counters, terms, out)
    return out


def strata(key: Array, rows: Array, total: int) -> Array:
    """Where a random permutation of range(total) takes these rows."""
    shape = (U(total), U((total.bit_length() + 1) // 2), 8 if total < _FEW_ROWS else 3)
    places = rows + key[1] % U(total)  # a random turn, so that each row's stratum is exactly uniform
    places -= U(total) * (places >= total)
    with np.errstate(over="ignore"):
        _permuted(key, *shape, places)
        outside = np.flatnonzero(places >= total)
        while outside.size:
            _permuted(key, *shape, walked := places[outside])
            places[outside] = walked
            outside = outside[walked >= total]
    return places


@cache
def _directions(dimension: int) -> Array:
    numbers = [1] * SOBOL_BITS
    if dimension:
        lines = resources.files(__package__).joinpath("sobol_directions.txt").read_text("utf-8").splitlines()
        polynomial, *numbers = map(int, [line for line in lines if line[0] != "#"][dimension - 1].split())
        degree = polynomial.bit_length() - 1
        while len(numbers) < SOBOL_BITS:
            following = numbers[-degree]
            for back in range(1, degree + 1):
                following ^= (polynomial >> degree - back & 1) * numbers[-back] << back
            numbers.append(following)
    return np.array([int(f"{m:0{place}b}"[::-1], 2) for place, m in enumerate(numbers, 1)], U)


def sobol(key: Array, dimension: int, start: int, count: int) -> Array:
    out = np.empty(count)
    with np.errstate(over="ignore"):
        _sobol(key, _directions(dimension), start, out)
    return out
