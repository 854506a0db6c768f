import io

import numpy as np
import pytest
from scipy import stats

import variates
from variates.errors import Unreadable
from variates.grading.files.figures import read_figures


@pytest.mark.parametrize(
    ("text", "figures"),
    [
        ("[1] 0.0231\n", (0.0231, None)),
        ('"","x"\n"1",0.0231\n', (0.0231, None)),
        (",0\n0,0.0231\n", (0.0231, None)),
        ('"";"x"\n"1";0,0231\n', (0.0231, None)),
        ("2.31%", (0.0231, None)),
        ("2.31 ± 0.15%", (0.0231, None)),
        ("2.31% (95% CI 2.02-2.60%)", (0.0231, None)),
        ("0.0231 (0.0202-0.0260)", (0.0231, None)),
        ("0.0231 ± 0.0039 (99%)", (0.0231, None)),
        ("0.0231, margin of error 0.0029", (0.0231, None)),
        ("0.0231(15)", (0.0231, 0.0015)),
        ("0.0231 0.0015", (0.0231, 0.0015)),
        ("0.0231 +/- 0.003", (0.0231, None)),
        ("se,estimate\n0.0015,2.31e-2\n", (0.0231, 0.0015)),
        ('{"estimate": 0.0231, "standard_error": 0.0015, "n": 10000}', (0.0231, 0.0015)),
        ("n = 10000\nP(X > 2) = 0.0231, SE: 0.0015\n95% CI: (0.020, 0.026)", (0.0231, 0.0015)),
    ],
)
def test_a_figure_is_read_as_students_write_it(text, figures):
    assert read_figures(text.encode(), "estimate")[:2] == pytest.approx(figures)


@pytest.mark.parametrize("text", ["", "NA", "0.1\n0.2\n0.3", "either 0.02 or 0.04"])
def test_a_figure_is_never_guessed(text):
    with pytest.raises(Unreadable):
        read_figures(text.encode(), "estimate")


def marked(exercise, content):
    return variates.mark({"exercise": [{"name": "q"} | exercise]}, {"q.txt": content}).exercises[0]


def npy(value):
    np.save(file := io.BytesIO(), value)
    return file.getvalue()


@pytest.mark.parametrize(
    ("answer", "content", "status"),
    [
        *[
            (0.25, text, "passed")
            for text in ("1/4", "lambda* = 0.25", "λ* = 1/4.", "25%", npy(0.25), '[1] "1/4"')
        ],
        *[
            (1.4715, text, "passed")
            for text in ("4/e", "M <- 4*exp(-1)", "4 / exp(1)", r"\frac{4}{e}", "1.5")
        ],
        (1.520346901, "sqrt(2*pi/e)", "passed"),
        *[
            (0.25, text, "passed")
            for text in ("25 percent", "E[X] = 1/4 = 0.25", "0.25 (2 s.f.)", "**0.25**", "2.5 x 10^-1")
        ],
        *[(-0.5, text, "passed") for text in ("–0.5", "minus 0.5", "x = - 0.5")],
        (0.5, "minus 0.5", "failed"),
        (-0.5, "- 0.5", "review"),
        (12500, "12,500", "review"),
        (1.520346901, "1.520346", "passed"),
        (1.520346901, "1.520345", "failed"),
        (1.52169, "1.5", "passed"),
        (1.52169, "mean: 1.500", "failed"),
        (0.25, "1/3", "failed"),
        (1.52169, "3/2", "failed"),
        (1.471517765, "4/2.718", "review"),
        (0.25, "one quarter", "review"),
        (0.25, "lambda = 0.25, M = 1.47", "review"),
        (4, "4/q", "review"),
        (0.25, "NA", "error"),
    ],
    ids=repr,
)
def test_an_exact_figure(answer, content, status):
    assert marked({"answer": answer}, content).status == status


@pytest.mark.parametrize(
    ("interval", "passes"),
    [
        ("95% CI: [1.6877, 1.7487]", True),
        ("(1.69, 1.75)", True),
        ("99% interval: 1.678 to 1.758", True),
        ("lower = 1.6877, upper = 1.7487", True),
        ("95% CI: [5, 6]", False),
        ("95% CI: [0.754, 2.682]", False),
        ("[1.7172, 1.7192]", False),
    ],
)
def test_an_interval_is_judged_with_its_estimate(interval, passes):
    exercise = marked({"of": {"function": "exp(x)", "bounds": [[0, 1]], "n": 1000}}, f"1.7182, {interval}")
    assert {check.name: check.passed for check in exercise.checks} == {"estimate": True, "interval": passes}


def test_right_intervals_pass_for_a_rare_event():
    of = {"distribution": "normal", "function": "x > 3", "n": 2000}
    for hits in range(9):
        exact = stats.binomtest(hits, 2000).proportion_ci()
        assert marked({"of": of}, f"{hits / 2000}, 95% CI: [{exact.low:.6f}, {exact.high:.6f}]").passed, hits


def test_a_claim_is_held_to_the_digits_that_it_gives(http):
    draws = "\n".join(map(repr, np.linspace(0.02169, 3.02169, 200).tolist()))
    verdicts = [
        http.post(f"/v1/grade/exponential?claims.mean={claim}", content=draws).json()["checks"][-1]["passed"]
        for claim in ("1.5", "1.520", "1.500", "1.52")
    ]
    assert verdicts == [True, False, False, True]
