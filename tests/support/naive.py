"""The catalogue's laws as people type them, with no care for rounding.

Each has the ranges of its constants, its parameters and bounds in those, and its formulas.
"""

import math
from typing import NamedTuple

import numpy as np

REAL, SCALE, SHAPE, DF, CHANCE = (-50.0, 50.0), (0.01, 100.0), (0.3, 40.0), (0.8, 60.0), (0.01, 0.95)
COUNT = (2, 3000)


class Naive(NamedTuple):
    constants: dict
    params: dict
    formulas: str  # one for each line
    lower: object = None
    upper: object = None


def _scaled(formulas, lower=None, first="location", second="scale"):
    return Naive({"m": REAL, "s": SCALE}, {first: "m", second: "s"}, formulas, lower)


def _shaped(formulas, lower=0, shapes=SHAPE):
    return Naive({"a": shapes, "s": SCALE}, {"shape": "a", "scale": "s"}, formulas, lower)


NAIVE = {
    "normal": _scaled(
        """pdf exp(-(x-m)^2/(2s^2))/sqrt(2pi s^2)
        pdf exp(-x^2/(2s^2) + m x/s^2)
        logpdf -(x^2 - 2m x + m^2)/(2s^2)
        cdf (1 + erf((x-m)/(s sqrt(2))))/2
        cdf 1 - pnorm((m-x)/s)
        quantile m + s sqrt(2) erfinv(2u-1)
        quantile m - s qnorm(1-u)""",
        first="mean",
        second="sd",
    ),
    "cauchy": _scaled(
        """pdf s/(pi (s^2 + x^2 - 2m x + m^2))
        cdf 1/2 + atan((x-m)/s)/pi
        quantile m + s tan(pi (u - 1/2))
        quantile qcauchy(u, m, s)"""
    ),
    "logistic": _scaled(
        """pdf exp((x-m)/s)/(1 + exp((x-m)/s))^2
        pdf 1 - tanh((x-m)/(2s))^2
        cdf exp((x-m)/s)/(1 + exp((x-m)/s))
        cdf 1/2 + tanh((x-m)/(2s))/2
        quantile m + 2s atanh(2u-1)
        quantile m - s log(1/u - 1)"""
    ),
    "laplace": _scaled(
        """pdf exp(-|x-m|/s)
        cdf 1/2 + sign(x-m)(1 - exp(-|x-m|/s))/2
        cdf if (x < m) exp((x-m)/s)/2 else 1 - exp(-(x-m)/s)/2
        quantile m - s sign(u-0.5) log(1 - 2|u-0.5|)"""
    ),
    "gumbel": _scaled(
        """pdf exp(-(x-m)/s) exp(-exp(-(x-m)/s))/s
        cdf exp(-exp(-(x-m)/s))
        quantile m - s log(log(1/u))"""
    ),
    "levy": _scaled(
        """pdf sqrt(s/(2pi)) exp(-s/(2(x-m)))/(x-m)^1.5
        cdf 2 - 2pnorm(sqrt(s/(x-m)))
        quantile m + s/qnorm(1 - u/2)^2""",
        lower="m",
    ),
    "exponential": Naive(
        {"r": SCALE},
        {"rate": "r"},
        """pdf r e^(-r x)
        cdf (exp(r x) - 1)/exp(r x)
        quantile log(1/(1-u))/r""",
        0,
    ),
    "half_normal": Naive(
        {"s": SCALE},
        {"scale": "s"},
        """pdf 2dnorm(x, 0, s)
        cdf 2pnorm(x/s) - 1
        cdf pnorm(x/s) - pnorm(-x/s)
        quantile s qnorm((1+u)/2)""",
        0,
    ),
    "maxwell": Naive(
        {"s": SCALE},
        {"scale": "s"},
        """pdf x^2 exp(-x^2/(2s^2))
        cdf erf(x/(s sqrt(2))) - sqrt(2/pi) x exp(-x^2/(2s^2))/s
        quantile s sqrt(qchisq(u, 3))""",
        0,
    ),
    "gamma": _shaped(
        """pdf x^(a-1) exp(-x/s)/(gamma(a) s^a)
        logpdf (a-1) log(x) - x/s
        cdf pgamma(x, a, scale = s)
        quantile qgamma(u, a, 1/s)""",
        shapes=(0.2, 3000.0),
    ),
    "inverse_gamma": _shaped(
        """pdf s^a/gamma(a) (1/x)^(a+1) exp(-s/x)
        cdf 1 - pgamma(s/x, a)
        quantile s/qgamma(1-u, a)"""
    ),
    "weibull": _shaped(
        """pdf (a/s) (x/s)^(a-1) exp(-(x/s)^a)
        cdf 1 - 1/exp((x/s)^a)
        quantile s (log(1/(1-u)))^(1/a)"""
    ),
    "frechet": _shaped(
        """pdf (x/s)^(-1-a) exp(-(x/s)^-a)
        cdf exp(-(s/x)^a)
        quantile s/(log(1/u))^(1/a)"""
    ),
    "pareto": _shaped(
        """pdf a s^a/x^(a+1)
        cdf (x^a - s^a)/x^a
        quantile s/(1-u)^(1/a)""",
        lower="s",
    ),
    "lomax": _shaped(
        """pdf a s^a/(x+s)^(a+1)
        cdf 1 - (s/(s+x))^a
        quantile s ((1-u)^(-1/a) - 1)"""
    ),
    "log_logistic": _shaped(
        """pdf (x/s)^(a-1)/(1 + (x/s)^a)^2
        cdf x^a/(s^a + x^a)
        cdf 1 - 1/(1 + (x/s)^a)
        quantile s (1/(1-u) - 1)^(1/a)"""
    ),
    "gompertz": _shaped(
        """pdf exp(a + x/s - a exp(x/s))
        cdf 1 - exp(-a (exp(x/s) - 1))
        quantile s log(1 - log(1-u)/a)"""
    ),
    "lognormal": Naive(
        {"m": (-5.0, 5.0), "s": (0.05, 3.0)},
        {"meanlog": "m", "sdlog": "s"},
        """pdf exp(-(log(x)-m)^2/(2s^2))/x
        cdf 1/2 + erf((log(x)-m)/(s sqrt(2)))/2
        quantile exp(m + s qnorm(u))""",
        0,
    ),
    "inverse_gaussian": Naive(
        {"m": (0.1, 10.0), "s": (0.1, 100.0)},
        {"mean": "m", "shape": "s"},
        """pdf sqrt(s/(2pi x^3)) exp(-s (x-m)^2/(2m^2 x))
        cdf pnorm(sqrt(s/x) (x/m - 1)) + exp(2s/m) pnorm(-sqrt(s/x) (x/m + 1))""",
        0,
    ),
    "beta": Naive(
        {"a": (0.2, 1e6), "b": (0.2, 1e6)},
        {"a": "a", "b": "b"},
        """pdf x^(a-1) (1-x)^(b-1)
        pdf gamma(a+b)/(gamma(a) gamma(b)) x^(a-1) (1-x)^(b-1)
        cdf pbeta(x, a, b)
        quantile qbeta(u, a, b)""",
        0,
        1,
    ),
    "kumaraswamy": Naive(
        {"a": SHAPE, "b": SHAPE},
        {"a": "a", "b": "b"},
        """pdf a b x^(a-1) (1-x^a)^(b-1)
        cdf 1 - (1-x^a)^b
        quantile (1 - (1-u)^(1/b))^(1/a)""",
        0,
        1,
    ),
    "student_t": Naive(
        {"v": (0.8, 1e7)},
        {"df": "v"},
        """pdf gamma((v+1)/2)/(sqrt(v pi) gamma(v/2)) (1 + x^2/v)^(-(v+1)/2)
        pdf (v/(v + x^2))^((v+1)/2)
        cdf pt(x, v)
        quantile qt(u, v)""",
    ),
    "f": Naive(
        {"a": DF, "b": DF},
        {"df1": "a", "df2": "b"},
        """pdf sqrt((a x)^a b^b/(a x + b)^(a+b))/(x beta(a/2, b/2))
        cdf pbeta(a x/(a x + b), a/2, b/2)
        quantile qf(u, a, b)""",
        0,
    ),
    "rice": Naive(
        {"v": (0.1, 30.0), "s": (0.3, 10.0)},
        {"distance": "v", "scale": "s"},
        "pdf x/s^2 exp(-(x^2+v^2)/(2s^2)) besseli(x v/s^2, 0)",
        0,
    ),
    "skew_normal": Naive(
        {"a": REAL},
        {"shape": "a"},
        """pdf 2dnorm(x) pnorm(a x)
        pdf exp(-x^2/2) (1 + erf(a x/sqrt(2)))""",
    ),
    "von_mises": Naive(
        {"c": (0.01, 1e5)}, {"kappa": "c"}, "pdf exp(c cos(x))/(2pi besseli(c, 0))", "-pi", "pi"
    ),
    "binomial": Naive(
        {"n": COUNT, "p": CHANCE},
        {"trials": "n", "p": "p"},
        """pmf n!/(k! (n-k)!) p^k (1-p)^(n-k)
        pmf pbinom(k, n, p) - pbinom(k-1, n, p)
        cdf pbinom(x, n, p)""",
        0,
        "n",
    ),
    "poisson": Naive(
        {"m": (0.05, 1e7)},
        {"mean": "m"},
        """pmf exp(-m) m^k/k!
        logpmf k log(m) - lgamma(k+1)
        pmf dpois(k, m)""",
        0,
    ),
    "negative_binomial": Naive(
        {"r": SHAPE, "p": CHANCE},
        {"successes": "r", "p": "p"},
        """pmf gamma(k+r)/(k! gamma(r)) p^r (1-p)^k
        pmf choose(k+r-1, k) (1-p)^k""",
        0,
    ),
    "beta_binomial": Naive(
        {"n": COUNT, "a": SHAPE, "b": SHAPE},
        {"trials": "n", "a": "a", "b": "b"},
        "pmf choose(n, k) beta(k+a, n-k+b)/beta(a, b)",
        0,
        "n",
    ),
    "logarithmic": Naive({"p": CHANCE}, {"p": "p"}, "pmf -p^k/(k log(1-p))", 1),
    "zipf": Naive({"a": (1.6, 8.0)}, {"exponent": "a"}, "pmf 1/(k^a zeta(a))", 1),
}


def at_random(law, rng):
    """The named law's parameters, and those of `custom` for each formula."""

    def pick(low, high):
        value = rng.uniform(low, high) if low < 0 else math.exp(rng.uniform(*np.log([low, high])))
        return round(value) if isinstance(low, int) else float(f"{value:.3g}")

    naive = NAIVE[law]
    constants = {name: pick(*span) for name, span in naive.constants.items()}
    typed = []
    for line in naive.formulas.splitlines():
        form, formula = line.split(maxsplit=1)
        bounds = {} if form == "quantile" else {"lower": naive.lower, "upper": naive.upper}
        typed.append({form: formula, "constants": constants} | bounds)
    return {name: constants[letter] for name, letter in naive.params.items()}, typed
