"""A sequence of uniforms that Python reads by the array and kernels read one by one."""

import ctypes
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from variates.arrays import Array
from variates.compiler import COMPILING
from variates.compiler.primitives import RecordCallback
from variates.errors import InvalidRequest
from variates.runtime import work
from variates.streams import pcg64
from variates.streams.generators import Fill, Origin, open_generator
from variates.streams.state import (
    BUFFER_CAPACITY,
    LARGEST_UNIFORM,
    SMALLEST_UNIFORM,
    STREAM,
    Boxed,
    Interrupted,
)

_WORD = {name: field[1] // 8 for name, field in (STREAM.fields or {}).items()}
_POSITION, _SIZE, _FETCHED, _DELIVERED, _BUFFER = (
    _WORD[name] for name in ("position", "size", "fetched", "delivered", "buffer")
)
_NONE = np.empty(0)


class Source:
    """If `watched`, kernels come back to Python for each refill, so that one long draw can be stopped."""

    def __init__(self, origin: Origin, buffer_size: int = BUFFER_CAPACITY, *, watched: bool = False) -> None:
        self.origin = origin
        self.library: Any = None  # the generator's own samplers, once they are in use
        memory = memoryview(bytearray(STREAM.itemsize))
        self._boxed: Boxed = np.frombuffer(memory, STREAM)
        self._words, self._reals = memory.cast("q"), memory.cast("d")  # quicker than the record's fields
        self._words[_WORD["largest_size"]] = min(buffer_size, BUFFER_CAPACITY)
        self._returned, self._taken = _NONE, 0
        self._interruptions: list[BaseException] = []
        compiled = origin.is_compiled and COMPILING
        self._fill = self._compiled_pcg64(memory) if compiled else _uniforms_of(origin)
        if origin.generator == "lcg":
            self._fill = self._patience = _Patience(self._fill)
        if watched or not compiled:
            self._refill_through_python(watched)

    def _compiled_pcg64(self, memory: memoryview) -> Fill:
        entropy, start = pcg64.entropy(self.origin.seed, self.origin.substream), 8 * _WORD["entropy"]
        memory[start : start + len(entropy)] = entropy
        self._words[_WORD["entropy_words"]] = len(entropy) // 4
        self._words[_WORD["refill"]] = pcg64.refill.address
        return partial(pcg64.fill, self._boxed)

    def _refill_through_python(self, watched: bool) -> None:
        stream, fill, interruptions = self._boxed[0], self._fill, self._interruptions

        def refill(_record: object) -> None:
            try:
                if watched:
                    work.checkpoint()
                fill(stream["buffer"][: stream["size"]])
                stream["delivered"] += int(stream["size"])
            except BaseException as error:  # ctypes would swallow it
                interruptions.append(error)

        self._callback = RecordCallback(refill)
        stream["refill"] = ctypes.cast(self._callback, ctypes.c_void_p).value

    @property
    def boxed(self) -> Boxed:
        """The stream, to hand to a kernel."""
        if self._returned.size:
            raise RuntimeError("A kernel cannot read uniforms that were given back.")
        return self._boxed

    @property
    def used(self) -> int:
        words = self._words
        return self._taken + words[_FETCHED] - (words[_SIZE] - words[_POSITION])

    def count(self, counter: str) -> int:
        return self._words[_WORD[counter]]

    def expect(self, uniforms: float) -> None:
        """Tell how many the next draws should take. A poor `lcg` could keep a loop rejecting for ever."""
        if self.origin.generator == "lcg":
            self._patience.left = 10**5 + 50 * uniforms

    def add_rejections(self, count: int) -> None:
        self._words[_WORD["rejections"]] += count

    def check(self) -> None:
        """Raise what stopped a refill. Ctrl-C alone can strike before the refill is able to catch it."""
        if self._words[_FETCHED] != self._words[_DELIVERED]:
            raise (self._interruptions[0] if self._interruptions else KeyboardInterrupt()) from None

    def fill(self, out: Array) -> None:
        """Write the next uniforms into a flat array."""
        if self._returned.size:
            done = min(self._returned.size, out.size)
            out[:done], self._returned = self._returned[:done], self._returned[done:]
            self._taken, out = self._taken + done, out[done:]
        start, end = self._words[_POSITION], self._words[_SIZE]
        if start < end:
            buffered = self._boxed["buffer"][0, start:end][: out.size]
            out[: buffered.size] = buffered
            self._words[_POSITION], out = start + buffered.size, out[buffered.size :]
        self._fill(out)
        self._taken += out.size

    def run(self, kernel: Callable[..., object], *arguments: Any) -> None:
        """Call a kernel that reads the stream."""
        try:
            kernel(self._boxed, *arguments)
        except Interrupted:
            self.check()

    def next(self) -> float:
        """One uniform, from the buffer that kernels read."""
        words = self._words
        if (position := words[_POSITION]) == words[_SIZE]:
            self.fill(self._boxed["buffer"][0, :256])
            self._taken -= 256
            words[_FETCHED] += 256
            words[_DELIVERED] += 256
            position, words[_SIZE] = 0, 256
        words[_POSITION] = position + 1
        return self._reals[_BUFFER + position]

    def take(self, count: int) -> Array:
        out = np.empty(count)
        self.fill(out)
        return out

    def give_back(self, uniforms: Array) -> None:
        """Return the unused end of the last `take`, to be taken again."""
        self._returned = np.concatenate([uniforms, self._returned])
        self._taken -= uniforms.size


class _Patience:
    def __init__(self, fill: Fill) -> None:
        self._fill, self.left = fill, math.inf

    def __call__(self, out: Array) -> None:
        work.checkpoint()
        self.left -= out.size
        if self.left < 0:
            raise InvalidRequest(
                "The method keeps rejecting this generator's uniforms, which have fallen into a short cycle. "
                "Choose other constants under 'lcg', or a method that inverts.",
                field="lcg",
            )
        self._fill(out)


def _uniforms_of(origin: Origin) -> Fill:
    generate = open_generator(origin if origin.supplied is None else Origin())
    waiting = _NONE if origin.supplied is None else origin.supplied[origin.skip :]

    def fill(out: Array) -> None:
        nonlocal waiting
        count = min(waiting.size, out.size)
        out[:count], waiting = waiting[:count], waiting[count:]
        generate(out[count:])
        out[out == 0] = SMALLEST_UNIFORM
        if origin.antithetic:
            np.minimum(1 - out, LARGEST_UNIFORM, out=out)

    return fill
