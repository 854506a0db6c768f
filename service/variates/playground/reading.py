"""The text of the page's fields, read as the service reads a law's."""

from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import Field, StrictStr

from variates.arrays import Json
from variates.contract.requests import Strict
from variates.distributions import catalogue
from variates.distributions.naming import named, named_parts
from variates.distributions.texts import calls, values
from variates.distributions.texts.syntax import call_of
from variates.encoding.law_text import rounded_text
from variates.errors import InvalidRequest
from variates.runtime import work


class Typed(Strict):
    type: Literal[
        "number", "integer", "numbers", "values", "matrix", "constants", "ranges", "law", "components"
    ]
    text: Annotated[StrictStr, Field(max_length=10**6)]


class ReadingRequest(Strict):
    fields: Annotated[list[Typed], Field(max_length=100)]


def _with_placings_named(text: str) -> str:
    """Released links may give a shift or a stretch unnamed, in the order of the form's fields."""
    with suppress(InvalidRequest):
        call = call_of(text)
        family = catalogue.find(call.name)
        names = [parameter.name for parameter in family.parameters]
        has_rivals = any(parameter.of for parameter in family.parameters)
        if len(calls.order_of(family)) < len(call.unnamed) <= len(names) and not has_rivals:
            pairs = [*zip(names, call.unnamed, strict=False), *call.named]
            return f"{family.name}({', '.join(map(' = '.join, pairs))})"
    return text


def _components(text: str) -> Any:
    if isinstance(entries := calls.listed_laws(text), list) and all(
        isinstance(each, str) for each in entries
    ):
        entries = [
            each | {"distribution": _with_placings_named(each["distribution"])}
            for each in map(calls.weighted, entries)
        ]
    return named_parts(entries, [])


def _law(text: str) -> Json:
    law = named(_with_placings_named(text), {}, {})
    family = catalogue.find(law.distribution)
    names = {key: catalogue.parameter_for(family, key).name for key in law.params}
    if len(set(names.values())) < len(names):
        catalogue.canonical_params(family, law.params)  # which says what is given twice
    params = {names[key]: value for key, value in law.params.items()}
    return law._replace(distribution=family.name, params=params).as_part()


_READERS: dict[str, Callable[[str], Any]] = values.READERS | {
    "ranges": values.ranges,
    "law": _law,
    "components": _components,
}


def _reading(field: Typed) -> Json:
    try:
        value = _READERS[field.type](field.text)
    except InvalidRequest as error:
        return {"problem": error.detail}
    laws = {"law": [value], "components": value}.get(field.type)
    if not (isinstance(laws, list) and all(_is_a_law(each) for each in laws)):
        return {"value": value}
    weighted = (f"{each.get('weight', '')!s:.8} {rounded_text(each)}".strip() for each in laws)
    return {"value": value, "shown": ", ".join(weighted)}


def _is_a_law(entry: Any) -> bool:
    return (
        isinstance(entry, dict)
        and isinstance(entry.get("distribution"), str)
        and all(isinstance(entry.get(key, {}), dict) for key in ("params", "truncate"))
    )


def readings(request: ReadingRequest) -> Json:
    work.expect(5e-6 * sum(len(field.text) for field in request.fields))
    return {"readings": [_reading(field) for field in request.fields]}
