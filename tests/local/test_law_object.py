import math

import numpy as np
import pytest
from scipy import stats

import variates
from tests.support.calls import refusal


def test_a_law_as_an_object():
    law, reference = variates.law("gamma", shape=2, rate=3), stats.gamma(2, scale=1 / 3)
    x = np.array([[0.1, 1], [np.nan, -1]])
    for name in ("pdf", "cdf", "sf", "logpdf", "logcdf", "logsf"):
        assert getattr(law, name)(x) == pytest.approx(getattr(reference, name)(x), rel=1e-12, nan_ok=True)
    assert type(law.quantile(0.3)) is float
    assert (law.mean, law.variance, law.ppf(0.3)) == pytest.approx((2 / 3, 2 / 9, reference.ppf(0.3)))
    assert np.array_equal(law.sample(1000, seed=1), variates.sample("gamma", shape=2, rate=3, n=1000, seed=1))
    assert variates.law("normal", truncate=(0, math.inf)).mean == pytest.approx(math.sqrt(2 / math.pi))
    assert variates.law("t", df=2).variance == math.inf
    assert "0 to 1" in refusal(law.quantile, 1.5).detail


@pytest.mark.parametrize(
    "fields",
    [
        {"distribution": "normal", "truncate": (0, 2)},
        {"distribution": "categorical", "probs": [0.2, 0.8], "values": ["a", "b"]},
        {"distribution": "dirichlet", "alpha": [1, 2]},
    ],
)
def test_a_law_that_has_drawn_before_draws_and_refuses_as_a_new_one(fields):
    used = variates.law(**fields)
    used.sample(50)
    used.sample(60, 1, antithetic=True)
    for n, seed in ((50, 0), (7, 2**128 - 1), (51, 3), (5.0, np.int64(3)), (5, "text")):
        assert np.array_equal(used.sample(n, seed), variates.sample(**fields, n=n, seed=seed))
    assert not np.array_equal(*(np.concatenate([used.sample(50) for _ in range(4)]) for _ in range(2)))
    for n, seed in (
        (0, 1),
        (-1, 1),
        (True, 1),
        (2.5, 1),
        (10**10, 1),
        (5, -1),
        (5, 2**128),
        (5, True),
        (5, ""),
    ):
        assert refusal(used.sample, n, seed).errors == refusal(variates.law(**fields).sample, n, seed).errors
