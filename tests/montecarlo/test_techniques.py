"""Variance reduction, and regions that are not boxes."""

import math

import pytest
from pytest import approx
from scipy import special

from tests.support.calls import call, codes, refusal

EXP = {"function": "exp(x)", "bounds": [[0, 1]]}
TAIL = {"distribution": "normal", "function": "x > 4"}
BEYOND_FOUR = {"distribution": "custom", "params": {"pdf": "exp(-4x)", "lower": 4}}


@pytest.mark.parametrize(
    ("operation", "fields", "truth", "reduction"),
    [
        # 0.2420 over 0.003940, less the pilot's twentieth
        ("integrate", EXP | {"technique": "control_variate", "control": "x"}, math.e - 1, 58.4),
        # 200 strata, in each of which the variance is e^2x/(12·200²)
        ("integrate", EXP | {"technique": "stratified"}, math.e - 1, 36_370),
        (
            "estimate",
            TAIL | {"technique": "importance", "proposal": {"distribution": "normal", "params": {"mean": 4}}},
            special.ndtr(-4),
            special.ndtr(-4) / (math.exp(16) * special.ndtr(-8) - special.ndtr(-4) ** 2),
        ),
        (
            "integrate",
            {"function": "x^2", "bounds": [[0, 1]], "technique": "importance"}
            | {"proposal": {"distribution": "beta", "params": {"a": 2, "b": 1}}},
            1 / 3,
            (4 / 45) / (1 / 72),
        ),
    ],
)
def test_the_reduction_is_that_of_the_theory(operation, fields, truth, reduction):
    answer = call(operation, seed=1, **fields)
    assert abs(answer["estimate"] - truth) < 4 * answer["standard_error"]
    spread = 0.6 if fields["technique"] == "stratified" else 0.15  # 50 replicates, or 10,000 values
    assert (answer["variance_reduction"], answer["notes"]) == (pytest.approx(reduction, rel=spread), [])
    assert call(operation, **answer["request"]) == answer


@pytest.mark.parametrize("technique", ["antithetic", "sobol", "stratified"])
def test_an_expectation_takes_every_technique(technique):
    answer = call(
        "estimate", distribution="poisson", params={"mean": 3}, function="x^2", technique=technique, seed=1
    )
    assert abs(answer["estimate"] - 12) < 4 * answer["standard_error"] < 0.5


def test_a_proposal_must_cover_the_function_but_no_more():
    fields = {"technique": "importance", "proposal": BEYOND_FOUR, "seed": 1}
    assert call("estimate", **TAIL | fields)["estimate"] == pytest.approx(special.ndtr(-4), rel=0.01)
    assert "biased" in refusal(lambda: call("estimate", **TAIL | fields | {"function": "x > 3"})).detail


def test_a_proposal_with_light_tails_is_doubted():
    fields = {"function": "1/(1+x^2)", "bounds": [[None, None]], "proposal": {"distribution": "normal"}}
    assert "estimate_unreliable" in codes(
        call("integrate", **fields, technique="importance", seed=1)["notes"]
    )


@pytest.mark.parametrize(
    "fields", [{"technique": "importance"}, {"technique": "control_variate"}, {"control": "x"}]
)
def test_a_technique_and_its_field_go_together(fields):
    assert refusal(lambda: call("integrate", **EXP | fields)).errors[0]["field"] in ("proposal", "control")


@pytest.mark.parametrize(
    ("function", "bounds", "truth"),
    [
        ("x*y", [[0, 1], [0, "1-x"]], 1 / 24),
        ("1", [[0, 1], [0, "x"], [0, "y"]], 1 / 6),
        ("exp(-y)", [[0, 1], ["x", None]], 1 - 1 / math.e),
    ],
)
def test_a_bound_may_use_earlier_variables(function, bounds, truth):
    answer = call("integrate", function=function, bounds=bounds, seed=1)
    assert abs(answer["estimate"] - truth) < 4 * answer["standard_error"]
    assert answer["reference"] == pytest.approx(truth)


@pytest.mark.parametrize("bounds", [[[0, "y"], [0, 1]], [[0, 2], [0, "1-x"]]])
def test_later_variables_and_crossing_bounds_are_refused(bounds):
    assert (
        refusal(lambda: call("integrate", function="x", bounds=bounds))
        .errors[0]["field"]
        .startswith("bounds")
    )


def test_an_estimate_by_importance_is_held_to_its_own_error():
    of = TAIL | {"technique": "importance", "proposal": BEYOND_FOUR}
    own = call("estimate", **of, seed=1)
    assert call("grade-estimate", of=of, estimate=own["estimate"], standard_error=own["standard_error"])[
        "passed"
    ]
    assert not call("grade-estimate", of=of, estimate=1.05 * own["estimate"])["passed"]


@pytest.mark.parametrize(
    ("function", "bounds"),
    [
        ("exp(-x^2-y^2) + exp(-(x-200)^2-(y-200)^2)", [[None, None]] * 2),
        ("x y z + 1e9 exp(-1e6((x-0.3)^2 + (y-0.6)^2 + (z-0.4)^2))", [[0, 1]] * 3),
        ("1 + dnorm(x, 0.9, 1e-4) dnorm(y, x/2, 1e-4)", [[0, 1], [0, "x"]]),
        ("sin(x+y) + 1e-8/((x-0.7)^2 + (y-0.1)^2 + 1e-8)^2", [[0, 1]] * 2),
    ],
)
def test_a_peak_that_no_point_meets_is_named_and_gets_no_false_reference(function, bounds):
    reply = call("integrate", function=function, bounds=bounds, seed=1)
    assert reply["reference"] is None
    assert any("narrow peak" in note["message"] for note in reply["notes"])


DISC = [[-1, 1], ["-sqrt(1-x^2)", "sqrt(1-x^2)"]]


def test_a_disc_has_a_reference_unless_the_variance_is_infinite():
    controlled = {"technique": "control_variate", "control": "x^2"}
    reply = call("integrate", function="exp(x^2+y^2)", bounds=DISC, seed=1, **controlled)
    assert reply["reference"] == approx(math.pi * (math.e - 1))
    assert abs(reply["estimate"] - reply["reference"]) < 4 * reply["standard_error"]
    assert call("integrate", function="1/sqrt(1-x^2-y^2)", bounds=DISC, seed=1)["reference"] is None


def test_a_controls_mean_may_be_given_and_is_checked():
    wide = {"function": "exp(mean(x))", "bounds": [[0, 1]] * 20, "seed": 1}
    wide |= {"technique": "control_variate", "control": "sum(x)"}
    assert "control_mean" in refusal(lambda: call("integrate", **wide)).detail
    reply = call("integrate", **wide, control_mean=10)
    assert abs(reply["estimate"] - (20 * math.expm1(1 / 20)) ** 20) < 4 * reply["standard_error"]
    assert reply["variance_reduction"] > 100
    assert call("integrate", **reply["request"])["estimate"] == reply["estimate"]
    assert "averaged" in refusal(lambda: call("integrate", **wide, control_mean=9.5)).detail
    narrow = EXP | {"technique": "control_variate", "control": "x", "control_mean": 0.49}
    assert "0.5" in refusal(lambda: call("integrate", **narrow)).detail


@pytest.mark.parametrize(
    ("function", "truth"),
    [
        ("function(x) sum(x^2)", 1),
        ("lambda x: np.prod(2*x + 1) / len(x) + x[0]", 8 / 3 + 0.5),
        ("sum((x - mean(x))^2)", 1 / 6),
        ("max(x) - min(x)", 0.5),
        ("max(x, 0.5)", 0.625),
    ],
)
def test_x_may_be_the_whole_point(function, truth):
    reply = call("integrate", function=function, bounds=[[0, 1]] * 3, technique="sobol", seed=1)
    assert reply["estimate"] == approx(truth, rel=0.005)
