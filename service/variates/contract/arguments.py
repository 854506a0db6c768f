"""From the arguments of a Python call to the body of a request."""

import base64
import codecs
import math
import re
import sys
import tomllib
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from variates.arrays import Json
from variates.contract.assignments import Assignment
from variates.contract.validation import fields_of
from variates.errors import InvalidRequest, Unreadable, quoted
from variates.runtime.lock import load

_AS_THEY_ARE = {int, float, str, bool, type(None)}
_SIZE_IS_A_PARAMETER = re.compile(r"nom|^(n|neg)?_?bin$|pascal|polya", re.IGNORECASE)


def plain(value: Any) -> Any:
    """With arrays, series, results and tuples as JSON would carry them."""
    if type(value) in _AS_THEY_ARE:
        return value
    if isinstance(value, (list, tuple, range)):
        return [member if type(member) in _AS_THEY_ARE else plain(member) for member in value]
    if isinstance(value, (dict, Mapping)):  # the abstract class is slow to ask
        return {key: plain(member) for key, member in value.items()}
    if isinstance(law := getattr(value, "request", None), dict) and hasattr(value, "quantile"):
        return law
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, int | float | str):
        return value
    random = isinstance(value, np.random.Generator | np.random.RandomState)
    cure = "Give the integer that seeded it, as seed=1." if random else "Give numbers, text or lists."
    raise InvalidRequest(f"A {type(value).__name__} cannot be part of a request. {cure}", field="body")


def _parameter(name: str, value: Any) -> Any:
    if not callable(value):
        return plain(value)
    if name not in ("pdf", "logpdf", "pmf", "logpmf"):
        raise InvalidRequest(
            f"{quoted(name)} cannot be a Python function; only a pdf, a pmf or their logs can. Type a "
            "formula as text.",
            field=f"params.{name}"[:60],
        )
    return load("variates.formulas.functions").FunctionText(value)  # a client must not need scipy


def law_body(model: type[BaseModel], distribution: str, params: Json | None, fields: Json) -> Json:
    """A keyword that is no field of the request is a parameter of the law."""
    if params is not None and not isinstance(params, dict):
        raise InvalidRequest(
            "The argument after the distribution is a dict of its parameters. Pass all else by keyword, as "
            "in n=…, draws=… or function=….",
            field="params",
        )
    body: Json = {"distribution": distribution}
    given: Json = {}
    own = fields_of(model)
    for keyword, value in fields.items():
        if value is not None:
            name = keyword.removesuffix("_")
            (body if name in own and not callable(value) else given)[name] = _parameter(name, value)
    if isinstance(body.get("alpha"), list):  # a Dirichlet's, since a level is one number
        given["alpha"] = body.pop("alpha")
    for name in ("pdf", "cdf", "quantile", "logpdf"):
        if isinstance(body.get(name), str):  # a typed law's formula, and not points to evaluate it at
            given[name] = body.pop(name)
    if isinstance(ends := body.get("truncate"), list) and len(ends) == 2:
        sides = zip(("lower", "upper"), ends, (-math.inf, math.inf), strict=True)
        body["truncate"] = {side: end for side, end, none in sides if end != none}
    if params and (twice := given.keys() & params.keys()):
        raise InvalidRequest(f"{quoted(min(twice))} is given twice. Give it once.", field="params")
    if "size" in given and "n" in body and _SIZE_IS_A_PARAMETER.search(str(distribution)):
        _warn_of_size(str(distribution), body["n"], given["size"])
    body["params"] = (
        {name: _parameter(name, value) for name, value in params.items()} | given if params else given
    )
    return body


def _warn_of_size(distribution: str, n: Any, size: Any) -> None:
    name = "successes" if re.search(r"^n|pascal|polya", distribution, re.IGNORECASE) else "trials"
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("variates."):
        frame, level = frame.f_back, level + 1
    warnings.warn(
        f"As in R, this gives n={n} draws, and size={size} is the number of {name}. numpy means the reverse. "
        f"To leave no doubt write {name}={size}, n={n}; for numpy's meaning, {name}={n}, n={size}.",
        stacklevel=level,
    )


def integral_body(function: str, bounds: Sequence[Any], fields: Json) -> Json:
    pairs = plain(bounds)
    if isinstance(pairs, list):
        pairs = pairs if all(isinstance(pair, list) for pair in pairs) else [pairs]
        pairs = [[str(end) if end in (math.inf, -math.inf) else end for end in side] for side in pairs]
    return {"function": function, "bounds": pairs, **plain(fields)}


def estimate_grade_body(estimate: float, of: Json, fields: Json) -> Json:
    refuse_platforms(fields)
    if isinstance(of, dict) and {"function", "bounds"} <= of.keys():
        of = of | integral_body(of["function"], of["bounds"], {})
    return {"estimate": plain(estimate), "of": plain(of), **plain(fields)}


def mark_body(assignment: Json | str | Path, files: Json | str | Path, fields: Json) -> Json:
    refuse_platforms(fields)
    attached = fields.get("assignment_files")
    if isinstance(assignment, Path) or (isinstance(assignment, str) and "\n" not in assignment):
        file, assignment = Path(assignment), script_text(file_content(assignment))
        attached = attached or {name: file.parent / name for name in _attached_names(assignment)}
    if isinstance(files, str | Path):
        if not (folder := Path(files)).is_dir():
            raise InvalidRequest(
                f"There is no folder {quoted(str(files), 200)}. Check the path.", field="files"
            )
        paths = {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*"))}
        files = {name: path for name, path in paths.items() if path.is_file() and "/." not in f"/{name}"}
    more = {"assignment_files": _encoded(attached)} if attached else {}
    return {"assignment": plain(assignment), "files": _encoded(files), **plain(fields | more)}


def _attached_names(source: str) -> list[str]:
    """A fault in the assignment is left for the marking to report."""
    with suppress(ValueError, RecursionError):
        return Assignment.model_validate(tomllib.loads(source)).attached
    return []


def _encoded(files: Json) -> Json:
    return {
        name: file if isinstance(file, str) else {"base64": base64.b64encode(file_content(file)).decode()}
        for name, file in files.items()
    }


def script_text(content: bytes) -> str:
    """RStudio on Windows saves in its own code page, which matters only in comments and titles."""
    if content[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def recipe_body(code: str | Path, fields: Json) -> Json:
    refuse_streams(fields)
    text = script_text(file_content(code)) if isinstance(code, Path) else code
    return {"code": text} | {name: plain(value) for name, value in fields.items() if value is not None}


def _data_column(name: str, values: Any) -> Any:
    """NaN, and what a library holds as missing or masked, is NA."""
    if hasattr(values, "isna"):
        values = values.astype(object).where(~values.isna(), None)
    listing = next(
        (getattr(values, each) for each in ("tolist", "to_list", "to_pylist") if hasattr(values, each)), None
    )
    try:
        cells = plain(listing() if listing else values)
    except InvalidRequest:
        raise InvalidRequest(
            f"The column {quoted(name)} holds neither numbers nor text. Convert it.", field="data"
        ) from None
    return [None if cell != cell else cell for cell in cells] if isinstance(cells, list) else cells


def model_body(model: str | Path | Json, fields: Json) -> Json:
    data, given = fields.get("data"), {}
    if isinstance(data, Mapping) or hasattr(data, "columns"):
        frame: Any = data
        names = list(frame if isinstance(frame, Mapping) else getattr(frame, "column_names", frame.columns))
        if len(set(map(str, names))) < len(names):
            raise InvalidRequest("Two columns of 'data' have one name. Rename one.", field="data")
        given["data"] = {str(name): _data_column(str(name), frame[name]) for name in names}
    text = script_text(file_content(model)) if isinstance(model, Path) else plain(model)
    return (
        {"model": text}
        | {name: plain(value) for name, value in fields.items() if value is not None and name not in given}
        | given
    )


def side_body(side: Any) -> Any:
    """One of two samples: a request, or its draws."""
    return plain(side) if isinstance(side, dict) else {"draws": plain(side)}


def plot_fields(fields: Json) -> Json:
    against = fields.get("against")
    return fields if isinstance(against, str | None) else fields | {"against": side_body(against)}


def file_content(file: bytes | str | Path) -> bytes:
    try:
        return file if isinstance(file, bytes) else Path(file).read_bytes()
    except OSError as error:
        raise Unreadable(f"Cannot read {quoted(str(file))}: {error.strerror}. Check the path.") from None


def refuse_streams(fields: Json) -> None:
    if fields.get("format") not in (None, "json"):
        raise InvalidRequest(
            "This call gives a result. Use `stream`, `stream_bytes` or `model_bytes` for other formats.",
            field="format",
        )


def refuse_platforms(fields: Json) -> None:
    if fields.get("format") not in (None, "json"):
        raise InvalidRequest(
            'For a platform\'s results.json, call `post("/v1/grade", body)`.', field="format"
        )
