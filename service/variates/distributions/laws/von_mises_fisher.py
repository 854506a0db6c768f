import math

import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import method
from variates.distributions.forms.spherical import LARGEST_DIMENSION, Spherical, scaled_direction
from variates.distributions.parameters.lists import Numbers
from variates.distributions.parameters.scalars import BadValue, Real
from variates.methods.gamma import GAMMA_UNIFORMS, standard_gamma
from variates.methods.portable import log, log1p, sqrt
from variates.methods.sampler import Rows, Sampler
from variates.streams.state import Stream, uniform


@inline
def _cosine_and_sine(stream: Stream, kappa: float, freedom: float) -> tuple[float, float]:
    """Of the angle to the direction. The paper's W is 1 − y, as y keeps its digits near the pole."""
    b = freedom / (2.0 * kappa + sqrt(4.0 * kappa * kappa + freedom * freedom))
    touching = 2.0 * b / (1.0 + b)
    while True:
        rejected = stream["rejections"]  # those of the gammas are not this method's
        near, far = b * standard_gamma(stream, 0.5 * freedom), standard_gamma(stream, 0.5 * freedom)
        stream["rejections"] = rejected
        total = max(near + far, 1e-300)
        y = 2.0 * near / total
        gap = y - touching
        ratio = freedom * log1p(gap * (1.0 - touching) / (touching * (2.0 - touching))) - kappa * gap
        if log(uniform(stream)) <= ratio:
            return 1.0 - y, sqrt(y * (2.0 * far / total))
        stream["rejections"] += 1


@inline
def wood(stream: Stream, row: Array, kappa: float, pole: float, mirror: Array) -> None:
    cosine, sine = _cosine_and_sine(stream, kappa, row.size - 1.0)
    row[0] = pole * cosine
    scaled_direction(stream, row, 1, sine)
    height = 0.0
    for i in range(row.size):
        height += mirror[i] * row[i]
    for i in range(row.size):
        row[i] = min(max(row[i] - height * mirror[i] / abs(mirror[0]), -1.0), 1.0)


class VonMisesFisher(Spherical):
    """A point on the unit sphere that clusters about a direction."""

    name = "von_mises_fisher"
    aliases = ("vmf",)
    parameters = (
        Numbers(
            "direction",
            "The mean direction. It is scaled to length 1.",
            -1e300,
            1e300,
            shortest=2,
            longest=LARGEST_DIMENSION,
            aliases=("mu", "mean_direction"),
        ),
        Real("kappa", "The concentration; 0 is uniform.", 0, 1e8, aliases=("concentration",)),
    )
    example = {"direction": [0, 0.6, 0.8], "kappa": 5}
    branches = ({"direction": [-1, 0], "kappa": 0.5}, {"direction": [0.5, 0.5, -0.5, 0.5, 0], "kappa": 300})
    formula = "f(x) ∝ exp(kappa·direction·x), for |x| = 1"
    in_r = "movMF::rmovMF(n, kappa * direction)"
    in_scipy = "vonmises_fisher(direction, kappa).rvs(n)"
    default_method = "wood"

    def __init__(self, direction: Array, kappa: float) -> None:
        if not direction.any():
            raise BadValue(
                "'direction' is all zeros. Give one that points somewhere.", field="params.direction"
            )
        direction = direction / np.abs(direction).max()
        super().__init__(direction / math.sqrt(math.fsum(direction * direction)), kappa)

    @method("rejection", "Wood (1994), Simulation of the von Mises Fisher distribution")
    def wood(self) -> Sampler:
        """Propose the cosine to the direction from two gammas, and test it against one uniform. Add a
        uniform direction at right angles, and reflect the first axis onto the mean direction.
        """
        pole = -1.0 if self.direction[0] >= 0 else 1.0  # the end of the first axis that is further away
        mirror = self.direction - pole * np.eye(1, self.dimension)[0]
        sampler = Rows(wood, self.kappa, pole, mirror)
        return sampler.costing(
            1.6 * (2 * GAMMA_UNIFORMS + 1) + 1.03 * self.dimension, 100 + 10 * self.dimension
        )
