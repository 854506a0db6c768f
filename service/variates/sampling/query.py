"""A request from `key=value` pairs, as a query string or a command line gives them."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from pydantic import BaseModel

from variates.arrays import Json
from variates.contract.validation import M, fields_of, read_json, validate
from variates.distributions import catalogue
from variates.distributions.base.law import Distribution
from variates.distributions.parameters.lists import list_from_text
from variates.distributions.parameters.scalars import Parameter, is_number, number_from_text
from variates.distributions.solving.figures import is_figure
from variates.distributions.texts.calls import family_of
from variates.distributions.texts.syntax import split
from variates.errors import InvalidRequest, quoted, suggest, within

Pairs: TypeAlias = Sequence[tuple[str, str]]
_BRACKETED = re.compile(r"\[(\w+)\]")
_SPLIT_EXPONENT = re.compile(r"(?<=[0-9.][eE]) (?=[0-9])")  # R writes 1e+06, and a query reads + as a space
_TRAILING_ZERO = re.compile(r"([-\d.]+,)*-?\d*\.\d*0(,[-\d.]+)*")  # a claim's digits count
_POINTS = ("pdf", "cdf", "sf", "quantile", "logpdf", "logcdf", "logsf", "isf")
_LISTS = ("include", "at", "uniforms", "quantiles", *_POINTS)
_TEXTS = {
    "seed",
    "method",
    "generator",
    "format",
    "kind",
    "title",
    "theme",
    "column",
    "sheet",
    "function",
    "control",
    "result",
    "code",
    "design",
    "model",
}
_OBJECTS = (
    "truncate",
    "proposal",
    "claims",
    "replay",
    "against",
    "beside",
    "params",
    "lcg",
    "target",
    "constants",
    "reference",
)
_SWITCHES = ("antithetic", "strict", "keep_names", "escape_formulas")
_READ_APART = {*_LISTS, "proposal", "target", "beside", *_SWITCHES}
_FLAGS = {"true": True, "1": True, "": True, "false": False, "0": False}


def request_from_pairs(model: type[M], name: str, pairs: Pairs) -> M:
    return validate(model, body_from_pairs(model, name, pairs))


def body_from_pairs(model: type[BaseModel], name: str, pairs: Pairs) -> Json:
    if "distribution" not in fields_of(model) or (
        name in ("reference", "") and "reference" in fields_of(model)
    ):
        return fields_from_pairs(list(_gather(model, pairs).items()))
    law, texts = family_of(name), _gather(model, pairs)
    request: Json = {"distribution": name}
    formulas = tuple([key for key in texts if key in _POINTS and not _are_numbers(texts[key])])
    for key, path in _paths(model, law, tuple(texts), formulas):
        if isinstance(path, Parameter):
            request.setdefault("params", {})[key] = _parameter_value(path, texts[key])
        else:
            _place(request, path, texts[key], law)
    return request


@lru_cache(256)
def _paths(
    model: type[BaseModel], law: type[Distribution], keys: tuple[str, ...], formulas: tuple[str, ...]
) -> list[tuple[str, str | Parameter]]:
    """Each key, with its parameter or its place. A proposal's name comes before its parameters."""
    paths: list[tuple[str, str | Parameter]] = []
    for key in sorted(keys, key=lambda key: key.count(".")):
        root = key.partition(".")[0]
        if root != "params" and _is_parameter(model, law, key, keys, formulas):
            parameter = None if "params" in keys else catalogue.parameter_named(law, key)
            paths.append((key, parameter or f"params.{key}"))
        elif root == "distribution" or root not in fields_of(model):
            fields = [name for name in fields_of(model) if name not in ("distribution", "params")]
            offer = suggest(key, (p.name for p in law.parameters), fields)
            raise InvalidRequest(
                f"There is no parameter or field {quoted(key)}. {offer}", field=key[:60], code="unknown_field"
            )
        else:
            paths.append((key, key))
    return paths


def fields_from_pairs(pairs: Pairs) -> Json:
    """For a request that names no law of its own."""
    request: Json = {}
    for key, text in pairs:
        _place(request, key, text)
    return request


def _gather(model: type[BaseModel], pairs: Pairs) -> dict[str, str]:
    texts: dict[str, str] = {}
    for given, text in pairs:
        key = _BRACKETED.sub(r".\1", given) if "[" in given else given
        if key in texts and (key not in _LISTS or key not in fields_of(model)):
            raise InvalidRequest(
                f"{quoted(key)} is given twice. Give it once; a list is written with commas.", field=key[:60]
            )
        texts[key] = f"{texts[key]},{text}" if key in texts else text
    return texts


def _are_numbers(text: str) -> bool:
    return all(map(is_number, list_from_text(_mended(text))))


def _is_parameter(
    model: type[BaseModel], law: type[Distribution], key: str, keys: Sequence[str], formulas: Sequence[str]
) -> bool:
    """A key such as `alpha` may name a parameter and a field. It is the parameter unless that is given."""
    parameter = catalogue.parameter_named(law, key)
    if key not in fields_of(model):
        return parameter is not None or catalogue.normalise(key) in law.ambiguous or is_figure(law, key)
    if parameter is None or key == "n":
        return False
    if "params" in keys:  # given whole, as JSON
        return False
    if key in _POINTS:  # numbers are points to evaluate a typed law at, and all else is its formula
        return key in formulas
    spellings = (parameter.name, *parameter.aliases)
    return not any(f"params.{name}" in keys or (name != key and name in keys) for name in spellings)


def _place(target: Json, key: str, text: str, law: type[Distribution] | None = None) -> None:
    root, _, rest = key.partition(".")
    if not rest:
        target[root] = field_value(root, text)
        return
    inner = target.setdefault(root, {})
    if root not in _OBJECTS or not isinstance(inner, dict) or key.count(".") > 3:
        raise InvalidRequest(f"{quoted(root)} has no part {quoted(rest)}. Leave it out.", field=key[:60])
    if root == "params":
        parameter = catalogue.parameter_named(law, rest) if law else None
        inner[rest] = _parameter_value(parameter, text) if parameter else number_from_text(_mended(text))
    elif root == "proposal" and rest.partition(".")[0] not in ("distribution", "truncate"):
        with within("proposal"):
            proposed = family_of(str(inner.get("distribution", "")))
        _place(inner, f"params.{rest.removeprefix('params.')}", text, proposed)
    elif root == "claims" and _TRAILING_ZERO.fullmatch(text):
        inner[rest] = text.split(",") if "," in text else text
    else:
        _place(inner, rest, text)


def _parameter_value(parameter: Parameter, text: str) -> Any:
    return parameter.from_text(
        text if parameter.type in ("values", "formula", "components") else _mended(text)
    )


def _mended(text: str) -> str:
    return _SPLIT_EXPONENT.sub("+", text) if " " in text else text


def field_value(name: str, text: str) -> Any:
    if name in _TEXTS:
        return text
    if text.isdecimal() and name not in _READ_APART:
        return number_from_text(text)
    if name in _OBJECTS and text.lstrip().startswith("{"):
        return read_json(text.encode(errors="replace"))
    if name == "candidates":
        return split(text, ",")
    if name in ("proposal", "target", "beside"):
        return {"distribution": text}
    if name == "truncate" and text.count(",") == 1:
        ends = (number_from_text(_mended(end)) if end.strip() else None for end in text.split(","))
        open_ends = (-math.inf, math.inf)
        named = zip(("lower", "upper"), ends, open_ends, strict=True)
        return {side: end for side, end, none in named if end != none}
    if name in _SWITCHES:
        return _FLAGS.get(text.lower(), text)
    if name in _POINTS and ";" in text:  # rows, for a vector law
        return [list_from_text(_mended(row)) for row in text.split(";")]
    if name == "include":
        return [section for section in text.split(",") if section]
    return list_from_text(_mended(text)) if name in _LISTS or "," in text else number_from_text(_mended(text))
