"""The text of the page's fields, read as the service reads a law's."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import Field, StrictStr

from variates.arrays import Json
from variates.contract.requests import Strict
from variates.distributions import catalogue
from variates.distributions.naming import named, named_parts
from variates.distributions.texts import values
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


def _law(text: str) -> Json:
    law = named(text, {}, {})
    family = catalogue.find(law.distribution)
    names = {key: catalogue.parameter_for(family, key).name for key in law.params}
    if len(set(names.values())) < len(names):
        catalogue.canonical_params(family, law.params)  # which says what is given twice
    params = {names[key]: value for key, value in law.params.items()}
    return law._replace(distribution=family.name, params=params).as_part()


_READERS: dict[str, Callable[[str], Any]] = values.READERS | {
    "ranges": values.ranges,
    "law": _law,
    "components": lambda text: named_parts(text, []),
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
