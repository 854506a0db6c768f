import os
import subprocess
import sys

import pytest

import variates
from variates.compiler import Kernel
from variates.compiler.processor import WIDE_VECTORS

_PROGRAM = """
import helper
from numba.core import event
from variates.methods.sampler import Map
from variates.compiler import inline

@inline
def doubled(x):
    return 2.0 * helper_function(x)

helper_function = helper.shifted
function = Map(doubled)
with event.install_recorder("numba:compile") as compiles:
    print(function([1.0])[0], "compiled" if compiles.buffer else "loaded")
"""


def run_with_shift(folder, shift, cache, prelude=""):
    (folder / "helper.py").write_text(
        f"from variates.compiler import inline\n@inline\ndef shifted(x):\n    return x + {shift}\n"
    )
    if not (program := folder / "program.py").exists():  # older numbas go by its date
        program.write_text(_PROGRAM)
    environment = os.environ | {"VARIATES_CACHE_DIR": str(cache)}
    return subprocess.check_output(
        [sys.executable, "-B", "-c", f"{prelude}\nimport program"], cwd=folder, env=environment, text=True
    ).split()


def test_a_kernel_is_compiled_once_and_again_when_a_helper_in_another_file_changes(tmp_path):
    cache = tmp_path / "cache"
    assert run_with_shift(tmp_path, 1.0, cache) == ["4.0", "compiled"]
    assert run_with_shift(tmp_path, 1.0, cache) == ["4.0", "loaded"]
    assert run_with_shift(tmp_path, 2.0, cache) == ["6.0", "compiled"]


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    (tmp_path / "file").touch()
    assert run_with_shift(tmp_path, 1.0, tmp_path / "file" / "cache") == ["4.0", "compiled"]


@pytest.mark.parametrize("damage", ["flipped", "cut"])
def test_a_damaged_entry_is_compiled_once_more_and_then_found(tmp_path, damage):
    cache = tmp_path / "cache"
    run_with_shift(tmp_path, 1.0, cache)
    (file,) = cache.iterdir()
    content = bytearray(file.read_bytes())
    content[len(content) // 3] ^= 1
    file.write_bytes(content if damage == "flipped" else content[:40])
    assert [run_with_shift(tmp_path, 1.0, cache) for _ in range(2)] == [
        ["4.0", "compiled"],
        ["4.0", "loaded"],
    ]


# Permissions do not bind root, which CI runs as.
_READ_ONLY = """
import os, sys
def refuse(event, arguments):
    writing = event == "os.mkdir" or event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if writing and str(arguments[0]).startswith({under!r}):
        raise OSError(30, "Read-only file system")
sys.addaudithook(refuse)
"""


def test_a_cache_that_is_only_readable_is_read(tmp_path):
    run_with_shift(tmp_path, 1.0, cache := tmp_path / "cache")
    assert run_with_shift(tmp_path, 1.0, cache, _READ_ONLY.format(under=str(cache))) == ["4.0", "loaded"]


def test_a_machine_with_nowhere_to_write_compiles_in_memory(tmp_path):
    assert run_with_shift(tmp_path, 1.0, tmp_path / "cache", _READ_ONLY.format(under="")) == [
        "4.0",
        "compiled",
    ]


def test_closures_of_one_function_keep_their_own_code():
    def times(factor):
        return lambda x: factor * x

    assert [Kernel(times(factor))(1.0) for factor in (2.0, 3.0, 2.0)] == [2.0, 3.0, 2.0]


_FIRST_DRAW = """
import sys, variates
variates.sample("gamma", shape=2)
print([name for name in ("loky", "variates.grading", "variates.recipes", "lark") if name in sys.modules])
"""


def test_a_first_draw_imports_only_what_it_needs():
    variates.sample("gamma", shape=2)
    assert subprocess.check_output([sys.executable, "-c", _FIRST_DRAW], text=True).strip() == "[]"


_COMPILE_ALL = """
import sys
from variates import cli, operations
from variates.compiler import Kernel
operations.import_all()
sys.argv = ["variates", "compile"]
try:
    cli.main()
finally:
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("variates")]
    kernels = [value for module in modules for value in vars(module).values() if isinstance(value, Kernel)]
    print([kernel._function.__name__ for kernel in kernels if not kernel.compiled])
"""


def test_the_compile_command_leaves_no_kernel_out():
    left = subprocess.check_output([sys.executable, "-c", _COMPILE_ALL], text=True).splitlines()[-1]
    assert left == ("[]" if WIDE_VECTORS else "['_write']")  # which only wide vectors use


def test_the_compile_command_fails_if_it_cannot_save(run, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("VARIATES_CACHE_DIR", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr("variates.compiler.cache.failures", [])
    monkeypatch.setattr("variates.local.warming.warm_law", lambda law: None)
    monkeypatch.setattr("variates.local.warming.warm_operations", lambda: Kernel(lambda x: x + 1)(1.0))
    code, _, errors = run("compile")
    assert (code, "VARIATES_CACHE_DIR" in errors) == (2, True)
