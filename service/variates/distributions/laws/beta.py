from variates.arrays import Json
from variates.compiler import inline
from variates.distributions.base.continuous import ClassroomEnvelope
from variates.distributions.base.law import ADAPTIVE_REJECTION
from variates.distributions.forms.standard import BetaShaped
from variates.distributions.parameters.scalars import beta_shapes
from variates.methods.portable import HALF_LOG_TWO_PI, exp, log, log1p, stirling_error

_UNIFORM: tuple[str, Json] = ("uniform", {"lower": 0, "upper": 1})


@inline
def ratio_to_peak(y: float, a: float, b: float, mode: float, slack: float) -> float:
    rising = (a - 1.0) * log(y / mode) if a > 1.0 else 0.0
    falling = (b - 1.0) * log1p((mode - y) / (1.0 - mode)) if b > 1.0 else 0.0
    return slack * exp(rising + falling)


class Beta(BetaShaped):
    """A proportion between 0 and 1."""

    name = "beta"
    parameters = beta_shapes(1e-6, 1e12)
    example = {"a": 3, "b": 9}
    branches = ({"a": 0.5, "b": 0.5}, {"a": 1, "b": 4}, {"a": 0.09, "b": 2}, {"a": 2e4, "b": 5e4})
    formula = "f(x) = x^(a − 1) (1 − x)^(b − 1)/B(a, b), for 0 < x < 1"
    in_r = "rbeta(n, a, b)"
    in_numpy = "beta(a, b, n)"
    in_scipy = "beta(a, b)"
    adaptive_rejection = ADAPTIVE_REJECTION

    def default_proposal(self) -> tuple[str, Json] | None:
        return _UNIFORM if min(self.a, self.b) >= 1 else None

    def classroom_envelope(self) -> ClassroomEnvelope | None:
        a, b = float(self.a), float(self.b)
        mode = (a - 1) / (a + b - 2) if a + b > 2 else 0.5
        if min(a, b) < 1 or (b > 1 and mode == 1):
            return None
        # Stirling's form of 1/B(a, b), so that large shapes do not cancel.
        total = a + b
        log_peak = stirling_error(total) - stirling_error(a) - stirling_error(b) - HALF_LOG_TWO_PI
        log_peak += 0.5 * log(total * total * total / (a * b))
        for shape, other in ((a, b), (b, a)):
            if shape > 1:  # (shape − 1)·log(this side's mode / this side's mean)
                log_peak += (shape - 1) * log1p((shape - other) / (shape * (total - 2)))
        constant = max(exp(log_peak), 1.0)
        return ClassroomEnvelope(*_UNIFORM, constant, mode, ratio_to_peak, (a, b, mode))
