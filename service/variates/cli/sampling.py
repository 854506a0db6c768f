"""`variates sample` and `variates simulate`."""

import itertools
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import typer

from variates.arrays import Json
from variates.cli.analysis import law_from_words
from variates.cli.output import choose_format, progress, read, write, write_figure
from variates.cli.tables import sample_text
from variates.client import Client
from variates.contract.arguments import script_text
from variates.contract.requests import (
    LawRequest,
    PlotRequest,
    RecipePlotRequest,
    SampleRequest,
    SimulateRequest,
)
from variates.contract.validation import validate
from variates.encoding.json_text import dumps
from variates.errors import InvalidRequest, within
from variates.sampling.formats import DrawStream
from variates.sampling.origins import origin_of
from variates.sampling.plan import law_of
from variates.sampling.query import fields_from_pairs, request_from_pairs

_FORMATS = ("table", "json", "csv", "ndjson", "npy")
_BY_ENDING = {"": "csv", "txt": "csv", "dat": "csv", "jsonl": "ndjson"}
_SHOWN_DRAWS = 20
_LONG_JOB = 100_000


def _format(given: str | None, pairs: list[tuple[str, str]], output: Path | None) -> str:
    ending = output.suffix[1:].lower() if output else ""
    format = choose_format(given, pairs, _FORMATS, _BY_ENDING.get(ending, ending) if output else "table")
    if format == "npy" and output is None and sys.stdout.isatty():
        raise InvalidRequest("npy is binary, and would garble the terminal. Add -o FILE, or a pipe.")
    return format


def run_simulate(
    door: Client,
    file: Path,
    pairs: list[tuple[str, str]],
    format: str | None,
    output: Path | None,
    figure: tuple[Path, str] | None,
) -> None:
    format, texts = _format(format, pairs, output), dict(pairs)
    body: Json = {"code": script_text(read(file))}
    if "target" in texts:
        with within("target"):
            body["target"] = law_from_words(LawRequest, texts.pop("target"))
    request = validate(SimulateRequest, body | fields_from_pairs(list(texts.items())))
    if request.seed is None and request.uniforms is None:  # here, so that the draws and the figure share it
        request.seed = origin_of(request).seed
    body = request.model_dump(exclude_unset=True)
    if figure:
        shown = {key: value for key, value in body.items() if key in RecipePlotRequest.model_fields}
        write_figure(door, shown | {"kind": figure[1]}, figure[0])
    if format in ("table", "json"):
        result = door.post("/v1/simulate", body | ({"include": None} if format == "table" else {}))
        shortened = result | {
            "draws": result.get("draws", [])[: 5 if len(result.get("draws", ())) > _SHOWN_DRAWS else None]
        }
        write([sample_text(shortened).encode() if format == "table" else dumps(result) + b"\n"], output)
        return
    body["include"] = ["draws"]
    made = door.simulate(**body)
    labels, draws = None, made.draws
    if draws.dtype.kind == "U":
        distinct, places = np.unique(draws, return_inverse=True)
        labels, draws = distinct.tolist(), places + 1
    write(DrawStream(format, iter([draws]), draws.shape, draws.dtype, labels, {}), output)


def run_sample(
    door: Client,
    distribution: str,
    pairs: list[tuple[str, str]],
    format: str | None,
    output: Path | None,
    figure: tuple[Path, str] | None,
) -> None:
    format = _format(format, pairs, output)
    request = request_from_pairs(SampleRequest, distribution, pairs)
    picked = request.seed is None and request.uniforms is None
    if picked:  # here, so that the draws and the figure share it
        request.seed = origin_of(request).seed
    body = request.model_dump(exclude_unset=True)
    if figure:
        shown = {key: value for key, value in body.items() if key in PlotRequest.model_fields}
        write_figure(door, shown | {"kind": figure[1]}, figure[0])
    if format in ("table", "json"):
        with progress("Drawing", None) if request.n >= _LONG_JOB else nullcontext():
            pieces = _table(door, body) if format == "table" else door.stream_bytes(**body, format="json")
            first = next(pieces)
        write(itertools.chain([first], pieces, [b"\n" * (format == "json")]), output)
        return
    write(_with_progress(door.stream_bytes(**body, format=format), request, format, output), output)
    if picked and sys.stderr.isatty():
        typer.echo(f"seed {request.seed}", err=True)


def _table(door: Client, body: Json) -> Iterator[bytes]:
    sections, n = ["summary", "theory", "comparison", "fit"], body.get("n", 100)
    result = door.post("/v1/sample", body | {"include": sections + ["draws"] * (n <= _SHOWN_DRAWS)})
    if n > _SHOWN_DRAWS:  # the first draws are the same for every n
        result["draws"] = door.post("/v1/sample", body | {"n": 5, "include": ["draws"]})["draws"]
    yield sample_text(result).encode()


def _with_progress(
    pieces: Iterator[bytes], request: SampleRequest, format: str, output: Path | None
) -> Iterator[bytes]:
    if request.n < _LONG_JOB or not sys.stderr.isatty() or (output is None and sys.stdout.isatty()):
        yield from pieces
        return
    width = law_of(request).dimension or 1
    with progress("Drawing", request.n * (8 * width if format == "npy" else 1)) as advance:
        for piece in pieces:
            advance(len(piece) if format == "npy" else piece.count(b"\n"))
            yield piece
