"""What continuous and discrete laws of one variable have in common."""

import math
from abc import abstractmethod

import numpy as np

from variates.arrays import Array, Numeric
from variates.distributions.base.law import Distribution, method
from variates.methods.sampler import Inversion, Sampler
from variates.numerics.moments import Moments
from variates.runtime.caching import lazy

_SPREAD_OUT = np.concatenate([[1e-5, 1e-4, 1e-3], np.arange(1, 200) / 200, [0.999, 0.9999, 0.99999]])


class Univariate(Distribution):
    """The public functions take any array of points, inside the support or not."""

    # For the left and the right tail, the lowest order of moment that diverges there.
    tail_indices: tuple[float, float] = (math.inf, math.inf)
    may_have_gaps = False  # stretches of no mass between the ends of the support
    period = 0.0  # of an angle, which means the same after any whole number of turns
    jagged = False  # masses that may jump from one integer to the next
    typed_log_mass = 0.0  # the log of the total of a density that the caller typed unnormalised
    least_log_mass = -1e8  # of a window that can be kept; further out, the log-density has too few digits
    density_noise = 0.0  # the relative error of the density, where it is well above rounding
    setup_work = 0.0  # before the density can be evaluated, in units of building a law with a closed CDF
    cdf_nanoseconds = pdf_nanoseconds = 150.0  # rough, for refusing costly requests

    @abstractmethod
    def log_pdf(self, x: Numeric) -> Array:
        """The log of the mass at a point that has some, and elsewhere of the density."""

    @abstractmethod
    def cdf(self, x: Numeric) -> Array: ...

    @abstractmethod
    def sf(self, x: Numeric) -> Array:
        """P(X > x), with its own digits where 1 − cdf has none."""

    @abstractmethod
    def _inversion(self) -> Inversion:
        """The quantile function on (0, 1), before location and scale."""

    @abstractmethod
    def _moments(self) -> Moments:
        """Before location and scale. Those that `tail_indices` rules out may hold anything."""

    @abstractmethod
    def landmarks(self) -> list[float]:
        """Points near which the density has its modes, poles and kinks."""

    def truncated(self, lower: float, upper: float) -> tuple["Univariate", float] | None:
        """This law given lower ≤ X ≤ upper, and that event's log-probability; or None for quadrature."""
        return None

    def components(self) -> list[tuple[float, "Univariate"]]:
        """The weights and laws that a mixture is made of."""
        return []

    def atoms(self) -> Array | None:
        """The possible values of a discrete law that lists them."""
        return None

    def listed_values(self) -> Array | None:
        """Those that the caller listed, though there may be other possible values too."""
        return self.atoms()

    def point_masses(self) -> Array:
        """Points that have mass, in order: all that the law lists, or else the likelier ones."""
        if self.kind == "continuous":
            return np.empty(0)
        atoms = self.atoms()
        return np.unique(self.quantile(_SPREAD_OUT)) if atoms is None else atoms

    def log_mass_at(self, x: Numeric) -> Array:
        """log P(X = x)."""
        return np.full(np.shape(x), -np.inf) if self.kind == "continuous" else self.log_pdf(x)

    def cdf_of_sorted(self, x: Array) -> Array:
        return self.cdf(x)

    def pdf(self, x: Numeric) -> Array:
        return np.asarray(np.exp(self.log_pdf(x)))

    def quantile(self, p: Numeric) -> Array:
        """The smallest x with F(x) ≥ p. At 0 and 1, the ends of the support."""
        p = np.asarray(p, float)
        inside = (p > 0) & (p < 1)
        x = self.location + self.scale * self.inversion.quantile(np.where(inside, p, 0.5).ravel())
        lower, upper = self.support
        return np.where(inside, np.clip(x.reshape(p.shape), lower, upper), np.where(p <= 0, lower, upper))

    def rounding(self, x: Array) -> Array:
        """How far from x the true variate may lie when a method returns the double x."""
        return np.asarray(2 * np.spacing(np.minimum(np.abs(x), 1e308)) + 1e-323 * max(self.scale, 1.0))

    @lazy
    def inversion(self) -> Inversion:
        return self._inversion()

    @lazy
    def quartiles(self) -> tuple[float, float, float]:
        q1, median, q3 = self.quantile([0.25, 0.5, 0.75]).tolist()
        return q1, median, q3

    @lazy
    def density_at_median(self) -> float:
        return float(self.pdf(self.quartiles[1])) if self.kind == "continuous" else 0.0

    @lazy
    def moments(self) -> Moments:
        mean, sd, skewness, kurtosis = np.array(self._moments(), float)
        left, right = self.tail_indices

        def odd(order: int, value: float) -> float:
            if left > order and right > order:
                return value
            return math.inf if left > order else -math.inf if right > order else math.nan

        index = min(left, right)
        mean = odd(1, self.location + self.scale * mean)
        if index <= 2:
            return Moments(mean, math.nan if math.isnan(mean) else math.inf, math.nan, math.nan)
        if sd == 0:
            return Moments(mean, 0.0, math.nan, math.nan)
        return Moments(mean, self.scale * sd, odd(3, skewness), kurtosis if index > 4 else math.inf)

    @method("inverse")
    def inverse_cdf(self) -> Sampler:
        """Take one uniform u, and return the smallest x with F(x) ≥ u."""
        return self.inversion


def from_raw_moments(m1: float, m2: float, m3: float, m4: float) -> Moments:
    """From E X, …, E X⁴. These cancel badly unless the sd is comparable with the mean."""
    variance = m2 - m1 * m1
    third = m3 - 3 * m1 * m2 + 2 * m1**3
    fourth = m4 - 4 * m1 * m3 + 6 * m1 * m1 * m2 - 3 * m1**4
    return from_cumulants(m1, variance, third, fourth - 3 * variance * variance)


def from_cumulants(mean: float, variance: float, third: float, fourth: float) -> Moments:
    sd = np.sqrt(np.float64(variance))
    return Moments(mean, sd, third / sd / sd / sd, fourth / sd / sd / sd / sd)
