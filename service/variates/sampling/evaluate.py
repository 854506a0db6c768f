"""A law's density, tails and quantiles at the caller's points."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, cast

import numpy as np

from variates.analysis.summary import finite_list
from variates.analysis.theory import as_drawn, theory_of
from variates.arrays import Array
from variates.contract import bodies
from variates.contract.requests import EvaluateRequest
from variates.distributions import catalogue
from variates.distributions.base.law import Note
from variates.distributions.base.tails import log_tail, upper_quantile
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector
from variates.encoding.law_text import law_text
from variates.errors import InvalidRequest
from variates.runtime import work
from variates.sampling.job import check_held
from variates.sampling.plan import canonical_law, law_of, reading_of
from variates.sampling.respond import notes_section

FUNCTIONS: dict[str, Callable[[Univariate, Array], Array]] = {
    "pdf": lambda law, x: law.pdf(x),
    "cdf": lambda law, x: law.cdf(x),
    "sf": lambda law, x: law.sf(x),
    "quantile": lambda law, p: law.quantile(p),
    "logpdf": lambda law, x: law.log_pdf(x),
    "logcdf": partial(log_tail, side=-1),
    "logsf": partial(log_tail, side=1),
    "isf": upper_quantile,
}


def values_of(name: str, law: Univariate, points: Array) -> Array:
    return work.in_blocks(partial(FUNCTIONS[name], law), points)


def _nanoseconds(name: str, law: Univariate) -> float:
    if name in ("quantile", "isf"):
        return law.inversion.nanoseconds + 64 * law.cdf_nanoseconds * (name == "isf")
    return law.pdf_nanoseconds if name.endswith("pdf") else law.cdf_nanoseconds


def _numbers(name: str, points: list[Any]) -> Array:
    """The model leaves a density's points unchecked, as they may be rows or matrices."""
    shape, level = [len(points)], points
    while len(shape) < 3 and set(map(type, level)) == {list} and len(set(map(len, level))) == 1:
        shape.append(len(level[0]))
        level = list(itertools.chain.from_iterable(level))
    check_held(len(level))
    work.expect(1e-7 * len(level), 60 * len(level), field=name)
    if set(map(type, level)) <= {int, float}:
        with suppress(OverflowError):
            if np.isfinite(values := np.array(level, float)).all():
                return values.reshape(shape)
    raise InvalidRequest(
        f"'{name}' must hold finite numbers; or for a vector law, rows or matrices of them, all of one size.",
        field=name,
    )


def rows_of(name: str, law: Vector, points: Array) -> tuple[Array, tuple[int, ...]]:
    """The points as rows, and the shape that they were arranged in."""
    if name not in ("pdf", "logpdf", "cdf") or law.labels:
        raise InvalidRequest(
            f"'{name}' needs a distribution of single numbers, and this one gives "
            + ("labels. Choose another." if law.labels else "vectors. Ask for 'pdf', 'logpdf' or 'cdf'."),
            field="distribution",
        )
    side = law.matrix_side
    for shape in [(side, side)] * bool(side) + [(law.dimension,)]:
        if points.shape[-len(shape) :] == shape:
            return points.reshape(-1, law.dimension), points.shape[: -len(shape)]
    wanted = f"a matrix of {side} rows" if side else f"a row of {law.dimension} numbers"
    raise InvalidRequest(
        f"Each point under '{name}' must be {wanted}. In a URL, part rows by ';'.", field=name
    )


def at_rows(name: str, law: Vector, rows: Array) -> Array:
    if name == "cdf":
        work.expect(2e-5 * rows.size, field=name)
        return work.in_blocks(law.cdf, rows)
    each = law.dimension * (300 + law.dimension ** (0.5 if law.matrix_side else 1))
    work.expect(1e-9 * len(rows) * each, 200 * rows.size, field=name)
    logs = work.in_blocks(law.log_pdf, rows)
    return logs if name == "logpdf" else np.exp(logs)


def _of_single_numbers(law: Univariate, asked: dict[str, Array]) -> Iterator[tuple[str, Array]]:
    for name, points in asked.items():
        if points.ndim > 1:
            raise InvalidRequest(f"This law gives single numbers. Give '{name}' as a flat list.", field=name)
        work.expect(1e-9 * len(points) * _nanoseconds(name, law), field=name)
    return ((name, values_of(name, law, points)) for name, points in asked.items())


def evaluate(request: EvaluateRequest) -> bodies.Evaluation:
    law = law_of(request)
    given = {name: points for name in FUNCTIONS if (points := getattr(request, name)) is not None}
    check_held(sum(map(len, given.values())))
    asked = {name: _numbers(name, points) for name, points in given.items()}
    theory, notes = (None, []) if law.labels else theory_of(law)
    values: Iterable[tuple[str, Array]] = ()
    if isinstance(law, Vector):
        values = [(name, at_rows(name, law, rows_of(name, law, x)[0])) for name, x in asked.items()]
    elif asked:
        values = _of_single_numbers(catalogue.as_univariate(law, f"'{next(iter(asked))}'"), asked)
    if law.kind == "mixed" and asked.keys() & {"pdf", "logpdf"}:
        message = "At a point that has mass, 'pdf' is that mass. Elsewhere it is the density."
        notes = [*notes, Note("mixed_law", message)]
    results = {name: finite_list(found) for name, found in values}
    for name in (name for name, found in results.items() if isinstance(found, list)):
        notes = [*notes, Note("infinite_value", f"A null in '{name}' stands for an infinite value.")]
    reading, doubts = reading_of(request)
    canonical = canonical_law(request)
    return {
        "request": canonical,
        "text": law_text(canonical),
        **reading,
        **cast(bodies.Values, results),
        "theory": theory and as_drawn(theory, law),
        "notes": notes_section([*doubts, *notes]),
    }
