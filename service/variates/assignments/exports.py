"""Finding each student's files in a folder or a zip, as course sites export them."""

import io
import os
import re
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from variates.assignments.assignment import matching_files
from variates.errors import BodyTooLarge, InvalidRequest, Unreadable, quoted
from variates.runtime import work

_CLUTTER = re.compile(r"(^|/)(\.|__MACOSX|~\$|Thumbs\.db|desktop\.ini|submission_metadata\.)")
_MOODLE = r"(?P<student>.+?)_\d+_assignsubmission_(?:file|onlinetext)_?"
_FLAT = [
    re.compile(pattern)
    for pattern in (
        _MOODLE + r"(?P<file>.+)",
        r"(?P<student>[^_]+)_(?:(?i:late)_)?\d+_\d+_(?P<file>.+)",  # Canvas
        r".+_(?P<student>[^_]+)_attempt_[\d-]+_(?P<file>.+)",  # Blackboard
    )
]


@dataclass(frozen=True)
class Stored:
    """A file on disk, or a member of a zip there, or of a zip within that. Calling it reads it."""

    path: Path
    members: tuple[str, ...] = ()

    def __call__(self) -> bytes:
        limit = work.limits().max_body_bytes
        if self.members:
            with Stored(self.path, self.members[:-1]).archive().open(self.members[-1]) as member:
                content = member.read(limit + 1)
        else:
            with self.path.open("rb") as file:
                content = file.read(limit + 1)
        if len(content) > limit:
            raise BodyTooLarge(
                f"It is over the limit of {limit:,} bytes. Save only the draws that were asked for."
            )
        return content

    def archive(self) -> zipfile.ZipFile:
        if self.members:
            return zipfile.ZipFile(io.BytesIO(self()))
        return _opened(self.path, self.path.stat().st_mtime_ns, os.getpid())

    def unpacked(self) -> dict[str, "Stored"]:
        names = self.archive().namelist()
        return {name.replace("\\", "/"): Stored(self.path, (*self.members, name)) for name in names}


@lru_cache(2)
def _opened(path: Path, _changed: int, _process: int) -> zipfile.ZipFile:
    """A class's index is long to read, and processes cannot share a file's position."""
    return zipfile.ZipFile(path)


def _listing(source: Path) -> dict[str, Stored]:
    """Folders are listed too, with a closing slash.

    Links are left out, as they could lead to another's work.
    """
    if source.is_dir():
        paths = (
            path for path in source.rglob("*") if not path.is_symlink() and (path.is_file() or path.is_dir())
        )
        found = {path.relative_to(source).as_posix() + "/" * path.is_dir(): Stored(path) for path in paths}
    elif zipfile.is_zipfile(source):
        found = Stored(source).unpacked()
    elif source.is_file():
        found = {source.name: Stored(source)}
    else:
        raise InvalidRequest(f"There is no folder or zip {quoted(str(source), 200)}. Check the path.")
    return {name: found[name] for name in sorted(found) if not _CLUTTER.search(name)}


def _with_zips_opened(files: dict[str, Stored]) -> dict[str, Stored]:
    opened = {name: stored for name, stored in files.items() if not name.endswith("/") and name}
    for name, stored in files.items():
        if name.lower().endswith(".zip"):
            with suppress(OSError, zipfile.BadZipFile, BodyTooLarge, Unreadable, RuntimeError, ValueError):
                inside = stored.unpacked().items()
                opened |= {
                    f"{name}/{inner}": member for inner, member in inside if not _CLUTTER.search(inner)
                }
    return opened


def files_of_one(source: Path) -> dict[str, Stored]:
    return _with_zips_opened(_listing(source))


def _owner(name: str, patterns: Sequence[str]) -> tuple[str, str] | None:
    """The student, and the file's own name, from a flat file's name."""
    if site := next(filter(None, (pattern.fullmatch(name) for pattern in _FLAT)), None):
        return site["student"], site["file"]
    stem, dot, suffix = name.rpartition(".")
    cuts = list(re.finditer(r"[ _.-]+", stem))
    splits = [(stem[: cut.start()], name[cut.end() :]) for cut in cuts]
    splits += [(stem[cut.end() :], stem[: cut.start()] + dot + suffix) for cut in reversed(cuts)]
    for student, file in splits:
        if student and any(matching_files(pattern, [file]) for pattern in patterns):
            return student, file
    whole = suffix.lower() == "zip" or any(
        matching_files(pattern, [name]) for pattern in patterns if pattern[0] == "*"
    )
    return (stem, name) if whole else None


def class_files(source: Path, patterns: Sequence[str]) -> tuple[dict[str, dict[str, Stored]], list[str]]:
    """Each student's files, and the names of files that seem to be nobody's."""
    found = _listing(source)
    while len({name.partition("/")[0] for name in found}) == 1 and all("/" in name for name in found):
        inner = {name.partition("/")[2]: stored for name, stored in found.items() if name.partition("/")[2]}
        if not inner or any(matching_files(p, [name for name in inner if "/" not in name]) for p in patterns):
            break  # the one folder is a student's, and does not merely wrap the class
        found = inner
    students: dict[str, dict[str, Stored]] = {}
    strays = []
    for name, stored in found.items():
        folder, slash, rest = name.partition("/")
        moodle = re.fullmatch(_MOODLE, folder)
        if owner := (moodle["student"] if moodle else folder, rest) if slash else _owner(name, patterns):
            own = students.setdefault(owner[0], {})
            own[owner[1] if owner[1] not in own else f"{name}/{owner[1]}"] = stored
        else:
            strays.append(name)
    if not students:
        raise InvalidRequest(
            f"No student's work was found in {quoted(source.name)}. Give a folder for each student, or files "
            "named like STUDENT_FILE. For one student's own folder, add --student."
        )
    return {student: _with_zips_opened(students[student]) for student in sorted(students)}, strays
