"""The answer to a model: its table with a report on each column, or a stream of its rows."""

import hashlib
import math
from collections.abc import Iterator

import numpy as np

from variates.arrays import Array, Json
from variates.contract import bodies
from variates.contract.requests import ModelRequest
from variates.distributions.base.law import Note
from variates.errors import TooCostly
from variates.models.reports import ColumnReport, achieved
from variates.models.rows import Rows
from variates.runtime import work
from variates.sampling.job import check_held
from variates.sampling.respond import canonical_sections, notes_section
from variates.sampling.tables import TableStream

_MOST_HELD = 10**7  # values, unless the draws are asked for
_ROWS_CORRELATED = 1 << 18  # from which the achieved correlations are found
_ANALYSIS_NANOSECONDS, _ENCODING_NANOSECONDS = 25, 60


def _rows(request: ModelRequest, seconds: float) -> Rows:
    rows, limit = Rows(request, seconds), work.limits().max_stream_values
    if (values := rows.n * len(rows.columns)) > limit:
        raise TooCostly(
            f"That is {values:,} values, and the limit for one request is {limit:,}. Split the job into "
            f"pages, with one seed and an 'offset' for each.",
            field="n",
        )
    return rows


def _event(rows: Rows) -> Json:
    methods = {name: each.law.method for name, each in rows.model.columns.items() if each.law}
    facts = {"distribution": "model", "method": rows.design.name, "family": "inverse", "n": rows.n}
    return facts | {
        "seed": rows.canonical()["seed"],
        "columns": len(rows.columns),
        "methods": sorted(set(methods.values())),
    }


def stream(request: ModelRequest, format: str) -> TableStream:
    limit = work.limits().max_stream_seconds
    rows = _rows(request, limit)
    if (
        seconds := rows.seconds
        + 1e-9 * _ENCODING_NANOSECONDS * rows.n * len(rows.columns) * (format in ("csv", "ndjson"))
    ) > limit:
        raise TooCostly(
            f"This stream would take about {seconds:.3g} s, and the limit is {limit:g} s. Ask for fewer "
            f"rows.",
            field="n",
        )
    work.expect(rows.design.seconds, rows.design.memory)
    is_portable = all(kind.portable for kind in rows.model.scope.kinds.values())
    made = TableStream(
        format, rows.columns, rows.blocks(), rows.n, _event(rows) | {"portable": str(is_portable).lower()}
    )
    made.seconds, made.events = rows.seconds, lambda: [_event(rows)]
    return made


def model(request: ModelRequest) -> bodies.ModelResult:
    limits = work.limits()
    rows = _rows(request, limits.max_seconds if work.current().deadline < math.inf else math.inf)
    sections, values = request.sections, rows.n * len(rows.columns)
    if is_returned := "draws" in sections:
        check_held(values, "Stream them with format 'parquet' or 'csv', or leave 'draws' out of 'include'.")
    is_held = is_returned or values <= min(limits.max_json_values, _MOST_HELD)
    is_reported = bool(set(sections) - {"draws", "digest"}) or request.quantiles is not None
    each = _ANALYSIS_NANOSECONDS * is_reported + _ENCODING_NANOSECONDS * is_returned
    work.expect(
        rows.seconds + 1e-9 * values * each,
        rows.design.memory + (8 * values + 24 * rows.n) * is_held + 64 * rows.step * len(rows.columns),
    )
    reports = [ColumnReport(rows, column, is_held) for column in rows.columns]
    table = rows.table() if is_held else None
    digests = [hashlib.sha256() for _ in rows.columns if "digest" in sections]
    for block in [table.arrays] if table else rows.blocks():
        for report, array in zip(reports, block, strict=True):
            report.read(array) if table else report.add(array)
        for digest, array in zip(digests, block, strict=False):
            digest.update(_plain_bits(array))
    for report in () if table else reports:
        report.finish()
    body: bodies.ModelResult = {
        "request": rows.canonical() | canonical_sections(request),
        "notes": notes_section(
            [
                *rows.model.notes,
                *_notes_on_design(rows, reports),
                *(note for each in reports for note in each.notes),
            ]
        ),
        "columns": {
            column.name: report.section() for column, report in zip(rows.columns, reports, strict=True)
        },
    }
    if rows.model.targets and is_reported:
        count = min(rows.n, _ROWS_CORRELATED, _MOST_HELD // len(rows.columns))
        first = table.arrays if table else rows.table(0, count).arrays
        body["correlations"] = achieved(
            rows.model.targets,
            {name: array[:count] for name, array in zip(rows.model.names, first, strict=True)},
        )
        body["notes"] += notes_section(_notes_on_misses(body["correlations"]))
    if digests:
        body["digest"] = hashlib.sha256(b"".join(each.digest() for each in digests)).hexdigest()
    if table and is_returned:
        body["draws"] = table.as_section()
    work.record(_event(rows))
    return body


def _plain_bits(array: Array) -> memoryview:
    """Processors differ in the bits of a NaN, and in the sign that min gives a zero."""
    return (np.where(np.isnan(array), np.nan, array + 0.0) if array.dtype.kind == "f" else array).data


def _notes_on_misses(correlations: list[Json]) -> Iterator[Note]:
    for each in correlations:
        if each["achieved"] is not None and abs(each["achieved"] - each["target"]) > 0.1 + 4 / math.sqrt(
            each["rows"]
        ):
            message = (
                f"{each['measure']}({', '.join(each['columns'])}) came to {each['achieved']:.2f}, for "
                f"{each['target']:g}. The "
                "target joins the columns' own uniforms; ties, groups or a parent move the result."
            )
            yield Note("correlation_moved", message)


def _notes_on_design(rows: Rows, reports: list[ColumnReport]) -> list[Note]:
    request, notes = rows.request, []
    untested = [
        name for name, report in zip(rows.model.names, reports, strict=True) if not report.is_independent
    ]
    if request.design != "random" and {"comparison", "fit"} & set(request.sections):
        notes.append(
            Note(
                "dependent_rows",
                f"The rows of the design '{request.design}' are not independent, so 'comparison' and "
                f"'fit' are left out.",
            )
        )
    elif untested and (request.quantiles or {"comparison", "fit"} & set(request.sections)):
        message = (
            f"These depend on the row, on data or on groups, so they get no tests or intervals: "
            f"{', '.join(untested[:20])}."
        )
        notes.append(Note("dependent_rows", message))
    if request.design == "sobol" and (rows.n & (rows.n - 1) or request.offset % rows.n):
        notes.append(
            Note(
                "uneven_sobol",
                "Sobol points are most even where n is a power of 2, and 'offset' a multiple of it.",
            )
        )
    return notes
