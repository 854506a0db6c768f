import hashlib
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import stats

import variates
from tests.support.calls import codes, job_of, refusal, report
from tests.support.cases import LAWS
from variates.analysis.kolmogorov import cdf_and_sf
from variates.runtime import work
from variates.runtime.work import Allowance
from variates.settings import Settings

approx = pytest.approx
GAMMA = ("gamma", {"shape": 10, "rate": 4})


@pytest.mark.parametrize("n", [2, 7, 100, 141, 7500, 200_000])
def test_summary_and_fit_agree_with_scipy(n):
    result = report(*GAMMA, n=n)
    draws, summary = np.array(result["draws"]), result["summary"]
    expected = [
        draws.mean(),
        draws.var(ddof=1),
        stats.skew(draws),
        stats.kurtosis(draws),
        *np.quantile(draws, [0, 0.25, 0.5, 0.75, 1]),
    ]
    names = ("mean", "variance", "skewness", "excess_kurtosis", "min", "q1", "median", "q3", "max")
    assert [summary[name] for name in names] == approx(expected, rel=1e-11, abs=1e-12)
    test = stats.kstest(draws, stats.gamma(10, scale=0.25).cdf)
    assert result["fit"]["statistic"] == approx(test.statistic, rel=1e-10)
    assert result["fit"]["p_value"] == approx(test.pvalue, rel=1e-4)


@pytest.mark.parametrize("n", [1, 3, 30, 140, 141, 1000, 50_000])
def test_the_kolmogorov_distribution_agrees_with_scipy(n):
    for d in np.minimum(np.array([0.4, 0.55, 0.8, 1.2, 1.5, 2.1, 3, 5]) / math.sqrt(n), 0.999):
        assert cdf_and_sf(n, d)[1] == approx(stats.kstwo.sf(d, n), rel=1e-3)
        assert cdf_and_sf(n, d)[0] == approx(stats.kstwo.cdf(d, n), rel=1e-3)


def test_chi_square_agrees_with_scipy():
    result = report("binomial", {"trials": 4, "p": 0.4}, n=5000)
    test = stats.chisquare(np.bincount(result["draws"]), 5000 * stats.binom.pmf(range(5), 4, 0.4))
    assert (result["fit"]["statistic"], result["fit"]["p_value"]) == approx((test.statistic, test.pvalue))


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("normal", {"mean": 1e12, "sd": 1}),
        ("uniform", {"lower": 1e308, "upper": 1.79e308}),
        ("uniform", {"lower": -1.79e308, "upper": 1.79e308}),
        ("normal", {"sd": 1e-300}),
    ],
)
def test_the_summary_keeps_its_digits(name, params):
    result = report(name, params, n=1001)
    exact = [Fraction(x) for x in result["draws"]]
    mean = sum(exact) / 1001
    moments = [mpmath.mpmathify(sum((x - mean) ** k for x in exact) / 1001) for k in (2, 3)]
    assert result["summary"]["mean"] == approx(float(mean), rel=1e-13, abs=0)
    assert result["summary"]["sd"] == approx(float(mpmath.sqrt(moments[0] * 1001 / 1000)), rel=1e-12, abs=0)
    assert result["summary"]["skewness"] == approx(float(moments[1] / moments[0] ** 1.5), abs=1e-10)


def test_a_histogram_stays_readable_under_heavy_tails():
    result = report("cauchy", n=7500, include=["draws", "histogram"])
    histogram = result["histogram"]
    assert histogram["edges"][-1] < 20 < max(result["draws"])
    assert histogram["counts"] == np.histogram(result["draws"], histogram["edges"])[0].tolist()
    assert histogram["below"] + sum(histogram["counts"]) + histogram["above"] == 7500


@pytest.mark.parametrize(
    ("name", "params"), [GAMMA, ("poisson", {"mean": 3}), ("dirichlet", {"alpha": [1, 2]})]
)
def test_a_report_too_large_to_hold_keeps_its_moments(name, params):
    fields = {"n": 100_000, "include": ["summary", "fit", "histogram", "digest", "qq"]}
    whole = report(name, params, **fields)
    with work.under(Allowance(Settings(max_json_values=1000))):
        streamed = report(name, params, **fields)
    assert streamed["summary"]["variance"] == approx(whole["summary"]["variance"], rel=1e-12)
    assert (streamed["digest"], streamed["histogram"]) == (whole["digest"], whole["histogram"])
    assert (streamed["summary"].get("median"), streamed["qq"]) == (None, None)
    assert streamed["fit"] == (whole["fit"] if name == "poisson" else None)
    assert "too_large_to_hold" in codes(streamed["notes"])


def test_the_digest_is_of_little_endian_bytes():
    for name, params, kind in ((*GAMMA, "<f8"), ("poisson", {"mean": 3}, "<i8")):
        result = report(name, params, include=["draws", "digest"])
        assert result["digest"] == hashlib.sha256(np.array(result["draws"], kind).tobytes()).hexdigest()
        assert "summary" not in result


@pytest.mark.parametrize("name", [name for name, law in LAWS.items() if law.kind == "continuous"])
def test_selecting_gives_the_report_that_sorting_does(name):
    for n, seed in ((2048, 1), (7501, 2), (100_002, 3)):
        selected, full = (
            report(name, LAWS[name].example, n=n, seed=seed, include=["summary", "fit", *more])
            for more in ([], ["qq"])
        )
        assert selected["summary"] == full["summary"]
        assert selected["fit"]["statistic"] == pytest.approx(full["fit"]["statistic"], rel=1e-12)


def test_the_median_is_compared_on_the_scale_of_the_cdf():
    results = [
        report("gamma", {"shape": 0.01}, n=1000, seed=seed, include=["summary", "comparison"])
        for seed in range(300)
    ]
    z = [result["comparison"]["median"]["z"] for result in results]
    assert z[47] == pytest.approx(
        (stats.gamma.cdf(results[47]["summary"]["median"], 0.01) - 0.5) * 2 * 1002**0.5
    )
    assert stats.kstest(z, "norm").pvalue > 1e-6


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
