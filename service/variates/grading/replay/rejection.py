"""The ways of writing a rejection loop."""

import itertools
import math
from collections.abc import Callable, Iterator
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
# Our constant over the student's. The top allows for one that was rounded down, as 1.52 is.
_LOOSEST, _TIGHTEST = 0.1, 1.005
Proposals = Callable[[int], tuple[Array, Array]]  # at least so many candidates, and their tests' uniforms
_EITHER = (False, True)


def _words(test_first: bool, flips: tuple[bool, bool], *others: str) -> str:
    changes = (*others, "the test's uniform first" * test_first, "1 − u for u" * any(flips))
    listed = "; ".join(filter(None, changes))
    return "'accept_reject'" + f", with {listed}" * bool(listed)


def _flipped(uniforms: Array, flip: bool) -> Array:
    return 1 - uniforms if flip else uniforms


class Loops:
    def __init__(self, job: Job, sampler: AcceptReject, matcher: Matcher) -> None:
        self._job, self._sampler, self._matcher = job, sampler, matcher
        self._rate: float = sampler.details()["expected_acceptance_rate"]

    def _enough(self, count: int, share: float = 1.0) -> int:
        wanted = (count + 8 * math.sqrt(count) + 30) / (self._rate * share)
        return min(math.ceil(wanted), 10 * _MOST_PROPOSALS)

    def variants(self) -> Iterator[Variant]:
        for words, proposals in self._ways():
            yield Variant(words, partial(self._accepted, proposals))
        if self._job.request.constant is None and self._matcher.in_order:
            for words, proposals in self._ways():
                yield Variant(f"{words}, under another constant", partial(self._by_own_constant, proposals))

    def _ways(self) -> Iterator[tuple[str, Proposals]]:
        for test_first, *flips in itertools.product(_EITHER, repeat=3):
            way = (test_first, (flips[0], flips[1]))
            yield _words(*way), partial(self._pairwise, *way)
        for test_first in _EITHER:
            words = _words(test_first, (False, False), "proposals from the built-in sampler")
            yield words, partial(self._built_in, test_first, 1)
            for size in self._round_sizes():
                yield f"{words}; batches of {size}", partial(self._built_in, test_first, size)

    def _accepted(self, proposals: Proposals, count: int) -> Array:
        candidates, tests = proposals(self._enough(count))
        return candidates[tests <= self._sampler.ratio(candidates)]

    def _by_own_constant(self, proposals: Proposals, count: int) -> Array:
        """The draws under the valid constant that fits the student's best. The first few place it roughly."""
        share, kept = _LOOSEST, np.empty(0)
        for wanted in sorted({min(count, PROBE), count}):
            candidates, tests = proposals(self._enough(wanted, max(0.7 * share, _LOOSEST)))
            share, kept = self._fitted(candidates, tests / self._sampler.ratio(candidates), wanted)
        return kept

    def _fitted(self, candidates: Array, needs: Array, count: int) -> tuple[float, Array]:
        """A proposal is accepted if our constant over theirs is at least its need.

        So bisect: at the first wrong draw, either we passed over the student's, or took one too many.
        """
        draws, low, high = self._matcher.draws[:count], _LOOSEST, _TIGHTEST
        while True:
            taken = np.flatnonzero(needs <= (share := (low + high) / 2))[:count]
            wrong = np.append(self._matcher.differ(draws[: taken.size], candidates[taken]), True)
            if (first := int(np.argmax(wrong))) == count:
                return share, candidates[taken]
            start, stop = np.concatenate([[-1], taken, [needs.size]])[first : first + 2]
            passed = start + 1 + np.flatnonzero(needs[start + 1 : stop] <= high)
            theirs = (
                passed[~self._matcher.differ(draws[first], candidates[passed])] if passed.size else passed
            )
            if theirs.size:
                low = max(float(needs[theirs[0]]), math.nextafter(share, 2.0))
            else:
                high = math.nextafter(min(float(needs[stop]), share), 0.0) if stop < needs.size else 0.0
            if low > high:
                return share, candidates[taken]

    def _pairwise(self, test_first: bool, flips: tuple[bool, bool], count: int) -> tuple[Array, Array]:
        pairs = Source(self._job.origin).take(2 * count).reshape(-1, 2)
        proposing, testing = pairs.T[::-1] if test_first else pairs.T
        candidates = self._sampler.propose(np.ascontiguousarray(_flipped(proposing, flips[0])))
        return candidates, _flipped(testing, flips[1])

    def _round_sizes(self) -> list[int]:
        n = self._job.n
        multiples = [n * factor for factor in (1, 1.5, 2, 3, 4, 5, 10)]
        sizes = map(math.ceil, (*multiples, n / self._rate, 1e3, 1e4, 1e5))
        return sorted({size for size in sizes if size <= _MOST_PROPOSALS})

    def _built_in(self, test_first: bool, batch: int, count: int) -> tuple[Array, Array]:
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
        for _ in range(-(-count // batch)):
            tests += [source.library.draw("unif", batch, 0.0, 1.0)] if test_first else []
            candidates.append(run.draw(batch))
            tests += [] if test_first else [source.library.draw("unif", batch, 0.0, 1.0)]
        return np.concatenate(candidates).astype(float), np.concatenate(tests)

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
