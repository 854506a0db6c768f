"""Every naive way of typing a named law gives that law, or a refusal, and seldom that."""

import numpy as np
import pytest
from pytest import approx

from tests.support.naive import NAIVE, at_random
from variates.distributions import catalogue
from variates.errors import InvalidRequest

LEVELS = np.array([1e-6, 0.001, 0.05, 0.3, 0.5, 0.8, 0.99, 0.999999])


def check_same(typed, named):
    x = named.quantile(LEVELS)
    # Where the CDF is steep, the rounding of a point explains a gap.
    blur = named.cdf(x + 4 * named.rounding(x)) - named.cdf(x - 4 * named.rounding(x))
    assert np.all(np.abs(typed.cdf(x) - named.cdf(x)) <= 2e-10 + blur)
    drawn = typed.quantile(LEVELS)
    assert np.all(named.cdf(drawn + 4 * named.rounding(drawn)) >= LEVELS - 2e-10)
    assert np.all(named.cdf(np.nextafter(drawn - 4 * named.rounding(drawn), -np.inf)) <= LEVELS + 2e-10)
    spread = named.quartiles[2] - named.quartiles[0]
    for found, true, unit in zip(typed.moments, named.moments, (spread, 0, 1, 1), strict=True):
        assert found == approx(true, rel=1e-6, abs=1e-6 * unit, nan_ok=True)


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_naive_formulas_are_right_or_refused(seed):
    rng, tried, refused = np.random.default_rng(seed), 0, []
    for name in NAIVE:
        params, forms = at_random(name, rng)
        for form in forms:
            tried += 1
            try:
                typed = catalogue.build("custom", form)
            except InvalidRequest as error:
                refused.append((form, error.detail))
                continue
            try:
                check_same(typed, catalogue.build(name, params))
            except AssertionError as error:
                raise AssertionError(f"{form} is not {name}") from error
    assert len(refused) < 0.05 * tried, refused
