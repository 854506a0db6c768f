"""Right programs, run by R itself, pass however they write the method."""

import json

import numpy as np
import pytest

import variates
from tests.support.calls import codes, failed_checks, graded, refusal
from tests.support.servers import run_r

N = 600
GAMMA, NORMAL = ("gamma", {"shape": 10, "rate": 4}), ("normal", {"mean": 5, "sd": 2})
SUMS, BOX = {"method": "sum_of_exponentials"}, {"method": "box_muller"}
BETA = ("beta", {"a": 2, "b": 2})
FLAT = {"method": "accept_reject", "proposal": {"distribution": "uniform"}, "constant": 1.5}
HALF = {"method": "accept_reject", "proposal": {"distribution": "exponential"}}
UNTIL = "replicate(n, { repeat { %s; if (%s) break }; y })"
RIGHT = [
    (("exponential", {"rate": 3}), {"method": "inverse"}, "-log(runif(n)) / 3"),
    (("weibull", {"shape": 2}), {"method": "inverse"}, "round(sqrt(-log(runif(n))), 4)"),
    (("bernoulli", {"p": 0.3}), {"method": "threshold"}, "as.numeric(runif(n) > 0.7)"),
    (GAMMA, SUMS, "rowSums(matrix(-log(runif(10 * n)), n)) / 4"),
    (GAMMA, SUMS, "replicate(n, -sum(log(1 - runif(10)))) / 4"),
    (GAMMA, SUMS, "{x <- 0; for (i in 1:10) x <- x - log(1 - runif(n)) / 4; x}"),
    (GAMMA, SUMS, "replicate(n, sum(rexp(10, 4)))"),
    (GAMMA, SUMS, "rowSums(matrix(rexp(10 * n, 4), n))"),
    (NORMAL, BOX, "5 + 2 * replicate(n, sqrt(-2 * log(runif(1))) * cos(2 * pi * runif(1)))"),
    (NORMAL, BOX, "5 + 2 * sin(2 * pi * runif(n)) * sqrt(-2 * log(1 - runif(n)))"),
    (
        NORMAL,
        BOX,
        "{r <- sqrt(-2 * log(runif(n/2))); a <- 2*pi*runif(n/2); 5 + 2 * c(r * cos(a), r * sin(a))}",
    ),
    (
        NORMAL,
        BOX,
        "{r <- sqrt(rexp(n/2, 1/2)); a <- runif(n/2, 0, 2*pi); 5 + 2 * c(rbind(r*cos(a), r*sin(a)))}",
    ),
    (
        NORMAL,
        {"method": "polar"},
        "5 + 2 * "
        + UNTIL % ("v <- runif(2, -1, 1); s <- sum(v^2); y <- v[1] * sqrt(abs(2*log(s))/s)", "s < 1"),
    ),
    (BETA, FLAT, UNTIL % ("u <- runif(1); y <- runif(1)", "u <= 4 * y * (1 - y)")),
    (BETA, FLAT, "{y <- runif(1777); u <- runif(1777); y[u <= 4 * y * (1 - y)][1:n]}"),
    (
        BETA,
        FLAT,
        "{x <- c(); while (length(x) < n) {u <- runif(250); y <- runif(250); "
        "x <- c(x, y[u < 4*y*(1-y)])}; x[1:n]}",
    ),
    (("half_normal", {}), HALF, UNTIL % ("y <- rexp(1); u <- runif(1)", "u < exp(-(y - 1)^2 / 2)")),
    (("half_normal", {}), HALF, UNTIL % ("y <- -log(runif(1)); u <- runif(1)", "u < exp(-(y - 1)^2 / 2)")),
    (("half_normal", {}), HALF, "{y <- rexp(3 * n); y[runif(3 * n) < exp(-(y - 1)^2 / 2)][1:n]}"),
    (
        ("poisson", {"mean": 2.1}),
        {"method": "exponential_arrivals"},
        "replicate(n, {k <- 0; t <- rexp(1, 2.1); while (t < 1) {k <- k + 1; t <- t + rexp(1, 2.1)}; k})",
    ),
    (("chi_square", {"df": 3}), {"method": "sum_of_squared_normals"}, "rowSums(matrix(rnorm(3 * n), n)^2)"),
    (("student_t", {"df": 4}), {"method": "normal_over_chi"}, "{v <- rchisq(n, 4); rnorm(n) / sqrt(v / 4)}"),
    (("beta", {"a": 3, "b": 2}), {"method": "gamma_ratio"}, "{a <- rgamma(n, 3); a / (a + rgamma(n, 2))}"),
    (("lognormal", {"meanlog": 1}), {"method": "exp_of_normal"}, "exp(rnorm(n, 1))"),
    (
        ("binomial", {"trials": 9, "p": 0.4}),
        {"method": "sum_of_bernoullis"},
        "replicate(n, sum(rbinom(9, 1, 0.4)))",
    ),
    (
        ("multivariate_normal", {"mean": [1, 2], "covariance": [[2, 1], [1, 3]]}),
        {"method": "cholesky"},
        "t(c(1, 2) + t(chol(matrix(c(2, 1, 1, 3), 2))) %*% matrix(rnorm(2 * n), 2))",
    ),
]
BUILT_IN = [
    (GAMMA, SUMS, "rgamma(n, 10, 4)"),
    (NORMAL, BOX, "rnorm(n, 5, 2)"),
    (BETA, FLAT, "rbeta(n, 2, 2)"),
    (("exponential", {"rate": 3}), {"method": "inverse"}, "rexp(n, 3)"),
]
SEEDED = {"seed": 1, "generator": "r"}


@pytest.fixture(scope="module")
def from_r(tmp_path_factory):
    programs = [code for *_, code in RIGHT + BUILT_IN]
    lines = (
        f"n <- {N}; set.seed(1); x <- {code}; cat('[', paste(format(c(t(x)), digits = 15), collapse = "
        "','), ']\\n')"
        for code in programs
    )
    output = run_r("\n".join(lines), tmp_path_factory.mktemp("r"))
    draws = (np.array(json.loads(line)).reshape(N, -1).squeeze() for line in output.splitlines())
    return dict(zip(programs, draws, strict=True))


@pytest.mark.parametrize(("law", "method", "code"), RIGHT, ids=[code for *_, code in RIGHT])
def test_a_usual_way_of_writing_the_method_passes_with_its_own_seed_alone(from_r, law, method, code):
    grade = graded(from_r[code], *law, replay=SEEDED | method | {"strict": False})
    assert (failed_checks(grade), method["method"][:3] in grade["replay"]["variant"]) == ([], True)
    other_seed = graded(from_r[code], *law, replay=SEEDED | method | {"strict": False, "seed": 2})
    assert failed_checks(other_seed) == ["replay"]
    assert "replay" in failed_checks(graded(from_r[code], *law, replay=SEEDED | method))


@pytest.mark.parametrize("strict", [True, False])
@pytest.mark.parametrize(("law", "method", "code"), BUILT_IN)
def test_the_law_s_own_sampler_is_named_and_scores_low(from_r, law, method, code, strict):
    grade = graded(from_r[code], *law, replay=SEEDED | method | {"strict": strict})
    assert (failed_checks(grade), codes(grade["diagnosis"])) == (["replay"], ["built_in_sampler"])
    assert grade["score"] < 0.25


def test_the_instructor_s_solutions_are_replayed(from_r):
    ours, theirs = RIGHT[3][2], RIGHT[6][2]
    solutions = [f"set.seed(99); x <- {code}; mean(x)" for code in (ours, theirs)]
    replay = {"seed": 1, "code": solutions, "result": "x"}
    assert graded(from_r[theirs], *GAMMA, replay=replay)["replay"]["variant"] == "solution 2"
    assert graded(np.sort(from_r[ours]), *GAMMA, design="unordered", replay=replay)["passed"]
    assert graded(from_r[ours], *GAMMA, replay={"code": f"set.seed(1); {ours}"})["passed"]
    grade = graded(from_r["rgamma(n, 10, 4)"], *GAMMA, replay=replay)
    assert (grade["replay"]["first_mismatch"]["index"], codes(grade["diagnosis"])) == (
        0,
        ["built_in_sampler"],
    )


def test_a_faulty_solution_is_the_instructor_s_error():
    for replay, field in (
        ({"code": "runif(n)"}, "replay.seed"),
        ({"code": "x <- (", "seed": 1}, "replay.code"),
    ):
        assert refusal(graded, [0.5], "uniform", replay=replay).errors[0]["field"] == field


def test_numpy_programs_pass_too():
    draws = np.random.default_rng(3).exponential(1 / 4, (N, 10)).sum(axis=1)
    assert graded(draws, *GAMMA, replay=SUMS | {"seed": 3, "strict": False})["replay"]["matched"]


@pytest.mark.parametrize(
    ("constant", "passes"), [(1.52, True), (1.6, True), (2, True), (3.7, True), (1.3, False)]
)
@pytest.mark.parametrize("digits", [15, 3])
def test_rejection_under_any_valid_constant(constant, passes, digits):
    u, v = np.random.default_rng(5).random((30_000, 2)).T
    y = np.tan(np.pi * (u - 0.5))
    draws = y[v <= np.exp(-y * y / 2) * np.sqrt(np.pi / 2) * (1 + y * y) / constant][:7500].round(digits)
    replay = {"seed": 5, "method": "accept_reject", "strict": False}
    assert variates.grade("normal", draws=draws, replay=replay).replay.matched == passes
