"""The generators. Each gives the uniforms of its original, bit for bit."""

import random
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from variates.arrays import Array
from variates.runtime import work

GeneratorName: TypeAlias = Literal["pcg64", "r", "numpy_legacy", "python", "lcg"]
Fill: TypeAlias = Callable[[Array], object]

_R_UNIT = 1 / (1 << 32)
_R_IN_PLACE_OF_ZERO = 0.5 * 2.328306437080797e-10
_SKIPPED_AT_ONCE = 1 << 16
# set.seed() runs x → 69069x + 1 and keeps terms 52 to 675. Each is a·seed + c, modulo 2^32.
_R_FACTORS = np.cumprod(np.full(675, 69069, "u4"), dtype="u4")
_R_OFFSETS = np.cumsum(np.append(np.uint32(1), _R_FACTORS[:-1]), dtype="u4")


class Congruence(NamedTuple):
    """By default, Lewis, Goodman and Miller's (1969) "minimal standard"."""

    multiplier: int = 16807
    increment: int = 0
    modulus: int = 2**31 - 1


class Origin(NamedTuple):
    """All that fixes a sequence of uniforms.

    Supplied uniforms are followed by the generator's, so that every loop ends. Whoever supplied
    them compares their count with `Source.used`.
    """

    seed: int = 0
    generator: GeneratorName = "pcg64"
    substream: int | None = None
    antithetic: bool = False
    supplied: Array | None = None
    skip: int = 0
    congruence: Congruence = Congruence()

    @property
    def is_compiled(self) -> bool:
        """Whether kernels make these uniforms themselves, with no call into Python."""
        return self.generator == "pcg64" and self.supplied is None and not (self.antithetic or self.skip)


def open_generator(origin: Origin) -> Fill:
    """A function that fills arrays with the generator's successive uniforms in [0, 1)."""
    if origin.generator == "lcg":
        return _congruential_uniforms(origin)
    if origin.generator == "r":
        return _skipped(_r_uniforms(origin.seed), origin.skip)
    rng = open_numpy(origin)
    if origin.generator == "pcg64":
        return lambda out: rng.random(out=out)
    return lambda out: np.copyto(out, rng.random_sample(out.size))


def open_numpy(origin: Origin) -> Any:
    seed, substream = origin.seed, origin.substream
    if origin.generator == "pcg64":
        bits = np.random.PCG64(
            np.random.SeedSequence(seed, spawn_key=() if substream is None else (substream,))
        )
        return np.random.Generator(bits.advance(origin.skip) if origin.skip else bits)
    # Python seeds its Mersenne Twister with an array of 32-bit words, and numpy with one word.
    words = [seed >> shift & 0xFFFFFFFF for shift in range(0, max(seed.bit_length(), 1), 32)]
    legacy = np.random.RandomState(words if origin.generator == "python" else seed)
    _skipped(lambda out: legacy.random_sample(out.size), origin.skip)
    return legacy


def open_random(origin: Origin) -> random.Random:
    _, key, position, *_ = open_numpy(origin).get_state()
    rng = random.Random(0)
    rng.setstate((3, (*key.tolist(), position), None))
    return rng


def _skipped(fill: Fill, count: int) -> Fill:
    for start in range(0, count, _SKIPPED_AT_ONCE):
        work.checkpoint()
        fill(np.empty(min(count - start, _SKIPPED_AT_ONCE)))
    return fill


def _r_uniforms(seed: int) -> Fill:
    twister, key = np.random.MT19937(0), (_R_FACTORS * np.uint32(seed % 2**32) + _R_OFFSETS)[51:]
    twister.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": 624}}

    def fill(out: Array) -> None:
        np.maximum(twister.random_raw(out.size) * _R_UNIT, _R_IN_PLACE_OF_ZERO, out=out)

    return fill


def _congruential_uniforms(origin: Origin) -> Fill:
    a, c, m = origin.congruence
    # k steps at once are a^k·x + c·(a^k − 1)/(a − 1).
    sums = (pow(a, origin.skip, m * (a - 1)) - 1) // (a - 1) if a > 1 else origin.skip
    state = (pow(a, origin.skip, m) * origin.seed + c * sums) % m

    def fill(out: Array) -> None:
        nonlocal state
        out[:] = [(state := (a * state + c) % m) / m for _ in range(out.size)]
        np.minimum(out, 1 - 2.0**-53, out=out)

    return fill
