"""Laws from their figures."""

import zlib

import numpy as np
import pytest
from scipy import stats

import variates
from tests.support.calls import refusal
from variates.distributions import catalogue
from variates.distributions.parameters.scalars import Placing, Real, Whole
from variates.errors import InvalidRequest


def own_parameters(family):
    return [p for p in family.parameters if isinstance(p, Real) and not p.of and not isinstance(p, Placing)]


FAMILIES = [
    family
    for family in catalogue.all_laws().values()
    if family.kind != "vector" and len(own_parameters(family)) >= 2
]
SLOW = {"stable", "noncentral_f", "noncentral_t", "skew_normal", "rice", "von_mises", "noncentral_chi_square"}
PERCENTILES = {2: [10, 90], 3: [5, 50, 95], 4: [5, 30, 70, 95]}


def picked(family, rng):
    """Near the example, by a factor of up to three."""
    example = variates.law(family.name, family.example)
    while True:
        params = {}
        for p in own_parameters(family):
            usual = example.request["params"].get(p.name) or rng.normal() if p.minimum < 0 else None
            usual = usual or example.request["params"].get(p.name) or 1.0
            value = float(usual * 3 ** rng.uniform(-1, 1))
            params[p.name] = round(value) if isinstance(p, Whole) else value
        try:
            law = variates.law(family.name, params)
        except InvalidRequest:
            continue
        if law.sd != 0:
            return params, law


def figure(law, name):
    return law.quantile(float(name[1:]) / 100) if name[0] == "p" else getattr(law, name)


@pytest.mark.parametrize(
    "family",
    [pytest.param(each, id=each.name, marks=[pytest.mark.slow] * (each.name in SLOW)) for each in FAMILIES],
)
def test_figures_come_back_or_are_truly_refused(family):
    rng = np.random.default_rng(zlib.crc32(family.name.encode()))
    for trial in range(2 if family.name in SLOW else 6):
        params, law = picked(family, rng)
        names = [f"p{percent}" for percent in PERCENTILES[len(params)]]
        has_moments = np.isfinite(law.sd) and not catalogue.parameter_named(family, "mean")
        if family.kind == "discrete" or (trial % 2 and has_moments):
            names = ["mean", "sd", "p90", "p10"][: 2 if family.kind == "discrete" else len(params)]
        fixed = dict(list(params.items())[: len(params) - len(names)])
        figures = {name: figure(law, name) for name in names}
        try:
            found = variates.law(family.name, fixed | figures)
        except InvalidRequest as error:
            # There is such a law, so the one true refusal is that there are more.
            assert error.code == "several_laws", (params, figures, error.detail)
            continue
        for name, value in figures.items():
            assert figure(found, name) == pytest.approx(value, rel=1e-8), (params, figures)


@pytest.mark.parametrize(
    ("text", "params"),
    [
        ("gamma(mean = 10, sd = 2)", {"shape": 25, "scale": 0.4}),
        ("gamma(mode = 3, sd = 2)", {"shape": 4, "scale": 1}),
        ("gamma(mean = 12, cv = 1/6, location = 2)", {"shape": 25, "scale": 0.4, "location": 2}),
        ("normal(mean = 10, cv = 0.1)", {"mean": 10, "sd": 1}),
        ("normal(p2.5 = -1, p97.5 = 1)", {"mean": 0, "sd": 1 / stats.norm.ppf(0.975)}),
        ("exponential(median = 3)", {"scale": 3 / np.log(2)}),
        ("beta(mean = 3, sd = 1, lower = 0, upper = 10)", {"a": 6, "b": 14, "lower": 0, "upper": 10}),
        ("binomial(100, sd = 5)", {"trials": 100, "p": 0.5}),
        ("binomial(mean = 3, variance = 2.1)", {"trials": 10, "p": 0.3}),
        ("weibull(shape = 2, p97.5 = 40)", {"shape": 2, "scale": 40 / np.sqrt(np.log(40))}),
        ("t(df = 5, mean = 1, variance = 15)", {"df": 5, "location": 1, "scale": 3}),
    ],
)
def test_known_answers(text, params):
    assert variates.sample(text, n=1).request["params"] == pytest.approx(params, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("lognormal(mean = 10, p95 = 30)", "several_laws"),
        ("normal(mean = 1, median = 1)", "several_laws"),
        ("lognormal(mean = 10, sigma = 3)", "ambiguous_parameter"),
        ("lognormal(mean = 10, p95 = 50)", "no_such_law"),
        ("beta(mean = 0.3, sd = 0.9)", "no_such_law"),
        ("binomial(mean = 3, variance = 2.2)", "no_such_law"),
        ("exponential(mean = 2, sd = 3)", "no_such_law"),
        ("gamma(p5 = -1, p95 = 3)", "no_such_law"),
        ("gamma(mean = 3)", "missing_parameter"),
        ("gamma(p5 = 3, p95 = 1)", "invalid_parameter"),
        ("poisson(median = 3)", "invalid_parameter"),
    ],
)
def test_figures_that_fix_no_one_law_are_refused(text, code):
    assert refusal(variates.law, text).code == code


@pytest.mark.parametrize(("name", "low", "high"), [("gamma", 1000, 1000.01), ("beta", 1e-9, 1e-8)])
def test_a_huge_shape_is_found(name, low, high):
    assert variates.law(name, p5=low, p95=high).quantile([0.05, 0.95]) == pytest.approx(
        [low, high], rel=1e-9, abs=0
    )


def test_a_lognormals_mean_and_sd_describe_x_and_say_so():
    result = variates.sample("lognormal", mean=10, sd=3, n=5, seed=1)
    assert (result.theory.mean, result.theory.sd) == pytest.approx((10, 3))
    assert "read_as" in [note.code for note in result.notes]
    assert variates.sample(**result.request).draws.tolist() == result.draws.tolist()
