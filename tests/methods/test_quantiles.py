import numpy as np
import pytest
from scipy import special, stats

from variates.methods.portable_cdfs import normal_tail
from variates.methods.quantiles import forms
from variates.methods.quantiles.table import QuantileTable

N = 6000
RANDOM = np.random.default_rng(0)
TAILS = np.where(RANDOM.random(N) < 0.5, RANDOM.random(N) / 2, 2.0 ** -RANDOM.uniform(1, 53, N))
TAILS = np.maximum(np.round(TAILS * 2**53), 1) / 2**53  # so that 1 − u is exact
IS_UPPER = RANDOM.random(N) < 0.5
P, Q = np.where(IS_UPPER, 1 - TAILS, TAILS), np.where(IS_UPPER, TAILS, 1 - TAILS)
CONTINUOUS = {
    "gamma": (forms.GAMMA, lambda a, b: stats.gamma(a)),
    "inverse gamma": (forms.INVERSE_GAMMA, lambda a, b: stats.invgamma(a)),
    "beta": (forms.BETA, stats.beta),
    "t": (forms.STUDENT_T, lambda a, b: stats.t(a)),
}


def error_in_the_tail(x, law):
    """As a share of the tail's probability, beyond what a few doubles of x account for."""
    is_held = (np.abs(x) > 1e-150) & (np.abs(x) < 1e150)
    assert not np.isnan(x).any()
    x = np.where(is_held, x, 0.5)
    low, high = x - 8 * np.spacing(np.abs(x)), x + 8 * np.spacing(np.abs(x))
    least, most = (
        np.where(IS_UPPER, law.sf(high), law.cdf(low)),
        np.where(IS_UPPER, law.sf(low), law.cdf(high)),
    )
    return (np.maximum(least - TAILS, TAILS - most) / TAILS)[is_held].max()


@pytest.mark.parametrize("name", CONTINUOUS)
@pytest.mark.parametrize(
    ("least", "most", "allowed"), [(-6, -2, 1e-7), (-2, 0, 1e-10), (0, 2, 1e-10), (2, 4, 1e-10)]
)
def test_quantiles_by_row_are_right_in_both_tails(name, least, most, allowed):
    form, law = CONTINUOUS[name]
    a, b = 10 ** np.random.default_rng(1).uniform(least, (most, 4), (N, 2)).T
    for a, b in ((a, b), (b, a)):  # noqa: B020
        assert error_in_the_tail(form.quantile(P, Q, a, b), law(a, b)) < allowed


@pytest.mark.parametrize("name", CONTINUOUS)
@pytest.mark.parametrize(
    ("a", "b"), [(0.01, 3), (0.1, 0.1), (0.5, 0.5), (1, 1), (2, 4), (30, 0.7), (5000, 900)]
)
def test_tables_are_as_right(name, a, b):
    form, law = CONTINUOUS[name]
    assert error_in_the_tail(QuantileTable(form, a, b)(P), law(a, b)) < 1e-10


@pytest.mark.parametrize("shape", [1e9, 1e12, 1e15])
def test_a_huge_gamma_is_the_cube_of_a_normal(shape):
    scores = (
        (np.cbrt(forms.GAMMA.quantile(P, Q, shape, 0) / shape) - 1 + 1 / (9 * shape)) * 3 * np.sqrt(shape)
    )
    assert np.allclose(scores, np.where(IS_UPPER, -1, 1) * special.ndtri(TAILS), 0, 1e-7)


def test_counts_are_the_least_that_reach_their_probability():
    random = np.random.default_rng(2)
    mean, size = 10 ** random.uniform(-3, (5, 3), (N, 2)).T
    trials, chance = np.floor(10 ** random.uniform(-0.2, 7, N)), random.beta(0.3, 0.3, N)
    chance[:40] = [0, 1] * 20
    for form, a, b, law in [
        (forms.POISSON, mean, 0, stats.poisson(mean)),
        (forms.BINOMIAL, trials, chance, stats.binom(trials, chance)),
        (forms.NEGATIVE_BINOMIAL, size, mean, stats.nbinom(size, size / (size + mean))),
    ]:
        k, loose, tight = form.quantile(P, Q, a, b), TAILS * (1 + 1e-9), TAILS * (1 - 1e-9)
        from_above, from_below = (
            (law.sf(k) <= loose) & (law.sf(k - 1) >= tight),
            (law.cdf(k) >= tight) & (law.cdf(k - 1) <= loose),
        )
        assert np.where(IS_UPPER, from_above, from_below).all()


def test_the_normal_tail_keeps_its_digits():
    z = np.linspace(-8, 37, 2001)
    assert np.allclose([normal_tail(x) for x in z], special.ndtr(-z), 1e-12, 0)
