import math

import numpy as np
import pytest
from scipy import stats

import variates
from tests.support.calls import call, codes, job_of, refusal, report


@pytest.mark.parametrize(
    ("name", "params", "reference"),
    [
        ("beta", {"a": 0.5, "b": 0.5}, stats.beta(0.5, 0.5)),
        ("lognormal", {"sdlog": 10}, stats.lognorm(10)),
        ("log_uniform", {"lower": 1, "upper": 1e40}, stats.loguniform(1, 1e40)),
    ],
)
def test_an_envelope_is_found_for_poles_and_for_mass_across_decades(name, params, reference):
    result = report(name, params, method="accept_reject", n=5000)
    assert stats.kstest(result["draws"], reference.cdf).pvalue > 1e-6
    assert result["method"]["rejection"]["acceptance_rate"] > 0.01


def test_a_poor_envelope_keeps_its_draws_and_gets_a_note():
    result = report("binomial", {"trials": 10**6, "p": 1e-5}, method="accept_reject", n=3)
    uniforms = np.random.default_rng(1).random((2 * 10**6, 2))
    candidates = np.ceil(uniforms[:, 0] * (10**6 + 1)) - 1
    ratios = stats.binom.pmf(candidates, 10**6, 1e-5) / stats.binom.pmf(10, 10**6, 1e-5)
    assert result["draws"] == candidates[uniforms[:, 1] <= ratios][:3].tolist()
    assert "poor_envelope" in codes(result["notes"])


def test_where_no_envelope_is_found_no_proposal_is_blamed():
    error = refusal(job_of, "lognormal", {"sdlog": 30}, method="accept_reject")
    assert (error.code, error.errors[0]["field"]) == ("no_envelope", "method")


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
