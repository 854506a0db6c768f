import math

import mpmath
import pytest
from scipy import stats

import variates


def _log_poisson_tail(mean, k):
    return mpmath.log(mpmath.gammainc(k + 1, 0, mean, regularized=True))


@pytest.mark.parametrize(
    ("name", "params", "function", "x", "exact"),
    [
        ("normal", {}, "logcdf", -40, lambda: mpmath.log(mpmath.ncdf(-40))),
        ("normal", {"sd": 1e-3}, "logsf", 100, lambda: mpmath.log(mpmath.ncdf(-1e5))),
        ("normal", {}, "logcdf", 10, lambda: -mpmath.ncdf(-10)),
        ("exponential", {}, "logsf", 1e6, lambda: -1e6),
        ("gamma", {"shape": 5}, "logcdf", 1e-100, lambda: mpmath.log(mpmath.mpf(1e-100) ** 5 / 120)),
        ("pareto", {"shape": 5, "scale": 1}, "logsf", 1e100, lambda: -500 * mpmath.log(10)),
        ("poisson", {"mean": 3}, "logsf", 500, lambda: _log_poisson_tail(3, 500)),
        ("geometric", {"p": 1e-4}, "logsf", 1e8, None),
        (
            "binomial",
            {"trials": 5000, "p": 0.5},
            "logcdf",
            1,
            lambda: mpmath.log(5001) - 5000 * mpmath.log(2),
        ),
        ("normal", {}, "isf", 1e-100, lambda: stats.norm.isf(1e-100)),
        (
            "poisson",
            {"mean": 3},
            "isf",
            1e-30,
            lambda: next(k for k in range(99) if _log_poisson_tail(3, k) < -30 * math.log(10)),
        ),
        ("uniform", {}, "logsf", 1, lambda: -math.inf),
    ],
)
def test_tails_keep_their_digits(name, params, function, x, exact):
    law = variates.law(name, params)
    expected = float(exact()) if exact else (x + 1 - law.support[0]) * math.log1p(-params["p"])
    assert getattr(law, function)(x) == pytest.approx(expected, rel=1e-10, abs=0)


def test_evaluate_from_a_url(http):
    answer = http.get("/v1/evaluate/custom?pdf=2x&lower=0&upper=1&cdf=0.5,1&logpdf=0.5")
    assert answer.json()["cdf"] + answer.json()["logpdf"] == pytest.approx([0.25, 1, 0], abs=1e-12)
    assert answer.headers["etag"]
