"""Results in words and rows, for the command and for notebooks."""

import textwrap
from collections.abc import Iterator, Sequence

import numpy as np

from variates.arrays import Json
from variates.encoding.law_text import law_text

STATISTICS_HEADINGS = ("", "sample", "theory", "z")
_STATISTICS = (
    "mean",
    "variance",
    "sd",
    "skewness",
    "excess_kurtosis",
    "min",
    "q1",
    "median",
    "q3",
    "max",
    "effective_sample_size",
)
_MOST_COORDINATES = 20


def number(value: float | None) -> str:
    return "–" if value is None else f"{value:.7g}"


def law_name(request: Json) -> str:
    return textwrap.shorten(law_text(request, most=120), 300, placeholder=" …")


def origin_name(request: Json) -> str:
    return f"seed {request['seed']} ({request['generator']})" if "seed" in request else "supplied uniforms"


def headline(request: Json) -> str:
    if engine := request.get("engine"):
        return (
            f"{request.get('result') or 'result'} of a script in {engine.capitalize()}, seed "
            f"{request['seed']}"
        )
    if "code" in request:
        return (
            f"{request.get('result') or 'result'} of a recipe, n = {request['n']:,}, {origin_name(request)}"
        )
    return f"{law_name(request)}, n = {request['n']:,}, {origin_name(request)}"


def method_line(method: Json) -> str:
    words = f"method: {method['name']} ({method['family']})".replace("recipe (recipe)", "recipe")
    if method["uniforms_used"] is not None:
        words += f", {method['uniforms_used']:,} uniforms"
    if rejection := method.get("rejection"):
        words += f", {100 * rejection['acceptance_rate']:.1f}% accepted"
    return words


def fit_line(fit: Json) -> str:
    return f"fit: {fit['test']} = {fit['statistic']:.4g}, p = {fit['p_value']:.3g}"


def statistics_rows(summary: Json, theory: Json | None, gaps: Json | None = None) -> Iterator[Sequence[str]]:
    def row(label: str, sample: float | None, true: float | None, z: float | None) -> Sequence[str]:
        return label, number(sample), number(true), "" if z is None else f"{z:+.2f}"

    for name in filter(summary.__contains__, _STATISTICS):
        columns = (summary[name], (theory or {}).get(name), ((gaps or {}).get(name) or {}).get("z"))
        if np.ndim(summary["mean"]) == 0:
            yield row(name.replace("_", " "), *columns)
            continue
        flat = [None if column is None else np.ravel(column) for column in columns]
        for i in range(min(np.size(summary["mean"]), _MOST_COORDINATES)):
            yield row(f"{name} of x{i + 1}", *(None if column is None else column[i] for column in flat))
