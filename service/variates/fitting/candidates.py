"""The families to try, each with the parameters that are given."""

from typing import NamedTuple

import numpy as np

from variates.arrays import Array, Json
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.parameters.lists import are_whole
from variates.distributions.parameters.scalars import BadValue
from variates.distributions.texts.calls import spelled

_POSITIVE = ("exponential", "gamma", "weibull", "lognormal", "log_logistic", "normal")
_REAL = ("normal", "logistic", "student_t", "laplace", "gumbel", "skew_normal")


class Candidate(NamedTuple):
    family: type[Distribution]
    fixed: Json


def read_candidate(text: str) -> Candidate:
    family, given, window, *_ = spelled(text)
    if family.kind not in ("continuous", "discrete") or any(
        each.type not in ("number", "integer", "choice") for each in family.parameters
    ):
        raise BadValue(
            f"{family.name} cannot be fitted. Name a law of one value, whose parameters are numbers."
        )
    if window:
        raise BadValue(
            "A truncated law cannot be fitted. Leave out 'truncate', or mark the values as 'censored'."
        )
    return Candidate(family, catalogue.checked_params(family, given))


def usual_candidates(ordered: Array) -> list[str]:
    """Whole numbers are counts, unless they seldom repeat, or are large and too close together to be."""
    least, mean = ordered[0], ordered.mean()
    if least >= 0 and are_whole(ordered):
        repeat = np.unique(ordered).size <= ordered.size / 3 or np.median(ordered) <= 20
        if repeat and (mean <= 20 or ordered.var() > mean / 2):
            return [
                "poisson",
                "negative_binomial",
                f'geometric(counts = "{"trials" if least else "failures"}")',
            ]
    if least > 0:
        return [*_POSITIVE, *["beta"] * bool(ordered[-1] < 1)]
    return [*_REAL, *["exponential"] * bool(least == 0)]
