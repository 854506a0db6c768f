import numpy as np

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.base.law import method
from variates.distributions.forms.spherical import LARGEST_DIMENSION, Spherical, scaled_direction
from variates.distributions.parameters.scalars import Whole
from variates.methods.sampler import Rows, Sampler
from variates.streams.state import Stream


@inline
def normalized_normals(stream: Stream, row: Array) -> None:
    scaled_direction(stream, row, 0, 1.0)


class UniformDirection(Spherical):
    """A point on the unit circle or sphere, with no direction preferred."""

    name = "uniform_direction"
    aliases = ("uniform_sphere", "unit_vector")
    parameters = (
        Whole("dimension", "The number of coordinates.", 2, LARGEST_DIMENSION, aliases=("dim", "d")),
    )
    example = {"dimension": 3}
    branches = ({"dimension": 2},)
    formula = "X = Z/|Z|, for a vector Z of standard normals"
    in_r = "t(apply(matrix(rnorm(n * dimension), n), 1, function(z) z / sqrt(sum(z^2))))"
    in_scipy = "uniform_direction(dimension).rvs(n)"
    default_method = "normalized_normals"

    def __init__(self, dimension: float) -> None:
        super().__init__(np.eye(1, int(dimension))[0], 0.0)

    @method(
        "transform",
        "Muller (1959), A note on a method for generating points uniformly on n-dimensional spheres",
    )
    def normalized_normals(self) -> Sampler:
        """One standard normal for each coordinate, divided by their length."""
        return Rows(normalized_normals).costing(1.03 * self.dimension, 5 * self.dimension)
