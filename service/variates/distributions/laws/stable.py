import math

from variates.compiler import inline
from variates.distributions.base.law import Unrepresentable, method
from variates.distributions.forms.stable import SMALLEST_ALPHA, StableForm
from variates.distributions.parameters.scalars import Choice, Real, location, scale
from variates.methods.portable import arctan, cos_pi, exp, expm1, log, sin_cos_pi, sin_pi, sqrt
from variates.methods.sampler import Loop, Sampler
from variates.numerics.stable import s1_centre
from variates.streams.state import Stream, uniform


@inline
def chambers_mallows_stuck(stream: Stream, alpha: float, tilt: float, stretch: float) -> float:
    """Angles are in half turns: the paper's is π(u − ½), and its cosine is sin πu."""
    u, wait = uniform(stream), -log(uniform(stream))
    lean = max(cos_pi((1.0 - alpha) * (u - 0.5) - tilt), 1e-17)  # 0 at the edge of a one-sided law
    size = exp(((1.0 - alpha) * log(lean / wait) - log(sin_pi(u))) / alpha)
    return stretch * sin_pi(alpha * (u - 0.5) + tilt) * size


@inline
def at_alpha_one(stream: Stream, beta: float) -> float:
    u, wait = uniform(stream), -log(uniform(stream))
    sine, cosine = sin_cos_pi(u)
    arm = (1.0 - abs(beta)) + 2.0 * abs(beta) * (u if beta > 0.0 else 1.0 - u)
    return -arm * cosine / sine - 2.0 / math.pi * beta * log(wait * sine / arm)


@inline
def near_alpha_one(stream: Stream, alpha: float, centre: float) -> float:
    """The same variate less its centre, arranged so that no two huge terms cancel."""
    u, wait = uniform(stream), -log(uniform(stream))
    sine, cosine = sin_cos_pi(u)
    slip = (1.0 - alpha) * (u - 0.5)
    lean = max(cos_pi(slip) + centre * sin_pi(slip), 1e-17)
    growth = expm1((1.0 - alpha) / alpha * log(lean / (wait * sine)))
    half = sin_pi(slip / 2.0)
    body = -cosine / sine * lean - sin_pi(slip) - 2.0 * centre * half * half
    return body * (1.0 + growth) + centre * growth


class Stable(StableForm):
    """A limit of sums of heavy-tailed variables. The normal, Cauchy and Lévy laws are among them."""

    name = "stable"
    aliases = ("levy_stable", "alpha_stable")
    parameters = (
        Real(
            "alpha", "The tail index; 2 is a normal of variance 2.", SMALLEST_ALPHA, 2, aliases=("stability",)
        ),
        Real("beta", "The skewness.", -1, 1, default=0, aliases=("skewness",)),
        location("location", "delta"),
        scale("scale", "gamma", "c"),
        Choice(
            "form",
            "Nolan's S1, as in scipy; or S0, as in R's stabledist.",
            ("s1", "s0"),
            default="s1",
            aliases=("parameterization", "parameterisation"),
        ),
    )
    example = {"alpha": 1.5, "beta": 0.5, "location": 0, "scale": 1}
    branches = ({"alpha": 1, "beta": -0.6, "scale": 3}, {"alpha": 0.6, "beta": 1}, {"alpha": 2})
    formula = "E exp(itX) = exp(i·location·t − |scale·t|^α (1 − iβ sign(t) tan(πα/2))), for α ≠ 1"
    in_r = "stabledist::rstable(n, alpha, beta, scale, location, pm = 1)"
    in_scipy = "levy_stable(alpha, beta, location, scale).rvs(n)"
    default_method = "chambers_mallows_stuck"

    def __init__(self, alpha: float, beta: float, location: float, scale: float, form: str) -> None:
        super().__init__(alpha, beta)
        self.location = location + (-scale * self.centre if form == "s0" else self.drift(scale))
        self.scale = scale
        if not math.isfinite(self.location):
            raise Unrepresentable(
                "With this scale the law's centre passes the range of doubles. Use a smaller one."
            )

    @method(
        "transform", "Chambers, Mallows and Stuck (1976), A method for simulating stable random variables"
    )
    def chambers_mallows_stuck(self) -> Sampler:
        """A function of a uniform angle π(u − ½), and then of an exponential −log u."""
        if self.alpha == 1:
            return Loop(at_alpha_one, self.beta).costing(2, 40)
        if self.is_near_one:
            return Loop(near_alpha_one, self.alpha, s1_centre(self.alpha, self.beta)).costing(2, 80)
        stretch = exp(log(sqrt(1 + self.centre * self.centre)) / self.alpha)
        return Loop(chambers_mallows_stuck, self.alpha, arctan(self.centre) / math.pi, stretch).costing(2, 70)
