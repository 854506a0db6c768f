"""The laws of `scipy.stats` that may be asked for, each with ordinary values of its shapes, in scipy's order.

They are listed so that a name can be read without importing scipy.stats, which is slow. A test holds the
list to scipy's own.
"""

from variates.arrays import Json

# fmt: off
CONTINUOUS: dict[str, Json] = {
    "alpha": {"a": 3}, "anglit": {}, "arcsine": {}, "argus": {"chi": 1.5}, "beta": {"a": 2, "b": 5},
    "betaprime": {"a": 3, "b": 7}, "bradford": {"c": 2}, "burr": {"c": 6, "d": 2}, "burr12": {"c": 3, "d": 2},
    "cauchy": {}, "chi": {"df": 4}, "chi2": {"df": 5}, "cosine": {}, "crystalball": {"beta": 1.5, "m": 7},
    "dgamma": {"a": 2}, "dpareto_lognorm": {"u": 0, "s": 0.5, "a": 5, "b": 2}, "dweibull": {"c": 1.5},
    "erlang": {"a": 3}, "expon": {}, "exponnorm": {"K": 2}, "exponpow": {"b": 2},
    "exponweib": {"a": 2, "c": 1.5}, "f": {"dfn": 5, "dfd": 12}, "fatiguelife": {"c": 0.5}, "fisk": {"c": 5},
    "foldcauchy": {"c": 2}, "foldnorm": {"c": 1.5}, "gamma": {"a": 2.5},
    "gausshyper": {"a": 2, "b": 3, "c": 1.5, "z": 0.5}, "genexpon": {"a": 1, "b": 2, "c": 3},
    "genextreme": {"c": -0.15}, "gengamma": {"a": 3, "c": 1.5}, "genhalflogistic": {"c": 0.5},
    "genhyperbolic": {"p": 1, "a": 2, "b": 0.5}, "geninvgauss": {"p": 1.5, "b": 2}, "genlogistic": {"c": 2},
    "gennorm": {"beta": 1.5}, "genpareto": {"c": 0.15}, "gibrat": {}, "gompertz": {"c": 0.5}, "gumbel_l": {},
    "gumbel_r": {}, "halfcauchy": {}, "halfgennorm": {"beta": 1.5}, "halflogistic": {}, "halfnorm": {},
    "hypsecant": {}, "invgamma": {"a": 6}, "invgauss": {"mu": 0.5}, "invweibull": {"c": 5},
    "irwinhall": {"n": 4}, "jf_skew_t": {"a": 6, "b": 3}, "johnsonsb": {"a": 1, "b": 2},
    "johnsonsu": {"a": 1, "b": 2}, "kappa3": {"a": 5}, "kappa4": {"h": 0.2, "k": 0.1}, "ksone": {"n": 20},
    "kstwo": {"n": 20}, "kstwobign": {}, "landau": {}, "laplace": {}, "laplace_asymmetric": {"kappa": 1.5},
    "levy": {}, "levy_l": {}, "levy_stable": {"alpha": 1.5, "beta": 0.5}, "loggamma": {"c": 2},
    "logistic": {}, "loglaplace": {"c": 5}, "lognorm": {"s": 0.5}, "loguniform": {"a": 1, "b": 100},
    "lomax": {"c": 5}, "maxwell": {}, "mielke": {"k": 3, "s": 5}, "moyal": {}, "nakagami": {"nu": 2},
    "ncf": {"dfn": 4, "dfd": 20, "nc": 3}, "nct": {"df": 8, "nc": 1.5}, "ncx2": {"df": 3, "nc": 2},
    "norm": {}, "norminvgauss": {"a": 2, "b": 1}, "pareto": {"b": 5}, "pearson3": {"skew": 0.8},
    "powerlaw": {"a": 3}, "powerlognorm": {"c": 2, "s": 0.5}, "powernorm": {"c": 3}, "rayleigh": {},
    "rdist": {"c": 3}, "recipinvgauss": {"mu": 0.5}, "reciprocal": {"a": 1, "b": 100},
    "rel_breitwigner": {"rho": 10}, "rice": {"b": 2}, "semicircular": {}, "skewcauchy": {"a": 0.3},
    "skewnorm": {"a": 3}, "studentized_range": {"k": 4, "df": 12}, "t": {"df": 5},
    "trapezoid": {"c": 0.25, "d": 0.6}, "triang": {"c": 0.3}, "truncexpon": {"b": 3},
    "truncnorm": {"a": -1, "b": 2}, "truncpareto": {"b": 2, "c": 10},
    "truncweibull_min": {"c": 2, "a": 0.5, "b": 2}, "tukeylambda": {"lam": 0.14}, "uniform": {},
    "vonmises": {"kappa": 2}, "vonmises_line": {"kappa": 2}, "wald": {}, "weibull_max": {"c": 2},
    "weibull_min": {"c": 1.5}, "wrapcauchy": {"c": 0.4},
}
DISCRETE: dict[str, Json] = {
    "bernoulli": {"p": 0.3}, "betabinom": {"n": 20, "a": 2, "b": 3}, "betanbinom": {"n": 4, "a": 7, "b": 3},
    "binom": {"n": 20, "p": 0.3}, "boltzmann": {"lambda_": 0.5, "N": 10}, "dlaplace": {"a": 0.5},
    "geom": {"p": 0.3}, "hypergeom": {"M": 50, "n": 20, "N": 10}, "logser": {"p": 0.7},
    "nbinom": {"n": 5, "p": 0.4}, "nchypergeom_fisher": {"M": 50, "n": 20, "N": 10, "odds": 2},
    "nchypergeom_wallenius": {"M": 50, "n": 20, "N": 10, "odds": 2}, "nhypergeom": {"M": 30, "n": 10, "r": 5},
    "planck": {"lambda_": 0.5}, "poisson": {"mu": 4}, "poisson_binom": {"p": [0.2, 0.5, 0.9]},
    "randint": {"low": 1, "high": 7}, "skellam": {"mu1": 4, "mu2": 2.5}, "yulesimon": {"alpha": 5},
    "zipf": {"a": 2.5}, "zipfian": {"a": 1.1, "n": 50},
}
# fmt: on
SHAPES = dict(sorted((CONTINUOUS | DISCRETE).items()))

# One call into scipy cannot be stopped, and past these sizes a single one takes seconds.
LARGEST_SHAPE = 1e12
LARGEST_SHAPES = {
    "irwinhall": 300,
    "ksone": 2000,
    "kstwo": 1e4,
    "nchypergeom_fisher": 1e6,
    "nchypergeom_wallenius": 1e6,
}
LONGEST_LIST = 1000
# Rough costs of one density, where they are far above the usual.
NANOSECONDS = {
    "irwinhall": 40_000,
    "tukeylambda": 2000,
    "nchypergeom_fisher": 5000,
    "nchypergeom_wallenius": 20_000,
}
