"""Every exact method, on every branch, against scipy.stats.

Each of under 1,000 comparisons has level 1e-7, so sound samplers fail for under 1 seed in 10,000.
"""

import numpy as np
import pytest
from scipy import stats

from tests.support.calls import draws_of, job_of, report
from tests.support.cases import (
    FROM_THE_DENSITY,
    LAWS,
    UNIVARIATE,
    jobs,
    outside_sampler,
    own_methods,
    parameter_sets,
    scipy_law,
)

LEVEL = 1e-7
_LONGEST = ("half_t", "inverse_wishart", "stable", "uniform_direction", "von_mises_fisher", "wishart")
_TAILS = np.array([2e-5, 1e-4, 1e-3, 4e-3])
_PROBABILITIES = np.concatenate([_TAILS, np.linspace(0.01, 0.99, 99), 1 - _TAILS])


def draw_many(job, most=10**6):
    """A million draws, or as many as a quarter of a second gives."""
    return job.start().draw(int(min(most, max(0.25e9 / job.sampler.nanoseconds, 50))))


def p_value_against(cdf, draws, ends):
    """Pearson's test. Any cells will do, so long as their probabilities come from outside."""
    below, first = np.unique(cdf(ends), return_index=True)
    kept, reached = [], 0.0
    for position, mass in enumerate(below * draws.size):
        if mass - reached >= 20 and draws.size - mass >= 20:
            kept.append(position)
            reached = mass
    counts = np.diff(
        np.searchsorted(np.sort(draws), ends[first][kept], "right"), prepend=0, append=draws.size
    )
    return (
        stats.chisquare(counts, draws.size * np.diff(below[kept], prepend=0, append=1)).pvalue
        if kept
        else 1.0
    )


def two_sample_p_value(ours, theirs):
    """For vectors: each coordinate, and two random projections."""
    width = ours.reshape(len(ours), -1).shape[1]
    directions = np.vstack(
        [np.eye(width)[:3], np.random.default_rng(0).integers(1, 9, (2, width)) * (-1) ** np.arange(width)]
    )
    a, b = (np.round(draws.reshape(len(draws), -1) @ directions.T, 9).T for draws in (ours, theirs))
    return len(directions) * min(
        stats.ks_2samp(x, y, method="asymp").pvalue for x, y in zip(a, b, strict=True)
    )


def has_pole(name):
    law = job_of(name, LAWS[name].example).law
    return np.any(law.log_pdf(law.support) == np.inf)


def fits(name, methods, most=10**6):
    """The p-value of each exact method on each branch."""
    p_values = {}
    for label, job in jobs(name, methods, seed=11):
        if not job.method.exact or job.sampler.nanoseconds > 5e6:
            continue
        draws, frozen = draw_many(job, most), scipy_law(name, job.request.params)
        if frozen is None or job.law.kind == "vector":
            theirs = outside_sampler(name, job.request.params, np.random.default_rng(12))[0](
                min(len(draws), 300_000)
            )
            p_values[label] = two_sample_p_value(draws, theirs)
        else:
            ends = np.unique(job.law.quantile(_PROBABILITIES))
            p_values[label] = p_value_against(
                frozen.cdf, draws, np.union1d(ends, ends - job.law.whole_numbers)
            )
    return p_values


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] * (name in _LONGEST))
        for name, law in LAWS.items()
        if law.in_scipy or law.in_numpy
    ],
)
def test_every_exact_method_fits(name):
    p_values = fits(name, own_methods(name))
    assert p_values
    assert {label: p for label, p in p_values.items() if not p > LEVEL} == {}


@pytest.mark.slow
@pytest.mark.parametrize("name", [n for n, law in LAWS.items() if law.in_scipy and law.kind == "continuous"])
def test_the_methods_that_see_only_a_density_fit(name):
    p_values = fits(name, [method.name for method in FROM_THE_DENSITY], 200_000)
    assert p_values or min(job_of(name, LAWS[name].example).law.tail_indices) < 1 or has_pole(name)
    assert {label: p for label, p in p_values.items() if not p > LEVEL} == {}


def test_the_test_fails_wrong_samplers():
    ends = stats.norm.ppf(_PROBABILITIES)
    sound = draw_many(job_of("normal"))
    assert p_value_against(stats.norm.cdf, sound, ends) > LEVEL
    no_tail = sound[np.abs(sound) < 3.654]  # a ziggurat that forgets its tail
    for wrong in (draws_of("normal", method="sum_of_twelve", n=10**6), no_tail, 1.01 * sound):
        assert p_value_against(stats.norm.cdf, wrong, ends) < LEVEL
    rows = draws_of("multivariate_normal", {"mean": [0, 0], "covariance": [[1, 0.1], [0.1, 1]]}, n=300_000)
    assert two_sample_p_value(rows, np.random.default_rng(1).normal(size=(300_000, 2))) < LEVEL


@pytest.mark.parametrize("method", ["composition", "inverse_cdf", "accept_reject"])
def test_a_mixture_fits(method):
    job = job_of("mixture", LAWS["mixture"].example, method=method)

    def cdf(x):
        return 0.3 * stats.norm.cdf(x, -2, 0.5) + 0.7 * stats.gamma.cdf(x, 4, scale=0.5)

    assert p_value_against(cdf, draw_many(job), job.law.quantile(_PROBABILITIES)) > LEVEL


def test_a_zero_inflated_poisson_fits():
    draws = draw_many(job_of("mixture", LAWS["mixture"].branches[0]))
    assert p_value_against(lambda k: 0.25 + 0.75 * stats.poisson.cdf(k, 6), draws, np.arange(25.0)) > LEVEL


@pytest.mark.parametrize(
    "name", [name for name in UNIVARIATE if LAWS[name].in_scipy and ".rvs(" not in LAWS[name].in_scipy]
)
@pytest.mark.filterwarnings("ignore")  # scipy warns about moments that do not exist
def test_theory_agrees_with_scipy(name):
    for params in parameter_sets(name):
        theory, frozen = report(name, params, include=["theory"])["theory"], scipy_law(name, params)
        quartiles = [theory[key] for key in ("q1", "median", "q3")]
        assert quartiles == pytest.approx(frozen.ppf([0.25, 0.5, 0.75]), rel=1e-7, abs=1e-9)
        for key, expected in zip(
            ("mean", "variance", "skewness", "excess_kurtosis"), frozen.stats(moments="mvsk"), strict=True
        ):
            if theory[key] is None:
                assert not np.isfinite(expected) or min(job_of(name, params).law.tail_indices) <= 4, (
                    params,
                    key,
                )
            else:
                assert theory[key] == pytest.approx(expected, rel=1e-6, abs=1e-6), (params, key)
