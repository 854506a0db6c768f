"""A student's feedback page. Its figure is plain SVG, as matplotlib would take longer than the marking."""

import base64
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import jinja2
import numpy as np

from variates.arrays import Array
from variates.assignments.marking import Marked, Transcript
from variates.contract import bodies
from variates.grading.checks.submission import Submission
from variates.grading.reference import Reference
from variates.runtime.caching import shared

_WIDTH, _HEIGHT, _BARS = 640, 200, 40
_FOR_THE_INSTRUCTOR = ("other_design", "few_draws", "design_of_reference")
_ADVICE = {
    "count": "Check the length of your answer.",
    "support": "Print the smallest and largest draws, and find which step lets them out of range.",
    "fit": "Plot your histogram over the density, and check each parameter against the exercise.",
    "serial_correlation": "Make each draw from fresh uniforms.",
    "repeats": "Set the seed once, before the loop.",
    "interval": "A 95% interval is the estimate ± 1.96 standard errors.",
    "estimate": "Check the function, the range, and any constant that multiplies the mean.",
    "bias": "Check the function, the range, and the known mean of any control.",
    "variance_ratio": "Check that what you return is the improved estimate, and its coefficient.",
    "allow": "Make the draws yourself. The library's sampler may serve for a comparison.",
    "standard_error": "The standard error is the sd of the values over √n.",
}


class Chart(NamedTuple):
    subject: str
    legend: str
    bars: list[tuple[float, float, float, float]]
    line: str
    dots: list[tuple[float, float]]
    ticks: list[tuple[float, str]]
    outside: int


def next_steps(exercise: bodies.ExerciseMarks) -> list[str]:
    if exercise["diagnosis"]:
        return [note["message"] for note in exercise["diagnosis"]]
    failed = [check["name"] for check in exercise["checks"] if not check["passed"]]
    return [_ADVICE[name] for name in failed if name in _ADVICE][:2] or [_ADVICE["fit"]] * bool(
        {"mean", "variance", "tails"} & set(failed)
    )


def _edges(values: Array, right: Array, whole: bool) -> Array:
    """Over the bulk of both samples. Heavy tails are cut where the rest would shrink to one bar."""
    ends = []
    for sample in (values, right):
        least, q1, q3, most = np.quantile(sample, [0.001, 0.25, 0.75, 0.999])
        reach = 5 * (q3 - q1) or np.inf
        ends += [max(least, q1 - reach), min(most, q3 + reach)]
    low, high = np.clip([min(ends), max(ends)], -1e300, 1e300)
    if whole:
        low, width = np.floor(low), np.ceil((high - low + 1) / _BARS)
        return low - 0.5 + width * np.arange(np.ceil((high - low + 1) / width) + 1)
    margin = 0.0 if high - low > 1e-9 * abs(high) else 0.1 * abs(high) or 0.5
    return np.linspace(low - margin, high + margin, _BARS + 1)


def _chart(submission: Submission, reference: Reference | None) -> Chart:
    seen = submission.fixed_series[0]
    law = seen.law
    if reference:
        right = reference.draws.reshape(len(reference.draws), -1)[:, 0]
    else:
        right = law.quantile(np.linspace(0.001, 0.999, 9))[[0, 2, 2, 2, 4, 6, 6, 6, 8]]
    whole = law.whole_numbers and bool(np.all(seen.values % 1 == 0))
    edges = _edges(seen.values, right, whole)
    counts = np.diff(
        np.searchsorted(seen.ordered, np.append(np.nextafter(edges[0], -np.inf), edges[1:]), "right")
    )
    due = np.histogram(right, edges)[0] / right.size if reference else np.diff(law.cdf(edges))
    top = max(counts.max() / seen.n, due.max(), 1e-9) * 1.05

    def across(x: Array) -> Array:
        return np.round((x - edges[0]) / (edges[-1] - edges[0]) * _WIDTH, 1)

    xs, heights = across(edges), np.round(counts / seen.n / top * _HEIGHT, 1)
    points = list(
        zip(across(edges[:-1] / 2 + edges[1:] / 2), np.round(_HEIGHT * (1 - due / top), 1), strict=True)
    )
    step = 10 ** np.floor(np.log10((edges[-1] - edges[0]) / 4))
    step = max(next(step * k for k in (1, 2, 5, 10) if (edges[-1] - edges[0]) / (step * k) <= 8), whole)
    marks = np.arange(np.ceil(edges[0] / step), np.floor(edges[-1] / step) + 1) * step + 0.0
    labels = law.labels or []
    names = [labels[int(x) - 1][:14] if 1 <= x <= len(labels) else f"{x:.6g}" for x in marks]
    dotted = law.kind == "discrete"
    return Chart(
        seen.name or "your draws",
        "the reference" if reference else "the law",
        [
            (xs[i], round(_HEIGHT - h, 1), round(max(xs[i + 1] - xs[i] - 1, 0.5), 1), h)
            for i, h in enumerate(heights)
        ],
        "" if dotted else " ".join(f"{x},{y}" for x, y in points),
        points if dotted else [],
        list(zip(across(marks), names, strict=True)),
        int(seen.n - counts.sum()),
    )


def chart_of(marked: Marked) -> Chart | None:
    return _chart(marked.submission, marked.reference) if marked.submission else None


def transcripts_of(found: Iterable[Transcript | None]) -> list[Transcript]:
    return list({each.file: each for each in found if each}.values())


@shared
def pages() -> jinja2.Environment:
    loader = jinja2.PackageLoader("variates.assignments", "pages")
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.globals |= {"width": _WIDTH, "height": _HEIGHT}
    environment.filters["png"] = lambda content: f"data:image/png;base64,{base64.b64encode(content).decode()}"
    return environment


def feedback_page(
    marks: bodies.Marks,
    charts: Sequence[Chart | None],
    transcripts: Iterable[Transcript | None],
    remarks: Sequence[str] = (),
) -> str:
    sections = [
        {
            **exercise,
            "chart": chart,
            "steps": [] if exercise["passed"] else next_steps(exercise),
            "notes": [note for note in exercise["notes"] if note["code"] not in _FOR_THE_INSTRUCTOR],
        }
        for exercise, chart in zip(marks["exercises"], charts, strict=True)
    ]
    return (
        pages()
        .get_template("feedback.html")
        .render({**marks, "exercises": sections}, remarks=remarks, transcripts=transcripts_of(transcripts))
    )
