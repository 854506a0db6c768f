"""Noncentral chi-square variates."""

from variates.compiler import inline
from variates.methods import counts
from variates.methods.gamma import chi_square
from variates.methods.portable import sqrt
from variates.methods.ziggurat import standard_normal
from variates.streams.state import Stream


@inline
def shifted_normal_squares(stream: Stream, df: float, shift: float) -> float:
    z = standard_normal(stream) + shift
    total = z * z
    for _ in range(int(df) - 1):
        z = standard_normal(stream)
        total += z * z
    return total


@inline
def poisson_mixture(stream: Stream, df: float, noncentrality: float) -> float:
    return chi_square(stream, df + 2.0 * counts.poisson(stream, 0.5 * noncentrality))


@inline
def normal_plus_chi_square(stream: Stream, df: float, noncentrality: float) -> float:
    z = standard_normal(stream) + sqrt(noncentrality)
    return z * z + (chi_square(stream, df - 1.0) if df > 1.0 else 0.0)
