"""From raw input to a request model, with errors that name the field, the cause and the cure."""

import codecs
import itertools
import math
import re
from functools import cache, reduce
from typing import Any, TypeVar, get_args

import pydantic_core
from pydantic import BaseModel, ValidationError

from variates.arrays import Json
from variates.errors import InvalidRequest, quoted, suggest

M = TypeVar("M", bound=BaseModel)
_MOST_ERRORS = 10


@cache
def fields_of(model: type[BaseModel]) -> dict[str, Any]:
    """`model_fields`, which is slow to look up."""
    return dict(model.model_fields)


def read_json(body: bytes) -> Any:
    # orjson would turn a seed above 2^64 into a float, silently.
    try:
        return pydantic_core.from_json(body.removeprefix(codecs.BOM_UTF8), allow_inf_nan=False)
    except ValueError as error:
        form = re.match(rb"--|\w+=", body)
        cure = ', not a form: in httr, pass encode = "json"' if form else ", without NaN or Infinity"
        raise InvalidRequest(
            f"The body is not valid JSON: {error}. Send a JSON object in UTF-8{cure}.",
            field="body",
            code="invalid_json",
        ) from None


def checked(model: type[M], data: Json) -> M:
    """`model_validate`, less the time that it spends on its options."""
    instance: M = model.__pydantic_validator__.validate_python(data)
    return instance


def validate(model: type[M], data: Any) -> M:
    if not isinstance(data, dict):
        raise InvalidRequest(
            f"A request must be a JSON object, not {quoted(data)}. Wrap its fields in {{}}.", field="body"
        )
    if len(data) > 100:
        data = dict(itertools.islice(data.items(), 100))  # some are unknown in any case
    try:
        return checked(model, data)
    except ValidationError as error:
        problems = sorted(error.errors(include_url=False), key=lambda problem: problem["type"] == "missing")
    entries = [_explain(model, problem, data) for problem in problems[:_MOST_ERRORS]]
    entries = list({entry["field"]: entry for entry in reversed(entries)}.values())[::-1]
    failure = InvalidRequest(" ".join(entry["message"] for entry in entries[:3]))
    failure.errors = entries
    failure.code = "unknown_field" if problems[0]["type"] == "extra_forbidden" else failure.code
    raise failure


def _explain(model: type[BaseModel], problem: Any, data: Json) -> dict[str, str]:
    # pydantic adds the names of a union's members to the path; they mean nothing to a caller.
    path = [
        str(part)[:60] for part in problem["loc"] if part not in ("float", "str", "int", "constrained-str")
    ]
    field = ".".join(path)
    if problem["type"] == "extra_forbidden":
        owner = reduce(_nested_model, path[:-1], model)
        cure = suggest(path[-1], owner.model_fields) if path else ""
        if len(path) == 1 and "params" in owner.model_fields and "params" not in data:
            cure += " A distribution's parameters belong inside 'params'."
        return {"field": field, "message": f"There is no field {quoted(field)}. {cure}"}
    if problem["type"] == "missing":
        return {"field": field, "message": f"'{field}' is required. Add it."}
    rule = problem["msg"].removeprefix("Value error, ")
    rule = re.sub(r"^(Input|List|String|Value) should ", "", rule).replace(" after validation", "")
    rule = re.sub(r"a valid dictionary.*", "an object", rule)
    given = problem["input"]
    boxed = isinstance(given, list) and len(given) == 1 and not problem["type"].startswith("too_")
    cure = " In R, pass auto_unbox = TRUE to toJSON." if boxed else ""
    if given in ("Inf", "-Inf", math.inf, -math.inf) and "truncate" in path:
        cure = " Leave a bound out to have none."
    return {"field": field, "message": f"{quoted(field)} is {quoted(given)}, but must {rule}.{cure}"}


def _nested_model(model: type[BaseModel], name: str) -> type[BaseModel]:
    members = get_args(model.model_fields[name].annotation) if name in model.model_fields else ()
    members = tuple(get_args(member)[0] if get_args(member) else member for member in members)
    return next(
        (member for member in members if isinstance(member, type) and issubclass(member, BaseModel)), model
    )


def validate_any(models: Any, data: Any) -> Any:
    """`models` is one request model, or a union whose later members are known by their markers."""
    first, *others = get_args(models) or (models,)
    return validate(next((m for m in others if isinstance(data, dict) and m.marker in data), first), data)
