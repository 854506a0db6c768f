"""Whether one figure could have come from a program, given what that program gave under many seeds."""

import math

import numpy as np
from scipy import special

from variates.arrays import Array

_FEWEST_IN_A_TAIL = 10
_HEAVY_KURTOSIS = 3.5  # a few dozen runs from a heavy tail often show no more than this
_STEPS_PAST_A_CEILING = 3


def _upper_bound(runs: Array, level: float) -> float:
    """Past an upper quantile the tail is taken as exponential, whose prediction bound is exact.

    A few hundred runs cannot show a chance of 1e-4 by themselves. For a lighter tail the bound is wide.
    """
    ordered = np.sort(runs)
    threshold = ordered[-max(len(runs) // 8, _FEWEST_IN_A_TAIL) - 1]
    if not (count := int(np.sum(ordered > threshold))):  # the largest value is a frequent one
        return float(threshold + _STEPS_PAST_A_CEILING * (threshold - ordered[ordered < threshold].max()))
    excess = float(np.mean(ordered[-count:] - threshold))
    return float(threshold + excess * count * (((count + 1) / (len(runs) + 1) / level) ** (1 / count) - 1))


def range_of(runs: Array, level: float, *, is_heavy: bool = False) -> tuple[float, float]:
    """One more run falls outside it with a chance of about `level` or less. The runs must vary.

    With `is_heavy` that holds for tails that fall as a power, even where the runs show no sign of it.
    """
    centre, sd = float(np.median(runs)), float(runs.std(ddof=1))
    scale = 1.5 * float(np.subtract(*np.quantile(runs, [0.75, 0.25]))) or sd
    is_heavy = is_heavy or bool(np.mean((runs - runs.mean()) ** 4) > _HEAVY_KURTOSIS * sd**4)
    normal = -float(special.stdtrit(len(runs) - 1, level / 2)) * sd * math.sqrt(1 + 1 / len(runs))

    def reach(gaps: Array) -> float:
        # On the scale of asinh, a tail that falls as a power is exponential.
        heavy = (
            scale * math.sinh(min(_upper_bound(np.arcsinh(gaps / scale), level / 2), 700)) if is_heavy else 0
        )
        return max(_upper_bound(gaps, level / 2), heavy, gaps.mean() + normal, gaps.max())

    return centre - reach(centre - runs), centre + reach(runs - centre)
