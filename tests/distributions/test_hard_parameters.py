"""Inputs that have broken other samplers."""

import json

import numpy as np
import pytest
from scipy import stats

from tests.support.calls import call, draws_of, job_of, refusal, report
from tests.support.cases import LAWS
from variates.sampling.method_choice import usable_samplers

approx = pytest.approx


def test_a_tiny_gamma_shape_underflows_with_a_note_and_still_fits():
    result = report("gamma", {"shape": 0.001}, n=100_000)
    assert "47.5%" in next(note["message"] for note in result["notes"] if note["code"] == "underflow")
    assert result["fit"]["p_value"] > 1e-4
    assert np.mean(np.array(result["draws"]) < 1e-100) == approx(0.7948, abs=0.006)


def test_a_beta_of_tiny_shapes_keeps_its_middle():
    result = report("beta", {"a": 0.01, "b": 0.01}, n=400_000)
    draws = np.array(result["draws"])
    assert np.mean((draws > 0.4) & (draws < 0.6)) == approx(0.0040, abs=0.0005)
    assert result["theory"]["variance"] == approx(0.24510, abs=5e-6)
    assert result["summary"]["variance"] == approx(0.24510, abs=3e-4)
    assert result["fit"]["p_value"] > 1e-4


def test_a_dirichlet_of_tiny_alphas_gives_rows_that_sum_to_one():
    rows = draws_of("dirichlet", {"alpha": [1e-4] * 4}, n=100_000)
    assert rows.sum(axis=1) == approx(1, abs=1e-14)
    assert rows.mean(axis=0) == approx(0.25, abs=0.007)


@pytest.mark.parametrize("method", ["auto", *LAWS["poisson"].methods])
def test_a_poisson_mean_past_the_underflow_of_exp(method):
    if method == "product_of_uniforms":
        assert "'ptrs'" in refusal(report, "poisson", {"mean": 604800}, method=method).detail
        return
    comparison = report(
        "poisson", {"mean": 604800}, method=method, n=60 if "arrivals" in method else 100_000
    )["comparison"]
    assert abs(comparison["mean"]["z"]) < 4.5
    assert abs(comparison["variance"]["z"]) < 4.5


def test_a_huge_poisson_mean_is_right_or_refused():
    assert report("poisson", {"mean": 1e15}, n=200_000)["summary"]["variance"] / 1e15 == approx(1, abs=0.015)
    assert "1e15" in refusal(report, "poisson", {"mean": 1e16}).detail


@pytest.mark.parametrize("method", ["auto", "sum_of_bernoullis"])
def test_a_binomial_with_p_near_one(method):
    summary = report("binomial", {"trials": 1000, "p": 0.999000999000999}, method=method, n=20_000)["summary"]
    assert summary["mean"] == approx(999.001, abs=0.035)
    assert 0 <= summary["min"] <= summary["max"] <= 1000


@pytest.mark.parametrize(
    ("name", "params", "value"),
    [
        ("bernoulli", {"p": 0}, 0), ("bernoulli", {"p": 1}, 1), ("binomial", {"trials": 0, "p": 0.3}, 0),
        ("binomial", {"trials": 9, "p": 1}, 9), ("geometric", {"p": 1}, 1), ("poisson", {"mean": 0}, 0),
        ("negative_binomial", {"successes": 3, "p": 1}, 0), ("discrete_uniform", {"lower": 4, "upper": 4}, 4),
    ],
)  # fmt: skip
def test_a_constant_law(name, params, value):
    for method in usable_samplers(job_of(name, params).law):
        result = report(
            name, params, method=method, include=["draws", "summary", "theory", "fit", "histogram", "qq"]
        )
        assert set(result["draws"]) == {value}
        assert (
            result["theory"]["variance"],
            result["theory"]["skewness"],
            result["summary"]["skewness"],
        ) == (0, None, None)


def test_draws_past_the_integers_are_refused():
    assert "int64" in refusal(report, "geometric", {"p": 1e-20}).detail
    assert refusal(report, "zipf", {"exponent": 1 + 1e-13}).errors[0]["field"] == "params.exponent"
    assert set(draws_of("zipf", {"exponent": 10000}, n=10_000)) == {1}


@pytest.mark.parametrize(
    ("lower", "mean", "kurtosis"), [(10, 10.098068375, 5.33972), (100, 100.009998001, 5.99521)]
)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_normal_truncated_far_out(lower, mean, kurtosis, sign):
    low, high = sorted([sign * lower, sign * (lower + 1)])
    result = report("normal", truncate={"lower": low, "upper": high}, n=50_000)
    assert low <= result["summary"]["min"] <= result["summary"]["max"] <= high
    assert result["theory"]["mean"] == approx(sign * mean, abs=1e-9)
    assert result["theory"]["excess_kurtosis"] == approx(kurtosis, abs=1e-5)
    assert stats.kstest(result["draws"], stats.truncnorm(low, high).cdf).pvalue > 1e-4


def test_an_inverse_gaussian_of_huge_mean():
    result = report("inverse_gaussian", {"mean": 1e20, "shape": 1}, n=100_000)
    assert result["summary"]["min"] > 0
    assert result["theory"]["median"] == approx(2.1981, abs=5e-5)
    assert abs(result["comparison"]["median"]["z"]) < 4


def test_a_noncentral_chi_square_below_one_degree():
    result = report("noncentral_chi_square", {"df": 0.5, "noncentrality": 2}, n=200_000)
    assert (result["theory"]["mean"], result["theory"]["variance"]) == (2.5, 9)
    assert (result["summary"]["mean"], result["summary"]["variance"]) == approx((2.5, 9), rel=0.03)


def test_probabilities_must_sum_to_one_but_for_rounding():
    assert "0.8" in refusal(report, "multinomial", {"trials": 5, "probs": [0.6, 0.2]}).detail
    assert set(draws_of("multinomial", {"trials": 5, "probs": [0.333333] * 3}).sum(axis=1)) == {5}


def test_a_covariance_may_be_singular_but_not_indefinite():
    assert "semi-definite" in refusal(report, "mvn", {"mean": [0, 0], "covariance": [[1, 2], [2, 1]]}).detail
    rows = draws_of("mvn", {"mean": [0, 0], "covariance": [[1, 1], [1, 1]]})
    assert np.array_equal(rows[:, 0], rows[:, 1])
    assert rows.std() > 0.5


def test_a_t_without_moments():
    theory = report("student_t", {"df": 0.8})["theory"]
    assert (theory["mean"], theory["variance"]) == (None, None)


def test_a_seed_survives_javascript():
    first = report("normal", seed=6687881544318117707)
    through_doubles = json.loads(json.dumps(first["request"]), parse_int=float)
    assert call("sample", **through_doubles)["draws"] == first["draws"]


@pytest.mark.parametrize("name", LAWS)
def test_one_draw_gives_every_section(name):
    everything = [
        "draws",
        "summary",
        "theory",
        "comparison",
        "fit",
        "histogram",
        "frequencies",
        "qq",
        "trace",
        "digest",
    ]
    result = report(name, LAWS[name].example, n=1, include=everything)
    assert set(everything) <= result.keys()
    assert (result["summary"]["variance"], result["fit"]) == (None, None)
