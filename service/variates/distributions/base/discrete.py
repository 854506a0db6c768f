"""The base of laws on the integers.

A subclass gives its log-mass and the ratio of successive masses. If the ratios yield a table of
modest size, that table is portable and answers everything. A wider law is summed by quadrature.
"""

import math
from abc import abstractmethod

import numpy as np

from variates.arrays import Array, Numeric
from variates.distributions.base.law import Kind, Unrepresentable
from variates.distributions.base.mass_totals import sum_masses
from variates.distributions.base.univariate import Univariate
from variates.methods.sampler import Inversion, Map
from variates.methods.tables import MassTable
from variates.numerics.moments import Moments, weighted_moments
from variates.numerics.quadrature import Quadrature
from variates.runtime.caching import lazy

COUNTING = (0.0, math.inf)


class Discrete(Univariate):
    kind: Kind = "discrete"
    whole_numbers = True
    peak = 0.0  # at or next to the mode
    wide_method = "inverse_cdf"  # the default where there is no portable table
    wide_quantile: Map | None = None  # a portable quantile function, for where there is no table
    may_overflow = False  # set where the parameters' ranges do not keep the draws within int64
    cdf_nanoseconds = 50.0

    @abstractmethod
    def _log_pmf(self, k: Array) -> Array:
        """At integers in the support."""

    def _ratio(self, k: Array) -> Array | None:
        """P(k + 1)/P(k), by + − × ÷ alone."""
        return None

    def _moments(self) -> Moments:
        table = self.table
        if isinstance(table, Quadrature):
            return table.moments
        origin = table.values[np.argmax(table.masses)]
        return weighted_moments(table.values - origin, table.masses, origin)

    @lazy
    def portable_table(self) -> MassTable | None:
        lower, upper = self.support
        if type(self)._ratio is Discrete._ratio:
            return None
        return MassTable.from_ratios(self._ratio, min(max(self.peak, lower), upper), lower, upper)

    @lazy
    def table(self) -> MassTable | Quadrature:
        return self.portable_table or sum_masses(self._log_pmf, *self.support, self.landmarks())[0]

    @lazy
    def default_method(self) -> str:
        return "inverse_cdf" if self.portable_table else self.wide_method

    def log_pdf(self, x: Numeric) -> Array:
        x = np.asarray(x, float)
        lower, upper = self.support
        possible = (x >= lower) & (x <= upper) & (x == np.floor(x)) & np.isfinite(x)
        logs = np.full(x.shape, -np.inf)
        logs[possible] = 0.0 if lower == upper else self._log_pmf(x[possible])
        return np.where(np.isnan(logs), -np.inf, np.minimum(logs, 0.0))

    def cdf(self, x: Numeric) -> Array:
        return self.table.cdf(np.asarray(x, float))

    def sf(self, x: Numeric) -> Array:
        return self.table.sf(np.asarray(x, float))

    def _inversion(self) -> Inversion:
        if self.portable_table:
            return Inversion(self.portable_table.quantile)
        if self.wide_quantile:
            return Inversion(self.wide_quantile)
        return Inversion(lambda p: self.table.quantile(p)).costing(1, 250)

    def landmarks(self) -> list[float]:
        return [float(self.peak)]

    def check_drawable(self) -> None:
        if self.may_overflow and (share := float(self.cdf(-(2.0**63)) + self.sf(2.0**63))) > 1e-9:
            raise Unrepresentable(
                f"A share of {share:.3g} of the mass lies beyond the range of 64-bit integers. Bound the "
                "law with 'truncate', or use parameters with lighter tails."
            )

    def rounding(self, x: Array) -> Array:
        return np.zeros_like(x, float)


def check_countable(largest: float) -> None:
    """`largest` bounds the draws, but for a chance below 10^-16."""
    if largest > 2**53:
        raise Unrepresentable(
            f"Draws could reach {largest:.3g}, past 2^53 ≈ 9.0e+15, where doubles no longer hold every "
            "integer. Choose parameters with a smaller mean, or use a continuous law."
        )
