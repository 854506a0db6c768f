"""The ways of writing a rejection loop."""

import itertools
import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from variates.arrays import Array
from variates.contract.requests import DrawRequest
from variates.errors import InvalidRequest
from variates.grading.replay.matching import PROBE, Matcher, Variant
from variates.methods.accept_reject import AcceptReject
from variates.methods.native.libraries import open_library
from variates.runtime import work
from variates.sampling.job import Job
from variates.sampling.run import Run
from variates.streams.source import Source

_MOST_PROPOSALS = 1_000_000
_EITHER = (False, True)


def _words(test_first: bool, flips: tuple[bool, bool], *others: str) -> str:
    changes = (*others, "the test's uniform first" * test_first, "1 − u for u" * any(flips))
    listed = "; ".join(filter(None, changes))
    return "'accept_reject'" + f", with {listed}" * bool(listed)


def _flipped(uniforms: Array, flip: bool) -> Array:
    return 1 - uniforms if flip else uniforms


class Loops:
    def __init__(self, job: Job, sampler: AcceptReject) -> None:
        self._job, self._sampler = job, sampler
        self._rate: float = sampler.details()["expected_acceptance_rate"]

    def _enough(self, count: int) -> int:
        return min(math.ceil((count + 8 * math.sqrt(count) + 30) / self._rate), 10 * _MOST_PROPOSALS)

    def _accepted(self, candidates: Array, tests: Array) -> Array:
        return candidates[tests <= self._sampler.ratio(candidates)]

    def variants(self) -> Iterator[Variant]:
        for test_first, *flips in itertools.product(_EITHER, repeat=3):
            way = (test_first, (flips[0], flips[1]))
            yield Variant(_words(*way), partial(self._pairwise, *way))
        for test_first in _EITHER:
            words = _words(test_first, (False, False), "proposals from the built-in sampler")
            yield Variant(words, partial(self._built_in, test_first, 1))
            for size in self._round_sizes():
                yield Variant(f"{words}; batches of {size}", partial(self._built_in, test_first, size))

    def _pairwise(self, test_first: bool, flips: tuple[bool, bool], count: int) -> Array:
        pairs = Source(self._job.origin).take(2 * self._enough(count)).reshape(-1, 2)
        proposing, testing = pairs.T[::-1] if test_first else pairs.T
        candidates = self._sampler.propose(np.ascontiguousarray(_flipped(proposing, flips[0])))
        return self._accepted(candidates, _flipped(testing, flips[1]))

    def _round_sizes(self) -> list[int]:
        n = self._job.n
        multiples = [n * factor for factor in (1, 1.5, 2, 3, 4, 5, 10)]
        sizes = map(math.ceil, (*multiples, n / self._rate, 1e3, 1e4, 1e5))
        return sorted({size for size in sizes if size <= _MOST_PROPOSALS})

    def _built_in(self, test_first: bool, batch: int, count: int) -> Array:
        if "truncate" in (proposal := self._sampler.details()["proposal"]):
            raise InvalidRequest("No library has this proposal.")
        request = self._job.request
        native = DrawRequest.model_construct(
            None, **{name: proposal[name] for name in ("distribution", "params")},
            method="native", generator=request.generator, seed=1,
        )  # fmt: skip
        source = Source(self._job.origin)
        source.library = open_library(source)
        run, tests, candidates = Run(Job(native).plan, source), [], []
        for _ in range(-(-self._enough(count) // batch)):
            tests += [source.library.draw("unif", batch, 0.0, 1.0)] if test_first else []
            candidates.append(run.draw(batch))
            tests += [] if test_first else [source.library.draw("unif", batch, 0.0, 1.0)]
        return self._accepted(np.concatenate(candidates).astype(float), np.concatenate(tests))

    def first_batch(self, matcher: Matcher) -> tuple[str, int] | None:
        """For `y <- runif(m); u <- runif(m)` with any m: the explanation, and how many draws it gave."""
        most = min(max(20 * self._enough(matcher.n), 100_000), _MOST_PROPOSALS)
        uniforms = Source(self._job.origin).take(2 * most)
        for flip in _EITHER:
            candidates = work.in_blocks(self._sampler.propose, _flipped(uniforms, flip))
            ratios = work.in_blocks(self._sampler.ratio, candidates)
            for test_first in _EITHER:
                for size in self._sizes_that_start_right(matcher, candidates, ratios, uniforms, test_first):
                    own, other = slice(0, size), slice(size, 2 * size)
                    proposed, tested = (other, own) if test_first else (own, other)
                    kept = candidates[proposed][uniforms[tested] <= ratios[proposed]][: matcher.n]
                    if len(kept) >= min(PROBE, matcher.n) and not matcher.differences(kept).any():
                        return _words(test_first, (flip, False), f"a batch of {size} proposals"), len(kept)
        return None

    def _sizes_that_start_right(
        self, matcher: Matcher, candidates: Array, ratios: Array, uniforms: Array, test_first: bool
    ) -> list[int]:
        """All batch sizes are tried at once, and each drops out at its first wrong draw."""
        steps = min(math.ceil(2 * PROBE / self._rate), 2000)
        sizes = np.arange(min(PROBE, matcher.n), uniforms.size // 2 - steps)
        found = np.zeros_like(sizes)
        for step in range(steps):
            work.checkpoint()
            own, other = np.full_like(sizes, step), sizes + step
            proposed, tested = (other, own) if test_first else (own, other)
            taken = np.flatnonzero(
                (uniforms[tested] <= ratios[proposed]) & (step < sizes) & (found < matcher.n)
            )
            right = np.ones(sizes.size, bool)
            if taken.size:
                right[taken] = ~matcher.differ(matcher.draws[found[taken]], candidates[proposed[taken]])
            found[taken] += 1
            sizes, found = sizes[right], found[right]
        return [int(size) for size in sizes[np.argsort(-found, kind="stable")[:20]]]
