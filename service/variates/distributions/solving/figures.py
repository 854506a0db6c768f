"""What may be known of a law, and what a given law has for it."""

import itertools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from variates.arrays import Array, Json
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.base.univariate import Univariate
from variates.distributions.parameters.scalars import BadValue, Real
from variates.errors import quoted, within

_FIGURE = re.compile(r"mean|sd|std|variance|var|cv|median|mode|p(\d{1,3}(?:[._]\d{1,15})?)", re.IGNORECASE)
_ZOOMS, _POINTS = 3, 33


class Figure(NamedTuple):
    kind: str  # mean, sd, cv, mode or quantile
    value: float
    p: float = 0.0


def is_figure(family: type[Distribution], key: str) -> bool:
    """A name that is already a parameter keeps its meaning."""
    return bool(_FIGURE.fullmatch(key)) and catalogue.parameter_named(family, key) is None


def read_figures(given: Json) -> list[Figure]:
    figures = []
    for key, value in given.items():
        with within(f"params.{key}"):
            figures.append(_figure(key.lower(), value))
    percentiles = sorted((each.p, each.value) for each in figures if each.kind == "quantile")
    if any(p < q and x >= y for (p, x), (q, y) in itertools.pairwise(percentiles)):
        raise BadValue("A higher percentile must have a higher value. Check their order.", field="params")
    return figures


def _figure(name: str, given: float) -> Figure:
    if name in ("sd", "std", "variance", "var", "cv"):
        value = float(Real(name, "", 1e-300, 1e300).check(given))
        return Figure("cv" if name == "cv" else "sd", math.sqrt(value) if name[0] == "v" else value)
    value = float(Real(name, "", -1e300, 1e300).check(given))
    if name in ("mean", "mode"):
        return Figure(name, value)
    if re.fullmatch(r"p0\d\d", name):
        raise BadValue(
            f"{quoted(name)} could be two percentiles. Write p{name[2]}.{name[3]} or p{int(name[1:])}."
        )
    percent = 50.0 if name == "median" else float(name[1:].replace("_", "."))
    if not 0 < percent < 100:
        raise BadValue(f"{quoted(name)} is no percentile between p0 and p100. Give a bound as a parameter.")
    return Figure("quantile", value, percent / 100)


def values_of(law: Univariate, figures: Sequence[Figure]) -> Array:
    shares = [each.p for each in figures if each.kind == "quantile"]
    quantiles = iter(law.quantile(shares) if shares else ())

    def value(kind: str) -> float:
        if kind == "quantile":
            return float(next(quantiles))
        if kind == "mode":
            return _mode(law)
        mean, sd = law.moments[:2]
        return {"mean": mean, "sd": sd, "cv": sd / abs(mean) if mean else math.inf}[kind]

    return np.array([value(each.kind) for each in figures], float)


def _mode(law: Univariate) -> float:
    """NaN unless the density peaks inside its support, since a mode at an end fixes no parameter."""
    x = law.quantile(
        [1e-13, 1e-9, 1e-6, 1e-3, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.999, 1 - 1e-6, 1 - 1e-12]
    )
    for zoom in range(_ZOOMS + 1):
        logs = law.log_pdf(x)
        if not 0 < (top := int(np.argmax(logs))) < x.size - 1:
            return math.nan
        found, x = x[top], np.linspace(x[top - 1], x[top + 1], _POINTS) if zoom < _ZOOMS else x
    # The top is flat, so its last digits come from the slope, which a polynomial through wider points gives.
    step = 2e-3 * min(1 / law.pdf(found) / 3, *np.abs(np.subtract(law.support, found)))
    curve = np.polynomial.Polynomial.fit(np.arange(-3, 4), law.log_pdf(found + step * np.arange(-3, 4)), 6)
    places = curve.deriv().roots()
    nearest = places[np.argmin(np.abs(places))] if places.size else math.inf
    return float(found + step * nearest.real) if abs(nearest) < 3 else float(found)
