"""Special functions, held to mpmath where the plain formula would lose its digits."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest

from variates.numerics import special
from variates.numerics.bessel import log_mean_exp_cosine


@pytest.fixture(autouse=True)
def digits():
    with mpmath.workdps(60):
        yield


@pytest.mark.parametrize(("k", "mean"), [(0, 3), (14, 3), (15, 15), (1e12 + 1e6, 1e12), (40, 1e-300)])
def test_the_poisson_mass(k, mean):
    exact = k * mpmath.log(mean) - mean - mpmath.loggamma(k + 1)
    assert special.log_poisson(np.float64(k), np.float64(mean)) == pytest.approx(float(exact), rel=1e-13)


@pytest.mark.parametrize(("x", "a", "b"), [(0.25, 2, 3), (0.25, 1e9, 3e9), (2.0**-40, 0.5, 1e6)])
def test_the_beta_density(x, a, b):
    exact = (a - 1) * mpmath.log(x) + (b - 1) * mpmath.log1p(-x) - mpmath.log(mpmath.beta(a, b))
    assert special.log_beta_density(*map(np.float64, (x, 1 - x, a, b))) == pytest.approx(
        float(exact), rel=1e-12
    )


@pytest.mark.parametrize("x", [-1e-300, -1e-9, -0.7, -50])
def test_the_log_of_a_complement(x):
    assert special.log1m_exp(np.float64(x)) == pytest.approx(float(mpmath.log(-mpmath.expm1(x))), rel=1e-14)


def test_a_products_error_is_exact():
    for x, y in np.random.default_rng(1).normal(size=(200, 2)).tolist():
        assert Fraction(x * y) + Fraction(special.product_error(x, y)) == Fraction(x) * Fraction(y)


@pytest.mark.parametrize("dimension", [2, 3, 50, 1000])
@pytest.mark.parametrize("z", [1e-8, 2.0, 700.0, 1e7])
def test_the_mean_over_a_sphere(z, dimension):
    order = mpmath.mpf(dimension) / 2 - 1
    exact = mpmath.log(mpmath.gamma(order + 1) * (2 / mpmath.mpf(z)) ** order * mpmath.besseli(order, z)) - z
    assert log_mean_exp_cosine(np.array([z]), dimension)[0] == pytest.approx(
        float(exact), rel=1e-10, abs=1e-12
    )
