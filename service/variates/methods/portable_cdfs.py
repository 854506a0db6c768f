"""The normal and t distribution functions, with the same bits on every machine. A copula draws with them."""

from variates.compiler import inline, subroutine
from variates.compiler.primitives import polynomial
from variates.methods.portable import HALF_LOG_TWO_PI, exp, log, log1p, stirling_error

_HALF_LOG_PI = 0.5723649429247001


# A Chebyshev fit of (z + 4)·Φ(−z)·exp(z²/2) in (z − 4)/(z + 4), for z from 0 to 43.
_SCALED_TAIL = (
    0.7552851304157515, -0.6078966419718921, 0.3871374007422145, -0.18652185795965834,
    0.060396574890940434, -0.007540188966690028, -0.0034796923674538286, 0.001630818457018644,
    0.00013334431278858743, -0.00023109493035466754, -1.9082588634712827e-06, 3.514466191226741e-05,
    7.166586429219419e-07, -5.920098888356136e-06, -6.296501962851195e-07, 1.0214138808143926e-06,
    2.716786052185129e-07, -1.5481456622519106e-07, -8.522248170762893e-08, 1.3210328669021846e-08,
    1.9474931462023053e-08, 1.9086270510630025e-09, -2.4755335808761686e-09, -7.103720455069171e-10,
)  # fmt: skip


@inline
def normal_tail(z: float) -> float:
    """P(Z > z), within 4 + z² ulp. It has no branch, so it vectorises."""
    size = min(abs(z), 40.0)
    tail = polynomial((size - 4.0) / (size + 4.0), _SCALED_TAIL) / (size + 4.0) * exp(-0.5 * size * size)
    return tail if z > 0.0 else 1.0 - tail


@subroutine
def normal_cdf(z: float) -> float:
    """By its series near 0, and further out by Laplace's continued fraction. It has twelve digits."""
    size, density = abs(z), exp(-0.5 * z * z - HALF_LOG_TWO_PI)
    if size < 3.0:
        term, total, odd = z, z, 1.0
        while abs(term) > 1e-17 * abs(total):
            odd += 2.0
            term *= z * z / odd
            total += term
        return 0.5 + density * total
    fraction = size
    for k in range(50, 0, -1):
        fraction = size + k / fraction
    return density / fraction if z < 0.0 else 1.0 - density / fraction


@subroutine
def _beta_fraction(x: float, a: float, b: float) -> float:
    """The continued fraction of the incomplete beta function (DLMF 8.17.22), from the front."""
    value, ahead, behind = 1.0, 1.0, 0.0
    for step in range(1, 2000):
        m = float(step // 2)
        top = -(a + m) * (a + b + m) if step % 2 else m * (b - m)
        term = top * x / ((a + step - 1.0) * (a + step))
        ahead, behind = 1.0 + term / ahead, 1.0 / (1.0 + term * behind)
        value *= ahead * behind
        if step % 2 and abs(ahead * behind - 1.0) < 1e-15:
            break
    return value


def log_half_beta(a: float) -> float:
    """log B(a, ½), with no difference of large log-gammas."""
    rise = a * log1p(0.5 / a) - 0.5 + 0.5 * log(a) + stirling_error(a + 0.5) - stirling_error(a)
    return _HALF_LOG_PI - rise


@subroutine
def t_cdf(t: float, df: float, log_beta: float) -> float:
    """`log_beta` is `log_half_beta(df/2)`."""
    a, ratio = 0.5 * df, min(t * t / df, 1e300)
    inner, outer = ratio / (1.0 + ratio), 1.0 / (1.0 + ratio)
    front = exp(0.5 * log(inner) - a * log1p(ratio) - log_beta)
    if inner > 1.5 / (a + 2.5):
        tail = 0.5 * front / (a * _beta_fraction(outer, a, 0.5))
    else:
        tail = 0.5 - front / _beta_fraction(inner, 0.5, a)
    return tail if t < 0.0 else 1.0 - tail
