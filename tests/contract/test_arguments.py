import warnings
from pathlib import Path

import numpy as np
import pytest

import variates
from tests.support.calls import refusal
from tests.support.cases import LAWS
from variates.distributions import catalogue


def test_size_beside_n_is_warned_of_wherever_it_is_a_parameter():
    with pytest.warns(UserWarning, match="trials=1000, n=10;") as caught:
        assert variates.sample("binomial", n=10, p=0.5, size=1000).theory.mean == 500
    assert Path(caught[0].filename) == Path(__file__)
    for law in LAWS.values():
        parameter = catalogue.parameter_names(law).get("size")
        for name in (law.name, *law.aliases) if parameter else ():
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                rest = {key: value for key, value in law.example.items() if key != parameter.name}
                variates.sample(name, rest, n=2, size=law.example[parameter.name])
            assert [f"{parameter.name}=" in str(each.message) for each in caught] == [True] * (
                parameter.name != "size"
            ), name


@pytest.mark.parametrize(
    ("name", "fields", "hint"),
    [
        ("normal", {"size": 5}, "mean 'n'"),
        ("normal", {"rng": 5}, "mean 'seed'"),
        ("normal", {"random_state": 5}, "mean 'seed'"),
        ("normal", {"seed": np.random.default_rng(1)}, "seed=1"),
        ("normal", {"lower": 0}, "mean 'truncate'"),
        ("truncated_normal", {}, "'normal' with the field 'truncate'"),
        ("truncexpon", {}, "'exponential' with the field 'truncate'"),
        ("mvnormal", {}, "mean 'multivariate_normal'"),
        ("rlaplace", {}, "mean 'laplace'"),
        ("poison", {}, "mean 'poisson'"),
    ],
)
def test_hints_know_habits(name, fields, hint):
    assert hint in refusal(variates.sample, name, **fields).detail


def test_nothing_is_suggested_where_nothing_is_near():
    for name, fields in (("dagum", {}), ("banana", {}), ("normal", {"colour": 1})):
        assert "Did you mean" not in refusal(variates.sample, name, **fields).detail
