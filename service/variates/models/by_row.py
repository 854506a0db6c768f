"""Inverting a law whose parameters, figures or bounds differ from row to row, all rows at once."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from variates.arrays import Array, Json
from variates.distributions import catalogue
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.discrete import Discrete
from variates.distributions.base.univariate import Univariate
from variates.distributions.parameters.scalars import Alternative, Placing, Real, Whole
from variates.distributions.solving.figures import is_figure
from variates.errors import InvalidRequest
from variates.methods.quantiles import forms
from variates.models.arguments import Arguments, Varying
from variates.models.families import FAMILIES, SPREADS, Placed, lognormal_of_scores, solved, spelled_figure

_SUM_TOLERANCE = 1e-6
_MOVES = {"location": 1.5, "scale": 2.0}


class Impossible(Exception):
    """The first row at fault, by its place among those given."""

    def __init__(self, is_possible: Array, reason: str = "") -> None:
        self.place, self.reason = int(np.argmin(is_possible)), reason


def _require(is_possible: Any, reason: str = "") -> None:
    if not np.all(is_possible):
        raise Impossible(is_possible, reason)


def _arrays(part: Json, numbers: list[Array]) -> Json:
    """It takes from the front of `numbers`."""

    def array(value: Any) -> Any:
        if isinstance(value, Varying):
            taken = [numbers.pop(0) for _ in value.expressions]
            return taken if value.shape == "list" else taken[0]
        return np.array([float(value)]) if isinstance(value, int | float) else value

    return {name: array(value) for name, value in part.items()}


class ByRow:
    """`least_mass` is that of the narrowest window whose draws are still right."""

    def __init__(
        self, arguments: Arguments, place: Callable[..., Placed], portable: bool, least_mass: float
    ) -> None:
        self._arguments, self._place, self.portable, self._least_mass = arguments, place, portable, least_mass
        self.is_whole = issubclass(arguments.family, Discrete)

    def parameters(self, given: Json) -> Json | None:
        """By their proper names, or None where figures leave them to a search."""
        family, proper = self._arguments.family, {}
        for key, value in given.items():
            name = (
                spelled_figure(key) if is_figure(family, key) else catalogue.parameter_for(family, key).name
            )
            if name in proper:
                raise InvalidRequest(f"'{name}' is given twice. Give it once.")
            proper[name] = (
                value if isinstance(value, np.ndarray) else catalogue.parameter_for(family, key).check(value)
            )
        found = solved(family.name, proper) if any(is_figure(family, key) for key in given) else proper
        return None if found is None else _arrays(catalogue.with_defaults(family, found), [])

    def _placed(self, given: Json) -> tuple[Placed, Array | None]:
        """Also its upper end, which location + scale might miss by a double."""
        own, moves = {}, {}
        for name, value in (self.parameters(given) or {}).items():
            parameter = catalogue.parameter_names(self._arguments.family)[name]
            if isinstance(parameter, Real):
                is_valid = (parameter.minimum <= value) & (value <= parameter.maximum) | (
                    (value == 0) & (name in SPREADS)
                )
                _require(is_valid & (value == np.floor(value)) if isinstance(parameter, Whole) else is_valid)
            if isinstance(parameter, Placing):
                moves[parameter.role] = value
            else:
                own[parameter.keyword] = (
                    parameter.convert(value) if isinstance(parameter, Alternative) else value
                )
        law = self._place(**own)
        if moves:
            _require(not (moves.keys() & {"lower", "upper"} and moves.keys() & {"location", "scale"}))
            shift = moves.get("location", moves.get("lower", 0.0))
            stretch = moves.get("scale", moves.get("upper", 1.0) - moves.get("lower", 0.0))
            law = law._replace(location=shift + stretch * law.location, scale=stretch * law.scale)
        _require((np.asarray(law.scale) >= 0) & ~np.isnan(law.a))
        return law, (moves or own).get("upper")

    def invert(self, u: Array, numbers: Sequence[Array], scores: Array | None = None) -> Array:
        left = list(numbers)
        given, window = _arrays(self._arguments.given, left), _arrays(self._arguments.window, left)
        law, upper = self._placed(given)
        if window:
            return self._within(law, u, window.get("lower", -math.inf), window.get("upper", math.inf))
        if scores is not None and law.form in (forms.NORMAL, forms.LOGNORMAL):
            z = scores if law.form is forms.NORMAL else lognormal_of_scores(scores, law.a, law.b)
        else:
            z = law.form.quantile(u, 1 - u, law.a, law.b)
        x = law.location + law.scale * z
        return np.asarray(x if upper is None else np.minimum(x, upper))

    def window_mass(self, law: Placed, lower: Any, upper: Any) -> tuple[Array, Array, Array]:
        """That below the window, in it, and above it."""
        start, end = ((x - law.location) / law.scale for x in (lower - self.is_whole, upper))
        (below, from_start), (to_end, above) = (
            law.form.tails(np.where(np.isnan(z), 0.0, z), law.a, law.b) for z in (start, end)
        )
        return below, np.where(below < 0.5, to_end - below, from_start - above), above

    def _within(self, law: Placed, u: Array, lower: Any, upper: Any) -> Array:
        lower, upper = (np.ceil(lower), np.floor(upper)) if self.is_whole else (lower, upper)
        _require(lower <= upper, "Its window is empty: 'truncate' leaves no value between its bounds.")
        is_flat = (law.scale == 0) | ((law.b == 0) & (law.form is forms.LOGNORMAL))
        below, mass, above = self.window_mass(
            law, np.where(is_flat, -np.inf, lower), np.where(is_flat, np.inf, upper)
        )
        is_point = (lower == upper) & (not self.is_whole) & (below > 0) & (above > 0)
        is_point = is_point | ((lower == upper) & (lower == law.location))
        reason = "The window of 'truncate' holds none of the law, or too little to draw from. Widen it."
        _require((mass >= self._least_mass) | is_point, reason)
        x = law.location + law.scale * law.form.quantile(
            below + u * mass, above + (1 - u) * mass, law.a, law.b
        )
        _require(~is_flat | ((lower <= x) & (x <= upper)), reason)
        return np.asarray(np.where(is_point, lower, np.clip(x, lower, upper)))


def _of_the_family(arguments: Arguments) -> ByRow | None:
    if arguments.family.name not in FAMILIES or any(
        isinstance(x, Varying) and x.shape != "number" for x in arguments.given.values()
    ):
        return None
    law = ByRow(arguments, FAMILIES[arguments.family.name], True, 1e-280)
    return (
        None
        if law.parameters(_arrays(arguments.given, [np.ones(1) for _ in arguments.expressions])) is None
        else law
    )


def _moved(arguments: Arguments) -> ByRow | None:
    """Any continuous law of one shape, if its `location` and `scale` prove only to shift and stretch it."""
    family = arguments.family
    if not issubclass(family, Continuous) or any(is_figure(family, key) for key in arguments.given):
        return None
    given = {catalogue.parameter_for(family, key).name: value for key, value in arguments.given.items()}
    fixed = {name: value for name, value in given.items() if name not in _MOVES}
    moves = {name: _MOVES[name] for name in given.keys() - fixed.keys()}
    if any(isinstance(value, Varying) for value in fixed.values()):
        return None
    with suppress(InvalidRequest):
        law, tried = (
            catalogue.build_univariate(family.name, fixed | more, "A column") for more in ({}, moves)
        )
        law.check_drawable()
        expected = moves.get("location", 0.0) + moves.get("scale", 1.0) * np.array(law.quartiles)
        if np.allclose(tried.quartiles, expected, 1e-12, 1e-12):
            form = forms.Standard(lambda p, *_: law.quantile(p), lambda x, *_: (law.cdf(x), law.sf(x)))
            is_portable = law.portable and law.inversion.portable and not arguments.window
            return _Moved(arguments._replace(given=given), lambda **_: Placed(form), is_portable, 1e-7)
    return None


class _Moved(ByRow):
    def _placed(self, given: Json) -> tuple[Placed, Array | None]:
        location, scale = given.get("location", 0.0), given.get("scale", 1.0)
        _require(np.isfinite(location) & (scale >= 0) & (scale < math.inf))
        return self._place()._replace(location=location, scale=scale), None


class Choices:
    """A categorical law of fixed values, whose probabilities vary."""

    portable = True

    def __init__(self, arguments: Arguments, key: str, count: int) -> None:
        self._must_sum_to_one = catalogue.parameter_for(arguments.family, key).name == "probs"
        even: Any = catalogue.build("categorical", arguments.given | {key: [1 / count] * count})
        self.even: Univariate = even
        self._order, self.is_whole = np.argsort(even.items, kind="stable"), even.whole_numbers
        self._values = np.asarray(even.items, float)[self._order]

    def invert(self, u: Array, numbers: Sequence[Array], scores: Array | None = None) -> Array:
        masses = np.array([np.broadcast_to(numbers[place], u.shape) for place in self._order])
        totals = masses.cumsum(axis=0)
        is_whole = (
            np.abs(totals[-1] - 1) <= _SUM_TOLERANCE if self._must_sum_to_one else np.isfinite(totals[-1])
        )
        _require((masses >= 0).all(axis=0) & (totals[-1] > 0) & is_whole)
        return np.asarray(self._values[(totals[:-1] < u * totals[-1]).sum(axis=0)])


def by_row(arguments: Arguments) -> ByRow | Choices | None:
    varying = [
        (key, value)
        for key, value in (arguments.given | arguments.window).items()
        if isinstance(value, Varying)
    ]
    if (
        arguments.family.name == "categorical"
        and not arguments.window
        and len(varying) == 1
        and varying[0][1].shape == "list"
    ):
        return Choices(arguments, varying[0][0], len(varying[0][1].expressions))
    return _of_the_family(arguments) or _moved(arguments)
