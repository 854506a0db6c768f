"""Quantiles, and the options that hold only under inversion."""

import numpy as np
import pytest
from scipy import integrate, stats

import variates
from variates.analysis.quantiles import Bands, quantiles
from variates.distributions import catalogue

SHARES = [0, 0.01, 0.5, 0.95, 1]


@pytest.mark.parametrize("law", ["gamma(shape = 2)", "poisson(3)"])
def test_quantiles_are_the_samples_with_or_without_its_draws(law):
    draws = variates.sample(law, n=5000, seed=1).draws
    found = variates.sample(law, n=5000, seed=1, quantiles=SHARES, include=[]).quantiles
    assert [each.value for each in found] == pytest.approx(np.quantile(draws, SHARES), rel=1e-14)
    for each in found[1:-1]:
        assert (each.lower, each.upper) == tuple(stats.quantile_test(draws, p=each.p).confidence_interval())
    assert (found[0].lower, found[-1].upper) == (None, None)


@pytest.mark.parametrize(("name", "params"), [("gamma", {"shape": 2}), ("poisson", {"mean": 3})])
def test_a_stream_gives_the_quantiles_of_the_whole(name, params):
    draws = variates.sample(name, params, n=200_000, seed=1).draws.astype(float)
    bands, ordered = Bands(catalogue.build(name, params), SHARES, draws.size), np.sort(draws)
    for chunk in np.split(draws, 400):
        bands.add(np.sort(chunk))
    assert quantiles(SHARES, draws.size, bands.ranked) == quantiles(
        SHARES, draws.size, lambda _, k: ordered[k]
    )


@pytest.mark.parametrize(
    ("option", "code"),
    [
        ({"antithetic": True}, "antithetic_needs_inversion"),
        ({"skip": 1000}, "skip_counts_uniforms"),
        ({"uniforms": np.arange(1, 100) / 100}, "uniforms_need_inversion"),
    ],
)
def test_an_option_that_needs_inversion_says_so(option, code):
    def codes(method):
        return [note.code for note in variates.sample("pert(0, 1, 4)", n=5, method=method, **option).notes]

    assert (code in codes("auto"), code in codes("inverse")) == (True, False)


VECTORS = [
    "mvn([1, 2], [[2, 1], [1, 3]])",
    "copula(gaussian, [[1, 0.6, -0.3], [0.6, 1, 0], [-0.3, 0, 1]])",
    "copula(t, [[1, 0.6, -0.3], [0.6, 1, 0], [-0.3, 0, 1]], 3)",
    *(f"copula({each}, marginals = [U(0, 1), U(0, 1), U(0, 1), U(0, 1)])" for each in (
        "clayton, theta = 3", "gumbel, theta = 2", "frank, theta = 8", "joe, theta = 2.5"
    )),
    "copula(joe, theta = 200)",
    "copula(frank, theta = -4)",
]  # fmt: skip


@pytest.mark.parametrize("text", VECTORS)
def test_a_vector_by_inversion_has_its_law_and_mirrors(text):
    result = variates.sample(text, n=6000, seed=1, method="inverse")
    assert result.method.uniforms_used == result.draws.size
    assert variates.grade(text, draws=result.draws).passed
    mirrored = variates.sample(text, n=500, seed=1, method="inverse", antithetic=True).draws
    assert stats.spearmanr(result.draws[:500, 0], mirrored[:, 0]).statistic == pytest.approx(-1)


@pytest.mark.parametrize(
    "text", [VECTORS[0], *VECTORS[3:], "copula(t, 0.5, 3, marginals = [poisson(1), normal])"]
)
def test_a_joint_cdf_is_the_share_of_draws(text):
    law = variates.law(text)
    draws = law.sample(100_000, seed=1)
    points = draws[:8]
    shares = np.array([(draws <= point).all(axis=1).mean() for point in points])
    assert law.cdf(points) == pytest.approx(shares, abs=5 * 0.5 / np.sqrt(len(draws)))
    assert variates.evaluate(text, cdf=points).cdf == pytest.approx(law.cdf(points))


@pytest.mark.parametrize("rho", [-0.9, -0.5, 0, 0.3, 0.95])
@pytest.mark.parametrize(("a", "b"), [(-4, -4), (-10, -10), (-7, 1), (-1, 0.5)])
def test_a_bivariate_normals_tail_keeps_its_digits(rho, a, b):
    def slice_at(x):
        return stats.norm.pdf(x) * stats.norm.cdf((b - rho * x) / np.sqrt(1 - rho * rho))

    truth = integrate.quad(slice_at, a - 12, a, epsabs=0, epsrel=1e-12, points=[a - 0.1, a - 1])[0]
    law = variates.law("mvn", mean=[0, 0], covariance=[[1, rho], [rho, 1]])
    assert law.cdf([a, b]) == pytest.approx(truth, rel=1e-9, abs=1e-300)


def test_joes_copula_against_its_formula():
    law, u, v, step = variates.law("copula(joe, theta = 3)"), 0.3, 0.8, 1e-4

    def joint(u, v):
        a, b = (1 - u) ** 3, (1 - v) ** 3
        return 1 - (a + b - a * b) ** (1 / 3)

    corners = sum(i * j * joint(u + i * step, v + j * step) for i in (-1, 1) for j in (-1, 1))
    assert (law.cdf([u, v]), law.pdf([u, v])) == pytest.approx((joint(u, v), corners / 4 / step**2))
    tau = variates.evaluate("copula(joe, theta = 2)").theory.kendall_tau[0][1]
    assert tau == pytest.approx(2 - np.pi**2 / 6)


@pytest.mark.parametrize(("p", "b"), [(250, 1.8), (-300, 0.5), (2.3, 1.5), (0, 1e-3), (1, 900)])
def test_a_generalized_inverse_gaussian_past_scipys_overflow(p, b):
    from mpmath import besselk

    mean = float(besselk(p + 1, b) / besselk(p, b))
    assert variates.law("scipy.geninvgauss", p=p, b=b).mean == pytest.approx(mean, rel=1e-9)
