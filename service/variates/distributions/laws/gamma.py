from variates.compiler import inline
from variates.distributions.base.law import ADAPTIVE_REJECTION, method, require_whole
from variates.distributions.forms.standard import GammaShaped
from variates.distributions.parameters.scalars import SCALE_OR_RATE, Real
from variates.methods import ziggurat
from variates.methods.gamma import GAMMA_REFERENCE, GAMMA_UNIFORMS, standard_gamma
from variates.methods.portable import log
from variates.methods.sampler import Loop, Sampler
from variates.streams.state import Stream, uniform


@inline
def sum_of_exponentials(stream: Stream, shape: float) -> float:
    total = 0.0
    for _ in range(int(shape)):
        total -= log(uniform(stream))
    return total


class Gamma(GammaShaped):
    """The wait for several events that come at a steady rate; any positive shape is allowed."""

    name = "gamma"
    aliases = ("erlang",)
    parameters = (Real("shape", "The shape.", 1e-6, 1e15, aliases=("alpha", "k", "a")), *SCALE_OR_RATE)
    ambiguous = {
        name: f"'{name}' is a gamma's rate in some books and its scale in others. Give 'rate' (the mean is "
        "shape/rate) or 'scale' (the mean is shape·scale)."
        for name in ("beta", "b", "theta")
    }
    example = {"shape": 10, "rate": 4}
    branches = ({"shape": 0.3}, {"shape": 1, "scale": 3}, {"shape": 1.2}, {"shape": 5e4})
    formula = "f(x) = rate^shape x^(shape − 1) e^(−rate·x)/Γ(shape), for x > 0"
    in_r = "rgamma(n, shape, scale = scale)"
    in_numpy = "gamma(shape, scale, n)"
    in_scipy = "gamma(shape, scale=scale)"
    adaptive_rejection = ADAPTIVE_REJECTION
    default_method = "marsaglia_tsang"

    @method("transform")
    def sum_of_exponentials(self) -> Sampler:
        """−Σ log(u)/rate over `shape` uniforms, for a whole shape."""
        require_whole(self.shape, "shape")
        return Loop(sum_of_exponentials, self.shape).costing(self.shape, 10 * self.shape)

    @method("rejection", GAMMA_REFERENCE)
    def marsaglia_tsang(self) -> Sampler:
        """Propose d(1 + z/√(9d))³ for a normal z, with d = shape − ⅓, and test it against one uniform.
        Shape 1 is a ziggurat exponential E, and a smaller shape is exp(−E/shape)·gamma(shape + 1).
        """
        sampler = Loop(standard_gamma, self.shape).costing(GAMMA_UNIFORMS)
        return sampler.counting(ziggurat.COUNTER) if self.shape == 1 else sampler
