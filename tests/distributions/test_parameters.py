import numpy as np
import pytest
from scipy import stats

import variates
from tests.support.calls import codes, draws_of, graded, job_of, refusal


@pytest.mark.parametrize("method", ["auto", "sum_of_geometrics", "gamma_poisson", "native"])
def test_a_negative_binomial_by_its_mean(method):
    by_mean = draws_of("negative_binomial", {"size": 3, "mu": 9}, method=method)
    assert np.array_equal(by_mean, draws_of("negative_binomial", {"size": 3, "p": 0.25}, method=method))


def test_a_small_mean_keeps_its_digits_beside_many_successes():
    law = variates.law("negative_binomial", successes=1e12, mu=1e-3)
    assert (law.mean, law.pdf(1)) == pytest.approx((1e-3, stats.poisson.pmf(1, 1e-3)), rel=1e-11)
    assert "one or the other" in refusal(job_of, "nbinom", {"size": 3, "mu": 9, "p": 0.2}).detail


@pytest.mark.parametrize(
    ("name", "rest"), [("categorical", {"values": [4, 0, 9]}), ("multinomial", {"trials": 9})]
)
def test_weights_of_any_total(name, rest):
    for method in ("auto", "native"):
        weighted = draws_of(name, {"weights": [2, 1, 5]} | rest, method=method)
        assert np.array_equal(weighted, draws_of(name, {"probs": [0.25, 0.125, 0.625]} | rest, method=method))
    assert "'weights'" in refusal(job_of, name, {"probs": [2, 1, 5]} | rest).detail
    assert "above 0" in refusal(job_of, name, {"weights": [0, 0, 0]} | rest).detail
    equal = draws_of(name, {"weights": [1, 1, 1]} | rest, n=500)
    assert codes(graded(equal, name, {"weights": [2, 1, 5]} | rest)["diagnosis"]) == ["weights_ignored"]


def test_near_misses_are_given_the_cure():
    assert "'categorical'" in refusal(job_of, "point_mass", {}).detail
    assert "gamma(a, loc, scale)" in refusal(job_of, "scipy.gamma", {"shape": 2}).detail
