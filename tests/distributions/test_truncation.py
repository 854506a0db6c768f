import numpy as np
import pytest
from scipy import stats

import variates
from tests.support.calls import draws_of, failed_checks, graded, job_of, refusal, report


@pytest.mark.parametrize("shape", [6, 10, 50, 400])
def test_a_component_with_next_to_no_mass_in_the_window_is_left_out(shape):
    parts = [{"distribution": "weibull", "params": p} for p in ({"shape": shape}, {"shape": 2, "scale": 20})]
    result = report("mixture", {"components": parts}, truncate={"lower": 10})
    assert result["theory"]["mean"] == pytest.approx(20.9128272153, rel=1e-10)


def test_errors_speak_in_the_callers_units():
    assert (
        "between 100000000 and inf" in refusal(report, "normal", {"sd": 1000}, truncate={"lower": 1e8}).detail
    )
    window = {"lower": 5, "upper": 5.00000000000001}
    assert "from 5.0 to 5.00000000000001" in refusal(report, "normal", {"sd": 1000}, truncate=window).detail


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
