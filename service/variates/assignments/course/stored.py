"""The files in a folder or a zip, each read only when it is needed."""

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from variates.errors import BodyTooLarge, InvalidRequest, Unreadable, quoted
from variates.runtime import work

_CLUTTER = re.compile(r"(^|/)(\.|__MACOSX|~\$|Thumbs\.db|desktop\.ini)")
# What zipfile and its decoders raise for bad bytes, an unknown method or a password.
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError)
_BOUNDED = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # zipfile expands the others whole, however large
_UTF8_FLAG = 0x800


class DamagedExport(InvalidRequest):
    """No student's fault, so it stops the run."""

    code = "damaged_export"


@contextmanager
def _reading_export(path: Path, member: str = "") -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        place, cause = f" at {quoted(member, 120)}" if member else "", getattr(error, "strerror", None)
        problem = f"cannot be read: {cause}" if cause else f"is damaged or cut short{place}"
        raise DamagedExport(
            f"{quoted(path.name, 120)} {problem}. Download it again. Nothing was marked."
        ) from None


@contextmanager
def _reading_students_zip() -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        raise Unreadable(
            "The zip file is damaged, or has a password. Hand in the files themselves."
        ) from None


@dataclass(frozen=True)
class Stored:
    """A file on disk, or a member of a zip there, or of a zip within that. Calling it reads it."""

    path: Path
    members: tuple[str, ...] = ()
    in_export: bool = False  # whether the zip on disk is the site's, and not a student's

    def __call__(self) -> bytes:
        limit = work.limits().max_body_bytes
        is_sites = len(self.members) <= self.in_export
        with _reading_export(self.path, "".join(self.members)) if is_sites else _reading_students_zip():
            if self.members:
                archive = Stored(self.path, self.members[:-1], self.in_export).archive()
                _check_size(archive.getinfo(self.members[-1]).file_size, limit)
            with archive.open(self.members[-1]) if self.members else self.path.open("rb") as file:
                content = file.read(limit + 1)
        _check_size(len(content), limit)
        return content

    def whole(self) -> bytes:
        """For the site's own files, which may be larger than a student's."""
        with _reading_export(self.path):
            return (
                Stored(self.path, in_export=True).archive().read(self.members[0])
                if self.members
                else self.path.read_bytes()
            )

    def archive(self) -> zipfile.ZipFile:
        if self.in_export and not self.members:
            return _opened(self.path, self.path.stat().st_mtime_ns)
        return zipfile.ZipFile(io.BytesIO(self()))

    def unpacked(self) -> dict[str, "Stored"]:
        return {
            _name_of(member): Stored(self.path, (*self.members, member.filename), self.in_export)
            for member in self.archive().infolist()
        }


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise BodyTooLarge(f"It is over the limit of {limit:,} bytes. Save only what was asked for.")


def _name_of(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 names without the flag that says so."""
    name = member.filename.replace("\\", "/")
    try:
        return name if member.flag_bits & _UTF8_FLAG else name.encode("cp437").decode()
    except UnicodeError:
        return name


@lru_cache(2)
def _opened(path: Path, _changed: int) -> zipfile.ZipFile:
    """A class's index is long to read."""
    return zipfile.ZipFile(path)


def _checked_export(source: Path) -> dict[str, Stored]:
    whole = Stored(source, in_export=True)
    with _reading_export(source):
        members = whole.archive().infolist()
        # Cut short, an export may end in a student's own zip, whose index would pass for its own.
        if min((member.header_offset for member in members), default=0):
            raise zipfile.BadZipFile
    for member in members:
        with _reading_export(source, member.filename), whole.archive().open(member) as file:
            if member.compress_type in _BOUNDED:
                file.read(work.limits().max_body_bytes + 1)
    return whole.unpacked()


def listing(source: Path, without: Path | None = None) -> dict[str, Stored]:
    """Folders are listed too, with a closing slash. Links are not, as they could lead to another's work."""
    if source.is_dir():
        inside = without and source.resolve() in without.resolve().parents
        found = {
            path.relative_to(source).as_posix() + ("/" if path.is_dir() else ""): Stored(path)
            for path in source.rglob("*")
            if not path.is_symlink() and (path.is_file() or path.is_dir())
            if not (without and inside and path.resolve().is_relative_to(without.resolve()))
        }
    elif not source.is_file():
        raise InvalidRequest(f"There is no folder or zip {quoted(str(source), 200)}. Check the path.")
    elif _is_zip(source):
        found = _checked_export(source)
    else:
        found = {source.name: Stored(source)}
    return {name: found[name] for name in sorted(found) if not _CLUTTER.search(name)}


def _is_zip(source: Path) -> bool:
    with _reading_export(source), source.open("rb") as file:
        is_packed = file.read(4) == b"PK\x03\x04"
    return source.suffix.lower() == ".zip" or (is_packed and source.suffix.lower() not in (".xlsx", ".npz"))


def with_zips_opened(files: Mapping[str, Stored]) -> tuple[dict[str, Stored], tuple[str, str] | None]:
    """A student's files with those inside their zips; and a zip that would not open, with the reason."""
    opened, fault = {name: stored for name, stored in files.items() if name and not name.endswith("/")}, None
    for name in [name for name in opened if name.lower().endswith(".zip")]:
        try:
            with _reading_students_zip():
                inside = opened[name].unpacked()
        except (Unreadable, BodyTooLarge) as error:
            fault = name, error.detail
            continue
        wanted = (inner for inner in sorted(inside) if not _CLUTTER.search(inner) and not inner.endswith("/"))
        opened |= {f"{name}/{inner}": inside[inner] for inner in wanted}
    return opened, fault
