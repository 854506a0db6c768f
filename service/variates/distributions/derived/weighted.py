"""A weighted sum of univariate laws. Where some are discrete and some continuous, its kind is mixed."""

import itertools
import math
from collections.abc import Iterable, Sequence
from functools import reduce

import numpy as np

from variates.arrays import Array, Numeric
from variates.distributions.base.univariate import Univariate
from variates.distributions.derived.truncated import EmptyWindow, log_mass_bound, truncate
from variates.errors import InvalidRequest
from variates.methods.sampler import Inversion
from variates.methods.tables import TIE_TOLERANCE
from variates.numerics.moments import Moments
from variates.numerics.quadrature import NoMass
from variates.numerics.roots import first_true
from variates.numerics.special import log_sum
from variates.runtime import work
from variates.runtime.caching import lazy

_NEGLIGIBLE_SHARE = math.log(1e-25)


class Weighted(Univariate):
    may_have_gaps = True

    def __init__(self, weights: Array, parts: Sequence[Univariate]) -> None:
        shares = weights / math.fsum(weights)
        self.weights, self.parts = shares[shares > 0], list(itertools.compress(parts, shares > 0))
        parts = self.parts
        self.kind = parts[0].kind if len({part.kind for part in parts}) == 1 else "mixed"
        self.whole_numbers = all(part.whole_numbers for part in parts)
        self.support = (min(part.support[0] for part in parts), max(part.support[1] for part in parts))
        self.pdf_nanoseconds = sum(part.pdf_nanoseconds for part in parts)
        self.cdf_nanoseconds = sum(part.cdf_nanoseconds for part in parts)

    @lazy
    def tail_indices(self) -> tuple[float, float]:
        left, right = zip(*(part.tail_indices for part in self.parts), strict=True)
        return min(left), min(right)

    def log_pdf(self, x: Numeric) -> Array:
        logs = self._log_average(part.log_pdf(x) for part in self.parts)
        if self.kind != "mixed":
            return logs
        masses = self.log_mass_at(x)
        return np.where(masses > -np.inf, masses, logs)

    def log_mass_at(self, x: Numeric) -> Array:
        return self._log_average(part.log_mass_at(x) for part in self.parts)

    def _log_average(self, logs: Iterable[Array]) -> Array:
        terms = (log + math.log(weight) for weight, log in zip(self.weights, logs, strict=True))
        return np.asarray(reduce(np.logaddexp, terms))

    def _average(self, values: Iterable[Array]) -> Array:
        return np.minimum(
            sum(weight * value for weight, value in zip(self.weights, values, strict=True)), 1.0
        )

    def cdf(self, x: Numeric) -> Array:
        return self._average(part.cdf(x) for part in self.parts)

    def sf(self, x: Numeric) -> Array:
        return self._average(part.sf(x) for part in self.parts)

    def _bisect(self, p: Array) -> Array:
        work.heavy()
        x, benefit = np.empty_like(p), TIE_TOLERANCE * (self.kind != "continuous")
        start, stop = math.nextafter(self.support[0], -math.inf), self.support[1]
        lower, upper = p[p <= 0.5] * (1 - benefit), (1 - p[p > 0.5]) * (1 + benefit)
        x[p <= 0.5] = first_true(
            lambda at: self.cdf(at) >= lower, np.full_like(lower, start), np.full_like(lower, stop)
        )
        x[p > 0.5] = first_true(
            lambda at: self.sf(at) <= upper, np.full_like(upper, start), np.full_like(upper, stop)
        )
        return x

    def _inversion(self) -> Inversion:
        return Inversion(self._bisect).costing(1, 64 * self.cdf_nanoseconds)

    def _moments(self) -> Moments:
        means, sds, skews, kurtoses = np.array([part.moments for part in self.parts]).T
        mean = means[0] + self.weights @ (means - means[0])
        unit = max(np.max(sds), np.max(np.abs(means - mean))) or 1.0  # keeps fourth powers in range
        d, s = (means - mean) / unit, sds / unit
        third, fourth = np.where(s > 0, skews * s**3, 0.0), np.where(s > 0, (kurtoses + 3) * s**4, 0.0)
        m2 = self.weights @ (s * s + d * d)
        m3 = self.weights @ (third + 3 * d * s * s + d**3)
        m4 = self.weights @ (fourth + 4 * d * third + 6 * d * d * s * s + d**4)
        return Moments(mean, unit * np.sqrt(m2), m3 / m2**1.5, m4 / m2**2 - 3)

    def components(self) -> list[tuple[float, Univariate]]:
        return list(zip(self.weights.tolist(), self.parts, strict=True))

    def point_masses(self) -> Array:
        return np.unique(np.concatenate([part.point_masses() for part in self.parts]))

    def landmarks(self) -> list[float]:
        return [x for part in self.parts for x in (*part.landmarks(), *part.support) if math.isfinite(x)]

    @lazy
    def jagged(self) -> bool:
        return any(part.jagged for part in self.parts)

    def listed_values(self) -> Array | None:
        listed = [values for part in self.parts if (values := part.listed_values()) is not None]
        return np.concatenate(listed) if listed else None

    def atoms(self) -> Array | None:
        listed = [atoms for part in self.parts if (atoms := part.atoms()) is not None]
        return np.unique(np.concatenate(listed)) if len(listed) == len(self.parts) else None

    def rounding(self, x: Array) -> Array:
        return np.asarray(reduce(np.maximum, (part.rounding(x) for part in self.parts)))

    def truncated(self, lower: float, upper: float) -> tuple[Univariate, float]:
        parts, logs = [], []
        faults: list[tuple[float, InvalidRequest]] = []
        for weight, part in zip(self.weights, self.parts, strict=True):
            try:
                kept, log_share = truncate(part, lower, upper)
            except EmptyWindow as fault:
                # A density that gives out early may hold mass there all the same.
                overlaps = part.support[0] < upper and lower < part.support[1]
                if overlaps and part.least_log_mass > Univariate.least_log_mass:
                    faults.append((math.log(weight) + part.least_log_mass, fault))
                continue
            except InvalidRequest as fault:
                faults.append((math.log(weight) + log_mass_bound(part, lower, upper), fault))
                continue
            parts.append(kept)
            logs.append(math.log(weight) + log_share)
        total = float(log_sum(np.array(logs))) if parts else -math.inf
        # A component that cannot be weighed is left out only if no draw would ever come from it.
        for bound, refusal in faults:
            if not bound < total + _NEGLIGIBLE_SHARE:
                raise refusal
        if not parts:
            raise NoMass
        return self._reweighted(np.exp(np.array(logs) - total), parts), total

    def _reweighted(self, weights: Array, parts: Sequence[Univariate]) -> Univariate:
        return Weighted(weights, parts)

    def check_drawable(self) -> None:
        for part in self.parts:
            part.check_drawable()
