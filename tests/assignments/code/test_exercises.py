"""Each row is an exercise, a student's file, the status that it deserves, and words of its verdict or notes."""

import pytest

import variates
from tests.support.code import mark_of, marks_of, notebook

EXPONENTIAL = {"call": "f(n, rate)", "cases": [{"rate": 2}], "law": "exponential(rate)", "allow": ["uniform"]}
NORMAL = {"variable": "z", "law": "normal", "expect_n": 2000, "allow": ["uniform"]}
ONE = {"call": "f(n, p)", "cases": [{"n": 5, "p": 0.3}], "law": "binomial(n, p)", "allow": ["bernoulli"]}
BOUND = {"variable": "M", "answer": "sqrt(2 pi / e)"}
MATRIX = {"call": "f(a)", "cases": [{"a": 2}], "answer": [[1, "a"], ["a^2", "-a"]]}
RAISES = {"call": "f(a)", "cases": [{"a": 4}, {"a": -1, "raises": True}], "answer": "sqrt(a)"}
INTEGRAL = {"call": "f(n)", "of": {"function": "exp(x)", "bounds": [[0, 1]], "n": 500}, "variance_ratio": 20}
RARE = {"call": "f(n)", "of": {"distribution": "normal", "function": "x > 4", "n": 1000}}
CHAIN = {"call": "f(n)", "law": "multivariate_normal([0, 0], [[1, 0.999], [0.999, 1]])", "design": "chain"}
BOX = "z <- sqrt(-2 * log(runif(2000))) * cos(2 * pi * runif(2000))\n"
REJECT = "y <- tan(pi * runif(9000)); z <- y[runif(9000) < dnorm(y) / dcauchy(y) / 1.53][1:2000]\n"
GIBBS = """f <- function(n) { m <- matrix(0, n + 1, 2); s <- sqrt(1 - 0.999^2)
for (i in 1:n) { x <- rnorm(1, 0.999 * m[i, 2], s); m[i + 1, ] <- c(x, rnorm(1, 0.999 * x, s)) }; m }"""
NUMPY = "import numpy as np\n"

QUICK = [
    (EXPONENTIAL, "a.R", "g <- stats::rexp\nf <- function(n, r) g(n, r) + 0 * runif(n)", "failed", "exponential sampler"),
    (NORMAL, "a.R", "rm(list = ls())\nsetwd('C:/x')\nw <- rnorm(9)\n" + BOX + "qqnorm(z); View(z)", "passed", ""),
    (EXPONENTIAL, "a.py", "import math, random\ndef f(n, r):\n  return [-math.log(random.random()) * r for _ in range(n)]", "failed", "scale"),
    (BOUND, "a.ipynb", notebook("M = c * 2", "c = 0.76017"), "review", "out of order"),
]  # fmt: skip
SLOW = [
    (EXPONENTIAL, "a.R", "f <- function(n, r) { w <- rexp(n); x <- -log(runif(n)) / r; ks.test(x, w); x }", "passed", ""),
    (EXPONENTIAL, "a.R", "f <- function(n, r) qexp(runif(n), r)", "failed", "quantile function"),
    (EXPONENTIAL | {"allow": ["uniform", "quantile"]}, "a.R", "f <- function(n, r) qexp(runif(n), r)", "passed", ""),
    (EXPONENTIAL, "a.R", "pool <- rexp(1e5)\nf <- function(n, r) pool[1:n] / r + 0 * runif(n)", "failed", "exponential sampler"),
    (EXPONENTIAL, "a.R", "f <- function(n, r) .Call(stats:::C_rexp, n, 1 / r) + 0 * runif(n)", "review", "a package"),
    (EXPONENTIAL, "a.R", "f <- function(n, r) data.frame(u = u <- runif(n), x = -log(u) / r)", "passed", "'x' was taken"),
    (EXPONENTIAL, "a.R", "f <- function(n, r) list(a = u <- runif(n), b = -log(u) / r)", "review", "not clear"),
    (EXPONENTIAL, "a.R", "f <- function(n, r) { cat('mean', 1 / r); invisible() }", "review", "mean 0.5"),
    (EXPONENTIAL, "a.R", "\nf <- function(n, r) {\n  u <- runif(n)\n  log(v)\n}", "error", "Line 4: object 'v'"),
    (EXPONENTIAL, "a.R", "library(absent)\nf <- function(n, r) its_function(n)", "review", "Install absent"),
    (EXPONENTIAL, "a.R", "library(absent)\nf <- function(n, r) runif(n)", "failed", ""),
    (EXPONENTIAL | {"time_limit": 1}, "a.R", "f <- function(n, r) repeat {}", "error", "never ends"),
    (EXPONENTIAL, "a.Rmd", "```{r eval=FALSE}\nf <- function(n, r) 1\n```", "review", "not run, at line 2"),
    (EXPONENTIAL, "a.py", NUMPY + "from numpy.random import exponential as e\ndef f(n, r): return e(1 / r, n)", "failed", "exponential sampler"),
    (EXPONENTIAL, "a.py", NUMPY + "def f(n, r): return np.random.Generator(np.random.PCG64()).exponential(1 / r, n)", "failed", "exponential sampler"),
    (EXPONENTIAL, "a.py", "import random\ndef f(n, r): return [random.Random().expovariate(r) for _ in range(n)]", "failed", "exponential sampler"),
    (EXPONENTIAL, "a.py", "from scipy.stats import expon, uniform\ndef f(n, r): return expon(0, 1 / r).ppf(uniform.rvs(size=n))", "failed", "quantile"),
    (EXPONENTIAL, "a.py", NUMPY + "def g(:\n  1\ninput()\nf = lambda n, r: -np.log(np.random.rand(n, 1)) / r\nexit()", "passed", ""),
    (NORMAL, "a.R", "k <- 0; while (k < 50) k <- k + (runif(1) < rbeta(1, 2, 2))\n" + BOX + "z <- z + 0 * k", "passed", ""),
    (NORMAL, "a.R", "z <- runif(1)\ng <- function() z <<- rnorm(2000)\ng()", "failed", "normal sampler"),
    (NORMAL, "a.R", BOX + "z <- sort(z)", "passed", ""),
    (NORMAL, "a.R", BOX + "z <- 1.96", "review", "line 1, and again at line 2"),
    (NORMAL, "a.R", "y <- tan(pi * runif(2000)); z <- y[runif(2000) < dnorm(y) / dcauchy(y) / 1.53]", "failed", "until n are accepted"),
    (NORMAL | {"time_limit": 1}, "a.R", "repeat {}\n" + BOX + "quit()", "passed", ""),
    (NORMAL | {"family": "rejection"}, "a.R", REJECT, "passed", ""),
    (NORMAL | {"family": "rejection"}, "a.R", BOX, "failed", "behaves as 'transform'"),
    (NORMAL | {"family": "rejection"}, "a.R", BOX + "z <- sort(z)", "passed", "was not checked"),
    (NORMAL | {"family": "inverse"}, "a.R", BOX, "review", "behaves as 'transform'"),
    (NORMAL, "a.R", BOX.replace("z", "Z"), "review", "there is 'Z'"),
    (NORMAL, "a.R", "x <- 1", "missing", "no 'z'"),
    (ONE, "a.R", "f <- function(n, p) { set.seed(1); sum(rbinom(n, 1, p)) }", "passed", "varied that seed"),
    (ONE, "a.R", "f <- function(n, p) rbinom(1, n, p)", "failed", "binomial sampler"),
    (ONE, "a.py", NUMPY + "def f(n, p): return np.random.default_rng(7).binomial(1, p, n).sum()", "passed", "varied that seed"),
    (BOUND, "a.R", "M <- optimize(function(x) dnorm(x) / dcauchy(x), c(0, 3), maximum = TRUE)", "passed", "objective"),
    (BOUND, "a.R", "M <- 1.5287", "review", "near"),
    (BOUND, "a.R", "M <- NA", "failed", ""),
    (BOUND, "a.py", "def main():\n  M = 1.5203\nmain()", "review", "inside a function"),
    (MATRIX, "a.R", "f <- function(a) rbind(c(1, a), c(a^2, -a))", "passed", ""),
    (MATRIX, "a.py", "def f(a): return [[1, a**2], [a, -a]]", "failed", ""),
    (RAISES, "a.R", "f <- function(a) { stopifnot(a >= 0); sqrt(a) }", "passed", ""),
    (RAISES, "a.R", "f <- sqrt", "failed", "should stop"),
    (INTEGRAL, "a.R", "f <- function(n) { u <- runif(n); c(mean(exp(u) - 1.69 * (u - 0.5)), 0.01) }", "passed", ""),
    (INTEGRAL, "a.R", "f <- function(n) mean(exp(runif(50 * n)))", "failed", "for as many random numbers"),
    (INTEGRAL, "a.R", "f <- function(n) { u <- runif(n); mean(exp(u) - 1.69 * (u - 0.502)) }", "failed", "biased"),
    (INTEGRAL, "a.R", "f <- function(n) exp(1) - 1 + 0 * mean(runif(n))", "failed", "constant"),
    (RARE, "a.R", "f <- function(n) mean(rnorm(n) > 4)", "passed", ""),
    (RARE, "a.R", "f <- function(n) { x <- rnorm(n, 4); mean((x > 4) * dnorm(x) / dnorm(x, 5)) }", "failed", "biased"),
    (CHAIN | {"expect_n": 1000}, "a.R", GIBBS, "passed", ""),
]  # fmt: skip


@pytest.mark.parametrize(
    ("exercise", "name", "code", "status", "words"),
    [*QUICK, *(pytest.param(*row, marks=pytest.mark.slow) for row in SLOW)],
    ids=range(len(QUICK) + len(SLOW)),
)
def test_code_gets_the_status_that_it_deserves(exercise, name, code, status, words):
    mark = mark_of(exercise, {name: code})
    told = " ".join([mark.verdict, *(note.message for note in (*mark.notes, *mark.diagnosis))])
    assert (mark.status, words in told, mark.score == 10) == (status, True, status == "passed"), told


def test_the_audit_names_what_made_the_answer_and_is_the_same_on_a_rerun():
    code = {"a.R": "set.seed(NULL)\nw <- rgamma(5, 2)\n" + REJECT + "v <- -log(runif(500))"}
    exercises = [NORMAL, {"variable": "v", "law": "exponential"}]
    first = marks_of(exercises, code)
    assert [each.audit.model_dump() for each in first.exercises] == [
        {"samplers": ["uniform"], "uniforms_per_draw": 9.0, "family": "rejection"},
        {"samplers": ["uniform"], "uniforms_per_draw": 1.0, "family": "inverse"},
    ]
    assert marks_of(exercises, code) == first


@pytest.mark.slow
def test_helpers_and_data_are_found_wherever_the_author_kept_them():
    files = {
        "hw/main.R": 'source("~/Desktop/Tools.R")\nM <- total(read.csv("C:\\\\me\\\\d.csv")$x)',
        "hw/lib/tools-1.R": "stop('early')\ntotal <- sum",
        "hw/d.csv": "x\n0\n",
        "old.py": "x = 1",
    }
    attached = {"d.csv": "x\n1\n2\n"}
    mark = mark_of({"variable": "M", "answer": 3}, files, {"data": ["d.csv"]}, assignment_files=attached)
    assert (mark.status, mark.file) == ("passed", "hw/main.R")


@pytest.mark.slow
def test_of_two_programs_that_disagree_a_person_chooses():
    assert mark_of(BOUND, {"a.R": "M <- 2", "b.R": "M <- 1.5203"}).status == "review"


def test_a_missing_r_is_nobodys_zero():
    with variates.runtime.work.locally(rscript="no-such-program"):
        mark = mark_of(BOUND, {"a.R": "M <- 2"})
    assert (mark.status, mark.notes[0].code) == ("review", "grader_lacks")


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"call": "f()", "variable": "x", "answer": 1}, "not both"),
        ({"variable": "x"}, "Nothing says what is right"),
        ({"variable": "x", "answer": 1, "law": "normal"}, "Keep one"),
        ({"variable": "x", "law": "normal", "allow": ["unifrom"]}, "uniform"),
        ({"call": "f(a)", "cases": [{"a": -1}], "law": "gamma(a, 1)"}, "In case 1"),
        ({"call": "f(a)", "cases": [{"a": 1}], "answer": "b + 1"}, "b"),
        ({"call": "f()", "answer": [[1], [1, 2]]}, "matrix"),
        ({"variable": "x", "answer": 1, "variance_ratio": 2}, "'of'"),
    ],
)
def test_a_faulty_exercise_is_refused(fields, words):
    with pytest.raises(variates.InvalidRequest, match=words):
        variates.mark({"exercise": [{"name": "a"} | fields]}, {})
