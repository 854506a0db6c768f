"""Listed atoms beside a continuous part, as a CDF with jumps has."""

import math
from collections.abc import Sequence

import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import Note
from variates.distributions.base.univariate import Univariate
from variates.distributions.derived.listed import Listed
from variates.distributions.derived.weighted import Weighted
from variates.methods.sampler import Inversion
from variates.methods.tables import TIE_TOLERANCE
from variates.runtime.caching import lazy
from variates.streams.state import LARGEST_UNIFORM


class Mixed(Weighted):
    """The masses and `weight` are divided by their sum. Both parts must have some of it."""

    def __init__(self, positions: Array, masses: Array, continuous: Univariate, weight: float) -> None:
        self.listed, self.continuous = Listed(positions, masses), continuous
        super().__init__(np.array([math.fsum(masses), weight]), [self.listed, continuous])

    @lazy
    def _jumps(self) -> tuple[Array, Array, Array]:
        """The CDF just below each atom and at it, and the atoms' mass before each stretch between them."""
        atoms = self.listed.atoms()
        passed = self.weights[0] * np.append(0.0, self.listed.cdf(atoms))
        smooth = self.weights[1] * self.continuous.cdf(atoms)
        tops = np.maximum.accumulate(smooth + passed[1:]) * (1 + TIE_TOLERANCE)
        return np.append(smooth + passed[:-1], np.inf), tops, passed

    def _invert(self, p: Array) -> Array:
        bottoms, tops, passed = self._jumps
        fences = np.concatenate([self.support[:1], self.listed.atoms(), self.support[1:]])
        following = np.searchsorted(tops, p)
        x = fences[following + 1]
        between = np.flatnonzero(p <= bottoms[following])
        stretch = following[between]
        shares = np.clip((p[between] - passed[stretch]) / self.weights[1], 5e-324, LARGEST_UNIFORM)
        x[between] = np.clip(self.continuous.quantile(shares), fences[stretch], fences[stretch + 1])
        return x

    def _inversion(self) -> Inversion:
        return Inversion(self._invert).costing(1, 100 + self.continuous.inversion.extra_nanoseconds)

    def _reweighted(self, weights: Array, parts: Sequence[Univariate]) -> Univariate:
        if not weights.min() > 0 or len(parts) == 1:
            return parts[int(np.argmax(weights))]
        listed, continuous = parts
        assert isinstance(listed, Listed)
        return Mixed(listed.atoms(), weights[0] * listed.masses.masses, continuous, weights[1])

    def notes(self) -> list[Note]:
        return self.continuous.notes()
