"""The one way from what a caller says of a law to the catalogue's name and parameters."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import orjson

from variates.arrays import Json
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution, Doubt, Note
from variates.distributions.parameters.scalars import BadValue, Real
from variates.distributions.solving.figures import is_figure
from variates.distributions.texts import calls
from variates.encoding.law_text import law_text
from variates.errors import InvalidRequest, quoted, within
from variates.runtime import work
from variates.runtime.caching import SETUP
from variates.runtime.lock import load

_DEEPEST = 3
_MOST_PARTS = 100


class Named(NamedTuple):
    distribution: str
    params: Json
    truncate: Json  # only the bounds that there are
    notes: tuple[Note, ...] = ()

    def as_part(self) -> Json:
        window = {"truncate": self.truncate} if self.truncate else {}
        return {"distribution": self.distribution, "params": self.params} | window


@lru_cache(1024)
def _is_plain(name: str, *keys: str) -> bool:
    try:
        family = catalogue.find(name)
    except InvalidRequest:
        return False
    has_parts = any(parameter.type == "components" for parameter in family.parameters)
    return not has_parts and not any(is_figure(family, key) for key in keys)


def named(text: str, params: Json, truncate: Json, depth: int = 0) -> Named:
    """`text` is a name or a law's text. `params` may hold figures that are known of it, such as its mean."""
    if len(text) <= 100 and len(params) <= 10 and _is_plain(text, *params):
        return Named(text, params, truncate)
    try:
        key = orjson.dumps([text, params, truncate])
    except orjson.JSONEncodeError:  # such as an integer past 64 bits
        return _worked_out(text, params, truncate, depth)
    if b"null" in key:  # which NaN is written as too
        return _worked_out(text, params, truncate, depth)
    known: Named | None = SETUP.find(("named", key))
    if known is None:
        known = SETUP.get(("named", key), lambda: _worked_out(text, params, truncate, depth))
        SETUP.add_weight(32 * len(key))
    return known


def _worked_out(text: str, params: Json, truncate: Json, depth: int) -> Named:
    work.expect(2e-6 * len(text), field="distribution")
    try:
        read = calls.spelled(text)
    except InvalidRequest as error:
        error.errors = [{"field": "distribution", "message": error.detail}]
        raise
    family, notes = read.family, list[Note]()
    for own, beside, field in ((read.given, params, "params"), (read.window, truncate, "truncate")):
        if twice := own.keys() & beside.keys():
            raise BadValue(
                f"{quoted(min(twice))} is in the law's text and in '{field}' too. Give it once.", field=field
            )
    given, window = read.given | params, _checked(read.window) | truncate
    given = {key: _with_parts_named(family, key, value, notes, depth) for key, value in given.items()}
    if read.is_disputed:
        reading = law_text({"distribution": family.name, "params": read.given}, most=200)
        message = f"{quoted(text, 100)} was read as {reading}. Name the values if you meant another law."
        notes.append((Doubt if read.is_risky else Note)("read_as", message))
    if figures := {
        key: value for key, value in given.items() if is_figure(family, key) and value is not None
    }:
        work.heavy()
        fixed = {key: value for key, value in given.items() if not is_figure(family, key)}
        given = load("variates.distributions.solving.solver").solve(family, fixed, figures)
        notes += _notes_on_solving(family, given, figures, window)
    return Named(family.name, given, window, tuple(notes))


def _checked(window: Json) -> Json:
    with within("truncate"):
        return {side: float(Real(side, "").check(end)) for side, end in window.items()}


def _notes_on_solving(
    family: type[Distribution], params: Json, figures: Json, window: Json
) -> Iterator[Note]:
    solved = law_text({"distribution": family.name, "params": params}, most=200)
    if family.name == "lognormal" and figures.keys() & {"mean", "sd", "variance"}:
        yield Note("read_as", f"The figures were taken to describe X, and not log X. That is {solved}.")
    if all(key.lower().startswith(("p0.", "p0_")) for key in figures):
        yield Doubt(
            "read_as", f"'{next(iter(figures))}' is in percent: the 5th percentile is p5. That is {solved}."
        )
    if window:
        yield Note("read_as", f"The figures were taken to describe the law before it is truncated: {solved}.")


def _with_parts_named(family: type[Distribution], key: str, value: Any, notes: list[Note], depth: int) -> Any:
    """What is no law is left as it is, for the parameter's own check."""
    parameter = catalogue.parameter_named(family, key)
    if parameter is None or parameter.type != "components":
        return value
    with within(f"params.{key}"):
        return named_parts(value, notes, depth + 1)


def named_parts(value: Any, notes: list[Note], depth: int = 1) -> Any:
    """A list of laws, or its text. Their notes are added to `notes`."""
    if depth > _DEEPEST:
        raise BadValue("The laws nest too deeply. List them side by side.")
    entries = calls.listed_laws(value) if isinstance(value, str) else value
    if not isinstance(entries, list) or len(entries) > _MOST_PARTS:
        return entries
    parts = []
    for position, given in enumerate(entries):
        with within(str(position)):
            entry = calls.weighted(given) if isinstance(given, str) else given
            if isinstance(entry, dict):
                text, params, window = (
                    entry.get(key) or {} for key in ("distribution", "params", "truncate")
                )
                if isinstance(text, str) and isinstance(params, dict) and isinstance(window, dict):
                    part = named(text, params, window, depth)
                    entry = entry | part.as_part()
                    notes += part.notes
            parts.append(entry)
    are_weighted = {"weight" in part for part in parts if isinstance(part, dict)}
    if len(are_weighted) == 2 and all(isinstance(given, str) for given in entries):
        notes.append(Doubt("read_as", "A law with no weight was given a weight of 1. Give each its own."))
    return parts
