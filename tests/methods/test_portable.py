import math

import mpmath
import numpy as np
import pytest

from variates.methods import portable
from variates.methods.sampler import Map

_RNG = np.random.default_rng(3)
_WIDE = np.exp(_RNG.uniform(-744, 709, 1500))
_UNIT = _RNG.random(1500)
_SMALL = np.exp(_RNG.uniform(-60, 0, 1000)) * _RNG.choice([-1, 1], 1000)


@pytest.mark.parametrize(
    ("function", "exact", "points", "ulps"),
    [
        (portable.log, mpmath.log, np.concatenate([_WIDE, _UNIT, 1 + _SMALL / 2]), 1),
        (portable.log1p, mpmath.log1p, np.concatenate([_WIDE, -_UNIT, _SMALL]), 2),
        (portable.exp, mpmath.exp, np.concatenate([np.log(_WIDE), _SMALL]), 1.5),
        (portable.expm1, mpmath.expm1, np.concatenate([np.log(_WIDE), 6 * _UNIT - 3, _SMALL]), 3),
        (portable.sin_pi, mpmath.sinpi, np.concatenate([8 * _UNIT - 4, _SMALL, 1 + _SMALL]), 2),
        (portable.cos_pi, mpmath.cospi, np.concatenate([8 * _UNIT - 4, 0.5 + _SMALL]), 2),
        (portable.arctan, mpmath.atan, np.concatenate([_WIDE, 6 * _UNIT - 3]), 3),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_stated_error_bounds(function, exact, points, ulps):
    ours = Map(function)(points)
    with mpmath.workdps(40):
        errors = [
            abs(y - exact(mpmath.mpf(x))) / math.ulp(y)
            for x, y in zip(points.tolist(), ours.tolist(), strict=True)
        ]
    assert max(errors) <= ulps
    assert ours[:300].tolist() == [function(x) for x in points[:300].tolist()], (
        "compiled and plain Python differ"
    )


def test_log_gamma():
    points = np.exp(_RNG.uniform(-20, 35, 1500))
    with mpmath.workdps(40):
        for x, y in zip(points.tolist(), Map(portable.log_gamma)(points).tolist(), strict=True):
            assert abs(y - mpmath.loggamma(x)) <= 4 * math.ulp(max(abs(y), 32))


def test_normal_quantile():
    points = np.concatenate([_UNIT, _WIDE[_WIDE < 1], 1 - _SMALL[_SMALL > 1e-15]])
    with mpmath.workdps(50):
        for p, z in zip(points.tolist(), Map(portable.normal_quantile)(points).tolist(), strict=True):
            assert abs(mpmath.ncdf(z) - p) / mpmath.npdf(z) <= 8 * math.ulp(z)
