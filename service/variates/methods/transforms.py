"""Formulas that more than one law draws with."""

from variates.arrays import Array
from variates.compiler import inline
from variates.methods.portable import (
    central_normal_quantile,
    expm1,
    log,
    log1p,
    normal_quantile,
    sin_cos_pi,
    sqrt,
)
from variates.streams.state import Stream, uniform

BOX_MULLER = "Box and Muller (1958), A note on the generation of random normal deviates"


@inline
def exponential_quantile(u: float) -> float:
    return -log1p(-u)


@inline
def logistic_quantile(u: float) -> float:
    """log(u/(1 − u)), with all its digits near u = ½ too."""
    lesser = min(u, 1.0 - u)
    z = log1p((1.0 - 2.0 * lesser) / max(lesser, 1e-308))
    return -z if u < 0.5 else z


@inline
def half_normal_quantile(u: float, complement: float) -> float:
    """Φ⁻¹((1 + u)/2). The complement 1 − u is passed too, since either may be the one with digits."""
    return central_normal_quantile(0.5 * u) if u <= 0.85 else -normal_quantile(0.5 * complement)


@inline
def box_cox(x: float, shape: float) -> float:
    """(e^(shape·x) − 1)/shape, and its limit x at shape 0."""
    return x if abs(shape) < 1e-100 else expm1(shape * x) / shape


@inline
def box_muller(stream: Stream, pair: Array) -> None:
    radius = sqrt(-2.0 * log(uniform(stream)))
    sine, cosine = sin_cos_pi(2.0 * uniform(stream))
    pair[0], pair[1] = radius * cosine, radius * sine


@inline
def place(z: float, location: float, scale: float, lower: float, upper: float) -> float:
    """location + scale·z. Rounding can carry that one double past an end of the support."""
    x = location + scale * z
    x = upper if x > upper else x  # in two steps, each of which is one instruction
    return lower if x < lower else x
