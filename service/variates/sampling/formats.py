"""Draws as a stream of CSV, NDJSON or NPY, in constant memory."""

import io
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import orjson
from numpy.lib import format as npy

from variates.arrays import Array, Json
from variates.contract.requests import Reported, SampleRequest
from variates.encoding.json_text import dumps
from variates.encoding.pieces import PIECE_VALUES, lines
from variates.errors import InvalidRequest, TooCostly, VariatesError
from variates.runtime import work
from variates.sampling.job import Job, check_streamed, labelled

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")


def require_json(request: Reported) -> None:
    if request.format not in (None, "json"):
        raise InvalidRequest(
            "Only /v1/sample, /v1/simulate and /v1/model stream. Leave 'format' out here.", field="format"
        )


def stream_of(request: SampleRequest, format: str) -> "DrawStream":
    job, limits = Job(request), work.limits()
    check_streamed(job.values)
    job.check_uniforms(limits.max_stream_uniforms)
    seconds = job.seconds + 6e-8 * job.values * (format in ("csv", "ndjson"))
    if seconds > limits.max_stream_seconds:
        raise TooCostly(
            f"This stream would take about {seconds:.3g} s, and the limit is "
            f"{limits.max_stream_seconds:g} s. Ask for fewer draws, or use the method 'auto'.",
            field="n",
        )
    run, facts = job.start(), {"family": job.method.family, "portable": str(job.plan.portable).lower()}
    shape = (job.n, *((job.law.matrix_side,) * 2 if job.law.matrix_side else job.plan.row))
    stream = DrawStream(format, run.chunks(job.n), shape, run.dtype, job.law.labels, job.canonical() | facts)
    stream.seconds, stream.events = job.seconds, lambda: [job.event(run)]
    return stream


class DrawStream:
    """Iterating gives the bytes. Nothing is drawn until they are asked for."""

    def __init__(
        self,
        format: str,
        chunks: Iterator[Array],
        shape: tuple[int, ...],
        dtype: np.dtype[Any],
        labels: list[str] | None,
        facts: Json,
    ) -> None:
        self.format, self.chunks, self.labels, self.facts = format, chunks, labels, facts
        self.shape, self._n, self._width, self.values = (
            shape,
            shape[0],
            math.prod(shape[1:]),
            math.prod(shape),
        )
        self.matrix_side = shape[1] if len(shape) == 3 else 0
        self.seconds = 0.0  # to make the chunks
        self.events: Callable[[], list[Json]] = list  # what is to be logged once it has ended
        self._drawn = [0]  # after each piece
        self.dtype, self._labels = dtype, self._encoded_labels()
        self._dtype = dtype if self._labels is None else self._labels.dtype
        self._header = self._make_header()

    @property
    def size(self) -> int | None:
        """The length in bytes, where it is known beforehand."""
        return len(self._header) + self.values * self._dtype.itemsize if self.format == "npy" else None

    @property
    def memory(self) -> int:
        """About the bytes that one piece takes while it is encoded."""
        return min(max(self._width, PIECE_VALUES), self.values) * (
            80 + 8 * max(map(len, self.labels or [""]))
        )

    def _encoded_labels(self) -> Array | None:
        if not self.labels:
            return None
        if self.format == "npy":
            return np.array(["", *self.labels])
        encode = orjson.dumps if self.format == "ndjson" else csv_text
        return np.array([b"", *map(encode, self.labels)], object)

    def _make_header(self) -> bytes:
        if self.format == "csv":
            return (
                ",".join(f"x{i + 1}" for i in range(self._width)) if self.shape[1:] else "x"
            ).encode() + b"\n"
        header = io.BytesIO()
        if self.format == "npy":
            npy.write_array_header_1_0(
                header, {"descr": self._dtype.str, "fortran_order": False, "shape": self.shape}
            )
        return header.getvalue()

    def __iter__(self) -> Iterator[bytes]:
        header = self._header
        raw = self.format == "npy" and self._labels is None
        for chunk in self.chunks:
            step = len(chunk) if raw else max(PIECE_VALUES // self._width, 1)
            for start in range(0, len(chunk), step):
                piece = chunk[start : start + step]
                self._drawn.append(self._drawn[-1] + len(piece))
                yield header + self._encode(piece)
                header = b""

    def failure(self, error: VariatesError, pieces_sent: int, explain: bool = False) -> bytes:
        """A last line, so that a saved copy of a broken stream does not look whole.

        NPY has its length to show that, and gets the line only if asked to `explain`.
        """
        drawn = self._drawn[min(pieces_sent, len(self._drawn) - 1)]
        message = f"INCOMPLETE after {drawn} of {self._n} draws. {error.detail} [{error.code}]"
        line = (csv_text(message) if self.format == "csv" else dumps({"error": message})) + b"\n"
        if self.size is None:
            return line
        missing = (self.size - len(self._header)) // self._n * (self._n - drawn)
        return line if explain and len(line) < missing else b""

    def _encode(self, draws: Array) -> bytes:
        if self.format == "npy":
            return (draws if self._labels is None else self._labels[draws]).tobytes()
        if self._labels is not None:
            cells = self._labels[draws].tolist()
            form = b"[%s]" if self.format == "ndjson" else b"%s"
            return b"\n".join(cells if draws.ndim == 1 else [form % b",".join(row) for row in cells]) + b"\n"
        if self.matrix_side and self.format == "ndjson":
            return dumps(labelled(self, draws))[1:-1].replace(b"]],[[", b"]]\n[[") + b"\n"
        if draws.ndim == 1:
            return lines(draws)
        text = dumps(draws)[1:-1]
        return (
            text[1:-1].replace(b"],[", b"\n") if self.format == "csv" else text.replace(b"],[", b"]\n[")
        ) + b"\n"


def csv_text(label: str, escapes: bool = True) -> bytes:
    """Quoted, and with an apostrophe first where a spreadsheet would take it for a formula."""
    guard = "'" if escapes and label.lstrip(" ").startswith(_FORMULA_STARTS) else ""
    return ('"' + guard + label.replace('"', '""') + '"').encode()
