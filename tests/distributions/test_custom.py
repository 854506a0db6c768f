"""The caller's own laws."""

import itertools

import numpy as np
import pytest
from scipy import stats

from tests.support.calls import draws_of, job_of, refusal, report
from variates.errors import InvalidRequest
from variates.methods.accept_reject import AcceptReject
from variates.runtime.caching import SetupCache
from variates.streams.generators import Origin
from variates.streams.source import Source

approx = pytest.approx


def mixed(*parts):
    return lambda x: sum(part.cdf(x) for part in parts) / len(parts)


TEXTBOOK = [
    ("6x(1-x)", 0, 1, stats.beta(2, 2)),
    ("1/sqrt(x(1-x))", 0, 1, stats.arcsine()),
    ("x^-0.9", 0, 1, stats.beta(0.1, 1)),
    ("1/sqrt(1-x^2)", -1, 1, stats.arcsine(-1, 2)),
    ("1/sqrt(|x|)*exp(-|x|)", None, None, stats.dgamma(0.5)),
    ("x^(-1/2)exp(-x/2)", 0, None, stats.chi2(1)),
    ("-log(x)", 0, 1, lambda x: x - x * np.log(x)),
    ("1/(1+x^2)", None, None, stats.cauchy()),
    ("(1+x^2/3)^-2", None, None, stats.t(3)),
    ("x^-1.5", 1, None, stats.pareto(0.5)),
    ("x^-1.5*exp(-1/(2x))", 0, None, stats.levy()),
    ("exp(-log(x)^2/8)/x", 0, None, stats.lognorm(2)),
    ("exp(-|x-3|)", None, None, stats.laplace(3)),
    ("max(0, 1-|x|)", None, None, stats.triang(0.5, -1, 2)),
    ("min(x, 1, 3-x)", 0, 3, stats.trapezoid(1 / 3, 2 / 3, 0, 3)),
    ("(0<x<1) + (4<x<5)", -2, 9, mixed(stats.uniform(0, 1), stats.uniform(4, 1))),
    ("ifelse(x<0, 0, exp(-x))", None, None, stats.expon()),
    ("exp(-(x+1000)^2/2) + exp(-(x-5000)^2/2)", None, None, mixed(stats.norm(-1000), stats.norm(5000))),
    ("exp(-x^2/2) + 100exp(-((x-1e6)/0.01)^2/2)", None, None, mixed(stats.norm(), stats.norm(1e6, 0.01))),
    ("exp(-(x/1e-6)^2/2)", None, None, stats.norm(0, 1e-6)),
    ("exp(-x/1e6)", 0, None, stats.expon(0, 1e6)),
    ("x^9*exp(-4x)", 0, None, stats.gamma(10, scale=0.25)),
    ("x^999*exp(-x)", 0, None, stats.gamma(1000)),
    ("sqrt(1-x^2)", -1, 1, stats.semicircular()),
    ("1+cos(x)", "-pi", "pi", stats.cosine()),
    ("exp(-x)/(1+exp(-x))^2", None, None, stats.logistic()),
    ("exp(-x-exp(-x))", None, None, stats.gumbel_r()),
    ("sech(x)", None, None, stats.hypsecant()),
    ("x^2*exp(-x^3)", 0, None, stats.weibull_min(3)),
]


@pytest.mark.parametrize(("pdf", "lower", "upper", "truth"), TEXTBOOK, ids=[case[0] for case in TEXTBOOK])
def test_textbook_densities(pdf, lower, upper, truth):
    params, cdf = {"pdf": pdf, "lower": lower, "upper": upper}, getattr(truth, "cdf", truth)
    inverted = report("custom", params, n=20_000)
    assert stats.kstest(inverted["draws"], cdf).pvalue > 1e-5
    assert inverted["method"]["u_error"] <= 1e-10
    # One step between doubles may hold more mass than that, far from 0 or beside a pole.
    x, u = np.array(inverted["draws"]), draws_of("uniform", n=20_000)
    before, after = (
        cdf(np.clip(np.nextafter(x, end), *job_of("custom", params).law.support)) for end in (-np.inf, np.inf)
    )
    assert np.all((before - 1e-10 <= u) & (u <= after + 1e-10))
    if inverted["theory"]["mass"]:  # or else no constant fits in a double
        assert stats.kstest(draws_of("custom", params, n=3000, method="accept_reject"), cdf).pvalue > 1e-5
    if hasattr(truth, "stats"):
        for key, expected in zip(("mean", "variance"), truth.stats(), strict=True):
            assert inverted["theory"][key] == (
                approx(expected, rel=1e-8, abs=1e-9) if np.isfinite(expected) else None
            )


@pytest.mark.parametrize(
    ("params", "truth"),
    [
        ({"pmf": "3^k/k!", "lower": 0}, stats.poisson(3)),
        ({"pmf": "500^k/k!", "lower": 0}, stats.poisson(500)),
        ({"pmf": "choose(20,k)*0.3^k*0.7^(20-k)", "lower": 0, "upper": 20}, stats.binom(20, 0.3)),
        ({"pmf": "k^-4", "lower": 1}, stats.zipf(4)),
        ({"pmf": "1/6", "lower": 1, "upper": "solve"}, stats.randint(1, 7)),
    ],
)
def test_mass_functions(params, truth):
    assert np.array_equal(draws_of("custom", params, n=2000), truth.ppf(draws_of("uniform", n=2000)))
    assert report("custom", params)["theory"]["variance"] == approx(truth.var(), rel=1e-9)


def test_a_bounded_pmf_by_rejection():
    result = report("custom", {"pmf": "k", "lower": 1, "upper": 4}, method="rejection", n=20_000)
    assert result["method"]["rejection"]["constant"] == approx(16)
    assert np.bincount(result["draws"])[1:] / 20_000 == approx([0.1, 0.2, 0.3, 0.4], abs=0.015)


def test_a_low_constant_is_refused_with_the_one_needed():
    detail = refusal(
        report, "beta", {"a": 2, "b": 6}, proposal={"distribution": "uniform"}, constant=1
    ).detail
    assert "2.81314" in detail
    assert "0.166667" in detail


@pytest.mark.parametrize(
    ("name", "params", "proposal"),
    [
        ("beta", {"a": 0.5, "b": 0.5}, "uniform"),
        ("cauchy", {}, "normal"),
        ("normal", {}, "exponential"),
        ("gamma", {"shape": 2}, "exponential"),
    ],
)
def test_no_constant_is_large_enough(name, params, proposal):
    assert refusal(report, name, params, proposal={"distribution": proposal}).code == "no_envelope"


def test_the_envelope_is_checked_on_every_proposal():
    sampler = AcceptReject(lambda u: u, lambda y: 2 * y, {"constant": 1.0, "expected_acceptance_rate": 0.5})
    assert refusal(sampler.fill, Source(Origin()), np.empty(100)).code == "envelope_too_low"


def test_a_density_over_four_decades():
    result = report("custom", {"pdf": "1/x", "lower": 1, "upper": 10000}, n=40_000)
    assert np.histogram(result["draws"], [1, 10, 100, 1000, 10000])[0] / 40_000 == approx(0.25, abs=0.01)
    assert (result["theory"]["median"], result["theory"]["mean"]) == approx((100, 1085.63), abs=0.005)


def test_a_distant_peak_and_a_second_mode_are_found():
    assert report("custom", {"pdf": "exp(-(x-116)^2/29)", "lower": 0})["theory"]["mean"] == approx(
        116, rel=1e-12
    )
    draws = draws_of("custom", {"pdf": "exp(-x^2/2) + exp(-(x-50)^2/2)", "lower": -10, "upper": 60}, n=40_000)
    assert np.mean(draws > 25) == approx(0.5, abs=0.01)


SPIKES = ["dnorm((x-0.3137)/w)/w", "(abs(x-0.3137) < w/2)/w", "exp((x-1)/w)/w"]
# No part of this one changes sign at its peak. Much narrower, its exponents are beyond doubles.
BETA_SPIKE = "x^(1/w^2) (1-x)^(2/w^2) / beta(1/w^2+1, 2/w^2+1)"


@pytest.mark.parametrize(
    ("spike", "width"),
    [
        *itertools.product(SPIKES, [1e-3, 1e-5, 1e-8, 1e-12, 1e-14, 1e-18]),
        *itertools.product([BETA_SPIKE], [1e-2, 1e-4, 1e-5, 1e-6]),
    ],
)
def test_a_spike_on_a_background_is_weighed_or_refused_but_never_lost(spike, width):
    params = {"pdf": "1 + " + spike.replace("w", f"({width})"), "lower": 0, "upper": 1}
    try:
        assert report("custom", params)["theory"]["mass"] == approx(2, rel=1e-7)
    except InvalidRequest:
        assert width < 1e-3


@pytest.mark.parametrize(
    ("params", "code"),
    [
        ({"pdf": "1/x", "lower": 0, "upper": 100}, "infinite_mass"),
        ({"pdf": "1/x", "lower": 1}, "infinite_mass"),
        ({"pdf": "1/(x-0.3)^2", "lower": 0, "upper": 1}, "infinite_mass"),
        ({"pdf": "sin(x)", "lower": 0, "upper": 6}, "negative_density"),
        ({"pdf": "sqrt(x)", "lower": -1, "upper": 1}, "undefined_function"),
        ({"pdf": "0", "lower": 0, "upper": 1}, "zero_mass"),
        ({"cdf": "x/2", "lower": 0, "upper": 1}, "invalid_cdf"),
        ({"quantile": "-log(u)"}, "invalid_quantile"),
        ({"pmf": "1/k", "lower": 1}, "infinite_mass"),
    ],
)
def test_what_is_no_distribution_is_refused(params, code):
    assert refusal(report, "custom", params).code == code


def test_set_up_is_kept_in_bounded_memory():
    cache = SetupCache(entries=3, weight=100)
    assert [cache.get(key % 5, object) for key in range(20)][-1] is cache.get(4, object)
    assert len(cache) == 3
    cache.add_weight(101)
    assert len(cache) == 0
    assert job_of("custom", {"pdf": "exp(-x^4)"}).law is job_of("custom", {"pdf": "exp(-x^4)"}).law
