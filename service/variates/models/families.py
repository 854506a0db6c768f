"""The common laws with parameters that are arrays: as standard forms, and from figures that are known of
them.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, Numeric
from variates.methods.quantiles import forms
from variates.models.arithmetic import exp, log, log1p, probit

Values = dict[str, Array]
SPREADS = ("sd", "variance", "sdlog", "scale", "cv")  # at 0, each gives the constant
SOLVED = ("normal", "lognormal", "gamma", "beta")  # from figures, in closed form
_SYNONYMS = {"std": "sd", "var": "variance", "median": "p50"}


class Placed(NamedTuple):
    """A negative scale, or a shape that is NaN, stands for parameters that do not go together."""

    form: forms.Standard
    a: Numeric = 0.0
    b: Numeric = 0.0
    location: Numeric = 0.0
    scale: Numeric = 1.0


def _share(lower: Array, mode: Array, upper: Array) -> Array:
    inside = (lower <= mode) & (mode <= upper)
    return np.where(inside, (mode - lower) / np.where(lower == upper, 1.0, upper - lower), np.nan)


def _pert(lower: Array, mode: Array, upper: Array, shape: Array) -> Placed:
    share = _share(lower, mode, upper)
    return Placed(forms.BETA, 1 + shape * share, 1 + shape * (1 - share), lower, upper - lower)


def _negative_binomial(successes: Array, p: Numeric = 1.0, mu: Array | None = None) -> Placed:
    return Placed(forms.NEGATIVE_BINOMIAL, successes, successes * (1 - p) / p if mu is None else mu)


# Each takes what the law's constructor does.
FAMILIES: dict[str, Callable[..., Placed]] = {
    "normal": lambda mean, sd: Placed(forms.NORMAL, location=mean, scale=sd),
    "lognormal": lambda meanlog, sdlog: Placed(forms.LOGNORMAL, meanlog, sdlog),
    "logistic": lambda location, scale: Placed(forms.LOGISTIC, location=location, scale=scale),
    "uniform": lambda lower, upper: Placed(forms.UNIFORM, location=lower, scale=upper - lower),
    "triangular": lambda lower, mode, upper: Placed(
        forms.TRIANGULAR, _share(lower, mode, upper), 0.0, lower, upper - lower
    ),
    "exponential": lambda scale: Placed(forms.WEIBULL, 1.0, scale=scale),
    "weibull": lambda shape, scale: Placed(forms.WEIBULL, shape, scale=scale),
    "gamma": lambda shape, scale: Placed(forms.GAMMA, shape, scale=scale),
    "chi_square": lambda df: Placed(forms.GAMMA, df / 2, scale=2.0),
    "inverse_gamma": lambda shape, scale: Placed(forms.INVERSE_GAMMA, shape, scale=scale),
    "beta": lambda a, b: Placed(forms.BETA, a, b),
    "pert": _pert,
    "student_t": lambda df: Placed(forms.STUDENT_T, df),
    "poisson": lambda mean: Placed(forms.POISSON, mean),
    "binomial": lambda trials, p: Placed(forms.BINOMIAL, trials, p),
    "bernoulli": lambda p: Placed(forms.BINOMIAL, 1.0, p),
    "negative_binomial": _negative_binomial,
    "geometric": lambda p, counts: Placed(
        forms.NEGATIVE_BINOMIAL, 1.0, (1 - p) / p, float(counts == "trials")
    ),
    "discrete_uniform": lambda lower, upper: Placed(
        forms.DISCRETE_UNIFORM, np.where(lower <= upper, upper - lower + 1, np.nan), location=lower
    ),
}


def spelled_figure(name: str) -> str:
    return _SYNONYMS.get(name.lower(), name.lower().replace("_", "."))


def _sd(known: Values) -> Array | None:
    if "cv" in known and "mean" in known:
        return known["cv"] * np.abs(known["mean"])
    return np.sqrt(known["variance"]) if "variance" in known else known.get("sd")


def _normal_through(points: list[tuple[float, Array]], sd: Array | None) -> tuple[Array, Array] | None:
    """Each point is a z-score with its value."""
    if len({z for z, _ in points}) + (sd is not None) != 2:
        return None
    (first, at_first), (last, at_last) = points[0], points[-1]
    sd = (at_last - at_first) / (last - first) if sd is None else sd
    return at_first - first * sd, sd


def solved(family: str, known: Values) -> Values | None:
    """The parameters, from two figures or parameters. None where there is no closed form for them."""
    percents = {
        name: float(name[1:])
        for name in known
        if re.fullmatch(r"p([1-9]\d?|0)(\.\d+)?", name) and float(name[1:])
    }
    points = [
        (float(probit(np.array([percent / 100]))[0]), known[name]) for name, percent in percents.items()
    ]
    mean, sd = known.get("mean"), _sd(known)
    if len(known) != 2:
        return None
    if family == "normal" and (
        found := _normal_through(
            points + [(0.0, known[name]) for name in ("mean", "mode") if name in known], sd
        )
    ):
        return {"mean": found[0], "sd": found[1]}
    if family == "lognormal":
        if found := _normal_through([(z, log(x)) for z, x in points], known.get("sdlog")):
            return {"meanlog": found[0], "sdlog": found[1]}
        sdlog = (
            known.get("sdlog")
            if mean is None or sd is None
            else np.sqrt(log1p(np.square(sd / mean))) * np.sign(sd)
        )
        return (
            None
            if mean is None or sdlog is None
            else {"meanlog": log(mean) - sdlog * sdlog / 2, "sdlog": sdlog}
        )
    if mean is None:
        return None
    if family == "gamma" and "shape" in known:
        return {"shape": known["shape"], "scale": mean / known["shape"]}
    if family in ("gamma", "beta") and sd is not None:
        # With no spread, any shape will do, at a scale of 0.
        is_flat, total = (
            (sd == 0) & (mean >= 0) & ((mean <= 1) | (family == "gamma")),
            mean * (1 - mean) / (sd * np.abs(sd)) - 1,
        )
        shapes = (
            {"shape": mean / sd * np.abs(mean / sd)}
            if family == "gamma"
            else {"a": mean * total, "b": (1 - mean) * total}
        )
        scale = np.where(is_flat, 0.0, sd * (sd / mean) if family == "gamma" else 1.0)
        return {name: np.where(is_flat, 1.0, x) for name, x in shapes.items()} | {
            "scale": scale,
            "location": np.where(is_flat, mean, 0.0),
        }
    return None


def lognormal_of_scores(z: Array, meanlog: Numeric, sdlog: Numeric) -> Array:
    return exp(meanlog + sdlog * z)
