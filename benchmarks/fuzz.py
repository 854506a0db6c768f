"""Five minutes of coverage-guided fuzzing of the formula language. It needs `pip install atheris`."""

import tempfile
from contextlib import suppress
from pathlib import Path

import atheris
import numpy as np

from variates.errors import InvalidRequest

_SEEDS = (
    "6x(1-x)",
    "ifelse(0<x<1 and not x>2, |x|, √x²)",
    "choose(9,x)*2^-x/x! % 3",
    "f(x) = max(π, e**-x, log(x, 2))",
    "function(x) {\n y <- x^2 # squared\n y[x < 0] <- 0; if (y > 1) return(1) else dgamma(y, 2, rate = 3)\n}",
    "def f(t, a=2):\n b, c = 1, 2\n if t < a: return b\n elif t > 3:\n  c *= sin t\n return np.exp(-c)",
    r"\begin{cases} \frac{\ln x}{\sqrt[3]{x}} & x > 1 \\ \binom{4}{2} & \text{otherwise}\end{cases}",
)


def main() -> None:
    with atheris.instrument_imports(include=["variates.formulas", "lark"]):
        from variates.formulas.derivative import derivative
        from variates.formulas.parser import parse

    points = np.array([-np.inf, -2.5, 0.0, 1e-300, 0.3, 7.0, 1e300])

    def try_one(data: bytes) -> None:
        with suppress(InvalidRequest):
            formula = parse(data.decode(errors="ignore"), {"x": 0}, {}, any_name=True)
            assert formula(points).shape == formula.log_size(points)[0].shape == points.shape
            derivative(formula)(points)

    with tempfile.TemporaryDirectory() as corpus:
        for number, text in enumerate(_SEEDS):
            Path(corpus, str(number)).write_text(text)
        atheris.Setup(
            ["fuzz", corpus, "-max_total_time=300", "-timeout=2", "-max_len=2100", "-seed=1"], try_one
        )
        atheris.Fuzz()
