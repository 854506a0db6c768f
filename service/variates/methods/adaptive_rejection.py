"""Adaptive rejection for a log-concave density, with chords in place of tangents (Gilks 1992).

The hull belongs to a run, not to the sampler. It changes only at proposals, in their order, so the draws
depend on the uniforms alone and not on how they are asked for.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from variates.arrays import Array, ArrayFunction, Json
from variates.errors import InvalidRequest
from variates.methods.sampler import Sampler
from variates.runtime import work
from variates.streams.source import Source

MOST_POINTS = 50  # by then under 1% of proposals are rejected
NO_MASS = 1000.0  # so far below the peak, in logs, a concave function never comes back
_ROUNDING = 1e-6
_LARGEST_BLOCK = 1 << 15


class Hull:
    """Increasing points x, their log-densities h, and the bounds that hold the mass."""

    def __init__(self, x: Array, h: Array, lower: float, upper: float) -> None:
        self.x, self.h, self.lower, self.upper = x, h, lower, upper
        chords = np.diff(h) / np.diff(x)
        # Between two points, the chords on either side run above h. They cross at this share of the way.
        shares = (chords[1:-1] - chords[2:]) / (chords[:-2] - chords[2:])
        crossings = x[1:-2] + np.diff(x)[1:-1] * np.clip(np.nan_to_num(shares, nan=0.5), 0.0, 1.0)
        fences = np.concatenate([x[:1], np.minimum(crossings, x[2:-1]), x[-1:]])
        # Each inner point owns the two pieces beside it, and each outer point the tail beyond it.
        self._edges = np.concatenate(
            [[lower], np.column_stack([fences[:-1], x[1:-1]]).ravel(), [x[-1], upper]]
        )
        self._owners = np.concatenate([[0], np.repeat(np.arange(1, x.size - 1), 2), [x.size - 1]])
        self._slopes = np.concatenate(
            [chords[:1], np.column_stack([chords[1:], chords[:-1]]).ravel(), chords[-1:]]
        )
        self._tops = np.where(self._slopes > 0, self._edges[1:], self._edges[:-1])
        self._widths = np.diff(self._edges)
        self._falls = np.abs(self._slopes) * self._widths
        lengths = np.where(self._falls > 1e-12, -np.expm1(-self._falls) / np.abs(self._slopes), self._widths)
        logs = self._line(np.arange(self._tops.size), self._tops) + np.log(lengths)
        masses = np.cumsum(np.exp(logs - logs.max()))
        self._below = np.append(0.0, masses / masses[-1])

    def _line(self, pieces: Array, y: Array) -> Array:
        owners = self._owners[pieces]
        return np.asarray(self.h[owners] + self._slopes[pieces] * (y - self.x[owners]))

    def above(self, y: Array) -> Array:
        return self._line(np.clip(np.searchsorted(self._edges, y) - 1, 0, self._tops.size - 1), y)

    def squeeze(self, y: Array) -> Array:
        return np.asarray(np.interp(y, self.x, self.h, left=-np.inf, right=-np.inf))

    def propose(self, u: Array) -> tuple[Array, Array]:
        """The envelope's quantiles, and its logarithm there."""
        pieces = np.searchsorted(self._below, u) - 1
        start, stop = self._below[pieces], self._below[pieces + 1]
        slopes, falls = self._slopes[pieces], self._falls[pieces]
        share = np.minimum(np.where(slopes > 0, stop - u, u - start) / (stop - start), 1 - 2.0**-53)
        distances = np.where(
            falls > 1e-12, -np.log1p(share * np.expm1(-falls)) / np.abs(slopes), share * self._widths[pieces]
        )
        y = self._tops[pieces] + np.where(slopes > 0, -distances, distances)
        y = np.clip(y, self._edges[pieces], self._edges[pieces + 1])
        return y, self._line(pieces, y)

    def including(self, y: float, height: float, nearest: float) -> "Hull":
        """Points closer than `nearest` would give a chord whose slope is mostly rounding."""
        if not height > self.h.max() - NO_MASS:
            bounds = (y, self.upper) if y < self.x[0] else (self.lower, y)
            return Hull(self.x, self.h, *bounds)
        if np.abs(self.x - y).min() < nearest:
            return self
        place = np.searchsorted(self.x, y)
        return Hull(np.insert(self.x, place, y), np.insert(self.h, place, height), self.lower, self.upper)


class Proposals(NamedTuple):
    candidates: Array
    tests: Array
    ratios: Array  # of the density to the envelope at the time
    accepted: Array


class AdaptiveRejection(Sampler):
    portable = False

    def __init__(self, log_density: ArrayFunction, start: Hull, nearest: float, description: Json) -> None:
        self.log_density, self.start = log_density, start
        self._nearest, self._description = nearest, description
        self._hulls: WeakKeyDictionary[Source, Hull] = WeakKeyDictionary()

    def details(self) -> Json:
        return self._description

    def step(self, hull: Hull, uniforms: Array, wanted: int) -> tuple[Proposals, Hull]:
        """The proposals up to one that changes the hull, or gives the last draw wanted; and that hull."""
        (candidates, ceilings), tests = hull.propose(uniforms[0::2]), uniforms[1::2]
        floors = hull.squeeze(candidates)
        unsure = np.flatnonzero((np.log(tests) > floors - ceilings) & (hull.x.size < MOST_POINTS))
        heights = self.log_density(candidates[: unsure[0] + 1] if len(unsure) else candidates)
        ratios = np.exp(heights - ceilings[: heights.size])
        accepted = tests[: heights.size] <= ratios
        count = min(int(np.searchsorted(np.cumsum(accepted), wanted)) + 1, heights.size)
        if not np.all((ratios[:count] <= 1 + _ROUNDING) & (heights[:count] >= floors[:count] - _ROUNDING)):
            raise InvalidRequest(
                "The logarithm of the density proves not to be concave, so the draws would be wrong. Use "
                "the method 'ratio_of_uniforms' or 'auto'.",
                field="method",
                code="unsuitable_method",
            )
        if len(unsure) and count == heights.size:
            hull = hull.including(candidates[count - 1], heights[-1], self._nearest)
        return Proposals(candidates[:count], tests[:count], ratios[:count], accepted[:count]), hull

    def replay(self, hull: Hull, uniforms: Array, wanted: int) -> tuple[Proposals, Hull]:
        """What these uniforms do, for a trace or a figure."""
        steps = [Proposals(np.empty(0), np.empty(0), np.empty(0), np.empty(0, bool))]
        while uniforms.size > 1 and wanted:
            made, hull = self.step(hull, uniforms[: uniforms.size // 2 * 2], wanted)
            uniforms, wanted = uniforms[2 * made.tests.size :], wanted - int(made.accepted.sum())
            steps.append(made)
        return Proposals(*map(np.concatenate, zip(*steps, strict=True))), hull

    def fill(self, source: Source, out: Array) -> None:
        work.heavy()
        hull, done = self._hulls.get(source, self.start), 0
        while done < out.size:
            work.checkpoint()
            # The squeeze fails about once in points² proposals, and all after that are made again.
            block = hull.x.size**2 if hull.x.size < MOST_POINTS else _LARGEST_BLOCK
            uniforms = source.take(2 * min(block, int(1.02 * (out.size - done)) + 8))
            made, hull = self.step(hull, uniforms, out.size - done)
            source.give_back(uniforms[2 * made.tests.size :])
            kept = made.candidates[made.accepted]
            source.add_rejections(made.tests.size - kept.size)
            out[done : done + kept.size] = kept
            done += kept.size
        self._hulls[source] = hull
