import itertools
import math
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np

from variates.arrays import Array, ArrayFunction, Json
from variates.distributions.base.law import ROSENBLATT, Distribution, Note, method
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector, View, linear_blur
from variates.distributions.copulas import pairs
from variates.distributions.copulas.archimedean import Clayton, Frank, Gumbel, Joe
from variates.distributions.copulas.covariance import covariance
from variates.distributions.copulas.density import joint_log_density
from variates.distributions.copulas.dependence import Dependence, Independence, Pair
from variates.distributions.copulas.elliptical import Gaussian, Student
from variates.distributions.parameters.lists import Matrix
from variates.distributions.parameters.scalars import BadValue, Choice, Real, is_number, number_from_text
from variates.distributions.parts import Laws
from variates.methods.sampler import Sampler
from variates.runtime import work
from variates.runtime.caching import lazy
from variates.streams.source import Source
from variates.streams.state import LARGEST_UNIFORM, SMALLEST_UNIFORM

_MOST_MARGINALS = 50
_MOST_PAIRED = 6  # with more marginals, not every pair is tested, and no covariance is integrated
_MARGINALS = Laws(
    "marginals",
    "The law of each coordinate. Omitted: uniforms.",
    optional=True,
    aliases=("margins",),
    noun="marginal",
    shortest=2,
    longest=_MOST_MARGINALS,
)
_NEEDS = {"gaussian": ["correlation"], "t": ["correlation", "df"]}
# For each Archimedean family: the θ of independence, and the least θ for a pair.
_ARCHIMEDEAN = {
    "clayton": (Clayton, 0, -0.99),
    "gumbel": (Gumbel, 1, 1),
    "frank": (Frank, 0, -500),
    "joe": (Joe, 1, 1),
}


@dataclass(frozen=True)
class Correlation(Matrix):
    @property
    def domain(self) -> str:
        return "a number from -1 to 1, or a square matrix as a list of rows"

    def check(self, value: Any) -> Any:
        if is_number(value) and abs(value) > 1:
            raise self.refuse(value)
        return value if is_number(value) else super().check(value)

    def schema(self) -> Json:
        return {"anyOf": [{"type": "number", "minimum": -1, "maximum": 1}, super().schema()]}

    def from_text(self, text: str) -> Any:
        return number if is_number(number := number_from_text(text)) else super().from_text(text)


class _Conditioned(Sampler):
    portable = False

    def __init__(self, dependence: Dependence) -> None:
        self._dependence = dependence
        self.costing(dependence.dimension, dependence.dimension * dependence.inversion_nanoseconds)

    def fill(self, source: Source, out: Array) -> None:
        source.fill(out.reshape(-1))
        out[:] = self._dependence.made_dependent(np.clip(out, SMALLEST_UNIFORM, LARGEST_UNIFORM))


class _Inverted(Sampler):
    def __init__(self, uniforms: Sampler, marginals: list[Univariate]) -> None:
        self._uniforms, self._marginals = uniforms, marginals
        self.portable = uniforms.portable and all(
            law.portable and law.inversion.portable for law in marginals
        )
        inverting = sum(20 + law.inversion.extra_nanoseconds for law in marginals)
        self.costing(uniforms.uniforms_per_draw, uniforms.extra_nanoseconds + inverting)

    def fill(self, source: Source, out: Array) -> None:
        self._uniforms.fill(source, out)
        for i, law in enumerate(self._marginals):
            u = np.clip(out[:, i], SMALLEST_UNIFORM, LARGEST_UNIFORM)
            out[:, i] = np.where(np.isnan(u), np.nan, law.quantile(u))


class Copula(Vector):
    """Any univariate laws, made dependent by a Gaussian, t, Clayton, Gumbel, Frank or Joe copula."""

    name = "copula"
    parameters = (
        Choice("family", "The kind of dependence.", (*_NEEDS, *_ARCHIMEDEAN)),
        Correlation(
            "correlation",
            "For gaussian and t: that of the underlying vector. A number serves every pair.",
            optional=True,
            aliases=("rho", "corr"),
        ),
        Real("df", "For t: the degrees of freedom.", 0.3, 1e6, optional=True, aliases=("nu", "dof")),
        Real(
            "theta",
            "For the others: the strength. Gumbel's and Joe's are at least 1.",
            -500,
            500,
            optional=True,
        ),
        _MARGINALS,
    )
    example = {
        "family": "clayton",
        "theta": 2,
        "marginals": [{"distribution": "normal"}, {"distribution": "exponential", "params": {"rate": 2}}],
    }
    branches = (
        {"family": "gaussian", "correlation": [[1, 0.6, -0.3], [0.6, 1, 0], [-0.3, 0, 1]]},
        {
            "family": "t",
            "correlation": -0.5,
            "df": 3,
            "marginals": [{"distribution": "poisson", "params": {"mean": 3}}, {"distribution": "logistic"}],
        },
        {"family": "clayton", "theta": -0.4},
        {"family": "gumbel", "theta": 2.5, "marginals": [{"distribution": "uniform"}] * 3},
        {"family": "frank", "theta": -4},
        {"family": "frank", "theta": 0},
        {"family": "joe", "theta": 2.5, "marginals": [{"distribution": "uniform"}] * 3},
    )
    formula = "Xᵢ = Fᵢ⁻¹(Uᵢ), for dependent uniforms U"
    default_method = "inverted_uniforms"

    @classmethod
    def create(cls, **values: Any) -> Distribution:
        family, listed = values.pop("family"), values.pop("marginals", None)
        _check_given(family, values)
        size = (
            len(listed)
            if listed
            else len(values["correlation"])
            if np.ndim(values.get("correlation", 0))
            else 2
        )
        if not 2 <= size <= _MOST_MARGINALS:
            raise BadValue(
                f"'correlation' must have 2 to {_MOST_MARGINALS} rows.", field="params.correlation"
            )
        dependence = (
            _archimedean(family, size, **values) if family in _ARCHIMEDEAN else _elliptical(size, **values)
        )
        return Copula(
            dependence,
            _MARGINALS.build(listed or [{"distribution": "uniform", "params": {}}] * size, "A copula"),
        )

    def __init__(self, dependence: Dependence, marginals: list[Univariate]) -> None:
        self.dependence, self.marginals, self.dimension = dependence, marginals, len(marginals)
        self.whole_numbers = all(law.whole_numbers for law in marginals)
        self.support = min(law.support[0] for law in marginals), max(law.support[1] for law in marginals)
        self.reading_notes = tuple(note for law in marginals for note in law.reading_notes)

    @lazy
    def tail_index(self) -> float:
        return min(min(law.tail_indices) for law in self.marginals)

    def mean(self) -> Array:
        return np.array([law.moments.mean for law in self.marginals])

    def variance(self) -> Array:
        return np.square([law.moments.sd for law in self.marginals])

    def covariance(self) -> Array:
        return self._covariance

    @lazy
    def _covariance(self) -> Array:
        work.heavy()
        matrix = np.full((self.dimension, self.dimension), np.nan)
        np.fill_diagonal(matrix, self.variance())
        for i, j in self._pairs if self.dimension <= _MOST_PAIRED else ():
            work.checkpoint()
            laws = self.marginals[i], self.marginals[j]
            matrix[i, j] = matrix[j, i] = covariance(self.dependence, (i, j), *laws)
        return matrix

    def extra_theory(self) -> Json:
        places = range(self.dimension)
        return {
            "kendall_tau": [
                [self.dependence.kendall_tau((i, j)) if i != j else 1.0 for j in places] for i in places
            ]
        }

    def _log_pdf(self, rows: Array) -> Array:
        return joint_log_density(self.dependence, self.marginals, rows)

    def cdf(self, rows: Array) -> Array:
        if self.dimension > 2 and isinstance(self.dependence, Gaussian):
            return super().cdf(rows)
        shares = [law.cdf(x) for law, x in zip(self.marginals, rows.T, strict=True)]
        # An Archimedean copula is associative, so a pair's CDF serves any number.
        return reduce(partial(pairs.joint_cdf, self.dependence, (0, 1)), shares)

    def law_of_sum(self, coordinates: list[int]) -> Univariate | None:
        return self.marginals[coordinates[0]] if len(coordinates) == 1 else None

    @lazy
    def _pairs(self) -> list[Pair]:
        places = range(self.dimension)
        if self.dimension <= _MOST_PAIRED:
            return list(itertools.combinations(places, 2))
        return [*itertools.pairwise(places), (0, places[-1])]

    @lazy
    def views(self) -> list[View]:
        return self.views_for(np.asarray)

    def views_for(self, boundary_near: ArrayFunction) -> list[View]:
        work.heavy()
        singles = [
            View(f"x{i + 1}", lambda rows, i=i: rows[:, i], law, linear_blur(1), True)  # type: ignore[misc]
            for i, law in enumerate(self.marginals)
        ]
        return singles + [
            pairs.table_view(self.dependence, pair, self.marginals, boundary_near) for pair in self._pairs
        ]

    def suspect_views(self, rows: Array, boundary_near: ArrayFunction) -> list[View]:
        others = [
            pair for pair in itertools.combinations(range(self.dimension), 2) if pair not in self._pairs
        ]
        if not others:
            return []
        pair = pairs.furthest_off(self.dependence, others, self.marginals, rows, boundary_near)
        view = pairs.table_view(self.dependence, pair, self.marginals, boundary_near)
        return [view._replace(chosen_among=len(others))]

    def violations(self, rows: Array, slack: Array) -> tuple[Array, str]:
        wrong = np.zeros(len(rows), bool)
        for law, x in zip(self.marginals, rows.T, strict=True):
            reach = 0.0 if law.whole_numbers else slack + law.rounding(x) + 1e-14 * np.abs(x)
            before, after = np.nextafter(x - reach, -np.inf), x + reach
            wrong |= (after < law.support[0]) | (before > law.support[1])
            if law.kind != "continuous" or law.may_have_gaps:
                wrong |= (law.log_pdf(x) == -math.inf) & (law.cdf(before) == law.cdf(after))
        return wrong, "values that its marginals can take"

    def check_drawable(self) -> None:
        for law in self.marginals:
            law.check_drawable()

    def notes(self) -> list[Note]:
        return [
            Note(note.code, f"Marginal {position}: {note.message}")
            for position, law in enumerate(self.marginals, 1)
            for note in law.notes()
        ]

    @method("transform", "Marshall and Olkin (1988), Families of multivariate distributions")
    def inverted_uniforms(self) -> Sampler:
        """Invert each marginal at one of a row of dependent uniforms. For gaussian and t these are the CDFs
        of a correlated vector. For the others they are ψ(−log u/V), where a frailty V is drawn first.
        """
        return _Inverted(self.dependence.sampler(), self.marginals)

    @method("inverse", ROSENBLATT)
    def conditional_inversion(self) -> Sampler:
        """Take one uniform for each coordinate, and invert its law given the coordinates before it."""
        return _Inverted(_Conditioned(self.dependence), self.marginals)


def _check_given(family: str, values: Json) -> None:
    needed = _NEEDS.get(family, ["theta"])
    listing = " and ".join(f"'{name}'" for name in needed)
    for name in (name for name in needed if name not in values):
        raise BadValue(
            f"The {family} copula needs {listing}. Give '{name}'.",
            field=f"params.{name}",
            code="missing_parameter",
        )
    for name in (name for name in values if name not in needed):
        raise BadValue(
            f"The {family} copula takes only {listing}. Leave '{name}' out.", field=f"params.{name}"
        )


def _elliptical(size: int, correlation: Array, df: float | None = None) -> Dependence:
    if correlation.ndim == 0:
        correlation = np.where(np.eye(size, dtype=bool), 1.0, correlation)
    if len(correlation) != size:
        raise BadValue(
            f"'correlation' has {len(correlation)} rows, and there are {size} marginals. Make them equal.",
            field="params.correlation",
        )
    return Gaussian(correlation) if df is None else Student(correlation, df)


def _archimedean(family: str, size: int, theta: float) -> Dependence:
    kind, neutral, least_for_a_pair = _ARCHIMEDEAN[family]
    if theta < (least := least_for_a_pair if size == 2 else neutral):
        raise BadValue(
            f"For a {family} copula of {size} marginals, 'theta' must be at least {least}, not {theta:.15g}. "
            "For other negative dependence, use the gaussian family.",
            field="params.theta",
        )
    return Independence(size) if abs(theta - neutral) < 1e-9 else kind(size, theta)
