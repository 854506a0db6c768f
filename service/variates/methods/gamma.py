"""Gamma variates with scale 1, and the ratios of them that other laws need."""

from variates.compiler import inline, subroutine
from variates.methods.portable import exp, log, log1p, sqrt
from variates.methods.ziggurat import standard_exponential, standard_normal
from variates.streams.state import Stream, uniform

GAMMA_REFERENCE = "Marsaglia and Tsang (2000), A simple method for generating gamma variables"
GAMMA_UNIFORMS = 3.0  # a bound on the expected count for one gamma


@subroutine
def _passes_full_test(u: float, t: float, d: float) -> bool:
    # The paper's z²/2 + d(1 − v + log v), rewritten so that nothing of the size of d cancels.
    return log(u) < 3.0 * d * (log1p(t) - t + t * t * (0.5 - t / 3.0))


@inline
def _cubed_normal(stream: Stream, shape: float) -> float:
    """Marsaglia and Tsang's method proper, for shape > 1."""
    d = shape - 1.0 / 3.0
    c = 1.0 / sqrt(9.0 * d)
    while True:
        z = standard_normal(stream)
        t = c * z
        if t > -1.0:
            u = uniform(stream)
            # The series of the full test's right side gives a squeeze that tightens as the shape grows.
            squeezed = 108.0 * d * (1.0 - u) * (1.0 + min(t, 0.0)) > (z * z) * (z * z)
            if squeezed or _passes_full_test(u, t, d):
                return d * ((1.0 + t) * (1.0 + t) * (1.0 + t))
        stream["rejections"] += 1


@inline
def standard_gamma(stream: Stream, shape: float) -> float:
    """Shape 1 is an exponential E, and a shape below 1 is gamma(shape + 1) · exp(−E/shape)."""
    if shape > 1.0:
        return _cubed_normal(stream, shape)
    return standard_exponential(stream) if shape == 1.0 else _small_gamma(stream, shape)


@subroutine
def _small_gamma(stream: Stream, shape: float) -> float:
    # Two half steps keep the product's digits where the whole factor would be subnormal.
    root = exp(standard_exponential(stream) * (-0.5 / shape))
    return _cubed_normal(stream, shape + 1.0) * root * root


@inline
def chi_square(stream: Stream, df: float) -> float:
    return 2.0 * standard_gamma(stream, 0.5 * df)


@subroutine
def log_standard_gamma(stream: Stream, shape: float) -> float:
    """The logarithm of `standard_gamma`, which stays finite where the variate would underflow."""
    log_factor = -standard_exponential(stream) / shape if shape < 1.0 else 0.0
    return log_factor + log(standard_gamma(stream, shape + 1.0 if shape < 1.0 else shape))


@inline
def standard_beta(stream: Stream, a: float, b: float) -> float:
    """X/(X + Y) for gammas X and Y."""
    if min(a, b) < 0.1:
        return _beta_from_logs(stream, a, b)
    x = standard_gamma(stream, a)
    return x / (x + standard_gamma(stream, b))


@subroutine
def _beta_from_logs(stream: Stream, a: float, b: float) -> float:
    log_odds = log_standard_gamma(stream, a) - log_standard_gamma(stream, b)
    odds = exp(-abs(log_odds))
    lesser = odds / (1.0 + odds)
    return lesser if log_odds < 0.0 else 1.0 - lesser
