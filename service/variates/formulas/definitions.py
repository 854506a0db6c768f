"""Functions that are defined in the language itself: above all, the laws of R, scipy, MATLAB and Excel.

A call is replaced by its definition, so any argument may vary, and all that serves a formula serves these.
"""

from typing import NamedTuple

from variates.formulas.r_families import R_FAMILIES


class Family(NamedTuple):
    """A law in standard form. Its formulas take the point or probability z, and the shapes a, b and c."""

    valid: str
    density: str
    below: str
    above: str
    quantile: str
    is_discrete: bool = False


def _positive(valid: str, density: str, below: str, above: str, quantile: str) -> Family:
    tails = f"ifelse(z > 0, {below}, 0)", f"ifelse(z > 0, {above}, 1)"
    return Family(valid, f"ifelse(z >= 0, {density}, 0)", *tails, quantile)


def _counts(valid: str, first: str, last: str, mass: str, below: str, above: str, quantile: str) -> Family:
    inside = f"{first} <= z <= {last} and floor(z) == z"
    tails = (
        f"ifelse(z < {first}, {start}, ifelse(z >= {last}, {1 - start}, {tail.replace('z', 'floor(z)')}))"
        for start, tail in enumerate((below, above))
    )
    return Family(valid, f"ifelse({inside}, {mass}, 0)", next(tails), next(tails), quantile, is_discrete=True)


NORMAL = Family("1", "dnorm(z)", "pnorm(z)", "pnorm(-z)", "qnorm(z)")
LOGNORMAL = _positive(
    "b > 0",
    "ifelse(z > 0, dnorm((log(z) - a)/b)/(b*z), 0)",
    "pnorm((log(z) - a)/b)",
    "pnorm((a - log(z))/b)",
    "exp(a + b*qnorm(z))",
)
UNIFORM = Family("1", "0 <= z <= 1", "min(max(z, 0), 1)", "min(max(1 - z, 0), 1)", "z")
EXPONENTIAL = _positive("1", "exp(-z)", "1 - exp(-z)", "exp(-z)", "-log(1 - z)")
WEIBULL = _positive("a > 0", "a*z^(a - 1)*exp(-z^a)", "1 - exp(-z^a)", "exp(-z^a)", "(-log(1 - z))^(1/a)")
GAMMA = _positive(
    "a > 0", "z^(a - 1)*exp(-z)/gamma(a)", "_gamma_below(z, a)", "_gamma_above(z, a)", "_gamma_quantile(z, a)"
)
BETA = Family(
    "a > 0 and b > 0",
    "ifelse(0 <= z <= 1, z^(a - 1)*(1 - z)^(b - 1)/beta(a, b), 0)",
    "_beta_below(min(max(z, 0), 1), a, b)",
    "_beta_above(min(max(z, 0), 1), a, b)",
    "_beta_quantile(z, a, b)",
)
STUDENT = Family(
    "a > 0",
    "exp(-(a + 1)/2*log(1 + z^2/a))/(sqrt(a)*beta(a/2, 0.5))",
    "_t_below(z, a)",
    "_t_below(-z, a)",
    "_t_quantile(z, a)",
)
FISHER = _positive(
    "a > 0 and b > 0",
    "(a/b)^(a/2)*z^(a/2 - 1)*exp(-(a + b)/2*log(1 + a*z/b))/beta(a/2, b/2)",
    "_beta_below(1/(1 + b/(a*z)), a/2, b/2)",
    "_beta_below(1/(1 + a*z/b), b/2, a/2)",
    "b/a*_beta_quantile(z, a/2, b/2)/_beta_quantile(1 - z, b/2, a/2)",
)
CAUCHY = Family(
    "1",
    "1/(pi*(1 + z^2))",
    "ifelse(z < -1, atan(-1/z)/pi, 0.5 + atan(z)/pi)",
    "ifelse(z > 1, atan(1/z)/pi, 0.5 - atan(z)/pi)",
    "ifelse(z < 0.5, -1/tan(pi*z), ifelse(z > 0.5, 1/tan(pi*(1 - z)), 0))",
)
LOGISTIC = Family("1", "sech(z/2)^2/4", "1/(1 + exp(-z))", "1/(1 + exp(z))", "log(z/(1 - z))")
LAPLACE = Family(
    "1",
    "exp(-abs(z))/2",
    "ifelse(z < 0, exp(z)/2, 1 - exp(-z)/2)",
    "ifelse(z > 0, exp(-z)/2, 1 - exp(z)/2)",
    "ifelse(z < 0.5, log(2*z), -log(2*(1 - z)))",
)
BINOMIAL = _counts(
    "a >= 0 and 0 <= b <= 1",
    "0",
    "a",
    "choose(a, z)*b^z*(1 - b)^(a - z)",
    "_beta_above(b, z + 1, a - z)",
    "_beta_below(b, z + 1, a - z)",
    "_binomial_quantile(z, a, b)",
)
POISSON = _counts(
    "a >= 0",
    "0",
    "inf",
    "a^z*exp(-a)/z!",
    "_gamma_above(a, z + 1)",
    "_gamma_below(a, z + 1)",
    "_poisson_quantile(z, a)",
)
FAILURES = _counts(
    "a > 0 and 0 <= b <= 1",
    "0",
    "inf",
    "b^a*(1 - b)^z/((z + a)*beta(a, z + 1))",
    "_beta_below(b, a, z + 1)",
    "_beta_above(b, a, z + 1)",
    "_failures_quantile(z, a, b)",
)
HYPERGEOMETRIC = _counts(
    "a >= 0 and b >= 0 and 0 <= c <= a + b",
    "max(0, c - b)",
    "min(a, c)",
    "choose(a, z)*choose(b, c - z)/choose(a + b, c)",
    "_urn_below(z, a, b, c)",
    "_urn_below(c - z - 1, b, a, c)",
    "_urn_quantile(z, a, b, c)",
)


class Parametrisation(NamedTuple):
    """A family under one language's parameters. A default may use the other parameters."""

    family: Family
    parameters: str
    shapes: str = ""
    location: str = ""
    scale: str = ""


class Definition(NamedTuple):
    parameters: str
    formula: str = ""
    law: Parametrisation | None = (
        None  # then `formula` names a field of its family, or is "isf" or "log " and one of them
    )


_R_FORMS: dict[str, tuple[Family, *tuple[str, ...]]] = {
    "norm": (NORMAL, "", "mean", "sd"),
    "lnorm": (LOGNORMAL, "meanlog sdlog"),
    "unif": (UNIFORM, "", "min", "max-min"),
    "exp": (EXPONENTIAL, "", "", "1/rate"),
    "weibull": (WEIBULL, "shape", "", "scale"),
    "gamma": (GAMMA, "shape", "", "scale"),
    "chisq": (GAMMA, "df/2", "", "2"),
    "beta": (BETA, "shape1 shape2"),
    "t": (STUDENT, "df"),
    "f": (FISHER, "df1 df2"),
    "cauchy": (CAUCHY, "", "location", "scale"),
    "logis": (LOGISTIC, "", "location", "scale"),
    "binom": (BINOMIAL, "size prob"),
    "pois": (POISSON, "lambda"),
    "geom": (FAILURES, "1 prob"),
    "nbinom": (FAILURES, "size prob"),
    "hyper": (HYPERGEOMETRIC, "m n k"),
}
_R = {
    name: Parametrisation(form[0], R_FAMILIES[name].signature, *form[1:]) for name, form in _R_FORMS.items()
}


def _scipy(
    family: Family, parameters: str = "", shapes: str = "", shift: str = "", stretch: str = ""
) -> Parametrisation:
    scale = "" if family.is_discrete else stretch + "scale"
    return Parametrisation(
        family, f"{parameters} loc=0{' scale=1' * bool(scale)}", shapes or parameters, "loc" + shift, scale
    )


_SCIPY = {
    "norm": _scipy(NORMAL),
    "lognorm": _scipy(LOGNORMAL, "s", "0 s"),
    "uniform": _scipy(UNIFORM),
    "expon": _scipy(EXPONENTIAL),
    "weibull_min": _scipy(WEIBULL, "c"),
    "gamma": _scipy(GAMMA, "a"),
    "chi2": _scipy(GAMMA, "df", "df/2", stretch="2*"),
    "beta": _scipy(BETA, "a b"),
    "t": _scipy(STUDENT, "df"),
    "f": _scipy(FISHER, "dfn dfd"),
    "cauchy": _scipy(CAUCHY),
    "logistic": _scipy(LOGISTIC),
    "laplace": _scipy(LAPLACE),
    "binom": _scipy(BINOMIAL, "n p"),
    "poisson": _scipy(POISSON, "mu"),
    "geom": _scipy(FAILURES, "p", "1 p", shift="+1"),
    "nbinom": _scipy(FAILURES, "n p"),
}
_SCIPY_METHODS = {
    "pdf": "density", "pmf": "density", "cdf": "below", "sf": "above", "ppf": "quantile", "isf": "isf",
    "logpdf": "log density", "logpmf": "log density", "logcdf": "log below", "logsf": "log above",
}  # fmt: skip
_GAMMA_BY_SCALE = Parametrisation(GAMMA, "a b=1", "a", scale="b")
_MATLAB = {
    "norm": _R["norm"], "logn": _R["lnorm"], "unif": _R["unif"],
    "exp": Parametrisation(EXPONENTIAL, "mu=1", scale="mu"),
    "wbl": Parametrisation(WEIBULL, "a=1 b=1", "b", scale="a"), "gam": _GAMMA_BY_SCALE, "chi2": _R["chisq"],
    "beta": _R["beta"], "t": _R["t"], "f": _R["f"], "bino": _R["binom"], "poiss": _R["pois"],
    "geo": _R["geom"], "nbin": Parametrisation(FAILURES, "r p", "r p"),
}  # fmt: skip
_EXCEL = {
    "norm": _R["norm"], "norm.s": Parametrisation(NORMAL, ""), "lognorm": _R["lnorm"], "expon": _R["exp"],
    "weibull": _R["weibull"], "gamma": _GAMMA_BY_SCALE, "chisq": _R["chisq"], "beta": _R["beta"],
    "t": _R["t"], "f": _R["f"], "binom": _R["binom"], "poisson": _R["pois"],
}  # fmt: skip


def _of_laws() -> dict[str, Definition]:
    found = {}
    for name, law in _R.items():
        found[f"d{name}"] = Definition(f"x {law.parameters} log=0", "density", law)
        found[f"p{name}"] = Definition(f"q {law.parameters} lower.tail=1 log.p=0", "below", law)
        found[f"q{name}"] = Definition(f"p {law.parameters} lower.tail=1 log.p=0", "quantile", law)
    for name, law in _SCIPY.items():
        for method, formula in _SCIPY_METHODS.items():
            point = "q" if formula in ("quantile", "isf") else "k" if law.family.is_discrete else "x"
            found[f"{name}.{method}"] = Definition(f"{point} {law.parameters}", formula, law)
    for name, law in _MATLAB.items():
        for ending, formula in (("pdf", "density"), ("cdf", "below"), ("inv", "quantile")):
            found[name + ending] = Definition(f"x {law.parameters}", formula, law)
    for name, law in _EXCEL.items():
        parameters = law.parameters.replace(" ncp", "")
        found[f"{name}.dist"] = Definition(f"x {parameters} cumulative", "density", law)
        if name in ("chisq", "t", "f"):
            found[f"{name}.dist.rt"] = Definition(f"x {parameters}", "above", law)
        if not law.family.is_discrete:
            found[f"{name}.inv"] = Definition(f"x {parameters}", "quantile", law)
    del found["tinv"], found["finv"]  # Excel's functions of these names take other tails
    return found | {"normdist": found["norm.dist"]}


_SHORTHANDS = {
    "square": Definition("x", "x^2"),
    "hypot": Definition("x y", "sqrt(x^2 + y^2)"),
    "trunc": Definition("x", "sign(x)*floor(abs(x))"),
    "clip": Definition("x lower upper", "min(max(x, lower), upper)"),
    "heaviside": Definition("x middle=0.5", "ifelse(x == 0, middle, x > 0)"),
    "coth": Definition("x", "1/tanh(x)"),
    "csch": Definition("x", "1/sinh(x)"),
    "logit": Definition("p", "log(p/(1 - p))"),
    "expit": Definition("x", "1/(1 + exp(-x))"),
    "lfactorial": Definition("x", "lgamma(x + 1)"),
    "lchoose": Definition("n k", "log(choose(n, k))"),
    "logaddexp": Definition("x y", "log(exp(x) + exp(y))"),
    "i0": Definition("x", "besseli(x, 0)"),
    "iv": Definition("v z", "besseli(z, v)"),
    "kv": Definition("v z", "besselk(z, v)"),
}
DEFINED = _SHORTHANDS | _of_laws()
