import itertools

import numpy as np
import pytest
from scipy import stats

import variates

GRID = {"start": 3, "drift": 0.4, "volatility": 0.5, "steps": 8, "until": 2}
CHAIN = {"transitions": [[0, 1, 0], [0.3, 0.3, 0.4], [0.2, 0, 0.8]], "start": [0.5, 0, 0.5], "steps": 4}


def walk(n, drift, seed=1):
    return np.random.default_rng(seed).normal(drift * 0.25, 0.25, (n, 8)).cumsum(axis=1)


@pytest.mark.parametrize("method", ["increments", "inverted_increments"])
@pytest.mark.parametrize("name", ["brownian_motion", "geometric_brownian_motion"])
def test_a_diffusion_has_its_exact_law(name, method):
    result = variates.sample(name, GRID, n=100_000, seed=1, method=method)
    if name == "brownian_motion":
        steps = np.diff(result.draws, prepend=3) - 0.4 * 0.25
    else:
        steps = np.diff(np.log(result.draws), prepend=np.log(3)) - (0.4 - 0.125) * 0.25
    assert stats.kstest(steps.ravel() / 0.25, "norm").pvalue > 1e-5
    assert np.abs(np.corrcoef(steps.T) - np.eye(8)).max() < 0.016
    assert result.theory.mean == pytest.approx(result.draws.mean(axis=0), rel=0.01)
    assert np.array(result.theory.covariance) == pytest.approx(np.cov(result.draws.T), rel=0.06)


def test_a_chain_gives_each_path_its_probability():
    result, moves = variates.sample("markov_chain", CHAIN, n=200_000, seed=1), np.array(CHAIN["transitions"])
    paths = np.array(list(itertools.product(range(3), repeat=4)))
    chances = (CHAIN["start"] @ moves)[paths[:, 0]] * moves[paths[:, :-1], paths[:, 1:]].prod(axis=1)
    counts = np.bincount((result.draws - 1) @ [27, 9, 3, 1], minlength=81)
    assert not counts[chances == 0].any()
    assert stats.chisquare(counts[chances > 0], 200_000 * chances[chances > 0]).pvalue > 1e-5
    assert np.array(result.theory.covariance) == pytest.approx(np.cov(paths.T, aweights=chances, ddof=0))


def test_a_chain_of_labels_and_rs_matrices():
    for matrix in (
        "matrix(c(0, 0, 1, 1), 2)",
        "matrix(c(0, 1, 0, 1), 2, byrow = TRUE)",
        "cbind(c(0, 0), c(1, 1))",
    ):
        text = f'markov_chain({matrix}, start = "dry", steps = 2, values = ["dry", "wet"])'
        assert variates.sample(text, n=1).draws.tolist() == [["wet", "wet"]]
    with pytest.raises(variates.InvalidRequest, match=r"Row 1 of 'transitions' sums to 1\.4.*transpose"):
        variates.sample("markov_chain", transitions=[[0.9, 0.5], [0.1, 0.5]])


def test_the_grader_tells_wrong_paths():
    def passes(name, draws, params=GRID):
        return variates.grade(name, params, draws=draws).passed

    assert passes("brownian_motion", 3 + walk(1000, 0.4)) and passes("gbm", 3 * np.exp(walk(1000, 0.275)))
    assert passes("gbm", np.round(3 * np.exp(walk(1000, 0.275)), 2))
    assert not passes("brownian_motion", 3 + walk(1000, 0.3))
    assert not passes("gbm", 3 * np.exp(walk(1000, 0.4)))  # Itô's term is forgotten
    assert not passes("gbm", np.random.default_rng(2).permuted(3 * np.exp(walk(1000, 0.275)), axis=0))
    paths = variates.sample("markov_chain", CHAIN, n=1000, seed=1).draws
    assert passes("markov_chain", paths, CHAIN)
    assert not passes("markov_chain", np.random.default_rng(2).permuted(paths, axis=0), CHAIN)


@pytest.mark.parametrize(
    "data", [[1.8, 2, 2.3, 4.1, 4.4, 4.5, 4.9], np.random.default_rng(1).lognormal(0, 1, 3000).tolist()]
)
def test_a_kde_is_the_mean_of_its_kernels(data):
    result = variates.sample("kde", data=data, n=20_000, seed=1)
    bandwidth = result.request["params"]["bandwidth"]
    assert bandwidth == pytest.approx(
        0.9 * min(np.std(data, ddof=1), stats.iqr(data) / 1.34) * len(data) ** -0.2
    )
    kernels, law = stats.norm(np.array(data)[:, None], bandwidth), variates.law("kde", data=data)
    x = np.linspace(min(data) - 8 * bandwidth, max(data) + 8 * bandwidth, 300)
    assert law.cdf(x) == pytest.approx(kernels.cdf(x).mean(axis=0), rel=1e-7)
    assert law.pdf(x) == pytest.approx(kernels.pdf(x).mean(axis=0), rel=1e-9)
    assert stats.kstest(result.draws, law.cdf).pvalue > 1e-5
    assert result.theory.variance == pytest.approx(np.var(data) + bandwidth**2)


def test_laws_from_data_serve_as_parts_and_columns():
    laws = "kde([1, 2, 4], 0.1)", "empirical([10, 20, 20])"
    assert variates.sample(f"mixture({laws[0]}, {laws[1]})", seed=1).theory.mean == pytest.approx(
        (7 / 3 + 50 / 3) / 2
    )
    assert set(
        variates.sample("copula", family="clayton", theta=2, marginals=list(laws), seed=1).draws[:, 1]
    ) == {10, 20}
    table = variates.model(f"a ~ {laws[0]}\nb ~ {laws[1]}", n=3000, seed=1)
    assert all(column.fit.p_value > 1e-4 for column in table.columns.values())
