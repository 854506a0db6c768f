"""`variates model`."""

import csv
import io
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import typer

from variates.arrays import Json
from variates.cli.output import progress, read, write
from variates.cli.sampling import format_for
from variates.cli.tables import model_text
from variates.client import Client
from variates.contract.arguments import script_text
from variates.contract.requests import ModelRequest
from variates.contract.validation import read_json, validate
from variates.distributions.parameters.scalars import is_number, number_from_text
from variates.errors import InvalidRequest, Unreadable, quoted
from variates.runtime.lock import load
from variates.sampling.query import fields_from_pairs
from variates.streams.seeds import pick_seed

_TRUTHS = {"TRUE": 1, "FALSE": 0}
_USUAL_QUANTILES = [0.05, 0.5, 0.95]


def _column(name: str, cells: list[str]) -> list[Any]:
    """Ids such as 007, or 1.1 beside 1.10, are labels."""
    texts = [None if cell.strip() in ("", "NA", "NaN") else cell.strip() for cell in cells]
    numbers = [text and _TRUTHS.get(text.upper(), number_from_text(text.replace("−", "-"))) for text in texts]
    words = [text for text, x in zip(texts, numbers, strict=True) if text and not is_number(x)]
    if 0 < len(words) < len(list(filter(None, texts))) / 2:
        raise Unreadable(
            f"The column {quoted(name)} holds numbers, and also {quoted(words[0])}. Write that plainly, "
            f"or leave it empty."
        )
    has_padding = any(text and text[0] == "0" and text[1:].isdecimal() for text in texts)
    decimals = {text for text in texts if text and "." in text}
    are_ids = has_padding or len(set(map(number_from_text, decimals))) < len(decimals)
    return texts if words or are_ids else numbers


def _data(file: Path) -> Json:
    text = script_text(read(file))
    separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    try:
        lines = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
        header, *rows = (row for row in lines if "".join(row).strip())
    except (csv.Error, ValueError):
        header, rows = [], []
    header = [name.strip() for name in header]
    has_names = len(set(header)) == len(header) and not all(
        is_number(number_from_text(name)) for name in header
    )
    if not rows or not has_names or any(len(row) != len(header) for row in rows):
        raise Unreadable(
            "The data must be CSV, with a first line of distinct names, and then rows of that length."
        )
    return {name: _column(name, [row[place] for row in rows]) for place, name in enumerate(header)}


def run_model(
    door: Client,
    file: Path,
    pairs: list[tuple[str, str]],
    format: str | None,
    output: Path | None,
    data: Path | None,
    scheduler: str | None,
) -> None:
    format = format_for(format or (scheduler and "parquet"), pairs, output)
    text = script_text(read(file))
    body: Json = {"model": read_json(text.encode()) if text.lstrip().startswith("{") else text}
    body |= ({"data": _data(data)} if data else {}) | fields_from_pairs(pairs)
    if validate(ModelRequest, body).seed is None:
        body["seed"] = pick_seed("pcg64")
        if format not in ("table", "json"):
            typer.echo(f"seed {body['seed']}", err=True)
    if scheduler:
        if output is None or format != "parquet":
            raise InvalidRequest("A cluster writes a folder of Parquet files. Name it with -o.")
        cluster = load("variates.dask")
        frame = cluster.model(**body)
        with progress("Writing", frame.npartitions) as advance:
            for count in cluster.write_parquet(
                frame, str(output).replace(":/", "://", ":/" in str(output)[2:]), scheduler
            ):
                advance(count)
    elif format == "table":
        asked = {"quantiles": _USUAL_QUANTILES} | body | {"include": ["summary", "theory", "fit"]}
        write([model_text(door.post("/v1/model", asked)).encode()], output)
    else:
        with progress("Drawing", None) if output or not sys.stdout.isatty() else nullcontext():
            write(door.model_bytes(**body, format=format), output)
