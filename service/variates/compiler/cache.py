"""A disk cache for machine code, keyed by everything that the code depends on.

numba's own cache watches only the file that defines a kernel, and would go on serving old code
after a change to a function in another file.
"""

import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any, ClassVar, NamedTuple

import numpy as np
from llvmlite import binding as llvm

from variates.compiler.processor import TARGET

_DIGEST_SIZE = hashlib.sha256().digest_size


class Code(NamedTuple):
    imports: list[str]  # the symbols that it expects to find in the process
    object_file: bytes


def cache_directory() -> Path:
    if chosen := os.environ.get("VARIATES_CACHE_DIR"):
        return Path(chosen)
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    return Path(home) / "variates"


def name_of(function: Callable[..., Any], *details: object) -> str:
    """With a hash of the function's code, of all code that it calls, and of the constants that they read."""
    digest = hashlib.sha256(_toolchain() + repr(details).encode())
    for part in _ingredients(function, set()):
        digest.update(part)
    return f"{function.__name__.strip('_<>')}_{digest.hexdigest()[:24]}"


@cache
def _toolchain() -> bytes:
    """This package, Python, LLVM, and the processor that numba compiles for."""
    versions = (sys.implementation.cache_tag, getattr(sys, "abiflags", ""), llvm.llvm_version_info)
    sources = b"".join(source.read_bytes() for source in sorted(Path(__file__).parent.glob("*.py")))
    return hashlib.sha256(repr((TARGET, versions)).encode() + sources).digest()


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


class KernelCache:
    """One file for each name: a checksum, a line of imports, and the object file."""

    last_failure: ClassVar[OSError | None] = None  # why a kernel could not be saved

    @staticmethod
    def load(name: str) -> Code | None:
        """A flipped bit would run as machine code, so what is damaged counts as missing."""
        with suppress(OSError):
            saved = (cache_directory() / name).read_bytes()
            if saved[:_DIGEST_SIZE] == _checksum(name, content := saved[_DIGEST_SIZE:]):
                imports, _, object_file = content.partition(b"\n")
                return Code(imports.decode().split(), object_file)
        return None

    @classmethod
    def save(cls, name: str, code: Code) -> None:
        content = " ".join(code.imports).encode() + b"\n" + code.object_file
        draft = cache_directory() / f"{name}.{os.getpid()}"
        try:
            draft.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_checksum(name, content) + content)
            draft.replace(draft.with_name(name))
        except OSError as error:  # on a read-only system the code lives in memory alone
            cls.last_failure = error


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()
