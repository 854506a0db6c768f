"""Which of a student's files is the program, and the folder that it runs in."""

import posixpath
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import PurePosixPath

from variates.assignments.code.exercise import Code
from variates.assignments.marking import Files
from variates.assignments.patterns import matching_files, without_copy_marks
from variates.contract.arguments import script_text
from variates.errors import BodyTooLarge, Unreadable
from variates.scripts.documents import Document, is_code, read_document
from variates.scripts.sandbox import DISK_BYTES

_MOST_PROGRAMS, _MOST_FILES, _LONGEST_CODE = 30, 300, 10**6
_UNNEEDED = re.compile(r"\.(zip|pdf|docx?|html?)$|(^|/)(renv|venv|site-packages|__pycache__)/", re.IGNORECASE)
_A_PATH = re.compile(r"""(["'])((?:[^"'\n]{0,300}[/\\])?([^"'\n/\\]{1,100}\.\w{1,8}))\1""")


class Folder:
    def __init__(self, files: Files, data: Mapping[str, bytes]) -> None:
        self.contents: dict[str, bytes] = {}
        self.faults: dict[str, str] = {}  # of the files of code that cannot be read
        room = DISK_BYTES // 2
        wanted = [path for path in files if not _UNNEEDED.search(path)]
        for path in sorted(wanted, key=lambda path: (not is_code(path), path.count("/")))[:_MOST_FILES]:
            try:
                content = files[path]()
            except (Unreadable, BodyTooLarge) as fault:
                self.faults |= {path: fault.detail} if is_code(path) else {}
                continue
            if (room := room - len(content)) < 0:
                break
            self.contents[_within(path)] = content
        self._data = data
        self.programs: dict[str, Document] = {}
        for path in [path for path in self.contents if is_code(path) and path not in data][:_MOST_PROGRAMS]:
            try:
                self.programs[path] = read_document(path, script_text(self.contents[path]))
                if len(self.programs[path].code) > _LONGEST_CODE:
                    del self.programs[path]
                    raise Unreadable(
                        f"It has over {_LONGEST_CODE:,} characters of code. Keep data in a file."
                    )
            except Unreadable as fault:
                self.faults[path] = fault.detail

    def _helpers(self, path: str) -> list[str]:
        """The files that it sources or imports."""
        found = []
        for other in self.programs:
            name = re.escape(PurePosixPath(without_copy_marks(other)).stem)
            use = rf"^[^#\n]*(source\(.*\b{name}\.r|(from|import|%run)\s.*\b{name}\b)"
            if other != path and re.search(use, self.programs[path].code, re.IGNORECASE | re.MULTILINE):
                found.append(other)
        return found

    def _sets(self, path: str, task: Code) -> bool:
        """Whether it, or a helper of it, seems to set a name that the exercise needs."""
        names = "|".join(map(re.escape, task.names(self.programs[path].language))) or r"\b\B"
        sets = re.compile(rf"(?<![\w.$])({names})\s*(<<?-|=(?!=)|,.*=)|(def|class|->)\s*({names})\b")
        return any(sets.search(self.programs[each].code) for each in (path, *self._helpers(path)))

    def programs_for(self, task: Code, tasks: Sequence[Code]) -> list[str]:
        """The likeliest first: the one that answers most. Any name will do, if none is as asked."""
        paths = list(self.programs)
        named = matching_files(task.pattern, paths, any_kind=True) or matching_files(
            "*", paths, any_kind=True
        )
        helpers = {helper for path in named for helper in self._helpers(path)}
        mains = [path for path in named if path not in helpers] or named
        mains.sort(key=lambda path: -sum(self._sets(path, each) for each in tasks))
        return [path for path in mains if self._sets(path, task)] or mains[:1]

    def staged(self, path: str) -> tuple[Document, dict[str, bytes]]:
        """The program and its files. A path of its author's machine is pointed at the file of that name."""
        home, files = posixpath.dirname(path), dict(self.contents)
        # A course site renames a second upload, but the code still asks for it by its first name.
        for name in reversed(matching_files("*", list(files), any_kind=True)):
            if without_copy_marks(name) != name and without_copy_marks(name) not in self.contents:
                files[without_copy_marks(name)] = files[name]
        files |= {posixpath.join(home, name): content for name, content in self._data.items()}
        by_name = {posixpath.basename(name).lower(): name for name in files}

        def pointed(literal: re.Match[str]) -> str:
            there = by_name.get(literal[3].lower())
            if (
                not there
                or posixpath.normpath(posixpath.join(home, literal[2])) in files
                or {*there} & {*"'\"\\"}
            ):
                return literal[0]
            return literal[1] + posixpath.relpath(f"/{there}", f"/{home}") + literal[1]

        for name in files:
            if name.lower().endswith((".r", ".py")):
                with suppress(UnicodeError):
                    text = re.sub(r"\A(.*\n)?#.*coding[:=].*", r"\1", script_text(files[name]))
                    files[name] = _A_PATH.sub(pointed, text).encode()
        program = self.programs[path]
        chunks = [chunk._replace(text=_A_PATH.sub(pointed, chunk.text)) for chunk in program.chunks]
        return program._replace(chunks=chunks), files


def _within(path: str) -> str:
    return "/".join(part[-200:] for part in re.split(r"[/\\]", path) if part not in ("", ".", ".."))
