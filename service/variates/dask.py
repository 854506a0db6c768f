"""A model's rows on a Dask cluster. It needs the extra: pip install "variates[dask] @ …"."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from variates.contract.arguments import model_body
from variates.contract.requests import ModelRequest
from variates.contract.validation import validate
from variates.errors import InvalidRequest, Unreachable, quoted
from variates.models.rows import Rows
from variates.runtime import work
from variates.runtime.lock import load

_VALUES = 1 << 23  # in a partition, by default


def _library(name: str) -> Any:
    try:
        return load(name)
    except ImportError as error:
        raise InvalidRequest(
            f"This needs {error.name or name}. Install variates with the extra [dask]."
        ) from None


def _partition(span: tuple[int, int], request: str) -> Any:
    """A worker gets the request as JSON, and reads the model for itself."""
    pandas = _library("pandas")
    with work.locally():
        rows = Rows(validate(ModelRequest, json.loads(request)))
        table = rows.table(*span)
    columns = {
        column.name: pandas.Categorical.from_codes(array - 1, column.labels) if column.labels else array
        for column, array in zip(*table, strict=True)
    }
    return pandas.DataFrame(
        columns, pandas.RangeIndex(*(rows.request.offset + end for end in span)), copy=False
    )


def model(model: str | Path | dict[str, Any], *, partition_rows: int | None = None, **fields: Any) -> Any:
    """A lazy data frame of the rows that `variates.model` gives, however it is cut. Its index is the row."""
    frames = _library("dask.dataframe")
    if partition_rows is not None and not (isinstance(partition_rows, int) and partition_rows > 0):
        raise InvalidRequest("'partition_rows' must be a whole number above 0.", field="partition_rows")
    with work.locally():
        rows = Rows(validate(ModelRequest, model_body(model, fields)))
    request, step, offset = (
        json.dumps(rows.canonical()),
        partition_rows or _VALUES // len(rows.columns),
        rows.request.offset,
    )
    spans = [(start, min(start + step, rows.n)) for start in range(0, rows.n, step)]
    divisions = [*(offset + start for start, _ in spans), offset + rows.n - 1]
    meta = _partition((0, 0), request)
    return frames.from_map(
        _partition,
        spans,
        args=[request],
        meta=meta,
        divisions=divisions,
        label="variates-model",
        enforce_metadata=False,
    )


def write_parquet(frame: Any, folder: str, scheduler: str) -> Iterator[int]:
    """The workers write one file for each partition. It gives 1 as each is done."""
    distributed = _library("distributed")
    try:
        client = distributed.Client(scheduler, timeout=10)
    except (OSError, ValueError):
        raise Unreachable(f"No Dask scheduler answers at {quoted(scheduler)}. Check its address.") from None
    with client:
        files, path = _library("fsspec").core.url_to_fs(folder)
        if files.exists(path) and (not files.isdir(path) or files.ls(path)):
            raise InvalidRequest(
                f"{quoted(folder, 200)} is not empty, and its files would mix with the new. Name a new "
                f"folder."
            )
        whole, digits = files.unstrip_protocol(path), len(str(frame.npartitions))
        parts = [
            _library("dask").delayed(_write_part)(part, f"{whole}/part.{place:0{digits}}.parquet")
            for place, part in enumerate(frame.to_delayed())
        ]
        for done in distributed.as_completed(client.compute(parts)):
            done.result()
            yield 1


def _write_part(part: Any, url: str) -> None:
    with _library("fsspec").open(url, "wb") as file:
        part.to_parquet(file, index=False)
