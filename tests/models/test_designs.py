import json
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.stats import qmc

import variates
from tests.support.pins import MODEL_PINS, RISK, model_pins
from tests.support.servers import ROOT
from variates.runtime import work
from variates.streams import cells

DESIGNS = ("random", "antithetic", "latin_hypercube", "sobol")
UNIFORMS = "a ~ uniform(0, 1)\nb ~ uniform(0, 1)\nc ~ uniform(0, 1)\nspearman(a, b) = -0.6"
seeded = settings(max_examples=25, derandomize=True, deadline=None)


def drawn(model, design, total=None, **fields):
    total = total if design == "latin_hypercube" else None
    return variates.model(model, design=design, total=total, include=["draws"], **fields).draws


@seeded
@given(st.sampled_from(DESIGNS), st.integers(0, 2**64), st.integers(2, 40_000), st.data())
def test_pages_join(design, seed, n, data):
    cut, whole = data.draw(st.integers(1, n - 1)), drawn(RISK, design, n=n, seed=seed)
    first, rest = (
        drawn(RISK, design, n, n=size, offset=start, seed=seed) for start, size in ((0, cut), (cut, n - cut))
    )
    assert all(np.array_equal(np.append(first[name], rest[name]), whole[name]) for name in whole)


@seeded
@given(st.sampled_from(DESIGNS), st.integers(0, 2**64), st.permutations(RISK.splitlines()))
def test_a_new_column_moves_no_other(design, seed, lines):
    new = 'extra ~ categorical(values = ["south", "up"], probs = [0.5, 0.5])\nmore ~ gamma(price, 1)'
    changed = f"{RISK}\n{new}" if design == "sobol" else "\n".join([new, *lines])
    before, after = (drawn(model, design, n=300, seed=seed) for model in (RISK, changed))
    assert all(np.array_equal(before[name], after[name]) for name in before)


@pytest.mark.parametrize("design", DESIGNS)
def test_each_design_keeps_its_margins_and_its_correlations(design):
    table = drawn(UNIFORMS, design, n=2**16, seed=1)
    assert all(
        stats.kstest(column[::2] if design == "antithetic" else column, "uniform").pvalue > 1e-4
        for column in table.values()
    )
    assert np.corrcoef(list(table.values()))[[0, 0, 1], [1, 2, 2]] == pytest.approx([-0.6, 0, 0], abs=0.02)
    # One row, over many seeds, is a fair draw too.
    rows = np.array(
        [[column[3] for column in drawn(UNIFORMS, design, n=5, seed=seed).values()] for seed in range(400)]
    )
    assert all(stats.kstest(column, "uniform").pvalue > 1e-4 for column in rows.T)


@seeded
@given(st.integers(0, 2**64), st.integers(1, 70_000))
def test_a_hypercube_has_one_value_in_each_stratum(seed, n):
    for column in drawn(UNIFORMS, "latin_hypercube", n=n, seed=seed).values():
        assert np.array_equal(np.sort(np.floor(column * n)), np.arange(n))


@pytest.mark.parametrize("total", [3, 7, 100, 70_000])
def test_the_strata_of_two_rows_are_any_two(total):
    pairs = np.array(
        [cells.strata(cells.key_of(seed), np.arange(2, dtype=np.uint64), total) for seed in range(3000)], int
    )
    gaps, kinds = (pairs[:, 1] - pairs[:, 0]) % total - 1, min(total - 1, 9)
    expected = np.bincount(np.arange(total - 1) % kinds) / (total - 1) * len(gaps)
    assert stats.chisquare(np.bincount(gaps % kinds), expected).pvalue > 1e-4


def test_antithetic_rows_mirror_and_full_correlations_hold():
    table = drawn(f"{UNIFORMS[:-4]}-1\nd ~ compound(3, normal(0, 1))", "antithetic", n=100, seed=1)
    assert np.array_equal(table["c"][::2], 1 - table["c"][1::2]) and np.array_equal(
        table["d"][::2], -table["d"][1::2]
    )
    assert table["a"] + table["b"] == pytest.approx(np.ones(100), abs=1e-15)


def test_sobol_points_are_scipys_scrambled():
    """Scrambling keeps which points share a leading interval."""
    plain = qmc.Sobol(cells.SOBOL_COLUMNS, scramble=False).random(4096)
    for dimension in (0, 1, 2, 7, 40, 499):
        own = cells.sobol(cells.key_of(dimension), dimension, 0, 4096)
        for size in (2, 64, 2048):
            assert len(set(zip(own * size // 1, plain[:, dimension] * size // 1, strict=True))) == size


@pytest.mark.slow
@pytest.mark.parametrize("design", DESIGNS)
def test_intervals_for_quantiles_cover(design):
    """A square is the worst case for mirrored pairs, which are then equal."""
    model, shares = "x ~ normal(0, 1)\ny ~ normal(0, 1)\nsum = x + y\nsquare = x^2", [0.1, 0.5, 0.9]
    truths = {"sum": stats.norm(0, 2**0.5).ppf(shares), "square": stats.chi2(1).ppf(shares)}
    results = [
        variates.model(model, n=256, seed=seed, design=design, include=[], quantiles=shares)
        for seed in range(400)
    ]
    for name, truth in truths.items():
        held = np.sum(
            [
                [q.lower <= x <= q.upper for q, x in zip(each.columns[name].quantiles, truth, strict=True)]
                for each in results
            ],
            0,
        )
        assert stats.binom.cdf(held.min(), 400, 0.95) > 1e-4


def test_rows_that_share_a_draw_get_no_interval_and_no_test():
    columns = variates.model(RISK, n=900, seed=1, quantiles=[0.5]).columns
    assert columns["price"].fit and columns["loss"].quantiles[0].lower
    assert not (columns["luck"].fit or columns["luck"].comparison or columns["profit"].quantiles[0].lower)


def test_a_summary_in_bounded_memory_is_that_of_the_table():
    fields = {"n": 300_000, "seed": 1, "include": ["summary", "digest"], "quantiles": [0.001, 0.5, 0.99]}
    held = variates.model(RISK, **fields)
    with work.locally(max_json_values=1000):
        streamed = variates.model(RISK, **fields)
    assert streamed.digest == held.digest and streamed.columns["region"] == held.columns["region"]
    for name in ("price", "claims", "loss", "profit"):
        assert streamed.columns[name].quantiles == held.columns[name].quantiles
        assert streamed.columns[name].summary.sd == pytest.approx(held.columns[name].summary.sd)
        assert streamed.columns[name].summary.median is None


def test_a_stored_model_gives_its_table():
    assert model_pins() == json.loads(MODEL_PINS.read_text())


@pytest.mark.slow
@pytest.mark.parametrize("setting", [{"NUMBA_DISABLE_JIT": "1"}, {"NUMBA_CPU_NAME": "generic"}])
def test_the_bits_do_not_depend_on_the_compiler(setting, tmp_path):
    code = "import json, tests.support.pins as pins; print(json.dumps(pins.model_pins()))"
    environment = os.environ | setting | {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert json.loads(
        subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=environment)
    ) == json.loads(MODEL_PINS.read_text())
