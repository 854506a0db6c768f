"""Copulas, against their textbook distribution functions."""

import itertools

import mpmath
import numpy as np
import pytest
from scipy import special, stats

import variates
from tests.support.calls import call, codes, draws_of, job_of, refusal, report
from variates.methods.portable_cdfs import log_half_beta, normal_cdf, t_cdf
from variates.methods.sampler import Map


def archimedean_cdf(family, theta, *u):
    theta = mpmath.mpf(theta)
    if family == "clayton":
        return max(sum(x**-theta for x in u) - len(u) + 1, 0) ** (-1 / theta)
    if family == "gumbel":
        return mpmath.exp(-(sum((-mpmath.log(x)) ** theta for x in u) ** (1 / theta)))
    product = mpmath.fprod(mpmath.expm1(-theta * x) for x in u) / mpmath.expm1(-theta) ** (len(u) - 1)
    return -mpmath.log1p(product) / theta


def uniforms(size):
    return [{"distribution": "uniform"}] * size


ARCHIMEDEAN = [
    *[("clayton", theta, 2) for theta in (-0.9, -0.3, 1e-7, 300)],
    *[("gumbel", theta, 2) for theta in (1 + 1e-7, 300)],
    *[("frank", theta, 2) for theta in (-300, -3, 1e-7, 300)],
    *itertools.product(["clayton", "gumbel", "frank"], [2.5], [2, 4]),
]


@pytest.mark.slow
@pytest.mark.parametrize(("family", "theta", "size"), ARCHIMEDEAN)
def test_archimedean_draws_density_and_tau(family, theta, size):
    params = {"family": family, "theta": theta, "marginals": uniforms(size)}
    result = report("copula", params, n=20_000, include=["fit", "theory"])
    draws, law = draws_of("copula", params, n=20_000), variates.law("copula", params)
    with mpmath.workdps(200):
        for corner in ([0.3, 0.8, 0.9, 0.6], [0.97, 0.95, 0.5, 0.99], [0.5, 0.501, 0.5, 0.5]):
            share = float(archimedean_cdf(family, theta, *map(mpmath.mpf, corner[:size])))
            assert (
                stats.binomtest(int((draws <= corner[:size]).all(axis=1).sum()), len(draws), share).pvalue
                > 1e-7
            )
        point = list(map(mpmath.mpf, draws[0]))
        density = mpmath.diff(lambda *u: archimedean_cdf(family, theta, *u), point, [1] * size, h=1e-20)
    assert law.pdf(draws[0]) == pytest.approx(float(density), rel=1e-7)
    assert result["fit"]["p_value"] > 1e-7
    assert stats.kendalltau(*draws.T[:2]).statistic == pytest.approx(
        result["theory"]["kendall_tau"][0][1], abs=0.025
    )
    if (covariance := result["theory"]["covariance"][0][1]) is not None:
        assert np.cov(draws.T)[0, 1] == pytest.approx(covariance, abs=0.003)


@pytest.mark.parametrize("df", [None, 0.7, 6])
def test_elliptical_copulas_over_their_own_marginals_are_the_familiar_laws(df):
    matrix = [[1, 0.8, -0.4], [0.8, 1, 0], [-0.4, 0, 1]]
    marginal = {"distribution": "student_t", "params": {"df": df}} if df else {"distribution": "normal"}
    params = {
        "family": "t" if df else "gaussian",
        "correlation": matrix,
        "df": df,
        "marginals": [marginal] * 3,
    }
    whole = (
        ("multivariate_t", {"df": df, "location": [0] * 3, "scale": matrix})
        if df
        else ("mvn", {"mean": [0] * 3, "covariance": matrix})
    )
    draws = draws_of("copula", params, n=500)
    assert draws == pytest.approx(draws_of(*whole, n=500), rel=1e-8)
    assert variates.law("copula", params).logpdf(draws) == pytest.approx(variates.law(*whole).logpdf(draws))
    assert report("copula", params, n=5000, include=["fit"])["fit"]["p_value"] > 1e-7
    if df != 0.7:
        covariance = call("evaluate", distribution="copula", params=params)["theory"]["covariance"]
        assert covariance == pytest.approx(np.array(matrix) * (1.5 if df else 1), abs=1e-6)


@pytest.mark.parametrize("rho", [-1, -0.999, 0, 0.5, 1])
def test_two_discrete_marginals(rho):
    coin = {"distribution": "bernoulli", "params": {"p": 0.5}}
    params = {"family": "gaussian", "correlation": rho, "marginals": [coin, coin]}
    alike = 0.25 + np.arcsin(rho) / (2 * np.pi)
    assert variates.law("copula", params).pdf([[0, 0], [1, 0], [1, 1], [2, 0]]) == pytest.approx(
        [alike, 0.5 - alike, alike, 0]
    )
    result = report("copula", params, n=5000)
    assert result["fit"]["p_value"] > 1e-7
    assert isinstance(result["draws"][0][0], int)
    assert result["theory"]["covariance"][0][1] == pytest.approx(alike - 0.25, abs=1e-8)


POISSON, NORMAL = {"distribution": "poisson", "params": {"mean": 2}}, {"distribution": "normal"}


@pytest.mark.parametrize(
    ("family", "theta"), [("clayton", -0.7), ("clayton", 3), ("gumbel", 3), ("frank", -4)]
)
def test_small_masses_keep_their_digits(family, theta):
    def joint(k, v):
        u = mpmath.gammainc(k + 1, 2, mpmath.inf, regularized=True)
        return archimedean_cdf(family, theta, u, v) if k >= 0 and v else mpmath.mpf(0)

    def band(k, v):
        return joint(k, v) - joint(k - 1, v)

    counts, mixed = (
        variates.law("copula", family=family, theta=theta, marginals=[POISSON, other])
        for other in (POISSON, NORMAL)
    )
    with mpmath.workdps(150):
        for k, j in ([1, 2], [15, 15], [0, 25], [0, 17]):
            low, high = (mpmath.gammainc(end, 2, mpmath.inf, regularized=True) for end in (j, j + 1))
            assert counts.logpdf([k, j]) == pytest.approx(float(mpmath.log(band(k, high) - band(k, low))))
        for k, x in ([0, 0], [0, 1.5], [4, -2], [20, 0.3]):
            slope = mpmath.diff(lambda y, k=k: band(k, mpmath.ncdf(y)), x)
            assert mixed.pdf([k, x]) == pytest.approx(float(slope), rel=1e-7, abs=0)


@pytest.mark.parametrize("df", [None, 0.3, 3, 1000])
def test_the_density_where_a_marginal_tail_underflows(df):
    points, shape = [[1, 2], [12, 14], [45, -40], [1e120, 1e110]], [[1, 0.5], [0.5, 1]]
    if df:
        params = {"family": "t", "df": df, "marginals": [{"distribution": "t", "params": {"df": df}}] * 2}
        due = stats.multivariate_t(shape=shape, df=df).logpdf(points)
    else:
        params, points = {"family": "gaussian", "marginals": [NORMAL] * 2}, points[:3]
        due = stats.multivariate_normal(cov=shape).logpdf(points)
    assert variates.law("copula", params, correlation=0.5).logpdf(points) == pytest.approx(due, rel=1e-9)


def test_covariance_with_a_discrete_or_an_unknown_moment():
    coin, wide = (
        {"distribution": "bernoulli", "params": {"p": 0.5}},
        {"distribution": "lognormal", "params": {"sdlog": 3}},
    )
    params = {"family": "gaussian", "correlation": 0.6, "marginals": [NORMAL, coin, wide]}
    result = call("evaluate", distribution="copula", params=params)
    assert result["theory"]["covariance"][0][1] == pytest.approx(0.6 * stats.norm.pdf(0), abs=1e-7)
    assert result["theory"]["covariance"][0][2] is None
    assert "moment_unknown" in codes(result["notes"])


def test_the_portable_cdfs():
    z = np.concatenate([np.linspace(-37, 9, 400), [0, 1e-200]])
    assert Map(normal_cdf)(z) == pytest.approx(special.ndtr(z), rel=2e-12, abs=0)
    for df in (0.3, 1, 7.5, 300, 1e6):
        t = np.append(z, [-1e30, 1e30])
        assert Map(t_cdf, df, log_half_beta(df / 2))(t) == pytest.approx(
            special.stdtr(df, t), rel=1e-9, abs=1e-300
        )


@pytest.mark.parametrize(
    ("params", "words"),
    [
        ({"family": "gaussian"}, "Give 'correlation'"),
        ({"family": "gaussian", "correlation": 0.5, "df": 3}, "Leave 'df' out"),
        ({"family": "gaussian", "correlation": [[2, 0], [0, 1]]}, "diagonal"),
        ({"family": "gaussian", "correlation": -0.6, "marginals": uniforms(3)}, "semi-definite"),
        ({"family": "gaussian", "correlation": [[1, 0], [0, 1]], "marginals": uniforms(3)}, "3 marginals"),
        ({"family": "gumbel", "theta": 0.5}, "at least 1"),
        ({"family": "frank", "theta": -1, "marginals": uniforms(3)}, "at least 0"),
        ({"family": "frank", "theta": 1, "marginals": [{"distribution": "copula"}] * 2}, "single numbers"),
    ],
)
def test_refusals(params, words):
    assert words in refusal(job_of, "copula", params).detail


def test_the_density_at_an_end_is_its_limit():
    assert variates.law("copula", family="clayton", theta=2).pdf(
        [[1, 1], [0, 0.5], [1, 0.5]]
    ) == pytest.approx([3, 0, 0.75])
    result = call(
        "evaluate", distribution="copula", params={"family": "gumbel", "theta": 2}, pdf=[[1, 1], [1, 0.5]]
    )
    assert list(result["pdf"]) == [None, 0]
