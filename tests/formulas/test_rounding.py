"""Formulas whose rounding noise, in doubles, would pass for the function."""

import math

import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from tests.support.calls import call, codes, draws_of, graded, refusal, report
from variates.formulas.formula import Formula, Step
from variates.formulas.operations import OPERATIONS
from variates.formulas.parser import parse
from variates.formulas.precision.balls import true_values
from variates.formulas.precision.precise import PreciseFormula


def theory(**params):
    return report("custom", params, n=10)["theory"]


@pytest.mark.parametrize("name", OPERATIONS)
def test_ball_arithmetic_agrees_with_doubles_on_every_operation(name):
    others = {"_urn_below": [9, 7, 6], "_urn_quantile": [9, 7, 6]}.get(name, [4, 0.4, 3])
    others = others[: len(OPERATIONS[name].partials) - 1]
    steps = (Step("variable"), *(Step("number", (), float(each)) for each in others))
    formula = Formula((*steps, Step(name, tuple(range(len(steps))))))
    x = np.array([1.0, 3, 5] if name == "_urn_below" else [-2.5, -0.3, 0.25, 0.8, 2.5, 4, 7.5])
    plain = formula(x)
    compared = np.isfinite(plain) & ((x > 0) | (name not in ("besseli", "_gamma_below", "_gamma_above")))
    assert compared.sum() >= 2
    assert true_values(formula, x[compared], 0.0, -1e300)[0] == approx(plain[compared], rel=1e-12)


@pytest.mark.parametrize(
    ("text", "exactly"),
    [
        ("(x - sin(x))/x^3", lambda x: (x - mpmath.sin(x)) / x**3),
        ("sqrt(x^2 + 1) - x", lambda x: mpmath.sqrt(x * x + 1) - x),
        ("gamma(x + 0.5)/gamma(x)", lambda x: mpmath.gammaprod([x + 0.5], [x])),
        ("(1 + 1/x)^x - 2", lambda x: (1 + 1 / x) ** x - 2),
        ("log((x + 2)/(x + 1))", lambda x: mpmath.log((x + 2) / (x + 1))),
        ("acos(x/(1 + x))", lambda x: mpmath.acos(x / (1 + x))),
        ("beta(x, 3)", lambda x: 2 / (x * (x + 1) * (x + 2))),
    ],
)
def test_the_bound_holds_and_what_it_doubts_is_mended(text, exactly):
    x = np.geomspace(1.3e-40, 1.7e40, 161)
    precise = PreciseFormula(parse(text, {"x": 0}).steps, x_is_exact=True)
    with mpmath.workdps(200):
        true = np.array([float(exactly(mpmath.mpf(each))) for each in x])
    assert precise(x) == approx(true, rel=2e-11, abs=0)
    assert 0 < precise.is_doubtful(x).sum() < x.size


@pytest.mark.parametrize(
    ("params", "expected"),
    [
        ({"pdf": "1-pnorm(x)", "lower": 9, "upper": 12}, {"mean": 9.107313806463413}),
        ({"pdf": "x^3(1-x)^10000000", "lower": 0, "upper": 1}, {"mean": 4 / 10_000_005}),
        ({"pdf": "x^6e7 (1-x)^4e7", "lower": 0, "upper": 1}, {"log_mass": special.betaln(6e7 + 1, 4e7 + 1)}),
        ({"pdf": "exp(-5000x^2 + 1e7 x)"}, {"mean": 1000, "variance": 1e-4}),
        ({"pdf": "exp(-2x) besseli(2x, 1)/x", "lower": 0}, {"mass": 1, "mean": None}),
        ({"pdf": "exp(-1/x^2) - exp(-4/x^2)", "lower": 0}, {"mass": math.sqrt(math.pi), "mean": None}),
        ({"pdf": "1 - 0.3(1-e^-x) - 0.7(1-e^(-x/2))", "lower": 0}, {"mass": 1.7}),
        ({"pdf": "x^4-4x^3+6x^2-4x+1", "lower": 0, "upper": 2}, {"mass": 0.4}),
        ({"pmf": "2beta(k, 3)", "lower": 1}, {"mass": 1, "mean": 2, "variance": None}),
        ({"pmf": "(1-(k+1)^-1.5) - (1-k^-1.5)", "lower": 1}, {"mean": special.zeta(1.5), "variance": None}),
        ({"pmf": "exp(-k) k^(k-1)/k!", "lower": 1}, {"mass": 1, "mean": None}),
        ({"pdf": "1/sqrt(sin(x))", "lower": 0, "upper": "pi"}, {"mass": special.beta(0.25, 0.5)}),
        ({"pdf": "log(1-x)^2/sqrt(1-x)", "lower": 0, "upper": 1}, {"mass": 16}),
        ({"pdf": "exp(-x/100) sin(x)^2", "lower": 0}, {"mass": 50 - 50 / 40001}),
        ({"pdf": "(sin(x)/x)^2", "lower": -300, "upper": 300}, {"mass": 3.138259056302686}),
        ({"quantile": "2atanh(2u-1)"}, {"variance": math.pi**2 / 3, "excess_kurtosis": 1.2}),
        ({"quantile": "exp(3qnorm(u))"}, {"variance": math.expm1(9) * math.exp(9)}),
        ({"quantile": "-log(1-u)/(1-u)^0.3"}, {"mean": 1 / 0.49, "excess_kurtosis": None}),
        ({"quantile": "qnorm(pnorm(8) + u(1-pnorm(8)))"}, {"mean": stats.norm.pdf(8) / stats.norm.sf(8)}),
        ({"quantile": "qpois(u, 4)"}, {"mean": 4, "variance": 4}),
        ({"cdf": "1 - 0.7exp(-x)", "lower": 0}, {"mean": 0.7, "variance": 0.91}),
        ({"cdf": "1 - 1/floor(x)^3", "lower": 1}, {"mean": 1 + special.zeta(3), "excess_kurtosis": None}),
        ({"cdf": "0.2(x>=1) + 0.5(x>=2.5) + 0.3(x>4)"}, {"mean": 2.65, "median": 2.5}),
        ({"cdf": "(ppois(x, 3) + pnorm(x))/2"}, {"mean": 1.5, "variance": 4.25}),
    ],
    ids=lambda case: str(next(iter(case.values()))),
)
def test_the_theory_is_that_of_the_mathematics(params, expected):
    found = theory(**params)
    for name, value in expected.items():
        assert found[name] == (None if value is None else approx(value, rel=1e-9)), name


def test_a_quantile_is_drawn_as_typed_unless_its_rounding_would_show():
    u = np.array([0.1, 0.5, 1 - 2.0**-53])
    drawn = draws_of("custom", {"quantile": "qnorm((1+u)/2)"}, uniforms=u.tolist(), n=3)
    assert drawn[:2].tolist() == special.ndtri((1 + u[:2]) / 2).tolist()
    assert drawn[2] == approx(stats.norm.isf(2.0**-54))
    far = draws_of("custom", {"quantile": "qnorm(pnorm(8) + u(1-pnorm(8)))"}, uniforms=u.tolist(), n=3)
    assert far == approx(stats.norm.isf((1 - u) * stats.norm.sf(8)), rel=1e-13)


def test_a_cdf_with_a_jump_is_drawn_and_graded_as_a_mixed_law():
    params = {"cdf": "ifelse(x < 2, 1 - exp(-x), 1)", "lower": 0}
    reply = report("custom", params, n=20_000)
    assert "point_masses" in codes(reply["notes"])
    assert np.mean(np.array(reply["draws"]) == 2) == approx(math.exp(-2), abs=0.012)
    waits = np.random.default_rng(1).exponential(size=4000)
    assert graded(np.minimum(waits, 2), "custom", params)["passed"]
    assert not graded(waits[waits < 2], "custom", params)["passed"]


@pytest.mark.parametrize(
    ("params", "words"),
    [
        ({"pdf": "(sin(x)/x)^2", "lower": 0}, "oscillates without end towards +∞"),
        ({"pdf": "sqrt(x^2+1) - x", "lower": 0}, "diverges towards +∞"),
        ({"pdf": "1/sin(x)", "lower": 1, "upper": "pi"}, "diverges near 3.14"),
        ({"pdf": "x - sin(x) - 1e-30", "lower": 0, "upper": 1}, "is negative"),
        ({"cdf": "x - 0.3(x>0.5) + 0.3(x>0.7)", "lower": 0, "upper": 1}, "jumps down at x = 0.5"),
        ({"cdf": "1 - (1/floor(x)^3 + exp(1-x))/2", "lower": 1}, "too many jumps"),
    ],
)
def test_what_is_no_law_is_still_refused_with_its_cause(params, words):
    assert words in refusal(theory, **params).detail


def test_a_hundred_pieces():
    heights = np.arange(100) % 7 + 1
    text = "+".join(f"{height}({i}<=x<{i + 1})" for i, height in enumerate(heights))
    found = theory(pdf=text, lower=0, upper=100)
    assert (found["mass"], found["mean"]) == approx(
        (heights.sum(), np.average(np.arange(100) + 0.5, weights=heights))
    )


@pytest.mark.parametrize(
    ("function", "distribution", "params", "reference"),
    [
        ("exp(x)/(1+x^2)", "exponential", {}, math.pi / 2),
        ("exp(x^2/2)/(1+x^2)", "normal", {}, math.sqrt(math.pi / 2)),
        ("exp(x^2/2 - abs(x))", "normal", {}, math.sqrt(2 / math.pi)),
        ("x!/3^x/(x+1)^2", "poisson", {"mean": 3}, math.exp(-3) * math.pi**2 / 6),
        ("x^2", "custom", {"quantile": "2atanh(2u-1)"}, math.pi**2 / 3),
    ],
)
def test_a_convergent_expectation_is_not_called_divergent(function, distribution, params, reference):
    reply = call("estimate", function=function, distribution=distribution, params=params, seed=1)
    assert reply["reference"] == approx(reference, rel=1e-7)


@pytest.mark.parametrize(
    ("params", "found", "withheld"),
    [
        ({"pmf": "(k%2)/k^4", "lower": 1}, "mean", "excess_kurtosis"),
        ({"pmf": "(k%2)/k^3.5", "lower": 1}, "mean", "variance"),
        ({"pdf": "(2+sin(x))/x^4", "lower": 1}, "mean", "excess_kurtosis"),
    ],
)
def test_a_moment_is_never_that_of_a_tail_cut_short(params, found, withheld):
    reply = theory(**params)
    assert reply[found] > 1
    assert reply[withheld] is None


def test_a_mode_beyond_the_listed_masses_is_not_dropped():
    assert "must be summed" in refusal(theory, pmf="(k%2) (0.5^k + exp(-(k-3e7)^2/1e4))", lower=0).detail


def test_a_typed_quantile_far_in_its_upper_tail():
    reply = report("custom", {"quantile": "qnorm(u)"}, truncate={"lower": 7}, n=10)
    assert reply["theory"]["mean"] == approx(stats.norm.pdf(7) / stats.norm.sf(7), rel=1e-9)


@pytest.mark.parametrize(("function", "law"), [("exp(0.01x)", "lognormal"), ("exp(x^2/100)", "poisson")])
def test_an_expectation_that_diverges_far_out_is_named(function, law):
    reply = call(
        "estimate",
        function=function,
        distribution=law,
        params={"mean": 3} if law == "poisson" else {},
        seed=1,
    )
    assert "diverges" in codes(reply["notes"])
