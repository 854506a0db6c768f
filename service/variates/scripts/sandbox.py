"""The three ways to start a script's process: in bubblewrap, as an unprivileged user, or unconfined."""

import os
import secrets
import shutil
import stat
import subprocess
import sys
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from variates.errors import InvalidRequest, quoted
from variates.runtime import work
from variates.scripts.interpreters import CannotRun, Interpreter

MOST_PROCESSES = 64  # threads count too
DISK_BYTES = 2**28
_OPEN_FILES = 128
_SHARED_MEMORY_BYTES = 2**24
_SPARE_USERS = range(61_000, 65_000)  # Debian gives none of these out, and containers map them
_SYSTEM = ("/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/var/cache/fontconfig", "/var/lib/R")
_OF_ETC = ("alternatives", "R", "fonts", "ld.so.cache", "localtime", "timezone", "matplotlibrc")
_NOT_PROGRAMS = ("/usr/src", "/usr/local/src", "/usr/home")
_PACKAGE = Path(__file__).parents[1]
_CURES = (
    "On Linux, install bubblewrap 0.7 or later, and let it make user namespaces. On Windows and macOS, use "
    "the image in deploy/marker. Code that you trust can be run with --no-sandbox, or VARIATES_SANDBOX=none: "
    "it can then do all that you can."
)
DESCRIPTIONS = {
    "bubblewrap": "in the sandbox",
    "user": "as an unprivileged user, who can reach whatever network this machine can",
    "none": "with no sandbox",
}


class NoSandbox(InvalidRequest):
    code = "no_sandbox"


class Launch(NamedTuple):
    """How to start the process, and where it will find things."""

    command: list[str]
    options: dict[str, Any]  # for Popen
    given: str  # the staged files, as the process sees them
    home: str
    user: int | None = None  # one whom no other process has


def require_sandbox(private: Iterable[Path] = ()) -> str:
    """The kind that is in force. A script must not be able to read `private`."""
    if not work.current().runs_code:
        raise InvalidRequest(
            "This server runs no code. Start it with --run-code, or use the command on your own machine.",
            code="code_not_run",
        )
    kind = work.limits().sandbox
    if kind == "bubblewrap":
        _bubblewrap()
    elif kind == "user":
        if sys.platform != "linux" or os.geteuid() or not shutil.which("prlimit"):
            raise NoSandbox(f"To run code as another user takes root on Linux, and prlimit. {_CURES}")
        for path in (path.resolve() for path in private if path.exists()):
            if all(each.stat().st_mode & (stat.S_IXOTH | stat.S_IROTH) for each in (path, *path.parents)):
                raise NoSandbox(
                    f"Any user may read {quoted(str(path), 200)}, and so could the code. Close a folder "
                    "above it with chmod 700."
                )
    return kind


def launch(interpreter: Interpreter, staged: Path, scratch: Path, private: Sequence[Path]) -> Launch:
    """`staged` holds the files to hand over. `scratch` is the home, where there is no bubblewrap."""
    kind = require_sandbox(private)
    user = secrets.choice(_SPARE_USERS) if kind != "none" and not os.geteuid() else None
    given, home = ("/given", "/tmp") if kind == "bubblewrap" else (str(staged), str(scratch))
    environment = _environment(interpreter, home)
    if kind == "none":
        return Launch([], {"env": os.environ | environment, "cwd": scratch}, given, home)
    folder = str(Path(interpreter.executable).parent)
    options = {"env": environment | {"PATH": f"{folder}:/usr/local/bin:/usr/bin:/bin"}}
    if kind == "bubblewrap":
        views = _views(interpreter.folders, [_PACKAGE, *map(Path, _NOT_PROGRAMS), *private])
        command = _confined(*_bubblewrap(), [*views, "--ro-bind", str(staged), given], user)
        return Launch([*command, *_limited()], options | {"cwd": "/"}, given, home)
    assert user is not None
    if not all(each.stat().st_mode & stat.S_IXOTH for each in Path(interpreter.executable).resolve().parents):
        raise CannotRun(f"Only root may run {quoted(interpreter.executable, 200)}. Install it for all users.")
    for path in (staged.parent, scratch):
        os.chown(path, user, user)
    identity = {"user": user, "group": user, "extra_groups": [], "cwd": scratch}
    return Launch(_limited(), options | identity, given, home, user)


def _environment(interpreter: Interpreter, home: str) -> dict[str, str]:
    return {
        **{name: value for name, value in interpreter.environment.items() if value},
        **dict.fromkeys(("HOME", "TMPDIR", "MPLCONFIGDIR"), home),
        **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
        **dict.fromkeys(("PYTHONUTF8", "PYTHONUNBUFFERED", "PYTHONDONTWRITEBYTECODE"), "1"),
        "PYTHONHASHSEED": "0",  # the order of a set must not change a mark
        "MPLBACKEND": "Agg",
        "LANG": "C.UTF-8",
        "TZ": "UTC",
    }


def _limited() -> list[str]:
    """Memory in use is watched from outside. The bound on addresses stops what grows too fast for that."""
    limits = {
        "nproc": MOST_PROCESSES,
        "fsize": DISK_BYTES // 4,
        "nofile": _OPEN_FILES * 2,
        "as": 2 * work.limits().max_script_bytes + 2**30,
        "core": 0,
    }
    return ["prlimit", *(f"--{name}={value}" for name, value in limits.items()), "--"]


def _views(folders: Iterable[Path], hidden: Iterable[Path]) -> list[str]:
    """The system's programs and `folders`, read-only, but for whatever of `hidden` lies within them."""
    shown: list[Path] = []
    for path in sorted({*map(Path, _SYSTEM), *(Path("/etc", name) for name in _OF_ETC), *folders}):
        if path.exists() and not any(path.is_relative_to(other) for other in shown):
            shown.append(path)
    words = [word for path in shown for word in ("--ro-bind", str(path), str(path))]
    masked: list[Path] = []
    for secret in sorted({path.resolve() for path in hidden if path.exists()}):
        for path in (path for path in shown if secret.is_relative_to(path.resolve())):
            place = path / secret.relative_to(path.resolve())
            if place != path and not any(place.is_relative_to(other) for other in masked):
                masked.append(place)
                cover = (
                    ["--tmpfs", str(place), "--remount-ro"] if secret.is_dir() else ["--ro-bind", os.devnull]
                )
                words += [*cover, str(place)]
    # bubblewrap would make the folders above these as private as the real ones are.
    above = sorted({parent for path in shown for parent in path.parents[:-1]} - {Path("/tmp")})
    return [word for path in above for word in ("--perms", "755", "--dir", str(path))] + words


def _confined(bwrap: str, changes_user: bool, views: list[str], user: int | None) -> list[str]:
    """Root's processes obey no limit on their number, even in a namespace. So root becomes another user."""
    spaces = ["--unshare-ipc", "--unshare-pid", "--unshare-net", "--unshare-uts", "--unshare-cgroup-try"]
    spaces += ["--cap-drop", "ALL"]
    spaces += ["--cap-add", "CAP_SETUID", "--cap-add", "CAP_SETGID"] if changes_user else ["--unshare-user"]
    writable = [
        word
        for path, size in (("/tmp", DISK_BYTES), ("/dev/shm", _SHARED_MEMORY_BYTES))
        for word in ("--perms", "1777", "--size", str(size), "--tmpfs", path)
    ]
    identity = ["setpriv", f"--reuid={user}", f"--regid={user}", "--clear-groups", "--inh-caps=-all"]
    return [
        *(bwrap, *spaces, "--die-with-parent", "--new-session", "--proc", "/proc", "--dev", "/dev"),
        *(*writable, *views, "--remount-ro", "/dev", "--remount-ro", "/", "--chdir", "/tmp", "--"),
        *(identity if changes_user else []),
    ]


@cache
def _bubblewrap() -> tuple[str, bool]:
    """Its path, and whether it can change the user."""
    if not (bwrap := shutil.which("bwrap")):
        raise NoSandbox(f"Code is run only in a sandbox, and bubblewrap is not installed. {_CURES}")
    for changes_user in (True, False) if not os.geteuid() else (False,):
        command = _confined(bwrap, changes_user, _views((), ()), _SPARE_USERS[0])
        trial = subprocess.run([*command, "prlimit"], capture_output=True, text=True, errors="replace")
        if not trial.returncode:
            return bwrap, changes_user
    raise NoSandbox(f"bubblewrap cannot make a sandbox here ({trial.stderr.strip()[:200]}). {_CURES}")
