"""The numbers that the playground draws."""

import json

import numpy as np
import pytest

from tests.support.cases import LAWS
from tests.support.servers import run_r
from variates import grade, sample
from variates.contract.requests import DrawRequest
from variates.playground.own_calls import own_calls
from variates.playground.steps import steps

TYPED = {"pdf": "50 x^2 exp(-x)", "lower": 0}
REWRITTEN = [
    ("gamma", {"shape": 2, "rate": 4, "location": -3}),
    ("beta", {"a": 2, "b": 5, "lower": 1, "upper": 9}),
    ("student_t", {"df": 7, "location": 2, "scale": 3}),
    ("normal", {"mean": -1, "variance": 9}),
    ("negative_binomial", {"successes": 3, "mu": 8}),
    ("categorical", {"weights": [1, 2, 5]}),
    ("categorical", {"probs": [1], "values": [7]}),
    ("stable", {"alpha": 1.5, "beta": 0.9, "scale": 2, "form": "s0"}),
    ("von_mises", {"mean": 1, "kappa": 2, "scale": 3}),
    ("multivariate_normal", {"mean": [1, -2], "covariance": [[4, 1.2], [1.2, 1]]}),
    ("scipy.binom", {"n": 9, "p": 0.2}),
]


def request(name, params, **fields):
    return DrawRequest(distribution=name, params=params, seed=1, **{"n": 2000} | fields)


@pytest.mark.parametrize(
    ("name", "params", "method"),
    [
        ("normal", {"mean": 3, "sd": 0.1}, "accept_reject"),
        ("gamma", {"shape": 0.1}, "accept_reject"),
        ("custom", TYPED, "accept_reject"),
        ("custom", TYPED, "ratio_of_uniforms"),
        ("gamma", {"shape": 3, "rate": 5, "location": 2}, "ratio_of_uniforms"),
        ("gamma", {"shape": 3, "rate": 5, "location": 2}, "adaptive_rejection"),
        ("categorical", {"probs": [0.2, 0.7, 0.1], "values": ["a", "b", "c"]}, "accept_reject"),
    ],
)
def test_a_proposal_is_drawn_under_the_density_just_when_it_is_kept(name, params, method):
    made = steps(request(name, params, method=method, n=200))
    assert [step["draw"] for step in made["steps"]] == list(
        sample(name, params, n=200, seed=1, method=method).draws
    )
    curve, proposals = (
        made["scene"]["density"],
        [each for step in made["steps"] for each in step["proposals"]],
    )
    at, height, kept = (np.array([each[key] for each in proposals]) for key in ("at", "height", "accepted"))
    density = np.interp(at, curve["at"], curve["y"])
    clear = (at > 0) & (at < 1) & (np.abs(height - density) > 0.01 * density.max())
    assert clear.sum() > 150
    assert np.array_equal((height < density)[clear], kept[clear])
    assert np.all(made["scene"]["envelope"] >= 0.999 * curve["y"])


def test_a_wide_law_of_counts_is_drawn_through_its_masses():
    scene = steps(request("poisson", {"mean": 1e6}, n=3))["scene"]
    assert np.trapezoid(scene["density"]["y"], scene["density"]["at"]) == pytest.approx(1, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("name", LAWS)
def test_every_law_can_be_stepped_through(name):
    made = steps(request(name, LAWS[name].example, n=40))
    assert np.mean([0 <= step["at"] <= 1 for step in made["steps"]]) > 0.7


@pytest.mark.parametrize(
    ("name", "params"),
    [*REWRITTEN, *(pytest.param(name, law.example, marks=pytest.mark.slow) for name, law in LAWS.items())],
)
@pytest.mark.filterwarnings("ignore")  # scipy's own
def test_a_laws_own_call_in_python_draws_that_law(name, params):
    scripts = own_calls(request(name, params, n=300))
    family = LAWS.get(name)
    assert bool(scripts["scipy"]) == (family is None or bool(family.in_scipy))
    for script in filter(None, (scripts["numpy"], scripts["scipy"])):
        exec(script, names := {})
        assert grade(name, params, draws=names["x"], expect_n=300, alpha=1e-6).passed, script


def test_a_laws_own_call_in_r_draws_that_law(tmp_path):
    cases = REWRITTEN[:7]
    scripts = [own_calls(request(*case))["r"].replace("print(head(x))", "cat(x, '\\n')") for case in cases]
    for case, line in zip(cases, run_r("\n".join(scripts), tmp_path, []).splitlines(), strict=True):
        assert grade(*case, draws=[json.loads(word) for word in line.split()], alpha=1e-6).passed, case


def test_the_pages_are_served_and_nothing_beside_them(http):
    assert http.get("/playground/katex/fonts/KaTeX_Main-Regular.woff2").content.startswith(b"wOF2")
    held = {"if-none-match": http.get("/playground/main.js").headers["etag"]}
    assert [http.get(path, headers=held).status_code for path in ("/playground/main.js", "/")] == [304, 200]
    assert http.get("/playground/%2e%2e/app.py").status_code == 404
