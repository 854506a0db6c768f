"""Every operation of the language: its values, its derivatives, and its logarithm where it can overflow."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from variates.arrays import Array, ArrayFunction, Numeric
from variates.formulas import probabilities
from variates.methods.portable import HALF_LOG_TWO_PI


class Signed(NamedTuple):
    """An operand as a double, and as the log of its size, which survives where the double is 0 or ∞."""

    value: Array
    log: Array

    @property
    def sign(self) -> Array:
        return np.copysign(1.0, self.value)


LogRule: TypeAlias = Callable[..., tuple[Numeric, Numeric]]


class Operation(NamedTuple):
    apply: Callable[..., Array]
    # One formula for each argument, in the variables a, b, c. None where the language cannot write it.
    partials: tuple[str | None, ...]
    in_logs: LogRule | None = None  # from `Signed` operands to the result's sign and log
    nanoseconds: float = 15.0


def _times(a: Array, b: Array) -> Array:
    product = np.asarray(a * b)
    # An indicator's 0 wins, so that (x > 0) * log(x) means what its writer meant.
    return np.where((a == 0) | (b == 0), 0.0, product) if np.isnan(product).any() else product


def _log_times(a: Signed, b: Signed) -> tuple[Array, Array]:
    return a.sign * b.sign, np.where((a.log == -np.inf) | (b.log == -np.inf), -np.inf, a.log + b.log)


def _log_plus(a: Signed, b: Signed) -> tuple[Array, Array]:
    larger, gap = np.maximum(a.log, b.log), np.where(a.log == b.log, 0.0, -np.abs(a.log - b.log))
    change = np.where(a.sign == b.sign, np.log1p(np.exp(gap)), np.log(-np.expm1(gap)))
    return np.where(a.log >= b.log, a.sign, b.sign), larger + change


def _log_power(a: Signed, b: Signed) -> tuple[Array, Array]:
    sign = np.power(np.where(a.log == -np.inf, 1.0, a.sign), b.value)
    return sign, np.where((b.value == 0) | (a.log == 0), 0.0, b.value * a.log) + 0 * sign


def _choose(n: Array, k: Array) -> Array:
    """For a huge k, scipy gives noise where there is no way to choose."""
    none = (n >= 0) & (n % 1 == 0) & (k % 1 == 0) & ((k < 0) | (k > n))
    ways = np.where(none, 0.0, special.binom(n, k))
    if np.any(n < 0):  # scipy meets the poles of the gamma function there
        ways = np.where(
            (n < 0) & (k % 1 == 0), np.where(k < 0, 0.0, (1 - k % 2 * 2) * special.binom(k - n - 1, k)), ways
        )
    return ways


def _log_choose(n: Signed, k: Signed) -> tuple[Array, Array]:
    plain, ordinary = _choose(n.value, k.value), (k.value >= 0) & (n.value >= k.value)
    logs = -np.log1p(n.value) - special.betaln(n.value - k.value + 1, k.value + 1)
    return np.where(ordinary, 1.0, np.copysign(1.0, plain)), np.where(ordinary, logs, np.log(np.abs(plain)))


def _log_picked(first: Array, a: Signed, b: Signed) -> tuple[Array, Array]:
    return np.where(first, a.sign, b.sign), np.where(first, a.log, b.log)


def _log_ifelse(test: Signed, a: Signed, b: Signed) -> tuple[Array, Array]:
    sign, log = _log_picked(test.value != 0, a, b)
    return sign, np.where(np.isnan(test.value), np.nan, log)


def _exceeds(a: Signed, b: Signed) -> Array:
    return np.asarray(np.where(a.sign == b.sign, a.sign * (a.log - b.log) > 0, a.sign > 0))


def _log_cosh(a: Signed) -> Array:
    return np.asarray(np.logaddexp(a.value, -a.value) - math.log(2))


def _log_besseli(x: Signed, order: Signed) -> Array:
    """scipy gives NaN where either passes 10^9. The leading term of an expansion is ample there."""
    scaled = np.where(
        x.log > 20, -HALF_LOG_TWO_PI - x.log / 2, np.log(np.abs(special.ive(order.value, x.value)))
    )
    first_term = order.value * (x.log - math.log(2)) - special.gammaln(order.value + 1)
    return np.where((order.value > 1e8) & (x.log < 10), first_term, np.abs(x.value) + scaled)


def _log_besselk(x: Signed, order: Signed) -> tuple[float, Array]:
    """Where scipy overflows or gives up, the leading term of the expansion is ample."""
    size, scaled = np.abs(order.value), special.kve(order.value, x.value)
    near = special.gammaln(size) + (size - 1) * math.log(2) - size * x.log
    near = np.where(x.value * x.value < 1e-16 * size, near, np.inf)
    logs = np.where(x.log > 20, (math.log(math.pi / 2) - x.log) / 2, np.log(scaled))
    return 1.0, np.where(scaled == np.inf, near, logs - x.value)


def _positive(a: Signed, logs: Array) -> tuple[float, Array]:
    return 1.0, np.where((a.sign < 0) & (a.log > -np.inf), np.nan, logs)


def _test(compare: Callable[[Array, Array], Array]) -> Operation:
    return Operation(lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, compare(a, b)), ("0", "0"))


def _round_trip(a: Signed, function: ArrayFunction) -> tuple[Array, Array]:
    """For functions that equal their argument when it is tiny."""
    value = function(a.value)
    return np.copysign(1.0, value), np.where(np.abs(a.value) < 1e-100, a.log, np.log(np.abs(value)))


OPERATORS = {
    "+": Operation(np.add, ("1", "1"), _log_plus),
    "-": Operation(np.subtract, ("1", "-1"), lambda a, b: _log_plus(a, Signed(-b.value, b.log))),
    "*": Operation(_times, ("b", "a"), _log_times),
    "/": Operation(np.divide, ("1/b", "-a/b/b"), lambda a, b: (a.sign * b.sign, a.log - b.log)),
    "^": Operation(np.power, ("b*a^(b-1)", "a^b*log(a)"), _log_power),
    "negate": Operation(np.negative, ("-1",), lambda a: (-a.sign, a.log)),
    "<": _test(np.less),
    "<=": _test(np.less_equal),
    ">": _test(np.greater),
    ">=": _test(np.greater_equal),
    "==": _test(np.equal),
    "!=": _test(np.not_equal),
    "&": Operation(lambda a, b: _times(np.abs(np.sign(a)), np.abs(np.sign(b))), ("0", "0")),
    "|": Operation(lambda a, b: 1 - _times(1 - np.abs(np.sign(a)), 1 - np.abs(np.sign(b))), ("0", "0")),
    "!": Operation(lambda a: 1 - np.abs(np.sign(a)), ("0",)),
}

FUNCTIONS = {
    "exp": Operation(np.exp, ("exp(a)",), lambda a: (1.0, a.value)),
    "expm1": Operation(
        np.expm1,
        ("exp(a)",),
        lambda a: (a.sign, np.where(a.value > 100, a.value, _round_trip(a, np.expm1)[1])),
    ),
    "log": Operation(
        np.log, ("1/a",), lambda a: (np.copysign(1.0, a.log), _positive(a, np.log(np.abs(a.log)))[1])
    ),
    "log1p": Operation(
        np.log1p,
        ("1/(1+a)",),
        lambda a: (a.sign, np.where(a.value > 1e100, np.log(a.log), _round_trip(a, np.log1p)[1])),
    ),
    "log2": Operation(np.log2, ("1/(a*log(2))",)),
    "log10": Operation(np.log10, ("1/(a*log(10))",)),
    "sqrt": Operation(np.sqrt, ("0.5/sqrt(a)",), lambda a: _positive(a, a.log / 2)),
    "cbrt": Operation(np.cbrt, ("1/(3*cbrt(a)^2)",), lambda a: (a.sign, a.log / 3)),
    "abs": Operation(np.abs, ("sign(a)",), lambda a: (1.0, a.log)),
    "sign": Operation(np.sign, ("0",)),
    "floor": Operation(np.floor, ("0",)),
    "ceiling": Operation(np.ceil, ("0",)),
    "round": Operation(np.rint, ("0",)),
    "mod": Operation(np.mod, ("1", "-floor(a/b)")),
    "sin": Operation(np.sin, ("cos(a)",), lambda a: _round_trip(a, np.sin)),
    "cos": Operation(np.cos, ("-sin(a)",)),
    "tan": Operation(np.tan, ("1/cos(a)^2",)),
    "sec": Operation(lambda a: 1 / np.cos(a), ("tan(a)*sec(a)",)),
    "csc": Operation(lambda a: 1 / np.sin(a), ("-cot(a)*csc(a)",)),
    "cot": Operation(lambda a: 1 / np.tan(a), ("-csc(a)^2",)),
    "asin": Operation(np.arcsin, ("1/sqrt((1-a)*(1+a))",)),
    "acos": Operation(np.arccos, ("-1/sqrt((1-a)*(1+a))",)),
    "atan": Operation(np.arctan, ("1/(1+a^2)",)),
    "sinh": Operation(
        np.sinh,
        ("cosh(a)",),
        lambda a: (a.sign, np.where(a.log > 4, _log_cosh(a), _round_trip(a, np.sinh)[1])),
    ),
    "cosh": Operation(np.cosh, ("sinh(a)",), lambda a: (1.0, _log_cosh(a))),
    "tanh": Operation(np.tanh, ("sech(a)^2",)),
    "sech": Operation(lambda a: 1 / np.cosh(a), ("-tanh(a)*sech(a)",), lambda a: (1.0, -_log_cosh(a))),
    "asinh": Operation(np.arcsinh, ("1/sqrt(a^2+1)",)),
    "acosh": Operation(np.arccosh, ("1/sqrt((a-1)*(a+1))",)),
    "atanh": Operation(np.arctanh, ("1/((1-a)*(1+a))",)),
    "gamma": Operation(
        special.gamma,
        ("gamma(a)*digamma(a)",),
        lambda a: (special.gammasgn(a.value), special.gammaln(a.value)),
    ),
    "lgamma": Operation(special.gammaln, ("digamma(a)",)),
    "digamma": Operation(special.digamma, (None,)),
    "factorial": Operation(
        lambda a: special.gamma(a + 1),
        ("factorial(a)*digamma(a+1)",),
        lambda a: (special.gammasgn(a.value + 1), special.gammaln(a.value + 1)),
    ),
    "beta": Operation(
        special.beta,
        ("beta(a,b)*(digamma(a)-digamma(a+b))", "beta(a,b)*(digamma(b)-digamma(a+b))"),
        lambda a, b: (np.copysign(1.0, special.beta(a.value, b.value)), special.betaln(a.value, b.value)),
    ),
    "lbeta": Operation(special.betaln, ("digamma(a)-digamma(a+b)", "digamma(b)-digamma(a+b)")),
    "choose": Operation(_choose, (None, None), _log_choose),
    "zeta": Operation(special.zeta, (None,)),
    "besseli": Operation(
        lambda a, b: special.iv(b, a),
        ("(besseli(a,b-1)+besseli(a,b+1))/2", None),
        lambda a, b: (np.copysign(1.0, np.nan_to_num(special.iv(b.value, a.value))), _log_besseli(a, b)),
    ),
    "besselk": Operation(
        lambda a, b: special.kv(b, a),
        ("-(besselk(a,b-1)+besselk(a,b+1))/2", None),
        _log_besselk,
    ),
    "erf": Operation(special.erf, ("2/sqrt(pi)*exp(-a^2)",)),
    "erfinv": Operation(special.erfinv, ("sqrt(pi)/2*exp(erfinv(a)^2)",)),
    "erfcinv": Operation(special.erfcinv, ("-sqrt(pi)/2*exp(erfcinv(a)^2)",)),
    "erfc": Operation(
        special.erfc,
        ("-2/sqrt(pi)*exp(-a^2)",),
        lambda a: (1.0, special.log_ndtr(-a.value * math.sqrt(2)) + math.log(2)),
    ),
    "dnorm": Operation(
        lambda a: np.exp(-a * a / 2 - HALF_LOG_TWO_PI),
        ("-a*dnorm(a)",),
        lambda a: (1.0, -a.value * a.value / 2 - HALF_LOG_TWO_PI),
    ),
    "pnorm": Operation(special.ndtr, ("dnorm(a)",), lambda a: (1.0, special.log_ndtr(a.value))),
    "qnorm": Operation(special.ndtri, ("1/dnorm(qnorm(a))",)),
    "min": Operation(
        np.minimum, ("a<=b", "a>b"), lambda a, b: _log_picked(_exceeds(b, a) | np.isnan(a.log), a, b)
    ),
    "max": Operation(
        np.maximum, ("a>=b", "a<b"), lambda a, b: _log_picked(_exceeds(a, b) | np.isnan(a.log), a, b)
    ),
    "ifelse": Operation(
        lambda a, b, c: np.where(np.isnan(a), np.nan, np.where(a != 0, b, c)),
        ("0", "a!=0", "a==0"),
        _log_ifelse,
    ),
}
_GAMMA_DENSITY, _BETA_DENSITY = "a^(b-1)*exp(-a)/gamma(b)", "a^(b-1)*(1-a)^(c-1)/beta(b,c)"
_T_DENSITY = "exp(-(b+1)/2*log(1+a^2/b))/(sqrt(b)*beta(b/2,0.5))"


def _costly(apply: Callable[..., Array], nanoseconds: float, slope: str, shapes: int) -> Operation:
    return Operation(apply, (slope, *[None] * shapes), nanoseconds=nanoseconds)


def _inverse(name: str, density: str, shapes: str, nanoseconds: float) -> Operation:
    slope = "1/(" + re.sub(r"\ba\b", f"_{name}(a,{shapes})", density) + ")"
    return _costly(getattr(probabilities, name), nanoseconds, slope, len(shapes.split(",")))


# Callers reach these through `definitions`.
_PROBABILITIES = {
    "_gamma_below": _costly(probabilities.gamma_below, 200, _GAMMA_DENSITY, 1),
    "_gamma_above": _costly(probabilities.gamma_above, 200, f"-{_GAMMA_DENSITY}", 1),
    "_beta_below": _costly(probabilities.beta_below, 400, _BETA_DENSITY, 2),
    "_beta_above": _costly(probabilities.beta_above, 1500, f"-{_BETA_DENSITY}", 2),
    "_t_below": _costly(probabilities.t_below, 400, _T_DENSITY, 1),
    "_urn_below": _costly(probabilities.urn_below, 3000, "0", 3),
    "_gamma_quantile": _inverse("gamma_quantile", _GAMMA_DENSITY, "b", 800),
    "_beta_quantile": _inverse("beta_quantile", _BETA_DENSITY, "b,c", 2000),
    "_t_quantile": _inverse("t_quantile", _T_DENSITY, "b", 1000),
    "_binomial_quantile": _costly(probabilities.binomial_quantile, 500, "0", 2),
    "_poisson_quantile": _costly(probabilities.poisson_quantile, 500, "0", 1),
    "_failures_quantile": _costly(probabilities.failures_quantile, 500, "0", 2),
    "_urn_quantile": _costly(probabilities.urn_quantile, 500, "0", 3),
}
OPERATIONS = OPERATORS | FUNCTIONS | _PROBABILITIES
WAVES = {"sin", "cos", "tan", "sec", "csc", "cot"}
LOGICAL = {"<", "<=", ">", ">=", "==", "!=", "&", "|", "!"}
STEPWISE = {name for name, operation in OPERATIONS.items() if operation.partials[0] == "0"} - {"ifelse"}

SYNONYMS = {
    "ln": "log", "ceil": "ceiling", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "pmin": "min",
    "pmax": "max", "comb": "choose", "binom": "choose", "pow": "^", "fact": "factorial", "if": "ifelse",
    "where": "ifelse", "minimum": "min", "maximum": "max", "power": "^", "fabs": "abs", "gammaln": "lgamma",
    "arcsinh": "asinh", "arccosh": "acosh", "arctanh": "atanh", "sgn": "sign", "nchoosek": "choose",
    "combin": "choose", "betaln": "lbeta", "loggamma": "lgamma", "ndtr": "pnorm", "ndtri": "qnorm",
    "normsdist": "pnorm", "normsinv": "qnorm", "logical_and": "&", "logical_or": "|", "logical_not": "!",
}  # fmt: skip
CONSTANTS = {"pi": math.pi, "e": math.e, "inf": math.inf, "infinity": math.inf, "true": 1.0, "false": 0.0}
