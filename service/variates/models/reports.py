"""What is said of each column, as far as the design and the groups allow."""

import numpy as np
from scipy import stats

from variates.analysis.report import Report
from variates.analysis.summary import finite
from variates.arrays import Array, Json
from variates.distributions.base.law import Note
from variates.models.lines import Pair
from variates.models.rows import Rows
from variates.sampling import tables

_AS_IF_INDEPENDENT = ("comparison", "fit")


def method_of(rows: Rows, name: str) -> Json:
    column = rows.model.columns.get(name)
    law = column.law if column else None
    how = (
        "data" if column is None else "formula" if law is None else "compound" if column.count else law.method
    )
    section: Json = {"name": how, "family": "inverse" if law else how, "exact": True}
    section["portable"] = rows.model.scope.kinds[name].portable
    error = law.law.inversion_error() if law and law.law else None
    return section | ({} if error is None else {"u_error": error})


class ColumnReport:
    """Give it the whole column to `read`, or each block to `add` and then `finish`."""

    def __init__(self, rows: Rows, column: tables.Column, is_held: bool) -> None:
        request, made = rows.request, rows.model.columns.get(column.name)
        self._column, self._method, self._n = column, method_of(rows, column.name), rows.n
        law = self._law = made.law.law if made and made.law and not made.count else None
        self._text = made.law.text if made and made.law and law else None
        self._has_intervals = bool(made and made.are_rows_alike)
        self.is_independent = self._has_intervals and request.design == "random"
        wanted = [name for name in request.sections if self.is_independent or name not in _AS_IF_INDEPENDENT]
        self._may_be_missing, self._missing = rows.model.scope.kinds[column.name].may_be_missing, 0
        self._counts = np.zeros(len(column.labels) + 1, np.int64) if column.labels else None
        self._counts_labels = bool(column.labels) and bool({"summary", "frequencies"} & set(wanted))
        if column.labels:
            wanted = [name for name in wanted if name == "fit"]
        elif law is None:
            wanted = [name for name in wanted if name in ("summary", "histogram", "frequencies")]
        if not column.labels and column.dtype.kind == "f" and (law is None or law.kind == "continuous"):
            wanted = [name for name in wanted if name != "frequencies"]
        self._asked = request.reported(wanted, has_quantiles=not column.labels)
        self._together = 2 if request.design == "antithetic" else 1
        self._report = self._new_report(rows.n)
        if not is_held:
            self._report.begin_stream()

    def _new_report(self, n: int) -> Report:
        return Report(self._law, n, self._asked, self._column.labels, together=self._together)

    def _present(self, values: Array) -> Array:
        if self._counts is not None and self._counts_labels:
            self._counts += np.bincount(values, minlength=self._counts.size)
        if not self._may_be_missing:
            return values
        kept = values[values > 0 if self._column.labels else ~np.isnan(values)]
        self._missing += values.size - kept.size
        return np.asarray(kept)

    def read(self, values: Array) -> None:
        if (values := self._present(values)).size:
            self._report = self._new_report(values.size)
            self._report.read_whole(values)

    def add(self, values: Array) -> None:
        if (values := self._present(values)).size:
            self._report.add(values)

    def finish(self) -> None:
        if self._missing < self._n:
            self._report.end_stream()

    @property
    def notes(self) -> list[Note]:
        return [
            Note(code, f"{self._column.name}: {message}")
            for code, message in self._report.notes
            if self._has_intervals or code != "open_interval"
        ]

    def section(self) -> Json:
        section: Json = (
            {"method": self._method}
            | ({"law": self._text} if self._text else {})
            | dict(self._report.sections)
        )
        if not self._has_intervals and section.get("quantiles"):
            section["quantiles"] = [each | {"lower": None, "upper": None} for each in section["quantiles"]]
        if self._counts is not None and self._counts_labels:
            shares = (self._counts[1:] / max(self._n - self._missing, 1)).tolist()
            masses = (
                np.exp(self._law.log_mass_at(np.arange(1.0, self._counts.size))).tolist()
                if self._law
                else [None] * len(shares)
            )
            listed = zip(self._column.labels or (), shares, masses, strict=True)
            section["frequencies"] = [
                {"k": label, "observed": share, "expected": mass} for label, share, mass in listed
            ]
        return section | ({"missing": self._missing} if self._may_be_missing else {})


def achieved(targets: dict[Pair, float], columns: dict[str, Array]) -> list[Json]:
    def correlation(pair: Pair) -> float | None:
        both = np.array([columns[pair.first], columns[pair.second]], float)
        both = both[:, ~np.isnan(both).any(axis=0)]
        if both.shape[1] < 2:
            return None
        with np.errstate(all="ignore"):
            return finite(
                np.corrcoef(stats.rankdata(both, axis=1) if pair.measure == "spearman" else both)[0, 1]
            )

    rows = len(next(iter(columns.values())))
    return [
        {
            "columns": [pair.first, pair.second],
            "measure": pair.measure,
            "target": target,
            "achieved": correlation(pair),
            "rows": rows,
        }
        for pair, target in targets.items()
    ]
