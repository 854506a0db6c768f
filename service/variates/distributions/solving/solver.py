"""The one law of a family that has some figures.

Every figure is linear in a law's shift and stretch, so those come in closed form, and only shapes are
searched for. Whatever the search finds is then checked against all the figures.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from variates.arrays import Array, Json
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.base.univariate import Univariate
from variates.distributions.parameters.scalars import BadValue, Real, Whole
from variates.distributions.solving import search
from variates.distributions.solving.closed_forms import by_moments
from variates.distributions.solving.figures import Figure, read_figures, values_of
from variates.distributions.solving.unknowns import Axis, Form, unknowns_of
from variates.encoding.law_text import law_text, rounded_text
from variates.errors import InvalidRequest
from variates.runtime import work

_TOLERANCE = 1e-9
_WIDEST = (1e8, 1e15)  # how far a shape is sought: the second is slower, and a last resort
_NO_LAW = (InvalidRequest, ArithmeticError, ValueError, StopIteration)
_SAME = 1e-4  # two solutions that agree this closely are one
# Two percentiles, or a mean and a spread, never fit two of these, so a search may stop at the first.
_ONE_ROOT = ("beta", "gamma", "kumaraswamy", "lognormal", "weibull")


def solve(family: type[Distribution], given: Json, known: Json) -> Json:
    """The parameters, with those that were `given`."""
    fixed, figures = _fixed(family, given, known), read_figures(known)
    free = unknowns_of(family, fixed, figures)
    if family.kind == "discrete" and any(each.kind in ("quantile", "mode") for each in figures):
        raise BadValue(
            f"A whole range of {family.name} laws share a percentile or a mode. Give a mean or a spread.",
            field="params",
        )
    if (form := Form(family, fixed, free)).shifts and all(each.kind == "sd" for each in figures):
        message = "A spread does not say where the law lies. Give its mean, its median or a percentile."
        raise BadValue(message, field="params", code="missing_parameter")
    with np.errstate(all="ignore"):
        searches = (_distinct(_Problem(form, figures, widest).solutions()) for widest in _WIDEST)
        found = next(filter(None, searches), [])
    if len(found) == 1:
        return found[0]
    stated = law_text({"distribution": family.name, "params": given | known})
    if not found:
        cure = "Give fewer of them" if len(figures) > len(free) else "Check them against its range and shape"
        message = f"No law of this family has the figures of {stated}. {cure}, or try another family."
        raise BadValue(message, field="params", code="no_such_law")
    both = " and ".join(rounded_text({"distribution": family.name, "params": each}) for each in found)
    message = f"Several laws have the figures of {stated}, such as {both}. Name one, or add a figure."
    raise BadValue(message, field="params", code="several_laws")


def _fixed(family: type[Distribution], given: Json, known: Json) -> Json:
    if family.kind == "vector" or family.name in ("custom", "mixture", "categorical"):
        raise BadValue(
            f"The {family.name} distribution has no parameter '{next(iter(known))}', and cannot be found "
            f"from figures. Its parameters: {', '.join(p.name for p in family.parameters)}.",
            field=f"params.{next(iter(known))}",
            code="unknown_parameter",
        )
    # Beside mu or sigma, or alone, these are as likely to be meant of the logarithm.
    for name in family.ambiguous.keys() & known.keys():
        if len(known) == 1 and not given.keys() & {"meanlog", "sdlog"}:
            raise BadValue(family.ambiguous[name], field=f"params.{name}", code="ambiguous_parameter")
    return catalogue.checked_params(family, given)


def _distinct(solutions: Iterator[Json]) -> list[Json]:
    found: list[Json] = []
    for params in solutions:
        numbers = [name for name, value in params.items() if isinstance(value, int | float)]
        reach = 1e-7 * max(abs(params[name]) for name in numbers)
        if not found:
            found.append(params)
        elif not all(math.isclose(params[n], found[0][n], rel_tol=_SAME, abs_tol=reach) for n in numbers):
            return [*found, params]
    return found


class _Problem:
    def __init__(self, form: Form, figures: Sequence[Figure], widest: float) -> None:
        self._form, self._figures = form, figures
        self._wanted = np.array([each.value for each in figures])
        self._is_place = np.array([each.kind not in ("sd", "cv") for each in figures])
        self._is_ratio = np.array([each.kind == "cv" for each in figures])
        places, spreads = self._wanted[self._is_place], self._wanted[~self._is_place & ~self._is_ratio]
        self._unit = max([*spreads, np.ptp(places) if places.size else 0]) or max(np.abs(self._wanted)) or 1.0
        self._loose_stretch = 0.0
        self._axes = [Axis(p, _usual(form.family, p), figures, form.fixed, widest) for p in form.shapes]

    def solutions(self) -> Iterator[Json]:
        form = self._form
        if not form.fixed and (direct := by_moments(form.family.name, self._figures)):
            yield from filter(None, [self._verified(direct)])
            return
        kinds = {each.kind == "quantile" for each in self._figures}
        has_one_root = self._form.family.name in _ONE_ROOT and len(self._figures) == 2 and len(kinds) == 1
        has_one_root &= all(each.kind != "mode" for each in self._figures)
        for place in self._places(has_one_root):
            if (params := self._checked(place)) is not None:
                yield params
                if self._loose_stretch:
                    self._loose_stretch *= 2
                    yield from filter(None, [self._checked(place)])
                if has_one_root:
                    return

    def _places(self, has_one_root: bool) -> Iterator[list[float]]:
        if has_one_root or not self._axes:
            yield search.from_the_usual(self._gaps, self._axes) if self._axes else []
        if len(self._axes) > 1:
            yield from search.across(self._gaps, self._axes)
        elif self._axes:
            yield from self._along()

    def _along(self) -> Iterator[list[float]]:
        """With figures to spare, any one of the gaps may be the one that tells."""
        for first in range(len(self._figures) - self._form.shifts - self._form.stretches):
            yield from search.along(lambda place, first=first: self._gaps(place)[first:], self._axes[0])  # type: ignore[misc]

    def _law(self, params: Json) -> Univariate:
        work.checkpoint()
        family = self._form.family
        law = catalogue.create_law(family, catalogue.with_defaults(family, params))
        assert isinstance(law, Univariate)
        return law

    def _placed(self, shapes: Sequence[float]) -> tuple[float, float, Array]:
        """The shift and the stretch that meet the first figures, and the gaps that are left in the others."""
        form, origin = self._form, self._form.origin
        law = self._law(form.params(shapes, 0.0, 1.0))
        own, wanted = values_of(law, self._figures), self._wanted
        if not (form.shifts or form.stretches):
            units = np.where(self._is_ratio, 1.0, np.where(wanted == 0, self._unit, np.abs(wanted))) * 1e-3
            return 0.0, 1.0, np.arcsinh(own / units) - np.arcsinh(wanted / units)
        # Each figure says that shift·a + stretch·b = c. A cv says that sd − cv·mean = 0.
        a, b, c = self._is_place * 1.0, own - origin * self._is_place, wanted - origin * self._is_place
        if self._is_ratio.any():
            mean, sd = law.moments[:2]
            ratios = wanted[self._is_ratio]
            a[self._is_ratio], b[self._is_ratio] = -ratios, sd - ratios * (mean - origin)
            c[self._is_ratio] = ratios * origin
        rows, shift = list(np.argsort(self._is_ratio, kind="stable")), 0.0
        if form.shifts:
            rows.remove(first := next(row for row in rows if a[row]))
            pivot = (b[first] / a[first], c[first] / a[first])
            b, c = b - a * pivot[0], c - a * pivot[1]
        stretch = 1.0
        if form.stretches:
            rows.remove(second := max(rows, key=lambda row: abs(c[row])))
            stretch = c[second] / b[second]
            # Such as a symmetric law's mean and median, which say nothing of its spread.
            if c[second] == 0 and abs(b[second]) < 1e-13:
                stretch = self._loose_stretch = self._loose_stretch or self._unit
        if form.shifts:
            shift = pivot[1] - stretch * pivot[0]
        sizes = np.where(c[rows] == 0, self._unit, np.abs(c[rows]))
        return shift, stretch, np.arcsinh((stretch * b[rows] - c[rows]) / sizes)

    def _shapes(self, place: Sequence[float]) -> list[float]:
        return [axis.value(each) for axis, each in zip(self._axes, place, strict=True)]

    def _gaps(self, place: Sequence[float]) -> Array:
        with suppress(*_NO_LAW):
            return self._placed(self._shapes(place))[2]
        return np.full(len(self._figures) - self._form.shifts - self._form.stretches, np.nan)

    def _checked(self, place: Sequence[float]) -> Json | None:
        with suppress(*_NO_LAW):
            shapes = self._shapes(place)
            return self._verified(self._form.params(shapes, *map(float, self._placed(shapes)[:2])))
        return None

    def _verified(self, found: Json) -> Json | None:
        with suppress(*_NO_LAW):
            # A figure that is met exactly should give 25, and not 24.999999999999996.
            for digits, tolerance in ((5, 1e-14), (11, 1e-14), (17, _TOLERANCE)):
                params = self._rounded(found, digits)
                law = self._law(catalogue.canonical_params(self._form.family, params))
                gaps = np.abs(values_of(law, self._figures) - self._wanted)
                units = np.where(self._wanted == 0, self._unit, np.abs(self._wanted))
                units = np.where(self._is_ratio, units, np.minimum(units, self._unit))
                if np.all(gaps <= tolerance * units + 1e-14 * np.abs(self._wanted)):
                    return params
        return None

    def _rounded(self, params: Json, digits: int) -> Json:
        kinds = catalogue.parameter_names(self._form.family)
        fixed = self._form.fixed
        return {
            name: value
            if name in fixed
            else round(value)
            if isinstance(kinds[name], Whole)
            else float(f"{value:.{digits}g}")
            for name, value in params.items()
        }


def _usual(family: type[Distribution], parameter: Real) -> float:
    return 0.5 if parameter.maximum == 1 else float(family.example.get(parameter.name) or 1.0)
