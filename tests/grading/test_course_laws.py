"""The grader's error rate and power on the laws of later courses."""

import numpy as np
import pytest
from scipy import stats

from tests.support.calls import draws_of, failed_checks, graded
from tests.support.course_laws import LAWS, RIGHT, SAVINGS, WRONG


@pytest.mark.parametrize("case", LAWS)
def test_right_submissions_pass_however_they_were_saved(case):
    rng = np.random.default_rng(list(case.encode()))
    for saving, save in SAVINGS.items():
        draws = save(RIGHT[case](rng, 3000).astype(float))
        assert failed_checks(graded(draws, *LAWS[case], alpha=1e-6)) == [], saving


@pytest.mark.slow
@pytest.mark.parametrize("case", LAWS)
def test_the_error_rate_holds(case):
    """At a true rate of 0.05, more than 10 of 48 fail with a chance under 2e-5."""
    rng = np.random.default_rng([1, *case.encode()])
    samples = (save(RIGHT[case](rng, n).astype(float)) for n in (30, 300) for save in [*SAVINGS.values()] * 6)
    assert sum(not graded(draws, *LAWS[case], alpha=0.05)["passed"] for draws in samples) <= 10


@pytest.mark.slow
@pytest.mark.parametrize("method", ["ratio_of_uniforms", "adaptive_rejection"])
def test_the_error_rate_holds_on_the_new_methods_draws(method):
    """At a true rate of 0.05, more than 17 of 100 fail with a chance under 1e-5."""
    samples = (draws_of("gamma", {"shape": 3}, method=method, n=500, seed=seed) for seed in range(100))
    assert sum(not graded(draws, "gamma", {"shape": 3}, alpha=0.05)["passed"] for draws in samples) <= 17


@pytest.mark.slow
@pytest.mark.parametrize(("case", "make"), WRONG, ids=[case for case, _ in WRONG])
def test_wrong_submissions_fail(case, make):
    assert not graded(make(np.random.default_rng(2), 7500).round(4), *LAWS[case])["passed"]


@pytest.mark.parametrize(("name", "law"), [("wishart", stats.wishart), ("inverse_wishart", stats.invwishart)])
def test_large_rows_may_be_written_more_coarsely_than_the_rest(name, law):
    scale = [[1, 0.999], [0.999, 1]]
    exact = law(5, scale).rvs(2000, random_state=1).reshape(-1, 4)
    written = np.char.mod("%.4g", exact).astype(float)
    assert failed_checks(graded(written, name, {"df": 5, "scale": scale})) == []


@pytest.mark.parametrize(("name", "shapes"), [("wrapcauchy", {"c": 0.5}), ("vonmises_line", {"kappa": 1})])
def test_angles_as_scipy_wraps_them(name, shapes):
    draws = getattr(stats, name)(**shapes, loc=2).rvs(2000, random_state=1)
    assert graded(draws, f"scipy.{name}", shapes | {"loc": 2})["passed"]
    assert not graded(draws, f"scipy.{name}", shapes | {"loc": 2.5})["passed"]


@pytest.mark.parametrize("rho", [0.5, 0.2])
def test_one_wrong_pair_among_many_marginals(rho):
    due = (1 + np.eye(8)) / 2
    used = due.copy()
    used[1, 5] = used[5, 1] = rho
    draws = stats.norm.cdf(np.random.default_rng(1).multivariate_normal(np.zeros(8), used, 5000)).round(2)
    verdict = graded(draws, "copula", {"family": "gaussian", "correlation": due.tolist()})
    assert verdict["passed"] == (rho == 0.5)
