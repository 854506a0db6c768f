"""Power tails that cancellation would cut short.

In doubles, 1/x − 1/(x + 1) is noise by x = 10^15 and zero beyond, so its infinite mean would come out
finite. Where such a tail has settled to a power before its digits run out, that power takes over.
"""

import math

import numpy as np

from variates.arrays import Array
from variates.formulas.cancellation import magnification
from variates.formulas.features import features
from variates.formulas.formula import Builder, Formula

_DISTANCES = 2.0 ** np.arange(-100, 101)
# How far rounding errors may grow. Noisy masses must be summed one by one, so those give way sooner.
_MOST_ON_THE_LINE, _MOST_ON_INTEGERS = 1e9, 1e6
_SETTLED = 1e-3


def with_power_tails(formula: Formula, lower: float, upper: float, *, lattice: bool = False) -> Formula:
    most = _MOST_ON_INTEGERS if lattice else _MOST_ON_THE_LINE
    for side, end, start in ((-1.0, lower, upper), (1.0, upper, lower)):
        x = side * _DISTANCES[side * start < _DISTANCES]
        if math.isinf(end) and (tail := _power_tail(formula, x, most)):
            formula = _continued(formula, *tail)
    return formula


def _power_tail(formula: Formula, x: Array, most: float) -> tuple[float, float, float] | None:
    """The last sound point of x, which doubles, with the formula's value and exponent there."""
    errors = magnification(formula, x)
    last = int(np.flatnonzero(errors < most).max(initial=0))
    if not 3 <= last < x.size - 1 or np.isnan(errors[last + 1]):
        return None
    values = formula(x[last - 3 : last + 1])
    first, second, third = np.log2(values[1:] / values[:-1])
    if not (abs(third - second) < _SETTLED and values[-1] > 0):
        return None
    further = np.array(features(formula, *sorted((x[last + 1], x[last] * math.inf))))
    if further.size and np.any(magnification(formula, np.append(further, further * (1 + 1e-15))) < most):
        return None  # another mode lies further out
    # Aitken's extrapolation, since it matters whether the exponent is −2 or only near it.
    shrinking = abs(third - second) < 0.9 * abs(second - first)
    exponent = third - (third - second) ** 2 / (third - 2 * second + first) if shrinking else third
    simple = round(120 * exponent) / 120
    return float(x[last]), float(values[-1]), float(simple if abs(exponent - simple) < 1e-5 else exponent)


def _continued(formula: Formula, start: float, value: float, exponent: float) -> Formula:
    builder = Builder()
    x = builder.variable(0)
    ratio = builder.apply("/", x, builder.number(start))
    power = builder.apply("*", builder.number(value), builder.apply("^", ratio, builder.number(exponent)))
    far = builder.apply(">", ratio, builder.number(1))
    return builder.finish(builder.apply("ifelse", far, power, builder.insert(formula, [x])[-1]))
