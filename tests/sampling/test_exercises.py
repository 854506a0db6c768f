"""The course exercises, each as one request."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.support.calls import call, codes, draws_of, report

approx = pytest.approx
DEFAULTS = ["draws", "summary", "theory", "comparison", "fit"]


def agreeing(name, params=None, n=7500, also=(), **fields):
    """A report whose sample agrees with its theory."""
    result = report(name, params, n=n, include=[*DEFAULTS, *also], **fields)
    assert all(abs(gap["z"]) < 4 for gap in result["comparison"].values() if gap)
    assert result["fit"]["p_value"] > 1e-4
    return result


def mean_and_variance(result):
    return result["theory"]["mean"], result["theory"]["variance"]


def test_gamma_by_sums_of_exponentials():
    result = agreeing("gamma", {"shape": 10, "rate": 4}, method="sum_of_exponentials", also=["histogram"])
    assert mean_and_variance(result) == (2.5, 0.625)
    assert result["method"]["uniforms_used"] == 75_000
    edges = np.array(result["histogram"]["edges"])
    assert result["histogram"]["theory_density"] == approx(
        stats.gamma.pdf((edges[1:] + edges[:-1]) / 2, 10, scale=0.25), abs=0.003
    )
    assert result["histogram"]["density"] == approx(result["histogram"]["theory_density"], abs=0.08)


def test_cauchy_by_inversion():
    result = agreeing("cauchy", method="inverse")
    assert mean_and_variance(result) == (None, None)
    assert "mean, variance" in result["notes"][0]["message"]
    assert [result["theory"][key] for key in ("q1", "median", "q3")] == approx([-1, 0, 1])


@pytest.mark.parametrize(
    ("name", "params", "fields", "constant", "acceptance", "mean"),
    [
        ("normal", {}, {}, 1.520346901, 0.657744623, 0),
        ("beta", {"a": 3, "b": 9}, {}, 3.321888768, 1 / 3.321888768, 0.25),
        ("beta", {"a": 2, "b": 2}, {}, 1.5, 1 / 1.5, 0.5),
        ("beta", {"a": 2, "b": 2}, {"constant": 6}, 6, 1 / 6, 0.5),
        ("custom", {"pdf": "6x(1-x)", "lower": 0, "upper": 1}, {}, 1.5, 2 / 3, 0.5),
        ("custom", {"pdf": "2x", "lower": 0, "upper": 1}, {}, 2, 0.5, 2 / 3),
        (
            "custom",
            {"pdf": "exp(-x^2/2)"},
            {"proposal": {"distribution": "cauchy"}},
            1.520346901 * math.sqrt(2 * math.pi),
            0.657744623,
            0,
        ),
    ],
)
def test_rejection(name, params, fields, constant, acceptance, mean):
    result = agreeing(name, params, 10_000, ["trace"], method="rejection", **fields)
    rejection = result["method"]["rejection"]
    assert (rejection["constant"], rejection["expected_acceptance_rate"]) == approx(
        (constant, acceptance), rel=1e-9
    )
    assert rejection["acceptance_rate"] == approx(acceptance, rel=0.04)
    assert result["method"]["uniforms_used"] == 2 * rejection["proposals"]
    assert result["theory"]["mean"] == approx(mean, abs=1e-11)
    proposals = [proposal for entry in result["trace"] for proposal in entry["proposals"]]
    assert len(proposals) > 20
    assert all(proposal["accepted"] == (proposal["u"] <= proposal["ratio"]) for proposal in proposals)


@pytest.mark.parametrize(
    ("name", "params", "method", "moments", "masses"),
    [
        (
            "geometric",
            {"p": 0.83},
            "bernoulli_trials",
            (1.204819277, 0.246770213),
            [0, 0.83, 0.1411, 0.023987],
        ),
        (
            "binomial",
            {"trials": 200, "p": 0.11},
            "sum_of_bernoullis",
            (22, 19.58),
            [7.55094538e-11, 1.86652583e-9, 2.29540732e-8, 1.87243339e-7],
        ),
        (
            "poisson",
            {"mean": 2.1},
            "exponential_arrivals",
            (2.1, 2.1),
            [0.12245643, 0.2571585, 0.27001642, 0.1890115],
        ),
    ],
)
def test_frequencies(name, params, method, moments, masses):
    result = agreeing(name, params, method=method, at=[0, 1, 2, 3])
    assert mean_and_variance(result) == approx(moments, rel=1e-8)
    assert [row["expected"] for row in result["frequencies"]] == approx(masses, rel=1e-7, abs=0)
    assert [row["observed"] for row in result["frequencies"]] == [
        result["draws"].count(k) / 7500 for k in range(4)
    ]


def test_beta_by_a_ratio_of_gammas():
    assert mean_and_variance(agreeing("beta", {"a": 2, "b": 2}, 10_000, method="gamma_ratio")) == approx(
        (0.5, 0.05)
    )


@pytest.mark.parametrize(
    ("method", "exact"), [("hastings", False), ("sum_of_twelve", False), ("box_muller", True)]
)
def test_approximate_normals_say_so(method, exact):
    result = agreeing("normal", n=10_000, method=method)
    assert result["method"]["exact"] is exact
    assert ("approximate_method" in codes(result["notes"])) is not exact


def test_laplace_with_quartiles_and_qq():
    result = agreeing("laplace", n=1000, method="signed_exponential", also=["qq"])
    assert (
        *mean_and_variance(result),
        result["theory"]["excess_kurtosis"],
        result["theory"]["q3"],
    ) == approx((0, 2, 3, math.log(2)))
    assert np.corrcoef(result["qq"]["sample"], result["qq"]["theory"])[0, 1] > 0.98


def test_a_bound_is_found():
    result = agreeing("custom", {"pdf": "x", "lower": 0, "upper": "solve"}, method="inverse")
    assert (result["request"]["params"]["upper"], result["theory"]["mean"]) == approx(
        (math.sqrt(2), 0.942809042), rel=1e-9
    )


def test_an_unnormalised_density_reports_its_mass():
    assert agreeing("custom", {"pdf": "exp(-x^2/2)"})["theory"]["mass"] == approx(
        math.sqrt(2 * math.pi), rel=1e-12
    )


@pytest.mark.parametrize("params", [{"quantile": "-log(1-u)/2"}, {"cdf": "1-exp(-2x)", "lower": 0}])
def test_typed_exponentials_give_the_same_draws(params):
    named = agreeing("exponential", {"rate": 2}, 10_000, method="inverse")
    assert named["theory"]["mean"] == 0.5
    assert agreeing("custom", params, 10_000)["draws"] == approx(named["draws"], rel=1e-9)


@pytest.mark.parametrize("technique", ["plain", "antithetic", "sobol"])
@pytest.mark.parametrize(
    ("function", "bounds", "value"),
    [("exp(exp(x))", [[0, 1]], 6.316563839), ("exp((x1+x2)^2)", [[0, 1], [0, 1]], 4.899158851)],
)
def test_integrals(function, bounds, value, technique):
    result = call("integrate", function=function, bounds=bounds, technique=technique, seed=1)
    assert result["reference"] == approx(value, abs=1e-9)
    assert abs(result["estimate"] - value) < 4 * result["standard_error"] < 0.3


def test_a_normal_tail_probability():
    result = call("estimate", distribution="normal", function="x > 2", n=100_000, seed=1)
    assert result["reference"] == approx(0.022750132, abs=1e-9)
    assert abs(result["estimate"] - 0.022750132) < 4 * result["standard_error"] < 0.002


def test_means_of_exponentials():
    result = call("sample-means", distribution="exponential", sample_size=30, n=5001, seed=1)
    assert (result["theory"]["mean"], result["theory"]["sd"]) == approx((1, 1 / math.sqrt(30)))
    assert result["draws"] == approx(
        draws_of("exponential", n=30 * 5001).reshape(-1, 30).mean(axis=1), rel=1e-14
    )


def test_qq_of_two_exponential_samples():
    a, b = (
        {"distribution": "exponential", "params": {"rate": 2}, "n": 7500, "seed": seed} for seed in (1, 2)
    )
    result = call("compare", a=a, b=b)
    assert result["qq"]["a"][:140] == approx(result["qq"]["b"][:140], abs=0.1)
    assert result["fit"]["p_value"] > 1e-4
