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
