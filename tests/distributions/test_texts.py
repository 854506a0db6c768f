"""Laws as people write them."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import variates
from tests.support.calls import refusal
from variates.contract.requests import SampleRequest
from variates.distributions import catalogue
from variates.errors import InvalidRequest
from variates.sampling.query import request_from_pairs
from variates.sampling.respond import sample


def codes(result):
    return [note.code for note in result.notes]


@pytest.mark.parametrize(
    ("text", "name", "params"),
    [
        ("gamma(10, 4)", "gamma", {"shape": 10, "rate": 4}),
        ("Gamma(10, scale = 1/4)", "gamma", {"shape": 10, "scale": 0.25}),
        ("X ~ N(0, 2^2)", "normal", {"mean": 0, "variance": 4}),
        ("U(-pi, 2pi)", "uniform", {"lower": -np.pi, "upper": 2 * np.pi}),
        ("Bin(10, 25%)", "binomial", {"trials": 10, "p": 0.25}),
        ("rgamma(n, 10, 4)", "gamma", {"shape": 10, "rate": 4}),
        ("rgamma(n, shape = 10, 4)", "gamma", {"shape": 10, "rate": 4}),
        ("dlnorm(x, mean = 1, sd = 0.5)", "lognormal", {"meanlog": 1, "sdlog": 0.5}),
        ("U[0, 2]", "uniform", {"lower": 0, "upper": 2}),
        ("categorical(c(1, 3)/4)", "categorical", {"probs": [0.25, 0.75]}),
        ("copula(joe, 2)", "copula", {"family": "joe", "theta": 2}),
        ("dgeom(x, 0.3)", "geometric", {"p": 0.3, "counts": "failures"}),
        ("rt(5, ncp = 1)", "noncentral_t", {"df": 5, "noncentrality": 1}),
        ("rhyper(m = 5, n = 7, k = 3)", "hypergeometric", {"successes": 5, "failures": 7, "sample_size": 3}),
        ("scipy.norm(10, 2)", "scipy.norm", {"loc": 10, "scale": 2}),
        ("cauchy scale=2", "cauchy", {"location": 0, "scale": 2}),
        ("chi square(3)", "chi_square", {"df": 3}),
        ("mvn(c(0, 1), diag(2))", "multivariate_normal", {"mean": [0, 1], "covariance": [[1, 0], [0, 1]]}),
        (
            "categorical([1/4, 3/4], ['a, b', \"c)\"])",
            "categorical",
            {"probs": [0.25, 0.75], "values": ["a, b", "c)"]},
        ),
    ],
)
def test_a_text_is_read(text, name, params):
    request = variates.sample(text, n=1).request
    assert (request["distribution"], request["params"]) == (name, params)


@pytest.mark.parametrize(
    "text",
    [
        *("gamma(1, 2, 3)", "rnorm(100, 0, 1)", "rnorm(n = 5)", "gamma(2, shape = 3)", "gamma(2, k = 3)"),
        *("gamma(1,,2)", "gamma(1, 2", "normal(0, 1) + 2", "normal(1/2pi)", "dunif(0, 1)", "normal(inf)"),
        *(
            "normal(truncate = 3)",
            "rbeta(1, 2, ncp = 1)",
            "copula(joe, theta = 2, marginals = [2 normal(), normal()])",
        ),
        *(
            "rnorm(100, mean = 5)",
            "lognormal(1, sd = 2)",
            "normal(p025 = 1, p97.5 = 3)",
            ".3 N(0,1) + .7 N(2,1)",
        ),
        "mixture(" * 40 + ")" * 40,
    ],
)
def test_no_value_is_dropped_or_guessed(text):
    assert isinstance(refusal(variates.law, text), InvalidRequest)


@pytest.mark.parametrize("family", catalogue.all_laws().values(), ids=lambda family: family.name)
def test_the_canonical_text_reads_back(family):
    for params in (family.example, *family.branches):
        law = variates.law(family.name, params)
        assert variates.law(str(law)).request == law.request


@settings(max_examples=300, deadline=None)
@given(
    st.sampled_from(["gamma(", "mixture(", "mvn(", "custom(", "categorical(", "rnorm(", "N(", "copula(t, "]),
    st.lists(
        st.sampled_from([*"()[]{},;=\"' \n+-%", "1", "2.5", "c(", "N(0,1)", "truncate", "p95", "diag("]),
        max_size=8,
    ),
)
def test_any_text_is_read_or_refused(start, pieces):
    try:
        assert variates.evaluate(start + "".join(pieces) + ")").text
    except InvalidRequest as error:
        assert error.detail


def test_a_text_stands_wherever_a_law_does():
    text, plain = (
        "exponential(2, truncate = [0, 3])",
        {"params": {"rate": 2}, "truncate": {"lower": 0, "upper": 3}},
    )
    plain |= {"distribution": "exponential"}
    for make in (
        lambda law: variates.sample("mixture", components=[law, "normal"], seed=1),
        lambda law: variates.sample("copula", family="joe", theta=2, marginals=[law, law], seed=1),
        lambda law: variates.sample("beta", a=2, b=3, proposal=law, seed=1),
        lambda law: variates.simulate("rexp(n, 2)", target=law, seed=1),
    ):
        assert make(text).request == make(plain).request
    draws = variates.sample(text, n=2000, seed=1).draws
    assert draws.tolist() == variates.sample(**plain, n=2000, seed=1).draws.tolist()
    assert (variates.grade(text, draws=draws).passed, variates.grade(text, draws=draws / 2).passed) == (
        True,
        False,
    )
    assert variates.law("mixture(0.5 exponential(2), 0.5 gamma(10, 4))").mean == pytest.approx(1.5)


def test_a_query_takes_texts_and_figures():
    def params(name, **pairs):
        return sample(request_from_pairs(SampleRequest, name, list(pairs.items())))["request"]["params"]

    assert (
        params("gamma", mean="10", sd="2")
        == params("gamma(mean = 10)", sd="2")
        == {"shape": 25, "scale": 0.4}
    )
    assert "Valid names: a, b" in refusal(params, "beta", foo="3").detail
    assert "lcg" not in refusal(params, "poisson", loc="3").detail
    assert (
        "it has 51"
        in refusal(variates.law, "copula", family="joe", theta=2, marginals=["normal"] * 51).detail
    )


def test_what_books_dispute_is_noted_and_never_shared_with_another_request():
    assert codes(variates.sample("gamma(10, 4)")).count("read_as") == 1
    assert "read_as" in codes(variates.sample("mixture(1 gamma(10, 4))"))
    assert "read_as" not in codes(variates.sample("gamma(shape = 10, rate = 4)"))


@pytest.mark.parametrize(
    "text",
    ["N(0, 4)", 'custom(pmf = "function(k) 1 + 2*k %% 2", lower = 0, upper = 5)', 'custom("2E-2x, 0<x<1")'],
)
def test_a_doubt_reaches_python_as_a_warning(text):
    with pytest.warns(UserWarning, match="read as"):
        variates.law(text)
    with warnings.catch_warnings(action="error"):
        variates.law("N(0, 1)")


@pytest.mark.parametrize(
    "text",
    [
        "rt(100, 5)",
        "expon(2)",
        "normal(0, 2^2)",
        "normal(p0.05 = 1, p0.95 = 3)",
        "mixture(0.3 N(0, 1), N(2, 1))",
    ],
)
def test_a_likely_slip_is_warned_of(text):
    with pytest.warns(UserWarning):
        assert variates.law(text).support[1] == np.inf


def test_formulas_as_books_and_matlab_write_them():
    assert variates.law("custom", pdf="2x, 0<x<1").mean == pytest.approx(2 / 3)
    assert variates.law("custom", pdf="exp(-x), x >= 1").mean == pytest.approx(2)
    assert variates.law("custom", pmf="k, 1 < k < 4").support == (2, 3)
    assert "Give it once" in refusal(variates.law, "custom", pdf="2x, 0<x<1", upper=2).detail
    assert "ambiguous_formula" in codes(variates.integrate("x(1)*x(2)", [[0, 1], [0, 1]], n=10))
