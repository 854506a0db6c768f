"""Files in and out. Data goes to standard output or a file, and everything else to standard error."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from variates.arrays import Json
from variates.client import Client
from variates.contract.media import IMAGE_TYPES
from variates.errors import BodyTooLarge, InvalidRequest, Unreadable, quoted, suggest
from variates.runtime import work


@contextmanager
def progress(task: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """A bar, or a pulse if the total is unknown. Only a terminal sees it."""
    console = Console(stderr=True)
    with Progress(
        console=console, transient=True, disable=not sys.stderr.isatty(), redirect_stdout=False
    ) as bar:
        yield partial(bar.advance, bar.add_task(task, total=total))


def printable(text: str) -> str:
    """A student's text must not steer the terminal."""
    return "".join(c if c.isprintable() or c in "\n\t" else "?" for c in text)


def read(file: Path) -> bytes:
    limit = work.limits().max_body_bytes
    try:
        with nullcontext(sys.stdin.buffer) if str(file) == "-" else file.open("rb") as source:
            content = source.read(limit + 1)
    except OSError as error:
        raise Unreadable(
            f"Cannot read {quoted(file.name)}: {error.strerror}. Check the file's name."
        ) from None
    if len(content) > limit:
        raise BodyTooLarge(
            f"The file is over the limit of {limit:,} bytes. Save fewer draws, or raise "
            "VARIATES_MAX_BODY_BYTES."
        )
    return content


def write_figure(door: Client, body: Json, path: Path, draws: Path | None = None) -> None:
    format = path.suffix[1:].lower() or body.get("format")
    if format not in IMAGE_TYPES:
        raise InvalidRequest(
            f"{quoted(path.name)} does not say what to draw it as. End it in .svg, .png or .pdf."
        )
    body = body | {"format": format}
    write([door.plot_file(read(draws), **body) if draws else door.plot_request(body)], path)


def write(pieces: Iterable[bytes], path: Path | None) -> None:
    """A file appears whole or not at all, and an earlier one stays until then."""
    if path is None or str(path) == "-":
        sys.stdout.buffer.writelines(pieces)
        sys.stdout.buffer.flush()
        return
    try:
        if path.exists() and not path.is_file():  # a device or a pipe
            with path.open("wb") as file:
                file.writelines(pieces)
            return
        target = path.resolve()
        partial_file = target.with_name(f".{target.name}.{os.getpid()}.partial")
        try:
            with partial_file.open("wb") as file:
                file.writelines(pieces)
            partial_file.replace(target)
        finally:
            partial_file.unlink(missing_ok=True)
    except OSError as error:
        raise InvalidRequest(
            f"Cannot write {quoted(str(path), 200)}: {error.strerror}. Choose another path."
        ) from None


def choose_format(given: str | None, pairs: list[tuple[str, str]], valid: Sequence[str], default: str) -> str:
    """From --format, or from a word such as format=csv, which is then taken out of the pairs."""
    words = [text for key, text in pairs if key == "format"]
    pairs[:] = [pair for pair in pairs if pair[0] != "format"]
    format = (given or (words[-1] if words else default)).lower()
    if format not in valid:
        raise InvalidRequest(f"There is no format {quoted(format)}. {suggest(format, valid)}")
    return format
