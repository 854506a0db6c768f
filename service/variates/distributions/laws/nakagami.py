import numpy as np

from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.forms.standard import RootGammaShaped
from variates.distributions.parameters.scalars import Real, shape


class Nakagami(RootGammaShaped):
    """The amplitude of a fading radio signal."""

    name = "nakagami"
    parameters = (
        shape(0.05, 1e12, "m", "nu"),
        Real("spread", "E X².", 1e-300, 1e300, default=1, aliases=("omega",)),
    )
    example = {"shape": 2, "spread": 3}
    branches = ({"shape": 0.5},)
    formula = "X = √G, for G gamma with that shape and mean `spread`"
    in_r = "sqrt(rgamma(n, shape, scale = spread / shape))"
    in_scipy = "nakagami(shape, scale=sqrt(spread))"
    adaptive_rejection = ADAPTIVE_REJECTION

    def __init__(self, shape: float, spread: float) -> None:
        super().__init__(shape, np.sqrt(spread) / np.sqrt(shape))
