"""Parquet and Arrow files, given a piece at a time."""

import io
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from arro3.core import Array as ArrowArray
from arro3.core import DataType, Field, RecordBatch, RecordBatchReader, Schema
from arro3.io import write_ipc, write_ipc_stream, write_parquet

from variates.arrays import Array

_ROW_GROUP_VALUES = 1 << 20
Labels = Sequence[str] | None


class _Sink(io.RawIOBase):
    def __init__(self) -> None:
        self.pieces: list[bytes] = []

    def write(self, data: Any) -> int:
        self.pieces.append(bytes(data))
        return len(data)

    def taken(self) -> bytes:
        pieces, self.pieces = self.pieces, []
        return b"".join(pieces)


def _array(values: Array, labels: ArrowArray | None) -> ArrowArray:
    """Labels are plain text, which every reader takes. NaN is null."""
    if labels is not None:
        return labels.take(ArrowArray.from_numpy(np.ascontiguousarray(values, np.int64)))
    if values.dtype.kind == "f" and np.isnan(values).any():
        return ArrowArray([None if x != x else x for x in values.tolist()], DataType.float64())
    return ArrowArray.from_numpy(np.ascontiguousarray(values))


def _writer(format: str, width: int) -> Callable[[RecordBatchReader, Any], None]:
    if format == "parquet":  # random doubles neither repeat nor compress
        return partial(
            write_parquet,
            compression="snappy",
            dictionary_enabled=False,
            max_row_group_size=max(_ROW_GROUP_VALUES // width, 1024),
        )
    return partial(write_ipc if format == "arrow" else write_ipc_stream, compression=None)


def encoded(
    format: str, columns: Sequence[tuple[str, np.dtype[Any], Labels]], blocks: Iterator[Sequence[Array]]
) -> Iterator[bytes]:
    """One piece for each block, which may be empty, and then the end.

    The library's writers pull their input, so one runs in a thread, in turn with this one. The blocks
    are made here.
    """
    texts = [ArrowArray([None, *labels], DataType.string()) if labels else None for _, _, labels in columns]
    types = (
        DataType.string() if labels else DataType.int64() if dtype.kind == "i" else DataType.float64()
        for _, dtype, labels in columns
    )
    schema = Schema([Field(column[0], type) for column, type in zip(columns, types, strict=True)])
    sink, given, turns = (
        _Sink(),
        queue.SimpleQueue[RecordBatch | None](),
        queue.SimpleQueue[BaseException | None](),
    )

    def batches() -> Iterator[RecordBatch]:
        while (batch := given.get()) is not None:
            yield batch
            turns.put(None)

    def write() -> None:
        try:
            _writer(format, len(columns))(RecordBatchReader.from_batches(schema, batches()), sink)
            turns.put(None)
        except BaseException as error:
            turns.put(error)

    def piece_after(batch: RecordBatch | None) -> bytes:
        given.put(batch)
        if error := turns.get():
            raise error
        return sink.taken()

    threading.Thread(target=write, name="variates-arrow", daemon=True).start()
    try:
        for block in blocks:
            yield piece_after(RecordBatch.from_arrays(list(map(_array, block, texts)), schema=schema))
        yield piece_after(None)
    finally:
        given.put(None)
