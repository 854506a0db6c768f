"""A law's density, tails and quantiles at the caller's points."""

from collections.abc import Callable
from functools import partial

import numpy as np

from variates import work
from variates.analysis.summary import finite_list
from variates.analysis.theory import theory_of
from variates.arrays import Array, Json
from variates.contract.requests import EvaluateRequest
from variates.distributions import catalogue
from variates.distributions.base.law import Note
from variates.distributions.base.tails import log_tail, upper_quantile
from variates.distributions.base.univariate import Univariate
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


def evaluate(request: EvaluateRequest) -> Json:
    law = law_of(request)
    asked = {name: points for name in FUNCTIONS if (points := getattr(request, name)) is not None}
    theory, notes = (None, []) if law.labels else theory_of(law)
    results: Json = {}
    if asked:
        single = catalogue.as_univariate(law, f"'{next(iter(asked))}'")
        check_held(sum(map(len, asked.values())))
        for name, points in asked.items():
            work.expect(1e-9 * len(points) * (100 + _nanoseconds(name, single)), 60 * len(points), field=name)
        if single.kind == "mixed" and asked.keys() & {"pdf", "logpdf"}:
            message = "At a point that has mass, 'pdf' is that mass. Elsewhere it is the density."
            notes = [*notes, Note("mixed_law", message)]
        for name, points in asked.items():
            results[name] = finite_list(values_of(name, single, np.array(points, float)))
            if isinstance(results[name], list):
                notes = [*notes, Note("infinite_value", f"A null in '{name}' stands for an infinite value.")]
    reading, doubts = reading_of(request)
    head = {"request": canonical_law(request), **reading}
    return head | results | {"theory": theory, "notes": notes_section([*doubts, *notes])}
