"""What Python callers get: the response models, with the conveniences that people expect of them."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

from variates.arrays import Array, Fields, Json
from variates.contract import responses
from variates.contract.requests import AnyPlotRequest
from variates.contract.validation import checked, validate_any
from variates.encoding import prose
from variates.errors import InvalidRequest
from variates.runtime.lock import load

R = TypeVar("R", bound=BaseModel)
_PLAIN = {str, int, bool, type(None)}


def as_data(value: Any) -> Any:
    """As JSON would deliver it: lists for arrays, and None for what is not finite."""
    kind = type(value)
    if kind is dict:
        return {key: member if type(member) in _PLAIN else as_data(member) for key, member in value.items()}
    if kind is float:
        return value if math.isfinite(value) else None
    if kind is list or kind is tuple:
        return [member if type(member) in _PLAIN else as_data(member) for member in value]
    if isinstance(value, np.ndarray | np.generic):
        whole = value.dtype.kind != "f" or np.isfinite(value).all()
        return value.tolist() if whole else as_data(value.tolist())
    return value


def read(model: type[R], body: Fields) -> R:
    """Draws go round pydantic, and stay an array."""
    fields = {key: np.asarray(value) if key == "draws" else as_data(value) for key, value in body.items()}
    return checked(model, fields)


def read_batch(body: Fields) -> list["SampleResult | responses.Problem"]:
    return [read(responses.Problem, r) if "status" in r else read(SampleResult, r) for r in body["results"]]


def _figure(request: Json) -> Any:
    with load("variates.runtime.work").locally():
        return load("variates.plots.plot").figure(validate_any(AnyPlotRequest, request))


def _html(above: Iterable[str], rows: Iterable[Sequence[str]], below: Iterable[str]) -> str:
    # The class keeps MathJax from reading a caller's $ as a formula.
    table = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in rows)
    before, after = ("".join(f"<p>{escape(line)}</p>" for line in lines) for lines in (above, below))
    return f'<div class="tex2jax_ignore mathjax_ignore">{before}<table>{table}</table>{after}</div>'


class SampleResult(responses.SampleResult):
    """Acts as its draws under `np.asarray`, `len` and indexing. `dict(result)` gives the sections."""

    def to_numpy(self) -> Array:
        if self.draws is None:
            raise InvalidRequest("This result holds no draws. Add 'draws' to 'include'.", field="include")
        return self.draws

    def to_pandas(self) -> Any:
        """A Series, or for a vector law a DataFrame. It needs pandas."""
        pandas, draws = load("pandas"), self.to_numpy()
        if self.frame and any(isinstance(column[0], str) for column in self.frame.values()):
            return pandas.DataFrame(self.frame)
        if draws.ndim == 1:
            return pandas.Series(draws, name="x")
        rows = draws.reshape(len(draws), -1)
        return pandas.DataFrame(rows, columns=[f"x{i + 1}" for i in range(rows.shape[1])])

    def plot(self, kind: str = "histogram", **options: Any) -> Any:
        """A matplotlib figure of this sample. The options are those of `variates.plot`."""
        request = {key: value for key, value in self.request.items() if key not in ("include", "at")}
        return _figure(request | {"kind": kind} | options)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.to_numpy(), dtype, copy=copy)

    def __len__(self) -> int:
        if self.draws is not None:
            return len(self.draws)
        return self.summary.n if self.summary else int(self.request.get("n", 0))

    def __getitem__(self, key: Any) -> Any:
        return dict(self)[key] if isinstance(key, str) else self.to_numpy()[key]

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, responses.SampleResult):
            return NotImplemented
        same_report = self.model_dump(exclude={"draws"}) == other.model_dump(exclude={"draws"})
        return same_report and np.array_equal(self.draws, other.draws)

    def __repr__(self) -> str:
        shown = "" if self.draws is None else np.array2string(self.draws, threshold=6, precision=5)
        return (
            f"<SampleResult {prose.headline(self.request)}, by {self.method.name}{': ' * bool(shown)}{shown}>"
        )

    __str__ = __repr__

    def _repr_html_(self) -> str:
        body = self.model_dump(exclude={"draws"}, exclude_unset=True)
        above = [prose.headline(self.request), prose.method_line(body["method"])]
        if self.draws is not None:
            above.append(f"draws: {np.array2string(self.draws, threshold=10, precision=5)}")
        rows = list(
            prose.statistics_rows(body.get("summary") or {}, body.get("theory"), body.get("comparison"))
        )
        below = [prose.fit_line(body["fit"])] if self.fit else []
        return _html(
            above, rows and [prose.STATISTICS_HEADINGS, *rows], below + [n.message for n in self.notes]
        )


class ModelResult(responses.ModelResult):
    """`draws` holds an array under each column's name."""

    def to_pandas(self) -> Any:
        if self.draws is None:
            raise InvalidRequest("This result holds no draws. Add 'draws' to 'include'.", field="include")
        return load("pandas").DataFrame(self.draws)

    def __eq__(self, other: object) -> bool:
        return (
            as_data(self.model_dump()) == as_data(other.model_dump())
            if isinstance(other, ModelResult)
            else NotImplemented
        )

    def __repr__(self) -> str:
        return (
            f"<ModelResult of {self.request['n']:,} rows, seed {self.request['seed']}: "
            f"{', '.join(self.columns)}>"
        )

    __str__ = __repr__


def read_model(body: Fields) -> ModelResult:
    def array(values: Any) -> Array:
        """NA is NaN among numbers, and None among labels."""
        found = np.asarray(values)
        return (
            found.astype(float)
            if found.dtype == object and not any(type(x) is str for x in values)
            else found
        )

    draws: Any = body.get("draws")
    rest = {key: as_data(value) for key, value in body.items() if key != "draws"}
    return checked(
        ModelResult,
        rest | ({"draws": {name: array(values) for name, values in draws.items()}} if draws else {}),
    )


class Fits(responses.Fits):
    def plot(self, kind: str = "histogram", place: int = 0, **options: Any) -> Any:
        """A matplotlib figure of the data against one fit. A histogram has the next best beside it."""
        if any(self.request.get("censored") or ()):
            raise InvalidRequest(
                "A figure would show censored values as exact. Plot the others with variates.plot."
            )
        following = [each.text for each in self.fits[place + 1 :] if kind == "histogram"]
        shown = {"distribution": self.fits[place].text, "draws": self.request["data"], "kind": kind}
        return _figure(shown | ({"beside": following[0]} if following else {}) | options)

    def __repr__(self) -> str:
        return (
            f"<Fits to {len(self.request['data']):,} values: "
            f"{', '.join(f'{each.distribution} (AIC {each.aic:.1f})' for each in self.fits)}>"
        )

    __str__ = __repr__


class Estimate(responses.Estimate):
    def plot(self, **options: Any) -> Any:
        """A matplotlib figure of the estimate as it settles."""
        return _figure(self.request | {"kind": "convergence"} | options)

    def __float__(self) -> float:
        return self.estimate

    def __repr__(self) -> str:
        notes = "".join(f"; {note.message}" for note in self.notes)
        return (
            f"<Estimate {self.estimate:.7g} ± {self.standard_error:.2g}, n = {self.n:,}, "
            f"reference {prose.number(self.reference)}{notes}>"
        )

    __str__ = __repr__


class TwoSamples(responses.TwoSamples):
    def __repr__(self) -> str:
        a, b = self.summary.a, self.summary.b
        fit = f", {prose.fit_line(dict(self.fit))}" if self.fit else ""
        return f"<TwoSamples of {a.n:,} and {b.n:,} draws, means {a.mean:.7g} and {b.mean:.7g}{fit}>"

    __str__ = __repr__


class Grade(responses.Grade):
    def _verdict(self) -> str:
        return f"{'passed' if self.passed else 'failed'}, score {self.score:.2f}, n = {self.summary.n:,}"

    def __repr__(self) -> str:
        remarks: list[Any] = [*(check for check in self.checks if not check.passed), *self.diagnosis]
        return f"<Grade {' '.join([f'{self._verdict()}.', *(remark.message for remark in remarks)])}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        rows = [(check.name, "pass" if check.passed else "FAIL", check.message) for check in self.checks]
        return _html([self._verdict()], rows, [remark.message for remark in (*self.diagnosis, *self.notes)])
