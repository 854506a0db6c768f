"""`variates sample` and `variates simulate`."""

import base64
import itertools
import sys
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

import numpy as np
import typer

from variates.arrays import Array, Json
from variates.cli.analysis import law_from_words
from variates.cli.output import choose_format, printable, progress, read, write, write_figure
from variates.cli.tables import sample_text
from variates.client import Client
from variates.contract.arguments import script_text
from variates.contract.media import ARROW_ENDINGS
from variates.contract.requests import (
    DEFAULT_SECTIONS,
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
from variates.sampling.tables import Column, Table, as_asked
from variates.scripts.documents import read_document

_FORMATS = ("table", "json", "csv", "ndjson", "npy", *ARROW_ENDINGS)
_BY_ENDING = {"": "csv", "txt": "csv", "dat": "csv", "jsonl": "ndjson", "feather": "arrow", "pq": "parquet"}
_SHOWN_DRAWS = 20
_LONG_JOB = 100_000


def format_for(given: str | None, pairs: list[tuple[str, str]], output: Path | None) -> str:
    ending = output.suffix[1:].lower() if output else ""
    format = choose_format(given, pairs, _FORMATS, _BY_ENDING.get(ending, ending) if output else "table")
    if format in ("npy", *ARROW_ENDINGS) and output is None and sys.stdout.isatty():
        raise InvalidRequest(f"{format} is binary, and would garble the terminal. Add -o FILE, or a pipe.")
    return format


def run_simulate(
    door: Client,
    file: Path,
    pairs: list[tuple[str, str]],
    format: str | None,
    output: Path | None,
    figure: tuple[Path, str] | None,
    folder: Path | None,
) -> None:
    """`folder` is for the script's own figures."""
    format, texts = format_for(format, pairs, output), dict(pairs)
    if file.suffix.lower() in (".py", ".ipynb"):
        texts.setdefault("engine", read_document(file.name, script_text(read(file))).language)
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
    usual: dict[str, list[Any]] = {
        "table": [*DEFAULT_SECTIONS, "output"],
        "json": request.include or list(DEFAULT_SECTIONS),
    }
    body["include"] = usual.get(format, ["draws"]) + (["figures"] if folder else [])
    try:
        result = door.post("/v1/simulate", body)
    except InvalidRequest as error:
        if format != "table" or not any(each.get("needs") == "result" for each in error.errors):
            raise
        result = door.post("/v1/simulate", body | {"include": [*body["include"][1:], "variables"]})
    if folder:
        _save_figures(result.pop("figures"), folder)
    if format in ("table", "json"):
        write([_script_text(result).encode() if format == "table" else dumps(result) + b"\n"], output)
        return
    for note in (note for note in result["notes"] if note["code"] == "may_differ_from_r"):
        typer.echo(note["message"], err=True)
    frame = {name: _coded(column) for name, column in result.get("frame", {}).items()}
    if frame and (
        request.keep_names or format in ARROW_ENDINGS or any(labels for _, labels in frame.values())
    ):
        columns = [Column(name, array.dtype, labels) for name, (array, labels) in frame.items()]
        write(
            as_asked(Table(columns, [array for array, _ in frame.values()]).stream(format, {}), request),
            output,
        )
    else:
        draws, labels = _coded(result["draws"])
        write(
            as_asked(DrawStream(format, iter([draws]), draws.shape, draws.dtype, labels, {}), request), output
        )


def _coded(values: Any) -> tuple[Array, list[str] | None]:
    if (array := np.asarray(values)).dtype.kind != "U":
        return array, None
    distinct, places = np.unique(array, return_inverse=True)
    return places + 1, distinct.tolist()


def _script_text(result: Json) -> str:
    printed = printable(result["output"]).rstrip("\n") + "\n\n" if result["output"] else ""
    if draws := result.get("draws"):
        return printed + sample_text(result | {"draws": draws[: 5 if len(draws) > _SHOWN_DRAWS else None]})
    sizes = ", ".join(
        f"{each['name']} ({' × '.join(map(str, each['shape']))})" for each in result["variables"]
    )
    lines = [note["message"] for note in result["notes"]]
    lines += [f"For a report on its draws, give --result one of: {sizes}."] if sizes else []
    return printed + "".join(f"{printable(line)}\n" for line in lines)


def _save_figures(figures: list[Json], folder: Path) -> None:
    with suppress(OSError):  # `write` will say what is wrong
        folder.mkdir(parents=True, exist_ok=True)
    for number, figure in enumerate(figures, 1):
        write([base64.b64decode(figure["base64"])], folder / f"figure-{number}.png")
    typer.echo(f"Figures in {folder}: {len(figures)}.", err=True)


def run_sample(
    door: Client,
    distribution: str,
    pairs: list[tuple[str, str]],
    format: str | None,
    output: Path | None,
    figure: tuple[Path, str] | None,
) -> None:
    format = format_for(format, pairs, output)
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
    width, is_text = law_of(request).dimension or 1, format in ("csv", "ndjson")
    with progress("Drawing", request.n * (1 if is_text else 8 * width)) as advance:
        for piece in pieces:
            advance(piece.count(b"\n") if is_text else len(piece))
            yield piece
