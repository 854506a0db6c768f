import json
import math

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import variates
from tests.support.servers import ROOT

SIDES = 'categorical(values = ["north", "south"], probs = [0.5, 0.5])'
CASES = json.loads((ROOT / "tests/data/models.json").read_text("utf-8"))


def drawn(model, n=200, **fields):
    return variates.model(model, n=n, **{"seed": 1, "include": ["draws"]} | fields).draws


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_models_give_their_known_figures(case):
    shares = [each["statistic"] for each in case["want"] if not isinstance(each["statistic"], str)]
    result = variates.model(
        case["model"], constants=case.get("constants"), n=200_000, seed=1, quantiles=shares
    )
    for want in case["want"]:
        column, statistic = result.columns[want["column"]], want["statistic"]
        found = (
            getattr(column.summary, statistic)
            if isinstance(statistic, str)
            else column.quantiles[shares.index(statistic)].value
        )
        assert found == pytest.approx(want["value"], abs=want["tolerance"])
    again = variates.model(**result.request)
    assert all(np.array_equal(again.draws[name], column) for name, column in result.draws.items())


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("10^(row + 1)", [10, 100, 1000]),
        ("floor(log10(10^(row + 1)))", [1, 2, 3]),
        ("(row - 1)^3 - 2^-row", [-2, -0.5, 0.75]),
        ("atan2(row - 1, -1) / pi", [-0.75, 1, 0.75]),
        ("round(row / 3, 2)", [0, 0.33, 0.67]),
        ("(row - 1) % 2 + row // 2", [1, 0, 2]),
        ("0 * ifelse(row == 1, NA, 5)", [0, math.nan, 0]),
        ("is.na(ifelse(row > 0, NA, 1))", [0, 1, 1]),
        ("100 * 10% + row + (5% - 5%) + 7 % (row + 2)", [11, 12, 15]),
        ("e + E", [7, 7, 7]),
        ("gamma(gamma + row)", [2, 6, 24]),
        ("2row if row > 1 and not row < 0 else -1", [-1, -1, 4]),
    ],
)
def test_formulas(formula, expected):
    model = f"y = {formula}\ne = 3\nE = 4\ngamma = 3"
    assert drawn(model, 3)["y"] == pytest.approx(expected, rel=1e-15, nan_ok=True)


def test_labels_pass_through_formulas_data_and_na():
    data = pd.DataFrame({"site": ["b#", "a", None], "dose": [1.5, None, 2], "full name": [1, 2, 3]})
    model = (
        'kind = ifelse(site == "a", "low", site)  # "quoted"\ny ~ normal(dose, 0)\nz = ifelse(is.na(y), 0, y)'
    )
    result = variates.model(model, data=data, seed=1)
    assert list(result.draws) == ["site", "dose", "full name", "kind", "y", "z"]
    assert result.draws["kind"].tolist() == ["b#", "low", None]
    assert result.draws["z"].tolist() == [1.5, 0, 2]
    assert (result.columns["y"].missing, result.columns["y"].summary.mean, result.columns["z"].missing) == (
        1,
        1.75,
        None,
    )


def test_data_keeps_what_its_library_holds_as_missing():
    for data in (
        {"g": np.ma.array([1.0, -999], mask=[0, 1])},
        pl.DataFrame({"g": [1.0, None]}),
        pa.table({"g": [1.0, None]}),
    ):
        assert variates.model("y = 2 * g", data=data).draws["y"] == pytest.approx([2, math.nan], nan_ok=True)
    with pytest.raises(variates.InvalidRequest, match="one name"):
        variates.model("y = g", data=pd.DataFrame([[1, 2]], columns=["g", "g"]))


def test_the_command_reads_data(run, tmp_path):
    (tmp_path / "m.txt").write_text("y = 2 * x + ok")
    (tmp_path / "d.csv").write_text("id,x,ok\n1.1,1,TRUE\n1.10,,FALSE\n")
    assert (
        run(f"model {tmp_path / 'm.txt'} --data {tmp_path / 'd.csv'} --format csv")[1]
        == b'id,x,ok,y\n"1.1",1.0,1,3.0\n"1.10",,0,\n'
    )


def test_a_stray_word_among_numbers_is_refused(run, tmp_path):
    (tmp_path / "m.txt").write_text("y = 1")
    (tmp_path / "d.csv").write_text("id;x\na;1\nb;#DIV/0!\nc;3\n;\n")
    assert (
        "'x' holds numbers, and also '#DIV/0!'"
        in run(f"model {tmp_path / 'm.txt'} --data {tmp_path / 'd.csv'}")[2]
    )


def test_a_typed_law_takes_a_column_as_its_constant():
    x = drawn('x ~ custom(pdf = "exp(-a*x)", lower = 0, constants = {a = a})\na = 1 + row % 2')["x"]
    assert x == pytest.approx(drawn("x ~ exponential(1 + row % 2)")["x"], rel=1e-6)


def test_a_correlation_that_a_parent_moves_is_noted():
    result = variates.model("x ~ normal(0, 1)\ny ~ normal(5 * x, 1)\npearson(x, y) = 0.2", n=2000, seed=1)
    assert "correlation_moved" in [note.code for note in result.notes]


def test_the_object_is_the_text():
    text = (
        "a ~ gamma(2, rate = k, truncate = [1, inf]) per g\ng = row // 2\nb ~ normal(a, 1) per "
        "g\nspearman(a, b) = 0.5"
    )
    columns = {
        "a": {"distribution": "gamma(2)", "params": {"rate": "k"}, "truncate": {"lower": 1}, "per": "g"},
        "g": {"formula": "row // 2"},
        "b": "normal(a, 1) per g",
    }
    one, other = (
        drawn(model, constants={"k": 3})
        for model in (text, {"columns": columns, "spearman": [["a", "b", 0.5]]})
    )
    assert pd.DataFrame(one).equals(pd.DataFrame(other))
    assert np.array_equal(one["b"][::2], one["b"][1::2]) and len(set(one["b"])) == 100


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("y = Price + 1", "Did you mean 'price'"),
        ("y = priceprice", "Unknown name"),
        ("y = price price", "operator is missing"),
        ("y ~ normal(prise, 1)", "Did you mean 'price'"),
        ("y ~ lognormal(p5 = prise, p95 = 9)", "Did you mean 'price'"),
        ("y ~ normal(price, sigam = 1)", "no parameter 'sigam'"),
        ("y ~ normal(0, -1)", "'sd' must be"),
        ("y ~ normal(0,\n 1", "never closed"),
        ("y ~ dnorm(x, 1)\nx = 3", "is unclear there"),
        ("y ~ N(0, price^2 / 4)", "variance or an sd"),
        ("y ~ categorical(values = [1, NA], probs = [0.5, 0.5])", "cannot be NA"),
        ("y ~ categorical(values = [prise, 7], probs = [0.5, 0.5])", "Unknown name 'prise'"),
        ("y ~ normal(0, 1) per row // 2", "one column"),
        ("y ~ gamma(mean = -1 - row, cv = 0)", "row 0"),
        ("y = y + 1", "depends on itself"),
        ("y = normal(0, 1)", "with ~"),
        ('y = side == "nrth"', "Did you mean 'north'"),
        ("y = side + 1", "label is used as a number"),
        ("price = 2", "defined twice"),
        ("y ~ dirichlet([1, 2])", "its own column"),
        ("y ~ normal(0, 1) per shop", "no column 'shop'"),
        ("pearson(price, side) = 0.5", "Use spearman"),
        ("spearman(price, side) = 1.5", "from -1 to 1"),
        ("y ~ normal(0, 5 - row)", "row 6: 'sd' must be"),
        ("y ~ binomial(row / 2, 0.5)", "row 1: 'trials' must be a whole"),
        ("y ~ pert(0, row, 3)", "row 4: 'mode' must lie"),
        ("y ~ gumbel(0, 2 - row)", "row 3: 'scale' must be"),
        ("y ~ pareto(shape = 3 - row)", "row 3: 'shape' must be"),
        ("y ~ categorical(probs = [row / 10, 0.5])", "row 0"),
        ("y ~ exponential(1, truncate = [row, 2.5])", "row 3: Its window is empty"),
        ("y = log(4 - row)", "row 4: Its value is infinite"),
        ("y ~ compound(row - 1, normal(0, 1))", "row 0: A compound's count"),
        ("y ~ compound(1e9, normal(0, 1))", "from 0 to 1,000,000"),
    ],
)
def test_an_error_names_its_line(lines, words):
    with pytest.raises(variates.InvalidRequest) as raised:
        drawn(f"price ~ gamma(2, 1)\n\nside ~ {SIDES}\n{lines}")
    assert words in raised.value.detail and raised.value.errors[0]["line"] == 4


def test_impossible_correlations_name_the_pairs_at_fault():
    model = "".join(f"{name} ~ normal(0, 1)\n" for name in "abcd")
    with pytest.raises(
        variates.InvalidRequest, match=r"spearman\(a, b\) = 0.9; spearman\(b, c\) = 0.9\. .* \(a, c\)"
    ):
        drawn(model + "spearman(a, b) = 0.9\nspearman(b, c) = 0.9\nspearman(c, d) = 0.1")


def test_integers_past_64_bits_are_no_trouble(http):
    assert http.post("/v1/model", json={"model": {"columns": 10**30}}).status_code == 422
    assert http.post("/v1/model", json={"model": "y = c / 7", "constants": {"c": 10**30}}).status_code == 200


def test_limits_refuse_before_the_work(http):
    for model, n in [
        ("\n".join(f"x{i} = 1" for i in range(501)), 1),
        ("x0 = 1\n" + "\n".join(f"x{i + 1} = x{i}" for i in range(400)), 1),
        ("x ~ compound(900000, gamma(2, 1))", 10**6),
        ("a ~ uniform(1, 2)\nx ~ rice(a, 1)", 10**6),
    ]:
        assert http.post("/v1/model", json={"model": model, "n": n}).json()["code"] == "too_costly"
