"""Results as text for people."""

import io
import shutil
import textwrap
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from rich.box import SIMPLE_HEAD
from rich.console import Console
from rich.table import Table
from rich.text import Text

from variates.arrays import Json
from variates.contract.encoding import dumps

_STATISTICS = ("mean", "variance", "sd", "skewness", "excess_kurtosis", "min", "q1", "median", "q3", "max")
_MOST_COORDINATES = 20


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: bool = False) -> str:
    table = Table(box=SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for position, heading in enumerate(headings):
        table.add_column(heading, justify="right" if numeric and position else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))  # Text is never read as markup
    buffer = io.StringIO()
    Console(file=buffer, color_system=None, width=shutil.get_terminal_size((160, 24)).columns).print(table)
    return "".join(line.rstrip() + "\n" for line in buffer.getvalue().splitlines())


def _number(value: float | None) -> str:
    return "–" if value is None else f"{value:.7g}"


def _statistics(body: Json) -> Iterator[Sequence[str]]:
    summary, theory, gaps = (body.get(name) or {} for name in ("summary", "theory", "comparison"))
    for name in filter(summary.__contains__, _STATISTICS):
        z = (gaps.get(name) or {}).get("z")
        columns = (summary[name], theory.get(name), z)
        if np.ndim(summary["mean"]) == 0:
            yield name.replace("_", " "), *map(_number, columns[:2]), "" if z is None else f"{z:+.2f}"
            continue
        for i in range(min(len(summary["mean"]), _MOST_COORDINATES)):
            sample, true, score = (None if column is None else column[i] for column in columns)
            yield (
                f"{name} of x{i + 1}",
                _number(sample),
                _number(true),
                "" if score is None else f"{score:+.2f}",
            )


def _remarks(label: str, remarks: Iterable[Json]) -> list[str]:
    return [f"{label}: {remark['message']}" for remark in remarks]


def sample_text(body: Json) -> str:
    request, method, fit = body["request"], body["method"], body["fit"]
    params = textwrap.shorten(
        ", ".join(f"{name}={dumps(value).decode()}" for name, value in request["params"].items()), 150
    )
    origin = f"seed {request['seed']} ({request['generator']})" if "seed" in request else "supplied uniforms"
    used = f"{method['name']} ({method['family']}), {method['uniforms_used']:,} uniforms"
    if rejection := method.get("rejection"):
        used += f", {100 * rejection['acceptance_rate']:.1f}% accepted"
    lines = [f"{request['distribution']}({params}), n = {request['n']:,}, {origin}", f"method: {used}", ""]
    if body["summary"]:
        lines.append(_table(("", "sample", "theory", "z"), _statistics(body), numeric=True))
    if fit:
        lines.append(f"fit: {fit['test']} = {fit['statistic']:.4g}, p = {fit['p_value']:.3g}")
    return "\n".join(lines + _remarks("note", body["notes"])) + "\n"


def grade_text(grade: Json) -> str:
    rows = (
        (check["name"], "pass" if check["passed"] else "FAIL", check["message"]) for check in grade["checks"]
    )
    verdict = (
        f"{'Passed' if grade['passed'] else 'Failed'}: score {grade['score']:.2f}, n = "
        f"{grade['summary']['n']:,}"
    )
    remarks = _remarks("likely mistake", grade["diagnosis"]) + _remarks("note", grade["notes"])
    return "\n".join([verdict, "", _table(("check", "result", ""), rows), *remarks]) + "\n"


def catalogue_text(listing: Json) -> str:
    rows = (
        (
            law["name"],
            law["kind"],
            *(", ".join(entry["name"] for entry in law[key]) for key in ("parameters", "methods")),
        )
        for law in listing["distributions"]
    )
    return _table(("distribution", "kind", "parameters", "methods"), rows)


def law_text(law: Json) -> str:
    parameters = (
        (
            entry["name"],
            "" if entry["default"] is None else str(entry["default"]),
            f"{entry['description']} It must be {entry['domain']}.",
        )
        for entry in law["parameters"]
    )
    methods = ((entry["name"], entry["family"], entry["description"]) for entry in law["methods"])
    tables = (_table(("parameter", "default", ""), parameters), _table(("method", "family", ""), methods))
    return "\n".join([f"{law['name']}: {law['description']}", law["formula"], "", *tables])
