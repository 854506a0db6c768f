"""What many runs of an estimator show of its bias and its variance."""

import math

import numpy as np
from scipy import special

from variates.arrays import Array


def p_of_bias(runs: Array, truth: float, allowed: float, truths_error: float = 0.0) -> float:
    """Student's test that the mean is within `allowed` of the truth."""
    gap = max(abs(float(runs.mean()) - truth) - allowed, 0.0)
    error = math.hypot(float(runs.std(ddof=1)) / math.sqrt(len(runs)), truths_error)
    return 1.0 if not gap else 2 * float(special.stdtr(len(runs) - 1, -gap / error)) if error else 0.0


def p_of_variance(runs: Array, most: float) -> float:
    """That the variance is at most `most`: chi-square, whose degrees of freedom allow for the kurtosis."""
    if (variance := float(runs.var(ddof=1))) <= most:
        return 1.0
    kurtosis = max(float(np.mean((runs - runs.mean()) ** 4)) / variance**2, 3.0)
    freedom = 2 * (len(runs) - 1) / (kurtosis - 1)
    return float(special.chdtrc(freedom, freedom * variance / most)) if most else 0.0
