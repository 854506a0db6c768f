"""Extended precision in integers, held to exact fractions everywhere and to the x87 where there is one."""

import math
import operator
from fractions import Fraction

import numpy as np
import pytest

from variates.compiler import Kernel
from variates.methods.extended import arithmetic, sums

WIDE = np.longdouble
needs_x87 = pytest.mark.skipif(np.finfo(WIDE).nmant != 63, reason="This machine has no x87 to compare with")


def awkward(rng, size):
    """Doubles that cancel, tie and differ widely in size."""
    bits = rng.choice([2, 11, 53], size)
    whole = np.floor(rng.random(size) * 2.0**bits) + 1
    return rng.choice([-1, 1], size) * np.ldexp(
        whole, rng.choice([0, 1, 11, 12, 63, 64, 65, 66], size) - bits
    )


def exact(x):
    return Fraction(int(x[0]) * int(x[1])) * Fraction(2) ** (x[2] - 63)


def rounded(x):
    if not x:
        return x
    exponent = abs(x.numerator).bit_length() - x.denominator.bit_length()
    unit = Fraction(2) ** (exponent - (abs(x) < Fraction(2) ** exponent) - 63)
    return round(x / unit) * unit


def every_operation(a, b, c, d):
    x = arithmetic.add(arithmetic.extend(a), arithmetic.extend(b))
    y = arithmetic.add(arithmetic.extend(c), arithmetic.extend(d))
    results = arithmetic.add(x, y), arithmetic.multiply(x, y), arithmetic.divide(x, y)
    root = arithmetic.square_root((abs(x[0]), x[1], x[2]))
    return x, y, results, root, arithmetic.round_down(x), arithmetic.to_double(x)


def test_each_operation_is_rounded_correctly():
    kernel = Kernel(every_operation)
    for a, b, c, d in awkward(np.random.default_rng(1), (8000, 4)).tolist():
        if a + b and c + d:
            x, y, results, root, floor, double = kernel(a, b, c, d)
            x, y = exact(x), exact(y)
            assert x == rounded(Fraction(a) + Fraction(b))
            operations = (operator.add, operator.mul, operator.truediv)
            assert list(map(exact, results)) == [rounded(each(x, y)) for each in operations]
            assert exact(root) == rounded(Fraction(math.isqrt(int(abs(x) * 4**200)), 2**200))
            assert (exact(floor), double) == (math.floor(x), float(x))


def test_it_reaches_beyond_the_doubles_and_comes_back():
    assert sums.product(np.array([2.0**1000, 2.0**1000, 2.0**-1074, 2.0**-900])) == 2.0**26
    assert sums.total(np.array([1e308, 1e308, -1e308])) == 1e308
    halving = sums.running(np.array([3 * 2.0**-1074, 0.5, 0.5, 0.5]), multiplying=True)
    assert (halving / 2.0**-1074).tolist() == [3, 2, 1, 0]
    assert sums.running(np.array([1e308, 1e308, -math.inf]))[1:].tolist() == [math.inf, -math.inf]


def bits(values):
    return np.asarray(values).astype(float).view(np.int64).tolist()


@needs_x87
@pytest.mark.parametrize("size", [2, 7, 8, 9, 100, 129, 1000, 8192, 8200, 30_001])
def test_vectors_have_the_bits_of_the_x87(size):
    rng = np.random.default_rng(size)
    for x in (awkward(rng, size), rng.normal(size=size), np.append(awkward(rng, size - 1), np.nan)):
        wide = x.astype(WIDE)
        total = sum(wide[start : start + 8192].sum() for start in range(0, size, 8192))
        assert bits([sums.total(x), sums.total(x, size)]) == bits([total, total / size])
        assert bits(sums.running(x)) == bits(wide.cumsum())
        assert bits(sums.running(x, multiplying=True)[:200]) == bits(wide[:200].cumprod())
        assert bits(sums.variance(x, 0.1)) == bits(((wide - 0.1) * (wide - 0.1)).sum() / (size - 1))
