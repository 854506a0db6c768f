"""Other usual ways to name a law or a proposal."""

import math

import numpy as np
import pytest
from scipy import stats

import variates
from tests.support.calls import call, codes, draws_of, failed_checks, graded, job_of, refusal, report


@pytest.mark.parametrize("method", ["auto", "sum_of_geometrics", "gamma_poisson", "native"])
def test_a_negative_binomial_by_its_mean(method):
    by_mean = draws_of("negative_binomial", {"size": 3, "mu": 9}, method=method)
    assert np.array_equal(by_mean, draws_of("negative_binomial", {"size": 3, "p": 0.25}, method=method))


def test_a_small_mean_keeps_its_digits_beside_many_successes():
    law = variates.law("negative_binomial", successes=1e12, mu=1e-3)
    assert (law.mean, law.pdf(1)) == pytest.approx((1e-3, stats.poisson.pmf(1, 1e-3)), rel=1e-11)
    assert "one or the other" in refusal(job_of, "nbinom", {"size": 3, "mu": 9, "p": 0.2}).detail


@pytest.mark.parametrize(
    ("name", "rest"), [("categorical", {"values": [4, 0, 9]}), ("multinomial", {"trials": 9})]
)
def test_weights_of_any_total(name, rest):
    for method in ("auto", "native"):
        weighted = draws_of(name, {"weights": [2, 1, 5]} | rest, method=method)
        assert np.array_equal(weighted, draws_of(name, {"probs": [0.25, 0.125, 0.625]} | rest, method=method))
    assert "'weights'" in refusal(job_of, name, {"probs": [2, 1, 5]} | rest).detail
    assert "above 0" in refusal(job_of, name, {"weights": [0, 0, 0]} | rest).detail
    equal = draws_of(name, {"weights": [1, 1, 1]} | rest, n=500)
    assert codes(graded(equal, name, {"weights": [2, 1, 5]} | rest)["diagnosis"]) == ["weights_ignored"]


@pytest.mark.parametrize("exponent", [0, 0.5, 1, 1.2])
@pytest.mark.parametrize("upper", [50, 10**6])
def test_a_bounded_zipf_takes_any_exponent(exponent, upper):
    params, window = {"exponent": exponent}, {"upper": upper}
    masses = np.arange(1.0, upper + 1) ** -exponent
    law = variates.law("zipf", params, truncate=window)
    assert law.cdf([1, 30, upper // 2]) == pytest.approx(
        np.cumsum(masses)[[0, 29, upper // 2 - 1]] / masses.sum()
    )
    result = report("zipf", params, truncate=window, n=2000)
    assert result["fit"]["p_value"] > 1e-6
    assert "support" in failed_checks(
        graded(np.array(result["draws"]) - 10**5, "zipf", params, truncate=window)
    )


@pytest.mark.parametrize(
    ("name", "params"),
    [("zipf", {"exponent": 1}), ("zipf", {"exponent": 1.2}), ("invgamma", {"shape": 0.01, "scale": 0.01})],
)
def test_without_an_upper_bound_they_are_refused_at_every_door(name, params):
    part = {"distribution": name, "params": params}
    for error in (
        refusal(job_of, name, params),
        refusal(job_of, name, params, truncate={"lower": 2}),
        refusal(job_of, "mixture", {"components": [part]}),
        refusal(job_of, "copula", {"family": "frank", "theta": 1, "marginals": [part, part]}),
    ):
        assert "'truncate'" in error.detail


def test_a_vague_inverse_gamma_with_an_upper_bound():
    frozen = stats.invgamma(0.01, scale=0.01)
    draws = draws_of("inverse_gamma", {"shape": 0.01, "scale": 0.01}, truncate={"upper": 1e6}, n=5000)
    assert stats.kstest(frozen.cdf(draws) / frozen.cdf(1e6), "uniform").pvalue > 1e-6


def test_a_truncated_proposal(http):
    proposal = {"distribution": "exponential", "params": {"rate": 2}, "truncate": {"lower": 2}}
    result = report("normal", truncate={"lower": 2}, proposal=proposal, n=5000)
    assert result["method"]["rejection"]["constant"] == pytest.approx(
        stats.norm.pdf(2) / stats.norm.sf(2) / 2
    )
    assert stats.kstest(result["draws"], stats.truncnorm(2, math.inf).cdf).pvalue > 1e-6
    assert call("sample", **result["request"]) == result
    query = (
        "normal?truncate.lower=2&proposal=exponential&proposal.rate=2&proposal.truncate.lower=2&n=5000&seed=1"
    )
    assert http.get(f"/v1/sample/{query}").json()["draws"] == result["draws"]
    assert http.get(f"/v1/plot/{query}&kind=rejection").status_code == 200
    assert refusal(job_of, "normal", proposal=proposal).code == "no_envelope"
    weighted = call(
        "estimate", distribution="normal", function="x > 2", technique="importance", proposal=proposal, seed=1
    )
    assert weighted["standard_error"] < 1e-4
    assert weighted["estimate"] == pytest.approx(stats.norm.sf(2), abs=5 * weighted["standard_error"])


@pytest.mark.parametrize("formula", ["x^5000(1-x)^3000", "exp(8000) x^5000(1-x)^3000"])
def test_an_envelope_for_a_formula_whose_total_is_outside_the_doubles(formula):
    params = {"pdf": formula, "lower": 0, "upper": 1}
    result = report("custom", params, method="accept_reject", n=3000)
    assert stats.kstest(result["draws"], stats.beta(5001, 3001).cdf).pvalue > 1e-6
    assert result["method"]["rejection"]["constant"] is None
    assert abs(result["method"]["rejection"]["log_constant"]) > 745
    assert call("sample", **result["request"]) == result
    assert variates.plot("custom", params, kind="rejection").startswith(b"<?xml")


def test_envelopes_on_unboundedly_many_integers():
    proposal = {"distribution": "custom", "params": {"pmf": "0.25*0.75^k", "lower": 0}}
    result = report("custom", {"pmf": "3^k/k!", "lower": 0}, proposal=proposal, n=5000)
    assert result["method"]["rejection"]["constant"] == pytest.approx(128 / 3)
    assert result["fit"]["p_value"] > 1e-6
    for name, params in (
        ("poisson", {"mean": 3}),
        ("zipf", {"exponent": 2.5}),
        ("skellam", {"mean1": 2e5, "mean2": 3}),
    ):
        assert report(name, params, method="accept_reject", n=3000)["fit"]["p_value"] > 1e-6
    assert "heavier" in refusal(job_of, "zipf", {"exponent": 3}, proposal=proposal).detail
    short = {"distribution": "discrete_uniform", "params": {"lower": 0, "upper": 20}}
    assert "never reaches" in refusal(job_of, "poisson", {"mean": 3}, proposal=short).detail


def test_a_histogram_with_many_narrow_bins():
    rng = np.random.default_rng(0)
    edges, counts = np.cumsum(rng.random(301) ** 6 + 1e-9), rng.poisson(0.3, 300)
    params, mean = {"edges": edges, "counts": counts}, counts @ (edges[1:] + edges[:-1]) / 2 / counts.sum()
    assert variates.law("histogram", params).mean == pytest.approx(mean)
    assert variates.estimate("histogram", params, function="x", seed=1).reference == pytest.approx(mean)
    assert "one edge more" in refusal(job_of, "histogram", {"edges": [0, 1], "counts": [1, 2]}).detail
    assert "must increase" in refusal(job_of, "histogram", {"edges": [0, 2, 1], "counts": [1, 2]}).detail


def test_a_pole_inside_a_fine_histogram():
    edges, counts = np.linspace(0, 10, 1501), np.random.default_rng(0).integers(1, 9, 1500)
    integral = 2 * np.sign(edges - 3.0037) * np.sqrt(np.abs(edges - 3.0037))
    result = variates.estimate("histogram", edges=edges, counts=counts, function="abs(x-3.0037)^-0.5", seed=1)
    assert result.reference == pytest.approx(np.diff(integral) @ counts * 150 / counts.sum(), rel=1e-9)


def test_near_misses_are_given_the_cure():
    assert "'categorical'" in refusal(job_of, "point_mass", {}).detail
    assert "gamma(a, loc, scale)" in refusal(job_of, "scipy.gamma", {"shape": 2}).detail
