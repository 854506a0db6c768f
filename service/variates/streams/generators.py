"""The four generators. Each gives the uniforms of its original, bit for bit."""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from variates.arrays import Array

GeneratorName: TypeAlias = Literal["pcg64", "r", "numpy_legacy", "python"]
Fill: TypeAlias = Callable[[Array], object]

_R_UNIT = 1 / (1 << 32)
_R_IN_PLACE_OF_ZERO = 0.5 * 2.328306437080797e-10


def open_generator(name: GeneratorName, seed: int, substream: int | None = None) -> Fill:
    """A function that fills arrays with the generator's successive uniforms in [0, 1)."""
    if name == "r":
        return _r_uniforms(seed)
    if name == "pcg64":
        sequence = np.random.SeedSequence(seed, spawn_key=() if substream is None else (substream,))
        generator = np.random.Generator(np.random.PCG64(sequence))
        return lambda out: generator.random(out=out)
    # Python seeds its Mersenne Twister with an array of 32-bit words, and numpy with one word.
    words = [seed >> shift & 0xFFFFFFFF for shift in range(0, max(seed.bit_length(), 1), 32)]
    legacy = np.random.RandomState(words if name == "python" else seed)
    return lambda out: np.copyto(out, legacy.random_sample(out.size))


def _r_uniforms(seed: int) -> Fill:
    # set.seed() runs x → 69069x + 1 and keeps terms 52 to 675 as the Mersenne Twister's state.
    terms, x = [], seed % 2**32
    for _ in range(675):
        x = (69069 * x + 1) & 0xFFFFFFFF
        terms.append(x)
    twister = np.random.MT19937(0)
    twister.state = {"bit_generator": "MT19937", "state": {"key": np.array(terms[51:], "u4"), "pos": 624}}

    def fill(out: Array) -> None:
        np.maximum(twister.random_raw(out.size) * _R_UNIT, _R_IN_PLACE_OF_ZERO, out=out)

    return fill
