"""`scripts/benchmark` runs the speed benchmarks; `scripts/benchmark NAME…` runs those named."""

import os
import sys
from importlib import import_module

from variates.runtime import work

SPEED = (
    "core",
    "http",
    "reports",
    "large",
    "scaling",
    "first_draw",
    "load",
    "latency",
    "recipes",
    "solving",
    "models",
    "fits_and_paths",
)
OTHERS = (
    "calibration",
    "course_laws",
    "scipy_laws",
    "designs",
    "diagnoses",
    "marking",
    "code_marking",
    "code_calibration",
    "coverage",
    "soak",
    "limits",
    "starts",
    "fuzz",
    "fuzz_recipes",
)

if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    names = sys.argv[1:] or SPEED
    if not set(names) <= {*SPEED, *OTHERS}:
        sys.exit(f"Choose among: {', '.join((*SPEED, *OTHERS))}.")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        with work.locally():
            import_module(f"benchmarks.{name}").main()
