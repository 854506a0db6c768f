import numpy as np

from variates.arrays import Array
from variates.distributions.base.law import ACCEPT_REJECT
from variates.distributions.derived.listed import Listed
from variates.distributions.parameters.lists import Numbers


class Empirical(Listed):
    """Your own data, drawn again with replacement, as the bootstrap does."""

    name = "empirical"
    aliases = ("bootstrap", "resample", "ecdf")
    parameters = (Numbers("data", "The observations.", -1e300, 1e300, aliases=("x", "values")),)
    example = {"data": [2.1, 3.4, 3.4, 5, 8.25]}
    branches = ({"data": [4, -1, 4, 0, 7, 4]},)
    formula = "P(x) = the share of the data that equal x"
    in_r = "sample(data, n, replace = TRUE)"
    in_numpy = "choice(data, n)"
    accept_reject = ACCEPT_REJECT

    def __init__(self, data: Array) -> None:
        super().__init__(data, np.ones(data.size))
