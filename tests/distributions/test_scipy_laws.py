"""`scipy.NAME`, against scipy's own distribution functions, which the adapter does not use."""

import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import variates
from tests.support.calls import call, codes, failed_checks, graded, job_of, refusal, report
from variates.distributions.scipy_laws.shapes import CONTINUOUS, DISCRETE, SHAPES

pytestmark = pytest.mark.filterwarnings("ignore:::scipy")
UNIFORMS = [1e-6, 0.003, 0.1, 0.37, 0.62, 0.95, 0.9999]


def test_the_list_is_scipys_own():
    for listed, base in ((CONTINUOUS, stats.rv_continuous), (DISCRETE, stats.rv_discrete)):
        laws = {name: law for name, law in vars(stats).items() if isinstance(law, base)}
        theirs = {name: (law.shapes or "").replace(",", " ").split() for name, law in laws.items()}
        assert {name: list(shapes) for name, shapes in listed.items()} == theirs


@pytest.mark.parametrize("name", SHAPES)
def test_every_law_inverts_scipys_cdf(name):
    params = SHAPES[name] | ({"loc": -2, "scale": 3} if name in CONTINUOUS else {"loc": -2})
    result = report(f"scipy.{name}", params, uniforms=UNIFORMS, n=len(UNIFORMS), include=["draws"])
    frozen, draws = getattr(stats, name)(**params), np.array(result["draws"])
    if name in CONTINUOUS:
        first = int(name == "levy_stable")  # scipy's CDF is 0 that far out; test_stable.py has the tails
        assert frozen.cdf(draws)[first:] == pytest.approx(UNIFORMS[first:], abs=1e-8)
    else:
        assert np.all((frozen.cdf(draws - 1) < UNIFORMS) & (frozen.cdf(draws) >= np.array(UNIFORMS) - 1e-12))
    assert not result["method"]["portable"]
    assert result["method"]["u_error"] < 1e-8
    assert "not_portable" in codes(result["notes"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("chi2", {"df": 50_000}),
        ("f", {"dfn": 5, "dfd": 120_000}),
        ("nct", {"df": 1, "nc": 1.5}),
        ("pearson3", {"skew": -3}),
        ("truncnorm", {"a": 30, "b": "inf"}),
        ("invgauss", {"mu": 1e6}),
        ("kstwo", {"n": 1}),
        ("ksone", {"n": 2}),
        ("levy_stable", {"alpha": 0.7, "beta": -1}),
        ("levy_stable", {"alpha": 1, "beta": 0.5, "loc": 1, "scale": 5}),
        ("studentized_range", {"k": 2, "df": 1}),
        ("poisson", {"mu": 1e6}),
        ("yulesimon", {"alpha": 0.8}),
    ],
)
def test_harder_parameters(name, params):
    law, frozen = variates.law(f"scipy.{name}", params), getattr(stats, name)(*map(float, params.values()))
    x = law.quantile([0.01, 0.5, 0.99])
    assert law.cdf(x) == pytest.approx(frozen.cdf(x), abs=1e-8)


@pytest.mark.parametrize(
    ("name", "params", "mean", "variance"),
    [
        ("halfcauchy", {}, math.inf, math.inf),
        ("levy_l", {}, -math.inf, math.inf),
        ("landau", {}, math.inf, math.inf),
        ("pareto", {"b": 2}, 2, math.inf),
        ("t", {"df": 2.01}, 0, 201),
        ("jf_skew_t", {"a": 1, "b": 1}, 0, math.inf),
        ("zipf", {"a": 3}, 1.3684327776, math.inf),
    ],
)
def test_moments_follow_the_true_tails_past_where_scipy_underflows(name, params, mean, variance):
    law = variates.law(f"scipy.{name}", params)
    assert (law.mean, law.variance) == pytest.approx((mean, variance), abs=1e-8, rel=1e-8)


def test_truncation_mixtures_estimates_and_grading():
    frozen, params = stats.burr12(3, 2, loc=1, scale=2), {"c": 3, "d": 2, "loc": 1, "scale": 2}
    kept = variates.law("scipy.burr12", params, truncate={"lower": 40})
    assert kept.sf(50) == pytest.approx(frozen.sf(50) / frozen.sf(40), rel=1e-9)
    parts = [
        {"distribution": "scipy.burr12", "params": params},
        {"distribution": "scipy.planck", "params": {"lambda": 1}},
    ]
    mixed = report("mixture", {"components": parts}, n=3000)
    assert mixed["fit"]["p_value"] > 1e-6
    assert not mixed["method"]["portable"]
    estimate = call("estimate", distribution="scipy.burr12", params=params, function="x > 4", seed=1)
    assert estimate["reference"] == pytest.approx(frozen.sf(4))
    draws = frozen.rvs(3000, random_state=1)
    assert failed_checks(graded(draws, "scipy.burr12", params)) == []
    assert codes(graded(draws - 1, "scipy.burr12", params)["diagnosis"]) != []


@pytest.mark.parametrize(
    ("name", "params", "fields", "code", "words"),
    [
        ("betaprime", {}, {}, "unknown_distribution", "'scipy.betaprime'"),
        ("scipy.betaprme", {}, {}, "unknown_distribution", "'scipy.betaprime'"),
        ("scipy.multivariate_normal", {}, {}, "unknown_distribution", "'multivariate_normal'"),
        ("scipy.__class__", {}, {}, "unknown_distribution", "lists them"),
        ("scipy.gamma", {"a": -1}, {}, "invalid_parameter", "'a' in (0, inf)"),
        ("scipy.binom", {"p": 0.5}, {}, "missing_parameter", "params.n"),
        ("scipy.irwinhall", {"n": 10**6}, {}, "invalid_parameter", "to 300"),
        ("scipy.johnsonsu", {"a": 1, "b": 2e-5}, {}, "beyond_scipy", "not 1"),
        ("scipy.pareto", {"b": 0.01}, {}, "not_representable", "'truncate'"),
        ("scipy.zipf", {"a": 1.1}, {}, "not_representable", "'truncate'"),
        ("scipy.laplace", {}, {"truncate": {"lower": 698}}, "empty_truncation", "move the bounds"),
    ],
)
def test_refusals(name, params, fields, code, words):
    error = refusal(job_of, name, params, **fields)
    assert error.code == code
    assert words in error.detail


def test_a_component_that_underflows_in_the_window_is_not_passed_over():
    parts = [{"distribution": "scipy.laplace", "params": {"scale": 2}}, {"distribution": "normal"}]
    error = refusal(job_of, "mixture", {"components": parts}, truncate={"lower": 2000})
    assert error.code == "empty_truncation"
    assert "between 2000" in error.detail


def test_a_slow_density_is_refused_within_the_budget(monkeypatch):
    monkeypatch.setattr("variates.distributions.scipy_laws.calls.SETUP_SECONDS", 0.0)
    assert "too slow" in refusal(job_of, "scipy.rice", {"b": 1.2345}).detail


def test_from_a_url_and_the_command(http, run):
    reply = http.get("/v1/sample/scipy.hypergeom?M=50&params.n=20&N=10&n=7&seed=1").json()
    assert reply["request"]["params"] == {"M": 50, "n": 20, "N": 10, "loc": 0}
    assert http.post("/v1/sample", json=reply["request"]).json() == reply
    assert http.get("/v1/evaluate/scipy.stats.truncnorm?a=0&b=inf&cdf=1").json()["cdf"] == pytest.approx(
        [0.682689492]
    )
    assert http.get("/v1/plot/scipy.moyal?seed=1").status_code == 200
    catalogue = http.get("/v1/distributions").json()
    assert "scipy.burr" in catalogue["scipy"]
    assert not any(law["name"].startswith("scipy") for law in catalogue["distributions"])
    assert not any(
        method["portable"] for method in http.get("/v1/distributions/scipy.burr").json()["methods"]
    )
    assert b"scipy.burr12" in run("list scipy")[1]


@pytest.mark.slow
def test_reading_a_name_does_not_import_scipy_stats():
    code = (
        "import sys; from variates.distributions import catalogue; catalogue.find('scipy.burr');"
        "assert 'scipy.stats' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("lam", [-5, -0.5, 0, 0.14, 1, 20])
def test_tukeylambda_far_into_its_tails(lam):
    shares = np.array([1e-9, 1e-4, 0.1, 0.7])
    found = variates.law("scipy.tukeylambda", lam=lam).cdf(stats.tukeylambda(lam).ppf(shares))
    assert found == pytest.approx(shares, rel=1e-6)
