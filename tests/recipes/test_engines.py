import base64

import pytest

import variates
from tests.support.calls import refusal
from tests.support.code import needs_sandbox
from tests.support.servers import run_r, running_server

SCRIPT = """require(absent); message("aside"); x <- rgamma(50, 2); warning("aside")
t.test(x)
f <- factor(sample(c("a", "b"), 5, TRUE)); d <- data.frame(k = 1:5, f)
if (!exists("n")) cat("no n\\n")
plot(density(x))
"""


def test_real_r_prints_draws_and_plots_as_rscript_does():
    needs_sandbox("a.R")
    result = variates.simulate(SCRIPT, engine="r", result="x", seed=5, include=["draws", "output", "figures"])
    assert result.output == run_r(f"pdf(NULL); set.seed(5)\n{SCRIPT}")
    assert result.draws == pytest.approx(variates.simulate("rgamma(50, 2)", seed=5).draws)
    assert [base64.b64decode(each.base64)[1:4] for each in result.figures] == [b"PNG"]
    assert variates.simulate(**result.request) == result


@pytest.mark.slow
def test_a_frame_a_matrix_and_a_named_vector_come_back_whole():
    needs_sandbox("a.R")
    assert variates.simulate(SCRIPT, engine="r", result="d").frame["k"] == [1, 2, 3, 4, 5]
    for code in ("matrix(1:6, 2)", "c(b = 2, a = k[2] / 3)", "rexp(n)", "factor(c('u', 'v'))"):
        ours, real = (
            variates.simulate(code, engine=e, seed=1, constants={"k": [1, 2]}) for e in ("builtin", "r")
        )
        assert (real.draws.tolist(), real.draws.dtype) == (ours.draws.tolist(), ours.draws.dtype)


def test_python_is_seeded_however_it_draws():
    needs_sandbox()
    code = (
        "import numpy as np, random\nprint(random.random())\nx = "
        "np.random.default_rng().normal(size=n)\nexit()\n1 / 0"
    )
    first, again, other = (
        variates.simulate(code, engine="python", result="x", seed=seed, n=7, include=["draws", "output"])
        for seed in (1, 1, 2)
    )
    assert first == again and first.draws[0] != other.draws[0]
    assert (len(first), first.output) == (7, "0.13436424411240122\n")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "fields", "kind", "words"),
    [
        ("1\nlog('a')\n2", {}, "recipe_error", "Line 2: R says"),
        ("1\nx <- (2", {}, "recipe_syntax", "Line 2"),
        ("library(absent)", {}, "cannot_run_code", "no package 'absent'"),
        ("draws <- 1:9", {"result": "draw"}, "invalid_request", "draws"),
        ("1", {"generator": "pcg64"}, "invalid_request", "its own generators"),
        ("repeat {}", {}, "recipe_limit", "stopped after 1 s"),
    ],
)
def test_a_script_that_fails_says_where(code, fields, kind, words):
    needs_sandbox("a.R")
    with variates.runtime.work.locally(max_code_seconds=1):
        error = refusal(lambda: variates.simulate(code, engine="r", **fields))
    assert (error.code, words in error.detail) == (kind, True), error.detail


def test_a_plain_server_refuses_a_real_engine(http):
    for path in ("/v1/simulate", "/v1/plot"):
        assert http.post(path, json={"code": "1", "engine": "r"}).json()["code"] == "code_not_run"


@pytest.mark.slow
def test_a_server_that_runs_code_runs_it():
    needs_sandbox("a.R")
    with running_server(run_code=True) as server, variates.Client(server.url) as client:
        assert client.simulate("cat(R.version$language)", engine="r", include=["output"]).output == "R"
