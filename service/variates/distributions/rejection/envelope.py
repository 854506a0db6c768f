"""The tightest constant c for which c·g lies above f, or the reason why there is none."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import require
from variates.distributions.base.mass_totals import MOST_LISTED
from variates.distributions.base.univariate import Univariate
from variates.distributions.rejection.search import density_grid, highest, special_points
from variates.errors import InvalidRequest
from variates.runtime import work


class NoEnvelope(InvalidRequest):
    code = "no_envelope"

    def __init__(self, reason: str, cure: str) -> None:
        super().__init__(f"No constant is large enough: {reason}. {cure}", field="proposal")


class Envelope(NamedTuple):
    log_constant: float  # over the normalised density
    binds_at: float


def log_ratio(target: Univariate, proposal: Univariate, x: Array) -> Array:
    above, below = target.log_pdf(x), proposal.log_pdf(x)
    shared = np.flatnonzero((above == np.inf) & (below == np.inf))
    if shared.size:  # a pole of both: the ratio there is its limit
        inward = np.where(x[shared] >= target.support[1], -1.0, 1.0)
        beside = x[shared] + inward * np.maximum(1024 * np.spacing(np.abs(x[shared])), 1e-270)
        above[shared], below[shared] = target.log_pdf(beside), proposal.log_pdf(beside)
    return np.where(above == -np.inf, -np.inf, above - below)


def is_listable(target: Univariate) -> bool:
    lower, upper = target.support
    return target.kind == "discrete" and (target.atoms() is not None or upper - lower < MOST_LISTED)


def _grid_of(target: Univariate) -> Array:
    if is_listable(target):
        atoms = target.atoms()
        return np.arange(target.support[0], target.support[1] + 1) if atoms is None else atoms
    if target.kind == "continuous":
        return density_grid(target)
    require(target.whole_numbers, f"needs whole numbers, or a discrete law of at most {MOST_LISTED} values")
    # Masses need not vary smoothly, so the likely integers are taken one by one.
    low, high = target.quantile([1e-15, 1 - 1e-15])
    reach, middle = MOST_LISTED // 2 if target.jagged else 2**14, target.quartiles[1]
    likely = np.arange(max(low, middle - reach), min(high, middle + reach) + 1)
    return np.union1d(density_grid(target), likely[target.log_pdf(likely) > -1e6])


class EnvelopeSearch:
    """Looks at one target's density once, and then at any number of proposals."""

    def __init__(self, target: Univariate) -> None:
        work.heavy()
        self._target = target
        self._grid = _grid_of(target)

    def find(self, proposal: Univariate) -> Envelope:
        target, grid = self._target, self._grid
        if proposal.support[0] > grid[0] or proposal.support[1] < grid[-1]:
            raise self._uncovered(grid[0] if proposal.support[0] > grid[0] else grid[-1], proposal)
        if target.kind == "continuous":
            grid = np.union1d(grid, np.clip(special_points(proposal), grid[0], grid[-1]))
        ratios = np.nan_to_num(log_ratio(target, proposal, grid), nan=-np.inf, posinf=np.inf, neginf=-np.inf)
        best = int(np.argmax(ratios))
        if ratios[best] == np.inf and target.log_pdf(grid[best]) < np.inf and _in_bulk(target, grid[best]):
            raise self._uncovered(grid[best], proposal)
        if is_listable(target) and ratios[best] < np.inf:
            return Envelope(float(ratios[best]), float(grid[best]))
        self._check_bounded(proposal, grid, ratios)
        return self._refine(proposal, grid, ratios)

    def _uncovered(self, x: float, proposal: Univariate) -> NoEnvelope:
        lower, upper = self._target.support
        place = min(max(x, proposal.support[0] - 1), proposal.support[1] + 1)
        return NoEnvelope(
            f"the proposal never reaches x = {place:.6g}, and the target does",
            f"Choose a proposal that covers {lower:.6g} to {upper:.6g}, or leave it out.",
        )

    def _check_bounded(self, proposal: Univariate, grid: Array, ratios: Array) -> None:
        target, top = self._target, ratios.max()
        poles = [x for x in special_points(target) if target.log_pdf(x) == np.inf]
        for pole in poles:
            near = max(1024 * math.ulp(pole), 1e-270) * np.array([1, 16, -1, -16])
            closer, further = log_ratio(target, proposal, pole + near).reshape(2, 2).T
            if proposal.log_pdf(pole) < np.inf or np.any(closer > further + 1e-6):
                raise NoEnvelope(
                    f"the density is unbounded at x = {pole:.6g}, and the proposal does not keep up",
                    "Choose a proposal with a pole there that is at least as steep, or use 'inverse_cdf'.",
                )
        for end, bound in zip((0, -1), target.support, strict=True):
            centre = target.quartiles[1]
            halfway = np.array([centre + (grid[end] - centre) / 2])
            inner = log_ratio(target, proposal, np.rint(halfway) if target.whole_numbers else halfway)[0]
            if math.isinf(bound) and ratios[end] >= top - 1e-6 and not ratios[end] <= inner + 1e-3:
                raise NoEnvelope(
                    f"the target's {'upper' if end else 'lower'} tail is heavier than the proposal's",
                    "Choose a proposal with heavier tails, or leave it out.",
                )
        if top > 230:
            raise NoEnvelope(
                f"the proposal's density vanishes beside the target's near x = {grid[np.argmax(ratios)]:.6g}",
                "Choose a proposal closer to the target, or leave it out.",
            )

    def _refine(self, proposal: Univariate, grid: Array, ratios: Array) -> Envelope:
        function = partial(log_ratio, self._target, proposal)
        best = Envelope(*highest(function, grid, ratios, self._target.whole_numbers))
        if best.log_constant > ratios.max() + 15:
            raise NoEnvelope(
                f"the ratio of the densities is unbounded near x = {best.binds_at:.6g}", "Use 'inverse_cdf'."
            )
        return best


def _in_bulk(law: Univariate, x: float) -> bool:
    return bool(min(law.cdf(x), law.sf(x) + law.pdf(x) * (law.kind == "discrete")) > 1e-12)
