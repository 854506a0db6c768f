"""Quadrature, interpolation and roots, on functions whose answers are known."""

import numpy as np
import pytest
from scipy import stats

from variates.numerics.chebyshev import Interpolant
from variates.numerics.quadrature import Quadrature
from variates.numerics.roots import first_true, halfway
from variates.numerics.survey import InfiniteMass


@pytest.mark.parametrize(
    "law", [stats.norm(3, 2), stats.gamma(0.3), stats.t(5), stats.beta(2, 0.5)], ids=lambda law: law.dist.name
)
def test_quadrature_keeps_both_tails(law):
    table, p = Quadrature(law.logpdf, *map(float, law.support())), np.array([1e-6, 0.01, 0.5])
    assert table.cdf(law.ppf(p)) == pytest.approx(p, rel=1e-7)
    assert table.sf(law.isf(p[1:])) == pytest.approx(p[1:], rel=1e-7)
    assert table.moments[:2] == pytest.approx((law.mean(), law.std()), rel=1e-8, abs=1e-9)


def test_quadrature_refuses_an_infinite_mass():
    with pytest.raises(InfiniteMass):
        Quadrature(lambda x: -np.log(x), 1.0, np.inf)


def test_an_interpolant_meets_its_tolerance_beside_a_sharp_turn():
    curve, x = (
        Interpolant(lambda x: np.arctan(100 * x), np.array([-1.0, 2.0]), 1e-12),
        np.linspace(-1, 2, 1001),
    )
    assert curve(x) == pytest.approx(np.arctan(100 * x), abs=1e-11)
    assert curve.slope(x) == pytest.approx(100 / (1 + 1e4 * x * x), abs=1e-6)


def test_bisection_finds_the_very_double_at_any_scale():
    steps = np.array([-1e300, -5e-324, 1e-200, 1 / 3, 1.7e308])
    assert (
        first_true(lambda x: x >= steps, np.full(5, -np.inf), np.full(5, np.inf)).tolist() == steps.tolist()
    )
    assert halfway(np.array([1.0]), np.array([4.0])).tolist() == [2.0]
