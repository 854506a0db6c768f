"""A law on finitely many values, each listed with its mass."""

import math

import numpy as np

from variates.arrays import Array, Numeric
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.univariate import Univariate
from variates.distributions.parameters.lists import are_whole
from variates.methods.tables import MassTable
from variates.numerics.quadrature import NoMass


class Listed(Discrete):
    def __init__(self, values: Array, weights: Array) -> None:
        distinct, places = np.unique(values, return_inverse=True)
        self.masses = self.portable_table = MassTable(distinct, np.bincount(places, weights))
        self.whole_numbers = are_whole(distinct)
        self.support = (float(self.masses.values[0]), float(self.masses.values[-1]))

    def _log_pmf(self, k: Array) -> Array:
        values = self.masses.values
        place = np.minimum(np.searchsorted(values, k), values.size - 1)
        return np.where(values[place] == k, np.log(self.masses.masses[place]), -np.inf)

    def log_pdf(self, x: Numeric) -> Array:
        return self._log_pmf(np.asarray(x, float))

    def atoms(self) -> Array:
        return self.masses.values

    def truncated(self, lower: float, upper: float) -> tuple[Univariate, float]:
        kept = (self.masses.values >= lower) & (self.masses.values <= upper)
        if not kept.any():
            raise NoMass
        masses = self.masses.masses[kept]
        return self._kept(self.masses.values[kept], masses), math.log(masses.sum())

    def _kept(self, values: Array, masses: Array) -> "Listed":
        return Listed(values, masses)
