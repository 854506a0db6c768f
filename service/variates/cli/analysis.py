"""`variates evaluate`, `integrate`, `estimate`, `compare` and `plot`."""

import re
import shlex
from collections.abc import Callable
from pathlib import Path

from pydantic import BaseModel

from variates.arrays import Json
from variates.cli import tables
from variates.cli.output import choose_format, read, write, write_figure
from variates.cli.words import Pairs, pairs_of
from variates.client import Client
from variates.contract.arguments import script_text
from variates.contract.requests import (
    EstimateRequest,
    EvaluateRequest,
    GradeFileRequest,
    PlotFileRequest,
    PlotRequest,
    SampleRequest,
)
from variates.distributions import catalogue
from variates.distributions.parameters.scalars import is_number, number_from_text
from variates.encoding.json_text import dumps
from variates.errors import InvalidRequest, within
from variates.formulas.brackets import split
from variates.grading.files.reading import read_file
from variates.sampling.query import body_from_pairs, fields_from_pairs


def _report(result: Json, text: Callable[[Json], str], format: str, output: Path | None) -> None:
    write([text(result).encode() if format == "table" else dumps(result) + b"\n"], output)


def _format(given: str | None, pairs: Pairs, output: Path | None) -> str:
    return choose_format(given, pairs, ("table", "json"), "json" if output else "table")


def run_evaluate(
    door: Client, distribution: str, pairs: Pairs, format: str | None, output: Path | None
) -> None:
    format = _format(format, pairs, output)
    body = body_from_pairs(EvaluateRequest, distribution, pairs)
    _report(
        door.post("/v1/evaluate", body), lambda result: tables.evaluation_text(body, result), format, output
    )


def run_integrate(
    door: Client, function: str, words: list[str], options: Json, format: str | None, output: Path | None
) -> None:
    pairs = pairs_of([word for word in words if "=" in word], options)
    format = _format(format, pairs, output)
    texts = dict(pairs)
    ranges = [word for word in words if "=" not in word]
    ranges += [texts.pop(key) for key in ("bounds", "lower", "upper") if key in texts]
    listed = ",".join(ranges).translate(str.maketrans("", "", "[]"))
    ends = [end.strip() for end in split(listed, ",")]
    if len(ends) % 2:
        raise InvalidRequest("Each variable needs two bounds. Write them after the formula, as 0,1 or 0,inf.")
    bounds = [number if is_number(number := number_from_text(end)) else end or None for end in ends]
    body = fields_from_pairs(list(texts.items()))
    body |= {"function": function, "bounds": [bounds[i : i + 2] for i in range(0, len(bounds), 2)]}
    _report(door.post("/v1/integrate", body), tables.estimate_text, format, output)


def run_estimate(
    door: Client, distribution: str, pairs: Pairs, format: str | None, output: Path | None
) -> None:
    format = _format(format, pairs, output)
    body = body_from_pairs(EstimateRequest, distribution, pairs)
    _report(door.post("/v1/estimate", body), tables.estimate_text, format, output)


def law_from_words(model: type[BaseModel], text: str) -> Json:
    """A law's text, or its name; and then words."""
    law, bracket, rest = text.rpartition(")")
    try:
        is_text = bracket and "=" not in law.partition("(")[0]
        name, *words = [law + bracket, *shlex.split(rest)] if is_text else shlex.split(text)
    except ValueError:
        raise InvalidRequest("Give a law and its words in quotes: 'gamma shape=2'.") from None
    return body_from_pairs(model, name, pairs_of(words, {}))


def _side(text: str) -> Json:
    """A file of draws; or a law or an R script, with its words."""
    if script := re.fullmatch(r"(.+?\.(?:r|rmd|qmd))(\s.*)?", text, re.IGNORECASE):
        return {"code": script_text(read(Path(script[1])))} | fields_from_pairs(
            pairs_of((script[2] or "").split(), {})
        )
    if text == "-" or (len(text) < 250 and Path(text).is_file()):
        any_numbers = GradeFileRequest(distribution="cauchy")
        return {"draws": read_file(read(Path(text)), catalogue.build("cauchy", {}), any_numbers)[0]}
    return law_from_words(SampleRequest, text)


def run_fit(door: Client, file: Path, fields: Json, format: str | None, output: Path | None) -> None:
    chosen = _format(format, [], output)
    _report(
        door.fit_file(read(file), **fields).model_dump(exclude_unset=True), tables.fits_text, chosen, output
    )


def run_compare(door: Client, a: str, b: str, format: str | None, output: Path | None) -> None:
    body = {}
    for name, text in (("a", a), ("b", b)):
        with within(name):
            body[name] = _side(text)
    _report(door.post("/v1/compare", body), tables.comparison_text, _format(format, [], output), output)


def run_plot(door: Client, distribution: str, pairs: Pairs, output: Path, file: Path | None) -> None:
    write_figure(
        door, body_from_pairs(PlotFileRequest if file else PlotRequest, distribution, pairs), output, file
    )
