"""What we add to FastAPI's OpenAPI document: a form for each law, the examples, and the problems."""

import copy
from collections.abc import Callable, Iterator
from typing import Any

from pydantic.json_schema import models_json_schema

from variates.api.examples import EXAMPLES, STUDENT_DRAWS
from variates.arrays import Json
from variates.contract.media import JSON, PROBLEM
from variates.contract.requests import FitFileRequest, GradeFileRequest, PlotFileRequest
from variates.contract.responses import Problem
from variates.distributions import catalogue
from variates.distributions.base.law import GENERAL_METHODS, Distribution
from variates.distributions.native import generators_with
from variates.encoding.json_text import dumps

_SCHEMAS = "#/components/schemas/"
_PROBLEMS = {
    "401": "The server needs an API key.",
    "404": "The path names no distribution.",
    "413": "The body is too large.",
    "422": "The request is invalid, or too costly.",
    "503": "The server is busy. Retry after the seconds in Retry-After.",
}
_GENERAL_METHODS = {"continuous": [*GENERAL_METHODS], "discrete": ["accept_reject"], "vector": []}
_NUMBER, _TEXT = {"type": "number"}, {"type": "string"}
# In a query, an object is written one member at a time.
_MEMBERS: dict[str, dict[str, tuple[Json, str]]] = {
    "truncate": {
        "lower": (_NUMBER, "Keep the law at or above this."),
        "upper": (_NUMBER, "Keep the law at or below this."),
    },
    "lcg": {name: (_TEXT, f"The generator lcg's {name}.") for name in ("multiplier", "increment", "modulus")},
    "claims": {
        name: (_NUMBER, f"The {name} that the student reported.") for name in ("mean", "variance", "sd")
    },
    "replay": {
        name: (_TEXT, f"The {name} to compare with, draw for draw.")
        for name in ("seed", "generator", "method", "code", "result")
    }
    | {"strict": ({"type": "boolean"}, "False passes any usual way of writing the method.")},
    "reference": {
        "code": (_TEXT, "With the name 'reference' in place of a law: the recipe to compare with."),
        "result": (_TEXT, "The variable that holds that recipe's draws."),
    },
}
_LONGEST_QUERY_LIST = 200  # proxies cut a URL off at some kilobytes; longer lists belong in a POST
_FILE = _TEXT | {"format": "binary"}
# A body of any type is read by its content. Generators of clients know these three.
_UPLOAD = {
    JSON: {"schema": {"type": "array", "items": {}}, "example": STUDENT_DRAWS},
    "multipart/form-data": {
        "schema": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
    },
    "application/octet-stream": {"schema": _FILE},
}


def _in_query(name: str, schema: Json, description: str, **more: Any) -> Json:
    listed = {"explode": False} if schema.get("type") == "array" else {}
    schema = schema | ({"maxItems": _LONGEST_QUERY_LIST} if listed else {})
    return {"name": name, "in": "query", "description": description, "schema": schema} | listed | more


def _field_parameters(model: Json, law: type[Distribution] | None) -> Iterator[Json]:
    for name, declared in model["properties"].items():
        univariate_only = name in ("truncate", "proposal", "constant", "at", "bins")
        if name in ("distribution", "params", "draws", "data", "constants") or (
            law and law.kind == "vector" and univariate_only
        ):
            continue
        for member, (schema, description) in _MEMBERS.get(name, {}).items():
            yield _in_query(f"{name}.{member}", schema, description)
        if name in _MEMBERS:
            continue
        schema = {
            key: value
            for key, value in declared.get("anyOf", [declared])[0].items()
            if key not in ("title", "description")
        }
        description = declared.get("description", "")
        if name == "model":
            yield _in_query(name, _TEXT, description, required=True, example="x ~ normal(0, 1)")
            continue
        if name == "candidates":
            schema, description = (
                _TEXT | {"maxLength": _LONGEST_QUERY_LIST},
                f"{description} Commas part them.",
            )
        elif name in ("seed", "proposal", "against", "beside"):
            schema = _TEXT
            description += " Its parameters follow as proposal.scale=2." * (name == "proposal")
        elif name == "method" and law:
            families = dict.fromkeys(method.family for method in law.methods.values() if method.exact)
            methods = dict.fromkeys([*law.methods, *_GENERAL_METHODS[law.kind]])
            schema = _TEXT | {
                "enum": ["auto", *methods, *families, *["native"] * bool(generators_with(law.name))],
                "default": "auto",
            }
        yield _in_query(name, schema, description)


def _law_parameters(law: type[Distribution]) -> Iterator[Json]:
    for parameter in law.parameters:
        schema, example = parameter.schema(), law.example.get(parameter.name)
        if parameter.type in ("matrix", "components"):
            schema, example = _TEXT, example and dumps(example).decode()
        elif parameter.type == "bound" and example is not None:
            example = str(example)
        default = "" if parameter.default is None else f" Default: {parameter.default}."
        description = f"{parameter.description} It must be {parameter.domain}.{default}"
        shown = {} if example is None else {"example": example}
        yield _in_query(
            parameter.name, schema, description, required=catalogue.is_required(law, parameter), **shown
        )


def _complete(path: str, verb: str, entry: Json, schemas: Json) -> None:
    named, posted = "{name}" in path, verb == "post"
    entry.pop("description", None)
    content = entry["responses"]["200"]["content"]
    for media in content.keys() - {JSON}:
        content[media] = {"schema": _TEXT if media.startswith("text/") else _FILE}
    if JSON not in content:
        # First, since generators of clients take the first type that they know.
        entry["responses"]["200"]["content"] = {"application/octet-stream": {"schema": _FILE}} | content
    if named:
        entry["parameters"][0]["example"] = "exponential"
    statuses = ["401", *["404"] * named, *["413"] * posted, "422", "503"]
    entry["responses"] |= {} if posted else {"304": {"description": "The ETag in If-None-Match still holds."}}
    entry["responses"] |= {status: {"$ref": f"#/components/responses/{status}"} for status in statuses}
    if "requestBody" in entry:
        examples = {name: {"value": value} for name, value in EXAMPLES[path].items()}
        entry["requestBody"]["content"][JSON]["examples"] = examples
    elif posted:
        entry["requestBody"] = {"required": True, "content": _UPLOAD}
    if (model := entry.pop("x-query", None)) and not named:
        entry["parameters"] = list(_field_parameters(schemas[model], None))
    elif model:
        free, words = (
            {"type": "object", "additionalProperties": _TEXT},
            "The law's parameters, each as its own key.",
        )
        entry["parameters"].append(_in_query("parameters", free, words, explode=True, example={"rate": "2"}))
        entry["parameters"] += _field_parameters(schemas[model], None)


def _form(entry: Json, law: type[Distribution], schemas: Json) -> Json:
    return entry | {
        "tags": ["Sampling, by distribution"],
        "summary": " ".join((law.__doc__ or "").split()),
        "description": law.formula,
        "operationId": f"get_sample_{law.name}",
        "parameters": [*_law_parameters(law), *_field_parameters(schemas["SampleRequest"], law)],
        "responses": {status: answer for status, answer in entry["responses"].items() if status != "404"},
    }


def _default_in_words(field: Json) -> None:
    """TypeScript's generator takes a field with a `default` for one that must be given."""
    if (default := field.pop("default", None)) is not None:
        field["x-default"] = default
        field["description"] = f"{field.get('description', '')} Default: {dumps(default).decode()}.".lstrip()


def document(written_by_fastapi: Callable[[], Json], keyed: bool) -> Json:
    whole = copy.deepcopy(written_by_fastapi())
    paths, components = whole["paths"], whole["components"]
    unseen: Any = [
        (model, "validation") for model in (Problem, FitFileRequest, GradeFileRequest, PlotFileRequest)
    ]
    schemas = (
        models_json_schema(unseen, ref_template=_SCHEMAS + "{model}")[1]["$defs"] | components["schemas"]
    )
    components["schemas"] = {name: schemas[name] for name in sorted(schemas) if "ValidationError" not in name}
    problem = {PROBLEM: {"schema": {"$ref": f"{_SCHEMAS}Problem"}}}
    components["responses"] = {
        code: {"description": text, "content": problem} for code, text in _PROBLEMS.items()
    }
    if keyed:
        components["securitySchemes"] = {"apiKey": {"type": "http", "scheme": "bearer"}}
    for path in filter(lambda path: path.startswith("/v1"), paths):
        for verb, entry in paths[path].items():
            _complete(path, verb, entry, schemas)
            entry |= {"security": [{"apiKey": []}]} if keyed else {}
    for name, law in catalogue.all_laws().items():
        paths[f"/v1/sample/{name}"] = {"get": _form(paths["/v1/sample/{name}"]["get"], law, schemas)}
    for schema in schemas.values():
        for field in schema.get("properties", {}).values():
            _default_in_words(field)
    return whole
