"""Data goes to standard output or a file, and everything else to standard error."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from variates.errors import InvalidRequest, quoted, suggest


@contextmanager
def progress(task: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """A bar, or a pulse if the total is unknown. Only a terminal sees it."""
    console = Console(stderr=True)
    with Progress(
        console=console, transient=True, disable=not sys.stderr.isatty(), redirect_stdout=False
    ) as bar:
        yield partial(bar.advance, bar.add_task(task, total=total))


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
