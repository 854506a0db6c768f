import math

import numpy as np
import pytest
from scipy import stats

from tests.support.calls import call, codes, draws_of, refusal

approx = pytest.approx


def integral(function, bounds, **fields):
    return call("integrate", function=function, bounds=bounds, **{"seed": 1} | fields)


@pytest.mark.parametrize("technique", ["plain", "antithetic", "sobol"])
def test_intervals_cover_the_truth_95_times_in_100(technique):
    intervals = [
        integral("exp((x1+x2)^2)", [[0, 1]] * 2, technique=technique, n=1024, seed=seed)["interval"]
        for seed in range(1000)
    ]
    assert 930 <= sum(low <= 4.899158851 <= high for low, high in intervals) <= 970


@pytest.mark.parametrize("technique", ["plain", "antithetic", "sobol"])
def test_a_constant_has_no_error(technique):
    result = integral("1", [[-8.366600265340756, 8.366600265340756]] * 4, technique=technique)
    assert (result["estimate"], result["reference"]) == approx((78400, 78400), rel=1e-13)
    assert result["standard_error"] == 0


@pytest.mark.parametrize(
    ("function", "bounds"), [("1/x^2", [[0, 1]]), ("1/x", [[-1, 2]]), ("1/(1+x)", [[0, "inf"]])]
)
def test_a_divergent_integral_has_no_reference(function, bounds):
    result = integral(function, bounds)
    assert result["reference"] is None
    assert "appears to diverge" in result["notes"][0]["message"]


@pytest.mark.parametrize(
    ("function", "bounds", "value"),
    [
        ("exp(-x^2)", [[None, None]], math.sqrt(math.pi)),
        ("x*exp(-x)", [[0, "inf"]], 1),
        ("exp(x)", [["-inf", 1]], math.e),
        ("sin(x)", [[0, "3pi/2"]], 1),
        ("exp(-x1^2-x2)", [[None, None], [0, None]], math.sqrt(math.pi)),
        ("x*y*z", [[0, 1], [0, 2], [0, 3]], 4.5),
    ],
)
def test_bounds_of_every_kind(function, bounds, value):
    result = integral(function, bounds, technique="sobol")
    assert result["reference"] == approx(value, rel=1e-8)
    assert abs(result["estimate"] - value) < 5 * result["standard_error"] < 0.05
    assert result["convergence"][-1]["estimate"] == result["estimate"]
    assert call("integrate", **result["request"]) == result


def test_thirty_two_dimensions_and_no_more():
    result = integral("+".join(f"x{i}" for i in range(1, 33)), [[0, 1]] * 32, technique="sobol")
    assert result["estimate"] == approx(16, abs=0.01)
    assert refusal(integral, "x1", [[0, 1]] * 33).errors[0]["field"] == "bounds"


def test_plain_monte_carlo_takes_the_uniforms_in_order():
    u = draws_of("uniform", n=200, generator="r").reshape(100, 2)
    result = integral("x1*exp(x2)", [[0, 2], [0, 1]], n=100, generator="r")
    values = 2 * (2 * u[:, 0]) * np.exp(u[:, 1])
    assert (result["estimate"], result["standard_error"]) == approx((values.mean(), values.std(ddof=1) / 10))


def test_an_interval_that_cannot_be_trusted_says_so():
    assert "infinite_variance" in codes(integral("1/sqrt(x)", [[0, 1]])["notes"])
    assert "estimate_unreliable" in codes(integral("exp(-(x-1e6)^2)", [[0, None]])["notes"])
    assert refusal(integral, "sqrt(x)", [[-1, 1]]).code == "undefined_function"


@pytest.mark.parametrize(
    ("name", "params", "function", "value"),
    [
        ("gamma", {"shape": 3}, "x^2", 12),
        ("poisson", {"mean": 4}, "x == 2", 8 * math.exp(-4)),
        ("poisson", {"mean": 4}, "x - 5", -1),
        ("categorical", {"probs": [0.5, 0.5], "values": [-0.5, 2]}, "x^3", 3.9375),
        ("custom", {"quantile": "u^2"}, "sqrt(x)", 0.5),
        ("exponential", {}, "log(x)", -0.5772156649015329),
        ("beta", {"a": 0.5, "b": 0.5}, "x", 0.5),
    ],
)
def test_expectations(name, params, function, value):
    result = call("estimate", distribution=name, params=params, function=function, seed=1)
    assert result["reference"] == approx(value, rel=1e-8)
    assert abs(result["estimate"] - value) < 4 * result["standard_error"]


def test_a_rare_event_that_never_came_still_has_an_interval():
    result = call("estimate", distribution="normal", function="x > 6", seed=1)
    assert result["estimate"] == 0
    assert result["interval"][1] > result["reference"] == approx(stats.norm.sf(6), rel=1e-9)


def test_the_cauchy_has_neither_an_expectation_nor_a_central_limit():
    assert "diverges" in codes(call("estimate", distribution="cauchy", function="x", seed=1)["notes"])
    means = call("sample-means", distribution="cauchy", sample_size=5, seed=1)
    assert (means["theory"], codes(means["notes"])) == (None, ["no_normal_limit"])


def test_comparing_two_samples():
    rng = np.random.default_rng(1)
    a, b = rng.normal(size=300), rng.normal(0.5, size=200)
    result = call("compare", a={"draws": a.tolist()}, b={"draws": b.tolist()})
    assert result["fit"]["p_value"] == stats.ks_2samp(a, b).pvalue < 0.01
    assert result["summary"]["b"]["mean"] == approx(b.mean())
    heads = {"distribution": "bernoulli", "params": {"p": 0.5}, "n": 400, "seed": 1}
    counted = call("compare", a=heads, b={"draws": [0] * 30 + [1] * 70})
    ones = 400 * counted["summary"]["a"]["mean"]
    assert counted["fit"]["p_value"] == approx(
        stats.chi2_contingency([[400 - ones, ones], [30, 70]], correction=False).pvalue
    )
    assert "shared_uniforms" in codes(call("compare", a=heads, b=heads)["notes"])


def test_the_reference_of_a_law_far_from_zero():
    far = {"distribution": "gamma", "params": {"shape": 0.5, "location": 1e7}}
    assert call("estimate", **far, function="x", seed=1)["reference"] - 1e7 == approx(0.5, abs=1e-5)
    far = {"distribution": "normal", "params": {"mean": 1e6}}
    assert call("estimate", **far, function="x", seed=1)["reference"] == approx(1e6, abs=1e-5)
