import numpy as np
import pytest

from tests.support.calls import job_of, refusal, report
from tests.support.cases import FROM_THE_DENSITY, LAWS, UNIVARIATE, jobs, scipy_law
from tests.support.extremes import faults_at, random_params
from variates.distributions.parameters.scalars import Real

NAMED = [name for name in LAWS if name not in ("custom", "mixture")]


@pytest.mark.parametrize("name", NAMED)
def test_every_method_holds_across_the_declared_ranges(name):
    rng, drew = np.random.default_rng(list(name.encode())), 0
    for _ in range(12):
        params = random_params(name, rng)
        faults, count = faults_at(name, params, level=1e-8)
        assert faults == [], params
        drew += count
    assert drew >= 3


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in NAMED if LAWS[name].kind == "continuous"])
def test_the_methods_that_see_only_a_density_hold_across_the_ranges(name):
    rng = np.random.default_rng([1, *name.encode()])
    for params in (random_params(name, rng) for _ in range(6)):
        assert faults_at(name, params, 1e-8, FROM_THE_DENSITY)[0] == [], params


@pytest.mark.parametrize("name", NAMED)
def test_a_parameter_out_of_range_is_refused_with_the_range(name):
    reals = [parameter for parameter in LAWS[name].parameters if isinstance(parameter, Real)]
    for parameter in reals:
        for value in (parameter.minimum - max(abs(parameter.minimum), 1), parameter.maximum * 2, "text"):
            error = refusal(job_of, name, LAWS[name].example | {parameter.name: value})
            assert error.errors[0]["field"] == f"params.{parameter.name}"
            assert parameter.domain in error.detail
    assert refusal(job_of, name, LAWS[name].example | {"nonsense": 1}).code == "unknown_parameter"


@pytest.mark.parametrize("name", LAWS)
def test_the_most_extreme_uniforms_give_finite_draws_in_the_support(name):
    filler = np.random.default_rng(0).random(3000).tolist()
    top = 1 - 2.0**-53
    for start in ([0.0] * 4, [top] * 4, [0.0, top] * 2, [top, 0.0] * 2):
        for label, job in jobs(name, uniforms=start + filler, n=2):
            if job.sampler.uniforms_per_draw < 250:
                draws = job.start().draw(2)
                assert np.isfinite(draws).all(), label
                assert job.law.support[0] <= draws.min() <= draws.max() <= job.law.support[1], label


@pytest.mark.parametrize("name", UNIVARIATE)
def test_truncation_holds_in_the_middle_and_in_both_tails(name):
    params = LAWS[name].example
    far_left, left, right, far_right = job_of(name, params).law.quantile([1e-9, 0.3, 0.9, 1 - 1e-9]).tolist()
    for window in ({"lower": left, "upper": right}, {"lower": far_right}, {"upper": far_left}):
        job = job_of(name, params, truncate=window, n=3000)
        result = report(name, params, truncate=window, n=3000)
        assert window.get("lower", -np.inf) <= result["summary"]["min"]
        assert result["summary"]["max"] <= window.get("upper", np.inf)
        assert result["fit"] is None or result["fit"]["p_value"] > 1e-7, window
        if (frozen := scipy_law(name, params)) and len(window) == 2:
            before = frozen.cdf(left - job.law.whole_numbers)
            x = np.array(job.law.quartiles)
            assert job.law.cdf(x) == pytest.approx(
                (frozen.cdf(x) - before) / (frozen.cdf(right) - before), rel=1e-7
            )
