"""`variates mark` on a class that hands in code: five exercises, in R Markdown and in notebooks, with figures."""

import csv
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.measure import heading, row, seconds
from tests.support.code import notebook

STUDENTS = int(os.environ.get("STUDENTS", 120))
SHEET = """
exercise = [
  { name = "gamma", call = "gam(n, k, rate)", cases = [{ k = 10, rate = 4 }, { k = 3, rate = 0.5, hidden = true }], law = "gamma(k, rate)", allow = ["uniform"] },
  { name = "normal", variable = "z", law = "normal", expect_n = 7500, allow = ["uniform"], family = "rejection" },
  { name = "poisson", call = "pois(m)", cases = [{ m = 3.5 }, { m = 12, hidden = true }], law = "poisson(m)", allow = ["uniform"] },
  { name = "bound", variable = "M", answer = "sqrt(2 pi / e)" },
  { name = "control", call = "est(n)", of = { function = "exp(x)", bounds = [[0, 1]], n = 2000 }, variance_ratio = 20 },
]
"""
IN_R = """```{r}
gam <- function(n, k, rate) replicate(n, sum(-log(runif(k))) / rate)
M <- dnorm(1) / dcauchy(1)
z <- c()
while (length(z) < 7500) { y <- tan(pi * runif(1)); if (runif(1) * M * dcauchy(y) < dnorm(y)) z <- c(z, y) }
hist(z); qqplot(z, rnorm(7500))
pois <- function(m) { k <- 0; p <- runif(1); while (p > exp(-m)) { k <- k + 1; p <- p * runif(1) }; k }
est <- function(n) { u <- runif(n); mean(exp(u) - 1.69 * (u - 0.5)) }
```"""
IN_PYTHON = notebook(
    "import numpy as np, matplotlib.pyplot as plt\nfrom scipy import stats\nrng = np.random.default_rng()",
    "def gam(n, k, rate): return [-np.log(rng.random(k)).sum() / rate for _ in range(n)]",
    "M, z = stats.norm.pdf(1) / stats.cauchy.pdf(1), []\nwhile len(z) < 7500:\n  y = np.tan(np.pi * rng.random())\n"
    "  if 2 * rng.random() < (1 + y * y) * np.exp((1 - y * y) / 2): z.append(y)",
    "plt.hist([z, rng.normal(size=7500)], 30)",
    "def pois(m):\n  k, p = 0, rng.random()\n  while p > np.exp(-m): k, p = k + 1, p * rng.random()\n  return k",
    "def est(n):\n  u = rng.random(n)\n  return np.mean(np.exp(u) - 1.69 * (u - 0.5))",
)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "hw.toml").write_text(SHEET)
        for student in range(STUDENTS):
            (folder := Path(scratch, f"class/s{student}")).mkdir(parents=True)
            name, text = ("hw.Rmd", IN_R) if student % 2 else ("hw.ipynb", IN_PYTHON)
            (folder / name).write_text(text)
        command = [sys.executable, "-m", "variates", "mark", "hw.toml", "class"]
        took = seconds(lambda: subprocess.run(command, cwd=scratch, check=True, stdout=subprocess.DEVNULL))
        rows = csv.DictReader(Path(scratch, "marks/statuses.csv").read_text("utf-8-sig").splitlines())
        heading("students", "cores", "seconds", "statuses")
        row(STUDENTS, os.cpu_count(), f"{took:.0f}", dict(Counter(each["status"] for each in rows)))
