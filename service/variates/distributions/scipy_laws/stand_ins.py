"""The few laws whose densities in scipy are too slow or too rough to integrate, found another way."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from variates.arrays import Array, ArrayFunction, Json
from variates.distributions.base.mass_totals import sum_masses
from variates.distributions.parameters.scalars import BadValue
from variates.distributions.scipy_laws.calls import ScipyCalls
from variates.numerics.chebyshev import Interpolant
from variates.numerics.roots import first_true
from variates.numerics.studentized_range import RangeDensity

# Near the CDF's ends, its slope is mostly the error of the fit.
LEAST_FITTED_LOG_MASS = -7.0
_MOST_FOLLOWED = 3000


def _slope_of_cdf(calls: ScipyCalls, shapes: Json) -> ArrayFunction:
    """For a Kolmogorov–Smirnov distance, whose density has kinks at the multiples of 1/2n."""
    n, lower = shapes["n"], calls.support[0]
    end = min(1.0, 4.2 / math.sqrt(n))  # under 1e-15 of the mass lies beyond
    kinks = np.arange(1, 13) / (2 * n)
    edges = np.unique(np.clip([*kinks, *np.linspace(lower, end, 5)], lower, end))
    # Above 140, scipy's two-sided CDF is pieced together from approximations.
    tolerance = 1e-7 if calls.name == "kstwo" and n > 140 else 1e-12
    cdf = Interpolant(calls.budgeted(partial(calls.in_blocks, "cdf")), edges, tolerance)

    def log_density(x: Array) -> Array:
        return np.log(np.where(x > end, 0.0, np.maximum(cdf.slope(x), 1e-100)))

    return log_density


def _studentized_range(_: ScipyCalls, shapes: Json) -> ArrayFunction:
    if shapes["k"] > 1e4:
        raise BadValue("'k' must be at most 1e4. Compare fewer groups.", field="params.k")
    return RangeDensity(shapes["k"], shapes["df"])


def _log_rising(x: Array, steps: float) -> Array:
    """log Γ(x + steps)/Γ(x). As a difference of log-gammas it has few digits for a large x."""

    def stirling(y: Array) -> Array:
        return np.asarray(np.polyval([-1 / 1680, 1 / 1260, -1 / 360, 1 / 12], 1 / (y * y)) / y)

    far = (
        (x - 0.5) * np.log1p(steps / x) + steps * (np.log(x + steps) - 1) + stirling(x + steps) - stirling(x)
    )
    return np.where(x > 30, far, special.gammaln(x + steps) - special.gammaln(x))


def _beta_negative_binomial(_: ScipyCalls, shapes: Json) -> ArrayFunction:
    n, a, b = shapes["n"], shapes["a"], shapes["b"]
    constant = _log_rising(np.asarray(n), a) - special.betaln(a, b)
    return lambda k: constant + _log_rising(k + 1, n - 1) - _log_rising(k + b, a + n)


def _generalized_inverse_gaussian(_: ScipyCalls, shapes: Json) -> ArrayFunction:
    """scipy's Bessel function overflows at a large p. As an integral over log x it has one smooth peak."""
    p, b = shapes["p"], shapes["b"]
    peak = math.asinh(p / b)

    def log_weight(t: Array) -> Array:
        return np.asarray(p * (t - peak) - 2 * b * np.sinh((t + peak) / 2) * np.sinh((t - peak) / 2))

    reaches = 2.0 ** np.arange(-30, 11)
    left, right = (reaches[np.argmax(log_weight(peak + side * reaches) < -60)] for side in (-1, 1))
    places, step = np.linspace(peak - left, peak + right, 8001, retstep=True)
    log_total = special.logsumexp(log_weight(places)) + math.log(step)
    return lambda x: log_weight(np.log(x)) - np.log(x) - log_total


def _yule_simon(_: ScipyCalls, shapes: Json) -> ArrayFunction:
    alpha = shapes["alpha"]
    return lambda k: math.log(alpha) + math.lgamma(alpha + 1) - _log_rising(k, alpha + 1)


def _tukey_lambda(calls: ScipyCalls, shapes: Json) -> ArrayFunction:
    """The law is given by its quantiles. scipy inverts them to a fixed 1e-14, which loses the tails."""
    lam, end = shapes["lam"], calls.support[1]

    def logs_of_shares(odds: Array) -> tuple[Array, Array]:
        return -np.logaddexp(0, -odds), -np.logaddexp(0, odds)

    def log_density(x: Array) -> Array:
        size = np.abs(x).ravel()

        def has_passed(odds: Array) -> Array:
            most, least = logs_of_shares(odds)
            from_centre = np.exp(lam * most) * odds * special.exprel(-lam * odds) >= size
            if math.isinf(end):
                return np.asarray(from_centre)
            from_end = np.exp(lam * least) - np.expm1(lam * most) <= lam * (end - size)
            return np.where(size > end / 2, from_end, from_centre)

        most, least = logs_of_shares(first_true(has_passed, np.zeros(size.size), np.full(size.size, 1e290)))
        return np.asarray(-np.logaddexp((lam - 1) * most, (lam - 1) * least)).reshape(x.shape)

    return log_density


def _wallenius(calls: ScipyCalls, shapes: Json) -> ArrayFunction:
    """scipy's masses are right to 1e-12 of the total only. A short sample is followed item by item."""
    total, marked, taken, odds = (shapes[name] for name in ("M", "n", "N", "odds"))
    if taken > _MOST_FOLLOWED:
        return calls.budgeted(partial(calls.in_blocks, "logpmf"))
    masses = np.ones(1)
    for step in range(int(taken)):
        k = np.arange(step + 1.0)
        weights = np.maximum([total - marked - (step - k), odds * (marked - k)], 0.0)
        missed, hit = masses * weights / np.maximum(weights.sum(axis=0), 5e-324)
        masses = np.append(missed, 0.0) + np.append(0.0, hit)
    return lambda k: np.log(masses[k.astype(int)])


def _zipfian(_: ScipyCalls, shapes: Json) -> ArrayFunction:
    """scipy may sum all n terms afresh for each mass."""

    def log_weight(k: Array) -> Array:
        return np.asarray(-shapes["a"] * np.log(k))

    log_total = sum_masses(log_weight, 1.0, float(shapes["n"]), [])[1]
    return lambda k: log_weight(k) - log_total


STAND_INS: dict[str, Callable[[ScipyCalls, Json], ArrayFunction]] = {
    "betanbinom": _beta_negative_binomial,
    "geninvgauss": _generalized_inverse_gaussian,
    "ksone": _slope_of_cdf,
    "kstwo": _slope_of_cdf,
    "nchypergeom_wallenius": _wallenius,
    "studentized_range": _studentized_range,
    "tukeylambda": _tukey_lambda,
    "yulesimon": _yule_simon,
    "zipfian": _zipfian,
}
