import numpy as np
import pytest

import variates
from tests.support.code import mark_of, marks_of
from variates.grading.checks.spread import range_of

KEY = """set.seed(1)
exact <- sum(1:10)
se <- sd(replicate(200, mean(sample(1:20, replace = TRUE))))
longest <- apply(matrix(rexp(3000), 1000), 1, max)
path <- cumsum(rnorm(100))
steps <- function() { k <- 0; x <- 0; while (abs(x) < 3) { x <- x + sample(c(-1, 1), 1); k <- k + 1 }; list(steps = k) }
mean_of <- function() mean(runif(50))
arrivals <- function(rate) { t <- cumsum(rexp(60, rate)); t[t < 5] }
"""
EXERCISES = [
    *({"variable": name} for name in ("exact", "se", "longest", "path")),
    {"call": {"r": "steps()$steps", "python": "steps()"}},
    {"call": "mean_of()"},
    {"call": "arrivals(rate)", "cases": [{"rate": 2}]},
]
RIGHT = """import numpy as np
rng = np.random.default_rng()
exact = 55
se = rng.integers(1, 21, (5000, 20)).mean(1).std()
longest = -np.log(1 - rng.random(1500) ** (1 / 3))
path = np.append(0, rng.normal(size=100).cumsum())
def steps(): return int(np.argmax(abs(rng.choice([-1, 1], 500).cumsum()) == 3)) + 1
def mean_of(): return rng.random(5000).mean()
def arrivals(rate): return sorted(rng.uniform(0, 5, rng.poisson(5 * rate)))
"""
WRONG = """import numpy as np
rng = np.random.default_rng()
exact = 54
se = rng.integers(1, 21, (5000, 20)).mean(1).var() * 2
longest = -np.log(1 - rng.random(1000) ** (1 / 4))
path = rng.normal(0, 2, 100).cumsum()
def steps(): return int(np.argmax(abs(rng.choice([-1, 1], 500).cumsum()) == 3))
def mean_of(): return rng.random(50).mean() * 1.15
def arrivals(rate): return sorted(rng.uniform(0, 5, int(5 * rate)))
"""


def statuses(code):
    marks = marks_of(EXERCISES, {"a.py": code}, {"solution": "key.R"}, assignment_files={"key.R": KEY})
    return [each.status for each in marks.exercises]


@pytest.mark.slow
def test_each_kind_of_value_is_held_to_the_solution():
    assert statuses(RIGHT) == ["passed"] * 7
    assert statuses(WRONG) == ["failed"] * 7
    assert statuses("se = 1.29")[1] == "review"


@pytest.mark.parametrize(
    ("exercise", "key", "words"),
    [
        ({"variable": "x", "answer": 2}, "x = 3", "It should be 2"),
        ({"variable": "x"}, "\nx = 1 / 0", "Line 2: ZeroDivisionError"),
    ],
)
def test_a_solution_at_odds_with_its_assignment_stops_the_marking(exercise, key, words):
    with pytest.raises(variates.InvalidRequest, match=words):
        mark_of(exercise, {"a.py": "x = 2"}, {"solution": "key.py"}, assignment_files={"key.py": key})


@pytest.mark.parametrize("name", ["/etc/passwd", "../key.R", "C:key.R", "unsent.R"])
def test_a_request_never_names_a_file_of_the_servers(name):
    with pytest.raises(variates.InvalidRequest, match=r"own folder|assignment_files"):
        mark_of({"variable": "x"}, {"a.py": ""}, {"solution": name})


@pytest.mark.parametrize("runs", [60, 200])
@pytest.mark.parametrize(
    ("law", "arguments"),
    [
        ("normal", ()),
        ("exponential", ()),
        ("lognormal", ()),
        ("standard_t", (3,)),
        ("poisson", (0.7,)),
        ("binomial", (9, 0.9)),
    ],
)
def test_the_range_of_a_figure_holds_a_further_run(law, arguments, runs):
    draw, level = getattr(np.random.default_rng(1), law), 0.001
    further = draw(*arguments, size=20_000)
    is_heavy = law == "standard_t"  # the range past which a figure fails, and does not go to review
    ranges = [range_of(draw(*arguments, size=runs) * 1.0, level, is_heavy=is_heavy) for _ in range(300)]
    assert np.mean([np.mean((further < low) | (further > high)) for low, high in ranges]) <= level
    if law == "normal":
        assert np.median([high for _, high in ranges]) < 6.5


SHAPES = """
record <- list(mean = 2, var = 5)
weather <- table(sample(c("sun", "rain", "fog"), 1000, TRUE, c(.6, .3, .1)))
counts <- table(rpois(1000, 2))
states <- function() c("A", "B")[1 + cumsum(runif(300) < .2) %% 2]
pair <- function() { z <- rnorm(2); c(z[1], .9 * z[1] + sqrt(.19) * z[2]) }
die <- function(n) sample(6, n, TRUE)
arrivals <- function() { x <- c(); t <- rexp(1, .5); while (t < 4) { x <- c(x, t); t <- t + rexp(1, .5) }; x }
beyond <- function() { y <- rnorm(500, 4); w <- (y > 4) * dnorm(y) / dnorm(y, 4); list(est = mean(w), se = sd(w) / sqrt(500)) }
rows <- rbind(c(.9, .1), c(.4, .6))
"""
SHAPED_OTHERWISE = """
record <- c(var = 5, n = 9, mean = 2)
weather <- table(factor(sample(c("sun", "rain", "fog"), 1000, TRUE, c(.6, .3, .1)), c("sun", "rain", "fog")))
die <- function(n) factor(sample(6, n, TRUE))
beyond <- function() { y <- 4 + rexp(500, 4); w <- dnorm(y) / dexp(y - 4, 4); c(est = mean(w), se = sd(w) / sqrt(500)) }
rows <- list(c(.9, .1), c(.4, .6))
"""
SHAPED_WRONGLY = """
record <- list(var = 2, mean = 5)
weather <- table(sample(c("rain", "sun", "fog"), 1000, TRUE, c(.6, .3, .1)))
counts <- table(rpois(1000, 2) + 1)
states <- function() sample(c("A", "B"), 300, TRUE)
pair <- function() rnorm(2)
die <- function(n) factor(sample(5, n, TRUE))
arrivals <- function() print(NULL)
beyond <- function() { y <- 4 + rexp(500, 4); w <- dnorm(y) / dexp(y - 4, 4); c(est = mean(w), se = sd(w) / 500) }
rows <- list(c(.9, .4), c(.1, .6))
"""


@pytest.mark.slow
def test_results_are_matched_by_name_and_their_parts_must_go_together():
    exercises = [{"variable": name} for name in ("record", "weather", "counts", "rows")]
    exercises += [{"call": call} for call in ("states()", "pair()", "die(n)", "arrivals()", "beyond()")]

    def marked(changes):
        files = {"a.R": SHAPES + changes}
        marks = marks_of(exercises, files, {"solution": "key.R"}, assignment_files={"key.R": SHAPES})
        return [each.status for each in marks.exercises]

    assert marked(SHAPED_OTHERWISE) == ["passed"] * 9
    assert "passed" not in marked(SHAPED_WRONGLY)
    assert marked("weather <- rmultinom(1, 1000, c(.6, .3, .1))")[1] == "review"
