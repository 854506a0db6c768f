"""Named columns, each of its own type, and their streams."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import orjson

from variates.arrays import Array, Json
from variates.contract.media import ARROW_ENDINGS
from variates.contract.requests import Reported
from variates.encoding.pieces import PIECE_VALUES, lines
from variates.errors import InvalidRequest
from variates.runtime.lock import load
from variates.sampling.formats import DrawStream, csv_text

_BATCH_ROWS = 1 << 16


class Column(NamedTuple):
    name: str
    dtype: np.dtype[Any]
    labels: list[str] | None = None  # its values are then places among these, from 1

    def shown(self, values: Array) -> Any:
        return values if self.labels is None else np.array([None, *self.labels], object)[values].tolist()


class Table(NamedTuple):
    columns: list[Column]
    arrays: list[Array]

    def as_section(self) -> Json:
        return {column.name: column.shown(array) for column, array in zip(*self, strict=True)}

    def stream(self, format: str, facts: Json) -> "TableStream":
        return TableStream(format, self.columns, iter([self.arrays]), len(self.arrays[0]), facts)


class TableStream(DrawStream):
    """CSV under the columns' names, NDJSON with an object for each row, Parquet or Arrow."""

    escapes = True  # labels in CSV that a spreadsheet would run

    def __init__(
        self, format: str, columns: Sequence[Column], blocks: Iterator[Sequence[Array]], n: int, facts: Json
    ) -> None:
        if format == "npy":
            raise InvalidRequest("npy holds no named columns. Ask for parquet or arrow.", field="format")
        self._columns, self._blocks = columns, blocks
        super().__init__(format, iter(()), (n, len(columns)), np.dtype(float), None, facts)

    @property
    def memory(self) -> int:
        return 80 * min(self.values, 1 << 19)

    def _counted(self, step: int) -> Iterator[Sequence[Array]]:
        for block in self._blocks:
            for start in range(0, len(block[0]), step):
                parts = [array[start : start + step] for array in block]
                self._drawn.append(self._drawn[-1] + len(parts[0]))
                yield parts

    def __iter__(self) -> Iterator[bytes]:
        if self.format in ARROW_ENDINGS:
            encoded: Iterator[bytes] = load("variates.encoding.arrow").encoded(
                self.format, self._columns, self._counted(_BATCH_ROWS)
            )
            return encoded
        return self._as_text()

    def _as_text(self) -> Iterator[bytes]:
        names = [column.name for column in self._columns]
        encode: Callable[[str], bytes]
        if self.format == "csv":
            encode, missing = partial(csv_text, escapes=self.escapes), b"" if names[1:] else b"NA"
            header = (
                b",".join(name.encode() if name.isidentifier() else encode(name) for name in names) + b"\n"
            )
            row = b",".join([b"%s"] * len(names)) + b"\n"
        else:
            encode, missing, header = orjson.dumps, b"null", b""
            row = b"{" + b",".join(encode(name).replace(b"%", b"%%") + b":%s" for name in names) + b"}\n"
        labels: list[Any] = [
            each.labels and np.array([missing, *map(encode, each.labels)], object) for each in self._columns
        ]
        for parts in self._counted(max(PIECE_VALUES // len(names), 1)):
            cells = [
                lines(np.ascontiguousarray(part)).replace(b"null", missing).split(b"\n")[:-1]
                if texts is None
                else texts[part].tolist()
                for part, texts in zip(parts, labels, strict=True)
            ]
            yield header + b"".join([row % each for each in zip(*cells, strict=True)])
            header = b""


def as_asked(stream: DrawStream, request: Reported) -> DrawStream:
    """Draws become the columns x, or x1, x2, …, where the format or the request wants names."""
    wants_names = {"ndjson": request.keep_names, "csv": not request.escape_formulas, "npy": False}.get(
        stream.format, True
    )
    if wants_names and not isinstance(stream, TableStream):
        names = [f"x{i + 1}" for i in range(stream.values // stream.shape[0])] if stream.shape[1:] else ["x"]
        blocks = map(_columns_of, stream.chunks)
        columns = [Column(name, stream.dtype, stream.labels) for name in names]
        table = TableStream(stream.format, columns, blocks, stream.shape[0], stream.facts)
        table.seconds, table.events, stream = stream.seconds, stream.events, table
    if isinstance(stream, TableStream):
        stream.escapes = request.escape_formulas
    return stream


def _columns_of(chunk: Array) -> list[Array]:
    return list(chunk.reshape(len(chunk), -1).T)
