"""A law that varies by row must give, in each row, what that row's own law gives for the same uniform."""

import numpy as np
import pytest

import variates

LAWS = [
    "normal(V, 2)", "normal(1, variance = V)", "normal(p10 = V, p90 = 9)", "normal(mean = V, cv = 0.1)",
    "lognormal(1, V)", "lognormal(mean = V, sd = 2)", "lognormal(median = V, p95 = 20)", "logistic(V, V)",
    "uniform(V, 9)", "triangular(0, V, 9)", "pert(0, V, 9)", "pert(V, 4, 5, shape = V)", "exponential(V)",
    "exponential(mean = V)", "weibull(V, 2, location = 1)", "gamma(V, 2)", "gamma(mean = V, sd = 1)",
    "gamma(shape = 2, mean = V)", "chi_square(V)", "inverse_gamma(V, 2)", "beta(V, 2, lower = 1, upper = 3)",
    "beta(mean = V / 4, sd = 0.1)", "student_t(V, 1, 2)", "poisson(V)", "poisson(V * 1000)",
    "binomial(round(V * 400), 0.3)", "bernoulli(V / 4)", "geometric(V / 4)",
    'geometric(V / 4, counts = "failures")', "negative_binomial(V, 0.3)",
    "negative_binomial(size = 2, mu = V)", "discrete_uniform(-2, round(V * 3))",
    "categorical(values = [3, 1, 2], weights = [V, 1, 2])", "gumbel(V, 2)", "pareto(3, scale = V)",
    "pareto(V)", "rice(1, scale = V)", "weibull(shape = 2, p90 = V)",
    "mixture(0.3 normal(V, 1), 0.7 normal(9, 1))", "rgamma(n, V, 2)",
]  # fmt: skip
WINDOWS = ["[1, inf]", "[V / 4, V + 0.5]"]
VALUES = np.array([0.7, 1.5, 3.0])


def check(text):
    fields = {"data": {"V": VALUES.repeat(40)}, "seed": 1, "include": ["draws"]}
    u, x = (
        variates.model(f"x ~ {law}", **fields).draws["x"].reshape(3, -1) for law in ("uniform(0, 1)", text)
    )
    for value, chances, found in zip(VALUES, u, x, strict=True):
        fixed = text.replace("V", str(value))
        expected = variates.law(fixed).quantile(chances)
        assert found == pytest.approx(expected, rel=1e-7, abs=1e-9)
        assert variates.model(f"x ~ {fixed}", **fields).draws["x"][: u.shape[1]] == pytest.approx(
            variates.law(fixed).quantile(u[0]), rel=1e-7, abs=1e-9
        )


@pytest.mark.parametrize("text", LAWS)
def test_parameters_by_row(text):
    check(text)


@pytest.mark.slow
@pytest.mark.parametrize("window", WINDOWS)
@pytest.mark.parametrize(
    "text",
    [
        law
        for law in LAWS
        if not any(
            word in law
            for word in ("pert(V", "1000", "400", "pareto(3", "cv", "lower", "beta(mean", "weibull(V")
        )
    ],
)
def test_windows_by_row(text, window):
    check(f"{text[:-1]}, truncate = {window})")


@pytest.mark.parametrize(
    "text",
    [
        "normal(V, 0)",
        "uniform(V, V)",
        "pert(V, V, V)",
        "triangular(V, V, V)",
        "gamma(mean = V, sd = 0)",
        "lognormal(mean = V, sd = 0)",
        "normal(V, 0, truncate = [0, 9])",
        "gumbel(V, 0)",
        "weibull(mean = V, sd = 0)",
    ],
)
def test_a_spread_of_zero_gives_the_constant(text):
    for given in ({"constants": {"V": 2.5}, "n": 3}, {"data": {"V": [2.5] * 3}}):
        assert variates.model(f"x ~ {text}", **given).draws["x"] == pytest.approx([2.5] * 3, rel=1e-15)
