"""Which drawing a request's `kind` and options mean, once the draws are made."""

from typing import Any, TypeAlias

import numpy as np

from variates.arrays import Array, Json
from variates.contract.requests import (
    PlotRequest,
    RecipePlotRequest,
    SampleMeansRequest,
)
from variates.contract.validation import fields_of, validate
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector
from variates.distributions.forms.paths import Process
from variates.encoding.law_text import rounded_text
from variates.errors import InvalidRequest, quoted, within
from variates.montecarlo.compare import sorted_sample
from variates.montecarlo.means import MeansJob
from variates.plots.convergence import trace_drawing
from variates.plots.frame import frame_for, labelled_bars
from variates.plots.frequency import Beside, histogram_drawing
from variates.plots.pairs import pairs_drawing
from variates.plots.paths import paths_drawing
from variates.plots.quantiles import ecdf_drawing, qq_against_law, qq_against_normal, qq_against_sample
from variates.plots.sketch import Sketch, printable
from variates.plots.triangle import is_triangular, triangle_drawing
from variates.sampling.plan import canonical_law, law_of

_OF_SORTED_DRAWS = ("histogram", "qq", "ecdf")
_KINDS_THAT_TAKE = {
    "function": ("convergence",),
    "technique": ("convergence",),
    "control": ("convergence",),
    "control_mean": ("convergence",),
    "against": ("qq",),
    "sample_size": _OF_SORTED_DRAWS,
    "beside": ("histogram",),
    "coordinates": ("histogram", "pairs"),
    "axis": (*_OF_SORTED_DRAWS, "pairs", "rejection", "inversion"),
    "draws": (*_OF_SORTED_DRAWS, "pairs", "triangle", "trace", "paths"),
}
OfDraws: TypeAlias = PlotRequest | RecipePlotRequest


def check_options(request: OfDraws) -> None:
    fields = fields_of(type(request))
    for name, kinds in _KINDS_THAT_TAKE.items():
        if (
            name in fields
            and request.kind not in kinds
            and _is_given(getattr(request, name), fields[name].default)
        ):
            raise InvalidRequest(
                f"'{name}' has no meaning in a figure of kind '{request.kind}'. Leave it out.", field=name
            )


def _is_given(value: Any, default: Any) -> bool:
    return value != default if isinstance(value, str) else value is not None


def drawing_of(
    request: OfDraws, draws: Array, law: Distribution | None, labels: list[str] | None, method: str = ""
) -> Sketch:
    kind, is_rows = request.kind, draws[0].size > 1
    if labels and kind not in ("histogram", "pairs"):
        raise InvalidRequest(
            f"A figure of kind '{kind}' needs numbers, and these draws are labels. Use 'histogram'.",
            field="kind",
        )
    if kind == "paths" or (
        kind == "histogram" and isinstance(law, Process) and is_rows and not (labels or request.coordinates)
    ):
        if not isinstance(law, Process):
            raise InvalidRequest(
                "A figure of kind 'paths' needs a process, such as brownian_motion. Use 'trace'.",
                field="kind",
            )
        return paths_drawing(draws.reshape(len(draws), -1), law)
    if kind == "trace":
        return trace_drawing(draws)
    if is_rows == (kind in ("qq", "ecdf")) and kind != "histogram":
        needs, cure = ("single numbers", "pairs") if is_rows else ("rows of numbers", "histogram")
        raise InvalidRequest(f"A figure of kind '{kind}' needs {needs}. Use '{cure}'.", field="kind")
    if kind == "triangle" or (kind == "histogram" and is_triangular(law) and not request.coordinates):
        return triangle_drawing(draws, law)
    if is_rows:
        vector = law if isinstance(law, Vector) else None
        return pairs_drawing(draws, vector, request.coordinates, request.axis, labels, request.width)
    ordered, single = (
        np.sort(draws.astype(float).ravel()),
        law.law_of_sum([0]) if isinstance(law, Vector) else law,
    )
    theory = single if isinstance(single, Univariate) else None
    if kind == "histogram":
        frame = labelled_bars(labels) if labels else frame_for(ordered, theory, request.bins, request.axis)
        label = "means" if getattr(request, "sample_size", None) else "draws"
        return histogram_drawing(ordered, theory, frame, label, _beside(request))
    return (
        ecdf_drawing(ordered, theory, request.axis)
        if kind == "ecdf"
        else _qq(request, ordered, theory, method)
    )


def _beside(request: OfDraws) -> Beside | None:
    if request.beside is None:
        return None
    with within("beside"):
        law = law_of(request.beside)
        law = law if isinstance(law, Univariate) else catalogue.as_univariate(law, "'beside'")
        return Beside(law, printable(rounded_text(canonical_law(request.beside)), int(request.width * 10)))


def _sorted_means(fields: Json) -> Array:
    request = validate(SampleMeansRequest, fields)
    means = MeansJob(request, request.sample_size)
    return np.sort(means.draw(means.job.start()))


def _qq(request: OfDraws, ordered: Array, law: Univariate | None, method: str) -> Sketch:
    against = request.against
    if isinstance(against, dict):
        with within("against"):
            other = _sorted_means(against) if "sample_size" in against else sorted_sample(against).ordered
        its_method = against.get("method", "auto")
        names = ("first sample", "second sample")
        if method and its_method not in ("auto", method):
            names = (f"sample by {method}", f"sample by {printable(its_method, 30)}")
        return qq_against_sample(ordered, other, names, request.axis)
    if against not in ("theory", "normal"):
        raise InvalidRequest(
            f"'against' is {quoted(against)}. Give 'theory', 'normal', a sampling request or {{draws}}.",
            field="against",
        )
    if against == "theory" and law:
        return qq_against_law(ordered, law, request.axis)
    return qq_against_normal(ordered, request.axis)
