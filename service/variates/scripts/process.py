"""A driver's process: it is asked one thing at a time, and watched from outside while it answers.

Its replies share a pipe with all that the script prints, and stand on lines that start with a marker.
"""

import json
import math
import os
import queue
import secrets
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

import psutil

from variates.arrays import Json
from variates.runtime import work
from variates.scripts import sandbox
from variates.scripts.interpreters import Language, interpreter_of

Limit: TypeAlias = Literal["time", "waiting", "memory", "output", "disk", "processes", "crash"]
_DRIVERS = Path(__file__).with_name("drivers")
_WATCH_SECONDS = 0.1
_WAITING_FACTOR = 4  # time is the processor's, so that a busy machine fails nobody; this bounds a sleeper
_KEPT_BYTES, _MOST_PRINTED, _LONGEST_REPLY = 2**20, 2**27, 2**26


class Stopped(Exception):
    """The process passed a limit or died, and is gone."""

    def __init__(self, limit: Limit, output: str = "") -> None:
        super().__init__(limit)
        self.limit, self.output = limit, output


class Reply(NamedTuple):
    fields: Any
    output: str


class Process:
    def __init__(self, language: Language, files: Mapping[str, bytes], private: Sequence[Path]) -> None:
        interpreter = interpreter_of(language)
        self._language, self._marker = language, f"@@{secrets.token_hex(12)}".encode()
        self._folder = Path(tempfile.mkdtemp(prefix="variates-"))
        try:
            staged, self._scratch = self._folder / "given", self._folder / "home"
            self._scratch.mkdir()
            ours = {f"drivers/{path.name}": path for path in _DRIVERS.iterdir() if path.is_file()}
            ours |= {f"home/{path.name}": path for path in interpreter.font_lists}
            theirs = {f"home/work/{name}": content for name, content in files.items()}
            _stage(staged, {name: path.read_bytes() for name, path in ours.items()} | theirs)
            self._launch = launch = sandbox.launch(interpreter, staged, self._scratch, private)
            driver = ["--no-init-file", "driver.R"] if language == "r" else ["driver.py"]
            driver[-1] = f"{launch.given}/drivers/{driver[-1]}"
            self._popen = psutil.Popen(
                [*launch.command, interpreter.executable, *driver, launch.given, self._marker.decode()],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                bufsize=0,
                start_new_session=True,
                **launch.options,
            )
        except BaseException:
            shutil.rmtree(self._folder, ignore_errors=True)
            raise
        self._replies: queue.Queue[bytes | Limit] = queue.Queue(2)
        self._requests: queue.Queue[bytes] = queue.Queue()
        self._output, self._printed, self._watched_at = bytearray(), 0, time.monotonic()
        self._is_open = True
        for job in (self._read, self._write):
            threading.Thread(target=job, daemon=True).start()

    def ask(self, request: Json, seconds: float) -> Reply:
        line = _as_r(request) if self._language == "r" else json.dumps(request)
        self._requests.put(line.encode(errors="replace") + b"\n")
        try:
            answer = self._awaited(seconds)
            if isinstance(answer, str):
                raise Stopped(answer)
            try:
                return Reply(json.loads(answer.decode(errors="replace"), strict=False), self._taken())
            except (ValueError, RecursionError):
                raise Stopped("crash") from None
        except BaseException as ending:
            self.close()
            if isinstance(ending, Stopped):
                ending.output = self._taken()
            raise

    def _awaited(self, seconds: float) -> bytes | Limit:
        started, used_before = time.monotonic(), math.inf
        while True:
            with suppress(queue.Empty):
                answer = self._replies.get(timeout=_WATCH_SECONDS)
                if time.monotonic() - self._watched_at > 5 * _WATCH_SECONDS and isinstance(answer, bytes):
                    self._watch()
                return answer
            work.checkpoint()
            used = self._watch()
            used_before = min(used_before, used)
            if used - used_before > seconds:
                return "time"
            if time.monotonic() - started > _WAITING_FACTOR * seconds:
                return "waiting"

    def _family(self) -> list[psutil.Process]:
        if (user := self._launch.user) is not None:  # which finds those that have left their parent too
            return [each for each in psutil.process_iter(["uids"]) if each.info["uids"].real == user]
        with suppress(psutil.NoSuchProcess):
            return [self._popen, *self._popen.children(recursive=True)]
        return []

    def _watch(self) -> float:
        """The processor's seconds so far."""
        seconds, size, family = 0.0, 0, self._family()
        for member in family:
            with suppress(psutil.Error), member.oneshot():
                seconds, size = seconds + sum(member.cpu_times()[:4]), size + member.memory_info().rss
        self._watched_at = time.monotonic()
        if len(family) > sandbox.MOST_PROCESSES:
            raise Stopped("processes")
        if size > work.limits().max_script_bytes:
            raise Stopped("memory")
        if _size_of(self._scratch) > sandbox.DISK_BYTES:
            raise Stopped("disk")
        return seconds

    def _taken(self) -> str:
        output, self._output, self._printed = self._output, bytearray(), 0
        return output.decode(errors="replace").replace("\r\n", "\n")

    def _read(self) -> None:
        pending, ending = bytearray(), "crash"
        with self._popen.stdout as pipe, suppress(queue.Full):
            while self._is_open and (piece := pipe.read(2**16)):
                pending += piece
                is_unfinished = pending.startswith(self._marker) and b"\n" not in piece
                while not is_unfinished and self._split_off(pending):
                    pass
                if self._printed > _MOST_PRINTED or len(pending) > _LONGEST_REPLY:
                    ending = "output"
                    break
            self._replies.put_nowait("output" if ending == "output" else "crash")

    def _split_off(self, pending: bytearray) -> bool:
        """Takes what was printed from the front, and then a whole reply, if there is one."""
        start = pending.find(self._marker)
        printed = start if start >= 0 else max(len(pending) - len(self._marker), 0)
        self._output += pending[: min(printed, max(_KEPT_BYTES - len(self._output), 0))]
        self._printed += printed
        del pending[:printed]
        if start < 0 or (end := pending.find(b"\n")) < 0:
            return False
        self._replies.put_nowait(bytes(pending[len(self._marker) : end]))
        del pending[: end + 1]
        return True

    def _write(self) -> None:
        """In a thread, since the script may have left the driver unable to read."""
        with suppress(OSError), self._popen.stdin as pipe:
            while request := memoryview(self._requests.get()):
                while request:
                    request = request[pipe.write(request) :]

    def close(self) -> None:
        if not self._is_open:
            return
        self._is_open = False
        self._requests.put(b"")
        for _ in range(sandbox.MOST_PROCESSES):  # some may be forking meanwhile
            if not any([_killed(member) for member in self._family()]):  # noqa: C419 (all must be killed)
                break
            time.sleep(0.002)
        _killed(self._popen)
        self._popen.wait()
        shutil.rmtree(self._folder, ignore_errors=True)


def _killed(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        if process.status() != psutil.STATUS_ZOMBIE:
            process.kill()
            return True
    return False


def _stage(folder: Path, files: Mapping[str, bytes]) -> None:
    """Readable by another user, whatever the umask. A name that cannot be a file's here is left out."""
    (folder / "home/work").mkdir(parents=True)
    for name, content in files.items():
        with suppress(FileExistsError, NotADirectoryError, IsADirectoryError, ValueError):
            if (path := (folder / name).resolve()).is_relative_to(folder.resolve()):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
    for path in (folder, *folder.rglob("*")):
        path.chmod(0o755 if path.is_dir() else 0o644)


def _size_of(folder: Path) -> int:
    size = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):
                size += max(Path(parent, name).lstat().st_size, 4096)
        if size > sandbox.DISK_BYTES:
            break
    return size


def _as_r(value: Any) -> str:
    """R has no JSON of its own, so a request is written as R's literals. A list of scalars is a vector."""
    if isinstance(value, dict):
        return f"list({', '.join(f'{_as_r(key)} = {_as_r(each)}' for key, each in value.items())})"
    if isinstance(value, list | tuple):
        rows = [row for row in value if isinstance(row, list | tuple)]
        is_matrix = len(rows) == len(value) and len({len(row) for row in rows}) == 1
        maker = "rbind" if is_matrix else "list" if rows or any(isinstance(x, dict) for x in value) else "c"
        return f"{maker}({', '.join(map(_as_r, value))})"
    if isinstance(value, str):
        escapes = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\0": ""}
        return f'"{value.translate(str.maketrans(escapes))}"'
    if isinstance(value, bool) or value is None:
        return {True: "TRUE", False: "FALSE", None: "NULL"}[value]
    # R reads some decimals a bit off, and hexadecimals exactly.
    return float(value).hex() if math.isfinite(value) else json.dumps(value).replace("inity", "")
