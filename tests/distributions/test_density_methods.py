"""The ratio of uniforms and adaptive rejection: their conditions, their rates, and what they show."""

import math

import numpy as np
import pytest
from scipy import stats

import variates
from tests.support.calls import codes, draws_of, failed_checks, graded, job_of, refusal, report
from variates.errors import InvalidRequest
from variates.methods.adaptive_rejection import AdaptiveRejection, Hull
from variates.methods.ratio_of_uniforms import RatioOfUniforms, Rectangle
from variates.streams.source import Source

BOTH = pytest.mark.parametrize("method", ["ratio_of_uniforms", "adaptive_rejection"])


def mixture(*parts):
    return {"components": [{"distribution": name, "params": params} for name, params in parts]}


@BOTH
@pytest.mark.parametrize(
    ("name", "params", "window", "frozen"),
    [
        ("custom", {"pdf": "x^2 exp(-x)", "lower": 0}, None, stats.gamma(3)),
        ("custom", {"pdf": "exp(-abs(x - 1e6))"}, None, stats.laplace(1e6)),
        ("custom", {"pdf": "x^5000(1-x)^3000", "lower": 0, "upper": 1}, None, stats.beta(5001, 3001)),
        ("custom", {"pdf": "max(0, 1 - abs(x))"}, None, stats.triang(0.5, -1, 2)),
        ("custom", {"cdf": "x^2", "lower": 0, "upper": 1}, None, stats.beta(2, 1)),
        ("normal", {}, {"lower": 40}, stats.truncnorm(40, math.inf)),
        ("normal", {"mean": 1e-290, "sd": 1e-295}, None, stats.norm(1e-290, 1e-295)),
        ("skew_normal", {"shape": 1e4}, None, stats.skewnorm(1e4)),
        ("weibull", {"shape": 2, "location": 1e9}, None, stats.weibull_min(2, 1e9)),
        ("scipy.gumbel_l", {}, None, stats.gumbel_l()),
    ],
)
def test_draws_fit(method, name, params, window, frozen):
    result = report(name, params, truncate=window, method=method, n=20_000, include=["draws"])
    assert stats.kstest(result["draws"], frozen.cdf).pvalue > 1e-7
    rejection = result["method"]["rejection"]
    assert result["method"]["uniforms_used"] == 2 * rejection["proposals"]
    assert rejection["acceptance_rate"] == pytest.approx(
        rejection.get("expected_acceptance_rate", 0.995), abs=0.015
    )


@pytest.mark.parametrize(
    ("name", "rate"),
    [("normal", math.sqrt(math.pi * math.e) / 4), ("cauchy", math.pi / 4), ("exponential", math.e / 4)],
)
def test_the_textbook_rectangles(name, rate):
    details = job_of(name, method="ratio_of_uniforms").sampler.details()
    box = details["rectangle"]
    assert details["expected_acceptance_rate"] == pytest.approx(rate, rel=1e-9)
    assert (box["centre"], 0.5 / box["u_max"] / (box["v_max"] - box["v_min"])) == pytest.approx((0, rate))


@pytest.mark.parametrize(
    ("method", "name", "params", "words"),
    [
        ("ratio_of_uniforms", "gamma", {"shape": 0.9}, "pole at x = 0"),
        ("ratio_of_uniforms", "custom", {"pdf": "-log(1 - x)", "lower": 0, "upper": 1}, "pole at x = 1"),
        ("ratio_of_uniforms", "levy", {}, "heavier than a Cauchy"),
        ("ratio_of_uniforms", "custom", {"pdf": "1/(1+x)^1.9", "lower": 0}, "heavier than a Cauchy"),
        ("ratio_of_uniforms", "poisson", {"mean": 3}, "continuous"),
        ("ratio_of_uniforms", "mixture", mixture(("normal", {}), ("bernoulli", {"p": 0})), "continuous"),
        ("adaptive_rejection", "beta", {"a": 0.99, "b": 2}, "pole"),
        ("adaptive_rejection", "student_t", {"df": 200}, "log-concave"),
        ("adaptive_rejection", "lognormal", {"sdlog": 0.1}, "log-concave"),
        ("adaptive_rejection", "von_mises", {"kappa": 0.01}, "log-concave"),
        ("adaptive_rejection", "histogram", {"edges": [0, 1, 2, 3], "counts": [1, 0, 1]}, "log-concave"),
        ("adaptive_rejection", "mixture", mixture(("normal", {}), ("normal", {"mean": 2.1})), "log-concave"),
        ("adaptive_rejection", "mixture", mixture(("normal", {}), ("normal", {"mean": 1e4})), "log-concave"),
    ],
)
def test_a_law_that_does_not_suit_is_refused(method, name, params, words):
    error = refusal(job_of, name, params, method=method)
    assert error.code == "unsuitable_method"
    assert words in error.detail


def test_a_law_that_suits_only_in_part_may_be_truncated_to_it():
    assert (
        report("cauchy", truncate={"lower": -1, "upper": 1}, method="adaptive_rejection")["fit"]["p_value"]
        > 1e-6
    )


def test_a_fault_that_the_survey_missed_stops_the_draws():
    def spiked(x):
        return -x * x / 2 + 2 * (np.abs(x - 0.5) < 0.01)

    points, source = np.array([-1.0, 0.0, 1.0]), Source(job_of("normal").origin)
    for sampler in (
        RatioOfUniforms(spiked, Rectangle(0, 0, -0.86, 0.86), {"expected_acceptance_rate": 0.7}),
        AdaptiveRejection(spiked, Hull(points, spiked(points), -math.inf, math.inf), 1e-3, {}),
    ):
        with pytest.raises(InvalidRequest, match="would be wrong"):
            sampler.fill(source, np.empty(5000))


def test_the_hull_adapts_and_ignores_how_the_draws_are_asked_for():
    job = job_of("gamma", {"shape": 3}, method="adaptive_rejection")
    whole, run = job.start().draw(9000), job.start()
    assert np.array_equal(np.concatenate([run.draw(size) for size in (1, 2, 30, 967, 8000)]), whole)
    before = run.proposals
    run.draw(10_000)
    assert run.proposals - before < 10_100


@BOTH
def test_the_trace_and_the_figure(method):
    params = {"shape": 3, "rate": 2, "location": 5}
    for entry in report("gamma", params, method=method, n=20, include=["trace"])["trace"]:
        *rejected, last = entry["proposals"]
        assert last["candidate"] == pytest.approx(entry["draw"])
        assert last["u"] <= last["ratio"]
        assert all(each["u"] > each["ratio"] for each in rejected)
    figure = variates.plot("gamma", params, method=method, kind="rejection", seed=1)
    assert (b"rectangle" if method == "ratio_of_uniforms" else b"squeeze") in figure


def test_a_students_ratio_of_uniforms_is_replayed():
    def loop(steps):
        body = f"repeat {{ {steps}; x <- v / u; if (u^2 <= exp(-x^2 / 2)) break }}; x"
        return variates.simulate(f"b <- sqrt(2 / exp(1)); replicate(n, {{ {body} }})", n=200, seed=5).draws

    replay = {"seed": 5, "generator": "r", "method": "ratio_of_uniforms"}
    assert failed_checks(graded(loop("u <- runif(1); v <- runif(1, -b, b)"), "normal", replay=replay)) == []
    swapped = loop("v <- runif(1, -b, b); u <- runif(1)")
    assert failed_checks(graded(swapped, "normal", replay=replay)) == ["replay"]
    assert failed_checks(graded(swapped, "normal", replay=replay | {"strict": False})) == []


def test_a_family_still_means_the_method_that_it_did():
    params = {"shape": 1e-5}  # no envelope can be found, so the next of the family serves
    assert report("gamma", params, method="rejection")["method"]["name"] == "marsaglia_tsang"
    assert np.array_equal(*(draws_of("normal", method=name) for name in ("rejection", "accept_reject")))


def test_a_poor_rectangle_is_noted():
    params = mixture(("normal", {"sd": 0.001}), ("normal", {"mean": 50}))
    assert "poor_envelope" in codes(report("mixture", params, method="ratio_of_uniforms", n=5)["notes"])
