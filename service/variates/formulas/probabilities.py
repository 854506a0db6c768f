"""The tails and quantiles that the defined laws rest on. Each takes the point or probability first."""

from collections.abc import Callable

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.numerics.roots import first_true
from variates.runtime import lock, work

Tail = Callable[..., Array]
_TIE = 1e-14


def gamma_below(x: Array, shape: Array) -> Array:
    return np.asarray(special.gammainc(shape, x))


def gamma_above(x: Array, shape: Array) -> Array:
    return np.asarray(special.gammaincc(shape, x))


def beta_below(x: Array, a: Array, b: Array) -> Array:
    return np.asarray(special.betainc(a, b, x))


def beta_above(x: Array, a: Array, b: Array) -> Array:
    return np.asarray(special.betaincc(a, b, x))


def t_below(x: Array, df: Array) -> Array:
    """scipy squares x, so the furthest tail is taken from its leading term."""
    far = np.exp((df / 2 - 1) * np.log(df) - df * np.log(np.abs(x)) - special.betaln(df / 2, 0.5))
    return np.where(x < -1e100, far, special.stdtr(df, x))


def urn_below(k: Array, marked: Array, others: Array, drawn: Array) -> Array:
    return np.asarray(lock.load("scipy.stats").hypergeom.cdf(k, marked + others, marked, drawn))


def _confirmed(
    x: Array, tail: Tail, rising: bool, ends: tuple[float, float], p: Array, *shapes: Array
) -> Array:
    """scipy's inverses lose their way at extreme inputs. Those that `tail` does not confirm are bisected."""
    x, p, *rest = (np.array(each, float, ndmin=1) for each in np.broadcast_arrays(x, p, *shapes))
    wrong = (p > 0) & (p < 1) & ~(np.abs(tail(x, *rest) - p) < 1e-11 * p) & np.isfinite(sum(rest))
    if wrong.any():  # a steep tail may step over p within a few doubles
        under, over = (tail(np.clip(x + side * np.spacing(x), *ends), *rest) > p for side in (-8, 8))
        wrong &= under == over
    if wrong.any():
        wanted, rest = p[wrong], [each[wrong] for each in rest]
        start, stop = (np.full(wanted.size, end) for end in ends)
        x[wrong] = first_true(lambda at: (tail(at, *rest) >= wanted) == rising, start, stop)
    return x


def gamma_quantile(p: Array, shape: Array) -> Array:
    return np.asarray(special.gammaincinv(shape, p))


def gamma_upper_quantile(p: Array, shape: Array) -> Array:
    return np.asarray(special.gammainccinv(shape, p))


def beta_quantile(p: Array, a: Array, b: Array) -> Array:
    return _confirmed(special.betaincinv(a, b, p), beta_below, True, (0.0, 1.0), p, a, b)


def beta_upper_quantile(p: Array, a: Array, b: Array) -> Array:
    return _confirmed(special.betainccinv(a, b, p), beta_above, False, (0.0, 1.0), p, a, b)


def t_quantile(p: Array, df: Array) -> Array:
    nearer = np.minimum(p, 1 - p)
    x = _confirmed(special.stdtrit(df, nearer), t_below, True, (-np.inf, 0.0), nearer, df)
    return np.asarray(np.where(nearer == 0, np.inf, np.abs(x)) * np.sign(p - 0.5))


def urn_above(k: Array, marked: Array, others: Array, drawn: Array) -> Array:
    return urn_below(drawn - k - 1, others, marked, drawn)


def count_quantile(below: Tail, above: Tail, last: Callable[..., Array | float]) -> Tail:
    """The smallest whole number, from 0 to `last`, at which `below` reaches p, or `above` falls to it."""

    def quantile(p: Array, *shapes: Array, upper: bool = False) -> Array:
        def reached(k: Array) -> Array:
            work.checkpoint()
            # Few distinct counts are tried at once, so with fixed shapes each is worked out only once.
            counts, places = np.unique(k, return_inverse=True) if fixed else (k, slice(None))
            tail = (above if upper else below)(counts, *shapes)[places]
            return np.asarray((k >= end) | ~(tail > p * (1 + _TIE) if upper else tail < p * (1 - _TIE)))

        fixed, end = all(shape.size == 1 for shape in shapes), last(*shapes)
        high = np.zeros(np.broadcast(p, *shapes).shape)
        while not (done := reached(high)).all():
            high = np.where(done, high, 2 * high + 1)
        low = (high - 1) // 2
        while np.any((low < (middle := np.floor(low / 2 + high / 2))) & (middle < high)):
            done = reached(np.maximum(middle, 0)) & (middle > low)
            low, high = np.where(done, low, middle), np.where(done, middle, high)
        return np.where(p == 1 - upper, end, np.where((p >= 0) & (p <= 1), high, np.nan))

    return quantile


binomial_quantile = count_quantile(
    lambda k, n, p: beta_above(p, k + 1, n - k), lambda k, n, p: beta_below(p, k + 1, n - k), lambda n, _: n
)
poisson_quantile = count_quantile(
    lambda k, mean: gamma_above(mean, k + 1), lambda k, mean: gamma_below(mean, k + 1), lambda _: np.inf
)
failures_quantile = count_quantile(
    lambda k, r, p: beta_below(p, r, k + 1), lambda k, r, p: beta_above(p, r, k + 1), lambda *_: np.inf
)
urn_quantile = count_quantile(urn_below, urn_above, lambda marked, _, drawn: np.minimum(marked, drawn))
