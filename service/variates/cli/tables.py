"""Results as text for people."""

import io
import shutil
from collections.abc import Iterable, Sequence
from typing import Any

from rich.box import SIMPLE_HEAD
from rich.console import Console
from rich.table import Table
from rich.text import Text

from variates.arrays import Fields, Json
from variates.distributions.scipy_laws.shapes import SHAPES
from variates.encoding import prose
from variates.encoding.json_text import dumps
from variates.encoding.law_text import rounded_text


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: bool = False) -> str:
    table = Table(box=SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for position, heading in enumerate(headings):
        table.add_column(heading, justify="right" if numeric and position else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))  # Text is never read as markup
    buffer = io.StringIO()
    Console(file=buffer, color_system=None, width=shutil.get_terminal_size((160, 24)).columns).print(table)
    return "".join(line.rstrip() + "\n" for line in buffer.getvalue().splitlines())


def _remarks(label: str, remarks: Iterable[Json]) -> list[str]:
    return [f"{label}: {remark['message']}" for remark in remarks]


def _draw(value: Any) -> str:
    if isinstance(value, list):
        return f"({', '.join(map(_draw, value[:12]))}{', …' * (len(value) > 12)})"
    return prose.number(value) if isinstance(value, float) else dumps(value).decode()


def _lines(*parts: str | None, notes: Iterable[Json]) -> str:
    return "\n".join([*(part for part in parts if part is not None), *_remarks("note", notes)]) + "\n"


def _reading(body: Json) -> str | None:
    return f"read as: {body['read_as']}" if body.get("read_as") else None


def model_text(body: Json) -> str:
    request, columns = body["request"], body["columns"]

    def row(name: str, column: Json) -> list[str]:
        summary, found = (
            column.get("summary") or {},
            column.get("quantiles") or [{}] * len(request["quantiles"]),
        )
        figures = [
            summary.get("mean"),
            (column.get("theory") or {}).get("mean"),
            summary.get("sd"),
            *(each.get("value") for each in found),
        ]
        return [name, column["method"]["name"], *("" if x is None else f"{x:.5g}" for x in figures)]

    headings = [
        "column",
        "method",
        "mean",
        "in theory",
        "sd",
        *(f"p{100 * p:g}" for p in request["quantiles"]),
    ]
    shares = [
        f"{name}: "
        + ", ".join(f"{each['k']!r} {each['observed']:.1%}" for each in column["frequencies"][:10])
        for name, column in columns.items()
        if column.get("frequencies")
    ]
    pairs = [
        f"{each['measure']}({', '.join(each['columns'])}) = {prose.number(each['achieved'])}, for "
        f"{each['target']:g}"
        for each in body.get("correlations", ())
    ]
    return _lines(
        f"{request['n']:,} rows, seed {request['seed']}, design {request['design']}\n",
        _table(headings, [row(*each) for each in columns.items()], numeric=True),
        *shares,
        *pairs,
        notes=body["notes"],
    )


def fits_text(body: Json) -> str:
    rows = [
        [rounded_text(each), f"{each['aic']:.1f}", f"{each['fit']['p_value']:.2g}" if each["fit"] else ""]
        for each in body["fits"]
    ]
    return _lines(
        f"{len(body['request']['data']):,} values\n",
        _table(["law", "AIC", "p-value"], rows, numeric=True),
        notes=body["notes"],
    )


def sample_text(body: Json) -> str:
    summary, fit = body["summary"], body.get("fit")
    more = " …" * (len(body["draws"]) < (summary or body["request"])["n"])
    rows = prose.statistics_rows(summary or {}, body.get("theory"), body.get("comparison"))
    return _lines(
        prose.headline(body["request"]),
        _reading(body),
        prose.method_line(body["method"]),
        f"draws: {' '.join(map(_draw, body['draws']))}{more}\n",
        summary and _table(prose.STATISTICS_HEADINGS, rows, numeric=True),
        _quantiles(body.get("quantiles") or []),
        fit and prose.fit_line(fit),
        notes=body["notes"],
    )


def _quantiles(found: Sequence[Json]) -> str | None:
    rows = [[prose.number(value) for value in each.values()] for each in found]
    return _table(("p", "quantile", "95% from", "to"), rows, numeric=True) if rows else None


def _points(asked: list[Any], values: list[Any]) -> list[Any]:
    """A vector law's one point may have been given without a list around it."""
    return asked if len(asked) == len(values) else [asked]


def evaluation_text(asked: Json, body: Json) -> str:
    rows = [
        (name, _draw(point), "∞" if value is None else f"{value:.15g}")
        for name in body
        if name in asked
        for point, value in zip(_points(asked[name], body[name]), body[name], strict=True)
    ]
    if rows:
        return _lines(prose.law_name(body["request"]), "", _table(("", "at", "value"), rows, True), notes=[])
    theory = (row[:2] for row in prose.statistics_rows(body["theory"] or {}, None))
    return _lines(
        prose.law_name(body["request"]), "", _table(("", "theory"), theory, True), notes=body["notes"]
    )


def estimate_text(body: Json) -> str:
    low, high = map(prose.number, body["interval"])
    return _lines(
        _reading(body),
        f"estimate: {prose.number(body['estimate'])}, standard error {body['standard_error']:.3g}",
        f"95% interval: {low} to {high}",
        None if body["reference"] is None else f"by quadrature: {body['reference']:.12g}",
        f"variance reduction: {gain:.3g} times" if (gain := body.get("variance_reduction")) else None,
        f"n = {body['n']:,}, {prose.origin_name(body['request'])}",
        notes=body["notes"],
    )


def comparison_text(body: Json) -> str:
    a, b = body["summary"]["a"], body["summary"]["b"]
    rows = [("n", f"{a['n']:,}", f"{b['n']:,}"), *(row[:3] for row in prose.statistics_rows(a, b))]
    table = _table(("", "a", "b"), rows, numeric=True)
    return _lines(table, body["fit"] and prose.fit_line(body["fit"]), notes=body["notes"])


def grade_text(grade: Fields) -> str:
    rows = (
        (check["name"], "pass" if check["passed"] else "FAIL", check["message"]) for check in grade["checks"]
    )
    verdict = (
        f"{'Passed' if grade['passed'] else 'Failed'}: score {grade['score']:.2f}, n = "
        f"{grade['summary']['n']:,}"
    )
    remarks = _remarks("likely mistake", grade["diagnosis"]) + _remarks("note", grade["notes"])
    return "\n".join([verdict, "", _table(("check", "result", ""), rows), *remarks]) + "\n"


def catalogue_text(laws: Iterable[Json]) -> str:
    rows = (
        (
            law["name"],
            law["kind"],
            *(", ".join(entry["name"] for entry in law[key]) for key in ("parameters", "methods")),
        )
        for law in laws
    )
    table = _table(("distribution", "kind", "parameters", "methods"), rows)
    return f"{table}\nEvery univariate law of scipy.stats is here too. `variates list scipy` names them.\n"


def scipy_text() -> str:
    rows = ((f"scipy.{name}", ", ".join(shapes)) for name, shapes in SHAPES.items())
    return _table(("distribution", "shapes"), rows)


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
