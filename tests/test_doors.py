"""HTTP, Python and the command are doors onto one core."""

import inspect
import json
import math
import warnings
from pathlib import Path

import mpmath
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import variates
from tests.support.calls import draws_of, refusal
from tests.support.cases import LAWS
from tests.support.servers import ROOT
from variates.distributions import catalogue
from variates.results import as_data

FILE = ROOT / "tests/data/submissions/write-csv.csv"
SCRIPT = ROOT / "tests/data/homework.Rmd"
GAMMA = {"distribution": "gamma", "params": {"shape": 10, "rate": 4}}
SEEDED = GAMMA | {"n": 30, "seed": 1}
WORDS = "gamma shape=10 rate=4"
# For each operation: its arguments, and the same as a command line.
CALLS = {
    "sample": (SEEDED, f"sample {WORDS} -n 30 --seed 1 --format json"),
    "sample_means": (SEEDED | {"sample_size": 5}, None),
    "simulate": (
        {"code": SCRIPT, "result": "x", "n": 30, "seed": 1, "constants": {"k": 10}, "target": GAMMA},
        f"simulate {SCRIPT} --result x -n 30 --seed 1 constants.k=10 --target '{WORDS}' --format json",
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


def test_a_result_behaves_as_its_draws():
    result = variates.sample("gamma", shape=2, n=50, seed=1)
    draws = draws_of("gamma", {"shape": 2}, n=50)
    assert np.asarray(result).dtype == float
    assert (len(result), result[3], result[-2:].tolist()) == (50, draws[3], draws[-2:].tolist())
    assert (np.mean(result), result.to_pandas().tolist()) == (draws.mean(), draws.tolist())
    assert dict(result)["theory"].mean == result["theory"].mean == 2
    assert result == variates.sample(**result.request) != variates.sample("gamma", shape=2, n=50, seed=2)
    assert variates.grade("gamma", shape=2, draws=result).passed
    assert len(repr(result)) < 200
    assert list(variates.sample("dirichlet", alpha=[1, 2]).to_pandas()) == ["x1", "x2"]
    bare = variates.sample("normal", include=["summary"])
    assert bare
    assert "'include'" in refusal(np.asarray, bare).detail


def test_results_show_themselves():
    result = variates.sample("categorical", probs=[0.5, 0.5], values=["<b>", "$x$"], seed=1)
    assert "&lt;b&gt;" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
    assert "<td>variance</td>" in variates.sample("normal")._repr_html_()
    shown = (result, variates.sample_means("uniform", sample_size=3), variates.integrate("x", (0, 1)))
    for figure in [each.plot() for each in shown] + [variates.sample("normal").plot("qq", theme="dark")]:
        assert isinstance(figure, Figure)
        assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_law_as_an_object():
    law, reference = variates.law("gamma", shape=2, rate=3), stats.gamma(2, scale=1 / 3)
    x = np.array([[0.1, 1], [np.nan, -1]])
    for name in ("pdf", "cdf", "sf", "logpdf", "logcdf", "logsf"):
        assert getattr(law, name)(x) == pytest.approx(getattr(reference, name)(x), rel=1e-12, nan_ok=True)
    assert type(law.quantile(0.3)) is float
    assert (law.mean, law.variance, law.ppf(0.3)) == pytest.approx((2 / 3, 2 / 9, reference.ppf(0.3)))
    assert np.array_equal(law.sample(1000, seed=1), variates.sample("gamma", shape=2, rate=3, n=1000, seed=1))
    assert variates.law("normal", truncate=(0, math.inf)).mean == pytest.approx(math.sqrt(2 / math.pi))
    assert variates.law("t", df=2).variance == math.inf
    assert "0 to 1" in refusal(law.quantile, 1.5).detail


@pytest.mark.parametrize(
    "fields",
    [
        {"distribution": "normal", "truncate": (0, 2)},
        {"distribution": "categorical", "probs": [0.2, 0.8], "values": ["a", "b"]},
        {"distribution": "dirichlet", "alpha": [1, 2]},
    ],
)
def test_a_law_that_has_drawn_before_draws_and_refuses_as_a_new_one(fields):
    used = variates.law(**fields)
    used.sample(50)
    used.sample(60, 1, antithetic=True)
    for n, seed in ((50, 0), (7, 2**128 - 1), (51, 3), (5.0, np.int64(3)), (5, "text")):
        assert np.array_equal(used.sample(n, seed), variates.sample(**fields, n=n, seed=seed))
    assert not np.array_equal(*(np.concatenate([used.sample(50) for _ in range(4)]) for _ in range(2)))
    for n, seed in (
        (0, 1),
        (-1, 1),
        (True, 1),
        (2.5, 1),
        (10**10, 1),
        (5, -1),
        (5, 2**128),
        (5, True),
        (5, ""),
    ):
        assert refusal(used.sample, n, seed).errors == refusal(variates.law(**fields).sample, n, seed).errors


def _log_poisson_tail(mean, k):
    return mpmath.log(mpmath.gammainc(k + 1, 0, mean, regularized=True))


@pytest.mark.parametrize(
    ("name", "params", "function", "x", "exact"),
    [
        ("normal", {}, "logcdf", -40, lambda: mpmath.log(mpmath.ncdf(-40))),
        ("normal", {"sd": 1e-3}, "logsf", 100, lambda: mpmath.log(mpmath.ncdf(-1e5))),
        ("normal", {}, "logcdf", 10, lambda: -mpmath.ncdf(-10)),
        ("exponential", {}, "logsf", 1e6, lambda: -1e6),
        ("gamma", {"shape": 5}, "logcdf", 1e-100, lambda: mpmath.log(mpmath.mpf(1e-100) ** 5 / 120)),
        ("pareto", {"shape": 5, "scale": 1}, "logsf", 1e100, lambda: -500 * mpmath.log(10)),
        ("poisson", {"mean": 3}, "logsf", 500, lambda: _log_poisson_tail(3, 500)),
        ("geometric", {"p": 1e-4}, "logsf", 1e8, None),
        (
            "binomial",
            {"trials": 5000, "p": 0.5},
            "logcdf",
            1,
            lambda: mpmath.log(5001) - 5000 * mpmath.log(2),
        ),
        ("normal", {}, "isf", 1e-100, lambda: stats.norm.isf(1e-100)),
        (
            "poisson",
            {"mean": 3},
            "isf",
            1e-30,
            lambda: next(k for k in range(99) if _log_poisson_tail(3, k) < -30 * math.log(10)),
        ),
        ("uniform", {}, "logsf", 1, lambda: -math.inf),
    ],
)
def test_tails_keep_their_digits(name, params, function, x, exact):
    law = variates.law(name, params)
    expected = float(exact()) if exact else (x + 1 - law.support[0]) * math.log1p(-params["p"])
    assert getattr(law, function)(x) == pytest.approx(expected, rel=1e-10, abs=0)


def test_evaluate_from_a_url(http):
    answer = http.get("/v1/evaluate/custom?pdf=2x&lower=0&upper=1&cdf=0.5,1&logpdf=0.5")
    assert answer.json()["cdf"] + answer.json()["logpdf"] == pytest.approx([0.25, 1, 0], abs=1e-12)
    assert answer.headers["etag"]


def test_size_beside_n_is_warned_of_wherever_it_is_a_parameter():
    with pytest.warns(UserWarning, match="trials=1000, n=10;") as caught:
        assert variates.sample("binomial", n=10, p=0.5, size=1000).theory.mean == 500
    assert Path(caught[0].filename) == Path(__file__)
    for law in LAWS.values():
        parameter = catalogue.parameter_names(law).get("size")
        for name in (law.name, *law.aliases) if parameter else ():
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                rest = {key: value for key, value in law.example.items() if key != parameter.name}
                variates.sample(name, rest, n=2, size=law.example[parameter.name])
            assert [f"{parameter.name}=" in str(each.message) for each in caught] == [True] * (
                parameter.name != "size"
            ), name


@pytest.mark.parametrize(
    ("name", "fields", "hint"),
    [
        ("normal", {"size": 5}, "mean 'n'"),
        ("normal", {"rng": 5}, "mean 'seed'"),
        ("normal", {"random_state": 5}, "mean 'seed'"),
        ("normal", {"seed": np.random.default_rng(1)}, "seed=1"),
        ("normal", {"lower": 0}, "mean 'truncate'"),
        ("truncated_normal", {}, "'normal' with the field 'truncate'"),
        ("truncexpon", {}, "'exponential' with the field 'truncate'"),
        ("mvnormal", {}, "mean 'multivariate_normal'"),
        ("rgamma", {}, "mean 'gamma'"),
        ("poison", {}, "mean 'poisson'"),
    ],
)
def test_hints_know_habits(name, fields, hint):
    assert hint in refusal(variates.sample, name, **fields).detail


def test_nothing_is_suggested_where_nothing_is_near():
    for name, fields in (("dagum", {}), ("banana", {}), ("normal", {"colour": 1})):
        assert "Did you mean" not in refusal(variates.sample, name, **fields).detail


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
    assert b"kolmogorov_smirnov" in run(f"compare {FILE} '{WORDS}'")[1]
