"""One series of submitted numbers, beside the law that it should follow."""

from typing import NamedTuple

import numpy as np

from variates.analysis.fit import counter_of
from variates.arrays import Array, ArrayFunction
from variates.distributions.base.univariate import Univariate
from variates.distributions.parameters.scalars import LARGEST
from variates.grading.checks.rounding import Rounding
from variates.runtime.caching import SETUP, lazy

_MOST_ATOMS = 20


class Cells(NamedTuple):
    """A partition of the line, with the law's mass in each cell and a typical value of each."""

    ends: Array  # of all cells but the last
    masses: Array
    values: Array

    def merged(self, least: float) -> Array:
        """Where to start groups of cells so that each has a mass of at least `least`."""
        starts, held, left = [0], 0.0, 1.0
        for position, mass in enumerate(self.masses[:-1].tolist(), 1):
            held, left = held + mass, left - mass
            if held >= least and left >= least:
                starts.append(position)
                held = 0.0
        return np.array(starts)


class Observed:
    """`blur` bounds an error beyond plain rounding, as in a sum of rounded coordinates, for most values.

    `own_blur` bounds it for each one. A large row that is written to a few digits errs far more than most.
    """

    def __init__(
        self,
        values: Array,
        law: Univariate,
        rounding: Rounding,
        name: str = "",
        blur: ArrayFunction | None = None,
        chosen_among: int = 1,
        own_blur: Array | None = None,
    ) -> None:
        self.values, self.law, self.rounding, self.name, self._blur = values, law, rounding, name, blur
        self.n, self.ordered, self.chosen_among = values.size, np.sort(values), chosen_among
        self._own_blur = own_blur

    @property
    def is_derived(self) -> bool:
        return self._blur is not None

    def _slack(self, x: Array) -> Array:
        # Arithmetic may leave an atom a few doubles from its place, as 0.1 + 0.2 is from 0.3.
        stray = 1e-14 * np.abs(x) if self.law.kind == "mixed" else 0.0
        return self.law.rounding(x) + stray + (self._blur(x) if self._blur else 0.0)

    def span(self, x: Array) -> tuple[Array, Array]:
        """A draw written as x was truly above the first, and at most the second."""
        if self.law.kind == "discrete":
            return np.nextafter(x, -np.inf), x
        reach = self.rounding.step(x) / 2 + self._slack(x)
        return x - reach, x + reach

    def ranked_span(self, places: Array) -> tuple[Array, Array]:
        """Bounds on what would stand at these places in order, had nothing been rounded."""
        before, after = self.span(self.ordered[places])
        if self._own_blur is None or self.law.kind == "discrete":
            return before, after
        least, most = (np.sort(self.values + side * self._own_blur)[places] for side in (-1, 1))
        return np.fmin(before, least), np.fmax(after, most)

    def cdf_before(self, x: Array) -> Array:
        return self.law.cdf(self.span(x)[0])

    def cdf_after(self, x: Array) -> Array:
        return self.law.cdf(self.span(x)[1])

    @lazy
    def cells(self) -> Cells:
        if self._blur:
            return self._cut()
        return SETUP.get((self.law, "graded cells", self.n, self.rounding), self._cut)

    @lazy
    def counts(self) -> Array:
        return np.diff(counter_of(self.ordered)(self.cells.ends), prepend=0, append=self.n)

    @lazy
    def atoms(self) -> Array:
        """The heaviest point masses of a mixed law, which each get a cell of their own."""
        points = self.law.point_masses() if self.law.kind == "mixed" else np.empty(0)
        return points[np.argsort(-self.law.log_mass_at(points), kind="stable")[:_MOST_ATOMS]]

    def _cut(self) -> Cells:
        law = self.law
        tail = np.geomspace(min(0.2 / self.n, 1e-3), 1 / 60, 12)[:-1]
        ends = law.quantile(np.concatenate([tail, np.arange(1, 60) / 60, 1 - tail]))
        ends = np.unique(ends[np.isfinite(ends)])
        if law.kind == "mixed":
            reach = self.rounding.step(self.atoms) * 0.6 + 2 * self._slack(self.atoms)
            ends = np.concatenate([ends, self.atoms - reach, self.atoms + reach])
        if law.kind != "discrete":
            ends = np.unique(self.rounding.boundary_near(ends))
            # An end is of no use if draws may have landed on either side of it.
            doubt = law.cdf(ends + self._slack(ends)) - law.cdf(ends - self._slack(ends))
            ends = ends[doubt <= 0.02 * np.sqrt(np.minimum(law.cdf(ends), law.sf(ends)) / self.n)]
        elif law.whole_numbers:
            ends = np.union1d(ends, ends - 1)
        below, first = np.unique(law.cdf(ends), return_index=True)
        inner = (below > 0) & (below < 1)
        masses = np.diff(below[inner], prepend=0.0, append=1.0)
        middles = np.clip(np.cumsum(masses) - masses / 2, 1e-300, 1 - 2e-16)
        return Cells(ends[first][inner], masses, np.clip(law.quantile(middles), -LARGEST, LARGEST))
