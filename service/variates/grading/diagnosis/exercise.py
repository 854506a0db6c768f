"""The law that was asked for, and its relatives with other parameters."""

import math

from variates.arrays import Array, Json
from variates.contract.requests import GradeOptions
from variates.distributions import catalogue
from variates.distributions.base.univariate import Univariate
from variates.grading.diagnosis.trials import Trials
from variates.sampling.plan import naming_of


def in_words(params: Json) -> str:
    return ", ".join(f"{name} = {shown(value)}" for name, value in params.items())


def shown(value: float, digits: int = 3) -> str:
    """With no exponent for everyday sizes, and no digit lost before the point."""
    return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value:.{digits}g}"


class Exercise:
    def __init__(self, law: Univariate, request: GradeOptions, trials: Trials) -> None:
        name, params, window, _ = naming_of(request)
        self.trials = trials
        self.law, self.family = law, catalogue.find(name)
        whole = catalogue.build(name, params)
        assert isinstance(whole, Univariate)
        self.untruncated, self.params = whole if whole.is_proper else law, whole.params
        self.window: tuple[float, float] | None = None
        if window and whole is not law:
            self.window = (window.get("lower", -math.inf), window.get("upper", math.inf))
        named = request.replay.proposal if request.replay else None
        self.proposal = naming_of(named).as_part() if named else None

        self.by_rejection = bool(request.replay and (named or request.replay.method == "accept_reject"))

    def cdf_with(self, changes: Json) -> Array:
        return self.trials.cdf(self.family, self.params | changes, self.window)
