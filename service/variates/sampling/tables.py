"""Named columns, each of its own type, and their streams."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import orjson

from variates.arrays import Array, Json
from variates.encoding.pieces import PIECE_VALUES, lines
from variates.errors import InvalidRequest
from variates.sampling.formats import DrawStream, csv_text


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
    """CSV under the columns' names, or NDJSON with an object for each row."""

    def __init__(
        self, format: str, columns: Sequence[Column], blocks: Iterator[Sequence[Array]], n: int, facts: Json
    ) -> None:
        if format == "npy":
            raise InvalidRequest("npy holds no named columns. Ask for another format.", field="format")
        self._columns, self._blocks = columns, blocks
        encode = csv_text if format == "csv" else orjson.dumps
        self._texts: list[Any] = [
            column.labels and np.array([b"", *map(encode, column.labels)], object) for column in columns
        ]
        super().__init__(format, iter(()), (n, len(columns)), np.dtype(float), None, facts)
        names = [column.name for column in columns]
        if format == "csv":
            self._header = (
                b",".join(name.encode() if name.isidentifier() else csv_text(name) for name in names) + b"\n"
            )
            self._row = b",".join([b"%s"] * len(names)) + b"\n"
        else:
            keys = (orjson.dumps(name).replace(b"%", b"%%") for name in names)
            self._row = b"{" + b",".join(key + b":%s" for key in keys) + b"}\n"

    def __iter__(self) -> Iterator[bytes]:
        header, step = self._header, max(PIECE_VALUES // len(self._columns), 1)
        for block in self._blocks:
            for start in range(0, len(block[0]), step):
                parts = [array[start : start + step] for array in block]
                cells = [
                    lines(part).split() if texts is None else texts[part].tolist()
                    for part, texts in zip(parts, self._texts, strict=True)
                ]
                self._drawn.append(self._drawn[-1] + len(parts[0]))
                yield header + b"".join([self._row % row for row in zip(*cells, strict=True)])
                header = b""
