"""The statistical sections of a response, from a whole sample or from a stream of chunks."""

from collections.abc import Callable, Iterable
from typing import cast

import numpy as np

from variates.analysis.fit import (
    Counter,
    chi_square_test,
    counter_of,
    pooled_cells,
    selected_fit,
    univariate_fit,
    vector_fit,
)
from variates.analysis.quantiles import Bands, quantiles
from variates.analysis.selection import FEWEST_DRAWS, select
from variates.analysis.shape import (
    bin_ends,
    frequencies,
    frequency_values,
    histogram,
    histogram_edges,
    listed_values,
    qq,
    sample_edges,
)
from variates.analysis.summary import RunningCovariance, RunningMoments, summarise, summarise_sorted
from variates.analysis.theory import as_drawn, compare_with_theory, theory_of
from variates.arrays import Array, Json
from variates.contract import bodies
from variates.contract.requests import Reported
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import Distribution, Note
from variates.distributions.base.univariate import Univariate
from variates.distributions.base.vector import Vector
from variates.runtime import work

_NEEDS_THEORY = ("theory", "comparison", "fit", "histogram", "frequencies", "qq")
_NEEDS_NUMBERS = ("summary", "theory", "comparison", "histogram", "qq", "quantiles")
STATISTICS = frozenset(("summary", *_NEEDS_THEORY))


class Report:
    """Feed it the draws once, whole or in chunks; then read `sections` and `notes`.

    `law` is None where there is no theory to stand beside the draws. `together` draws at a time may
    depend on one another.
    """

    def __init__(
        self,
        law: Distribution | None,
        n: int,
        request: Reported,
        labels: list[str] | None = None,
        together: int = 1,
    ) -> None:
        self._law, self._n, self._request, self._together = law, n, request, together
        self.notes: list[Note] = []
        self.sections = cast(bodies.Sections, {name: None for name in request.sections if name in STATISTICS})
        if request.quantiles is not None:
            self.sections["quantiles"] = None
        self._wanted, self._labels = set(self.sections), law.labels if law else labels
        if self._wanted:
            self._drop_unsuitable()

    def _drop_unsuitable(self) -> None:
        law = self._law
        if law is None:
            self._wanted -= {"theory", "comparison", "fit", "qq"}
        if self._labels:
            self._drop(_NEEDS_NUMBERS, "labels", "The draws are labels")
        if isinstance(law, Vector):
            self._drop(
                ("histogram", "frequencies", "qq", "quantiles"), "not_applicable", "The draws are vectors"
            )
        elif law and law.kind == "continuous":
            self._drop(("frequencies",), "not_applicable", "The law is continuous")

    def _drop(self, names: Iterable[str], code: str, reason: str) -> None:
        if not self._wanted.isdisjoint(names):
            dropped = [name for name in names if name in self._wanted]
            self._wanted -= set(dropped)
            self.notes.append(Note(code, f"{reason}, hence null for: {', '.join(dropped)}."))

    @property
    def _summarising(self) -> bool:
        return "summary" in self._wanted or "comparison" in self._wanted

    def read_whole(self, draws: Array) -> None:
        law = self._law
        if self._wanted <= {"theory"}:
            return self._finish(None)
        if draws.ndim > 1:
            self._drop(("quantiles",), "not_applicable", "The draws are vectors")
            if "fit" in self._wanted and isinstance(law, Vector):
                self.sections["fit"] = vector_fit(draws, law)
            return self._read_rows([draws], draws.shape[1])
        draws = draws.astype(float, copy=False)
        if draws.size >= FEWEST_DRAWS and isinstance(law, Continuous) and self._read_selection(draws, law):
            return None
        ordered = draws.copy()
        ordered.sort()
        work.checkpoint()
        self._find_quantiles(lambda _, rank: float(ordered[rank]))
        if isinstance(law, Univariate):
            self._count(counter_of(ordered), law)
            if "fit" in self._wanted:
                self.sections["fit"] = univariate_fit(ordered, law)
            if "qq" in self._wanted:
                self.sections["qq"] = qq(ordered, law)
        else:
            self._count_alone(ordered)
        return self._finish(summarise_sorted(ordered, draws) if self._summarising else None)

    def _read_selection(self, draws: Array, law: Continuous) -> bool:
        if self._wanted & {"histogram", "qq", "quantiles"} or (selection := select(draws, law)) is None:
            return False
        if "fit" in self._wanted:
            if (fit := selected_fit(selection, law)) is None:
                return False
            self.sections["fit"] = fit
        self._finish(summarise_sorted(selection, draws) if self._summarising else None)
        return True

    def read_stream(self, chunks: Iterable[Array]) -> None:
        """In constant memory. What needs the sorted sample is left null."""
        self.begin_stream()
        if isinstance(self._law, Vector):
            return self._read_rows(chunks, self._law.dimension)
        for chunk in chunks:
            self.add(chunk)
        return self.end_stream()

    def begin_stream(self) -> None:
        law, reason = self._law, "The sample is too large to hold and sort"
        needs_order = (
            ("histogram", "frequencies")
            if law is None
            else ("qq",)
            if law.kind == "discrete"
            else ("qq", "fit")
        )
        self._drop(needs_order, "too_large_to_hold", reason)
        if self._summarising and not isinstance(law, Vector):
            self.notes.append(
                Note("too_large_to_hold", f"{reason}, hence null for its quartiles and median.")
            )
        known = law if isinstance(law, Univariate) else None
        self._running, self._seen = RunningMoments(), 0
        self._points = self._points_to_count(known) if known else np.empty(0)
        self._totals = np.zeros(self._points.size, np.int64)
        self._bands = (
            Bands(known, self._request.quantiles or [], self._n) if "quantiles" in self._wanted else None
        )

    def add(self, chunk: Array) -> None:
        values = chunk.astype(float, copy=False)
        self._seen += values.size
        if self._summarising:
            self._running.add(values)
        ordered = np.sort(values) if self._bands or self._points.size else values
        if self._bands:
            self._bands.add(ordered)
        if self._points.size:
            self._totals += counter_of(ordered)(self._points)

    def end_stream(self) -> None:
        law, self._n = self._law, self._seen
        if self._bands:
            self._find_quantiles(self._bands.ranked)
        if isinstance(law, Univariate):

            def at_most(wanted: Array) -> Array:
                return self._totals[np.searchsorted(self._points, wanted)]

            self._count(at_most, law)
            if "fit" in self._wanted:
                self.sections["fit"] = chi_square_test(at_most, self._n, law)
        self._finish(summarise(self._running) if self._summarising else None)

    def _find_quantiles(self, ranked: Callable[[int, int], float | None]) -> None:
        if "quantiles" in self._wanted:
            found = self.sections["quantiles"] = quantiles(
                self._request.quantiles or [], self._n, ranked, self._together
            )
            if any(None in each.values() for each in found):
                message = (
                    "A null among 'quantiles' lies beyond the draws that were kept. More draws would give it."
                )
                self.notes.append(Note("open_interval", message))

    def _read_rows(self, chunks: Iterable[Array], dimension: int) -> None:
        running = RunningCovariance(dimension)
        for chunk in chunks:
            if self._summarising:
                running.add(chunk)
        self._finish(running.summary() if self._summarising else None)

    def _points_to_count(self, law: Univariate) -> Array:
        parts = [np.empty(0)]
        if "histogram" in self._wanted:
            parts.append(bin_ends(histogram_edges(law, self._n, self._request.bins)))
        if "frequencies" in self._wanted:
            values = frequency_values(law, self._n, self._request.at)
            parts += [values, np.nextafter(values, -np.inf)]
        if "fit" in self._wanted:
            parts.append(pooled_cells(law, self._n)[0])
        return np.unique(np.concatenate(parts))

    def _count(self, at_most: Counter, law: Univariate) -> None:
        n = self._n
        if "histogram" in self._wanted:
            self.sections["histogram"] = histogram(
                at_most, n, law, histogram_edges(law, n, self._request.bins)
            )
        if "frequencies" in self._wanted:
            self.sections["frequencies"] = frequencies(
                at_most, n, law, frequency_values(law, n, self._request.at)
            )

    def _count_alone(self, ordered: Array) -> None:
        at_most, request = counter_of(ordered), self._request
        if "histogram" in self._wanted:
            self.sections["histogram"] = histogram(
                at_most, self._n, None, sample_edges(ordered, request.bins)
            )
        if "frequencies" in self._wanted:
            values = (
                np.unique(ordered)[:10_000] if request.at is None else listed_values(self._labels, request.at)
            )
            self.sections["frequencies"] = frequencies(at_most, self._n, None, values, self._labels)

    def _finish(self, summary: Json | None) -> None:
        law = self._law
        if summary and "summary" in self._wanted:
            self.sections["summary"] = summary
            self._explain_nulls(summary)
        if law and ("theory" in self._wanted or "comparison" in self._wanted):
            theory, notes = theory_of(law)
            self.notes += notes
            if "theory" in self._wanted:
                self.sections["theory"] = theory
            if summary and "comparison" in self._wanted:
                self.sections["comparison"] = compare_with_theory(summary, law)
        if law and law.matrix_side:
            self.sections = cast(bodies.Sections, as_drawn(dict(self.sections), law))
        if "fit" in self._wanted and self.sections["fit"] is None:
            self.notes.append(
                Note("no_fit", "There are too few draws, or too few likely values, for a test of fit.")
            )

    def _explain_nulls(self, summary: Json) -> None:
        if summary["n"] == 1:
            self.notes.append(Note("single_draw", "One draw has no variance, skewness or kurtosis."))
        elif summary.get("sd") == 0:
            self.notes.append(
                Note("constant_sample", "All draws are equal, so they have no skewness or kurtosis.")
            )
        elif summary["variance"] is None:
            self.notes.append(Note("summary_overflow", "The sample variance is too large for a double."))
