import json

import numpy as np
import pytest
from scipy import optimize, stats

import variates
from tests.support.servers import run_r

# Ours, scipy's, its true shapes, and what its fit must hold fixed.
CANDIDATES = {
    "exponential": (stats.expon, (), {"floc": 0}),
    "gamma": (stats.gamma, (0.6,), {"floc": 0}),
    "weibull": (stats.weibull_min, (1.7,), {"floc": 0}),
    "lognormal": (stats.lognorm, (1.2,), {"floc": 0}),
    "log_logistic": (stats.fisk, (3,), {"floc": 0}),
    "beta": (stats.beta, (0.7, 4), {"floc": 0, "fscale": 1}),
    "normal": (stats.norm, (), {}),
    "logistic": (stats.logistic, (), {}),
    "student_t": (stats.t, (3,), {}),
    "laplace": (stats.laplace, (), {}),
    "gumbel": (stats.gumbel_r, (), {}),
    "skew_normal": (stats.skewnorm, (4,), {}),
}
_IN_R = """
sets <- list(rivers = rivers, precip = precip, eruptions = faithful$eruptions, wind = airquality$Wind,
days = MASS::quine$Days)
laws <- c(normal = "normal", gamma = "gamma", weibull = "weibull", lognormal = "lognormal", logistic =
"logistic", student_t = "t")
counts <- c(poisson = "Poisson", negative_binomial = "negative binomial")
found <- list()
for (set in names(sets)) for (law in names(if (set == "days") counts else laws)) {
  fit <- try(suppressWarnings(MASS::fitdistr(sets[[set]], c(laws, counts)[[law]])), silent = TRUE)
  if (!inherits(fit, "try-error")) found[[paste(set, law)]] <- list(law = law, data =
  unname(sets[[set]]), top = fit$loglik, se = unname(fit$sd))
}
cat(jsonlite::toJSON(found, digits = NA, auto_unbox = TRUE))
"""


def best(data, candidate, **fields):
    return variates.fit(data, candidates=[candidate], **fields).fits[0]


@pytest.mark.parametrize("name", CANDIDATES)
def test_the_likelihood_is_at_least_scipys(name):
    law, shapes, fixed = CANDIDATES[name]
    for n, scale in ((25, 1e-6), (1000, 3e5)):
        data = law.rvs(*shapes, scale=fixed.get("fscale", scale), size=n, random_state=n)
        found = best(data, name)
        assert found.log_likelihood >= law.logpdf(data, *law.fit(data, **fixed)).sum() - 1e-5
        assert found.log_likelihood == pytest.approx(variates.law(found.text).logpdf(data).sum())


@pytest.mark.parametrize(
    ("name", "law", "bounds"),
    [
        ("poisson", stats.poisson(4), [(0, 50)]),
        ("geometric", stats.geom(0.2), [(0, 1)]),
        ("negative_binomial", stats.nbinom(3, 0.2), [(1, 20), (0, 1)]),
    ],
)
def test_so_is_that_of_counts(name, law, bounds):
    data = law.rvs(400, random_state=1)
    theirs = stats.fit(
        law.dist, data, bounds, optimizer=lambda *a, **k: optimize.differential_evolution(*a, **k, seed=1)
    )
    assert best(data, name).log_likelihood >= -theirs.nllf() - 1e-6


def test_the_likelihood_is_at_least_that_of_fitdistr():
    cases = json.loads(run_r(_IN_R, packages=["MASS", "jsonlite"]))
    assert len(cases) >= 20
    for case in cases.values():
        found = best(case["data"], case["law"])
        assert found.log_likelihood >= case["top"] - 1e-6
        if case["law"] in ("normal", "lognormal", "poisson"):
            assert list(found.standard_errors.values()) == pytest.approx(np.ravel(case["se"]), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "n", "cut"),
    [
        ("gamma(2, 1)", 40, None),
        ("normal(0, 1)", 15, None),
        ("weibull(1.5, 2)", 500, None),
        ("poisson(3)", 100, None),
        ("exponential(1)", 200, 2),
        ("weibull(1.5, 2)", 200, 5),
    ],
)
def test_under_a_true_law_p_values_are_uniform_and_errors_are_right(text, n, cut):
    fits = []
    for seed in range(200):
        data = variates.sample(text, n=n, seed=seed, include=["draws"]).draws
        ends = np.random.default_rng(1000 + seed).uniform(0, cut, n) if cut else np.inf
        fits.append(best(np.minimum(data, ends), text.partition("(")[0], censored=data > ends))
    assert stats.kstest([each.fit.p_value for each in fits], "uniform").pvalue > 1e-3
    for name in fits[0].standard_errors:
        assert np.mean([each.standard_errors[name] for each in fits]) == pytest.approx(
            np.std([each.params[name] for each in fits]), rel=0.25
        )


def test_censoring_and_fixed_parameters():
    data, censored = np.array([3.0, 7, 1, 9, 4, 12, 12]), [False] * 5 + [True] * 2
    found = best(data, "weibull(shape = 1)", censored=censored)
    assert found.params == pytest.approx({"shape": 1, "scale": 48 / 5})
    assert found.standard_errors == pytest.approx({"scale": 48 / 5 / 5**0.5}, rel=0.01)
    assert found.aic == pytest.approx(2 - 2 * found.log_likelihood)


def test_a_kink_and_an_edge_give_no_false_precision():
    data = stats.laplace.rvs(size=2001, random_state=1)
    assert best(data, "laplace").standard_errors["location"] == pytest.approx(2001**-0.5, rel=0.5)
    edge = best(data, "uniform")
    assert edge.standard_errors is None and edge.params == pytest.approx(
        {"lower": data.min(), "upper": data.max()}, rel=1e-5
    )


def test_the_true_family_wins_or_none_is_said_to_fit():
    for text in ("lognormal(0, 1)", "student_t(3)", "negative_binomial(2, 0.2)", "beta(0.5, 2)", "zipf(2.5)"):
        name = text.partition("(")[0]
        result = variates.fit(
            variates.sample(text, n=1000, seed=1).draws, candidates=[name] if name == "zipf" else None
        )
        assert result.fits[0].distribution == name and "none_fits" not in [note.code for note in result.notes]
    result = variates.fit(variates.sample("mixture(normal(0, 1), normal(6, 1))", n=300, seed=1).draws)
    assert result.notes[0].code == "none_fits" and result.plot().axes and result.plot("qq").axes


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"data": [2, 2, 2, 2]}, "all equal"),
        ({"data": [1, 2]}, "needs 3 values"),
        ({"data": [1, -2, 3, 4], "candidates": ["gamma"]}, "outside its support"),
        ({"data": [1, 2.5, 3, 4], "candidates": ["poisson"]}, "outside its support"),
        ({"data": [1, 2, 3, 4], "candidates": ["binomial"]}, "'trials' is a whole number"),
        ({"data": [1, 2, 3, 4], "candidates": ["gama"]}, "Did you mean 'gamma'"),
        ({"data": [1, 2, 3, 4], "candidates": ["dirichlet"]}, "cannot be fitted"),
        ({"data": [1, 2, 3, 4], "censored": [True]}, "one for each"),
    ],
)
def test_bad_input_is_explained(fields, words):
    with pytest.raises(variates.InvalidRequest, match=words):
        variates.fit(**fields)
