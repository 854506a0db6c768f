"""The density of a standard stable law in Nolan's S1 form, by Zolotarev's integral (Nolan 1997).

At each x it is a multiple of ∫ g·exp(−g) dθ, where g is monotone in θ. The integrand's peak at g = 1 may be
very narrow and very near an end. So θ is given by its distances a and b from the two ends, the variable of
integration is s = log(a/b), and the range is cut wherever g reaches one of a fixed set of levels.
"""

import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.methods.portable import sin_cos_pi
from variates.numerics.chebyshev import Interpolant
from variates.numerics.special import log1p_square
from variates.runtime import work
from variates.runtime.caching import lazy

DEEPEST = 1500.0  # a light tail is followed down to about e^−DEEPEST
NEAR_ONE = 1e-4  # for an α nearer to 1, Zolotarev's exponent loses digits
_REACH = 160.0
_CUTS = np.arange(-_REACH, _REACH + 1, 2.5)
_LEVELS = np.array([-44, -34, -26, -19, -13, -8.5, -5.5, -3.3, -1.6, -0.3, 0.8, 1.7, 2.4, 3.0, 3.5, 3.9])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_FAR = 50.0  # for α = 1: beyond this, Zolotarev's exponent loses digits
_SLIGHT_SKEW = 1e-3  # and so it does below this |β|
_RAY = np.arange(-22, 4.2, 0.2)


def _log_sin(angle: Array, complement: Array) -> Array:
    """The two sum to π, and the smaller has the digits."""
    return np.log(np.sin(np.minimum(angle, complement)))


class _PositiveSide:
    """The log-density for x > 0, as a function of t = log x. The other side is that of −β."""

    def __init__(self, alpha: float, beta: float) -> None:
        self.alpha, self.beta = alpha, beta
        sine, cosine = sin_cos_pi(alpha / 2)  # near α = 1, the tangent of a rounded angle would be far off
        tangent = 0.0 if alpha == 1 else abs(sine / cosine)
        self._skew, self._power = beta * tangent, 1.0 if alpha == 1 else alpha / (alpha - 1)
        rise, run = (1 + beta) * tangent, 1 - beta * tangent**2
        # θ's range has the length L. π − L and π − αL are found apart from it, since either may vanish.
        self._length = math.pi if alpha == 1 else math.atan2(rise, run if alpha < 1 else -run) / alpha
        self._beyond = math.pi - self._length
        self._beyond_scaled = math.atan2(rise, run if alpha > 1 else -run)
        if alpha < 1:
            self._beyond = math.atan2((1 - beta) * tangent, 1 + beta * tangent**2) / alpha
        self.is_empty = self._length == 0

    def _log_g(self, s: Array, t: Array) -> Array:
        alpha, beta = self.alpha, self.beta
        a, b = self._length * special.expit(s), self._length * special.expit(-s)
        log_cosine = _log_sin(b, self._beyond + a)
        if alpha == 1:
            arm = (1 - abs(beta)) * math.pi / 2 + abs(beta) * a
            tangent = np.where(a < b, -1 / np.tan(a), 1 / np.tan(b))
            exponent = arm * tangent / abs(beta) - math.pi / 2 * np.exp(t) / beta
            return np.asarray(np.log(2 / math.pi * arm) - log_cosine + exponent)
        log_sine = _log_sin(alpha * a, self._beyond_scaled + alpha * b)
        rest = self._beyond + (1 - alpha) * a if alpha < 1 else self._beyond_scaled + (alpha - 1) * b
        constant = -0.5 * math.log1p(self._skew**2) / alpha
        return np.asarray(
            self._power * (t + constant + log_cosine - log_sine) + _log_sin(alpha * a + b, rest) - log_cosine
        )

    def _least_log_g(self, t: Array) -> Array:
        return self._log_g(np.array(_REACH if self.alpha > 1 else -_REACH), t)

    def _cuts(self, t: Array) -> Array:
        """For each t, values of s between which the integrand is smooth."""
        levels = np.logaddexp(self._least_log_g(t), _LEVELS)
        low, high = np.full(levels.shape, -_REACH), np.full(levels.shape, _REACH)
        for _ in range(36):
            middle = (low + high) / 2
            short = (self._log_g(middle, t) < levels) == (self.alpha <= 1)
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return np.sort(np.hstack([low, np.broadcast_to(_CUTS, (len(t), _CUTS.size))]))

    def _log_integrand(self, s: Array, t: Array) -> Array:
        log_g = self._log_g(s, t)
        return np.asarray(log_g - np.exp(log_g) - np.abs(s) - 2 * np.log1p(np.exp(-np.abs(s))))

    def _by_zolotarev(self, t: Array) -> Array:
        cuts = self._cuts(t[:, None])
        logs = self._log_integrand(cuts, t[:, None])
        tops = logs.max(axis=1)
        rows, pieces = np.nonzero(np.maximum(logs[:, :-1], logs[:, 1:]) > tops[:, None] - 38)
        left, half = cuts[rows, pieces, None], np.diff(cuts)[rows, pieces, None] / 2
        values = np.exp(self._log_integrand(left + half * (1 + _NODES), t[rows, None]) - tops[rows, None])
        total = np.log(self._length * np.bincount(rows, (half * values) @ _WEIGHTS, t.size)) + tops
        if self.alpha == 1:
            return np.asarray(total - math.log(2 * abs(self.beta)))
        return np.asarray(total + math.log(abs(self._power) / math.pi) - t)

    def _by_fourier(self, t: Array) -> Array:
        """For α = 1 and a large x: the inversion integral, turned onto the imaginary axis."""
        r = np.exp(_RAY - t[:, None])
        logs = _RAY - np.exp(_RAY) - 2 / math.pi * self.beta * r * np.log(r)
        terms = np.exp(logs) * np.sin((1 + self.beta) * r)
        return np.asarray(np.log(terms.sum(axis=1) * (_RAY[1] - _RAY[0]) / math.pi) - t)

    def exactly(self, t: Array) -> Array:
        work.checkpoint()
        logs, far = np.empty(t.size), (t > math.log(_FAR)) & (self.alpha == 1) & (self.beta > -1)
        logs[far], logs[~far] = self._by_fourier(t[far]), self._by_zolotarev(t[~far])
        return logs

    @lazy
    def _range(self) -> tuple[float, float, bool, bool]:
        """Below it the density is flat and above it a power, unless it has vanished there."""
        alpha, size = self.alpha, math.log1p(abs(self._skew))
        low = -37 - max(math.lgamma(2 / alpha) - math.lgamma(1 / alpha), 0.0)
        high = (38 + size) / alpha
        light_below, light_above = alpha < 1 and self.beta == 1, alpha >= 1 and self.beta == -1
        if light_below or light_above:
            # The least g is a power of x, or for α = 1 an exponential.
            gap = math.log(DEEPEST) - float(self._least_log_g(np.array(-np.inf if alpha == 1 else 0.0)))
            end = math.log(2 / math.pi * gap) if alpha == 1 else gap / self._power
            low, high = (end, high) if light_below else (low, end)
        return low, high, light_below, light_above

    @lazy
    def _interpolant(self) -> Interpolant:
        low, high, _, _ = self._range
        peak = math.log1p(abs(self._skew)) / self.alpha
        edges = peak + np.array([-24, -12, -5, -2, -0.7, 0, 0.7, 2, 5, 12, 24]) / min(self.alpha, 1)
        noise = 1 / abs(self.beta) if self.alpha == 1 else abs(self._power)
        edges = np.unique(np.clip([low, *edges, high], low, high))
        return Interpolant(self.exactly, edges, 1e-13 * max(noise, 20))

    def __call__(self, t: Array) -> Array:
        if self.is_empty:
            return np.full(t.shape, -np.inf)
        low, high, light_below, light_above = self._range
        logs = self._interpolant(t) - (1 + self.alpha) * np.maximum(t - high, 0.0)
        return np.where((light_below & (t < low)) | (light_above & (t > high)), -np.inf, logs)


def s1_centre(alpha: float, beta: float) -> float:
    """Where the form S1 puts what S0 puts at 0."""
    sine, cosine = sin_cos_pi(alpha / 2)
    return 0.0 if alpha == 1 else beta * sine / cosine


class NearOneDensity:
    """Its logarithm in the form S0, which is smooth in α: a parabola through α = 1 and either side of it."""

    def __init__(self, alpha: float, beta: float) -> None:
        share = (alpha - 1) / NEAR_ONE
        self._weights = np.array([share * (share - 1) / 2, 1 - share * share, share * (share + 1) / 2])
        self._known = [
            (StableDensity(a, beta), s1_centre(a, beta)) for a in (1 - NEAR_ONE, 1.0, 1 + NEAR_ONE)
        ]

    def __call__(self, x: Array) -> Array:
        logs = np.stack([density(x + centre) for density, centre in self._known], -1)
        return np.where(np.isfinite(logs).all(axis=-1), logs @ self._weights, -np.inf)


class StableDensity:
    """Its logarithm, for 0 < α < 2."""

    def __init__(self, alpha: float, beta: float) -> None:
        self._slight = beta / _SLIGHT_SKEW if alpha == 1 and abs(beta) < _SLIGHT_SKEW else None
        beta = beta if self._slight is None else _SLIGHT_SKEW
        self._right = _PositiveSide(alpha, beta)
        self._left = _PositiveSide(alpha, -beta) if beta else self._right

    def __call__(self, x: Array) -> Array:
        if (share := self._slight) is None:
            return self._at(x)
        cauchy = -log1p_square(x) - math.log(math.pi)
        if share == 0:
            return np.asarray(cauchy)
        more, less = np.exp(self._at(x) - cauchy), np.exp(self._at(-x) - cauchy)  # a parabola in β
        return np.asarray(cauchy + np.log1p(share * (more - less) / 2 + share**2 * ((more + less) / 2 - 1)))

    def _at(self, x: Array) -> Array:
        t, logs = np.log(np.abs(x)), np.empty(x.shape)
        for side, chosen in ((self._right, x >= 0), (self._left, ~(x >= 0))):
            logs[chosen] = side(t[chosen])
        return logs
