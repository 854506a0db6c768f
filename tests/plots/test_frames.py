"""Axes, and the figures of vectors."""

import numpy as np
import pytest
from matplotlib.path import Path
from scipy import stats

import variates
from tests.support.browser import words_in
from variates import InvalidRequest, plot_request
from variates.contract.requests import AnyPlotRequest
from variates.contract.validation import validate_any
from variates.plots.plot import sketch_of


def sketch(distribution, params, **fields):
    body = {"distribution": distribution, "params": params, "n": 7500, "seed": 1} | fields
    return sketch_of(validate_any(AnyPlotRequest, body))[0]


def labelled(made, label):
    return [mark for mark in made.marks if mark.label == label]


def area(made, mark):
    return np.trapezoid(np.nan_to_num(mark.y), made.x.axis.forward(mark.x))


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("lognormal", {"sdlog": 3}),
        ("gamma", {"shape": 0.1}),
        ("gamma", {"shape": 0.2, "location": 5}),
        ("beta", {"a": 0.08, "b": 0.16, "lower": 0, "upper": 3}),
        ("beta", {"a": 5, "b": 0.15}),
        ("student_t", {"df": 0.3}),
        ("levy", {"location": 1000}),
        ("log_uniform", {"lower": 1e-9, "upper": 1e9}),
        ("logarithmic", {"p": 0.999999}),
    ],
)
def test_a_crowded_law_gets_an_axis_that_spreads_it_and_keeps_its_mass(name, params):
    made = sketch(name, params)
    bars, theory = made.marks[0], made.marks[-1]
    shares = bars.y[1::4] * np.diff(made.x.axis.forward(bars.x))[1::4]
    assert "log axis" in made.remark
    assert shares.max() < 0.25
    assert shares.sum() == pytest.approx(1, abs=0.02)
    assert area(made, theory) == pytest.approx(shares.sum(), abs=0.01)
    values, labels = made.x.marks(6)
    assert len(set(labels)) == len(labels) >= 3
    assert np.all(np.diff(made.x.place(values)) > 0.05)


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("exponential", {}),
        ("cauchy", {}),
        ("chi_square", {"df": 1}),
        ("geometric", {"p": 0.9}),
        ("lognormal", {}),
    ],
)
def test_a_readable_law_keeps_its_linear_axis(name, params):
    assert all("log" not in sketch(name, params, n=n).remark for n in (50, 100_000))


def test_the_axis_can_be_chosen_at_every_door(http, run):
    assert "log axis" in words_in(http.get("/v1/plot/exponential?axis=log").content)
    assert "log axis" not in words_in(run("plot gamma shape=0.1 axis=linear format=svg -o -")[1])
    assert variates.sample("lognormal", sdlog=3, n=1000, seed=1).plot().axes[0].get_xscale() == "log"
    assert "log axis" in words_in(plot_request({"code": "exp(3 * rnorm(n))", "n": 1000, "seed": 1}))


def test_a_mixed_law_has_its_atoms_on_a_scale_of_their_own():
    made = sketch("custom", {"cdf": "ifelse(x < 1, x/4, 1 - exp(1 - x)/2)", "lower": 0})
    (mass,) = labelled(made, "its mass")
    assert [*mass.x, *mass.y * made.right.high / made.y.high] == pytest.approx([1, 0.25])
    assert area(made, labelled(made, "density")[0]) == pytest.approx(0.75, abs=0.01)


def test_a_second_law_widens_the_frame():
    made = sketch("normal", {}, beside={"distribution": "normal", "params": {"mean": 9}})
    (grey,) = labelled(made, "normal(mean = 9, sd = 1)")
    assert made.x.low < -3 < 12 < made.x.high
    assert grey.y == pytest.approx(stats.norm(9).pdf(grey.x))


def test_the_triangles_contours_hold_their_shares():
    made = sketch("dirichlet", {"alpha": [2, 3, 5]})
    (points,) = labelled(made, "draws")
    inside = [
        Path(np.column_stack([line.x, line.y])).contains_points(np.column_stack(points[1:3])).mean()
        for line in labelled(made, "densest 50% and 90%")
    ]
    assert inside == pytest.approx([0.5, 0.9], abs=0.04)
    assert np.mean(points.y) == pytest.approx(0.5 * np.sqrt(3) / 2, abs=0.01)


def test_pairs_give_each_coordinate_its_marginal_law():
    made = sketch("multivariate_normal", {"mean": [0, 50, 9], "covariance": np.diag([1, 4, 9]).tolist()})
    for bars, curve in zip(labelled(made, "draws"), labelled(made, "marginal law"), strict=True):
        assert bars.y[1::4] == pytest.approx(
            np.interp((bars.x[::4] + bars.x[2::4]) / 2, curve.x, curve.y), abs=0.08
        )
    assert len(labelled(made, "draws")) == 3
    matrix = sketch("wishart", {"df": 5, "scale": [[2, 0.6], [0.6, 1]]})
    assert [mark.label for mark in matrix.marks if mark.shape == "text"] == ["x1,1", "x1,2", "x2,2"]


@pytest.mark.parametrize(
    ("name", "params", "fields", "cure"),
    [
        ("normal", {}, {"kind": "pairs"}, "Use 'histogram'"),
        ("dirichlet", {"alpha": [1, 2, 3]}, {"kind": "qq"}, "Use 'pairs'"),
        ("dirichlet", {"alpha": [1, 2, 3, 4]}, {"kind": "triangle"}, "Use the kind 'pairs'"),
        ("dirichlet", {"alpha": [1, 2, 3]}, {"coordinates": [4]}, "Count them from 1"),
        ("normal", {}, {"kind": "trace", "axis": "log"}, "Leave it out"),
    ],
)
def test_a_figure_that_cannot_be_drawn_names_the_cure(name, params, fields, cure):
    with pytest.raises(InvalidRequest, match=cure):
        sketch(name, params, **fields)


@pytest.mark.parametrize(
    "draws", [np.random.default_rng(1).gamma(10, 4, 500), np.zeros(50), np.arange(-9, -3)]
)
def test_wrong_draws_stay_in_the_frame_beside_the_law(draws):
    made = sketch("gamma", {"shape": 10, "rate": 4}, draws=draws.tolist())
    assert area(made, made.marks[0]) == pytest.approx(1, abs=0.01)
    assert area(made, labelled(made, "density")[0]) == pytest.approx(1, abs=0.02)


def test_draws_of_a_far_smaller_scale_get_bins_of_their_own():
    made = sketch(
        "gamma", {"shape": 10, "scale": 4}, draws=np.random.default_rng(1).gamma(10, 0.25, 500).tolist()
    )
    assert np.count_nonzero(made.marks[0].y[1::4]) > 10
    assert made.x.high > 70


@pytest.mark.parametrize(
    ("name", "params", "size"), [("bernoulli", {"p": 0.4}, 30), ("poisson", {"mean": 9}, 12)]
)
def test_means_of_counts_follow_their_normal_curve(name, params, size):
    made = sketch(name, params, sample_size=size)
    bars, (curve,) = made.marks[0], labelled(made, "normal limit")
    due = np.interp((bars.x[::4] + bars.x[2::4]) / 2, curve.x, curve.y)
    assert bars.y[1::4] == pytest.approx(due, abs=0.12 * due.max())


def test_pairs_mark_a_log_axis_in_powers_and_count_what_is_outside():
    assert "10⁻¹⁰" in sketch("dirichlet", {"alpha": [0.1, 2, 3, 4, 50]}).x.marks(6)[1]
    assert (
        "outside" in sketch("multivariate_t", {"df": 1, "location": [0, 0], "scale": [[1, 0], [0, 1]]}).remark
    )
