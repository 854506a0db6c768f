"""The stable density against its characteristic function, and the laws that it contains."""

import math

import numpy as np
import pytest
from scipy import integrate

import variates


def by_fourier(x, alpha, beta):
    """In the form S0."""

    def wave(t):
        turn = (
            -2 / math.pi * t * math.log(t)
            if alpha == 1
            else t * math.expm1((alpha - 1) * math.log(t)) / math.tan(math.pi * (1 - alpha) / 2)
        )
        return math.exp(-(t**alpha)) * math.cos(beta * turn - x * t)

    return (
        integrate.quad(
            wave, 0, 37 ** (1 / alpha), points=[1e-3, 0.1, 1], limit=500, epsabs=1e-12, epsrel=1e-12
        )[0]
        / math.pi
    )


@pytest.mark.parametrize(
    ("alpha", "beta"),
    [(0.8, 0.3), (0.9999, -0.7), (1, 1e-4), (1, -0.4), (1, 1), (1.0001, 1), (1.5, 1 - 1e-9), (1.999, 0.5)],
)
def test_the_density(alpha, beta):
    law, x = variates.law("stable", alpha=alpha, beta=beta, form="s0"), [-1.5, 0, 0.4, 6]
    assert law.pdf(x) == pytest.approx([by_fourier(each, alpha, beta) for each in x], rel=1e-8)
    weight = math.gamma(alpha) * math.sin(math.pi * alpha / 2) / math.pi
    assert law.sf(1e30) == pytest.approx(weight * (1 + beta) * 1e30**-alpha, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("params", "name", "same"),
    [
        ({"alpha": 2, "beta": 0.7}, "normal", {"variance": 2}),
        ({"alpha": 1, "scale": 3}, "cauchy", {"scale": 3}),
        ({"alpha": 0.5, "beta": 1, "location": 2}, "levy", {"location": 2}),
    ],
)
def test_the_closed_forms(params, name, same):
    stable, other = variates.law("stable", params), variates.law(name, same)
    p = np.array([1e-12, 0.2, 0.7, 1 - 1e-12])
    assert stable.quantile(p) == pytest.approx(other.quantile(p), rel=1e-8)
    assert stable.support == other.support


@pytest.mark.parametrize(("alpha", "beta"), [(1.00007, 0.5), (1 - 1e-12, 1)])
def test_an_alpha_very_near_one(alpha, beta):
    near, one = (variates.law("stable", alpha=each, beta=beta, form="s0") for each in (alpha, 1))
    gap = np.abs(near.sample(1000, seed=1) - one.sample(1000, seed=1))
    assert 0 < np.median(gap) < 3 * abs(alpha - 1)
    assert near.pdf(0.4) == pytest.approx(by_fourier(0.4, alpha, beta), rel=1e-8)
    centre = beta / math.tan(math.pi * (1 - alpha) / 2)
    assert variates.law("stable", alpha=alpha, beta=beta).median == pytest.approx(
        near.median + centre, rel=1e-12
    )
