"""The Clayton, Gumbel, Frank and Joe copulas.

Each is ψ(Σ ψ⁻¹(uᵢ)), where ψ is the Laplace transform of a positive variate V. A row is then ψ(Eᵢ/V), for one
V and independent exponentials (Marshall and Olkin 1988). Negative dependence has no such V, and needs a pair.
"""

import math
from abc import abstractmethod

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.copulas.dependence import Dependence, Pair
from variates.methods.gamma import GAMMA_UNIFORMS, log_standard_gamma
from variates.methods.portable import exp, expm1, floor, log, log1p, power, sin_pi
from variates.methods.sampler import Rows, Sampler
from variates.numerics.special import log1m_exp, log_sum
from variates.streams.state import LARGEST_UNIFORM, Stream, uniform


@inline
def clayton(stream: Stream, row: Array, theta: float) -> None:
    log_frailty = log_standard_gamma(stream, 1.0 / theta)
    for i in range(row.size):
        t = log(-log(uniform(stream))) - log_frailty
        row[i] = exp(-(max(t, 0.0) + log1p(exp(-abs(t)))) / theta)


@inline
def negative_clayton(stream: Stream, row: Array, theta: float) -> None:
    u, w = uniform(stream), uniform(stream)
    row[0], row[1] = u, exp(log1p(power(u, -theta) * expm1(-theta / (1.0 + theta) * log(w))) / -theta)


@inline
def gumbel(stream: Stream, row: Array, alpha: float) -> None:
    """V is a positive stable variate of index α, by Kanter's formula."""
    u, wait = uniform(stream), -log(uniform(stream))
    log_power = alpha * log(sin_pi(alpha * u)) + (1.0 - alpha) * log(sin_pi((1.0 - alpha) * u) / wait)
    log_power -= log(sin_pi(u))  # of V^α
    for i in range(row.size):
        row[i] = exp(-exp(alpha * log(-log(uniform(stream))) - log_power))


@inline
def frank(stream: Stream, row: Array, theta: float, mirrored: float) -> None:
    """V is logarithmic: a geometric whose chance of failure is 1 − exp(−θu) (Kemp 1981)."""
    exponent = -theta * uniform(stream)
    log_failure = log(-expm1(exponent)) if exponent > -0.7 else log1p(-exp(exponent))
    frailty = 1.0 + floor(log(uniform(stream)) / log_failure)
    for i in range(row.size):
        t = -log(uniform(stream)) / frailty
        drop = expm1(-theta) * exp(-t)
        row[i] = -(log1p(drop) if drop > -0.5 else log(exp(-theta - t) - expm1(-t))) / theta
    if mirrored:
        row[1] = 1.0 - row[1]


@inline
def joe(stream: Stream, row: Array, alpha: float) -> None:
    """V is Sibuya's: a geometric whose chance of success is a beta(α, 1 − α). It may pass any double."""
    log_odds = log_standard_gamma(stream, alpha) - log_standard_gamma(stream, 1.0 - alpha)
    wait = -log(uniform(stream))
    log_frailty = log(wait) - log_odds
    if log_odds > -60.0:
        log_frailty = log(1.0 + floor(wait / (max(log_odds, 0.0) + log1p(exp(-abs(log_odds))))))
    for i in range(row.size):
        log_rest = log(-log(uniform(stream))) - log_frailty
        if log_rest > -40.0:
            t = exp(log_rest)
            log_rest = log(-expm1(-t)) if t < 0.7 else log1p(-exp(-t))
        row[i] = -expm1(alpha * log_rest)


def _depths(below: Array, above: Array) -> Array:
    """−log u, from whichever of log u and log(1 − u) has the digits."""
    return np.where(below < above, -below, -log1m_exp(above))


class Archimedean(Dependence):
    def __init__(self, dimension: int, theta: float) -> None:
        self.dimension, self.theta = dimension, float(theta)
        self.inversion_nanoseconds = 1500.0 + 4000.0 * dimension * (dimension > 2 or isinstance(self, Joe))

    @abstractmethod
    def _log_slope(self, u: Array) -> Array:
        """Of ψ⁻¹, up to a constant."""

    def made_dependent(self, rows: Array) -> Array:
        made = rows.copy()
        made[:, 1] = self.conditional_quantile((0, 1), rows[:, 0], rows[:, 1])
        for k in range(2, self.dimension):
            made[:, k] = self._next_quantile(np.clip(made[:, :k], 1e-300, LARGEST_UNIFORM), rows[:, k])
        return made

    def _next_quantile(self, given: Array, w: Array) -> Array:
        """By bisection. After k coordinates, the next one's CDF is ψ⁽ᵏ⁾(t + ψ⁻¹(u))/ψ⁽ᵏ⁾(t)."""
        before, last = type(self)(given.shape[1], self.theta), given[:, -1]

        def log_derivative(joined: Array) -> Array:
            rows = np.column_stack([given[:, :-1], joined])
            density = before.log_density(np.log(rows), np.log1p(-rows)) if before.dimension > 1 else 0.0
            return np.asarray(density - self._log_slope(joined))

        target, odds = np.log(w) + log_derivative(last), np.full(len(w), -8.0)
        for step in 22.0 * 0.5 ** np.arange(52):
            joined = np.minimum(self.joint_cdf((0, 1), last, special.expit(odds)), last)
            odds += np.where(log_derivative(joined) >= target, -step, step)
        return np.asarray(special.expit(odds))


class Clayton(Archimedean):
    def sampler(self) -> Sampler:
        if self.theta < 0:
            return Rows(negative_clayton, self.theta).costing(2, 80)
        return Rows(clayton, self.theta).costing(GAMMA_UNIFORMS + self.dimension, 70 * self.dimension)

    def _log_slope(self, u: Array) -> Array:
        return np.asarray(-(self.theta + 1) * np.log(u))

    def _log_total(self, depths: Array) -> Array:
        """log(1 + Σ (uᵢ^−θ − 1)), along the last axis."""
        powers = self.theta * depths
        plain = np.log1p(np.maximum(np.expm1(powers).sum(axis=-1), -1.0))
        return np.where(powers.max(axis=-1) > 100, log_sum(powers), plain)

    def joint_cdf(self, pair: Pair, u: Array, v: Array) -> Array:
        return np.exp(-self._log_total(-np.log(np.stack(np.broadcast_arrays(u, v), -1))) / self.theta)

    def conditional_quantile(self, pair: Pair, u: Array, w: Array) -> Array:
        theta = self.theta
        rise = np.expm1(-theta / (1 + theta) * np.log(w))
        total = np.logaddexp(0, np.log(rise) - theta * np.log(u)) if theta > 0 else np.log1p(rise * u**-theta)
        return np.asarray(np.exp(-total / theta))

    def log_density(self, below: Array, above: Array) -> Array:
        theta, depths = self.theta, _depths(below, above)
        total, constant = self._log_total(depths), np.log1p(theta * np.arange(self.dimension)).sum()
        logs = constant + (1 + theta) * depths.sum(axis=1) - (self.dimension + 1 / theta) * total
        return np.where(total > -np.inf, logs, -np.inf)

    def conditional_cdf(self, log_u: Array, log_given: Array) -> Array | None:
        if (theta := self.theta) > 0:
            return None
        ratio = np.maximum(np.expm1(-theta * log_u) * np.exp(theta * log_given), -1.0)
        return np.asarray(np.exp(-(1 + 1 / theta) * np.log1p(ratio)))

    def kendall_tau(self, pair: Pair) -> float:
        return self.theta / (self.theta + 2)


class Gumbel(Archimedean):
    def sampler(self) -> Sampler:
        return Rows(gumbel, 1 / self.theta).costing(2 + self.dimension, 80 + 60 * self.dimension)

    def _log_slope(self, u: Array) -> Array:
        return np.asarray((self.theta - 1) * np.log(-np.log(u)) - np.log(u))

    def joint_cdf(self, pair: Pair, u: Array, v: Array) -> Array:
        log_total = np.logaddexp(self.theta * np.log(-np.log(u)), self.theta * np.log(-np.log(v)))
        return np.asarray(np.exp(-np.exp(log_total / self.theta)))

    def conditional_quantile(self, pair: Pair, u: Array, w: Array) -> Array:
        """With x = −log u, it solves x(eᵈ − 1) + (θ − 1)d = −log w. Newton's steps fall straight to d."""
        x, target, extra = -np.log(u), -np.log(w), self.theta - 1
        d = np.minimum(np.log1p(target / x), target / extra)
        for _ in range(45):
            d = d - (x * np.expm1(d) + extra * d - target) / (x * np.exp(d) + extra)
        return np.asarray(np.exp(-x * np.exp(d + log1m_exp(-self.theta * d) / self.theta)))

    def log_density(self, below: Array, above: Array) -> Array:
        """ψ's derivative of order n is ±ψ(t)·t⁻ⁿ times a polynomial in t^α, with no negative term."""
        size, alpha, depths = self.dimension, 1 / self.theta, _depths(below, above)
        orders, terms = np.arange(size + 1), np.eye(1, size + 1)[0]
        for n in range(size):
            terms = (n - alpha * orders) * terms + alpha * np.roll(terms, 1)
        log_depths = np.where(above < -40, above, np.log(depths))
        log_t = log_sum(self.theta * log_depths)
        derivative = log_sum(np.log(np.abs(terms)) + np.outer(alpha * log_t, orders)) - np.exp(alpha * log_t)
        slopes = math.log(self.theta) + (self.theta - 1) * log_depths + depths
        return np.asarray(derivative - size * log_t + slopes.sum(axis=1))

    def kendall_tau(self, pair: Pair) -> float:
        return 1 - 1 / self.theta


class Frank(Archimedean):
    """A negative θ is the copula of |θ| with its second coordinate turned round."""

    def __init__(self, dimension: int, theta: float) -> None:
        super().__init__(dimension, abs(theta))
        self._mirrored = theta < 0

    def sampler(self) -> Sampler:
        return Rows(frank, self.theta, self._mirrored).costing(2 + self.dimension, 60 + 70 * self.dimension)

    def _log_slope(self, u: Array) -> Array:
        return np.asarray(-self.theta * u - log1m_exp(-self.theta * u))

    def _turned(self, v: Array) -> Array:
        return 1 - v if self._mirrored else v

    def _log_product(self, rows: Array) -> Array:
        """log z, where z = Π(1 − exp(−θuᵢ))/(1 − exp(−θ))^(n − 1)."""
        whole = log1m_exp(np.float64(-self.theta))
        return np.asarray((log1m_exp(-self.theta * rows) - whole).sum(axis=-1) + whole)

    def joint_cdf(self, pair: Pair, u: Array, v: Array) -> Array:
        rows = np.stack(np.broadcast_arrays(u, self._turned(v)), -1)
        joint = -log1m_exp(self._log_product(rows)) / self.theta
        return np.asarray(u - joint if self._mirrored else joint)

    def conditional_quantile(self, pair: Pair, u: Array, w: Array) -> Array:
        rest = (1 - self._turned(w)) * np.exp(-self.theta * u)
        share = self._turned(w) / (self._turned(w) + rest)
        drop, kept = (
            share * math.expm1(-self.theta),
            rest / (self._turned(w) + rest) + share * math.exp(-self.theta),
        )
        return self._turned(-np.where(drop > -0.5, np.log1p(drop), np.log(kept)) / self.theta)

    def log_density(self, below: Array, above: Array) -> Array:
        """ψ's derivative is a polylogarithm: an Eulerian polynomial in z, over a power of 1 − z."""
        size, theta = self.dimension, self.theta
        rows = np.exp(np.column_stack([below[:, 0], above[:, 1]]) if self._mirrored else below)
        orders, terms = np.arange(size), np.eye(1, size)[0]
        for n in range(2, size):
            terms = (orders + 1) * terms + (n - orders) * np.roll(terms, 1)
        log_z = self._log_product(rows)
        polylogarithm = np.log(np.polyval(terms[::-1], np.exp(log_z))) - size * log1m_exp(log_z)
        return np.asarray(
            (size - 1) * math.log(theta / -math.expm1(-theta)) + polylogarithm - theta * rows.sum(axis=1)
        )

    def kendall_tau(self, pair: Pair) -> float:
        theta = self.theta
        # Debye's integral of t/(eᵗ − 1), from 0 to θ.
        integral = special.spence(math.exp(-theta)) if theta < 40 else math.pi**2 / 6
        tau = theta / 9 - theta**3 / 900 if theta < 0.02 else 1 - 4 / theta + 4 * integral / theta**2
        return float(-tau if self._mirrored else tau)


class Joe(Archimedean):
    """ψ(t) = 1 − (1 − e⁻ᵗ)^α, with α = 1/θ."""

    def sampler(self) -> Sampler:
        uniforms = 2 * GAMMA_UNIFORMS + 1 + self.dimension
        return Rows(joe, 1 / self.theta).costing(uniforms, 150 + 80 * self.dimension)

    def _log_slope(self, u: Array) -> Array:
        return self._log_slope_from(np.log1p(-u))

    def _log_slope_from(self, above: Array) -> Array:
        return np.asarray((self.theta - 1) * above - log1m_exp(self.theta * above))

    def _total(self, above: Array) -> tuple[Array, Array]:
        """t = Σ ψ⁻¹(uᵢ), and log(1 − e⁻ᵗ), which outlasts it."""
        powers = self.theta * above
        log_t = log_sum(np.where(powers < -40, powers, np.log(-log1m_exp(powers))))
        return np.exp(log_t), np.where(log_t < -40, log_t, log1m_exp(-np.exp(log_t)))

    def joint_cdf(self, pair: Pair, u: Array, v: Array) -> Array:
        log_rest = self._total(np.log1p(-np.stack(np.broadcast_arrays(u, v), -1)))[1]
        return np.asarray(-np.expm1(log_rest / self.theta))

    def conditional_quantile(self, pair: Pair, u: Array, w: Array) -> Array:
        u, w = np.broadcast_arrays(u, w)
        return self._next_quantile(u.reshape(-1, 1), w.ravel()).reshape(u.shape)

    def log_density(self, below: Array, above: Array) -> Array:
        """ψ's derivative is ±α(1 − e⁻ᵗ)^α times a polynomial in 1/(eᵗ − 1), with no negative term."""
        size, alpha = self.dimension, 1 / self.theta
        orders, terms = np.arange(size + 1), np.eye(1, size + 1, 1)[0]
        for _ in range(size - 1):
            terms = orders * terms + np.roll((orders - alpha) * terms, 1)
        above = np.minimum(np.where(below < above, log1m_exp(below), above), -1e-300)
        t, log_rest = self._total(above)
        polynomial = log_sum(np.log(np.abs(terms)) + np.outer(-t - log_rest, orders))
        slopes = self._log_slope_from(above).sum(axis=1) + (size - 1) * math.log(self.theta)
        return np.asarray(alpha * log_rest + polynomial + slopes)

    def kendall_tau(self, pair: Pair) -> float:
        gap = 2 / self.theta - 1
        if abs(gap) < 1e-5:
            return float(1 - 2 / self.theta * special.polygamma(1, 2 + gap / 2))
        return float(1 - 2 / self.theta * (special.digamma(2 + gap) - special.digamma(2)) / gap)
