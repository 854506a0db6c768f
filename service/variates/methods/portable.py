"""Elementary functions that give the same bits on every machine.

They use only what IEEE 754 fixes exactly: + − × ÷, square roots, rounding and bit operations. Each
reduces its argument to a short interval and sums a Taylor series there. Error bounds are in units
in the last place (ulp), and the tests hold them against mpmath.
"""

import math
from fractions import Fraction

from variates.compiler import inline, subroutine
from variates.compiler.primitives import floor, from_bits, polynomial, sqrt, to_bits

__all__ = [
    "arctan", "cos_pi", "exp", "expm1", "floor", "log", "log1p", "log_gamma", "normal_quantile",
    "power", "sin_cos_pi", "sin_pi", "sqrt", "stirling_error",
]  # fmt: skip

_PI = Fraction("3.14159265358979323846264338327950288")
_LN2 = Fraction("0.69314718055994530941723212145817657")
# The high part has 32 bits, so its product with any exponent is exact.
_LN2_HIGH = round(_LN2 * 2**32) / 2**32
_LN2_LOW = float(_LN2 - Fraction(_LN2_HIGH))
_INVERSE_LN2 = float(1 / _LN2)
HALF_LOG_TWO_PI = 0.9189385332046728

_TWO_52, _TWO_54 = float(1 << 52), float(1 << 54)
_TWO_52_BITS, _ONE_BITS, _ROOT_HALF_BITS = to_bits(_TWO_52), to_bits(1.0), to_bits(sqrt(0.5))
_MANTISSA = (1 << 52) - 1
_SMALLEST_NORMAL = 2.2250738585072014e-308

_ATANH_SERIES = tuple(2 / (2 * k + 3) for k in range(10))
_EXP_SERIES = tuple(1 / math.factorial(k + 2) for k in range(12))
_SIN_SERIES = tuple(float((-1) ** k * _PI ** (2 * k + 1) / math.factorial(2 * k + 1)) for k in range(1, 9))
_COS_SERIES = tuple(float((-1) ** k * _PI ** (2 * k) / math.factorial(2 * k)) for k in range(1, 9))
_ATAN_SERIES = tuple((-1) ** k / (2 * k + 1) for k in range(1, 22))
STIRLING_SERIES = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360)


@inline
def log(x: float) -> float:
    """The natural logarithm of x ≥ 0, within 1 ulp."""
    subnormal = x < _SMALLEST_NORMAL
    # x = 2^k (1 + f), with 1 + f between √½ and √2.
    bits = to_bits(abs(x) * _TWO_54 if subnormal else x) + (_ONE_BITS - _ROOT_HALF_BITS)
    k = from_bits(_TWO_52_BITS | (bits >> 52) & 0x7FF) - (_TWO_52 + (1077.0 if subnormal else 1023.0))
    f = from_bits((bits & _MANTISSA) + _ROOT_HALF_BITS) - 1.0
    # log(1 + f) = 2 atanh(s), arranged so that the exact f carries most of it.
    s = f / (2.0 + f)
    half_square = 0.5 * f * f
    rest = s * (half_square + s * s * polynomial(s * s, _ATANH_SERIES)) + k * _LN2_LOW
    result = k * _LN2_HIGH + (f - (half_square - rest))
    return -math.inf if x == 0.0 else (result if x < math.inf else x)


@inline
def log1p(x: float) -> float:
    """log(1 + x) for finite x ≥ −1, within 2 ulp."""
    rounded = 1.0 + x
    return log(rounded) + (x - (rounded - 1.0)) / max(rounded, _SMALLEST_NORMAL)


@inline
def _two_to(k: float) -> float:
    return from_bits((to_bits(k + (_TWO_52 + 1023.0)) & 0x7FF) << 52)


@inline
def _split_exp(x: float) -> tuple[float, float, float]:
    """e^x as (1 + excess)·a·b. Two powers of two reach the subnormals and overflow; one would not."""
    x = -750.0 if x < -750.0 else (710.0 if x > 710.0 else x)
    k = floor(x * _INVERSE_LN2 + 0.5)
    r = (x - k * _LN2_HIGH) - k * _LN2_LOW
    half = floor(0.5 * k)
    return r + r * r * polynomial(r, _EXP_SERIES), _two_to(half), _two_to(k - half)


@inline
def exp(x: float) -> float:
    """e^x, within 1.5 ulp."""
    excess, a, b = _split_exp(x)
    return (1.0 + excess) * a * b


@inline
def expm1(x: float) -> float:
    """e^x − 1, within 3 ulp."""
    excess, a, b = _split_exp(x)
    return (1.0 + excess) * a * b if x > 40.0 else excess * (a * b) + (a * b - 1.0)


@inline
def power(x: float, y: float) -> float:
    """x^y for x > 0, within 2 + 2|y log x| ulp."""
    return exp(y * log(x))


@inline
def sin_cos_pi(x: float) -> tuple[float, float]:
    """sin πx and cos πx for |x| < 2^50, each within 2 ulp, and exactly 0 at their zeros."""
    quarter_turns = floor(2.0 * x + 0.5)
    r = x - 0.5 * quarter_turns
    sine = r * math.pi + r * (r * r * polynomial(r * r, _SIN_SERIES))
    cosine = 1.0 + r * r * polynomial(r * r, _COS_SERIES)
    quadrant = quarter_turns - 4.0 * floor(0.25 * quarter_turns)
    odd = abs(quadrant - 2.0) == 1.0
    first, second = (cosine if odd else sine), (-sine if odd else cosine)
    return (-first if quadrant >= 2.0 else first), (-second if quadrant >= 2.0 else second)


@inline
def sin_pi(x: float) -> float:
    return sin_cos_pi(x)[0]


@inline
def cos_pi(x: float) -> float:
    return sin_cos_pi(x)[1]


@inline
def arctan(x: float) -> float:
    """The arctangent, within 3 ulp."""
    size = abs(x)
    far, near = size > 2.414213562373095, size < 0.41421356237309503
    base = 0.5 * math.pi if far else (0.0 if near else 0.25 * math.pi)
    t = (-1.0 if far else (size if near else size - 1.0)) / (size if far else (1.0 if near else size + 1.0))
    return math.copysign(base + (t + t * (t * t * polynomial(t * t, _ATAN_SERIES))), x)


@subroutine
def stirling_error(x: float) -> float:
    """log Γ(x) − ((x − ½) log x − x + ½ log 2π), for x > 0."""
    if x >= 12.0:
        return polynomial(1.0 / (x * x), STIRLING_SERIES) / x
    shifted, product = x, 1.0
    while shifted < 12.0:
        product *= shifted
        shifted += 1.0
    tail = polynomial(1.0 / (shifted * shifted), STIRLING_SERIES) / shifted
    return tail + (shifted - 0.5) * log(shifted) - (x - 0.5) * log(x) - (shifted - x) - log(product)


@subroutine
def log_gamma(x: float) -> float:
    """log Γ(x) for x > 0, within 4 ulp of the larger of the result and 32."""
    return (x - 0.5) * log(x) - x + HALF_LOG_TWO_PI + stirling_error(x)


# Wichura (1988), Algorithm AS 241: numerators and denominators for the centre, tail and far tail.
# fmt: off
_CENTRE_TOP = (3.387132872796366608, 133.14166789178437745, 1971.5909503065514427, 13731.693765509461125,
               45921.953931549871457, 67265.770927008700853, 33430.575583588128105, 2509.0809287301226727)
_CENTRE_BOTTOM = (1.0, 42.313330701600911252, 687.1870074920579083, 5394.1960214247511077,
                  21213.794301586595867, 39307.89580009271061, 28729.085735721942674, 5226.495278852854561)
_TAIL_TOP = (1.42343711074968357734, 4.6303378461565452959, 5.7694972214606914055, 3.64784832476320460504,
             1.27045825245236838258, 0.24178072517745061177, 0.0227238449892691845833,
             7.7454501427834140764e-4)
_TAIL_BOTTOM = (1.0, 2.05319162663775882187, 1.6763848301838038494, 0.68976733498510000455,
                0.14810397642748007459, 0.0151986665636164571966, 5.475938084995344946e-4,
                1.05075007164441684324e-9)
_FAR_TOP = (6.6579046435011037772, 5.4637849111641143699, 1.7848265399172913358, 0.29656057182850489123,
            0.026532189526576123093, 0.0012426609473880784386, 2.71155556874348757815e-5,
            2.01033439929228813265e-7)
_FAR_BOTTOM = (1.0, 0.59983220655588793769, 0.13692988092273580531, 0.0148753612908506148525,
               7.868691311456132591e-4, 1.8463183175100546818e-5, 1.4215117583164458887e-7,
               2.04426310338993978564e-15)
# fmt: on


@inline
def central_normal_quantile(offset: float) -> float:
    """Φ⁻¹(½ + offset) for |offset| ≤ 0.425."""
    r = 0.180625 - offset * offset
    return offset * polynomial(r, _CENTRE_TOP) / polynomial(r, _CENTRE_BOTTOM)


@inline
def normal_quantile(p: float) -> float:
    """Φ⁻¹(p) for 0 < p < 1, within 8 ulp."""
    if abs(p - 0.5) <= 0.425:
        return central_normal_quantile(p - 0.5)
    r = sqrt(-log(min(p, 1.0 - p)))
    if r <= 5.0:
        z = polynomial(r - 1.6, _TAIL_TOP) / polynomial(r - 1.6, _TAIL_BOTTOM)
    else:
        z = polynomial(r - 5.0, _FAR_TOP) / polynomial(r - 5.0, _FAR_BOTTOM)
    return -z if p < 0.5 else z
