"""Runs a script's statements on request. It must work on any Python from 3.8, with or without numpy."""

from __future__ import annotations

import ast
import builtins
import io
import json
import os
import shutil
import sys
import traceback
import types
import warnings
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable

if TYPE_CHECKING:
    from variates.scripts.drivers import variates_draws as draws
    from variates.scripts.drivers import variates_names as names
    from variates.scripts.drivers import variates_values as values
else:  # their names are ones that no script's own module will have
    import variates_draws as draws
    import variates_names as names
    import variates_values as values

_MOST_FIGURES, _LARGEST_FIGURE = 12, 2**20
_MAIN = "<main>"


class Driver:
    def __init__(self, given: Path) -> None:
        self._given, self._work = given / "home", Path.cwd() / "work"
        self._parsed: dict[int, list[ast.stmt]] = {}
        self._globals: dict[str, Any] = {}
        self._before: dict[str, object] = {}
        self._figures: list[bytes] = []
        self._shows = False
        self._last: object = None

    def start(self, file: str, is_quiet: bool) -> dict[str, Any]:
        if is_quiet:
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        shutil.copytree(self._given / "work", self._work)
        for fonts in self._given.glob("*.json"):
            shutil.copyfile(fonts, fonts.name)
        self._file = self._work / file
        sys.argv, sys.path[:1] = [self._file.name], [str(self._file.parent), str(self._work)]
        draws.watch()
        show = lambda *_, **__: self._show()  # noqa: E731 (pyplot sets attributes on it, as on no method)
        draws.after_import("matplotlib.pyplot", lambda pyplot: setattr(pyplot, "show", show))
        change = os.chdir
        os.chdir = lambda path: change(path) if self._is_ours(path) else None
        builtins.display = print  # type: ignore[attr-defined]
        return {}

    def _is_ours(self, path: Any) -> bool:
        return Path(path).is_dir() and self._work in (Path(path).resolve() / "x").parents

    def _show(self) -> None:
        if not (pyplot := sys.modules.get("matplotlib.pyplot")):
            return
        for number in pyplot.get_fignums() if self._shows else ():
            if len(self._figures) < _MOST_FIGURES:
                with suppress(Exception):
                    pyplot.figure(number).savefig(picture := io.BytesIO(), format="png", dpi=80)
                    self._figures.append(picture.getvalue())
        pyplot.close("all")

    def parse(self, text: str, line: int, key: int) -> dict[str, Any]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                statements = names.top_level(ast.parse("\n" * (line - 1) + text, _MAIN))
                described = [names.described(statement) for statement in statements]
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            message = f"{type(error).__name__}: {getattr(error, 'msg', error)}"
            return {
                "failure": {"kind": "syntax", "message": message, "line": getattr(error, "lineno", 0) or line}
            }
        self._parsed[key] = statements
        return {"statements": described}

    def reset(self, seed: int, given: dict[str, Any], shows: bool) -> dict[str, Any]:
        self._shows = False
        self._show()
        for name, module in list(sys.modules.items()):
            if str(vars(module).get("__file__") if module else "").startswith(str(self._work)):
                del sys.modules[name]
        module = sys.modules["__main__"] = types.ModuleType("__main__")
        self._globals, self._shows, self._before = vars(module), shows, {}
        self._globals.update(values.given(given), __file__=str(self._file))
        sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
        os.chdir(self._file.parent)
        draws.forget()
        draws.start_stream(seed)
        return {}

    def _attempt(self, job: Callable[[], object]) -> dict[str, Any] | None:
        try:
            job()
        except BaseException as error:
            frames = traceback.extract_tb(error.__traceback__)
            kinds = {
                ModuleNotFoundError: "package",
                OSError: "file",
                MemoryError: "memory",
                SystemExit: "exit",
            }
            kind = next((word for family, word in kinds.items() if isinstance(error, family)), "error")
            return {
                "kind": kind,
                "message": traceback.format_exception_only(type(error), error)[-1],
                "line": next((frame.lineno for frame in reversed(frames) if frame.filename == _MAIN), 0),
                "name": str(getattr(error, "name", "")).partition(".")[0][:200] if kind == "package" else "",
                "is_soft": isinstance(error, SystemExit) and not error.code,
            }
        return None

    def run(
        self, key: int, place: int, ends_cell: bool, seed: int | None = None, **chance: Any
    ) -> dict[str, Any]:
        if key not in self._parsed:
            return {"unknown": ["text"]}
        statement = self._parsed[key][place]

        def execute() -> None:
            self._last = None
            if isinstance(statement, ast.Expr):
                self._last = eval(
                    compile(ast.Expression(statement.value), _MAIN, "eval", 0, True), self._globals
                )
            else:
                exec(compile(ast.Module([statement], []), _MAIN, "exec", 0, True), self._globals)
            if ends_cell and self._shows and self._last is not None:
                print(repr(self._last))

        draws.tamper(chance["salt"], chance["shifted"], chance["is_nudged"])
        if seed:
            draws.start_stream(seed)
        reply = {"failure": self._attempt(execute), **draws.tally()}
        if ends_cell:
            self._show()
        if self._shows:
            now = {name: values.fingerprint(value) for name, value in list(self._globals.items())}
            reply["changed"] = [str(name)[:200] for name in now if now[name] != self._before.get(name)]
            self._before = now
        return reply

    def evaluate(
        self, text: str, given: dict[str, Any], seeds: list[int], is_variable: bool, **chance: Any
    ) -> dict[str, Any]:
        try:
            code = compile(text.strip(), "<call>", "eval", 0, True)
        except SyntaxError as error:
            return {"failure": {"kind": "syntax", "message": str(error)}}
        known = {*self._globals, *given, *(() if is_variable and text.isidentifier() else dir(builtins))}
        if unknown := [name for name in names.read_by(code) if name not in known]:
            return {"unknown": unknown}
        found = []

        def repeat() -> None:
            for seed in seeds:
                draws.start_stream(seed, salted=bool(chance["salt"]))
                found.append(values.described(eval(code, {**self._globals, **values.given(given)})))
                self._show()

        draws.tamper(chance["salt"], chance["shifted"], chance["is_nudged"])
        return {"failure": self._attempt(repeat), "values": found, **draws.tally()}

    def figures(self) -> dict[str, Any]:
        self._show()
        self._shows = False
        saved = [
            path.read_bytes()
            for path in sorted(self._work.rglob("*.png"))[: 10 * _MOST_FIGURES]
            if path.is_file() and not (self._given / path.relative_to(self._work.parent)).exists()
        ]
        pictures = [
            p for p in self._figures + saved if p.startswith(b"\x89PNG") and len(p) <= _LARGEST_FIGURE
        ]
        return {"figures": [picture.hex() for picture in pictures[:_MOST_FIGURES]]}

    def leavings(self) -> dict[str, Any]:
        shapes = {name: values.shape_of(value) for name, value in self._globals.items() if name[:1] != "_"}
        variables = [{"name": name, "shape": shapes[name]} for name in sorted(shapes) if shapes[name]]
        return {"values": [values.described(self._last)], "variables": variables}


def main() -> None:
    driver, marker, process = Driver(Path(sys.argv[1])), sys.argv[2], os.getpid()
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # so that input() ends at once
    ours = sys.modules["__main__"]  # held, since the script's module takes its place
    for line in requests:
        request = json.loads(line)
        reply = getattr(driver, request.pop("do"))(**request)
        if os.getpid() != process:  # the script has forked
            os._exit(0)
        replies.write(f"{marker}{json.dumps(reply)}\n".encode())
        replies.flush()
    del ours


if __name__ == "__main__":
    main()
