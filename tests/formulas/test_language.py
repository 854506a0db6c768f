import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.calls import refusal
from variates.errors import InvalidRequest
from variates.formulas.operations import FUNCTIONS
from variates.formulas.parser import parse

X = 0.3
seeded = settings(max_examples=400, derandomize=True, deadline=None, database=None)


def value(text):
    return parse(text, {"x": 0})(np.array([X]))[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("6x(1-x)", 6 * X * (1 - X)),
        ("3exp(-x)", 3 * math.exp(-X)),
        ("2^3^2", 512),
        ("2**-1", 0.5),
        ("-x^2", -X * X),
        ("2πx² − 1", 2 * math.pi * X * X - 1),
        ("ln(e) + log(e) + log(8, 2)", 5),
        ("xe^-x", X * math.exp(-X)),
        ("5! + choose(5, 2) + factorial(3)", 136),
        ("0 < x <= 1", 1),
        ("0 < x < 0.2", 0),
        ("x > 1 or not x > 2 and x > 0", 1),
        ("ifelse(x < 1, x, 2)", X),
        ("min(x, 1, 0.1) + max(x, 2)", 2.1),
        ("|x - 1|", 0.7),
        ("f(x) = √x", math.sqrt(X)),
        ("1/2 x", X / 2),
        ("(1/2)x", X / 2),
        ("1e-2 x", X / 100),
        ("gamma(x) * erf(x)", math.gamma(X) * math.erf(X)),
        ("500^500/500!/exp(500)", 0.01783826786951178),
        ("(x > 1) * log(x - 1)", 0),
        ("sin(x)^2 + cos(x)^2", 1),
    ],
)
def test_formulas_as_students_type_them(text, expected):
    assert value(text) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2 * epx(x)", ["position 5", "'exp'"]),
        ("6x(1-x", ["never closed", "position 3"]),
        ("x +", ["ends too soon"]),
        ("1/2x", ["unclear"]),
        ("2e-2x", ["2exp(-2x)"]),
        ("tf.exp(x)", ["prefix"]),
        ("y^2", ["'x'"]),
        ("x = 1", ["=="]),
        ("sin x/2", ["sin(…)"]),
        ("choose(x)", ["Give it 2"]),
        ("__import__('os')", ["position"]),
        ("x" + "+x" * 1000, ["2000"]),
        ("(" * 51 + "x" + ")" * 51, ["50 levels"]),
        ("-" * 60 + "x", ["50 levels"]),
        ("x" + "^x" * 60, ["50 levels"]),
    ],
    ids=lambda case: str(case)[:12],
)
def test_errors_give_the_place_and_the_cure(text, words):
    detail = refusal(value, text).detail
    assert [word for word in words if word not in detail] == []


def _combine(parts):
    operations = {"+": np.add, "-": np.subtract, "*": np.multiply, "": np.multiply}
    pairs = st.builds(
        lambda a, op, b: (f"({a[0]}){op}({b[0]})", operations[op](a[1], b[1])),
        parts,
        st.sampled_from(list(operations)),
        parts,
    )
    calls = st.builds(
        lambda f, a: (f"{f}({a[0]})", getattr(np, f)(a[1])), st.sampled_from(["sin", "abs", "tanh"]), parts
    )
    return pairs | calls


@seeded
@given(
    st.recursive(
        st.just(("x", X)) | st.integers(0, 9).map(lambda k: (str(k), float(k))), _combine, max_leaves=10
    )
)
def test_a_random_tree_evaluates_as_numpy_does(tree):
    assert value(tree[0]) == pytest.approx(tree[1], rel=1e-9, abs=1e-9)


@seeded
@given(
    st.lists(
        st.sampled_from([*"x12.e()[]|,+-*/^!<>=&²√ ", "and", "not", *(f"{name}(" for name in FUNCTIONS)])
        | st.text(max_size=2),
        max_size=12,
    )
)
def test_any_text_gives_a_number_or_a_formula_error(pieces):
    try:
        assert isinstance(value("".join(pieces)), float)
    except InvalidRequest as error:
        assert error.code == "invalid_formula"
