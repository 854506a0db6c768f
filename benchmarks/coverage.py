"""How often a 95% interval holds the true integral, and whether a warning tells when it does not."""

import math
from concurrent.futures import ProcessPoolExecutor

from benchmarks.measure import heading, row
from tests.support.calls import call, codes
from variates.runtime import work

UNIT, LINE, HALF_LINE = [0, 1], [None, None], [0, None]
ORDINARY = {
    "exp(exp(x))": ([UNIT], 6.31656383902768),
    "exp((x1+x2)^2)": ([UNIT] * 2, 4.89915885108702),
    "exp(-x^2)": ([LINE], math.sqrt(math.pi)),
    "x1^2+x2^2 < 1": ([UNIT] * 2, math.pi / 4),
}
HARD = {
    "peaked": {
        "exp(-(x^2+y^2+z^2))": ([[-100, 100]] * 3, math.pi**1.5),
        "exp(-(x-20)^2-(y-20)^2)": ([LINE] * 2, math.pi),
        "x + dnorm(x, 0.3, 1e-3) dnorm(y, 0.6, 1e-3)": ([UNIT] * 2, 1.5),
        "dnorm(x, 0.4, 1e-4)": ([UNIT], 1.0),
        "exp(-20(x1+x2+x3+x4))": ([UNIT] * 4, (-math.expm1(-20) / 20) ** 4),
    },
    "tiny": {
        "dnorm(x)": ([[20, 1000]], math.erfc(20 / math.sqrt(2)) / 2),
        "sqrt(x) exp(-x/4.14e-21)": ([HALF_LINE], math.gamma(1.5) * 4.14e-21**1.5),
        "1e-30 x^300 y^300": ([UNIT] * 2, 1e-30 / 301**2),
    },
    "heavy-tailed": {
        "x^-0.9": ([UNIT], 10.0),
        "(x y)^-0.7": ([UNIT] * 2, 1 / 0.09),
        "(1+x)^-1.2": ([HALF_LINE], 5.0),
        "(x+y)^-1.6": ([UNIT] * 2, (2 - 2**0.4) / 0.24),
    },
}
TECHNIQUES = ("plain", "antithetic", "sobol", "stratified", "control_variate", "importance")
WARNINGS = {"diverges", "infinite_variance", "estimate_unreliable", "no_spread"}
SEEDS, HARD_SEEDS = 1000, 100


def needs(technique: str, bounds: list[list[float | None]]) -> dict[str, object]:
    """A control or a proposal that suits the range, with no knowledge of the integrand."""
    (lower, upper), names = bounds[0], [f"x{i + 1}" for i in range(len(bounds))]
    if technique == "control_variate":
        control = "+".join(names) if upper else "*".join(f"(1+{name}^2)^-2" for name in names)
        return {"control": control}
    if technique != "importance":
        return {}
    if upper is None:
        return {"proposal": {"distribution": "laplace" if lower is None else "exponential"}}
    rising = {"pdf": f"2 + (x - {lower})/{upper - lower}", "lower": lower, "upper": upper}
    return {"proposal": {"distribution": "custom", "params": rising}}


def outcomes(
    function: str, bounds: list[list[float | None]], truth: float, seeds: int
) -> list[tuple[int, int, int]]:
    """For each technique: the runs that held the truth, those that were warned, and those that missed
    unwarned.
    """

    def run(technique: str, seed: int) -> tuple[bool, bool, bool]:
        fields = {"technique": technique, "seed": seed} | needs(technique, bounds)
        reply = call("integrate", function=function, bounds=bounds, **fields)
        held, warned = (
            reply["interval"][0] <= truth <= reply["interval"][1],
            bool(WARNINGS & {*codes(reply["notes"])}),
        )
        return held, warned, not (held or warned)

    with work.locally():
        runs = ([run(technique, seed) for seed in range(seeds)] for technique in TECHNIQUES)
        return [tuple(map(sum, zip(*each, strict=True))) for each in runs]


def main() -> None:
    with ProcessPoolExecutor() as pool:
        ordinary = {name: pool.submit(outcomes, name, *case, SEEDS) for name, case in ORDINARY.items()}
        hard = {
            kind: [pool.submit(outcomes, name, *case, HARD_SEEDS) for name, case in cases.items()]
            for kind, cases in HARD.items()
        }
        heading("integrand", *TECHNIQUES, "warned")
        for function, future in ordinary.items():
            held, warned, _ = zip(*future.result(), strict=True)
            row(f"`{function}`", *held, f"{sum(warned) / SEEDS / len(TECHNIQUES):.1%}")
        heading("integrands", *TECHNIQUES)
        for kind, futures in hard.items():
            by_technique = zip(*(future.result() for future in futures), strict=True)
            row(kind, *(f"{max(silent for *_, silent in each) / HARD_SEEDS:.0%}" for each in by_technique))
