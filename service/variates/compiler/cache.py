"""What numba's cache lacks.

It watches only the file that defines a kernel, checks nothing that it loads, and will not read a folder
that it cannot write. So it works in a scratch folder, and we keep what it leaves there as one zip file
for each kernel, named by a hash of all that the kernel depends on.
"""

import hashlib
import io
import os
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from variates.compiler.processor import TARGET

failures: list[OSError] = []  # why kernels could not be saved
_SOURCES = b"".join(source.read_bytes() for source in sorted(Path(__file__).parent.glob("*.py")))


def cache_directory() -> Path:
    if chosen := os.environ.get("VARIATES_CACHE_DIR"):
        return Path(chosen)
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    return Path(home) / "variates"


def name_of(function: Callable[..., Any], *details: object) -> str:
    """With a hash of the function's code, of all code that it calls, and of the constants that they read."""
    digest = hashlib.sha256(_SOURCES + repr((TARGET, sys.implementation.cache_tag, details)).encode())
    for part in _ingredients(function, set()):
        digest.update(part)
    return f"{function.__name__.strip('_<>')}_{digest.hexdigest()[:24]}"


def _ingredients(value: object, seen: set[int]) -> Iterator[bytes]:
    if isinstance(value, FunctionType) and id(value) not in seen:
        seen.add(id(value))
        yield from _ingredients(value.__code__, seen)
        named = [value.__globals__.get(name) for name in value.__code__.co_names]
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        yield from _ingredients((*named, *enclosed, value.__defaults__), seen)
    elif isinstance(value, CodeType):
        yield value.co_code
        yield from _ingredients((value.co_names, value.co_consts), seen)
    elif isinstance(value, tuple):
        for item in value:
            yield from _ingredients(item, seen)
    elif isinstance(value, np.ndarray):
        yield value.tobytes()
    elif isinstance(value, int | float | str | np.generic):
        yield repr(value).encode() + b","


@contextmanager
def unpacked(name: str, folder_under: Callable[[str], Path]) -> Iterator[bool]:
    """Lay an entry out for numba, and keep it if numba writes it anew. False if there is nowhere to work."""
    with ExitStack() as cleanup:
        try:
            folder = folder_under(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="variates-")))
            for file, content in (kept := _load(name)).items():
                (folder / file).write_bytes(content)
        except OSError as error:
            failures.append(error)
            folder = None
        yield folder is not None
        if folder and (made := {file.name: file.read_bytes() for file in folder.iterdir()}) != kept:
            _save(name, made)


def _load(name: str) -> dict[str, bytes]:
    """A flipped bit would run as machine code, so a damaged entry counts as missing."""
    with suppress(OSError):
        saved = (cache_directory() / name).read_bytes()
        if saved[:32] == hashlib.sha256(name.encode() + saved[32:]).digest():
            with zipfile.ZipFile(io.BytesIO(saved[32:])) as archive:
                return {file: archive.read(file) for file in archive.namelist()}
    return {}


def _save(name: str, files: dict[str, bytes]) -> None:
    packed, draft = io.BytesIO(), cache_directory() / f"{name}.{os.getpid()}"
    with zipfile.ZipFile(packed, "w") as archive:
        for file, content in files.items():
            archive.writestr(file, content)
    try:
        draft.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(hashlib.sha256(name.encode() + packed.getvalue()).digest() + packed.getvalue())
        draft.replace(draft.with_name(name))
    except OSError as error:  # on a read-only system the code lives in memory alone
        failures.append(error)
