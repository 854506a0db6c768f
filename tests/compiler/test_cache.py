import os
import subprocess
import sys

_PROGRAM = """
import helper
from variates.methods.sampler import Map
from variates.compiler import inline

@inline
def doubled(x):
    return 2.0 * helper_function(x)

helper_function = helper.shifted
function = Map(doubled)
print(function([1.0])[0], sum(function.kernel.compiled.stats.cache_hits.values()))
"""


def run_with_shift(folder, shift, cache):
    (folder / "helper.py").write_text(
        f"from variates.compiler import inline\n@inline\ndef shifted(x):\n    return x + {shift}\n"
    )
    (folder / "program.py").write_text(_PROGRAM)
    environment = os.environ | {"VARIATES_CACHE_DIR": str(cache)}
    return subprocess.check_output(
        [sys.executable, "-B", "program.py"], cwd=folder, env=environment, text=True
    ).split()


def test_a_kernel_is_compiled_once_and_again_when_a_helper_in_another_file_changes(tmp_path):
    cache = tmp_path / "cache"
    assert run_with_shift(tmp_path, 1.0, cache) == ["4.0", "0"]
    assert run_with_shift(tmp_path, 1.0, cache) == ["4.0", "1"]
    assert run_with_shift(tmp_path, 2.0, cache) == ["6.0", "0"]


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    (tmp_path / "file").touch()
    assert run_with_shift(tmp_path, 1.0, tmp_path / "file" / "cache") == ["4.0", "0"]
