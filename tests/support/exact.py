"""Each law from its textbook formulas, in mpmath."""

import math
from collections.abc import Callable
from typing import NamedTuple

import mpmath
import numpy as np
from mpmath import (
    atan,
    besseli,
    beta,
    betainc,
    binomial,
    cos,
    erfc,
    exp,
    gamma,
    gammainc,
    inf,
    log,
    loggamma,
    mp,
    mpf,
    ncdf,
    npdf,
    pi,
    quad,
    sqrt,
    zeta,
)


class Exact(NamedTuple):
    pdf: Callable
    tails: Callable  # x → P(X ≤ x), P(X > x)


def by_cdf(cdf, lower=-inf, upper=inf):
    def pdf(x):
        with mp.workdps(150):
            step = min(abs(x) or 1, x - lower, upper - x) * mpf(10) ** -40
            return (cdf(x + step) - cdf(x - step)) / (2 * step)

    return Exact(pdf, lambda x: (cdf(x), 1 - cdf(x)))


def by_pdf(pdf, lower, upper, centre, width):
    """The smaller tail by quadrature, in pieces that grow away from x."""

    def tails(x):
        side, end = (-1, lower) if x < centre else (1, upper)
        steps = [x + side * width * 4**k / 64 for k in range(7)]
        height = pdf(x)
        with mp.workdps(18):
            mass = height * abs(
                quad(lambda t: pdf(t) / height, [x, *(t for t in steps if lower < t < upper), end])
            )
        return (mass, 1 - mass)[::-side]

    return Exact(pdf, tails)


def by_pmf(pmf, lower, upper, centre, cdf=None):
    """The smaller tail, term by term."""

    def tails(k):
        if cdf:
            return cdf(k), 1 - cdf(k)
        side = -1 if k < centre else 1
        total, j = mpf(0), k + (side > 0)
        while lower <= j <= upper and (term := pmf(j)) > total * 1e-16:
            total, j = total + term, j + side
        return (total, 1 - total)[::-side]

    return Exact(pmf, tails)


def moved(law, location, scale):
    return Exact(
        lambda x: law.pdf((x - location) / scale) / scale, lambda x: law.tails((x - location) / scale)
    )


def gamma_pdf(x, shape):
    return exp((shape - 1) * log(x) - x - loggamma(shape))


def gamma_law(shape):
    if shape > 1000:
        return by_pdf(lambda x: gamma_pdf(x, shape), 0, inf, shape, sqrt(shape))
    return Exact(
        lambda x: gamma_pdf(x, shape),
        lambda x: (gammainc(shape, 0, x, regularized=True), gammainc(shape, x, inf, regularized=True)),
    )


def root_of_gamma(shape, scale):
    law = gamma_law(shape)
    return moved(Exact(lambda x: 2 * x * law.pdf(x * x), lambda x: law.tails(x * x)), 0, scale)


def beta_cdf(x, a, b):
    return betainc(a, b, 0, x, regularized=True)


def beta_law(a, b):
    def pdf(x):
        return x ** (a - 1) * (1 - x) ** (b - 1) / beta(a, b)

    if min(a, b) > 100:
        return by_pdf(pdf, 0, 1, a / (a + b), sqrt(a * b / (a + b) ** 3))
    return Exact(pdf, lambda x: (beta_cdf(x, a, b), 1 - beta_cdf(x, a, b)))


def f_law(a, b, stretch):
    law = beta_law(a, b)
    return Exact(
        lambda x: law.pdf(stretch * x / (1 + stretch * x)) * stretch / (1 + stretch * x) ** 2,
        lambda x: law.tails(stretch * x / (1 + stretch * x)),
    )


def poisson_pmf(k, mean):
    return exp(k * log(mean) - mean - loggamma(k + 1))


def poisson_mixture(mean, part):
    weights = [(poisson_pmf(j, mean), part(j)) for j in range(int(3 * mean + 70))]

    def tails(x):
        below = sum(weight * law.tails(x)[0] for weight, law in weights)
        return below, 1 - below

    return Exact(lambda x: sum(weight * law.pdf(x) for weight, law in weights), tails)


def lattice_by_integral(pmf, centre, width, upper=inf):
    """A very wide law: the sum is the integral from k + ½, but for a term in the slope."""
    smooth = by_pdf(pmf, 0, upper, centre, width)

    def tails(k):
        below = smooth.tails(k + 0.5)[0] - (pmf(k + 1) - pmf(k)) / 24
        return below, 1 - below

    return Exact(pmf, tails)


def counting(pmf, lower, upper, centre, sd):
    if sd < 1000:
        return by_pmf(pmf, lower, upper, centre)

    def precise(k):
        with mp.workdps(45):
            return pmf(k)

    return lattice_by_integral(precise, centre, sd, upper)


def student_t(df):
    def tails(x):
        with mp.workdps(400 if df < 1 else 60):
            small = beta_cdf(df / (df + x * x), df / 2, mpf(0.5)) / 2
        return (small, 1 - small) if x < 0 else (1 - small, small)

    return Exact(lambda x: (1 + x * x / df) ** (-(df + 1) / 2) / (sqrt(df) * beta(df / 2, 0.5)), tails)


def noncentral_t(df, noncentrality):
    """The series in incomplete betas, which cancels on one side and so needs its many digits."""

    def cdf(x):
        y, half, sign = x * x / (x * x + df), noncentrality**2 / 2, mpmath.sign(x)
        terms = (
            sign ** (j + 1)
            * (noncentrality / sqrt(2)) ** j
            / gamma(mpf(j) / 2 + 1)
            * beta_cdf(y, mpf(j + 1) / 2, df / 2)
            for j in range(int(6 * half + 130))
        )
        return ncdf(-noncentrality) + exp(-half) * sum(terms) / 2

    def pdf(x):
        z, square = noncentrality * x * sqrt(2 / (x * x + df)), (df + 1) / 2
        series = gamma(square) * mpmath.hyp1f1(square, 0.5, z * z / 4) + z * gamma(
            square + 0.5
        ) * mpmath.hyp1f1(square + 0.5, 1.5, z * z / 4)
        return (
            exp(-(noncentrality**2) / 2)
            * df ** (df / 2)
            / (sqrt(pi) * gamma(df / 2) * (x * x + df) ** square)
            * series
        )

    return Exact(pdf, lambda x: (below := cdf(x), 1 - below))


def triangular(lower, mode, upper):
    def cdf(x):
        if x < mode:
            return (x - lower) ** 2 / ((upper - lower) * (mode - lower))
        return 1 - (upper - x) ** 2 / ((upper - lower) * (upper - mode))

    return by_cdf(cdf, lower, upper)


def inverse_gaussian(mean, shape):
    return by_cdf(
        lambda x: (
            ncdf(sqrt(shape / x) * (x / mean - 1))
            + exp(2 * shape / mean) * ncdf(-sqrt(shape / x) * (x / mean + 1))
        ),
        0,
    )


def generalized_tail(z, shape):
    return exp(-z) if shape == 0 else (1 + shape * z) ** (-1 / shape)


def hypergeometric(successes, failures, sample_size):
    total = successes + failures
    mean = sample_size * successes / total
    return counting(
        lambda k: binomial(successes, k) * binomial(failures, sample_size - k) / binomial(total, sample_size),
        max(0, sample_size - failures),
        min(successes, sample_size),
        mean,
        sqrt(mean * failures / total * (1 - sample_size / total)),
    )


def beta_binomial(trials, a, b):
    def pmf(k):
        return binomial(trials, k) * beta(k + a, trials - k + b) / beta(a, b)

    # Too many terms for mpmath, so their ratios are multiplied out in extended precision.
    k = np.arange(int(trials), dtype=np.longdouble)
    ratios = (int(trials) - k) * (k + float(a)) / ((k + 1) * (int(trials) - k - 1 + float(b)))
    masses = float(pmf(0)) * np.cumprod(np.append(1, ratios))
    return Exact(pmf, lambda k: (float(masses[: int(k) + 1].sum()), float(masses[int(k) + 1 :].sum())))


def geometric(p, counts):
    first = int(counts == "trials")
    return by_pmf(
        lambda k: p * (1 - p) ** (k - first), first, inf, 0, lambda k: 1 - (1 - p) ** (k + 1 - first)
    )


def binomial_law(trials, p):
    return counting(
        lambda k: binomial(trials, k) * p**k * (1 - p) ** (trials - k),
        0,
        trials,
        trials * p,
        sqrt(trials * p * (1 - p)),
    )


def negative_binomial(successes, p):
    def pmf(k):
        return binomial(k + successes - 1, k) * p**successes * (1 - p) ** k

    if successes < 100:
        return by_pmf(pmf, 0, inf, 0, lambda k: 1 - beta_cdf(1 - p, k + 1, successes))
    return counting(pmf, 0, inf, successes * (1 - p) / p, sqrt(successes * (1 - p)) / p)


EXACT = {
    "bernoulli": lambda p: binomial_law(1, p),
    "beta": beta_law,
    "beta_binomial": beta_binomial,
    "binomial": binomial_law,
    "cauchy": lambda location, scale: moved(by_cdf(lambda z: 0.5 + atan(z) / pi), location, scale),
    "chi": lambda df: root_of_gamma(df / 2, sqrt(2)),
    "chi_square": lambda df: moved(gamma_law(df / 2), 0, 2),
    "discrete_uniform": lambda lower, upper: by_pmf(
        lambda k: 1 / (upper - lower + 1), lower, upper, 0, lambda k: (k - lower + 1) / (upper - lower + 1)
    ),
    "exponential": lambda scale: moved(gamma_law(1), 0, scale),
    "f": lambda df1, df2: f_law(df1 / 2, df2 / 2, df1 / df2),
    "frechet": lambda shape, location, scale: moved(by_cdf(lambda z: exp(-(z**-shape)), 0), location, scale),
    "gamma": lambda shape, scale: moved(gamma_law(shape), 0, scale),
    "generalized_extreme_value": lambda shape, location, scale: moved(
        by_cdf(lambda z: exp(-generalized_tail(z, shape))), location, scale
    ),
    "generalized_pareto": lambda shape, location, scale: moved(
        by_cdf(lambda z: 1 - generalized_tail(z, shape)), location, scale
    ),
    "geometric": geometric,
    "gompertz": lambda shape, scale: moved(by_cdf(lambda z: 1 - exp(-shape * (exp(z) - 1))), 0, scale),
    "gumbel": lambda location, scale: moved(by_cdf(lambda z: exp(-exp(-z))), location, scale),
    "half_normal": lambda scale: root_of_gamma(mpf(0.5), scale * sqrt(2)),
    "hypergeometric": hypergeometric,
    "inverse_gamma": lambda shape, scale: by_cdf(lambda x: gamma_law(shape).tails(scale / x)[1], 0),
    "inverse_gaussian": inverse_gaussian,
    "kumaraswamy": lambda a, b: by_cdf(lambda x: 1 - (1 - x**a) ** b, 0, 1),
    "laplace": lambda location, scale: moved(
        by_cdf(lambda z: exp(z) / 2 if z < 0 else 1 - exp(-z) / 2), location, scale
    ),
    "levy": lambda location, scale: moved(by_cdf(lambda z: erfc(sqrt(0.5 / z)), 0), location, scale),
    "log_logistic": lambda shape, scale: moved(by_cdf(lambda z: 1 / (1 + z**-shape), 0), 0, scale),
    "log_uniform": lambda lower, upper: by_cdf(lambda x: log(x / lower) / log(upper / lower)),
    "logarithmic": lambda p: by_pmf(
        lambda k: -(p**k) / (k * log(1 - p)),
        1,
        inf,
        0,
        lambda k: 1 + p ** (k + 1) * mpmath.lerchphi(p, 1, k + 1).real / log(1 - p),
    ),
    "logistic": lambda location, scale: moved(by_cdf(lambda z: 1 / (1 + exp(-z))), location, scale),
    "lognormal": lambda meanlog, sdlog: by_cdf(lambda x: ncdf((log(x) - meanlog) / sdlog), 0),
    "lomax": lambda shape, scale: by_cdf(lambda x: 1 - (1 + x / scale) ** -shape),
    "maxwell": lambda scale: root_of_gamma(mpf(1.5), scale * sqrt(2)),
    "nakagami": lambda shape, spread: root_of_gamma(shape, sqrt(spread / shape)),
    "negative_binomial": negative_binomial,
    "noncentral_chi_square": lambda df, noncentrality: poisson_mixture(
        noncentrality / 2, lambda j: moved(gamma_law(df / 2 + j), 0, 2)
    ),
    "noncentral_f": lambda df1, df2, noncentrality: poisson_mixture(
        noncentrality / 2, lambda j: f_law(df1 / 2 + j, df2 / 2, df1 / df2)
    ),
    "noncentral_t": noncentral_t,
    "normal": lambda mean, sd: moved(by_cdf(ncdf), mean, sd),
    "pareto": lambda shape, scale: by_cdf(lambda x: 1 - (scale / x) ** shape),
    "pert": lambda lower, mode, upper, shape: moved(
        beta_law(1 + shape * (mode - lower) / (upper - lower), 1 + shape * (upper - mode) / (upper - lower)),
        lower,
        upper - lower,
    ),
    "poisson": lambda mean: counting(lambda k: poisson_pmf(k, mean), 0, inf, mean, sqrt(mean)),
    "power": lambda shape, scale: by_cdf(lambda x: (x / scale) ** shape, 0),
    "rayleigh": lambda scale: root_of_gamma(mpf(1), scale * sqrt(2)),
    "rice": lambda distance, scale: moved(
        by_pdf(
            lambda z: z * exp(-(z * z + (distance / scale) ** 2) / 2) * besseli(0, z * distance / scale),
            0,
            distance / scale + 40,
            distance / scale + 1,
            1,
        ),
        0,
        scale,
    ),
    "skellam": lambda mean1, mean2: by_pmf(
        lambda k: (
            exp(-mean1 - mean2)
            * (mean1 / mean2) ** (k / 2)
            * besseli(abs(k), 2 * sqrt(mean1 * mean2), maxterms=10**6)
        ),
        -inf,
        inf,
        mean1 - mean2,
    ),
    "skew_normal": lambda shape, location, scale: moved(
        by_pdf(lambda z: 2 * npdf(z) * ncdf(shape * z), -40, 40, 0, 1 / sqrt(1 + shape**2)), location, scale
    ),
    "student_t": student_t,
    "triangular": triangular,
    "uniform": lambda lower, upper: by_cdf(lambda x: (x - lower) / (upper - lower)),
    "von_mises": lambda mean, kappa: moved(
        by_pdf(
            lambda z: exp(kappa * cos(z)) / (2 * pi * besseli(0, kappa)),
            -math.pi,
            math.pi,
            0,
            1 / sqrt(1 + kappa),
        ),
        mean,
        1,
    ),
    "weibull": lambda shape, scale: by_cdf(lambda x: 1 - exp(-((x / scale) ** shape)), 0),
    "zipf": lambda exponent: by_pmf(
        lambda k: k**-exponent / zeta(exponent),
        1,
        inf,
        0,
        lambda k: 1 - zeta(exponent, k + 1) / zeta(exponent),
    ),
}
