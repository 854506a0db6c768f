"""Laws with atoms beside a continuous part."""

import math

import numpy as np
import pytest
from scipy import stats

import variates
from variates.distributions import catalogue
from variates.distributions.derived.mixed import Mixed
from variates.distributions.derived.truncated import truncate
from variates.distributions.derived.weighted import Weighted


def with_atom(mass, at=0.0):
    atom = {"weight": mass, "distribution": "categorical", "params": {"probs": [1], "values": [at]}}
    return {"components": [atom, {"weight": 1 - mass, "distribution": "exponential"}]}


def by_hand(rng, n, mass, at=0.0):
    return np.where(rng.random(n) < mass, at, rng.exponential(size=n))


@pytest.mark.parametrize("method", ["composition", "inverse_cdf"])
def test_draws_and_report(method):
    include = ["draws", "theory", "fit", "frequencies", "histogram", "qq", "comparison"]
    reply = variates.sample("mixture", with_atom(0.3), n=20_000, seed=1, method=method, include=include)
    draws = reply.draws
    assert stats.binomtest(int(np.sum(draws == 0)), draws.size, 0.3).pvalue > 1e-6
    assert stats.kstest(draws[draws > 0], "expon").pvalue > 1e-6
    assert reply.fit.p_value > 1e-6
    assert (reply.theory.mean, reply.theory.variance) == pytest.approx((0.7, 1.4 - 0.49))
    assert [(row.k, row.expected) for row in reply.frequencies] == [(0, pytest.approx(0.3))]


def test_functions():
    law = variates.law("mixture", with_atom(0.3, 1.0))
    below = 0.7 * (1 - math.exp(-1))
    assert law.pdf([0.5, 1]) == pytest.approx([0.7 * math.exp(-0.5), 0.3])
    assert law.cdf([math.nextafter(1, 0), 1]) == pytest.approx([below, below + 0.3])
    assert law.quantile([below + 1e-9, below + 0.3]).tolist() == [1, 1]
    assert law.logsf(1000) == pytest.approx(math.log(0.7) - 1000)
    kept = variates.law("mixture", with_atom(0.3, 1.0), truncate={"lower": 1})
    assert kept.cdf(1) == pytest.approx(0.3 / (1 - below))


@np.errstate(all="ignore")
def test_listed_atoms_invert_as_bisection_does():
    normal = catalogue.build("normal", {})
    whole = Mixed(np.array([0.5, -9.0, 12.0, 0.0]), np.array([0.1, 0.2, 0.05, 0.15]), normal, 0.5)
    p = np.random.default_rng(1).random(2000)
    for law in (whole, truncate(whole, 0.0, 20.0)[0]):
        assert law.quantile(p) == pytest.approx(Weighted(law.weights, law.parts).quantile(p), abs=1e-9)
    assert truncate(whole, 1.0, 2.0)[0].kind == "continuous"
    assert truncate(whole, 0.5, 0.5)[0].support == (0.5, 0.5)


@pytest.mark.parametrize(("mass", "at", "places"), [(0.3, 0, 17), (0.9, 1 / 3, 4), (0.02, 0.125, 2)])
def test_right_students_pass(mass, at, places):
    rng = np.random.default_rng(2)
    samples = (by_hand(rng, 1000, mass, at).round(places) for _ in range(40))
    assert sum(not variates.grade("mixture", with_atom(mass, at), draws=x).passed for x in samples) <= 1


def test_a_light_atom_is_missed_when_it_is_left_out():
    draws = np.random.default_rng(3).exponential(size=2000)
    assert not variates.grade("mixture", with_atom(0.01, 1.0), draws=draws).passed


def test_an_expectation_counts_the_atom():
    reply = variates.estimate("mixture", with_atom(0.3), function="cos(x)", n=1000, seed=1)
    assert reply.reference == pytest.approx(0.3 + 0.7 / 2)
