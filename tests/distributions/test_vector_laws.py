"""Densities of vector laws, and matrices at every door."""

import io
import itertools

import numpy as np
import orjson
import pytest
from scipy import stats

import variates
from tests.support.calls import call, draws_of, failed_checks, graded, refusal, report
from tests.support.cases import LAWS, parameter_sets

WISHART = LAWS["wishart"].example
IN_SCIPY = {
    "dirichlet": lambda x, alpha: stats.dirichlet.logpdf(x, alpha),
    "dirichlet_multinomial": lambda x, trials, alpha: stats.dirichlet_multinomial.logpmf(x, alpha, trials),
    "inverse_wishart": lambda x, df, scale: stats.invwishart.logpdf(x, df, scale),
    "multinomial": lambda x, trials, probs: stats.multinomial.logpmf(x, trials, probs),
    "multivariate_hypergeometric": lambda x, counts, sample_size: stats.multivariate_hypergeom.logpmf(
        x, counts, sample_size
    ),
    "multivariate_normal": lambda x, mean, covariance: stats.multivariate_normal.logpdf(
        x, mean, covariance, True
    ),
    "multivariate_t": lambda x, df, location, scale: stats.multivariate_t.logpdf(x, location, scale, df),
    "von_mises_fisher": lambda x, direction, kappa: stats.vonmises_fisher.logpdf(x, direction, kappa),
    "wishart": lambda x, df, scale: stats.wishart.logpdf(x, df, scale),
}


@pytest.mark.parametrize("name", IN_SCIPY)
@pytest.mark.filterwarnings("ignore:::scipy")
def test_the_density_is_scipys(name):
    for params in parameter_sets(name):
        points = report(name, params, n=5, include=["draws"])["draws"]
        ours = call("evaluate", distribution=name, params=params, logpdf=points, pdf=points[0])
        expected = [float(IN_SCIPY[name](np.array(x), **params)) for x in points]
        assert ours["logpdf"] == pytest.approx(expected, rel=1e-9, abs=1e-9)
        assert ours["pdf"] == pytest.approx(np.exp(expected[:1]))


@pytest.mark.parametrize(
    ("name", "params", "point", "density"),
    [
        ("uniform_direction", {"dimension": 3}, [0.6, 0, 0.8], 1 / (4 * np.pi)),
        ("uniform_direction", {"dimension": 3}, [1, 1, 1], 0),
        ("dirichlet", {"alpha": [1, 1, 1]}, [0.3333333, 0.3333333, 0.3333333], 2),
        ("dirichlet", {"alpha": [1, 2]}, [0, 1], 2),
        ("dirichlet", {"alpha": [1, 1]}, [0.5, 0.6], 0),
        ("multinomial", {"trials": 2, "probs": [0.5, 0.5]}, [0.5, 1.5], 0),
        ("multinomial", {"trials": 0, "probs": [0.5, 0.5]}, [0, 0], 1),
        ("permutation", {"values": [1, 1, 2, 3], "sample_size": 2}, [1, 3], 1 / 6),
        ("permutation", {"size": 3}, [1, 1, 3], 0),
        ("multivariate_normal", {"mean": [0, 0], "covariance": [[1, 1], [1, 1]]}, [0, 1], 0),
        ("wishart", WISHART, [[1, 2], [2, 1]], 0),
        ("wishart", WISHART, [[1, 0.2], [0.3, 1]], 0),
    ],
)
def test_densities_at_edges_and_impossible_points(name, params, point, density):
    assert variates.law(name, params).pdf(point) == pytest.approx(density, rel=1e-6)


def test_points_of_the_wrong_shape_are_refused():
    normal = {"distribution": "multivariate_normal", "params": LAWS["multivariate_normal"].example}
    assert "a row of 2" in refusal(call, "evaluate", **normal, pdf=[1, 2, 3]).detail
    assert "one size" in refusal(call, "evaluate", **normal, pdf=[[1, 2], [3]]).detail
    assert "'logpdf' or 'cdf'" in refusal(call, "evaluate", **normal, sf=[1, 2]).detail
    assert "flat list" in refusal(call, "evaluate", distribution="normal", pdf=[[1, 2]]).detail
    assert "finite numbers" in refusal(call, "evaluate", distribution="normal", pdf=["1"]).detail


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [2, 3, 40, 130, 2000])
@pytest.mark.parametrize("kappa", [1e-3, 50, 1e8])
def test_directions_in_any_dimension(dimension, kappa):
    params = {"direction": np.linspace(-1, 2, dimension).tolist(), "kappa": kappa}
    result = report("von_mises_fisher", params, n=300, include=["fit", "comparison"])
    assert result["fit"]["p_value"] > 1e-7
    assert np.abs(result["comparison"]["mean"]["z"]).max() < 7


@pytest.mark.parametrize(
    "name", ["wishart", "inverse_wishart", "dirichlet_multinomial", "von_mises_fisher", "copula"]
)
def test_the_theory_is_that_of_the_draws(name):
    result = report(name, LAWS[name].example, n=200_000, include=["summary", "theory"])
    sd = np.sqrt(np.ravel(result["theory"]["variance"]))
    gaps = {key: np.subtract(result["summary"][key], result["theory"][key]) for key in ("mean", "covariance")}
    assert np.abs(gaps["mean"].ravel() / sd).max() < 0.012
    assert np.abs(gaps["covariance"] / np.outer(sd, sd)).max() < 0.08
    assert np.diag(result["theory"]["covariance"]) == pytest.approx(sd**2)


def test_a_draw_is_a_matrix_at_every_door(http, run):
    fields = {"n": 3, "seed": 1}
    result = variates.sample("wishart", WISHART, include=["draws", "theory", "summary", "trace"], **fields)
    draws = result.draws
    assert draws.shape == (3, 2, 2)
    assert np.array_equal(draws, draws.swapaxes(1, 2))
    assert np.allclose(result.theory.mean, [[10, 3], [3, 5]])
    assert np.allclose(result.summary.mean, draws.mean(axis=0))
    assert result.trace[0].draw == draws[0].tolist()
    law = variates.law("wishart", WISHART)
    assert np.array_equal(law.sample(**fields), draws)
    assert (law.mean.shape, law.pdf(draws).shape) == ((2, 2), (3,))
    assert np.array_equal(next(variates.stream("wishart", WISHART, **fields)), draws)
    url = "/v1/sample/wishart?df=5&scale=2,0.6;0.6,1&n=3&seed=1"
    assert http.get(url).json()["draws"] == draws.tolist()
    assert np.array_equal(np.load(io.BytesIO(http.get(f"{url}&format=npy").content)), draws)
    assert list(map(orjson.loads, http.get(f"{url}&format=ndjson").text.splitlines())) == draws.tolist()
    assert http.get(f"{url}&format=csv").text.splitlines()[0] == "x1,x2,x3,x4"
    reply = http.get("/v1/evaluate/wishart?df=5&scale=2,0.6;0.6,1&pdf=3,1;1,2").json()
    assert reply["pdf"] == pytest.approx([law.pdf([[3, 1], [1, 2]])])
    assert b"mean of x4" in run("sample wishart df=5 'scale=2,0.6;0.6,1'")[1]
    assert run("evaluate wishart df=5 'scale=2,0.6;0.6,1' 'pdf=3,1;1,2'")[0] == 0


def test_matrices_are_graded_however_they_are_stacked():
    rows = draws_of("wishart", WISHART, n=400)
    stacked = rows.reshape(-1, 2, 2)
    for draws, as_file in itertools.product((rows, stacked, stacked.transpose(1, 2, 0)), (False, True)):
        np.save(file := io.BytesIO(), draws)
        grade = (
            variates.grade_file(file.getvalue(), "wishart", WISHART)
            if as_file
            else variates.grade("wishart", WISHART, draws=draws)
        )
        assert (grade.passed, grade.summary.n) == (True, 400)
    assert "support" in failed_checks(graded(np.add(rows, [0, 0.5, 0, 0]), "wishart", WISHART))
