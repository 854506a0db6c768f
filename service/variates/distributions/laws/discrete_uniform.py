import numpy as np

from variates.arrays import Array, Numeric
from variates.compiler import inline
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.law import ACCEPT_REJECT, method
from variates.distributions.parameters.scalars import LARGEST_COUNT, BadValue, Whole
from variates.methods.portable import floor
from variates.methods.sampler import Loop, Map, Sampler
from variates.numerics.moments import Moments
from variates.streams.state import Stream, uniform

_TWO_26 = float(1 << 26)
_WIDEST_BY_ONE_UNIFORM = 1 << 16


@inline
def quantile(u: float, lower: float, count: float) -> float:
    return lower + max(-floor(-u * count * (1.0 - 2.3e-16)), 1.0) - 1.0  # the factor settles ties


@inline
def random_bits(stream: Stream, lower: float, count: float) -> float:
    share = floor(_TWO_26 * _TWO_26 / count)
    while True:
        high = floor(_TWO_26 * uniform(stream))
        k = floor((high * _TWO_26 + floor(_TWO_26 * uniform(stream))) / share)
        if k < count:
            return lower + k
        stream["rejections"] += 1


class DiscreteUniform(Discrete):
    """Every integer between two bounds, both included, is equally likely."""

    name = "discrete_uniform"
    aliases = ("uniform_integer", "dunif", "die", "dice")
    parameters = (
        Whole(
            "lower",
            "The smallest value.",
            -LARGEST_COUNT,
            LARGEST_COUNT,
            default=1,
            aliases=("min", "low", "a"),
        ),
        Whole("upper", "The largest value.", -LARGEST_COUNT, LARGEST_COUNT, aliases=("max", "b")),
    )
    ambiguous = {"high": "numpy and scipy leave 'high' out of the range. Give 'upper', which is included."}
    example = {"lower": 1, "upper": 6}
    branches = ({"lower": -(10**9), "upper": 10**9},)
    formula = "P(k) = 1/(upper − lower + 1)"
    in_r = "sample.int(upper - lower + 1, n, replace = TRUE) + lower - 1"
    in_numpy = "integers(lower, upper, n, endpoint=True)"
    in_scipy = "randint(lower, upper + 1)"

    def __init__(self, lower: float, upper: float) -> None:
        if lower > upper:
            raise BadValue(
                f"'upper' ({upper:.0f}) is below 'lower' ({lower:.0f}). Swap them.", field="params.upper"
            )
        self.support, self.count, self.peak = (float(lower), float(upper)), upper - lower + 1, lower
        self.wide_quantile = Map(quantile, lower, self.count)
        # One 32-bit uniform cannot be shared evenly among very many values.
        self.default_method = "inverse_cdf" if self.count <= _WIDEST_BY_ONE_UNIFORM else "random_bits"

    def _log_pmf(self, k: Array) -> Array:
        return np.full_like(k, -np.log(self.count))

    def cdf(self, x: Numeric) -> Array:
        return np.clip((np.floor(x) - self.support[0] + 1) / self.count, 0, 1)

    def sf(self, x: Numeric) -> Array:
        return np.clip((self.support[1] - np.floor(x)) / self.count, 0, 1)

    def _moments(self) -> Moments:
        square = self.count**2
        return Moments(
            sum(self.support) / 2, np.sqrt((square - 1) / 12), 0.0, -1.2 * (square + 1) / (square - 1)
        )

    @method("rejection")
    def random_bits(self) -> Sampler:
        """Join 26 bits from each of two uniforms, give every value an equal share of the results, and
        reject what is left over.
        """
        return Loop(random_bits, self.support[0], self.count).costing(4)

    accept_reject = ACCEPT_REJECT
