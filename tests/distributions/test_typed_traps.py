"""Formulas on which plain quadrature goes wrong without a sign."""

import math

import numpy as np
import pytest
from scipy import special

from tests.support.calls import call, codes, draws_of, refusal, report

approx = pytest.approx


def theory(**params):
    return report("custom", params)["theory"]


@pytest.mark.parametrize(
    ("pmf", "upper", "truncate", "masses"),
    [
        ("(k%1000==0) exp(-k/9000)", "inf", 0, lambda k: (k % 1000 == 0) * np.exp(-k / 9000)),
        ("(1+(-1)^k) 0.999^k", "inf", 3, lambda k: (k % 2 == 0) * 0.999**k),
        ("k%7==0", 50_000, 10, lambda k: (k % 7 == 0) * (k <= 50_000)),
    ],
)
def test_jagged_masses_are_summed_term_by_term(pmf, upper, truncate, masses):
    k = np.arange(truncate, 10**6)
    result = report("custom", {"pmf": pmf, "lower": 0, "upper": upper}, truncate={"lower": truncate})
    assert result["theory"]["mean"] == approx(np.average(k, weights=masses(k)), rel=1e-10)


@pytest.mark.parametrize(("pmf", "upper"), [("(k%1000==0) exp(-k/3e5)", "inf"), ("1+5(k%10==0)", 3e6)])
def test_too_many_jagged_masses_are_refused(pmf, upper):
    assert "bounds closer" in refusal(theory, pmf=pmf, lower=0, upper=upper).detail


@pytest.mark.parametrize(
    ("name", "params", "function", "truth"),
    [
        ("discrete_uniform", {"lower": 1, "upper": 100_000}, "x%7==0", 0.14285),
        ("geometric", {"p": 0.001}, "x%100==0", 0.001 * 0.999**99 / (1 - 0.999**100)),
        ("poisson", {"mean": 0.5}, "(-1)^x", math.exp(-1)),
    ],
)
def test_references_for_jagged_functions(name, params, function, truth):
    result = call("estimate", distribution=name, params=params, function=function, seed=1)
    assert result["reference"] == approx(truth, rel=1e-9)


def test_divergence_is_reported_where_it_is_certain_and_only_there():
    result = call("estimate", distribution="poisson", params={"mean": 30}, function="1/x", seed=1)
    assert (result["reference"], codes(result["notes"])) == (None, ["diverges"])
    assert "diverges" not in codes(call("integrate", function="sin(1/x)", bounds=[[0, 1]], seed=1)["notes"])


@pytest.mark.parametrize(
    ("params", "finite"),
    [
        ({"cdf": "x/(1+x)", "lower": 0}, []),
        ({"cdf": "x/(1e-9+x)", "lower": 0}, []),
        ({"cdf": "1/2+x/(2(1+abs(x)))"}, []),
        ({"cdf": "x^2/(1+x^2)", "lower": 0}, [math.pi / 2]),
        ({"cdf": "x/sqrt(1+x^2)", "lower": 0}, [1]),
        ({"cdf": "x^3/(1+x^3)", "lower": 0}, [1 / np.sinc(1 / 3), 1 / np.sinc(2 / 3) - np.sinc(1 / 3) ** -2]),
        ({"pdf": "1/x-1/(x+1)", "lower": 1}, []),
        ({"pmf": "1/k-1/(k+1)", "lower": 1}, []),
        ({"quantile": "tan(pi(u-1/2))"}, []),
        ({"quantile": "1e6+(1-u)^(-1/2)"}, [1e6 + 2]),
    ],
    ids=str,
)
def test_a_tail_that_cancels_keeps_its_weight(params, finite):
    found = theory(**params)
    assert [found["mean"], found["variance"], found["skewness"]] == approx([*finite, None, None, None][:3])


def test_rounding_below_zero_is_no_fault():
    assert theory(cdf="1-exp(-x)-x*exp(-x)-x^2/2*exp(-x)", lower=0)["variance"] == approx(3)
    assert refusal(theory, pdf="x^2-1e-12", lower=0, upper=1).code == "negative_density"


def test_a_mode_beyond_a_cancelling_tail_is_kept():
    assert theory(pdf="1/x-1/(x+1)+dnorm((x-1e9)/1e3)/1e3", lower=1)["mass"] == approx(1 + math.log(2))


@pytest.mark.parametrize(
    ("params", "bound"),
    [
        ({"cdf": "x^2/4"}, 2),
        ({"cdf": "sin(x)"}, math.pi / 2),
        ({"cdf": "(1-cos(x))/2"}, math.pi),
        ({"cdf": "1-exp(-x)"}, None),
        ({"cdf": "x/(1+x)"}, None),
        ({"pdf": "10(1-x/3)^9/3"}, 3),
        ({"pdf": "3(1-x/5)^2/5"}, 5),
        ({"pdf": "1/(pi*sqrt(x(1-x)))"}, 1),
        ({"pdf": "2(x<1/2)"}, 0.5),
        ({"pdf": "exp(-x)"}, None),
        ({"pmf": "choose(100,k)0.3^k 0.7^(100-k)"}, 100),
        ({"pmf": "0.5^(k+1)"}, None),
        ({"pmf": "1/((k+1)(k+2))"}, None),
    ],
    ids=str,
)
def test_solving_for_the_upper_bound(params, bound):
    assert theory(**params, lower=0, upper="solve")["max"] == (bound and approx(bound, rel=1e-12))


def test_bounds_that_the_formula_implies():
    assert theory(pdf="3x^2", lower=-1, upper="solve")["max"] == 0
    assert theory(pmf="choose(10,k)0.3^k 0.7^(10-k)")["variance"] == approx(2.1)


def test_a_jump_in_a_quantile_is_a_gap():
    params = {"quantile": "ifelse(u<0.5, u, u+1)"}
    draws = draws_of("custom", params, n=2000, method="accept_reject")
    assert not np.any((draws > 0.5) & (draws < 1.5))
    proposal = {"distribution": "custom", "params": params}
    assert refusal(report, "uniform", {"lower": 0, "upper": 2}, proposal=proposal).code == "no_envelope"


@pytest.mark.parametrize(("quantile", "mean"), [("-log(1-u)", 4), ("1/(1-u)", None)])
def test_a_quantile_truncated_from_below(quantile, mean):
    found = report("custom", {"quantile": quantile}, truncate={"lower": 3})["theory"]
    assert (found["mean"], found["max"]) == approx((mean, None))


def test_a_bound_beside_a_pole_is_not_taken_for_the_pole():
    found = report("gamma", {"shape": 0.001}, truncate={"lower": 1e-300})["theory"]
    assert found["mean"] == approx(0.001 / special.gammaincc(0.001, 1e-300), rel=1e-8)
    assert theory(pdf="1/x", lower=1e-300, upper=1)["mass"] == approx(300 * math.log(10))
    assert refusal(report, "beta", {"a": 1, "b": 0.1}, truncate={"upper": 1 - 1e-14}).code == "not_integrable"
