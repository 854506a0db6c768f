"""Scripts as students write them, run by R itself."""

import pytest

from tests.support.calls import codes
from tests.support.servers import run_r
from variates.contract.requests import GradeFileRequest
from variates.grading.grade import grade_file

GAMMA, BETA = {"shape": 10, "rate": 4}, {"a": 3, "b": 9}
LOOP = "x <- numeric(n); for (i in 1:n) {{ {} }}"
# The law, the method asked for, the script, how it is saved, and the diagnosis that is due.
STUDENTS = {
    "gamma": (
        "gamma",
        GAMMA,
        "sum_of_exponentials",
        LOOP.format("x[i] <- -sum(log(runif(10))) / 4"),
        "write.csv(x, FILE)",
        None,
    ),
    "cauchy": ("cauchy", {}, "inverse", "x <- tan(pi * (runif(n) - 0.5))", "write(x, FILE)", None),
    "normal": (
        "normal",
        {},
        "rejection",
        LOOP.format(
            "repeat { y <- tan(pi * (runif(1) - 0.5)); c <- sqrt(2 * pi / exp(1)); "
            "if (runif(1) <= dnorm(y) / (c * dcauchy(y))) break }; x[i] <- y"
        ),
        "sink(FILE); print(x); sink()",
        None,
    ),
    "poisson": (
        "poisson",
        {"mean": 2.1},
        "exponential_arrivals",
        LOOP.format(
            "t <- 0; k <- 0; while (t <= 1) { t <- t - log(runif(1)) / 2.1; k <- k + 1 }; x[i] <- k - 1"
        ),
        "dput(x, FILE)",
        None,
    ),
    "small gamma": (
        "gamma",
        {"shape": 0.1},
        "inverse",
        "x <- qgamma(runif(n), 0.1)",
        "jsonlite::write_json(x, FILE)",
        None,
    ),
    "rounded": (
        "exponential",
        {"rate": 2},
        "inverse",
        "x <- round(-log(1 - runif(n)) / 2, 2)",
        "write.csv2(data.frame(x), FILE)",
        None,
    ),
    "rate as scale": (
        "gamma",
        GAMMA,
        "sum_of_exponentials",
        LOOP.format("x[i] <- -sum(log(runif(10))) * 4"),
        "write.table(x, FILE)",
        "rate_for_scale",
    ),
    "seed in loop": (
        "beta",
        BETA,
        "auto",
        LOOP.format("set.seed(1); x[i] <- rbeta(1, 3, 9)"),
        "write.csv(x, FILE)",
        "seed_reset",
    ),
    "rgeom": ("geometric", {"p": 0.83}, "inverse", "x <- rgeom(n, 0.83)", "write(x, FILE)", "off_by_one"),
    "vectorised": (
        "normal",
        {},
        "box_muller_cosine",
        "x <- sqrt(-2 * log(runif(n))) * cos(2 * pi * runif(n))",
        "write(x, FILE)",
        "sibling_method",
    ),
}


@pytest.mark.parametrize("student", STUDENTS)
def test_a_students_script(student, tmp_path):
    name, params, method, script, save, diagnosis = STUDENTS[student]
    run_r(
        f'FILE <- "draws"; n <- 7500; set.seed(2026)\n{script}\n{save}\n',
        tmp_path,
        ["jsonlite"] * ("jsonlite" in save),
    )
    replay = {"seed": 2026, "generator": "r", "method": method}
    content = (tmp_path / "draws").read_bytes()
    alone, replayed = (
        grade_file(GradeFileRequest(distribution=name, params=params, expect_n=7500, replay=recipe), content)
        for recipe in (None, replay)
    )
    assert alone["passed"] is (diagnosis in (None, "sibling_method"))
    assert replayed["passed"] is replayed["replay"]["matched"] is (diagnosis is None)
    assert codes(replayed["diagnosis"]) == ([diagnosis] if diagnosis else [])
