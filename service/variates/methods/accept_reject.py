"""Von Neumann's method, for any target and proposal."""

import numpy as np

from variates.arrays import Array, ArrayFunction, Json
from variates.errors import InvalidRequest
from variates.methods.sampler import Map, Sampler
from variates.runtime import work
from variates.streams.source import Source

POOR_RATE = 0.01
_LARGEST_BLOCK = 1 << 15
_RATIO_ROUNDING = 1e-7


class AcceptReject(Sampler):
    """`propose` is the proposal's quantile function, and `ratio` is f(y)/(c·g(y))."""

    is_placed = True

    def __init__(self, propose: ArrayFunction, ratio: ArrayFunction, description: Json) -> None:
        self.propose, self.ratio, self._description = propose, ratio, description
        self._rate: float = description["expected_acceptance_rate"]
        self.portable = isinstance(ratio, Map)

    def details(self) -> Json:
        return self._description

    def examine(self, uniforms: Array) -> tuple[Array, Array, Array]:
        """The candidate, its ratio and the verdict, for each pair of uniforms."""
        candidates = self.propose(uniforms[0::2])
        ratios = self.ratio(candidates)
        return candidates, ratios, uniforms[1::2] <= ratios

    def fill(self, source: Source, out: Array) -> None:
        done = 0
        while done < out.size:
            work.checkpoint()
            wanted = out.size - done
            uniforms = source.take(2 * int(min(1.1 * wanted / self._rate + 8, _LARGEST_BLOCK)))
            candidates, ratios, accepted = self.examine(uniforms)
            kept = np.flatnonzero(accepted)[:wanted]
            # The loop on the slide stops at its last acceptance, so later uniforms go back unused.
            tried = kept[-1] + 1 if kept.size == wanted else accepted.size
            source.give_back(uniforms[2 * tried :])
            self._check(candidates[:tried], ratios[:tried])
            source.add_rejections(tried - kept.size)
            out[done : done + kept.size] = candidates[kept]
            done += kept.size

    def _check(self, candidates: Array, ratios: Array) -> None:
        worst = int(np.argmax(ratios))  # a NaN wins too
        if not ratios[worst] <= 1 + _RATIO_ROUNDING:
            constant = self._description["constant"]
            needed = f"{constant * ratios[worst]:.9g}" if constant else f"{ratios[worst]:.9g} times as large"
            raise InvalidRequest(
                f"The density rises above the envelope at x = {candidates[worst]:.9g}, so the draws would be "
                f"wrong. 'constant' must be at least {needed}.",
                field="constant",
                code="envelope_too_low",
            )
