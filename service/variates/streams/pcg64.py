"""PCG64 (O'Neill 2014, XSL-RR 128/64), giving the uniforms of numpy's `default_rng`.

numpy seeds it. The step is compiled here because numpy's costs a function call for each number,
and because kernels can then refill their buffer without taking the GIL.
"""

from typing import Any

import numpy as np

from variates.arrays import Array
from variates.compiler import Callback, Kernel, inline
from variates.compiler.primitives import multiply_add_128
from variates.streams.state import SMALLEST_UNIFORM, STREAM, Stream

_MULTIPLIER = (np.uint64(0x2360ED051FC65DA4), np.uint64(0x4385DF649FCCF645))
_ZERO = (np.uint64(0), np.uint64(0))
_UNIT = 1 / (1 << 53)


def seed_state(stream: Stream, generator: np.random.PCG64) -> None:
    state = generator.state["state"]
    stream["pcg64"] = (*divmod(state["state"], 2**64), *divmod(state["inc"], 2**64))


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


fill = Kernel(_fill)
refill = Callback(_refill, STREAM)
