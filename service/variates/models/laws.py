"""The law of one column, and the quickest right way to invert it."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from variates.arrays import Array
from variates.distributions import catalogue
from variates.distributions.base.law import Note
from variates.distributions.base.univariate import Univariate
from variates.distributions.naming import Named
from variates.distributions.parameters.scalars import BadValue
from variates.distributions.parts import canonical_part
from variates.encoding.law_text import law_text
from variates.errors import InvalidRequest, quoted
from variates.models.arguments import Arguments, read_arguments
from variates.models.by_row import ByRow, Choices, Impossible, by_row
from variates.models.expressions import Kind, Scope
from variates.runtime import work

_SECONDS_TO_BUILD = 2e-3  # a law, roughly


def _built(law: Named) -> Univariate:
    built = catalogue.restrict(catalogue.build(law.distribution, law.params), **law.truncate)
    if not isinstance(built, Univariate):
        raise BadValue(
            "A column holds one value in a row, and this law gives several. Give each its own column."
        )
    built.check_drawable()
    return built


def _method_of(law: Univariate) -> str:
    return "inverse_table" if "inverse_table" in law.methods else "inverse_cdf"


def _inverted(law: Univariate, u: Array) -> Array:
    inversion = (
        law.sampler("inverse_table").split()[1] if "inverse_table" in law.methods else law.inversion.quantile
    )
    x = np.asarray(inversion(u), float)
    if law.kind != "continuous":
        return x
    x = x if (law.location, law.scale) == (0, 1) else law.location + law.scale * x
    return x.clip(*law.support)


class ColumnLaw:
    """`law` is set where every row has the same one. `text` then has its parameters worked out."""

    def __init__(self, text: str, scope: Scope) -> None:
        self._arguments, is_disputed = read_arguments(text, scope)
        self.family, self.expressions = self._arguments.family, list(self._arguments.expressions)
        self.text, self.method, self.nanoseconds = text, "inverse_cdf", 150.0
        self.law: Univariate | None = None
        self._by_row: ByRow | Choices | None = None
        self.notes: list[Note] = []
        if is_disputed:
            order = ", ".join(self._arguments.given)
            self.notes.append(
                Note(
                    "read_as",
                    f"The values of {quoted(text)} were read as {order}. Name them if you meant others.",
                )
            )
        if self.expressions:
            self._by_row = by_row(self._arguments)
            self.method = "inverse_by_row" if self._by_row else "inverse_cdf"
        else:
            self._settle()
        shown = self._by_row.even if isinstance(self._by_row, Choices) else self.law
        labels = tuple(shown.labels or ()) if shown else ()
        self._codes = np.array([math.nan, *map(scope.code_of, labels)]) if labels else None
        is_whole = shown.whole_numbers if shown else bool(self._by_row and self._by_row.is_whole)
        self.kind = Kind(
            labels,
            (
                is_whole
                if shown or self._by_row
                else self.family.whole_numbers and self.family.name != "categorical"
            )
            and not labels,
            any(each.kind.may_be_missing for each in self.expressions),
            self._is_portable() and all(each.kind.portable for each in self.expressions),
        )
        self.is_normal = self.family.name == "normal" and not self._arguments.window

    def _settle(self) -> None:
        try:
            named = self._arguments.at(())
            law = self.law = _built(named)
        except InvalidRequest:
            if not self._is_flat():
                raise
            return
        self.text, self.method = law_text(canonical_part(named.as_part())), _method_of(law)
        self.notes += [*named.notes, *law.reading_notes, *law.notes()]
        self.nanoseconds = (
            law.sampler(self.method).nanoseconds if self.method in law.methods else law.inversion.nanoseconds
        )
        # From here on its figures are its parameters, so that the canonical text gives the same bits.
        self._arguments = Arguments(self.family, named.params, named.truncate)
        if self.family.name in ("normal", "lognormal") or (named.truncate and not self._is_portable()):
            self._try_the_form(law)

    def _try_the_form(self, law: Univariate) -> None:
        """Unless the window is so far out, or so narrow, that the law's own quadrature does better."""
        form, shares = by_row(self._arguments), np.array([1e-6, 0.25, 0.75, 1 - 1e-6])
        if isinstance(form, ByRow) and form.portable:
            with suppress(Impossible):
                wanted = law.quantile(shares)
                if np.allclose(
                    form.invert(shares, ()), wanted, 1e-9, 1e-9 * (wanted[2] - wanted[1])
                ) and self._is_wide(law, form):
                    self._by_row, self.method = form, "inverse_cdf"

    def _is_wide(self, law: Univariate, form: ByRow) -> bool:
        return law.kind != "continuous" or bool(
            np.all(np.diff(form.invert(0.5 + 1e-9 * np.arange(4), ())) > 0)
        )

    def _is_flat(self) -> bool:
        """Whether it has a spread of 0, which a sample's law may not."""
        with suppress(InvalidRequest, Impossible, TypeError):
            form = by_row(self._arguments)
            if form and np.ptp(form.invert(np.array([1e-9, 1 - 1e-9]), ())) == 0:
                self._by_row = form
        return self._by_row is not None

    def _is_portable(self) -> bool:
        if self._by_row:
            return self._by_row.portable
        return bool(
            self.law and self.law.portable and (self.method == "inverse_table" or self.law.inversion.portable)
        )

    def invert(
        self, u: Array, numbers: Sequence[Array], afford: Callable[[float], None], scores: Array | None = None
    ) -> Array:
        """`numbers` are the values of its expressions, and `scores` the normal scores of u, if those are
        at hand.
        """
        if (
            self.kind.may_be_missing
            and (is_missing := np.isnan(np.broadcast_arrays(u, *numbers)).any(axis=0)).any()
        ):
            kept, x = np.flatnonzero(~is_missing), np.full(u.size, np.nan)
            try:
                if kept.size:
                    parts = [each[kept] if each.size == u.size else each for each in numbers]
                    x[kept] = self.invert(u[kept], parts, afford, None if scores is None else scores[kept])
            except Impossible as fault:
                fault.place = int(kept[fault.place])
                raise
            return x
        if self._by_row:
            x = self._by_row.invert(u, numbers, scores)
        else:
            x = _inverted(self.law, u) if self.law else self._one_law_at_a_time(u, numbers, afford)
        return x if self._codes is None else self._codes[x.astype(np.intp)]

    def _one_law_at_a_time(
        self, u: Array, numbers: Sequence[Array], afford: Callable[[float], None]
    ) -> Array:
        rows = np.column_stack(np.broadcast_arrays(u, *numbers)[1:])
        distinct, first, which, counts = np.unique(rows, True, True, True, axis=0)
        afford(
            _SECONDS_TO_BUILD * len(distinct) * len(distinct) / u.size
        )  # a few are met again, and are kept
        x, members = (
            np.empty(u.size),
            np.split(np.argsort(which.ravel(), kind="stable"), counts.cumsum()[:-1]),
        )
        for group in np.argsort(first).tolist():
            work.checkpoint()
            try:
                law = _built(self._arguments.at(distinct[group].tolist()))
                if law.labels:
                    raise BadValue(
                        "Only the probabilities of labels may vary by row. Give the rest as they are."
                    )
            except InvalidRequest as error:
                raise Impossible(np.arange(u.size) != first[group], error.detail) from None
            x[members[group]] = _inverted(law, u[members[group]])
        return x

    def fault_at(self, numbers: Sequence[float]) -> str:
        """In the words that a sample of that row's law would get."""
        if any(map(math.isnan, numbers)):
            return "A value of its law is undefined, as log(-1) and 0/0 are. Guard it with ifelse or max."
        try:
            _built(self._arguments.at(numbers))
        except InvalidRequest as error:
            return error.detail
        return (
            f"No such law has the values {', '.join(f'{x:.6g}' for x in numbers)}. Bound them with min "
            f"and max."
        )
