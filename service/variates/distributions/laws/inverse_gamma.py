import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.continuous import POSITIVE, Continuous
from variates.distributions.base.law import inverse_table, method
from variates.distributions.forms.standard import LARGE_SHAPE
from variates.distributions.parameters.scalars import scale, shape
from variates.methods.gamma import GAMMA_UNIFORMS, standard_gamma
from variates.methods.quantiles import forms
from variates.methods.quantiles.table import by_table
from variates.methods.sampler import Loop, Sampler
from variates.numerics.moments import Moments
from variates.numerics.special import log_gamma_density


@inline
def reciprocal(x: float) -> float:
    return 1.0 / x


class InverseGamma(Continuous):
    """The reciprocal of a gamma variate."""

    name = "inverse_gamma"
    aliases = ("invgamma",)
    parameters = (
        shape(1e-6, 1e12, "alpha", "a", description="The shape. Below 0.06, bound the law with 'truncate'."),
        scale("scale", "beta"),
    )
    example = {"shape": 6, "scale": 2}
    branches = ({"shape": 0.6},)
    formula = "f(x) = scale^shape x^(−shape − 1) e^(−scale/x)/Γ(shape), for x > 0"
    in_r = "scale / rgamma(n, shape)"
    in_scipy = "invgamma(shape, scale=scale)"
    standard_support = POSITIVE
    default_method = "reciprocal_of_gamma"

    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale, self.tabulated = shape, scale, shape > LARGE_SHAPE
        self.tail_indices, self.may_overflow = (math.inf, shape), shape < 0.1

    def _log_pdf(self, z: Array) -> Array:
        return log_gamma_density(1 / z, self.shape) - 2 * np.log(z)

    def _cdf(self, z: Array) -> Array:
        return special.gammaincc(self.shape, 1 / z)

    def _sf(self, z: Array) -> Array:
        return special.gammainc(self.shape, 1 / z)

    def _quantile(self, p: Array) -> Array:
        return 1 / special.gammainccinv(self.shape, p)

    def _moments(self) -> Moments:
        a, root = self.shape, np.sqrt(self.shape - 2)
        return Moments(
            1 / (a - 1), 1 / ((a - 1) * root), 4 * root / (a - 3), (30 * a - 66) / ((a - 3) * (a - 4))
        )

    def _landmarks(self) -> list[float]:
        return [1 / (self.shape + 1)]

    @method("transform")
    def reciprocal_of_gamma(self) -> Sampler:
        """scale/G, for a gamma G of rate 1."""
        return Loop(standard_gamma, self.shape).costing(GAMMA_UNIFORMS).then(reciprocal)

    inverse_table = inverse_table(lambda law: by_table(forms.INVERSE_GAMMA, law.shape))
