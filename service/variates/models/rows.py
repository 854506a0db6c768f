"""Making a model's rows, a block at a time. No value depends on where the blocks are cut."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from variates.arrays import Array, Json
from variates.compiler import Kernel
from variates.contract.requests import ModelRequest
from variates.errors import TooCostly
from variates.models.by_row import Impossible
from variates.models.designs import Chances, Design
from variates.models.lines import BadModel
from variates.models.model import Column, Model
from variates.runtime import work
from variates.sampling import tables
from variates.streams.cells import key_of
from variates.streams.seeds import echo_seed, resolve_seed

MOST_TERMS = 10**6
_TERMS_AT_ONCE, _MOST_ROWS, _FEWEST_ROWS, _CELLS = 1 << 15, 1 << 14, 1 << 10, 1 << 19
_INT64_END = 2.0**63


class BadRow(BadModel):
    code = "impossible_row"

    def __init__(self, detail: str, row: int) -> None:
        super().__init__(detail)
        self.row = row


def _add_in_order(totals: Array, owners: Array, terms: Array) -> None:
    for i in range(terms.size):
        totals[owners[i]] += terms[i]


_add_up = Kernel(_add_in_order)


class Rows:
    """`seconds` is the time that all of the request's rows may take."""

    def __init__(self, request: ModelRequest, seconds: float = math.inf) -> None:
        self.request, self.n, self._seconds = request, request.rows, seconds
        self.seed, self.model = resolve_seed(request.seed, "pcg64"), Model(request)
        self.design = Design(self.model, request, self.seed)
        self.seconds = self.design.seconds + 1e-9 * self.n * sum(
            each.nanoseconds for each in self.model.columns.values()
        )
        self.step = min(max(_CELLS // len(self.model.names), _FEWEST_ROWS), _MOST_ROWS)
        scope, self.columns, self._places = self.model.scope, list[tables.Column](), dict[str, Array]()
        for name in self.model.names:
            kind = scope.kinds[name]
            is_whole = bool(kind.labels) or (kind.is_whole and not kind.may_be_missing)
            self.columns.append(
                tables.Column(name, np.dtype("<i8" if is_whole else "<f8"), list(kind.labels) or None)
            )
            if kind.labels:
                places = self._places[name] = np.zeros(len(scope.codes) + 1, np.int64)
                places[[scope.codes[label] for label in kind.labels]] = np.arange(1, len(kind.labels) + 1)
        self._label_counters: Array | None = None

    def canonical(self) -> Json:
        request = self.request
        given = {"constants": self.model.scope.constants, "data": request.data, "offset": request.offset}
        total = {"total": self.design.total} if request.design == "latin_hypercube" else {}
        fields = {"n": self.n, "seed": echo_seed(self.seed), "design": request.design} | total
        return self.model.canonical() | {name: value for name, value in given.items() if value} | fields

    def blocks(self, first: int = 0, end: int | None = None) -> Iterator[list[Array]]:
        """These count from the request's own first row."""
        end = self.n if end is None else end
        for start in range(first, end, self.step):
            with np.errstate(all="ignore"):
                values = self._block(start, min(start + self.step, end))
                block = [self._as_shown(column, values[column.name]) for column in self.columns]
            yield block

    def table(self, first: int = 0, end: int | None = None) -> tables.Table:
        arrays = [np.empty((self.n if end is None else end) - first, column.dtype) for column in self.columns]
        for place, block in enumerate(self.blocks(first, end)):
            for array, part in zip(arrays, block, strict=True):
                array[place * self.step : (place + 1) * self.step] = part
        return tables.Table(self.columns, arrays)

    def _as_shown(self, column: tables.Column, values: Array) -> Array:
        if column.labels:
            return np.asarray(self._places[column.name][np.nan_to_num(values).astype(np.intp)])
        return values.astype(column.dtype, copy=False)

    def _block(self, start: int, stop: int) -> dict[str, Array]:
        rows = np.arange(self.request.offset + start, self.request.offset + stop, dtype=np.uint64)
        values = {name: array[start:stop] for name, array in self.model.data.items()} | {
            "row": rows.view(np.int64).astype(float)
        }
        waiting: dict[str, Chances] = {}
        for name, column in self.model.columns.items():
            work.checkpoint()
            try:
                x = column.formula(values) if column.formula else self._drawn(column, values, rows, waiting)
                values[name] = x if x.size == rows.size else np.full(rows.size, x[0])
                _check(column, values[name], rows)
            except (BadModel, TooCostly):
                with column.definition.place.blamed():
                    raise
        return values

    def _groups(self, per: str, values: Array) -> Array:
        """A group is known by its value, or its label's text, and never by when it was first met."""
        if not self.model.scope.kinds[per].labels:
            return np.asarray(values + 0.0).view(np.uint64)
        if self._label_counters is None:
            self._label_counters = np.array(
                [key_of("label", label)[0] for label in ("", *self.model.scope.codes)]
            )
        return np.asarray(self._label_counters[np.nan_to_num(values).astype(np.intp)])

    def _drawn(
        self, column: Column, values: dict[str, Array], rows: Array, waiting: dict[str, Chances]
    ) -> Array:
        law, (_, name, _, _, per) = column.law, column.definition
        assert law
        numbers = [each(values) for each in law.expressions]
        groups = self._groups(per, values[per]) if per else None

        def afford(seconds: float) -> None:
            if (whole := seconds * self.n / rows.size) > self._seconds:
                cure = "a smaller count" if column.count else "parameters that take fewer distinct values"
                raise TooCostly(
                    f"It would take about {whole:.3g} s, and the limit is {self._seconds:g} s. Ask for "
                    f"fewer rows, or {cure}."
                )

        try:
            if column.count:
                counts = np.broadcast_to(column.count(values), rows.shape)
                afford(
                    1e-9 * (law.nanoseconds + 10) * float(np.nansum(_checked_counts(column, counts, rows)))
                )
                x = self._summed(column, counts, numbers, rows, groups, afford)
            else:
                if name not in waiting:
                    waiting |= self.design.chances(name, rows, groups)
                uniforms, scores = waiting.pop(name)
                x = law.invert(uniforms, numbers, afford, scores)
        except Impossible as fault:
            at_fault = [float(each[min(fault.place, each.size - 1)]) for each in numbers]
            raise BadRow(fault.reason or law.fault_at(at_fault), int(rows[fault.place])) from None
        return np.where(np.isnan(values[per]), np.nan, x) if per else x

    def _summed(
        self,
        column: Column,
        counts: Array,
        numbers: list[Array],
        rows: Array,
        groups: Array | None,
        afford: Callable[[float], None],
    ) -> Array:
        assert column.law
        totals, sizes = np.where(np.isnan(counts), np.nan, 0.0), np.nan_to_num(counts).astype(np.int64)
        ends = sizes.cumsum()
        starts = ends - sizes
        for start in range(0, int(ends[-1]), _TERMS_AT_ONCE):
            work.checkpoint()
            stop = min(start + _TERMS_AT_ONCE, int(ends[-1]))
            some = np.arange(ends.searchsorted(start, "right"), ends.searchsorted(stop) + 1)
            owners = some.repeat(np.minimum(ends[some], stop) - np.maximum(starts[some], start))
            terms = (np.arange(start, stop) - starts[owners]).view(np.uint64)
            u = self.design.of_terms(
                column.definition.name, rows[owners], None if groups is None else groups[owners], terms
            )
            try:
                x = column.law.invert(
                    u,
                    [each[owners] if each.size > 1 else each for each in numbers],
                    lambda seconds: afford(seconds * ends[-1] / _TERMS_AT_ONCE),
                )
            except Impossible as fault:
                fault.place = int(owners[fault.place])
                raise
            _add_up(totals, owners, x)
        return totals


def _checked_counts(column: Column, counts: Array, rows: Array) -> Array:
    is_valid = (counts >= 0) & (counts <= MOST_TERMS) & (counts == np.floor(counts)) | (
        np.isnan(counts) & column.kind.may_be_missing
    )
    if not is_valid.all():
        count = counts[place := np.argmin(is_valid)]
        cure = (
            "Draw so large a sum from a normal or a gamma."
            if count > MOST_TERMS
            else "Use round, or a discrete law."
        )
        raise BadRow(
            f"A compound's count must be a whole number from 0 to {MOST_TERMS:,}, not {count:.10g}. {cure}",
            int(rows[place]),
        )
    return counts


def _check(column: Column, x: Array, rows: Array) -> None:
    end = _INT64_END if column.kind.is_whole else math.inf
    if -end < x.min() and x.max() < end:
        return
    if not (is_valid := (np.abs(x) < end) | (np.isnan(x) & column.kind.may_be_missing)).all():
        value = x[place := np.argmin(is_valid)]
        problem = (
            "undefined, as log(-1) and 0/0 are"
            if np.isnan(value)
            else "infinite"
            if np.isinf(value)
            else "too large for a whole number"
        )
        raise BadRow(
            f"Its value is {problem}. Guard it, as in ifelse(x > 0, log(x), NA), or bound it with min and "
            f"max.",
            int(rows[place]),
        )
