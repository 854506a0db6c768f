"""Pairs of samples that are far more alike than two independent ones can be.

Each sample is reduced to a small fingerprint, so that a class of thousands fits in memory.
"""

import hashlib
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse, special
from scipy.sparse.csgraph import connected_components

from variates.arrays import Array
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector
from variates.grading.checks.submission import Submission

_CELLS, _HASHES, _SHARED_HASHES = 40, 64, 6
_FALSE_PAIRS = 1e-3  # expected, in an exercise of a whole class
_CROWD = 6  # so many alike have more likely been given one seed, or all thought of 123
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Fingerprint(NamedTuple):
    counts: list[Array]  # in the cells of each grid; these survive reordering, rounding and jitter
    marks: list[int]  # hashes of a few exact values, which show a partial copy


def grids_of(right: Array) -> list[Array]:
    """Cells whose ends no rounding to one, two or three useful digits would move a value across."""
    values = right.reshape(len(right), -1)[:, 0]
    ends = np.quantile(values, np.arange(1, _CELLS) / _CELLS, method="lower")
    unit = 10.0 ** math.floor(math.log10((ends[29] - ends[9]) / 5 or 0.1))
    return [np.unique((np.rint(ends / step) + 0.5) * step) for step in (unit, unit / 10, unit / 100)]


def fingerprint(submission: Submission, grids: list[Array]) -> Fingerprint:
    values = submission.written.reshape(submission.n, -1)[:, 0]
    ordered = np.sort(values)
    counts = [np.diff(np.searchsorted(ordered, ends), prepend=0, append=values.size) for ends in grids]
    distinct, repeats = np.unique(ordered, return_counts=True)
    marks: list[int] = []
    law = submission.law.law_of_sum([0]) if isinstance(submission.law, Vector) else submission.law
    if (
        isinstance(law, Univariate)
        and law.kind != "discrete"
        and submission.rounding.unit < 1e-9 * submission.spread
    ):
        if law.kind == "mixed":  # every student has the atoms
            distinct = distinct[(repeats == 1) & (law.log_mass_at(distinct) == -np.inf)]
        # The last bits are dropped, as files differ in their fifteenth digit.
        marks = np.unique((distinct.view(np.uint64) >> np.uint64(16)) * _MIXER)[:_HASHES].tolist()
    if -(repeats @ np.log(repeats / values.size)) > 40:  # few values, in an order that chance won't repeat
        whole = int.from_bytes(hashlib.sha256(values.tobytes()).digest()[:8], "big")
        marks += [whole + i for i in range(_SHARED_HASHES)]
    return Fingerprint(counts, marks)


def _sharing_values(prints: list[Fingerprint]) -> set[tuple[int, int]]:
    holders = defaultdict(list)
    for student, own in enumerate(prints):
        for mark in own.marks:
            holders[mark].append(student)
    # A chain through a crowd joins it as well as all its pairs would.
    shared = Counter(
        pair
        for group in holders.values()
        for pair in (itertools.combinations(group, 2) if len(group) < _CROWD else itertools.pairwise(group))
    )
    return {pair for pair, times in shared.items() if times >= _SHARED_HASHES}


def _counted_alike(counts: Array, level: float) -> Iterator[tuple[int, int]]:
    """The lower tail of the two-sample chi-square, which is screened for in its square-root form."""
    sizes = counts.sum(axis=1)
    roots = np.sqrt(counts / sizes[:, None])
    screen = 1.5 * special.chdtri(max(counts.shape[1] - 1, 1), 1 - max(level, 1e-15))
    for a in range(len(counts) - 1):
        weights = sizes[a] * sizes[a + 1 :] / (sizes[a] + sizes[a + 1 :])
        for b in a + 1 + np.flatnonzero(8 * weights * (1 - roots[a + 1 :] @ roots[a]) <= screen):
            pooled = counts[a] + counts[b]
            full = pooled >= 5
            gaps = (counts[a] - pooled * sizes[a] / (sizes[a] + sizes[b]))[full]
            variances = pooled[full] * weights[b - a - 1] / (sizes[a] + sizes[b])
            # Whole counts can tie exactly, so half a count is added to each gap.
            statistic = ((gaps**2 + 0.125) / variances).sum()
            if full.sum() > 1 and special.chdtr(full.sum() - 1, statistic) < level:
                yield a, int(b)


def similar_pairs(prints: list[Fingerprint], by_counts: bool) -> tuple[list[tuple[int, int]], list[int]]:
    """The pairs, and the sizes of the crowds that were left out."""
    pairs = _sharing_values(prints)
    if by_counts and len(prints) > 1:
        grids = [np.array(counts, float) for counts in zip(*(own.counts for own in prints), strict=True)]
        level = _FALSE_PAIRS / len(grids) / max(math.comb(len(prints), 2), 1000)
        pairs.update(*(_counted_alike(counts, level) for counts in grids))
    if not pairs:
        return [], []
    links = sparse.coo_array((np.ones(len(pairs)), tuple(zip(*pairs, strict=True))), shape=(len(prints),) * 2)
    groups = connected_components(links, directed=False)[1]
    sizes = np.bincount(groups)
    return sorted(pair for pair in pairs if sizes[groups[pair[0]]] < _CROWD), sizes[sizes >= _CROWD].tolist()
