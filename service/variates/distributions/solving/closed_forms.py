"""Shapes that a mean and a spread give at once."""

import math
from collections.abc import Callable, Sequence

from variates.arrays import Json
from variates.distributions.solving.figures import Figure


def _beta(mean: float, ratio: float) -> Json:
    total = (1 - mean) / (mean * ratio) - 1
    return {"a": mean * total, "b": (1 - mean) * total}


def _binomial(mean: float, ratio: float) -> Json:
    trials = round(mean / (1 - mean * ratio))
    return {"trials": trials, "p": mean / trials}


# From the mean, and the square of the cv.
_FORMS: dict[str, Callable[[float, float], Json]] = {
    "beta": _beta,
    "binomial": _binomial,
    "gamma": lambda mean, ratio: {"shape": 1 / ratio, "scale": mean * ratio},
    "inverse_gamma": lambda mean, ratio: {"shape": 2 + 1 / ratio, "scale": mean * (1 + 1 / ratio)},
    "lognormal": lambda mean, ratio: {
        "meanlog": math.log(mean) - math.log1p(ratio) / 2,
        "sdlog": math.sqrt(math.log1p(ratio)),
    },
}


def by_moments(family: str, figures: Sequence[Figure]) -> Json | None:
    """They may lie outside the family's ranges."""
    known = {each.kind: each.value for each in figures}
    if family not in _FORMS or not len(figures) == len(known.keys() & {"mean", "sd", "cv"}) == 2:
        return None
    try:
        mean = known["mean"] if "mean" in known else known["sd"] / known["cv"]
        return _FORMS[family](mean, (known.get("cv") or known["sd"] / mean) ** 2)
    except (ArithmeticError, ValueError):
        return None
