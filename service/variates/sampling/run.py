"""Running a sampler: chunks, location and scale, and a last check that every draw is a number."""

import math
from collections.abc import Iterator
from typing import cast

import numpy as np

from variates.arrays import Array
from variates.compiler import Kernel
from variates.compiler.primitives import from_bits
from variates.distributions.base.law import Unrepresentable
from variates.methods.transforms import place
from variates.runtime import work
from variates.sampling.plan import Plan
from variates.streams.generators import Origin
from variates.streams.source import Source

_INT64_END = float(1 << 63)


def _place_and_check(values: Array, location: float, scale: float, lower: float, upper: float) -> int:
    faults = 0
    for i in range(values.size):
        values[i] = x = place(values[i], location, scale, lower, upper)
        faults += 0 if abs(x) < math.inf else 1
    return faults


def _to_integers(values: Array) -> int:
    """In place: each double's bytes become those of the int64 that it equals."""
    faults = 0
    for i in range(values.size):
        fits = abs(values[i]) < _INT64_END
        values[i] = from_bits(int(values[i] if fits else 0.0))
        faults += 0 if fits else 1
    return faults


_finish_reals = Kernel(_place_and_check)
_finish_integers = Kernel(_to_integers)


class Run:
    """One pass over a sequence of uniforms. Successive calls go on where the last one stopped."""

    def __init__(self, plan: Plan, source: Source) -> None:
        self.source, self._plan, self._sampler, self.steps = source, plan, plan.sampler, 0
        self.dtype, self._chunk = plan.dtype, plan.chunk

    @classmethod
    def from_origin(cls, plan: Plan, origin: Origin) -> "Run":
        return cls(plan, Source(origin, watched=plan.has_long_draws))

    def chunks(self, n: int) -> Iterator[Array]:
        """The next n draws, a piece at a time."""
        for start in range(0, n, self._chunk):
            yield self.draw(min(self._chunk, n - start))

    def draw(self, n: int) -> Array:
        """The next n draws. If a method makes pairs and n is odd, the last pair's second draw is dropped."""
        step, chunk = self._sampler.draws_per_step, self._chunk
        made = n + -n % step
        out = np.empty((made, *self._plan.row))
        for start in range(0, made, chunk):
            self._fill(out[start : start + chunk])
        self.steps += made // step
        return out[:n].view(self.dtype) if self._plan.law.whole_numbers else out[:n]

    def _fill(self, values: Array) -> None:
        plan, source = self._plan, self.source
        work.checkpoint()
        source.expect(len(values) * self._sampler.uniforms_per_draw)
        try:
            self._sampler.fill(source, values)
        finally:
            source.check()
        flat = values.ravel()
        if _finish_integers(flat) if plan.law.whole_numbers else _finish_reals(flat, *plan.placing):
            raise Unrepresentable(
                f"A draw fell beyond the range of {self.dtype.name}, so none is returned. Use "
                "'truncate' to bound the law, or parameters with lighter tails."
            )

    @property
    def uniforms_used(self) -> int | None:
        """None where a library took them, out of our sight."""
        library = self.source.library
        return cast(int | None, library.used) if library else self.source.used

    @property
    def proposals(self) -> int:
        return self.steps + self.source.count(self._sampler.rejection_counter)
