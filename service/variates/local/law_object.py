"""A law as an object, for Python."""

import math
import warnings
from types import NoneType
from typing import Any

import numpy as np

from variates.arrays import Array, Json, Numeric
from variates.contract.arguments import law_body, plain
from variates.contract.requests import DrawRequest, LawRequest
from variates.contract.validation import validate
from variates.distributions import catalogue
from variates.distributions.base.law import Doubt
from variates.distributions.base.vector import Vector
from variates.encoding import prose
from variates.encoding.law_text import law_text
from variates.errors import InvalidRequest
from variates.runtime import work
from variates.sampling.evaluate import at_rows, rows_of, values_of
from variates.sampling.job import Job, labelled
from variates.sampling.plan import canonical_law, law_of, reading_of
from variates.sampling.run import Run
from variates.streams.generators import Origin
from variates.streams.seeds import resolve_seed


class Law:
    """Made by `variates.law`. Its functions take a number or an array of any shape."""

    _usual: Job | None = None  # the last that `sample` admitted with no field but n and the seed

    def __init__(self, request: LawRequest) -> None:
        with work.locally():
            self._law, self.request = law_of(request), canonical_law(request)
            for note in reading_of(request)[1]:
                if isinstance(note, Doubt):
                    warnings.warn(note.message, stacklevel=3)

    def pdf(self, x: Numeric) -> Numeric:
        """The density, or the mass if the law is discrete. A vector law takes a row, or an array of rows."""
        return self._at("pdf", x)

    def logpdf(self, x: Numeric) -> Numeric:
        return self._at("logpdf", x)

    def cdf(self, x: Numeric) -> Numeric:
        return self._at("cdf", x)

    def logcdf(self, x: Numeric) -> Numeric:
        return self._at("logcdf", x)

    def sf(self, x: Numeric) -> Numeric:
        """P(X > x), with its own digits where 1 − cdf has none."""
        return self._at("sf", x)

    def logsf(self, x: Numeric) -> Numeric:
        return self._at("logsf", x)

    def quantile(self, p: Numeric) -> Numeric:
        """The smallest x with P(X ≤ x) ≥ p."""
        return self._at("quantile", p)

    def isf(self, p: Numeric) -> Numeric:
        """The smallest x with P(X > x) ≤ p."""
        return self._at("isf", p)

    pmf, logpmf, ppf = pdf, logpdf, quantile

    def _at(self, name: str, points: Numeric) -> Numeric:
        try:
            x = np.asarray(points, float)
        except (TypeError, ValueError):
            raise InvalidRequest(
                f"'{name}' takes numbers. Give one, or an array of them.", field=name
            ) from None
        if name in ("quantile", "isf") and np.any((x < 0) | (x > 1)):
            raise InvalidRequest(f"'{name}' takes probabilities. Give numbers from 0 to 1.", field=name)
        if isinstance(self._law, Vector):
            return self._at_rows(name, self._law, x)
        known, values = ~np.isnan(x), np.full(x.shape, np.nan)
        with work.locally():
            values[known] = values_of(name, catalogue.as_univariate(self._law, f"'{name}'"), x[known])
        return values if values.ndim else float(values)

    def _at_rows(self, name: str, law: Vector, x: Array) -> Numeric:
        rows, shape = rows_of(name, law, x)
        if name == "cdf":
            with work.locally():
                joint = np.where(np.isnan(rows).any(axis=1), np.nan, at_rows(name, law, np.nan_to_num(rows)))
            return joint.reshape(shape) if shape else float(joint[0])
        values, finite = (
            np.full(len(rows), -np.inf if name == "logpdf" else 0.0),
            np.isfinite(rows).all(axis=1),
        )
        with work.locally():
            values[finite] = at_rows(name, law, rows[finite])
        values[np.isnan(rows).any(axis=1)] = np.nan
        return values.reshape(shape) if shape else float(values[0])

    @property
    def mean(self) -> Numeric:
        """Infinite where it diverges, and NaN where it is undefined."""
        return self._moments()[0]

    @property
    def variance(self) -> Numeric:
        return self._moments()[1]

    @property
    def sd(self) -> Numeric:
        return self.variance**0.5

    @property
    def median(self) -> float:
        return float(self.quantile(0.5))

    @property
    def support(self) -> tuple[float, float]:
        return self._law.support

    def _moments(self) -> tuple[Numeric, Numeric]:
        law = self._law
        with work.locally():
            if isinstance(law, Vector):
                undefined, infinite = (np.full(law.dimension, x) for x in (math.nan, math.inf))
                if law.tail_index <= 1:
                    return law.as_drawn(undefined), law.as_drawn(undefined)
                return law.as_drawn(law.mean()), law.as_drawn(
                    law.variance() if law.tail_index > 2 else infinite
                )
            mean, sd, _, _ = catalogue.as_univariate(law, "A moment").moments
            return float(mean), float(f"{np.square(sd):.15g}")  # squaring leaves a stray last digit

    def sample(self, n: int = 100, seed: int | str | None = None, **fields: Any) -> Array:
        """The draws of `variates.sample`, as a bare array. It takes `method`, `generator` and the rest."""
        with work.locally():
            usual = self._usual
            # Validating takes as long as a thousand draws, and a smaller n than has passed will pass too.
            if usual and not fields and type(n) is int and 0 < n <= usual.n and type(seed) in (int, NoneType):
                draws = Run.from_origin(usual.plan, Origin(resolve_seed(seed, "pcg64"))).draw(n)
                return np.asarray(labelled(usual.law, draws))
            job = Job(validate(DrawRequest, self.request | plain({"n": n, "seed": seed, **fields})))
            job.check_long_run()
            self._usual = usual if fields else job
            return np.asarray(labelled(job.law, job.start().draw(job.n)))

    def __str__(self) -> str:
        """The canonical text, which `variates.law` reads back."""
        return law_text(self.request)

    def __repr__(self) -> str:
        return f"<Law {prose.law_name(self.request)}>"


def law(distribution: str, params: Json | None = None, **fields: Any) -> Law:
    """A law with its parameters settled: `law("gamma", shape=2, rate=3)`, or `law("gamma(2, 3)")`.

    It takes `truncate` too."""
    return Law(validate(LawRequest, law_body(LawRequest, distribution, params, fields)))
