"""Writing a folder of results all at once, or not at all."""

import re
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

_DRAFT, _EARLIER, _DISCARDED = ".variates-draft", ".variates-earlier", ".variates-discarded"
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)  # no file on Windows


def file_names(names: Iterable[str]) -> list[str]:
    """Safe on every system, and distinct even where case is ignored."""
    safe, taken = [], set()
    for given in names:
        stem = re.sub(r"[^\w .,@+'()-]|^[. ]|[. ]$", "_", given[:60]) or "_"
        name = stem = f"_{stem}" if _DEVICES.fullmatch(stem) else stem
        copy = 1
        while name.casefold() in taken:
            copy += 1
            name = f"{stem}~{copy}"
        taken.add(name.casefold())
        safe.append(name)
    return safe


@contextmanager
def replacing(folder: Path, stale: Sequence[str] = ()) -> Iterator[Path]:
    """Gives a draft folder. Its entries then take the place of their namesakes, and the `stale` ones go.

    All else in the folder stays. It is done by renaming, which needs no room and can be undone.
    """
    is_new, draft = not folder.exists(), folder / _DRAFT
    recover(folder)
    draft.mkdir(parents=True)
    try:
        yield draft
        with _uninterrupted():
            _swap(folder, sorted({*(entry.name for entry in draft.iterdir()), *stale}))
    finally:
        with _uninterrupted():
            recover(folder)
            if is_new:
                with suppress(OSError):
                    folder.rmdir()  # if the run left nothing


def _swap(folder: Path, names: Sequence[str]) -> None:
    """`_EARLIER` exists just while the folder is mixed, and has a marker for each entry that is new."""
    (earlier := folder / _EARLIER).mkdir()
    for name in names:
        if (folder / name).exists():
            (folder / name).rename(earlier / name)
        else:
            (earlier / f".new-{name}").mkdir()
    for name in names:
        if (folder / _DRAFT / name).exists():
            (folder / _DRAFT / name).rename(folder / name)
    earlier.rename(folder / _DISCARDED)


def recover(folder: Path) -> None:
    """Undo a swap that did not finish, as after a power cut, and clear away what a run left."""
    earlier = folder / _EARLIER
    for kept in list(earlier.iterdir()) if earlier.is_dir() else ():
        target = folder / kept.name.removeprefix(".new-")
        shutil.rmtree(target) if target.is_dir() else target.unlink(missing_ok=True)
        kept.rmdir() if kept.name.startswith(".new-") else kept.rename(target)
    for name in (_EARLIER, _DRAFT, _DISCARDED):
        shutil.rmtree(folder / name, ignore_errors=True)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = [signal.signal(number, signal.SIG_IGN) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, handlers, strict=True):
            signal.signal(number, handler)
