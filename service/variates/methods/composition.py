"""The composition method: one uniform picks a component, which then draws by its own method."""

from collections.abc import Sequence

import numpy as np

from variates.arrays import Array
from variates.compiler import COMPILING, Callback, Kernel
from variates.compiler.primitives import call_address
from variates.methods.sampler import Loop, Sampler, Scalar
from variates.methods.tables import MassTable, guided_search
from variates.runtime.caching import shared
from variates.streams.source import Source
from variates.streams.state import STREAM, Boxed, Stream, uniform


@shared
def _by_address(function: Scalar, count: int) -> Callback:
    """A loop of `count` arguments as a callback, so that one kernel serves every combination of laws."""

    def draw_one(stream: Stream) -> None:
        box = stream["mailbox"]
        arguments = (stream, box[0], box[1], box[2], box[3])[:count]
        try:  # noqa: SIM105 (numba has no `suppress`)
            box[0] = function(*arguments)
        except Exception:  # a failed refill, which leaves its trace in the record
            pass

    return Callback(draw_one, STREAM)


def _pick_and_draw(
    boxed: Boxed,
    out: Array,
    picks: Array,
    cumulative: Array,
    guide: Array,
    callees: Array,
    constants: Array,
) -> None:
    stream = boxed[0]
    for i in range(out.size):
        pick = picks[i] = guided_search(uniform(stream), cumulative, guide)
        if callees[pick] == 0:
            out[i] = uniform(stream)
            continue
        for j in range(4):
            stream["mailbox"][j] = constants[pick, j]
        call_address(callees[pick], stream)
        out[i] = stream["mailbox"][0]


_kernel = Kernel(_pick_and_draw)


class Composition(Sampler):
    def __init__(self, weights: Array, components: Sequence[Sampler]) -> None:
        self._tables = MassTable(np.arange(weights.size), weights).search_tables
        self._loops, self._finishes = zip(*(component.split() for component in components), strict=True)
        self._constants = np.zeros((weights.size, 4))
        for row, loop in zip(self._constants, self._loops, strict=True):
            if loop:
                row[: len(loop.constants)] = loop.constants
        self.portable = all(component.portable for component in components)
        self.costing(
            1 + max(component.uniforms_per_draw for component in components),
            20 + weights.size + max(component.extra_nanoseconds for component in components),
        )

    def fill(self, source: Source, out: Array) -> None:
        picks = np.empty(out.size, np.int64)
        if COMPILING:
            callees = np.array([_address(loop) for loop in self._loops], np.int64)
            _kernel(source.boxed, out, picks, *self._tables, callees, self._constants)
        else:
            stream = source.boxed[0]
            for i in range(out.size):
                picks[i] = guided_search(uniform(stream), *self._tables)
                loop = self._loops[picks[i]]
                out[i] = loop.function(stream, *loop.constants) if loop else uniform(stream)
        for pick, finish in enumerate(self._finishes):
            chosen = np.flatnonzero(picks == pick)
            out[chosen] = finish(out[chosen])


def _address(loop: Loop | None) -> int:
    return _by_address(loop.function, 1 + len(loop.constants)).address if loop else 0
