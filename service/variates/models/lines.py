"""A model's text, or its object, cut into definitions and correlations."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import orjson

from variates.arrays import Json
from variates.distributions import catalogue
from variates.distributions.texts.calls import family_of
from variates.errors import Halt, InvalidRequest, VariatesError, quoted

NAME = r"(?:[A-Za-z][A-Za-z_0-9]*+(?:\.[A-Za-z][A-Za-z_0-9]*+)*+|[α-ω])"
QUOTED = r"""(?:"(?:[^"\\\n]|\\.)*+"|(?<![\w)\]])'[^'\n]*+'|“[^“”\n]*+”)"""
MEASURES = ("spearman", "pearson")
_MENTION = re.compile(rf"{QUOTED}|(?<![\w.])(?:[\d.]++(?:[eE][-+]?\d++)?)?+({NAME})(?!\s*(?:=(?!=)|\())")
_DEFINITION = re.compile(r"([^~∼=<]*+)(~|∼|=(?!=)|<-)(.*)", re.DOTALL)
_PAIR = re.compile(rf"(\w+)\s*\(\s*({NAME})\s*,\s*({NAME})\s*\)")
_PER = re.compile(rf"(.*\S)\s+per\s+({NAME})", re.DOTALL)
_RESERVED = ("and", "or", "not", "if", "else", "per", "true", "false", "inf")


class BadModel(InvalidRequest):
    code = "invalid_model"


class Place(NamedTuple):
    line: int | None  # None in a model that is given as an object
    field: str = "model"
    column: str = ""

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except (InvalidRequest, Halt) as raised:
            error: VariatesError = raised.error if isinstance(raised, Halt) else raised
            row = getattr(error, "row", None)
            where = {"line": self.line, "column": self.column or None, "row": row}
            known = {name: value for name, value in where.items() if value is not None}
            words = ", ".join(f"{name} {quoted(value)}" for name, value in known.items())
            error.detail = f"{words[0].upper()}{words[1:]}: {error.detail}" if words else error.detail
            error.args = (error.detail,)
            error.errors = [{"field": self.field, "message": error.detail} | known]
            raise


class Definition(NamedTuple):
    place: Place
    name: str
    is_drawn: bool
    text: str
    per: str = ""

    @property
    def mentions(self) -> list[str]:
        arguments = self.text.partition("(")[2] or self.text.partition(" ")[2] if self.is_drawn else self.text
        return [*mentions(arguments), self.per]

    def __str__(self) -> str:
        return f"{self.name} {'~' if self.is_drawn else '='} {self.text}{f' per {self.per}' * bool(self.per)}"


class Pair(NamedTuple):
    place: Place
    measure: str
    first: str
    second: str
    text: str

    def __str__(self) -> str:
        return f"{self.measure}({self.first}, {self.second}) = {self.text}"


def mentions(text: str) -> list[str]:
    """The names that stand for values: those in no quotes, that are neither called nor keywords."""
    return list(dict.fromkeys(filter(None, _MENTION.findall(text))))


def filled(text: str, values: dict[str, float]) -> str:
    def number(found: re.Match[str]) -> str:
        return f"{found[0].removesuffix(found[1])}({values[found[1]]!r})" if found[1] in values else found[0]

    return _MENTION.sub(number, text)


def check_name(name: str) -> str:
    if not re.fullmatch(NAME, name) or len(name) > 100:
        raise BadModel(f"{quoted(name)} is no name. Begin with a letter, and go on with a to z, digits or _.")
    if name.lower() in _RESERVED or name in ("row", "NA"):
        raise BadModel(f"{quoted(name)} has a meaning of its own in a model. Choose another name.")
    return name


def _without_comment(line: str) -> str:
    return re.sub(rf"({QUOTED})|#.*", lambda found: found[1] or "", line).strip()


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """One goes on while a bracket is open, or after an operator."""
    pieces: list[str] = []
    first = depth = 0
    for number, line in enumerate(re.split(r"\r\n?|\n", text.removeprefix("\ufeff")), 1):
        if not (line := _without_comment(line)):
            continue
        bare = re.sub(QUOTED, "_", line)
        first, depth = (
            first if pieces else number,
            depth + sum(map(bare.count, "([{")) - sum(map(bare.count, ")]}")),
        )
        pieces.append(line)
        if depth <= 0 and bare[-1] not in "+-*/^&|,~=<>":
            yield first, " ".join(pieces).rstrip("; ")
            pieces, depth = [], 0
    if pieces:
        with Place(first).blamed():
            raise BadModel(
                "A bracket is never closed. Close it." if depth > 0 else "It ends too soon. Complete it."
            )


def _definition(place: Place, name: str, is_drawn: bool, text: str) -> Definition:
    grouped = _PER.fullmatch(text)
    if grouped and not is_drawn:
        raise BadModel("Only a law can be drawn 'per' a group. Write ~ for a law, or leave out 'per'.")
    if not text:
        raise BadModel(f"{quoted(name)} has no definition. Give a law or a formula.")
    return Definition(
        place._replace(column=name), check_name(name), is_drawn, *(grouped.groups() if grouped else (text,))
    )


def _from_text(text: str) -> Iterator[Definition | Pair]:
    for number, statement in _statements(text):
        with (place := Place(number)).blamed():
            if not (found := _DEFINITION.fullmatch(statement)):
                raise BadModel(f"{quoted(statement)} defines nothing. Write name ~ law, or name = formula.")
            left, sign, right = (part.strip() for part in found.groups())
            if pair := _PAIR.fullmatch(left):
                if pair[1] not in MEASURES or sign in "~∼":
                    raise BadModel(
                        f"Write a correlation as spearman({pair[2]}, {pair[3]}) = 0.5, or with pearson."
                    )
                yield Pair(place, pair[1], pair[2], pair[3], right)
            else:
                yield _definition(place, left, sign in "~∼", right)


def _one_line(text: Any) -> str:
    if not isinstance(text, str | int | float) or isinstance(text, bool):
        raise BadModel(f"A text or a number belongs here, not {quoted(text)}.")
    return " ".join(filter(None, map(_without_comment, str(text).splitlines())))


def _value_text(value: Any, kind: str) -> str:
    """Where a number belongs, a text is a formula."""
    if kind == "numbers" and isinstance(value, list):
        return f"[{', '.join(map(_one_line, value))}]"
    if kind in ("number", "integer", "numbers", "components") and isinstance(value, str | int | float):
        return _one_line(value)
    try:
        return orjson.dumps(value).decode()
    except orjson.JSONEncodeError:
        raise BadModel(
            f"{quoted(value)} cannot be a parameter. Give smaller numbers, and valid text."
        ) from None


def _law_text(law: Json) -> str:
    params, window = law.get("params") or {}, law.get("truncate") or {}
    window = (
        dict(zip(("lower", "upper"), window, strict=True))
        if isinstance(window, list) and len(window) == 2
        else window
    )
    if not (isinstance(params, dict) and isinstance(window, dict) and window.keys() <= {"lower", "upper"}):
        raise BadModel("'params' must be an object, and 'truncate' one of 'lower' and 'upper'.")
    text, named = _one_line(law["distribution"]), []
    for name, value in params.items():
        if value is not None:
            parameter = catalogue.parameter_named(family_of(text), name)
            named.append(
                f"{_one_line(name)} = {_value_text(value, parameter.type if parameter else 'number')}"
            )
    if window:
        ends = (
            _one_line(end if window.get(side) is None else window[side])
            for side, end in (("lower", "-inf"), ("upper", "inf"))
        )
        named.append(f"truncate = [{', '.join(ends)}]")
    head, _, own = text.removesuffix(")").partition("(")
    return f"{head}({', '.join(filter(None, [own.strip(), *named]))})" if named else text


def _from_object(model: Json) -> Iterator[Definition | Pair]:
    if model.keys() - {"columns", *MEASURES} or not isinstance(model.get("columns"), dict):
        raise BadModel(
            "A model's object has 'columns', by name, and may have 'spearman' and 'pearson'.", field="model"
        )
    for name, given in model["columns"].items():
        with (place := Place(None, f"model.columns.{name[:60]}", name)).blamed():
            entry = given if isinstance(given, dict) else {"distribution": given}
            if entry.keys() == {"formula"}:
                yield _definition(place, name, False, _one_line(entry["formula"]))
            elif "distribution" in entry and entry.keys() <= {"distribution", "params", "truncate", "per"}:
                per = f" per {check_name(_one_line(entry['per']))}" if entry.get("per") else ""
                yield _definition(place, name, True, _law_text(entry) + per)
            else:
                raise BadModel(
                    "Give a law's text, or 'distribution' with 'params', 'truncate' and 'per', or 'formula'."
                )
    for measure in MEASURES:
        with (place := Place(None, f"model.{measure}")).blamed():
            pairs = model.get(measure) or []
            if not isinstance(pairs, list) or not all(
                isinstance(each, list) and len(each) == 3 for each in pairs
            ):
                raise BadModel(f'Give {measure} as a list of triples, such as [["a", "b", 0.5]].')
            yield from (Pair(place, measure, *map(_one_line, each)) for each in pairs)


def read_lines(model: str | Json) -> list[Definition | Pair]:
    return list(_from_text(model) if isinstance(model, str) else _from_object(model))
