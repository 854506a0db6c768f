"""`variates sample`."""

import itertools
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

import typer

from variates.cli.backends import Backend
from variates.cli.output import choose_format, progress, write
from variates.cli.tables import sample_text
from variates.contract.encoding import json_pieces
from variates.contract.requests import PlotRequest, SampleRequest
from variates.contract.validation import validate
from variates.errors import InvalidRequest, quoted
from variates.sampling.plan import law_of
from variates.sampling.query import request_from_pairs
from variates.streams.seeds import resolve_seed

_FORMATS = ("table", "json", "csv", "ndjson", "npy")
_BY_ENDING = {"": "csv", "txt": "csv", "dat": "csv", "jsonl": "ndjson"}
_FIGURE_FORMATS = ("svg", "png", "pdf")
_LONG_JOB = 100_000


def run_sample(
    backend: Backend,
    distribution: str,
    pairs: list[tuple[str, str]],
    format: str | None,
    output: Path | None,
    figure: tuple[Path, str] | None,
) -> None:
    ending = output.suffix[1:].lower() if output else ""
    format = choose_format(format, pairs, _FORMATS, _BY_ENDING.get(ending, ending) if output else "table")
    request = request_from_pairs(SampleRequest, distribution, pairs)
    picked = request.seed is None and request.uniforms is None
    if picked:  # here, so that the draws and the figure share it
        request.seed = resolve_seed(None, request.generator)
    if figure:
        _draw_figure(backend, request, *figure)
    if format in ("table", "json"):
        if format == "table":
            request.include = ["summary", "theory", "comparison", "fit"]
        with progress("Drawing", None) if request.n >= _LONG_JOB else nullcontext():
            body = backend.sample(request)
        write(
            [sample_text(body).encode()]
            if format == "table"
            else itertools.chain(json_pieces(body), [b"\n"]),
            output,
        )
        return
    if format == "npy" and output is None and sys.stdout.isatty():
        raise InvalidRequest("npy is binary, and would garble the terminal. Add -o FILE, or a pipe.")
    write(_with_progress(backend.stream(request, format), request, format, output), output)
    if picked and sys.stderr.isatty():
        typer.echo(f"seed {request.seed}", err=True)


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


def _draw_figure(backend: Backend, request: SampleRequest, path: Path, kind: str) -> None:
    if path.suffix[1:].lower() not in _FIGURE_FORMATS:
        raise InvalidRequest(
            f"{quoted(path.name)} does not say what to draw it as. End it in .svg, .png or .pdf."
        )
    fields = request.model_dump(exclude_unset=True, include=set(PlotRequest.model_fields))
    write([backend.plot(validate(PlotRequest, fields | {"kind": kind, "format": path.suffix[1:]}))], path)
