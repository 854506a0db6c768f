"""Where we may not give R's result, we say so."""

import json

import numpy as np
import pytest

import variates
from tests.support.calls import refusal

DRIFTING = """x <- numeric(n); x[1] <- 3
for (i in 2:n) {
  y <- rchisq(1, x[i - 1])
  odds <- dexp(y, 0.2) * dchisq(x[i - 1], y) / (dexp(x[i - 1], 0.2) * dchisq(y, x[i - 1]))
  x[i] <- if (runif(1) < odds) y else x[i - 1]
}
x"""


def is_warned(code, **fields):
    return "may_differ_from_r" in [note.code for note in variates.simulate(code, seed=1, **fields).notes]


@pytest.mark.parametrize(
    "code",
    [
        "x <- 0.3; for (i in 1:200) x <- sin(pi * x); x",
        "floor(log(10^(1:9)) / log(10))",
        "p <- dbinom(0:8, 8, 0.5); sum(p[p <= dbinom(2, 8, 0.5)])",
        "k <- rep(NA, 2); k[1] <- 100000L; nchar(paste(k[1]))",
        "k <- 1:2; k[4] <- 7L; is.integer(k)",
        "tryCatch({ shapiro.test(c(1, 1, 1)); 1 }, error = function(e) 0)",
        "options(OutDec = ','); nchar(paste(0.5))",
        "set.seed(NULL); runif(1)",
        "library(MASS); print(mean(z)); 1",
        "```{r}\nx <- 1\n```\n`r unknown(3)`\n```{r}\nrunif(1)\n```",
    ],
)
def test_a_result_that_may_be_another_in_r_is_warned_of(code):
    assert is_warned(code)


@pytest.mark.parametrize(
    "code",
    [
        "x <- 0; for (i in 2:n) "
        "{ y <- rnorm(1, x[i - 1]); x[i] <- if (runif(1) < dt(y, 3) / dt(x[i - 1], 3)) y "
        "else x[i - 1] }; x",
        "floor(log(runif(n)) / log(0.3)) + qbinom(pbinom(3, 9, 0.2), 9, 0.2) + (exp(0) == 1) + floor(2^10)",
        "options(warn = -1, repr.plot.width = 4); print(sapply(list(1), typeof)); print(iris); 1",
    ],
)
def test_one_that_is_sure_is_not(code):
    assert not is_warned(code, n=1000)


def test_a_chain_that_drifts_fails_no_replay_after_it_has_parted():
    assert is_warned(DRIFTING, n=3000)
    ours = variates.simulate(DRIFTING, n=3000, seed=1).draws
    other = variates.simulate(DRIFTING, n=3000, seed=2).draws

    def replay(draws):
        fields = {"design": "chain", "replay": {"code": DRIFTING, "seed": 1}}
        return variates.grade("exponential", {"rate": 0.2}, draws=draws, **fields).checks[-1]

    # The same chain, written so that it rounds otherwise.
    drifted = variates.simulate(
        DRIFTING.replace("1, x[i - 1])", "1, exp(log(x[i - 1])))"), n=3000, seed=1
    ).draws
    assert not np.allclose(drifted, ours)
    assert (replay(drifted).passed, replay(other).passed) == (True, False)


def test_chunk_options_and_inline_code_draw_as_under_knitr():
    document = """---
params: {k: 2}
---
```{r a}
x <- runif(params$k); more <- FALSE
```
```{r, eval = more}
runif(9)
```
Inline, `r runif(1)` draws.
```{r, ref.label = "a"}
```
"""
    expected = variates.simulate("runif(5)[4:5]", seed=1)
    assert variates.simulate(document, result="x", seed=1).draws.tolist() == expected.draws.tolist()


@pytest.mark.parametrize(
    ("code", "line", "words"),
    [
        ("x <- 6y", 1, "6 * y"),
        ("hist(x breaks = 30)", 1, "comma is missing before 'breaks'"),
        ("u <- 1\nif (u = 1) 2", 2, "=="),
        ("x <- rnorm(10, mean(1:3)\ny <- 2", 1, "'(' is never closed"),
        ('cat("a)\nx <- 1\ncat("b")', 1, "quotation"),
        ("f <- function(x) {\n  for (i in 1:3) {\n    x <- x + 1\n  x\n}", 2, "'{' is never closed"),
        ("my_gamma <- function(n) 1\nmy_gama(3)", 2, "your own 'my_gamma'"),
        *(
            (f"1\n{call}\n1", 2, "no variable 'z'")
            for call in ("print(mean(z))", "cat(z)", "plot(z)", "hist(z)")
        ),
        ("print(xyplot(1 ~ 1, jitter.x = TRUE)); 1", 1, "draws"),
        ("boot(1:9, mean, 9)", 1, "engine 'r'"),
    ],
)
def test_an_error_has_its_true_line_and_cure(code, line, words):
    error = refusal(variates.simulate, code)
    assert (error.errors[0]["line"], words in error.detail) == (line, True), error.detail


def test_output_and_variables_need_no_result():
    code = "x <- rnorm(9); m <- diag(2); word <- 'a'\ncat('a\\n'); t.test(x); 1:2\nhist(x)"
    result = variates.simulate(code, include=["output", "variables", "summary"])
    assert result.output == "a\n[not shown: a value of the class htest]\n[1] 1 2\n"
    assert [(each.name, each.shape) for each in result.variables] == [("m", [2, 2]), ("x", [9])]
    assert refusal(variates.simulate, code).errors[0]["needs"] == "result"


def test_a_data_frame_keeps_its_names_integers_and_labels(http, run, tmp_path):
    def text(code, **fields):
        return http.post("/v1/simulate", json={"code": code, **fields}).text

    numbers, mixed = "data.frame(k = 1:2, x = c(0.5, 2))", "data.frame(k = 1:2, g = c('=a', 'b'))"
    assert text(numbers, format="csv") == "x1,x2\n1.0,0.5\n2.0,2.0\n"
    assert text(numbers, format="csv", keep_names=True) == "k,x\n1,0.5\n2,2.0\n"
    assert text(mixed, format="ndjson") == '{"k":1,"g":"=a"}\n{"k":2,"g":"b"}\n'
    assert json.loads(text(mixed))["frame"] == {"k": [1, 2], "g": ["=a", "b"]}
    (tmp_path / "a.R").write_text(mixed)
    assert (
        run("simulate a.R --format csv")[1].decode() == text(mixed, format="csv") == 'k,g\n1,"\'=a"\n2,"b"\n'
    )
