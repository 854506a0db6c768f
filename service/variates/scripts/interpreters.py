"""Finding R and Python, and the folders that each needs in order to run."""

import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from variates.errors import InvalidRequest, quoted
from variates.runtime import work

Language: TypeAlias = Literal["r", "python"]
NAMES: dict[Language, str] = {"r": "R", "python": "Python"}
_PARTS_OF_A_PREFIX = ("bin", "lib", "lib64", "share", "etc", "fonts", "pyvenv.cfg")
_PROBE_SECONDS = 120
# Each prints lines of "KIND path".
_PROBES: dict[Language, tuple[str, str]] = {
    "r": ("-e", r'cat(sep = "\n", "", paste("folder", R.home()), paste("library", .libPaths()))'),
    "python": (
        "-c",
        """
import site, sys
print("\\nprefix", sys.prefix)
print("prefix", sys.base_prefix)
print("executable", sys.executable)
for folder in site.getsitepackages():
    print("folder", folder)
if site.ENABLE_USER_SITE:
    print("library", site.getusersitepackages())
import matplotlib.font_manager
print("fonts", matplotlib.get_cachedir())
""",
    ),
}


class CannotRun(InvalidRequest):
    """This machine lacks something that a script needs. That is never the script's fault."""

    code = "cannot_run_code"


class Interpreter(NamedTuple):
    language: Language
    executable: str
    folders: tuple[Path, ...]
    environment: dict[str, str]
    font_lists: tuple[Path, ...] = ()  # matplotlib's, which would take seconds to make in every new home


def interpreter_of(language: Language) -> Interpreter:
    settings = work.limits()
    name = settings.rscript if language == "r" else settings.python or sys.executable
    if not (executable := shutil.which(name)):
        setting = "VARIATES_RSCRIPT" if language == "r" else "--python or VARIATES_PYTHON"
        raise CannotRun(
            f"{NAMES[language]} was not found as {quoted(name)}. Install it, or name it with {setting}."
        )
    return _probed(language, str(Path(executable).absolute()))


@cache
def _probed(language: Language, executable: str) -> Interpreter:
    with tempfile.TemporaryDirectory() as empty:  # the current folder may hold a student's .Rprofile
        try:
            command = [executable, *_PROBES[language]]
            printed = subprocess.run(command, cwd=empty, capture_output=True, timeout=_PROBE_SECONDS).stdout
        except (OSError, subprocess.TimeoutExpired):
            printed = b""
    lines = [line.partition(" ") for line in os.fsdecode(printed).splitlines()]

    def told(wanted: str) -> list[Path]:
        return [Path(path) for kind, _, path in lines if kind == wanted and Path(path).exists()]

    if not told("folder") and not told("prefix"):
        raise CannotRun(f"{quoted(executable, 200)} does not start as {NAMES[language]}. Mend its install.")
    real = next(iter(told("executable")), Path(executable))  # the name may have been a version manager's shim
    prefixes = [*told("prefix"), *(hop.parent.parent for hop in _links_from(real))]
    parts = [prefix / part for prefix in prefixes for part in _PARTS_OF_A_PREFIX if _is_an_install(prefix)]
    folders = [path for path in (*parts, real, *told("folder"), *told("library")) if path.exists()]
    search_path = {"R_LIBS" if language == "r" else "PYTHONPATH": os.pathsep.join(map(str, told("library")))}
    fonts = [file for folder in told("fonts") for file in folder.glob("fontlist-*.json")]
    return Interpreter(language, str(real), tuple(dict.fromkeys(folders)), search_path, tuple(fonts))


def _is_an_install(prefix: Path) -> bool:
    """A link in ~/bin or /bin must not bring along whatever stands beside that folder."""
    return prefix not in (Path(prefix.anchor), Path.home(), Path.home() / ".local")


def _links_from(path: Path) -> list[Path]:
    hops = [path]
    while hops[-1].is_symlink():
        hops.append(Path(os.path.normpath(hops[-1].parent / hops[-1].readlink())))
    return [*hops, path.resolve()]
