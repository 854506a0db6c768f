"""How often right code fails, for each kind of exercise. Each run has a seed of its own."""

import os
from collections import Counter

from benchmarks.measure import heading, row
from variates.assignments.assignment import Assignment
from variates.assignments.running.marking import mark_loaded
from variates.assignments.running.solution import solve
from variates.scripts.documents import read_document
from variates.scripts.script import Script

RUNS, RUNS_FOR_A_SOLUTION = int(os.environ.get("RUNS", 1000)), 50
ALPHA = 0.01  # for each exercise, so that 1,000 runs can show an excess
CODE = """
import numpy as np
rng = np.random.default_rng()
def gamma(n, shape): return -np.log(rng.random((n, shape))).sum(1)
def geometric(p): return int(np.log(rng.random()) / np.log(1 - p))
def chain(n):
    x, states = 0.0, []
    for step, bar in zip(rng.normal(0, 1.5, n).tolist(), rng.exponential(2, n).tolist()):
        x += step * ((x + step) ** 2 - x * x < bar)
        states.append(x)
    return states
def controlled(n):
    u = rng.random(n)
    return np.exp(u).mean() - np.cov(u, np.exp(u))[0, 1] / u.var(ddof=1) * (u.mean() - 0.5)
def rare(n): return (rng.normal(size=n) > 3.5).mean()
def waits(n):
    walk = np.append(0, (rng.exponential(1, n - 1) - rng.exponential(1.25, n - 1)).cumsum())
    return walk - np.minimum.accumulate(walk)
def mean_wait(): return waits(100).mean()
y = np.tan(np.pi * rng.random(4000))
normals = y[rng.random(4000) < (1 + y * y) * np.exp((1 - y * y) / 2) / 2][:2000]
bound = max((1 + x * x) * np.exp(-x * x / 2) for x in rng.random(2000) * 2)
tail = (rng.normal(size=2000) > 2).mean()
se = np.median(rng.choice(np.arange(30) ** 2, (300, 30)), 1).std()
skewed = rng.lognormal(0, 1, 20).var()
longest = rng.exponential(1, (1000, 3)).max(1)
queue = waits(500)
states = chain(2000)
"""
EXERCISES = {
    "a sample, by call": {"call": "gamma(n, k)", "cases": [{"k": 2}, {"k": 9}], "law": "gamma(k, 1)", "allow": ["uniform"]},
    "a sample, by variable": {"variable": "normals", "law": "normal", "allow": ["uniform"], "family": "rejection"},
    "one draw at a time": {"call": "geometric(0.3)", "law": "rgeom(n, 0.3)", "expect_n": 500, "family": "inverse"},
    "a chain": {"call": "chain(n)", "law": "normal", "design": "chain", "expect_n": 3000},
    "an exact figure": {"variable": "bound", "answer": "2 / sqrt(e)"},
    "an estimator, at its very ratio": {
        "call": "controlled(n)",
        "of": {"function": "exp(x)", "bounds": [[0, 1]], "n": 500},
        "variance_ratio": 61,
    },
    "an estimator of a rare event": {"call": "rare(n)", "of": {"distribution": "normal", "function": "x > 3.5", "n": 500}},
    "an estimate, by variable": {"variable": "tail", "of": {"distribution": "normal", "function": "x > 2", "n": 2000}},
    "solution: a bootstrap's error": {"variable": "se"},
    "solution: a skewed figure": {"variable": "skewed"},
    "solution: a figure, by call": {"call": "mean_wait()"},
    "solution: a sample": {"variable": "longest"},
    "solution: a queue's path": {"variable": "queue"},
    "solution: a path, by call": {"call": "waits(50)"},
    "solution: a chain": {"variable": "states"},
}  # fmt: skip


def main() -> None:
    exercises = [{"name": name, "alpha": ALPHA} | fields for name, fields in EXERCISES.items()]
    tasks = Assignment({"solution": "key.py", "exercise": exercises}).of_code
    counts = {task: Counter() for task in tasks}
    with Script(read_document("a.py", CODE), {}, 1) as script:
        script.read()
        for run in range(RUNS):
            if not run % RUNS_FOR_A_SOLUTION:
                standards = solve(tasks, "key.py", CODE.encode(), {}, (), 10**6 + run, is_tried=False)[0]
            script.seed = run + 1
            script.load(20)
            for task, marked in mark_loaded(tasks, standards, script).items():
                counts[task][marked.body["status"]] += 1
    heading("kind", "passed", "review", "failed", "alpha allows")
    for task, own in counts.items():
        row(
            task.name, own["passed"], own["review"], RUNS - own["passed"] - own["review"], f"{ALPHA * RUNS:g}"
        )
