import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.support.calls import draws_of
from tests.support.servers import ROOT, free_port

GAMMA = ["gamma", "shape=10", "rate=4"]
SAMPLE = ["sample", *GAMMA, "-n", "7500", "--seed", "1"]
FILE = str(ROOT / "tests/data/submissions/console.txt")


def test_a_table_of_sample_against_theory(run):
    code, output, errors = run(*SAMPLE)
    assert (code, errors) == (0, "")
    assert re.search(rb"\nmean +2\.51\d+ +2\.5 ", output)
    assert b"\x1b" not in output
    assert b"variance of x2" in run("sample", "dirichlet", "alpha=1,2")[1]


@pytest.mark.parametrize(
    "words",
    [
        *([*SAMPLE, "--format", name] for name in ("table", "json", "csv", "ndjson", "npy")),
        ["list"],
        ["list", "gamma"],
        ["grade", FILE, *GAMMA],
    ],
    ids=lambda words: words[-1],
)
def test_a_server_gives_what_this_process_does(run, server, words):
    local = run(*words)
    assert (local[0], local[2]) == (0, "")
    assert run(*words, "--url", server.url) == local


def test_files_and_figures(run):
    assert run(*SAMPLE, "-o", "draws.npy", "--plot", "figure.png") == (0, b"", "")
    assert np.array_equal(np.load("draws.npy"), draws_of("gamma", {"shape": 10, "rate": 4}, n=7500))
    assert Path("figure.png").read_bytes().startswith(b"\x89PNG")
    kept = Path("draws.npy").read_bytes()
    assert (
        run("sample", "custom", "pdf=x^-1.0195", "lower=1", "-n", "1e8", "--seed", "1", "-o", "draws.npy")[0]
        == 2
    )
    assert (Path("draws.npy").read_bytes(), len(list(Path().iterdir()))) == (kept, 2)


def test_exit_codes(run):
    assert run("grade", FILE, "gamma", "shape=10", "scale=4")[0] == 1
    for words in (
        ["sample", "gama"],
        ["sample", "gamma", "10"],
        ["grade", "missing.csv", *GAMMA],
        [*SAMPLE, "-o", "no/such/folder.csv"],
    ):
        code, output, errors = run(*words)
        assert (code, output, errors[:10]) == (2, b"", "variates: ")
    assert run(*SAMPLE, "--url", f"http://127.0.0.1:{free_port()}")[0] == 3


def test_a_platform_always_gets_results(run):
    assert json.loads(run("grade", FILE, *GAMMA, "--format", "gradescope", "--points", "5")[1])["score"] == 5
    code, output, _ = run("grade", "missing.csv", *GAMMA, "--format", "prairielearn")
    assert (code, json.loads(output)["gradable"]) == (0, False)
    assert (
        b"likely mistake: The draws fit scale = 0.25"
        in run("grade", FILE, "gamma", "shape=10", "scale=4", "--format", "table")[1]
    )


def test_progress_shows_on_a_terminal_while_the_pipe_gets_clean_data():
    terminal, screen = os.openpty()
    command = [sys.executable, "-m", "variates", "sample", "uniform", "-n", "200000", "--format", "csv"]
    output = subprocess.check_output(command, stderr=screen, env=os.environ | {"TERM": "xterm"})
    assert b"Drawing" in os.read(terminal, 4096)
    assert np.loadtxt(io.BytesIO(output), skiprows=1).size == 200_000
    os.close(terminal)
    os.close(screen)


def test_the_command_shows_draws_and_tables(run):
    assert (
        " ".join(f"{x:.7g}" for x in draws_of("normal", n=5)).encode()
        in run("sample normal -n 5 --seed 1")[1]
    )
    assert "write mean=5" in run("sample normal --mean 5")[2]
    assert "--seed?" in run("sample normal --sed 5")[2]
    assert b"0.97724986805182" in run("evaluate normal cdf=2")[1]
    assert b"by quadrature: 0.25" in run("integrate x1*x2 0,1 0 1")[1]
    assert b"by quadrature: 0.3333" in run("integrate 1 0,1 0,choose(2,2)*x^2")[1]
    assert b"read as: (1/x)*(x + 1)" in run("integrate 1/x(x+1) 1,2")[1]
    assert b"95% interval" in run("estimate normal --function x>2")[1]
    assert b"variance reduction" in run("estimate normal --function x>2 --technique stratified")[1]
    assert b"kolmogorov_smirnov" in run(f"compare {FILE} '{' '.join(GAMMA)}'")[1]


@pytest.mark.parametrize("words", [["list"], ["list", "gamma"], ["sample", "gämma→"]])
def test_a_pipe_gets_utf_8_under_any_code_page(words):
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([sys.executable, "-m", "variates", *words], env=environment, capture_output=True)
    text = (done.stdout + done.stderr).decode("utf-8")
    assert (text.isascii(), "Traceback" in text) == (False, False)
