"""HTTP, Python and the command are doors onto one core."""

import inspect
import json
import math

import numpy as np
import pytest

import variates
from tests.support.servers import ROOT
from variates.results import as_data

FILE = ROOT / "tests/data/submissions/write-csv.csv"
SCRIPT = ROOT / "tests/data/homework.Rmd"
GAMMA = {"distribution": "gamma", "params": {"shape": 10, "rate": 4}}
SEEDED = GAMMA | {"n": 30, "seed": 1}
WORDS = "gamma shape=10 rate=4"
# For each operation: its arguments, and the same as a command line.
MODEL = ROOT / "examples/models/risk.txt"
CALLS = {
    "sample": (SEEDED, f"sample {WORDS} -n 30 --seed 1 --format json"),
    "sample_means": (SEEDED | {"sample_size": 5}, None),
    "simulate": (
        {"code": SCRIPT, "result": "x", "n": 30, "seed": 1, "constants": {"k": 10}, "target": GAMMA},
        f"simulate {SCRIPT} --result x -n 30 --seed 1 constants.k=10 --target '{WORDS}' --format json",
    ),
    "model": (
        {"model": MODEL, "n": 30, "seed": 1, "constants": {"k": 2}, "design": "sobol"},
        f"model {MODEL} -n 30 --seed 1 constants.k=2 --design sobol --format json",
    ),
    "model_bytes": ({"model": "x ~ gamma(2, 1)", "n": 30, "seed": 1, "format": "parquet"}, None),
    "fit": ({"data": [1.5, 2, 4, 9.5], "censored": [0, 0, 0, 1], "candidates": ["weibull"]}, None),
    "fit_file": (
        {"file": FILE, "candidates": ["normal", "gamma(10, location = 0)"]},
        f"fit {FILE} normal 'gamma(10, location = 0)' --format json",
    ),
    "batch": ({"members": [SEEDED, {"distribution": "nope"}]}, None),
    "catalogue": ({}, None),
    "describe": ({"distribution": "t"}, None),
    "evaluate": (GAMMA | {"cdf": [1, 2], "isf": [0]}, f"evaluate {WORDS} cdf=1,2 isf=0 --format json"),
    "integrate": (
        {"function": "-exp(x)", "bounds": [(-math.inf, 0)], "seed": 1},
        "integrate -exp(x) -inf,0 --seed 1 --format json",
    ),
    "estimate": (
        SEEDED | {"function": "x>2"},
        f"estimate {WORDS} --function x>2 -n 30 --seed 1 --format json",
    ),
    "compare": (
        {"a": SEEDED, "b": SEEDED | {"seed": 2}},
        f"compare '{WORDS} n=30 seed=1' '{WORDS} n=30 seed=2' --format json",
    ),
    "grade": (GAMMA | {"draws": [2.5, 1.25, 3.1]}, None),
    "grade_estimate": ({"estimate": 0.51, "of": {"function": "x", "bounds": [(0, 1)], "n": 100}}, None),
    "mark": ({"assignment": {"exercise": [{"name": "c", "answer": 1.5}]}, "files": {"c.txt": b"1.5"}}, None),
    "grade_file": (GAMMA | {"file": FILE}, f"grade {FILE} {WORDS}"),
    "plot": (SEEDED | {"kind": "qq"}, f"plot {WORDS} -n 30 --seed 1 --kind qq format=svg -o -"),
    "plot_file": (GAMMA | {"file": FILE}, f"plot {WORDS} --file {FILE} format=svg -o -"),
    "plot_request": ({"body": {"function": "x", "bounds": [[0, 1]], "seed": 1}}, None),
    "post": ({"path": "/v1/sample", "body": SEEDED | {"include": ["trace", "qq"]}}, None),
    "stream": ({"distribution": "categorical", "probs": [0.5, 0.5], "values": ["a", "bc"], "seed": 1}, None),
    "stream_bytes": (SEEDED | {"format": "npy"}, f"sample {WORDS} -n 30 --seed 1 --format npy"),
}


def comparable(result):
    if inspect.isgenerator(result):
        pieces = list(result)
        return b"".join(pieces) if isinstance(pieces[0], bytes) else np.concatenate(pieces).tolist()
    if isinstance(result, list):
        return [comparable(member) for member in result]
    return as_data(result.model_dump(exclude_unset=True)) if hasattr(result, "model_dump") else result


def test_every_operation_is_tried():
    operations = {
        name for name, _ in inspect.getmembers(variates.Client, inspect.isfunction) if name[0] != "_"
    }
    assert operations - {"send", "close", "distributions"} == set(CALLS)


@pytest.mark.parametrize("name", CALLS)
def test_the_three_doors_agree(name, server, run):
    arguments, line = CALLS[name]
    with variates.Client(server.url) as client:
        local, remote = getattr(variates, name), getattr(client, name)
        assert inspect.signature(local) == inspect.signature(remote)
        assert local.__doc__ == remote.__doc__
        result = comparable(local(**arguments))
        assert result == comparable(remote(**arguments))
    for url in ("", f" --url {server.url}") if line else ():
        code, output, errors = run(line + url)
        assert (code, errors) == (0, "")
        assert (output if isinstance(result, bytes) else json.loads(output)) == result
