"""Shift and scale, on every continuous law that has none of its own."""

import numpy as np
import pytest
from scipy import stats

import variates
from tests.support.calls import codes, draws_of, failed_checks, graded, job_of, refusal, report
from tests.support.cases import LAWS, own_methods
from variates.distributions.parameters.scalars import Placing

ADDED = {
    name: {p.name: {"location": -7.5, "scale": 3.0}[p.name] for p in added}
    for name, law in LAWS.items()
    if (added := [p for p in law.parameters if isinstance(p, Placing) and p.name in ("location", "scale")])
}


def test_every_named_continuous_law_takes_both():
    for name, law in LAWS.items():
        if law.kind == "continuous" and name not in ("custom", "mixture"):
            assert {"location", "scale"} <= {each for p in law.parameters for each in (p.name, *p.aliases)}, (
                name
            )


@pytest.mark.parametrize("name", ADDED)
def test_the_law_and_its_draws_move_together(name):
    example, shift, stretch = LAWS[name].example, ADDED[name].get("location", 0), ADDED[name].get("scale", 1)
    plain, moved = variates.law(name, example), variates.law(name, example | ADDED[name])
    x = plain.quantile([0.01, 0.4, 0.9])
    y = shift + stretch * x
    assert moved.quantile([0.01, 0.4, 0.9]) == pytest.approx(y)
    assert (*moved.cdf(y), *moved.sf(y)) == pytest.approx((*plain.cdf(x), *plain.sf(x)))
    assert moved.pdf(y) * stretch == pytest.approx(plain.pdf(x))
    assert (moved.mean, moved.sd) == pytest.approx((shift + stretch * plain.mean, stretch * plain.sd))
    kept = variates.law(name, example | ADDED[name], truncate=[y[0], y[2]])
    assert kept.cdf(y[1]) == pytest.approx(0.39 / 0.89)
    assert kept.support == (y[0], y[2])
    for method in set(own_methods(name)) - {"accept_reject"}:
        before, after = (
            draws_of(name, params, method=method, n=20) for params in (example, example | ADDED[name])
        )
        assert after == pytest.approx(shift + stretch * before), method


def test_a_beta_between_bounds():
    params = {"a": 2, "b": 0.6, "lower": 0.1, "upper": 0.7}
    frozen, result = stats.beta(2, 0.6, 0.1, 0.6), report("beta", params, n=5000, method="accept_reject")
    assert stats.kstest(result["draws"], frozen.cdf).pvalue > 1e-6
    assert (result["theory"]["min"], result["theory"]["max"]) == (0.1, 0.7)
    assert "one pair or the other" in refusal(job_of, "beta", params | {"scale": 2}).detail
    assert "Swap" in refusal(job_of, "beta", params | {"lower": 1}).detail


def test_an_angle_is_stretched_about_its_mean():
    law = variates.law("von_mises", mean=90, kappa=2, scale=180 / np.pi)
    assert law.support == pytest.approx((-90, 270))


def test_the_echo_gains_nothing_that_was_not_given():
    assert report("student_t", {"df": 3})["request"]["params"] == {"df": 3}


def test_native_draws_and_replays_are_moved_too():
    params = {"df": 4, "location": 10, "scale": 2}
    plain = draws_of("student_t", {"df": 4}, method="native", generator="r")
    assert draws_of("student_t", params, method="native", generator="r") == pytest.approx(10 + 2 * plain)
    written = variates.simulate("z <- rnorm(n); 10 + 2 * z / sqrt(rchisq(n, 4) / 4)", n=100, seed=3).draws
    replay = {"seed": 3, "generator": "r", "method": "normal_over_chi", "strict": False}
    assert failed_checks(graded(written, "student_t", params, replay=replay)) == []


@pytest.mark.parametrize(
    ("name", "params"),
    [("gamma", {"shape": 0.05, "location": 5}), ("beta", {"a": 0.05, "b": 0.05, "lower": -1, "upper": 0})],
)
def test_draws_that_round_onto_a_moved_pole_still_fit(name, params):
    result = report(name, params, n=20_000)
    assert "rounded_to_bound" in codes(result["notes"])
    assert result["fit"]["p_value"] > 1e-6
    assert failed_checks(graded(result["draws"], name, params)) == []


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("student_t", {"df": 3, "location": 1e20}),
        ("lognormal", {"meanlog": 300, "scale": 1e300}),
        ("lognormal", {"meanlog": -300, "location": 1000}),
        ("uniform", {"upper": 1e308, "scale": 3}),
        ("chi_square", {"df": 1, "scale": 1e307}),
    ],
)
def test_a_law_moved_out_of_the_doubles_is_refused(name, params):
    assert refusal(job_of, name, params).code == "not_representable"
